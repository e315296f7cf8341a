//! Relaxations to one machine, or one set of them, for the objectives that add up the jobs' costs.

use std::collections::{BinaryHeap, HashMap};

use super::changeovers::LeastChangeovers;
use super::machine_set::MachineSet;
use super::windows::Windows;
use crate::plan::Timing;
use crate::shop::{Objective, OpenJobId, PerTask, Problem, TaskId, Time, Value};
use crate::solve::job_cost::raw_weight;
use crate::solve::preemptive::{self, Demand};

// Both are judgements, of which no tuning is on record.
/// Each weight that is told apart costs one more pass over the machines.
const WEIGHT_LEVELS: usize = 4;
/// Only the most loaded groups of machines are looked at.
const MOST_GROUPS: usize = 6;

/// All that one job with a goal does on one set of machines.
struct JobLoad {
    job: OpenJobId,
    first: TaskId,
    work: Time,
    /// Its share of the one changeover that its first task's family must have there.
    changeover: Time,
    /// The least time from the end of its last visit to the job's completion.
    tail: Time,
    /// The end of its last visit, on the set's clock, beyond which the job is late.
    on_time_by: Time,
}

struct SetLoad {
    set: MachineSet,
    loads: Vec<JobLoad>,
}

/// Bounds what queueing adds to the cost that the jobs would have on their own.
pub struct QueueingBound {
    queues: Vec<SetLoad>,
    /// Rising weights. A job counts as the highest of them that it reaches.
    levels: Vec<i64>,
}

impl QueueingBound {
    pub fn new(problem: &Problem) -> Self {
        let tails = tails(problem);
        let on_time = on_time_ends(problem);
        let changeovers = LeastChangeovers::new(problem);
        let groups = MachineSet::groups(problem).into_iter().take(MOST_GROUPS);
        let sets = MachineSet::singles(problem).into_iter().chain(groups);
        let mut queues: Vec<_> =
            sets.map(|set| SetLoad::new(problem, set, &tails, &on_time)).collect();
        for queue in &mut queues {
            queue.share_changeovers(problem, &changeovers);
        }
        Self { queues, levels: weight_levels(problem) }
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

impl SetLoad {
    fn new(
        problem: &Problem,
        set: MachineSet,
        tails: &PerTask<Time>,
        on_time: &PerTask<Time>,
    ) -> Self {
        let mut loads: Vec<JobLoad> = Vec::new();
        for &task in set.tasks.iter().filter(|&&task| problem.job_of(task).goal.is_some()) {
            let job = problem.tasks[task].job;
            let earlier = loads.pop_if(|load| load.job == job);
            let work = earlier.as_ref().map_or(Time::ZERO, |load| load.work);
            loads.push(JobLoad {
                job,
                first: earlier.map_or(task, |load| load.first),
                work: work + problem.quickest(task).duration,
                changeover: Time::ZERO,
                tail: tails[task],
                on_time_by: set.worked(problem, on_time[task]),
            });
        }
        loads.retain(|load| load.work > Time::ZERO);
        Self { set, loads }
    }

    /// However few of a family's jobs are done by some time, its changeover is done too. So each
    /// can bear an equal part of that.
    fn share_changeovers(&mut self, problem: &Problem, changeovers: &LeastChangeovers) {
        if !problem.has_changeovers() {
            return;
        }
        let entry = |load: &JobLoad| changeovers.entry(problem, &self.set, load.first);
        let entries: Vec<_> = self.loads.iter().map(entry).collect();
        let mut sizes: HashMap<_, i64> = HashMap::new();
        for entry in &entries {
            *sizes.entry(entry.family).or_default() += 1;
        }
        for (load, entry) in self.loads.iter_mut().zip(entries) {
            if !entry.is_mounted {
                load.changeover = Time::from_ticks(entry.time.ticks() / sizes[&entry.family]);
            }
        }
    }

    /// In ticks. Shortest remaining work first gives the earliest possible k-th end for every k,
    /// and no pairing of ends with due dates costs less than the sorted one. Nor can the k-th end
    /// come before the k shortest loads and their changeovers are done.
    fn added_tardiness(&self, windows: &Windows, level: i64) -> i128 {
        let problem = windows.problem;
        let loads =
            self.loads.iter().filter(|load| raw_weight(problem, &problem.jobs[load.job]) >= level);
        let mut demands = Vec::new();
        let mut dues = Vec::new();
        let mut lengths = Vec::new();
        for load in loads {
            lengths.push(load.work + load.changeover);
            let job = &problem.jobs[load.job];
            let goal = job.goal.unwrap_or(Time::NEVER);
            demands.push(Demand { work: load.work, ..self.set.demand(windows, load.first) });
            dues.push(goal.max(windows.completion(job)) - load.tail);
        }
        demands.sort_unstable_by_key(|demand| demand.from);
        dues.sort_unstable();
        lengths.sort_unstable();
        let mut busy_until = self.set.falls_free(problem);
        let mut done = Time::ZERO;
        let mut total = 0;
        for ((end, length), due) in preemptive::earliest_ends(&demands).zip(lengths).zip(dues) {
            busy_until += length;
            done = self.set.reaches_at(problem, end.max(problem.round_up(busy_until)), done);
            total += i128::from((done - due).ticks().max(0));
        }
        total
    }

    /// How many of the jobs that could be on time are late, even if all came with the first.
    fn made_late(&self, windows: &Windows) -> usize {
        let could_be_on_time = |load: &&JobLoad| {
            let job = &windows.problem.jobs[load.job];
            Some(windows.completion(job)) <= job.goal
        };
        let mut loads: Vec<_> = self.loads.iter().filter(could_be_on_time).collect();
        loads.sort_unstable_by_key(|load| load.on_time_by);
        let first = loads.iter().map(|load| self.set.demand(windows, load.first).from).min();
        let by_work = fewest_late(&loads, first.unwrap_or_default(), |load| load.work);
        // A changeover need not wait for the job.
        let free = self.set.falls_free(windows.problem);
        by_work.max(fewest_late(&loads, free, |load| load.work + load.changeover))
    }
}

/// Moore and Hodgson's rule. The loads come by the time that they must end.
fn fewest_late(loads: &[&JobLoad], from: Time, length: impl Fn(&JobLoad) -> Time) -> usize {
    let mut end = from;
    let mut kept = BinaryHeap::new();
    for load in loads {
        end += length(load);
        kept.push(length(load));
        if end > load.on_time_by {
            end -= kept.pop().unwrap_or_default();
        }
    }
    loads.len() - kept.len()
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
    let Ok(timing) = Timing::without_queues(&routes) else {
        return problem.tasks.iter().map(|_| Time::NEVER).collect();
    };
    let tails = timing.tails(|job| job.goal.unwrap_or(Time::NEVER));
    tails.iter().map(|tail| tail.end).collect()
}

fn weight_levels(problem: &Problem) -> Vec<i64> {
    let mut weights: Vec<_> = problem.jobs.iter().map(|job| raw_weight(problem, job)).collect();
    weights.sort_unstable();
    weights.dedup();
    let step = weights.len().div_ceil(WEIGHT_LEVELS).max(1);
    weights.into_iter().step_by(step).collect()
}
