//! Fitting an earlier plan to a shop that has been edited since.

use crate::plan::{Circle, Schedule, Sequences, Timing, lpst, machines_like};
use crate::shop::{MachineId, PerTask, Problem, Slot, TaskId, Time};

/// Where and when an earlier plan had each task, if it had it.
pub type Earlier = PerTask<Option<Slot>>;

/// The earlier machines and starts as they are, if every task has one that could still be.
pub fn as_it_was(problem: &Problem, earlier: &Earlier) -> Option<Schedule> {
    let slot = |task| {
        let Slot { machine, start, turn, .. } = earlier[task]?;
        Some(Slot {
            turn,
            ..problem.slot(&problem.options[problem.option_on(task, machine)?], start)
        })
    };
    problem.tasks.keys().map(slot).collect()
}

/// The earlier sequences, with new tasks last.
pub fn unchanged(problem: &Problem, earlier: &Earlier) -> Result<Sequences, Circle> {
    Sequences::by_key(problem, &machines(problem, earlier), |task| {
        let turn = earlier[task].map(|slot| slot.turn);
        (start(earlier, task).unwrap_or(Time::NEVER), problem.quickest(task).duration, turn)
    })
}

/// The earlier sequences, except that a task whose window has moved goes to where the window is
/// now, and a new job goes in where it would just meet its goal.
pub fn adjusted(problem: &Problem, earlier: &Earlier) -> Result<Sequences, Circle> {
    let machines = machines(problem, earlier);
    let confined = problem.confined(|task| Some(machines[task]));
    let latest = Timing::without_queues(&confined)?.tails(|_| Time::NEVER);
    let on_time = lpst(&confined);
    Sequences::by_key(problem, &machines, |task| {
        // Others go by their ends, so that only those that are done by a latest start precede it.
        let wanted = start(earlier, task).unwrap_or(on_time[task]);
        let end = confined.earliest_slot(confined.quickest(task), wanted).end;
        (end.min(latest[task].start), start(earlier, task).unwrap_or(Time::NEVER))
    })
}

fn machines(problem: &Problem, earlier: &Earlier) -> PerTask<MachineId> {
    machines_like(problem, |task| Some(earlier[task]?.machine))
}

fn start(earlier: &Earlier, task: TaskId) -> Option<Time> {
    Some(earlier[task]?.start)
}
