//! Closing the gap between a bound and a plan, for plans at one resolution.

use std::borrow::Cow;

use aries_solver::prelude::{INT_CST_MAX, IntCst};

use super::encoding::{CostScale, Encoding};
use super::engine::Satisfiability;
use super::probing::{Attempt, Probing};
use crate::plan::Schedule;
use crate::shop::{Problem, Value};

/// What effort is spent on.
#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    /// A better plan, or the proof that there is none. The bound stays as it is until then.
    Optimum,
    /// Refuting ever higher values, which leaves something whenever it is stopped.
    Bound,
}

enum EncodingState {
    NotBegun,
    Begun(Box<Encoding>),
    /// The problem is too large, or a relaxation of it has told all that it can.
    Hopeless,
}

pub struct Descent<'a> {
    problem: Cow<'a, Problem>,
    scale: CostScale,
    state: EncodingState,
    /// No plan costs less.
    floor: IntCst,
    /// The value to beat, and the schedule that has it if that was found here.
    best: Option<Value>,
    found: Option<Schedule>,
    /// A good schedule that the encoding has not been told of.
    guide: Option<Schedule>,
    probing: Probing,
    effort: u64,
}

impl<'a> Descent<'a> {
    pub fn new(problem: Cow<'a, Problem>) -> Self {
        Self {
            scale: CostScale::of(&problem),
            problem,
            state: EncodingState::NotBegun,
            floor: 0,
            best: None,
            found: None,
            guide: None,
            probing: Probing::default(),
            effort: 0,
        }
    }

    pub fn is_beaten_by(&self, value: Value) -> bool {
        self.best.is_none_or(|best| value < best)
    }

    /// Only plans of a lower value count from now on.
    pub fn beat(&mut self, value: Value) {
        if !self.is_beaten_by(value) {
            return;
        }
        self.best = Some(value);
        self.found = None;
        let most = self.ceiling() - 1;
        if let EncodingState::Begun(encoding) = &mut self.state {
            encoding.limit_cost(most);
        }
    }

    pub fn guide(&mut self, schedule: Schedule) {
        self.guide = Some(schedule);
    }

    /// Takes it as proved that no plan has a lower value.
    pub fn raise(&mut self, bound: Value) {
        let floor = self.scale.cost(bound);
        if floor > self.floor {
            self.probing.lift(floor - self.floor);
            self.floor = floor;
        }
    }

    fn ceiling(&self) -> IntCst {
        self.best.map_or(INT_CST_MAX, |best| self.scale.cost(best))
    }

    pub fn found(&self) -> Option<&Schedule> {
        self.found.as_ref()
    }

    /// Whether no plan beats the best. Without a best, there is no plan at all.
    pub fn is_complete(&self) -> bool {
        self.floor >= self.ceiling()
    }

    pub fn is_over(&self) -> bool {
        self.is_complete() || matches!(self.state, EncodingState::Hopeless)
    }

    /// No plan has a lower value. `None` if there is no plan.
    pub fn bound(&self) -> Option<Value> {
        if self.is_complete() { self.best } else { Some(self.scale.value(self.floor)) }
    }

    pub fn effort(&self) -> u64 {
        self.effort
    }

    /// The part of the effort that went to [`Aim::Bound`].
    pub fn climbing_effort(&self) -> u64 {
        self.probing.effort()
    }

    /// A guess at the effort that it still takes. What has not ended yet may take as long again.
    pub fn forecast(&self) -> f64 {
        self.probing.forecast(self.ceiling()).max(2.0 * self.effort as f64)
    }

    /// Goes on until the effort passes `until`.
    pub fn advance(&mut self, aim: Aim, until: u64, stop: &dyn Fn() -> bool) {
        while !self.is_over() && self.effort <= until && !stop() {
            if let EncodingState::NotBegun = self.state {
                let encoding = Encoding::new(&self.problem, self.ceiling() - 1);
                self.state = encoding
                    .map_or(EncodingState::Hopeless, |it| EncodingState::Begun(Box::new(it)));
            }
            self.attempt(aim, until, stop);
        }
    }

    /// Tries to refute one cost.
    fn attempt(&mut self, aim: Aim, until: u64, stop: &dyn Fn() -> bool) {
        let ceiling = self.ceiling();
        let EncodingState::Begun(encoding) = &mut self.state else { return };
        let problem = &*self.problem;
        let is_paired = encoding.add_pairs(problem, until, stop);
        self.effort = encoding.effort();
        if !is_paired {
            return;
        }
        if let Some(guide) = self.guide.take() {
            encoding.prefer(problem, &guide);
        }
        let climbs = aim == Aim::Bound && self.best.is_some();
        let Attempt { target, conflicts } = if climbs {
            self.probing.next(self.floor, ceiling)
        } else {
            Attempt { target: ceiling - 1, conflicts: u64::MAX }
        };
        // The encoding itself rules out the ceiling.
        let assumption =
            if target < ceiling - 1 { Some(encoding.costs_at_most(target)) } else { None };
        let until = until.min(self.effort.saturating_add(conflicts));
        let answer = encoding.solve(assumption.as_slice(), until, stop);
        if climbs {
            self.probing.spend(encoding.effort() - self.effort);
        }
        self.effort = encoding.effort();
        match answer {
            Satisfiability::Refuted => {
                self.floor = target + 1;
                self.probing.climb(ceiling);
            }
            Satisfiability::Satisfied => self.take_solution(target),
            Satisfiability::Unknown => {}
        }
    }

    /// Keeps the plan that a solution stands for, and rules the solution out unless that plan costs
    /// at most `target`, as it should.
    fn take_solution(&mut self, target: IntCst) {
        let EncodingState::Begun(encoding) = &mut self.state else { return };
        if !encoding.is_whole() {
            self.state = EncodingState::Hopeless;
            return;
        }
        let problem = &*self.problem;
        let Some(schedule) = encoding.schedule(problem) else { return encoding.reject(problem) };
        if self.scale.cost(schedule.value(problem)) > target {
            encoding.reject(problem);
        }
        self.keep(schedule);
    }

    fn keep(&mut self, schedule: Schedule) {
        let value = schedule.value(&self.problem);
        if self.is_beaten_by(value) {
            self.beat(value);
            self.guide(schedule.clone());
            self.found = Some(schedule);
        }
    }
}
