//! The best plan so far. Every plan that a solve hands out passes through here and is checked.

use std::time::Instant;

use super::repair::Earlier;
use super::{Method, NoPlan, Solution, proof};
use crate::plan::{Fault, Plan, Schedule, check};
use crate::shop::{Problem, Shop, Value};

/// Lower is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    pub value: Value,
    /// The total against due dates, of the jobs with work left.
    pub tardiness: Value,
    /// Tasks that run at another time or place than in the start plan.
    pub moved: usize,
}

pub struct Best {
    pub schedule: Schedule,
    pub rank: Rank,
    solution: Solution,
}

pub struct Incumbent<'a> {
    pub shop: &'a Shop,
    pub problem: &'a Problem,
    /// Each task's slot in the start plan, if there is a start plan.
    pub earlier: Option<Earlier>,
    bound: Value,
    best: Option<Best>,
    /// What was wrong with the last plan that was refused.
    fault: Option<Fault>,
    began: Instant,
    on_better: &'a mut dyn FnMut(&Solution),
}

impl<'a> Incumbent<'a> {
    pub fn new(
        shop: &'a Shop,
        problem: &'a Problem,
        start: Option<&Plan>,
        began: Instant,
        on_better: &'a mut dyn FnMut(&Solution),
    ) -> Self {
        let slots = |plan: &Plan| problem.tasks.iter().map(|task| plan.slot(task.op)).collect();
        let earlier = start.map(slots);
        let bound = proof::lower_bound(problem);
        Self { shop, problem, earlier, bound, best: None, fault: None, began, on_better }
    }

    pub fn best(&self) -> Option<&Best> {
        self.best.as_ref()
    }

    pub fn value(&self) -> Option<Value> {
        self.best().map(|best| best.rank.value)
    }

    pub fn bound(&self) -> Value {
        self.bound
    }

    pub fn is_optimal(&self) -> bool {
        self.value().is_some_and(|value| value <= self.bound)
    }

    /// Records that no plan has a lower value than the best.
    pub fn mark_optimal(&mut self) {
        if let Some(best) = &mut self.best {
            self.bound = best.rank.value;
            (best.solution.bound, best.solution.optimal) = (self.bound, true);
        }
    }

    /// Takes the schedule if it is better and passes the check.
    pub fn offer(&mut self, schedule: Schedule, method: Option<Method>) {
        let rank = self.rank(&schedule);
        if self.best().is_some_and(|best| best.rank <= rank) {
            return;
        }
        let plan = Plan::of_schedule(self.shop, self.problem, &schedule);
        if let Err(fault) = check(self.shop, &plan) {
            self.fault = Some(fault);
            return;
        }
        let (value, bound, seconds) = (rank.value, self.bound, self.began.elapsed().as_secs_f64());
        let solution = Solution { plan, method, value, bound, optimal: value <= bound, seconds };
        (self.on_better)(&solution);
        self.best = Some(Best { schedule, rank, solution });
    }

    /// The method that made the best plan.
    pub fn method(&self) -> Option<Method> {
        self.best()?.solution.method
    }

    fn rank(&self, schedule: &Schedule) -> Rank {
        let problem = self.problem;
        let tardiness = problem.jobs.iter().fold(Value::ZERO, |total, job| {
            total + self.shop.job(job.id).tardiness(schedule[job.last()].end).into()
        });
        let pairs = self.earlier.iter().flatten().zip(schedule.iter());
        let moved = pairs
            .filter(|&(earlier, slot)| {
                earlier.is_some_and(|earlier| {
                    (earlier.machine, earlier.start) != (slot.machine, slot.start)
                })
            })
            .count();
        Rank { value: schedule.value(problem), tardiness, moved }
    }

    /// Fails if there is no plan yet and the constraints are proved to conflict.
    pub fn refute(&self, stop: &dyn Fn() -> bool) -> Result<(), NoPlan> {
        let conflict = self.best.is_none().then(|| proof::conflict(self.shop, stop)).flatten();
        conflict.map_or(Ok(()), |conflict| Err(NoPlan::Conflict(conflict)))
    }

    pub fn finish(self, method: Method) -> Result<Solution, NoPlan> {
        if let Some(best) = self.best {
            return Ok(Solution { seconds: self.began.elapsed().as_secs_f64(), ..best.solution });
        }
        let fault = self.fault.map_or_else(String::new, |fault| format!(" ({fault})"));
        Err(NoPlan::NotFound(match method {
            Method::Best | Method::Tabu => format!(
                "the search ended before it met every constraint{fault}; \
                 a plan may exist, and more time may find it"
            ),
            _ => format!(
                "{method} cannot meet every constraint{fault}; \
                 a plan may exist, and the method best may find it"
            ),
        }))
    }
}
