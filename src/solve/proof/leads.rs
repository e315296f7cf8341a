//! Guesses at a few jobs whose deadlines conflict without the others'.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::Overload;
use super::machine_set::MachineSet;
use super::windows::Windows;
use crate::shop::{JobId, OpenJob, Problem, TaskId, Time};
use crate::solve::preemptive::Demand;

// Both are judgements, of which no tuning is on record.
/// How many of the jobs that are due first, and of those with least slack, are tried together.
const COUNTS: [usize; 5] = [1, 2, 4, 8, 16];
/// The search for an overload of few tasks takes the cube of this, so it looks at those due first.
const MOST_TASKS: usize = 128;

/// The smallest first. Each has fewer than all the `limited` jobs, which are those with a deadline.
pub fn leads(problem: &Problem, limited: &HashSet<JobId>) -> Vec<HashSet<JobId>> {
    let Ok(windows) = Windows::new(problem) else { return Vec::new() };
    let jobs_of = |tasks: &[TaskId]| tasks.iter().map(|&task| problem.job_of(task).id).collect();
    let mut leads: Vec<HashSet<_>> = Vec::new();
    leads.extend(windows.collision().map(|pair| jobs_of(&pair)));
    let sets = MachineSet::all(problem);
    let overloads = sets.iter().filter_map(|set| smallest_overload(&windows, set));
    leads.extend(overloads.min_by_key(Vec::len).map(|tasks| jobs_of(&tasks)));

    let slack = |job: &OpenJob| {
        let slacks = job.tasks.clone().map(|task| windows.latest(task) - windows.earliest(task));
        slacks.fold(Time::NEVER, Time::min)
    };
    let deadline = |job: &OpenJob| {
        let last_limited = job.tasks.clone().rfind(|&task| windows.has_deadline(task));
        last_limited.map_or(Time::NEVER, |task| windows.latest_end(task))
    };
    let mut jobs: Vec<_> = problem.jobs.iter().filter(|job| limited.contains(&job.id)).collect();
    for key in [&slack as &dyn Fn(&OpenJob) -> Time, &deadline] {
        jobs.sort_by_cached_key(|job| key(job));
        leads.extend(COUNTS.map(|count| jobs.iter().take(count).map(|job| job.id).collect()));
    }
    leads.retain(|lead| lead.len() < limited.len());
    leads.sort_by_key(HashSet::len);
    leads.dedup();
    leads
}

#[derive(Clone, Copy)]
struct TaskDemand {
    task: TaskId,
    demand: Demand,
}

/// The fewest tasks that ask more of a set of machines than it has between two moments.
fn smallest_overload(windows: &Windows, set: &MachineSet) -> Option<Vec<TaskId>> {
    Overload::of(windows, set)?;
    let limited = set.tasks.iter().copied().filter(|&task| windows.has_deadline(task));
    let mut all: Vec<_> =
        limited.map(|task| TaskDemand { task, demand: set.demand(windows, task) }).collect();
    all.sort_by_key(|it| it.demand.to);
    all.truncate(MOST_TASKS);
    all.sort_by_key(|it| Reverse(it.demand.work));
    let starting_with = |first: &TaskDemand| {
        let from = first.demand.from;
        let found = all.iter().filter_map(|last| first_to_overload(&all, from, last.demand.to));
        found.min_by_key(Vec::len)
    };
    all.iter().filter_map(starting_with).min_by_key(Vec::len)
}

/// As many of the tasks that are confined to a period as it takes to overload it, in the order given.
fn first_to_overload(all: &[TaskDemand], from: Time, to: Time) -> Option<Vec<TaskId>> {
    let mut room = to - from;
    let mut tasks = Vec::new();
    for inside in all.iter().filter(|it| from <= it.demand.from && it.demand.to <= to) {
        tasks.push(inside.task);
        room -= inside.demand.work;
        if room < Time::ZERO {
            return Some(tasks);
        }
    }
    None
}
