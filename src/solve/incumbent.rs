//! The best plan so far. Every plan that a solve hands out passes through here and is checked.

use std::time::Instant;

use super::proof::Exact;
use super::repair::Earlier;
use super::{Method, NoPlan, Solution, proof};
use crate::plan::{Fault, Plan, Schedule, Symmetry, check};
use crate::shop::{Problem, Shop, Time, Value};

/// Lower is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    pub value: Value,
    /// The total against due dates, of the jobs with work left.
    pub tardiness: Value,
    /// Tasks that run at another time or place than in the start plan.
    pub moved: usize,
    pub changeover: Time,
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
    /// No plan has a lower value.
    bound: Value,
    /// No plan at the data's resolution has a lower value.
    target: Value,
    symmetry: Symmetry,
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
        Self {
            shop,
            problem,
            earlier,
            bound,
            target: bound,
            symmetry: Symmetry::of(problem),
            best: None,
            fault: None,
            began,
            on_better,
        }
    }

    pub fn best(&self) -> Option<&Best> {
        self.best.as_ref()
    }

    pub fn value(&self) -> Option<Value> {
        self.best().map(|best| best.rank.value)
    }

    /// The value at which there is nothing left to search for.
    pub fn target(&self) -> Value {
        self.target
    }

    pub fn is_final(&self) -> bool {
        self.value().is_some_and(|value| value <= self.target)
    }

    /// Takes in what an exact search for better than `to_beat` found and proved. What is proved is
    /// about the search's own plan, and says nothing of the incumbent if the check refuses that.
    pub fn learn(&mut self, exact: Exact, to_beat: Option<Value>) {
        let least = exact.schedule.as_ref().map(|found| found.value(self.problem)).or(to_beat);
        if let Some(schedule) = exact.schedule {
            self.offer(schedule, Some(Method::Best));
        }
        if exact.complete {
            self.target = self.target.max(least.unwrap_or_default());
        }
        self.bound = self.bound.max(exact.bound.unwrap_or_default());
        if let Some(Best { solution, .. }) = &mut self.best {
            solution.bound = self.bound;
            solution.optimal = solution.value <= self.bound;
        }
    }

    /// Takes the schedule if it is better and passes the check.
    pub fn offer(&mut self, schedule: Schedule, method: Option<Method>) {
        let schedule = self.relabelled(schedule);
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

    /// The same schedule with like machines named as the start plan has them, as far as can be.
    fn relabelled(&self, mut schedule: Schedule) -> Schedule {
        let pairs = schedule.iter().zip(self.earlier.iter().flatten());
        let pairs =
            pairs.filter_map(|(slot, earlier)| Some((slot.machine, earlier.as_ref()?.machine)));
        if let Some(labels) = self.symmetry.relabelling(pairs) {
            schedule.0.iter_mut().for_each(|slot| slot.machine = labels[slot.machine]);
        }
        schedule
    }

    /// The method that made the best plan.
    pub fn method(&self) -> Option<Method> {
        self.best()?.solution.method
    }

    fn rank(&self, schedule: &Schedule) -> Rank {
        let problem = self.problem;
        let tardiness = problem.jobs.iter().fold(Value::ZERO, |total, job| {
            total + self.shop.job(job.id).tardiness(schedule.completion(job)).into()
        });
        let pairs = self.earlier.iter().flatten().zip(schedule.iter());
        let moved = pairs
            .filter(|&(earlier, slot)| {
                earlier.is_some_and(|earlier| {
                    (earlier.machine, earlier.start) != (slot.machine, slot.start)
                })
            })
            .count();
        Rank {
            value: schedule.value(problem),
            tardiness,
            moved,
            changeover: schedule.changeover_time(problem),
        }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::Sequences;
    use crate::shop::TaskId;
    use crate::testing::{shop, t};

    #[test]
    fn a_proof_about_a_plan_that_the_check_refuses_does_not_make_another_optimal() {
        let shop = shop(&["add 1 A:4 B:1 due 9", "add 2 A:1 B:4 due 1"]);
        let problem = Problem::new(&shop);
        let mut ignore = |_: &Solution| ();
        let mut incumbent = Incumbent::new(&shop, &problem, None, Instant::now(), &mut ignore);
        let in_job_order = Sequences::of(&problem, &Plan::default()).unwrap();
        incumbent.offer(in_job_order.schedule(&problem).unwrap(), None);
        let to_beat = incumbent.value();

        let mut exact = proof::exact(&problem, to_beat, 1000, &|| false);
        assert_eq!(exact.bound, Some(t(4).into()));
        exact.schedule.as_mut().unwrap().0[TaskId::new(0)].start = t(0);
        incumbent.learn(exact, to_beat);
        let solution = incumbent.finish(Method::Best).unwrap();
        assert_eq!((solution.value, solution.bound), (t(8).into(), t(4).into()));
        assert!(!solution.optimal);
    }
}
