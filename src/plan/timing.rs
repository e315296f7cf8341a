//! Heads, tails and float: how early and how late each task can run.
//!
//! This is the one pass over a problem's arcs in each direction. The search and the proofs keep
//! the same times up to date piece by piece, and are tested against it. The checker stays apart.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use typed_index_collections::ti_vec;

use super::{Plan, Schedule, Sequences};
use crate::shop::{
    MachineOption, OpId, OpenJob, OptionId, PerMachine, PerOp, PerTask, Problem, Shop, Slot,
    TaskId, Time,
};

/// Operations of which each must precede the next, and the last the first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cycle(pub Vec<OpId>);

impl Cycle {
    /// From a walk back along what each operation waits for. It starts at its lowest.
    pub fn of_waits(mut ops: Vec<OpId>) -> Self {
        ops.reverse();
        let lowest = (0..ops.len()).min_by_key(|&index| ops[index]).unwrap_or_default();
        ops.rotate_left(lowest);
        Self(ops)
    }

    /// "7.1 → 7.2 → 6.1 → 7.1".
    pub fn describe(&self, shop: &Shop) -> String {
        let round = self.0.iter().chain(self.0.first());
        round.map(|&op| shop.op_name(op)).collect::<Vec<_>>().join(" → ")
    }
}

/// A problem's tasks in an order in which they can be timed.
pub struct Timing<'a> {
    problem: &'a Problem,
    order: Vec<TaskId>,
    /// With sequences, the option that each task has in them.
    chosen: Option<PerTask<OptionId>>,
}

impl<'a> Timing<'a> {
    /// No task waits for a machine or a changeover, and each has whichever option suits it best. So
    /// these times bound those of any plan.
    pub fn without_queues(problem: &'a Problem) -> Result<Self, Cycle> {
        Ok(Self { problem, order: topological(problem, &PerTask::new())?, chosen: None })
    }

    /// Each task runs where the sequences have it, after the one before it there and its
    /// changeover.
    pub fn of_sequences(problem: &'a Problem, sequences: &Sequences) -> Result<Self, Cycle> {
        let mut chosen: PerTask<_> = problem.tasks.iter().map(|task| task.options.start).collect();
        let mut next_on_machine = ti_vec![None; problem.tasks.len()];
        for (machine, tasks) in sequences.0.iter_enumerated() {
            for &task in tasks {
                chosen[task] = problem.option_on(task, machine).unwrap_or(chosen[task]);
            }
            if !problem.is_unlimited[machine] {
                for &[first, second] in tasks.array_windows() {
                    next_on_machine[first] = Some(second);
                }
            }
        }
        Ok(Self { problem, order: topological(problem, &next_on_machine)?, chosen: Some(chosen) })
    }

    /// Every task, after all that it waits for.
    pub fn order(&self) -> &[TaskId] {
        &self.order
    }

    fn options(&self, task: TaskId) -> &'a [MachineOption] {
        match &self.chosen {
            Some(chosen) => std::slice::from_ref(&self.problem.options[chosen[task]]),
            None => self.problem.options_of(task),
        }
    }

    /// The task's option, if it waits its turn there.
    fn queue_of(&self, task: TaskId) -> Option<&'a MachineOption> {
        let option = &self.problem.options[self.chosen.as_ref()?[task]];
        (!self.problem.is_unlimited[option.machine]).then_some(option)
    }

    /// Each task's earliest start and end. Latest starts are not looked at.
    pub fn heads(&self) -> Schedule {
        self.heads_from(|_| Time::ZERO)
    }

    /// The same if each task also waits for a moment of its own.
    pub fn heads_from(&self, not_before: impl Fn(TaskId) -> Time) -> Schedule {
        let problem = self.problem;
        let mut heads = ti_vec![Slot::default(); problem.tasks.len()];
        let mut free_from = problem.free_from.clone();
        let mut mounted: PerMachine<_> =
            free_from.keys().map(|machine| problem.mounted(machine)).collect();
        for &task in &self.order {
            let slot_on = |option: &MachineOption| {
                let arcs = problem.precedences.to(task).iter();
                let allowed =
                    arcs.map(|arc| problem.ready_after(heads[arc.before], arc.lag, option));
                let mut free = free_from[option.machine];
                if self.queue_of(task).is_some() {
                    free = problem.changed_over(free, mounted[option.machine], option);
                }
                let own = not_before(task).max(free);
                problem.earliest_slot(option, allowed.fold(own, Time::max))
            };
            let head = self.options(task).iter().map(slot_on).reduce(sooner).unwrap_or_default();
            if let Some(option) = self.queue_of(task) {
                free_from[option.machine] = head.end;
                mounted[option.machine] = option.family;
            }
            heads[task] = head;
        }
        Schedule(heads).in_turn(problem, self.order.iter().copied())
    }

    /// Each task's latest start and end, if all keep their own latest starts and each job is
    /// complete by its deadline. Both are [`Time::NEVER`] where nothing limits them.
    pub fn tails(&self, deadline: impl Fn(&OpenJob) -> Time) -> Schedule {
        let problem = self.problem;
        let mut tails = ti_vec![Slot::default(); problem.tasks.len()];
        let mut next_on: PerMachine<Option<&MachineOption>> = ti_vec![None; problem.machines()];
        for &task in self.order.iter().rev() {
            let job = problem.job_of(task);
            let end = if task == job.last() { job.last_end(deadline(job)) } else { Time::NEVER };
            let slot_on = |option: &MachineOption| {
                let arcs = problem.precedences.from(task).iter();
                let allowed =
                    arcs.map(|arc| problem.latest_before(option, arc.lag, tails[arc.after]));
                let free_by = next_on[option.machine].map_or(Time::NEVER, |next| {
                    problem.free_by(tails[next.task].start, option.family, next)
                });
                let own = problem.latest_start(option, end.min(free_by));
                let start = allowed.fold(own.min(option.latest), Time::min);
                problem.slot(option, problem.last_open(option, start))
            };
            let tail = self.options(task).iter().map(slot_on).reduce(later).unwrap_or_default();
            if let Some(option) = self.queue_of(task) {
                next_on[option.machine] = Some(option);
            }
            tails[task] = Slot { end: tail.end.min(Time::NEVER), ..tail };
        }
        Schedule(tails)
    }
}

/// The sooner start and the sooner end, on the machine that ends sooner.
fn sooner(one: Slot, other: Slot) -> Slot {
    let ends_sooner = if other.end < one.end { other } else { one };
    Slot { start: one.start.min(other.start), ..ends_sooner }
}

/// The later start and the later end, on the machine that starts later.
fn later(one: Slot, other: Slot) -> Slot {
    let starts_later = if other.start > one.start { other } else { one };
    Slot { end: one.end.max(other.end), ..starts_later }
}

/// Each task's last start that meets the goals if nothing ever waits again. Slack is this less now.
/// It counts the goals of the jobs that need the task.
pub fn lpst(problem: &Problem) -> PerTask<Time> {
    last_starts(problem, |job| job.goal.unwrap_or(Time::NEVER))
}

/// The same for any deadlines.
pub fn last_starts(problem: &Problem, deadline: impl Fn(&OpenJob) -> Time) -> PerTask<Time> {
    let free = problem.without_constraints();
    let Ok(timing) = Timing::without_queues(&free) else {
        return ti_vec![Time::NEVER; problem.tasks.len()];
    };
    timing.tails(deadline).iter().map(|tail| tail.start).collect()
}

/// For each operation, how much later it could start, with every machine's order kept, before a
/// job misses its due date, a late one gets later, or a constraint is broken. [`Time::NEVER`] if
/// nothing depends on it.
pub fn float(shop: &Shop, plan: &Plan) -> PerOp<Time> {
    let mut float = ti_vec![Time::ZERO; shop.ops().len()];
    let problem = Problem::of_jobs(shop, |job| plan.completion(shop, job).is_some());
    let Ok(sequences) = Sequences::of(&problem, plan) else { return float };
    let Ok(timing) = Timing::of_sequences(&problem, &sequences) else { return float };
    let tails = timing.tails(|job| {
        let due = shop.job(job.id).due.unwrap_or(Time::NEVER);
        due.max(plan.completion(shop, job.id).unwrap_or_default())
    });
    for (task, tail) in problem.tasks.iter().zip(tails.iter()) {
        let start = plan.slot(task.op).map_or(tail.start, |slot| slot.start);
        float[task.op] = (tail.start - start).max(Time::ZERO);
    }
    float
}

/// All tasks, each after those that an arc puts before it, and otherwise lowest key first.
pub(super) fn lowest_key_first<K: Ord>(
    problem: &Problem,
    key: impl Fn(TaskId) -> K,
) -> Result<Vec<TaskId>, Cycle> {
    let next_on_machine = PerTask::new();
    let mut in_degrees = InDegrees::new(problem, &next_on_machine);
    let entry = |task| Reverse((key(task), task));
    let mut ready: BinaryHeap<_> = in_degrees.sources().map(entry).collect();
    let mut order = Vec::with_capacity(problem.tasks.len());
    while let Some(Reverse((_, task))) = ready.pop() {
        order.push(task);
        in_degrees.release(task, |freed| ready.push(entry(freed)));
    }
    in_degrees.cycle().map_or(Ok(order), Err)
}

/// All tasks, each after those that an arc puts before it and after the one before it on its
/// machine.
fn topological(
    problem: &Problem,
    next_on_machine: &PerTask<Option<TaskId>>,
) -> Result<Vec<TaskId>, Cycle> {
    let mut in_degrees = InDegrees::new(problem, next_on_machine);
    let mut ready: Vec<_> = in_degrees.sources().collect();
    let mut order = Vec::with_capacity(problem.tasks.len());
    while let Some(task) = ready.pop() {
        order.push(task);
        in_degrees.release(task, |freed| ready.push(freed));
    }
    in_degrees.cycle().map_or(Ok(order), Err)
}

/// How many tasks each one still waits for.
struct InDegrees<'a> {
    problem: &'a Problem,
    /// The next on each task's machine. Empty if machines are not counted.
    next_on_machine: &'a PerTask<Option<TaskId>>,
    counts: PerTask<u32>,
}

impl<'a> InDegrees<'a> {
    fn new(problem: &'a Problem, next_on_machine: &'a PerTask<Option<TaskId>>) -> Self {
        let mut in_degrees =
            Self { problem, next_on_machine, counts: ti_vec![0; problem.tasks.len()] };
        for task in problem.tasks.keys() {
            in_degrees.successors(task).for_each(|after| in_degrees.counts[after] += 1);
        }
        in_degrees
    }

    fn successors(&self, task: TaskId) -> impl Iterator<Item = TaskId> + use<'a> {
        let by_arc = self.problem.precedences.from(task).iter().map(|arc| arc.after);
        self.next_on_machine.get(task).copied().flatten().into_iter().chain(by_arc)
    }

    fn sources(&self) -> impl Iterator<Item = TaskId> {
        self.counts.keys().filter(|&task| self.counts[task] == 0)
    }

    fn release(&mut self, task: TaskId, mut on_freed: impl FnMut(TaskId)) {
        for after in self.successors(task) {
            self.counts[after] -= 1;
            if self.counts[after] == 0 {
                on_freed(after);
            }
        }
    }

    /// Every stuck task waits for another, so walking back from one must come round.
    fn cycle(&self) -> Option<Cycle> {
        let stuck = self.counts.position(|&count| count > 0)?;
        let mut awaited: PerTask<_> = ti_vec![stuck; self.counts.len()];
        for before in self.counts.keys().filter(|&task| self.counts[task] > 0) {
            self.successors(before).for_each(|after| awaited[after] = before);
        }
        // After as many steps as there are tasks, the walk is on the cycle.
        let on_cycle = (0..self.counts.len()).fold(stuck, |task, _| awaited[task]);
        let back = |&task: &TaskId| Some(awaited[task]).filter(|&task| task != on_cycle);
        let walk = std::iter::successors(Some(on_cycle), back);
        Some(Cycle::of_waits(walk.map(|task| self.problem.tasks[task].op).collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{in_job_order, shop, t};

    #[test]
    fn float_is_limited_by_the_route_and_by_the_machine() {
        let shop = shop(&["add 1 A:4 B:2 due 16", "add 2 A:3 due 9", "add 3 B:1"]);
        let float = float(&shop, &in_job_order(&shop)).raw;
        assert_eq!(float[..3], [t(2), t(10), t(2)]);
        assert!(float[3].is_never());
    }

    #[test]
    fn float_ends_at_a_pin_or_a_latest_start_further_on() {
        let float_of_first = |line| {
            let shop = shop(&["add 1 A:4 B:2 due 50", "add 2 A:3 due 50", line]);
            float(&shop, &in_job_order(&shop)).raw[0]
        };
        assert_eq!(float_of_first("pin 1.1 0"), t(0));
        assert_eq!(float_of_first("by 1.2 7"), t(3));
        assert_eq!(float_of_first("pin 2.1 6"), t(2));
    }

    #[test]
    fn float_leaves_room_for_changeovers_and_waits_and_does_not_end_in_a_closure() {
        let float_of_first = |lines: &[&str]| {
            let shop = shop(lines);
            float(&shop, &in_job_order(&shop)).raw[0]
        };
        let changeover = "changeover A none red 2";
        let lines = ["add 1 A:4 due 50", "add 2 A:3 due 12", "family 2 red", changeover];
        assert_eq!(float_of_first(&lines), t(3));
        assert_eq!(float_of_first(&["add 1 A:4 due 10", "wait 1.1 2"]), t(4));
        let before_closure = float_of_first(&["add 1 A:2 due 50", "by 1.1 5", "down A 4 8"]);
        assert!((t(3)..t(4)).contains(&before_closure), "{before_closure}");
    }
}
