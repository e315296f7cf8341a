//! A problem as variables and constraints of the [`Engine`].
//!
//! Every plan at the problem's resolution is a solution, so a refutation holds for them all. A
//! solution only proposes machines and sequences: the plan is timed by [`crate::plan`], and where
//! that does not bear the solution out, the encoding is refined.

mod clock;
mod cost;
mod disjunctive;
mod extent;
mod gaps;
mod intervals;
mod like_machines;

use aries_solver::prelude::{INT_CST_MAX, IntCst, Lit, VarCst};
use typed_index_collections::ti_vec;

use self::clock::Grain;
pub use self::cost::CostScale;
use self::disjunctive::Disjunctive;
use self::extent::Extent;
pub use self::extent::pairs;
use self::intervals::Intervals;
use self::like_machines::LikeMachines;
use super::engine::{Engine, Satisfiability};
use crate::plan::{Schedule, Sequences};
use crate::shop::{PerMachine, PerTask, Problem, TaskId, Time};

/// No variable is larger, which leaves the solver room to add a few together.
pub const LARGEST: IntCst = INT_CST_MAX / 4;
/// Encoding this many pairs takes about as long as one conflict. No measurement is on record.
const PAIRS_A_CONFLICT: u64 = 25;

/// A task's latest start, which holds while the literal does.
#[derive(Clone, Copy, PartialEq)]
pub struct AssumedStart {
    pub task: TaskId,
    pub literal: Lit,
}

pub struct Encoding {
    engine: Engine,
    intervals: Intervals,
    disjunctives: Vec<Disjunctive>,
    like_machines: Vec<LikeMachines>,
    /// At least the plan's cost on the problem's [`CostScale`].
    cost: VarCst,
    extent: Extent,
    /// The pairs that have been encoded, and what other work without conflicts is worth in pairs.
    paired: u64,
    /// How many machines and orders the search has to choose.
    choices: u64,
    /// Whether the pairs have been added.
    is_complete: bool,
}

impl Encoding {
    /// The plans that cost at most `most`. `None` if the problem is too large, or its numbers are.
    pub fn new(problem: &Problem, most: IntCst) -> Option<Self> {
        let mut encoding = Self::without_latest_starts(problem, most)?;
        for visit in encoding.intervals.visits() {
            encoding.engine.clause([!visit.is_chosen, visit.is_in_time]);
        }
        Some(encoding)
    }

    /// Has each latest start hold only while a literal of its own is assumed.
    pub fn assume_latest_starts(&mut self, problem: &Problem) -> Vec<AssumedStart> {
        let Self { engine, intervals, extent, .. } = self;
        let mut assumed = Vec::new();
        for &task in &extent.tasks {
            if intervals.visits_of(problem, task).any(|visit| visit.is_in_time != Lit::TRUE) {
                let literal = engine.boolean(Lit::TRUE);
                for visit in intervals.visits_of(problem, task) {
                    engine.clause([!literal, !visit.is_chosen, visit.is_in_time]);
                }
                assumed.push(AssumedStart { task, literal });
            }
        }
        assumed
    }

    /// Takes near-linear time. The pairs are left to [`Encoding::add_pairs`], which can be stopped.
    pub fn without_latest_starts(problem: &Problem, most: IntCst) -> Option<Self> {
        let extent = Extent::of(problem)?;
        let horizon = extent::horizon(problem, &extent.tasks);
        if horizon.is_never() || horizon.ticks() / problem.grain.ticks() > LARGEST {
            return None;
        }
        let mut engine = Engine::new();
        let intervals = Intervals::encode(&mut engine, problem, &extent.tasks, horizon);
        let cost = cost::encode(&mut engine, problem, &intervals, most)?;
        let mut visits: PerMachine<_> = ti_vec![Vec::new(); problem.machines()];
        for visit in intervals.visits() {
            visits[problem.options[visit.option].machine].push(visit);
        }
        let disjunctives = visits
            .into_iter_enumerated()
            .filter(|(machine, visits)| !problem.is_unlimited[*machine] && !visits.is_empty())
            .map(|(machine, visits)| {
                Disjunctive::new(&mut engine, problem, &intervals, machine, visits)
            })
            .collect();
        let like_machines = LikeMachines::encode(&mut engine, problem, &intervals);
        Some(Self {
            engine,
            intervals,
            disjunctives,
            like_machines,
            cost,
            extent,
            paired: 0,
            choices: 0,
            is_complete: false,
        })
    }

    /// The effort so far, in conflicts. Encoding counts too.
    pub fn effort(&self) -> u64 {
        self.engine.conflicts() + self.paired / PAIRS_A_CONFLICT
    }

    pub fn costs_at_most(&self, most: IntCst) -> Lit {
        self.cost.le_lit(most)
    }

    /// Rules out dearer plans for good.
    pub fn limit_cost(&mut self, most: IntCst) {
        self.engine.clause([self.costs_at_most(most)]);
    }

    /// Goes on until the effort passes `until`. The pairs must have been added.
    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        until: u64,
        stop: &dyn Fn() -> bool,
    ) -> Satisfiability {
        let conflicts = until.saturating_sub(self.paired / PAIRS_A_CONFLICT);
        let answer = self.engine.solve(assumptions, conflicts, stop);
        if answer == Satisfiability::Satisfied {
            // Reaching a solution takes a decision for many of the pairs, and maybe no conflict.
            self.paired += PAIRS_A_CONFLICT + self.choices / 4;
        }
        answer
    }

    /// Completes the encoding, unless it is stopped or the effort passes `until`. Says whether it has.
    pub fn add_pairs(&mut self, problem: &Problem, until: u64, stop: &dyn Fn() -> bool) -> bool {
        if self.is_complete {
            return true;
        }
        let mut choices = Vec::new();
        if self.extent.has_pairs {
            for disjunctive in &mut self.disjunctives {
                while !disjunctive.has_all_pairs() && self.engine.settle() {
                    if self.paired / PAIRS_A_CONFLICT > until || stop() {
                        return false;
                    }
                    self.paired += disjunctive.pair_next(&mut self.engine, problem) as u64;
                }
            }
            choices = self.choices();
        }
        self.choices = choices.len() as u64;
        self.engine.branch_on(choices);
        self.is_complete = true;
        true
    }

    /// The machines and the orders that are left to the search.
    fn choices(&self) -> Vec<Lit> {
        let machines = self.intervals.visits().map(|visit| visit.is_chosen);
        let orders =
            self.disjunctives.iter().flat_map(|disjunctive| disjunctive.choices(&self.engine));
        machines.filter(|&is_chosen| is_chosen != Lit::TRUE).chain(orders).collect()
    }

    /// Has the search try the schedule's machines and orders first.
    pub fn prefer(&mut self, problem: &Problem, schedule: &Schedule) {
        let mut labels: PerMachine<_> = problem.calendars.keys().collect();
        self.like_machines.iter().for_each(|class| class.relabel(schedule, &mut labels));
        for visit in self.intervals.visits().filter(|visit| visit.is_chosen != Lit::TRUE) {
            let option = &problem.options[visit.option];
            let is_used = labels[schedule[option.task].machine] == option.machine;
            self.engine.prefer(if is_used { visit.is_chosen } else { !visit.is_chosen });
        }
        self.disjunctives
            .iter()
            .for_each(|disjunctive| disjunctive.prefer(&mut self.engine, problem, schedule));
    }

    /// Whether a solution stands for a plan. If not, it only means that nothing was refuted.
    pub fn is_whole(&self) -> bool {
        self.extent.is_whole
    }

    /// The plan with a solution's machines and sequences, unless that breaks a constraint.
    pub fn schedule(&self, problem: &Problem) -> Option<Schedule> {
        let schedule = self.sequences(problem)?.schedule(problem).ok()?;
        schedule.keeps_latest_starts(problem).then_some(schedule)
    }

    fn sequences(&self, problem: &Problem) -> Option<Sequences> {
        let machine_of = |task| {
            let mut visits = self.intervals.visits_of(problem, task);
            let chosen = visits.find(|visit| self.engine.holds(visit.is_chosen));
            chosen.map_or(problem.quickest(task), |visit| &problem.options[visit.option]).machine
        };
        let machines: PerTask<_> = problem.tasks.keys().map(machine_of).collect();
        let time = |moment| Grain(problem.grain).time(self.engine.least(moment));
        let times = |task| match self.intervals.of_task(task) {
            Some(interval) => (time(interval.start), time(interval.end)),
            None => (Time::NEVER, Time::NEVER),
        };
        let mut sequences = Sequences::by_key(problem, &machines, times).ok()?;
        // Times do not tell the order of tasks that take none, and changeovers depend on it.
        if problem.has_changeovers() {
            for disjunctive in &self.disjunctives {
                sequences.0[disjunctive.machine()] =
                    disjunctive.tasks(problem, &disjunctive.solution(&self.engine));
            }
        }
        Some(sequences)
    }

    /// Adds the changeovers that a solution went without, and says whether there were any.
    pub fn refine(&mut self, problem: &Problem) -> bool {
        let solutions: Vec<_> =
            self.disjunctives.iter().map(|q| q.solution(&self.engine)).collect();
        let mut has_refined = false;
        for (disjunctive, sequence) in self.disjunctives.iter_mut().zip(solutions) {
            has_refined |= disjunctive.refine(&mut self.engine, problem, &sequence);
        }
        has_refined
    }

    /// Rules out a solution whose plan has been looked at.
    pub fn reject(&mut self, problem: &Problem) {
        if !self.refine(problem) {
            self.engine.forbid_solution();
        }
    }

    /// See [`Engine::core`].
    pub fn core(&mut self) -> Vec<Lit> {
        self.engine.core()
    }
}
