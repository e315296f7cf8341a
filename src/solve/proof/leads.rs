//! Guesses at a few jobs whose deadlines conflict without the others'.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::machine_set::MachineSet;
use super::windows::Windows;
use crate::shop::{JobId, OpenJob, Problem, TaskId, Time};
use crate::solve::preemptive::Demand;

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

/// The fewest tasks that ask more of a set of machines than it has between two moments.
fn smallest_overload(windows: &Windows, set: &MachineSet) -> Option<Vec<TaskId>> {
    let limited = set.tasks.iter().filter(|&&task| windows.has_deadline(task));
    let mut demands: Vec<_> = limited.map(|&task| (task, set.demand(windows, task))).collect();
    demands.sort_by_key(|(_, demand)| demand.to);
    demands.truncate(MOST_TASKS);
    demands.sort_by_key(|(_, demand)| Reverse(demand.work));
    let longest_that_overload = |from: Time, to: Time| {
        let is_inside = |(_, demand): &&(TaskId, Demand)| from <= demand.from && demand.to <= to;
        let mut room = to - from;
        let mut tasks = Vec::new();
        for (task, demand) in demands.iter().filter(is_inside) {
            tasks.push(*task);
            room -= demand.work;
            if room < Time::ZERO {
                return Some(tasks);
            }
        }
        None
    };
    super::Overload::of(windows, set)?;
    let periods =
        demands.iter().flat_map(|(_, first)| demands.iter().map(|(_, last)| (first.from, last.to)));
    periods.filter_map(|(from, to)| longest_that_overload(from, to)).min_by_key(Vec::len)
}
