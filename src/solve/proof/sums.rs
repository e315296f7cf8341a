//! Relaxations to one machine, or one set of them, for the objectives that add up the jobs' costs.

use std::collections::BinaryHeap;

use super::machine_set::MachineSet;
use super::overload::interruptible;
use super::windows::{Demand, Windows};
use crate::plan::{Schedule, Timing};
use crate::shop::{Objective, OpenJob, OpenJobId, PerTask, Problem, TaskId, Time, Value, Weight};

/// Each weight that is told apart costs one more pass over the machines.
const WEIGHT_LEVELS: usize = 4;
/// Only the most loaded groups of machines are looked at.
const MOST_GROUPS: usize = 6;

/// All that one job with a goal does on one set of machines.
struct Stay {
    job: OpenJobId,
    first: TaskId,
    work: Time,
    /// The least time from the end of its last visit to the job's completion.
    tail: Time,
    /// The end of its last visit, on the set's clock, beyond which the job is late.
    on_time_by: Time,
}

struct Queue {
    set: MachineSet,
    stays: Vec<Stay>,
}

/// Bounds what queueing adds to the cost that the jobs would have on their own.
pub struct Queueing {
    queues: Vec<Queue>,
    /// Rising weights. A job counts as the highest of them that it reaches.
    levels: Vec<i64>,
}

impl Queueing {
    pub fn new(problem: &Problem) -> Self {
        let (tails, on_time) = (tails(problem), on_time_ends(problem));
        let queue = |set: MachineSet| {
            let mut stays: Vec<Stay> = Vec::new();
            for &task in set.tasks.iter().filter(|&&task| problem.job_of(task).goal.is_some()) {
                let job = problem.tasks[task].job;
                let earlier = stays.pop_if(|stay| stay.job == job);
                let work = earlier.as_ref().map_or(Time::ZERO, |stay| stay.work);
                stays.push(Stay {
                    job,
                    first: earlier.map_or(task, |stay| stay.first),
                    work: work + problem.quickest(task).duration,
                    tail: tails[task],
                    on_time_by: set.worked(problem, on_time[task]),
                });
            }
            stays.retain(|stay| stay.work > Time::ZERO);
            Queue { set, stays }
        };
        let groups = MachineSet::groups(problem).into_iter().take(MOST_GROUPS);
        let sets = MachineSet::singles(problem).into_iter().chain(groups);
        Self { queues: sets.map(queue).collect(), levels: weight_levels(problem) }
    }

    pub fn added_cost(&self, windows: &Windows) -> Value {
        let queues = self.queues.iter();
        if windows.problem.objective == Objective::TardyJobs {
            let late = queues.map(|queue| queue.made_late(windows)).max();
            return Value::count(late.unwrap_or_default());
        }
        // Weighted tardiness is a stack of plain totals, each over the jobs from some weight up.
        let lower = std::iter::once(&0).chain(&self.levels);
        let layers = self.levels.iter().zip(lower).map(|(&level, &lower)| {
            let added = queues.clone().map(|queue| queue.added_tardiness(windows, level)).max();
            added.unwrap_or_default() * i128::from(level - lower)
        });
        Value::from_raw(layers.sum())
    }
}

impl Queue {
    /// In ticks. Shortest remaining work first gives the earliest possible k-th end for every k,
    /// and no pairing of ends with due dates costs less than the sorted one.
    fn added_tardiness(&self, windows: &Windows, level: i64) -> i128 {
        let problem = windows.problem;
        let stays =
            self.stays.iter().filter(|stay| weight(problem, &problem.jobs[stay.job]) >= level);
        let (mut demands, mut dues) = (Vec::new(), Vec::new());
        for stay in stays {
            let job = &problem.jobs[stay.job];
            let goal = job.goal.unwrap_or(Time::NEVER);
            demands.push(Demand { work: stay.work, ..self.set.demand(windows, stay.first) });
            dues.push(goal.max(windows.completion(job)) - stay.tail);
        }
        demands.sort_unstable_by_key(|demand| demand.from);
        dues.sort_unstable();
        let ends = interruptible(&demands, |_, left| left);
        let mut done = Time::ZERO;
        let late = ends.iter().zip(dues).map(|(&(_, end), due)| {
            done = self.set.reaches_at(problem, end, done);
            (done - due).max(Time::ZERO)
        });
        late.map(|late| i128::from(late.ticks())).sum()
    }

    /// Moore and Hodgson's rule on the jobs that could be on time, as if all came with the first.
    fn made_late(&self, windows: &Windows) -> usize {
        let could_be_on_time = |stay: &&Stay| {
            let job = &windows.problem.jobs[stay.job];
            Some(windows.completion(job)) <= job.goal
        };
        let mut stays: Vec<_> = self.stays.iter().filter(could_be_on_time).collect();
        stays.sort_unstable_by_key(|stay| stay.on_time_by);
        let first = stays.iter().map(|stay| self.set.demand(windows, stay.first).from).min();
        let (mut end, mut kept) = (first.unwrap_or_default(), BinaryHeap::new());
        for stay in &stays {
            end += stay.work;
            kept.push(stay.work);
            if end > stay.on_time_by {
                end -= kept.pop().unwrap_or_default();
            }
        }
        stays.len() - kept.len()
    }
}

/// For each task, the least time from its end to its job's completion.
fn tails(problem: &Problem) -> PerTask<Time> {
    let mut tails: PerTask<_> = problem.tasks.iter().map(|task| task.wait).collect();
    for task in problem.tasks.keys().rev() {
        if let Some(arc) = problem.precedences.on_route_to(task) {
            let step = (problem.quickest(task).duration + arc.lag).max(Time::ZERO);
            tails[arc.before] = tails[task] + step;
        }
    }
    tails
}

/// For each task, an end beyond which its own job is late, whatever becomes of the others.
fn on_time_ends(problem: &Problem) -> PerTask<Time> {
    let routes = problem.routes_alone();
    let tails = Timing::without_queues(&routes)
        .map(|timing| timing.tails(|job| job.goal.unwrap_or(Time::NEVER)));
    let end = |task: TaskId| tails.as_ref().map_or(Time::NEVER, |tails: &Schedule| tails[task].end);
    problem.tasks.keys().map(end).collect()
}

/// What a tick of the job's tardiness adds to the raw value.
pub fn weight(problem: &Problem, job: &OpenJob) -> i64 {
    match problem.objective {
        Objective::WeightedTardiness => job.weight.scaled(),
        _ => Weight::SCALE,
    }
}

fn weight_levels(problem: &Problem) -> Vec<i64> {
    let mut weights: Vec<_> = problem.jobs.iter().map(|job| weight(problem, job)).collect();
    weights.sort_unstable();
    weights.dedup();
    let step = weights.len().div_ceil(WEIGHT_LEVELS).max(1);
    weights.into_iter().step_by(step).collect()
}
