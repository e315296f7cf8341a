//! One-machine relaxations for the objectives that add up the jobs' costs.

use std::collections::BinaryHeap;

use super::overload::interruptible;
use super::windows::{Demand, Windows};
use crate::plan::{Schedule, Timing};
use crate::shop::{
    MachineId, MachineOption, Objective, OpenJob, OpenJobId, PerMachine, PerTask, Problem, TaskId,
    Time, Value, Weight,
};

/// Each weight that is told apart costs one more pass over the machines.
const WEIGHT_LEVELS: usize = 4;

/// All that one job with a goal does on one machine.
struct Stay {
    job: OpenJobId,
    first: TaskId,
    work: Time,
    /// The least time from the end of its last visit to the job's completion.
    tail: Time,
    /// The end of its last visit, in working time, beyond which the job is late.
    on_time_by: Time,
}

/// Bounds what queueing adds to the cost that the jobs would have on their own.
pub struct Queueing {
    machines: PerMachine<Vec<Stay>>,
    /// Rising weights. A job counts as the highest of them that it reaches.
    levels: Vec<i64>,
}

impl Queueing {
    pub fn new(problem: &Problem) -> Self {
        let mut machines: PerMachine<Vec<Stay>> =
            problem.calendars.keys().map(|_| Vec::new()).collect();
        let on_time = on_time_ends(problem);
        for (job, open) in problem.jobs.iter_enumerated().filter(|(_, open)| open.goal.is_some()) {
            let mut tail = Time::ZERO;
            for task in open.tasks.clone().rev() {
                let MachineOption { machine, duration, .. } = *problem.quickest(task);
                if problem.options_of(task).len() == 1 && !problem.is_unlimited[machine] {
                    match machines[machine].last_mut().filter(|stay| stay.job == job) {
                        Some(stay) => (stay.first, stay.work) = (task, stay.work + duration),
                        None => {
                            let on_time_by = problem.calendars[machine].worked(on_time[task]);
                            machines[machine].push(Stay {
                                job,
                                first: task,
                                work: duration,
                                tail,
                                on_time_by,
                            });
                        }
                    }
                }
                let lag = problem.precedences.on_route_to(task).map_or(Time::ZERO, |arc| arc.lag);
                tail += (duration + lag).max(Time::ZERO);
            }
        }
        machines.iter_mut().for_each(|stays| stays.retain(|stay| stay.work > Time::ZERO));
        Self { machines, levels: weight_levels(problem) }
    }

    pub fn added_cost(&self, windows: &Windows) -> Value {
        let machines = self.machines.keys();
        if windows.problem.objective == Objective::TardyJobs {
            let late = machines.map(|machine| self.made_late(windows, machine)).max();
            return Value::count(late.unwrap_or_default());
        }
        // Weighted tardiness is a stack of plain totals, each over the jobs from some weight up.
        let lower = std::iter::once(&0).chain(&self.levels);
        let layers = self.levels.iter().zip(lower).map(|(&level, &lower)| {
            let added = machines.clone().map(|m| self.added_tardiness(windows, m, level)).max();
            added.unwrap_or_default() * i128::from(level - lower)
        });
        Value::from_raw(layers.sum())
    }

    /// In ticks. Shortest remaining work first gives the earliest possible k-th end for every k,
    /// and no pairing of ends with due dates costs less than the sorted one.
    fn added_tardiness(&self, windows: &Windows, machine: MachineId, level: i64) -> i128 {
        let problem = windows.problem;
        let stays = self.machines[machine]
            .iter()
            .filter(|stay| weight(problem, &problem.jobs[stay.job]) >= level);
        let (mut demands, mut dues) = (Vec::new(), Vec::new());
        for stay in stays {
            let job = &problem.jobs[stay.job];
            let goal = job.goal.unwrap_or(Time::NEVER);
            demands.push(Demand { work: stay.work, ..windows.demand(stay.first, machine) });
            dues.push(goal.max(windows.completion(job)) - stay.tail);
        }
        demands.sort_unstable_by_key(|demand| demand.from);
        dues.sort_unstable();
        let ends = interruptible(&demands, |_, left| left);
        let late = ends.iter().zip(dues).map(|(&(_, end), due)| {
            (problem.calendars[machine].reaches_at(end) - due).max(Time::ZERO)
        });
        late.map(|late| i128::from(late.ticks())).sum()
    }

    /// Moore and Hodgson's rule on the jobs that could be on time, as if all came with the first.
    fn made_late(&self, windows: &Windows, machine: MachineId) -> usize {
        let could_be_on_time = |stay: &&Stay| {
            let job = &windows.problem.jobs[stay.job];
            Some(windows.completion(job)) <= job.goal
        };
        let mut stays: Vec<_> = self.machines[machine].iter().filter(could_be_on_time).collect();
        stays.sort_unstable_by_key(|stay| stay.on_time_by);
        let first = stays.iter().map(|stay| windows.demand(stay.first, machine).from).min();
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
