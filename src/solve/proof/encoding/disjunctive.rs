//! One machine's work: a literal for the order of each pair of tasks that it might do.
//!
//! A pair is first kept only its least gap apart. The whole changeover between neighbours is added
//! for those pairs that a solution has shown to need it.

use std::collections::HashSet;

use aries_solver::prelude::{IntCst, Lit, VarCst};
use aries_solver::reasoners::cp::no_overlap::{NoOverlapPropagator, PropagatorKind, Task};

use super::clock::Grain;
use super::gaps::LeastGaps;
use super::intervals::{Intervals, OptionalVisit};
use crate::plan::Schedule;
use crate::shop::{FamilyId, MachineId, MachineOption, Problem, TaskId, Time};
use crate::solve::proof::engine::Engine;

/// Two visits that can go either way round.
struct OpenOrder<'a> {
    first: &'a OptionalVisit,
    second: &'a OptionalVisit,
    /// That they go in this order.
    order: Lit,
}

pub struct Disjunctive {
    machine: MachineId,
    /// In the problem's order. They are named by their index here.
    visits: Vec<OptionalVisit>,
    /// For each visit, whether each earlier one in the list goes before it, if both are chosen.
    orders: Vec<Vec<Lit>>,
    gaps: LeastGaps,
    /// The machine's working time when it falls free.
    free_from: IntCst,
    /// The pairs that have their whole changeover. No visit stands for the machine's present setup.
    neighbours: HashSet<(Option<usize>, usize)>,
}

impl Disjunctive {
    /// Adds what takes no pairs: edge finding, and the first changeover.
    pub fn new(
        engine: &mut Engine,
        problem: &Problem,
        intervals: &Intervals,
        machine: MachineId,
        visits: Vec<OptionalVisit>,
    ) -> Self {
        let grain = Grain(problem.grain);
        let gaps = LeastGaps::of(problem, machine);
        let free_from = intervals.hours[machine].worked(grain.count(problem.free_from[machine]));
        let mut tasks = Vec::new();
        for visit in &visits {
            let option = &problem.options[visit.option];
            let gap = gaps.least(problem, problem.mounted(machine), option);
            if gap > Time::ZERO {
                let ready = free_from + grain.count(gap);
                engine.clause([!visit.is_chosen, visit.worked.start.ge_lit(ready)]);
            }
            if option.duration > Time::ZERO {
                let duration = VarCst::from(grain.count(option.duration));
                let interval = visit.worked;
                tasks.push(Task::<VarCst>::new(
                    interval.start,
                    duration,
                    interval.end,
                    visit.is_chosen,
                ));
            }
        }
        // Under a sum the windows stay wide, and edge finding made proofs take 1.7 times as long.
        let kind = if problem.objective.is_max() {
            PropagatorKind::EdgeFinding
        } else {
            PropagatorKind::OverloadWithOptional
        };
        if tasks.len() > 1 {
            engine.model().enforce_user_propagator(NoOverlapPropagator::new(tasks).with_kind(kind));
        }
        Self { machine, visits, orders: Vec::new(), gaps, free_from, neighbours: HashSet::new() }
    }

    pub fn machine(&self) -> MachineId {
        self.machine
    }

    pub fn has_all_pairs(&self) -> bool {
        self.orders.len() == self.visits.len()
    }

    /// Pairs the next visit with those before it in the list, and returns how many they are.
    pub fn pair_next(&mut self, engine: &mut Engine, problem: &Problem) -> usize {
        let next = self.visits[self.orders.len()];
        let earlier = &self.visits[..self.orders.len()];
        let orders = earlier.iter().map(|&visit| self.pair(engine, problem, visit, next));
        let orders: Vec<_> = orders.collect();
        self.orders.push(orders);
        self.orders.len() - 1
    }

    /// Whether `one` goes before `other`.
    fn pair(
        &self,
        engine: &mut Engine,
        problem: &Problem,
        one: OptionalVisit,
        other: OptionalVisit,
    ) -> Lit {
        if engine.holds(!one.is_chosen) || engine.holds(!other.is_chosen) {
            return Lit::TRUE;
        }
        let ready_after = |first: OptionalVisit, second: OptionalVisit| {
            let family = problem.options[first.option].family;
            let gap = self.gaps.least(problem, family, &problem.options[second.option]);
            first.worked.end + Grain(problem.grain).count(gap)
        };
        let may_precede = |first: OptionalVisit, second: OptionalVisit| {
            let is_in_time =
                engine.least(ready_after(first, second)) <= engine.most(second.worked.start);
            let [first, second] = [first, second].map(|visit| &problem.options[visit.option]);
            is_in_time && !must_precede(problem, second, first)
        };
        match (may_precede(one, other), may_precede(other, one)) {
            (true, true) => {
                let both = both_chosen(engine, one, other);
                let order = engine.boolean(both);
                engine.order_if(order, ready_after(one, other), other.worked.start);
                engine.order_if(!order, ready_after(other, one), one.worked.start);
                order
            }
            (true, false) => {
                fix_order(engine, [one, other], ready_after(one, other), other.worked.start);
                Lit::TRUE
            }
            (false, true) => {
                fix_order(engine, [one, other], ready_after(other, one), one.worked.start);
                Lit::FALSE
            }
            (false, false) => {
                engine.clause([!one.is_chosen, !other.is_chosen]);
                Lit::TRUE
            }
        }
    }

    fn precedes(&self, first: usize, second: usize) -> Lit {
        if first < second { self.orders[second][first] } else { !self.orders[first][second] }
    }

    fn open_orders(&self) -> impl Iterator<Item = OpenOrder<'_>> {
        let rows = self.orders.iter().zip(&self.visits);
        let pairs = rows.flat_map(|(orders, second)| {
            self.visits.iter().zip(orders).map(move |(first, &order)| OpenOrder {
                first,
                second,
                order,
            })
        });
        pairs.filter(|pair| pair.order != Lit::TRUE && pair.order != Lit::FALSE)
    }

    /// The open orders, each the way round that leaves more slack.
    pub fn choices(&self, engine: &Engine) -> impl Iterator<Item = Lit> {
        let slack = |first: &OptionalVisit, second: &OptionalVisit| {
            engine.most(second.worked.start) - engine.least(first.worked.end)
        };
        self.open_orders().map(move |OpenOrder { first, second, order }| {
            if slack(first, second) >= slack(second, first) { order } else { !order }
        })
    }

    pub fn prefer(&self, engine: &mut Engine, problem: &Problem, schedule: &Schedule) {
        let place = |visit: &OptionalVisit| schedule[problem.options[visit.option].task].order();
        for OpenOrder { first, second, order } in self.open_orders() {
            engine.prefer(if place(first) <= place(second) { order } else { !order });
        }
    }

    /// The chosen visits of a solution, in order.
    pub fn solution(&self, engine: &Engine) -> Vec<usize> {
        let is_chosen = |&index: &usize| engine.holds(self.visits[index].is_chosen);
        let chosen: Vec<_> = (0..self.visits.len()).filter(is_chosen).collect();
        let mut sequence = chosen.clone();
        sequence.sort_by_cached_key(|&visit| {
            let is_ahead =
                |&&other: &&usize| other != visit && engine.holds(self.precedes(other, visit));
            chosen.iter().filter(is_ahead).count()
        });
        sequence
    }

    pub fn tasks(&self, problem: &Problem, sequence: &[usize]) -> Vec<TaskId> {
        sequence.iter().map(|&index| self.option(problem, index).task).collect()
    }

    fn option<'a>(&self, problem: &'a Problem, index: usize) -> &'a MachineOption {
        &problem.options[self.visits[index].option]
    }

    /// Gives the neighbours in a sequence their whole changeovers. Says whether any lacked them.
    pub fn refine(&mut self, engine: &mut Engine, problem: &Problem, sequence: &[usize]) -> bool {
        let mut has_refined = false;
        let mut previous = None;
        for &next in sequence {
            let family = self.family(problem, previous);
            let option = self.option(problem, next);
            let changeover = problem.changeover(family, option);
            if changeover > self.gaps.least(problem, family, option)
                && self.neighbours.insert((previous, next))
            {
                self.separate(engine, previous, next, Grain(problem.grain).count(changeover));
                has_refined = true;
            }
            previous = Some(next);
        }
        has_refined
    }

    fn family(&self, problem: &Problem, visit: Option<usize>) -> FamilyId {
        visit.map_or(problem.mounted(self.machine), |visit| self.option(problem, visit).family)
    }

    /// If `next` comes after `previous`, the changeover or some other visit is between them.
    fn separate(
        &self,
        engine: &mut Engine,
        previous: Option<usize>,
        next: usize,
        changeover: IntCst,
    ) {
        let later = self.visits[next];
        let mut clause = vec![!later.is_chosen];
        match previous {
            None => clause.push(later.worked.start.ge_lit(self.free_from + changeover)),
            Some(previous) => {
                let earlier = self.visits[previous];
                let both = both_chosen(engine, earlier, later);
                let is_apart = engine.boolean(both);
                engine.order_if(is_apart, earlier.worked.end + changeover, later.worked.start);
                clause.extend([!earlier.is_chosen, !self.precedes(previous, next), is_apart]);
            }
        }
        let others =
            (0..self.visits.len()).filter(|&other| other != next && Some(other) != previous);
        for other in others {
            let mut needs =
                vec![self.visits[other].is_chosen, later.is_chosen, self.precedes(other, next)];
            if let Some(previous) = previous {
                needs.extend([self.visits[previous].is_chosen, self.precedes(previous, other)]);
            }
            let is_between = engine.boolean(Lit::TRUE);
            for need in needs {
                engine.clause([!is_between, need]);
            }
            clause.push(is_between);
        }
        engine.clause(clause);
    }
}

/// If both visits are chosen, the later one starts no sooner than the earlier one lets it.
fn fix_order(engine: &mut Engine, [one, other]: [OptionalVisit; 2], ready: VarCst, start: VarCst) {
    if engine.most(ready) <= engine.least(start) {
        return;
    }
    let both = both_chosen(engine, one, other);
    let always = engine.model().get_tautology_of_scope(both);
    // This may tighten an arc, which the solver expects to be the only change pending.
    engine.settle();
    engine.order_if(always, ready, start);
    engine.settle();
}

fn both_chosen(engine: &mut Engine, one: OptionalVisit, other: OptionalVisit) -> Lit {
    if one.is_chosen == Lit::TRUE && other.is_chosen == Lit::TRUE {
        return Lit::TRUE;
    }
    engine.model().get_conjunctive_scope(&[one.is_chosen, other.is_chosen])
}

/// A job's visits keep the order of its route, and other work goes behind what is frozen.
fn must_precede(problem: &Problem, first: &MachineOption, second: &MachineOption) -> bool {
    let is_on_route = problem.tasks[first.task].job == problem.tasks[second.task].job;
    is_on_route && first.task < second.task
        || problem.frozen_ahead(second.task, second.machine) == Some(first.task)
}
