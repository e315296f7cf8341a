//! How much of a problem is encoded: which tasks, and how far ahead.

use typed_index_collections::ti_vec;

use super::cost::counts_from;
use crate::shop::{PerMachine, PerTask, Problem, TaskId, Time};
use crate::solve::clocks::Clocks;

// These are judgements, but for the one that names a measurement.
/// Options, and pairs of one task's options, beyond which nothing is encoded.
const MOST_OPTIONS: usize = 5_000;
const MOST_RIVAL_OPTIONS: usize = 100_000;
/// Pairs of options on one machine. Shops with far fewer are already beyond proof.
const MOST_PAIRS: usize = 150_000;
/// The same with a choice of machines, where a pair also needs a literal for both being chosen.
/// With twice as many, a stop took a fifth of a second.
const MOST_PAIRS_WITH_CHOICE: usize = 30_000;

pub struct Extent {
    /// In the problem's order.
    pub tasks: Vec<TaskId>,
    /// Whether every pair on a machine gets an order. Without that, only edge finding is left.
    pub has_pairs: bool,
    /// Whether a solution is a plan. If not, the encoding is a relaxation, and can only refute.
    pub is_whole: bool,
}

impl Extent {
    /// Work that nothing is waiting for can always go last, so it is left out. But it might shorten
    /// a changeover by going between two others, so there it stays if there is room.
    pub fn of(problem: &Problem) -> Option<Self> {
        let most_pairs = if problem.has_choice() { MOST_PAIRS_WITH_CHOICE } else { MOST_PAIRS };
        if problem.has_changeovers() {
            let tasks: Vec<_> = problem.tasks.keys().collect();
            if fits(problem, &tasks) && pairs(problem, &tasks) <= most_pairs {
                return Some(Self { tasks, has_pairs: true, is_whole: true });
            }
        }
        let tasks = awaited(problem);
        let has_pairs = pairs(problem, &tasks) <= most_pairs;
        let is_whole = has_pairs && !problem.has_changeovers();
        fits(problem, &tasks).then_some(Self { tasks, has_pairs, is_whole })
    }
}

fn fits(problem: &Problem, tasks: &[TaskId]) -> bool {
    let counts = tasks.iter().map(|&task| problem.options_of(task).len());
    counts.clone().sum::<usize>() <= MOST_OPTIONS
        && counts.map(pairs_among).sum::<usize>() <= MOST_RIVAL_OPTIONS
}

/// The pairs of options that share a machine, each of which takes an order.
pub fn pairs(problem: &Problem, tasks: &[TaskId]) -> usize {
    let mut visits: PerMachine<usize> = ti_vec![0; problem.machines()];
    for option in tasks.iter().flat_map(|&task| problem.options_of(task)) {
        visits[option.machine] += usize::from(!problem.is_unlimited[option.machine]);
    }
    visits.into_iter().map(pairs_among).sum()
}

fn pairs_among(count: usize) -> usize {
    count * count.saturating_sub(1) / 2
}

/// The tasks that have a latest start or a cost, and all that those may have to wait for.
fn awaited(problem: &Problem) -> Vec<TaskId> {
    let limited = problem.options.iter().filter(|option| !option.latest.is_never());
    let costly = problem.jobs.iter().filter(|job| counts_from(problem, job).is_some());
    let mut pending: Vec<_> =
        limited.map(|option| option.task).chain(costly.map(|job| job.last())).collect();
    let mut is_awaited: PerTask<_> = ti_vec![false; problem.tasks.len()];
    while let Some(task) = pending.pop() {
        if !std::mem::replace(&mut is_awaited[task], true) {
            let options = problem.options_of(task).iter();
            pending.extend(options.filter_map(|option| problem.frozen_ahead(task, option.machine)));
            pending.extend(problem.precedences.to(task).iter().map(|arc| arc.before));
        }
    }
    problem.tasks.keys().filter(|&task| is_awaited[task]).collect()
}

/// A time by which the tasks have ended, in any order, if none waits without a reason: that of doing
/// one at a time, each as slowly as any could be.
pub fn horizon(problem: &Problem, tasks: &[TaskId]) -> Time {
    let options = || tasks.iter().flat_map(|&task| problem.options_of(task));
    let work = options().map(|option| option.duration).fold(problem.grain, Time::max);
    let work = work + problem.longest_changeover();
    let lag = problem.precedences.all().iter().map(|arc| arc.lag).fold(Time::ZERO, Time::max);
    let calendars = Clocks::of(problem).calendars;
    let mut end = options().map(|option| option.earliest).fold(Time::ZERO, Time::max);
    for _ in tasks {
        let ends = calendars.iter().map(|calendar| calendar.earliest_end(end + lag, work));
        end = ends.fold(end, Time::max);
        if end.is_never() {
            break;
        }
    }
    end
}
