//! Putting tasks into the first gaps that the latest starts of the others leave.

use typed_index_collections::ti_vec;

use crate::plan::{Schedule, Sequences, Timing};
use crate::shop::{MachineOption, PerMachine, PerTask, Problem, Slot, TaskId, Time};

/// Takes the tasks out, then puts each back at the first place where the work behind it can
/// afford to wait, on the machine where that ends it soonest.
pub fn insert(
    problem: &Problem,
    mut sequences: Sequences,
    tasks: &[TaskId],
    stop: &dyn Fn() -> bool,
) -> Option<Sequences> {
    let mut turns: PerTask<_> = ti_vec![None; problem.tasks.len()];
    tasks.iter().enumerate().for_each(|(turn, &task)| turns[task] = Some(turn));
    sequences.0.iter_mut().for_each(|queue| queue.sort_by_key(|&task| turns[task]));
    let latest = latest_without(problem, &sequences, tasks)?;
    for &task in tasks.iter().take_while(|_| !stop()) {
        let schedule = sequences.schedule(problem).ok()?;
        let planned = schedule[task].machine;
        sequences.0[planned].retain(|&other| other != task);
        let gaps = GapFinder { problem, turns: &turns, schedule: &schedule, latest: &latest };
        let gap_on = |option| gaps.first(option, &sequences.0);
        let options = problem.options_of(task).iter();
        let gap = options
            .map(gap_on)
            .min_by_key(|gap| (gap.is_late, gap.slot.end, gap.slot.machine != planned))?;
        sequences.0[gap.slot.machine].insert(gap.index, task);
    }
    Some(sequences)
}

/// The latest times of the work that stays. The tasks that are out stand last only for now, so
/// their deadlines must not hurry it.
fn latest_without(problem: &Problem, sequences: &Sequences, out: &[TaskId]) -> Option<Schedule> {
    let mut relaxed = problem.clone();
    for option in out.iter().flat_map(|&task| problem.tasks[task].options.clone()) {
        relaxed.options[option].latest = Time::NEVER;
    }
    Some(Timing::of_sequences(&relaxed, sequences).ok()?.tails(|_| Time::NEVER))
}

/// A place in a machine's queue, and the slot that a task would have there.
struct Gap {
    index: usize,
    slot: Slot,
    /// Whether that is after the task's latest start.
    is_late: bool,
}

/// Finds where a task that is out fits among the others.
struct GapFinder<'a> {
    problem: &'a Problem,
    /// For the tasks that were taken out, the order in which they are put back.
    turns: &'a PerTask<Option<usize>>,
    /// The earliest and the latest times of the work that is in the queues.
    schedule: &'a Schedule,
    latest: &'a Schedule,
}

impl GapFinder<'_> {
    /// The option's first place in its machine's queue. If no work can wait for it, it goes just
    /// before those that are still to be put back.
    fn first(&self, option: &MachineOption, queues: &PerMachine<Vec<TaskId>>) -> Gap {
        let problem = self.problem;
        let queue = &queues[option.machine];
        let arcs = problem.precedences.to(option.task).iter();
        let allowed =
            arcs.map(|arc| problem.ready_after(self.schedule[arc.before], arc.lag, option));
        let ready = allowed.fold(Time::ZERO, Time::max);
        let is_still_out = |&other: &TaskId| self.turns[other] > self.turns[option.task];
        let last = queue.iter().position(is_still_out).unwrap_or(queue.len());
        let gap = |index, slot: Slot| Gap { index, slot, is_late: slot.start > option.latest };
        if problem.is_unlimited[option.machine] {
            return gap(last, problem.earliest_slot(option, ready));
        }
        let slot_at = |index: usize| self.slot_behind(&queue[..index], option, ready);
        let fits = |&index: &usize| self.can_wait(queue[index], option, slot_at(index).end);
        let index = (self.first_index(option, &queue[..last])..last).find(fits).unwrap_or(last);
        gap(index, slot_at(index))
    }

    /// Frozen work stays ahead. So does work that is done by the time that the task is ready: going
    /// before that gains nothing, and could close a cycle.
    fn first_index(&self, option: &MachineOption, queue: &[TaskId]) -> usize {
        let Self { problem, schedule, .. } = *self;
        let arcs = problem.precedences.to(option.task).iter();
        let awaited = arcs.map(|arc| schedule[arc.before].end).fold(Time::ZERO, Time::max);
        let done_by = problem.earliest_start(option, awaited);
        let done = queue.partition_point(|&other| schedule[other].end <= done_by);
        let Some(frozen) = problem.frozen_ahead(option.task, option.machine) else { return done };
        queue.iter().position(|&other| other == frozen).map_or(done, |index| done.max(index + 1))
    }

    fn slot_behind(&self, ahead: &[TaskId], option: &MachineOption, ready: Time) -> Slot {
        let problem = self.problem;
        let machine = option.machine;
        let changed_over = match ahead.last().and_then(|&task| problem.option_on(task, machine)) {
            Some(before) => {
                let before = &problem.options[before];
                problem.changed_over(self.schedule[before.task].end, before.family, option)
            }
            None => {
                problem.changed_over(problem.free_from[machine], problem.mounted(machine), option)
            }
        };
        problem.earliest_slot(option, ready.max(changed_over))
    }

    /// Whether a task keeps its latest start if the option goes before it, and ends then.
    fn can_wait(&self, task: TaskId, option: &MachineOption, end: Time) -> bool {
        let problem = self.problem;
        let Some(next) = problem.option_on(task, option.machine) else { return false };
        problem.changed_over(end, option.family, &problem.options[next]) <= self.latest[task].start
    }
}
