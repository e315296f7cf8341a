//! Lower bounds from each job on its own and each machine on its own.

use super::Overload;
use super::sums::{Queueing, weight};
use super::windows::Windows;
use crate::shop::{Objective, PerMachine, PerOpenJob, Problem, TaskId, Time, Value};

/// No plan has a lower value. Takes near-linear time.
pub fn lower_bound(problem: &Problem) -> Value {
    let bound = bound_at_resolution(problem);
    problem
        .finest()
        .map_or(bound, |finest| for_any_plan(problem, bound, bound_at_resolution(&finest)))
}

/// What can be claimed of all plans, given what holds at the data's resolution and at the finest.
pub(super) fn for_any_plan(problem: &Problem, coarse: Value, fine: Value) -> Value {
    if fine >= coarse { coarse } else { problem.round_down(fine.to_time()).into() }
}

fn bound_at_resolution(problem: &Problem) -> Value {
    let Ok(mut windows) = Windows::new(problem) else { return problem.settled };
    let alone = windows.value();
    if problem.objective.is_max() {
        least_without_overload(&mut windows, alone.to_time()).into()
    } else {
        let queued = alone + Queueing::new(problem).added_cost(&windows);
        problem.settled + with_latest_job(&mut windows, queued - problem.settled)
    }
}

/// Raises a bound on the open jobs' summed cost to what the latest of them must cost by itself,
/// which closures can make the larger of the two.
fn with_latest_job(windows: &mut Windows, bound: Value) -> Value {
    let problem = windows.problem;
    if problem.objective == Objective::TardyJobs {
        let one_is_late =
            bound == Value::ZERO && least_without_overload(windows, Time::ZERO) > Time::ZERO;
        return bound.max(Value::count(one_is_late.into()));
    }
    let with_goals = problem.jobs.iter().filter(|job| job.goal.is_some());
    let lightest = i128::from(with_goals.map(|job| weight(problem, job)).min().unwrap_or_default());
    // Any tardiness up to this would add nothing, so the search starts there.
    let ticks = bound.raw().checked_div(lightest).and_then(|ticks| ticks.try_into().ok());
    let Some(low) = ticks.map(Time::from_ticks).filter(|low| !low.is_never()) else { return bound };
    let latest = least_without_overload(windows, problem.round_down(low));
    bound.max(Value::from_raw(i128::from(latest.ticks()) * lightest))
}

/// When each of [`Problem::jobs`] would be done if it waited only for what is ordered before it.
pub fn earliest_completions(problem: &Problem) -> Option<PerOpenJob<Time>> {
    let finest = problem.finest();
    let windows = Windows::new(finest.as_ref().unwrap_or(problem)).ok()?;
    Some(problem.jobs.iter().map(|job| problem.round_down(windows.completion(job))).collect())
}

/// Each machine's worst overload if no job's tardiness, or under makespan its completion, may
/// exceed `most`; the largest first. A job that cannot keep to that is given the time it needs.
pub fn overloads(problem: &Problem, most: Time) -> Vec<Overload> {
    let Ok(mut windows) = Windows::new(problem) else { return Vec::new() };
    for job in &problem.jobs {
        if let Some(from) = windows.counts_from(job) {
            windows.complete_by(job, windows.completion(job).max(from + most));
        }
    }
    windows.settle();
    let mut found = overloaded(&windows, &windows.by_machine(|_| true));
    found.sort_by_key(|overload| -overload.excess());
    found
}

pub(super) fn overloaded(windows: &Windows, machines: &PerMachine<Vec<TaskId>>) -> Vec<Overload> {
    machines
        .iter_enumerated()
        .filter_map(|(machine, tasks)| Overload::among(windows, machine, tasks))
        .collect()
}

/// Raises `low` until it overloads no machine. Without closures an overload's excess can be added
/// at once; with them, an hour on the clock may be worth more or less, so it takes a bisection.
fn least_without_overload(windows: &mut Windows, mut low: Time) -> Time {
    let problem = windows.problem;
    let mut machines = windows.by_machine(|_| true);
    if windows.emptied.is_some() || !overloaded(windows, &machines).is_empty() {
        return low;
    }
    let (root, mut high, mut stride) = (windows.mark(), None, Time::ZERO);
    while high.is_none_or(|high| low < high) && !(low + stride).is_never() {
        let halfway = |high: Time| problem.round_down(Time::from_ticks((high - low).ticks() / 2));
        let probe = low + high.map_or(stride, halfway);
        windows.allow(probe);
        windows.settle();
        let found = overloaded(windows, &machines);
        windows.undo(root);
        let Some(excess) = found.iter().map(Overload::excess).max() else {
            high = Some(probe);
            continue;
        };
        low = probe + if problem.has_closures { problem.grain } else { excess };
        stride = stride * 2 + problem.grain;
        // A machine with room at this value has room at every higher one.
        for (machine, tasks) in machines.iter_mut_enumerated() {
            if found.iter().all(|overload| overload.machine != machine) {
                tasks.clear();
            }
        }
    }
    low
}
