//! The exact search: better plans, bounds, and in the end the proof that nothing is better.

use std::borrow::Cow;

use super::bound::for_any_plan;
use super::descent::{Aim, Descent};
use crate::plan::{Schedule, Timing};
use crate::shop::{Problem, Value};

/// Conflicts times tasks in a [`short_exact`] search, and the most tasks for which it is tried.
/// Both are judgements, of which no tuning is on record.
const SHORT_WORK: u64 = 10_000;
const SHORT_TASKS: u64 = 250;

/// What an exact search has found and proved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exact {
    /// The best found, if that is better than the value to beat.
    pub schedule: Option<Schedule>,
    /// Whether no plan at the data's resolution is better than `schedule` or, without one, than
    /// the value to beat. With neither, there is no such plan at all.
    pub complete: bool,
    /// No plan at any resolution has a lower value.
    pub bound: Option<Value>,
}

impl Exact {
    const NOTHING: Self = Self { schedule: None, complete: false, bound: None };
}

/// Looks for plans better than `best`, until it has met so many conflicts. Unless it is stopped, the
/// result depends on nothing but the arguments.
pub fn exact(
    problem: &Problem,
    best: Option<Value>,
    conflicts: u64,
    stop: &dyn Fn() -> bool,
) -> Exact {
    if Timing::without_queues(problem).is_err() {
        return Exact { complete: true, ..Exact::NOTHING };
    }
    let mut prover = Prover::new(problem);
    prover.raise(super::lower_bound(problem));
    if let Some(best) = best {
        prover.coarse.beat(best);
    }
    prover.advance(Aim::Optimum, conflicts, stop);
    prover.result()
}

/// The same for a caller that asks many times, if the problem is small enough for a short search to
/// get anywhere.
pub fn short_exact(problem: &Problem, best: Value, stop: &dyn Fn() -> bool) -> Exact {
    let tasks = problem.tasks.len().max(1) as u64;
    if tasks > SHORT_TASKS {
        return Exact::NOTHING;
    }
    exact(problem, Some(best), SHORT_WORK / tasks, stop)
}

/// An exact search that can be left and taken up again, and keeps what it has learnt.
pub struct Prover<'a> {
    problem: &'a Problem,
    /// At the data's resolution.
    coarse: Descent<'a>,
    /// At the finest, if that could have better plans. It waits until the other is complete.
    fine: Option<Descent<'a>>,
}

impl<'a> Prover<'a> {
    /// The problem's arcs make no cycle.
    pub fn new(problem: &'a Problem) -> Self {
        let coarse = Descent::new(Cow::Borrowed(problem));
        let fine = problem.finest().map(|finest| Descent::new(Cow::Owned(finest)));
        Self { problem, coarse, fine }
    }

    /// Looks only for plans better than this one from now on, and looks near it first.
    pub fn beat(&mut self, schedule: &Schedule) {
        let value = schedule.value(self.problem);
        if self.coarse.is_beaten_by(value) {
            self.coarse.beat(value);
            self.coarse.guide(schedule.clone());
        }
    }

    /// Takes it as proved that no plan, at any resolution, has a lower value.
    pub fn raise(&mut self, bound: Value) {
        self.coarse.raise(bound);
        if let Some(fine) = &mut self.fine {
            fine.raise(bound);
        }
    }

    /// Goes on until it has met so many more conflicts.
    pub fn advance(&mut self, aim: Aim, conflicts: u64, stop: &dyn Fn() -> bool) {
        self.coarse.advance(aim, self.coarse.effort().saturating_add(conflicts), stop);
        if self.coarse.is_complete()
            && let Some(optimum) = self.coarse.bound()
            && let Some(fine) = &mut self.fine
        {
            fine.beat(optimum);
            fine.advance(Aim::Optimum, fine.effort().saturating_add(conflicts), stop);
        }
    }

    /// Whether going on can bring nothing more.
    pub fn is_over(&self) -> bool {
        match &self.fine {
            Some(fine) if self.coarse.is_complete() && self.coarse.bound().is_some() => {
                fine.is_over()
            }
            _ => self.coarse.is_over(),
        }
    }

    /// The conflicts so far.
    pub fn effort(&self) -> u64 {
        self.coarse.effort() + self.fine.as_ref().map_or(0, Descent::effort)
    }

    /// Those of them that went to [`Aim::Bound`].
    pub fn climbing_effort(&self) -> u64 {
        self.coarse.climbing_effort()
    }

    /// A guess at the conflicts that a complete proof still takes.
    pub fn forecast(&self) -> f64 {
        match &self.fine {
            Some(fine) if self.coarse.is_complete() => fine.forecast(),
            _ => self.coarse.forecast(),
        }
    }

    pub fn result(&self) -> Exact {
        let schedule = self.coarse.found().cloned();
        Exact { schedule, complete: self.coarse.is_complete(), bound: self.bound() }
    }

    fn bound(&self) -> Option<Value> {
        let coarse = self.coarse.bound()?;
        let Some(fine) = &self.fine else { return Some(coarse) };
        Some(for_any_plan(self.problem, coarse, fine.bound()?))
    }
}
