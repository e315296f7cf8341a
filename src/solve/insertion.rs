//! Putting tasks into the first gaps that the latest starts of the others leave.

use typed_index_collections::ti_vec;

use crate::plan::{Schedule, Sequences, Timing};
use crate::shop::{MachineOption, PerTask, Problem, Slot, TaskId, Time};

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
        let gaps = Gaps { problem, turns: &turns, schedule: &schedule, latest: &latest };
        let found = problem.options_of(task).iter().map(|option| {
            let (index, slot) = gaps.first(option, &sequences.0[option.machine]);
            let is_late = slot.start > option.latest;
            let rank = (is_late, slot.end, slot.machine != planned);
            (rank, (index, slot))
        });
        let (index, slot) = found.min_by_key(|&(rank, _)| rank)?.1;
        sequences.0[slot.machine].insert(index, task);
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

/// Where one of a job's tasks fits among the others.
struct Gaps<'a> {
    problem: &'a Problem,
    /// For the tasks that were taken out, the order in which they are put back.
    turns: &'a PerTask<Option<usize>>,
    /// The earliest and the latest times of the work that is in the queues.
    schedule: &'a Schedule,
    latest: &'a Schedule,
}

impl Gaps<'_> {
    /// The option's first place in its machine's queue, and its slot there. If no work can wait for
    /// it, it goes just before those that are still to be put back.
    fn first(&self, option: &MachineOption, queue: &[TaskId]) -> (usize, Slot) {
        let Self { problem, schedule, latest, .. } = *self;
        let arcs = problem.precedences.to(option.task).iter();
        let ready =
            arcs.clone().map(|arc| problem.ready_after(schedule[arc.before], arc.lag, option));
        let ready = ready.fold(Time::ZERO, Time::max);
        let is_still_out = |&other: &TaskId| self.turns[other] > self.turns[option.task];
        let last = queue.iter().position(is_still_out).unwrap_or(queue.len());
        if problem.is_unlimited[option.machine] {
            return (last, problem.earliest_slot(option, ready));
        }

        // Going before work that is done by then gains nothing, and could close a cycle.
        let awaited = arcs.map(|arc| schedule[arc.before].end).fold(Time::ZERO, Time::max);
        let done_by = problem.earliest_start(option, awaited);
        let first = queue[..last].partition_point(|&other| schedule[other].end <= done_by);
        let machine = option.machine;
        let frozen = problem.frozen_ahead(option.task, machine);
        let frozen =
            frozen.and_then(|frozen| queue[..last].iter().position(|&other| other == frozen));
        let first = frozen.map_or(first, |index| first.max(index + 1));
        let here = |task| problem.option_on(task, machine).map(|id| &problem.options[id]);
        let slot_at = |index: usize| {
            let (free, family) = match queue[..index].last().copied().and_then(here) {
                Some(before) => (schedule[before.task].end, before.family),
                None => (problem.free_from[machine], problem.mounted(machine)),
            };
            problem.earliest_slot(option, ready.max(problem.changed_over(free, family, option)))
        };
        let fits = |&index: &usize| {
            here(queue[index]).is_some_and(|next| {
                let changed_back = problem.changed_over(slot_at(index).end, option.family, next);
                changed_back <= latest[next.task].start
            })
        };
        let index = (first..last).find(fits).unwrap_or(last);
        (index, slot_at(index))
    }
}
