//! The outer loop: which target to try next, and the best plan so far.

use std::sync::Arc;

use super::assigned::Assigned;
use super::bounds::{Window, firm_windows};
use super::step::{Defeat, Ending};
use crate::plan::{Schedule, Sequences};
use crate::shop::{OpenJob, PerTask, Problem, Time, Value};
use crate::solve::job_cost::counts_from;

// Both are judgements. Without the second, dense shops took close to a tenth of a second.
/// How many more tries follow once the smallest step has failed. Each begins at another machine.
const RETRIES: usize = 4;
/// They gain little, so a run does without them once its passes times its tasks reach this.
const RETRY_EFFORT: usize = 60_000;

/// A plan that keeps every constraint.
#[derive(Debug)]
pub(super) struct FeasiblePlan {
    pub starts: PerTask<Time>,
    pub sequences: Sequences,
    /// See [`worst`].
    pub worst: Time,
    value: Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Met,
    Missed,
    Impossible,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Iteration {
    pub target: Time,
    /// None while it runs.
    pub outcome: Option<Outcome>,
    /// The best value by its end.
    pub best: Option<Time>,
}

#[derive(Clone, Debug)]
pub struct Tightening {
    /// The value of SLACK's plan, if that keeps the constraints.
    pub slack: Option<Time>,
    /// No plan has a lower value. Each proof raises it.
    pub bound: Time,
    pub iterations: Vec<Iteration>,
    /// A target that was asked for, and comes before the loop's own.
    pub asked: Option<Time>,
    /// The plan with the lowest value, from which each iteration starts.
    pub(super) tightest: Option<Arc<FeasiblePlan>>,
    /// The plan that is best by the shop's objective, which may be a sum.
    best: Option<Arc<FeasiblePlan>>,
    /// How far below the best value the next target is. Zero once the smallest step has failed.
    stride: Time,
    retries_left: usize,
    /// Over all iterations.
    passes: usize,
}

impl Tightening {
    pub(super) fn new(problem: &Assigned) -> Self {
        let alone = firm_windows(problem, |_| Time::NEVER);
        let earliest: PerTask<Time> = alone.iter().map(|window| window.from).collect();
        Self {
            slack: None,
            bound: worst(problem, &earliest),
            iterations: Vec::new(),
            asked: None,
            tightest: None,
            best: None,
            stride: problem.grain,
            retries_left: RETRIES,
            passes: 0,
        }
    }

    /// The lowest value so far.
    pub fn value(&self) -> Option<Time> {
        self.tightest.as_ref().map(|found| found.worst)
    }

    /// The plan that is best by the shop's objective.
    pub fn best(&self, problem: &Assigned) -> Option<Schedule> {
        let FeasiblePlan { starts, sequences, .. } = &**self.best.as_ref()?;
        Some(problem.schedule(starts).in_turn(problem, sequences.0.iter().flatten().copied()))
    }

    /// The target of the latest iteration.
    pub fn target(&self) -> Option<Time> {
        self.iterations.last().map(|iteration| iteration.target)
    }

    /// Keeps a plan unless a better one is known. The first one sets the stride.
    pub(super) fn keep(&mut self, problem: &Assigned, starts: PerTask<Time>, sequences: Sequences) {
        let worst = worst(problem, &starts);
        let value = problem.schedule(&starts).value(problem);
        let found = Arc::new(FeasiblePlan { starts, sequences, worst, value });
        if self.tightest.is_none() {
            self.stride = share(problem, worst - self.bound, 4).max(problem.grain);
        }
        if self.best.as_ref().is_none_or(|best| value <= best.value) {
            self.best = Some(Arc::clone(&found));
        }
        if self.value().is_none_or(|best| worst <= best) {
            self.tightest = Some(found);
        }
    }

    /// Begins an iteration and returns its target, or says why there is none.
    pub(super) fn aim(&mut self) -> Result<Time, Ending> {
        let target = match self.asked.take() {
            Some(target) => target,
            None => self.next_target()?,
        };
        self.iterations.push(Iteration { target, outcome: None, best: self.value() });
        Ok(target)
    }

    fn next_target(&self) -> Result<Time, Ending> {
        let has_stalled = self.stride == Time::ZERO;
        let Some(value) = self.value() else {
            if self.bound.is_never() {
                return Err(Ending::Impossible);
            }
            return if has_stalled { Err(Ending::NotFound) } else { Ok(Time::NEVER) };
        };
        if value <= self.bound {
            return Err(Ending::Optimal);
        }
        if has_stalled {
            return Err(Ending::Stalled);
        }
        Ok((value - self.stride).max(self.bound))
    }

    /// Makes sure of one more try.
    pub(super) fn resume(&mut self, problem: &Assigned) {
        self.stride = self.stride.max(problem.grain);
    }

    /// Ends the iteration, which met its target unless there is a defeat.
    pub(super) fn conclude(&mut self, problem: &Assigned, passes: usize, defeat: Option<&Defeat>) {
        self.passes += passes;
        if self.passes.saturating_mul(problem.tasks.len()) >= RETRY_EFFORT {
            self.retries_left = 0;
        }
        let best = self.value();
        let Some(iteration) = self.iterations.last_mut() else { return };
        let target = iteration.target;
        let began_with = iteration.best;
        let outcome = match defeat {
            None => Outcome::Met,
            Some(defeat) if defeat.is_proof() => Outcome::Impossible,
            Some(_) => Outcome::Missed,
        };
        *iteration = Iteration { target, outcome: Some(outcome), best };
        match defeat {
            None => self.resume(problem),
            Some(defeat) if defeat.is_proof() => self.raise_bound(problem, target, defeat),
            Some(_) => self.shorten_stride(problem, target, began_with),
        }
    }

    fn raise_bound(&mut self, problem: &Assigned, target: Time, proof: &Defeat) {
        let shortfall = match proof {
            // A closure can turn a small delay into a long one, and then this does not follow.
            Defeat::Overloaded(_, span) if !problem.has_closures => span.work - span.room,
            _ => problem.grain,
        };
        self.bound = self.bound.max(target + shortfall);
        let gap = self.value().map_or(Time::ZERO, |value| value - self.bound);
        self.stride = self.stride.min(share(problem, gap, 2)).max(problem.grain);
    }

    fn shorten_stride(&mut self, problem: &Assigned, target: Time, began_with: Option<Time>) {
        let tried = began_with.map_or(self.stride, |value| value - target);
        if tried > Time::ZERO {
            self.stride = share(problem, tried.min(self.stride), 2);
        }
        if self.value() != began_with {
            self.resume(problem);
        } else if self.stride == Time::ZERO && self.retries_left > 0 {
            self.retries_left -= 1;
            if self.retries_left == 0 && self.value().is_some() {
                // Narrower windows sometimes lead HSP where wider ones let it go round in circles.
                self.asked = Some(self.bound);
            } else {
                self.resume(problem);
            }
        }
    }
}

/// One of `parts` equal parts of a time, rounded down to the data's resolution.
fn share(problem: &Assigned, time: Time, parts: i64) -> Time {
    problem.grain * time.ticks().div_euclid(problem.grain.ticks() * parts)
}

/// The job's relaxed due date under a target.
pub fn relaxed_due(problem: &Problem, job: &OpenJob, target: Time) -> Time {
    if target.is_never() {
        return Time::NEVER;
    }
    counts_from(problem, job).map_or(Time::NEVER, |from| from + target)
}

pub(super) fn windows_for(problem: &Assigned, target: Time) -> PerTask<Window> {
    firm_windows(problem, |job| relaxed_due(problem, job, target))
}

/// The value that HSP lowers: the maximum tardiness against goals, or else the makespan.
pub(super) fn worst(problem: &Assigned, starts: &PerTask<Time>) -> Time {
    let lateness = problem.jobs.iter().filter_map(|job| {
        Some(job.completion(|task| problem.end(task, starts[task])) - counts_from(problem, job)?)
    });
    let settled = if problem.objective.is_max() { problem.settled.to_time() } else { Time::ZERO };
    lateness.fold(settled, Time::max)
}
