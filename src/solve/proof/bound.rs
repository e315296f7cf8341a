//! Lower bounds from each job on its own and each set of machines on its own.

use super::Overload;
use super::changeovers::LeastChangeovers;
use super::machine_set::MachineSet;
use super::sums::QueueingBound;
use super::windows::Windows;
use crate::shop::{Objective, PerOpenJob, Problem, Time, Value};
use crate::solve::job_cost::raw_weight;

/// No plan has a lower value. Takes near-linear time.
pub fn lower_bound(problem: &Problem) -> Value {
    let bound = bound_at_resolution(problem);
    match problem.finest() {
        Some(finest) => for_any_plan(problem, bound, bound_at_resolution(&finest)),
        None => bound,
    }
}

/// What can be claimed of all plans, given what holds at the data's resolution and at the finest.
pub(super) fn for_any_plan(problem: &Problem, coarse: Value, fine: Value) -> Value {
    if fine >= coarse { coarse } else { problem.round_down(fine.to_time()).into() }
}

fn bound_at_resolution(problem: &Problem) -> Value {
    let Ok(windows) = Windows::new(problem) else { return problem.settled };
    let alone = windows.value();
    if problem.objective.is_max() {
        least_without_overload(&windows, alone.to_time()).into()
    } else {
        let queued = alone + QueueingBound::new(problem).added_cost(&windows);
        problem.settled + with_latest_job(&windows, queued - problem.settled)
    }
}

/// Raises a bound on the open jobs' summed cost to what the latest of them must cost by itself,
/// which closures can make the larger of the two.
fn with_latest_job(windows: &Windows, bound: Value) -> Value {
    let problem = windows.problem;
    if problem.objective == Objective::TardyJobs {
        let one_is_late =
            bound == Value::ZERO && least_without_overload(windows, Time::ZERO) > Time::ZERO;
        return if one_is_late { Value::count(1) } else { bound };
    }
    let with_goals = problem.jobs.iter().filter(|job| job.goal.is_some());
    let lightest = with_goals.map(|job| raw_weight(problem, job)).min().unwrap_or_default();
    let lightest = i128::from(lightest);
    // Any tardiness up to this would add nothing, so the search starts there.
    let Some(ticks) = bound.raw().checked_div(lightest) else { return bound };
    let low = ticks.try_into().map_or(Time::NEVER, Time::from_ticks);
    if low.is_never() {
        return bound;
    }
    let latest = least_without_overload(windows, problem.round_down(low));
    bound.max(Value::from_raw(i128::from(latest.ticks()) * lightest))
}

/// When each of [`Problem::jobs`] would be done if it waited only for what is ordered before it.
pub fn earliest_completions(problem: &Problem) -> Option<PerOpenJob<Time>> {
    let finest = problem.finest();
    let windows = Windows::new(finest.as_ref().unwrap_or(problem)).ok()?;
    Some(problem.jobs.iter().map(|job| problem.round_down(windows.completion(job))).collect())
}

/// Each set of machines' worst overload if no job's tardiness, or under makespan its completion, may
/// exceed `most`; the longest delay first. A job that cannot keep to that is given the time it needs.
pub fn overloads(problem: &Problem, most: Time) -> Vec<Overload> {
    let Ok(alone) = Windows::new(problem) else { return Vec::new() };
    let windows = alone.with_deadlines(|job, from| alone.completion(job).max(from + most));
    let all = overloaded(&windows, &MachineSet::all(problem));
    // A wider set tells nothing new unless it is shorter of time than any part of it.
    let is_new = |whole: &&Overload| {
        let explains = |part: &Overload| part.is_within(whole) && part.excess() >= whole.excess();
        whole.machines.len() == 1 || !all.iter().any(explains)
    };
    let mut found: Vec<_> = all.iter().filter(is_new).cloned().collect();
    found.sort_by_key(|overload| -overload.delay());
    found
}

pub(super) fn overloaded(windows: &Windows, sets: &[MachineSet]) -> Vec<Overload> {
    sets.iter().filter_map(|set| Overload::of(windows, set)).collect()
}

/// Raises `low` until it overloads no machine. Without closures an overload's delay can be added
/// at once; with them, an hour on the clock may be worth more or less, so it takes a bisection.
fn least_without_overload(windows: &Windows, mut low: Time) -> Time {
    let problem = windows.problem;
    let mut sets = MachineSet::all(problem);
    let changeovers = LeastChangeovers::new(problem);
    let delay_on = |windows: &Windows, set: &MachineSet| {
        let by_work = Overload::of(windows, set).map(|overload| overload.delay());
        by_work.max(changeovers.delay(windows, set))
    };
    if windows.has_empty_window() || sets.iter().any(|set| delay_on(windows, set).is_some()) {
        return low;
    }
    // The stride doubles until some value has room.
    let mut high = None;
    let mut stride = Time::ZERO;
    while high.is_none_or(|high| low < high) && !(low + stride).is_never() {
        let halfway = |high: Time| problem.round_down(Time::from_ticks((high - low).ticks() / 2));
        let probe = low + high.map_or(stride, halfway);
        let narrowed = windows.with_deadlines(|_, from| from + probe);
        let delays: Vec<_> = sets.iter().map(|set| delay_on(&narrowed, set)).collect();
        let Some(&delay) = delays.iter().flatten().max() else {
            high = Some(probe);
            continue;
        };
        low = probe + if problem.has_closures { problem.grain } else { problem.round_up(delay) };
        stride = stride * 2 + problem.grain;
        // A set with room at this value has room at every higher one.
        let still_short = sets.into_iter().zip(delays).filter(|(_, delay)| delay.is_some());
        sets = still_short.map(|(set, _)| set).collect();
    }
    low
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_that_holds_only_for_round_times_is_not_claimed() {
        let problem = Problem::new(&crate::testing::shop(&["add 1 A:4 due 1"]));
        let value = |units: f64| Value::from(Time::nearest(units));
        assert_eq!(for_any_plan(&problem, value(7.0), value(6.5)), value(6.0));
        assert_eq!(for_any_plan(&problem, value(7.0), value(7.0)), value(7.0));
    }
}
