//! The best plan so far. Every plan that a solve hands out passes through here and is checked.

use std::time::Instant;

use super::proof::Exact;
use super::rank::{Rank, Ranker};
use super::{NoPlan, Options, Solution, proof};
use crate::plan::{Fault, Method, Plan, Schedule, Symmetry, check};
use crate::shop::{Problem, Shop, Value};
use crate::words::count;

/// A schedule that has passed the check.
pub struct Best {
    pub schedule: Schedule,
    pub rank: Rank,
    solution: Solution,
}

struct Ranked {
    schedule: Schedule,
    rank: Rank,
}

pub struct Incumbent<'a> {
    shop: &'a Shop,
    problem: &'a Problem,
    ranker: &'a Ranker<'a>,
    max_changes: usize,
    /// No plan has a lower value.
    bound: Value,
    /// No plan at the data's resolution has a lower value.
    target: Value,
    /// Whether there is proved to be no plan at the data's resolution.
    is_impossible: bool,
    symmetry: Symmetry,
    best: Option<Best>,
    /// The best of those that are better, but have too many changes.
    too_changed: Option<Best>,
    /// What was wrong with the last plan that was refused.
    fault: Option<Fault>,
    began: Instant,
    on_better: &'a mut dyn FnMut(&Solution),
}

impl<'a> Incumbent<'a> {
    pub fn new(
        ranker: &'a Ranker<'a>,
        options: &Options,
        began: Instant,
        on_better: &'a mut dyn FnMut(&Solution),
    ) -> Self {
        let Ranker { shop, problem, .. } = *ranker;
        let bound = proof::lower_bound(problem);
        Self {
            shop,
            problem,
            ranker,
            max_changes: options.max_changes.unwrap_or(usize::MAX),
            bound,
            target: bound,
            is_impossible: false,
            symmetry: Symmetry::of(problem),
            best: None,
            too_changed: None,
            fault: None,
            began,
            on_better,
        }
    }

    pub fn shop(&self) -> &'a Shop {
        self.shop
    }

    pub fn problem(&self) -> &'a Problem {
        self.problem
    }

    pub fn ranker(&self) -> &'a Ranker<'a> {
        self.ranker
    }

    /// The most changes that a plan may have.
    pub fn max_changes(&self) -> usize {
        self.max_changes
    }

    pub fn best(&self) -> Option<&Best> {
        self.best.as_ref()
    }

    pub fn solution(&self) -> Option<&Solution> {
        Some(&self.best()?.solution)
    }

    /// The best so far, however many changes it has.
    pub fn leader(&self) -> Option<&Best> {
        self.too_changed.iter().chain(&self.best).min_by_key(|best| &best.rank)
    }

    /// That of the leader.
    pub fn value(&self) -> Option<Value> {
        self.leader().map(|best| best.rank.value)
    }

    /// The value at which there is nothing left to search for.
    pub fn target(&self) -> Value {
        self.target
    }

    /// No plan has a lower value.
    pub fn bound(&self) -> Value {
        self.bound
    }

    pub fn is_impossible(&self) -> bool {
        self.is_impossible
    }

    /// Whether there is nothing left to search for.
    pub fn is_final(&self) -> bool {
        self.is_impossible || self.value().is_some_and(|value| value <= self.target)
    }

    /// Takes in what an exact search for better than `to_beat` found and proved. What is proved is
    /// about the search's own plan, and says nothing of the incumbent if the check refuses that.
    pub fn learn(&mut self, exact: Exact, to_beat: Option<Value>) {
        let least = exact.schedule.as_ref().map(|found| found.value(self.problem)).or(to_beat);
        if let Some(schedule) = exact.schedule {
            self.offer(schedule, Some(Method::Best));
        }
        if exact.complete {
            self.is_impossible = least.is_none();
            self.target = self.target.max(least.unwrap_or_default());
        }
        self.prove(exact.bound.unwrap_or_default());
    }

    /// Notes that no plan that is allowed has a lower value.
    pub fn prove(&mut self, bound: Value) {
        self.bound = self.bound.max(bound);
        self.target = self.target.max(bound);
        if let Some(Best { solution, .. }) = &mut self.best {
            solution.bound = self.bound;
            solution.optimal = solution.value <= self.bound;
        }
    }

    /// Takes the schedule if it is better and passes the check.
    pub fn offer(&mut self, schedule: Schedule, method: Option<Method>) {
        let Ranked { schedule, rank } = self.under_best_names(schedule);
        let is_allowed = rank.disruption.changed <= self.max_changes;
        let rival = if is_allowed { self.best() } else { self.leader() };
        if rival.is_some_and(|rival| rival.rank <= rank) {
            return;
        }
        let plan = Plan::of_schedule(self.shop, self.problem, &schedule);
        if let Err(fault) = check(self.shop, &plan) {
            self.fault = Some(fault);
            return;
        }
        let value = rank.value;
        let bound = self.bound;
        let seconds = self.began.elapsed().as_secs_f64();
        let solution = Solution { plan, method, value, bound, optimal: value <= bound, seconds };
        if is_allowed {
            (self.on_better)(&solution);
            self.best = Some(Best { schedule, rank, solution });
        } else {
            self.too_changed = Some(Best { schedule, rank, solution });
        }
    }

    /// The schedule and its rank, with like machines named as the earlier lists have them if that
    /// ranks better.
    fn under_best_names(&self, schedule: Schedule) -> Ranked {
        let rank = self.ranker.rank(&schedule);
        let Some(baseline) = &self.ranker.baseline else { return Ranked { schedule, rank } };
        let now_and_before = schedule.iter().zip(&baseline.places).filter_map(|(slot, place)| {
            let before = place.as_ref()?.listing.machine?;
            Some((slot.machine, before))
        });
        let Some(labels) = self.symmetry.relabelling(now_and_before) else {
            return Ranked { schedule, rank };
        };
        let mut renamed = schedule.clone();
        renamed.0.iter_mut().for_each(|slot| slot.machine = labels[slot.machine]);
        let new_rank = self.ranker.rank(&renamed);
        if new_rank < rank {
            Ranked { schedule: renamed, rank: new_rank }
        } else {
            Ranked { schedule, rank }
        }
    }

    /// The method that made the best plan.
    pub fn method(&self) -> Option<Method> {
        self.best()?.solution.method
    }

    /// Fails if there is no plan yet and the constraints are proved to conflict.
    pub fn refute(&self, stop: &dyn Fn() -> bool) -> Result<(), NoPlan> {
        if self.leader().is_some() {
            return Ok(());
        }
        if self.is_impossible && self.problem.finest().is_none() {
            return Err(NoPlan::Conflict(proof::known_conflict(self.shop, stop)));
        }
        match proof::conflict(self.shop, stop) {
            Some(conflict) => Err(NoPlan::Conflict(conflict)),
            None => Ok(()),
        }
    }

    pub fn finish(self, method: Method) -> Result<Solution, NoPlan> {
        if let Some(best) = self.best {
            return Ok(Solution { seconds: self.began.elapsed().as_secs_f64(), ..best.solution });
        }
        if let Some(Best { rank, .. }) = self.too_changed {
            return Err(NoPlan::NotFound(format!(
                "none with at most {} met every constraint, though one may exist; one with {} does",
                count(self.max_changes, "change"),
                rank.disruption.changed
            )));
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
        let options = Options::default();
        let ranker = Ranker::new(&shop, &problem, &options);
        let mut incumbent = Incumbent::new(&ranker, &options, Instant::now(), &mut ignore);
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
