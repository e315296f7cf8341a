//! Fitting an earlier plan to a shop that has been edited since.

use super::insert;
use crate::plan::{Cycle, Schedule, Sequences, Timing, lpst, machines_like};
use crate::shop::{MachineId, OpenJob, PerTask, Problem, Slot, TaskId, Time};

/// New tasks times all tasks, beyond which they are not inserted one by one. A judgement.
const INSERTION_WORK: usize = 1_000_000;

/// Where and when an earlier plan had each task, if it had it.
pub type EarlierSlots = PerTask<Option<Slot>>;

/// The earlier machines and starts as they are, if every task has one that could still be.
pub fn as_it_was(problem: &Problem, earlier: &EarlierSlots) -> Option<Schedule> {
    let slot = |task| {
        let Slot { machine, start, turn, .. } = earlier[task]?;
        let option = &problem.options[problem.option_on(task, machine)?];
        Some(Slot { turn, ..problem.slot(option, start) })
    };
    problem.tasks.keys().map(slot).collect()
}

/// The earlier sequences, with new tasks last.
pub fn unchanged(problem: &Problem, earlier: &EarlierSlots) -> Result<Sequences, Cycle> {
    Sequences::by_key(problem, &machines(problem, earlier), |task| {
        let turn = earlier[task].map(|slot| slot.turn);
        (start(earlier, task).unwrap_or(Time::NEVER), problem.quickest(task).duration, turn)
    })
}

/// The earlier sequences, except that a task whose window has moved goes to where the window is
/// now, and a new job goes in where it would just meet its goal.
pub fn adjusted(problem: &Problem, earlier: &EarlierSlots) -> Result<Sequences, Cycle> {
    let machines = machines(problem, earlier);
    let confined = problem.confined(|task| Some(machines[task]));
    let latest = Timing::without_queues(&confined)?.tails(|_| Time::NEVER);
    let on_time = lpst(&confined);
    Sequences::by_key(problem, &machines, |task| {
        // Tasks go by their ends. One that has a latest start then follows only work that is done by it.
        let wanted = start(earlier, task).unwrap_or(on_time[task]);
        let end = confined.earliest_slot(confined.quickest(task), wanted).end;
        (end.min(latest[task].start), start(earlier, task).unwrap_or(Time::NEVER))
    })
}

/// The earlier sequences with each new task in the first gap where the work behind it can wait, so
/// that each other job is still complete by its deadline.
pub fn inserted(
    problem: &Problem,
    earlier: &EarlierSlots,
    deadline: impl Fn(&OpenJob) -> Time,
    stop: &dyn Fn() -> bool,
) -> Option<Sequences> {
    let sequences = unchanged(problem, earlier).ok()?;
    let tasks = sequences.interleaved(problem).into_iter().map(|it| problem.options[it].task);
    let new: Vec<_> = tasks.filter(|&task| earlier[task].is_none()).collect();
    if new.is_empty() || new.len() * problem.tasks.len() > INSERTION_WORK {
        return None;
    }
    let mut held = problem.clone();
    for (id, job) in problem.jobs.iter_enumerated() {
        if earlier[job.last()].is_some() {
            held.complete_by(id, deadline(job));
        }
    }
    insert(&held, sequences, &new, stop)
}

/// The schedule with each task held back to its earlier start, if it can wait for that and leave
/// every job complete by its deadline.
pub fn held_back(
    problem: &Problem,
    earlier: &EarlierSlots,
    schedule: &Schedule,
    deadline: impl Fn(&OpenJob) -> Time,
) -> Option<Schedule> {
    let sequences = Sequences::of_schedule(problem, schedule).ok()?;
    let timing = Timing::of_sequences(problem, &sequences).ok()?;
    let tails = timing.tails(deadline);
    let held = |task| start(earlier, task).filter(|&start| start <= tails[task].start);
    Some(timing.heads_from(|task| held(task).unwrap_or_default()))
}

fn machines(problem: &Problem, earlier: &EarlierSlots) -> PerTask<MachineId> {
    machines_like(problem, |task| Some(earlier[task]?.machine))
}

fn start(earlier: &EarlierSlots, task: TaskId) -> Option<Time> {
    Some(earlier[task]?.start)
}
