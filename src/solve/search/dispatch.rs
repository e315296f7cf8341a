//! Dispatching on fixed priorities, which is several times quicker than a replay on the floor.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use typed_index_collections::ti_vec;

use crate::shop::{
    FamilyId, MachineId, MachineOption, OptionId, PerMachine, PerTask, Problem, TaskId, Time,
};

#[derive(Clone, Copy)]
enum DispatchEvent {
    Arrives(TaskId),
    FallsFree(MachineId),
}

struct TimedEvent {
    now: Time,
    event: DispatchEvent,
}

/// Events by time. At one moment, tasks arrive before machines choose. Each is packed into one
/// number, since comparing them is most of the work of dispatching.
#[derive(Default)]
struct Agenda(BinaryHeap<Reverse<i128>>);

impl Agenda {
    const FALLS_FREE: i128 = 1 << 32;

    fn push(&mut self, time: Time, event: DispatchEvent) {
        let event = match event {
            DispatchEvent::Arrives(task) => task.index() as i128,
            DispatchEvent::FallsFree(machine) => Self::FALLS_FREE | machine.index() as i128,
        };
        self.0.push(Reverse(i128::from(time.ticks()) << 64 | event));
    }

    fn pop(&mut self) -> Option<TimedEvent> {
        let Reverse(packed) = self.0.pop()?;
        let index = packed as u32 as usize;
        let event = match packed & Self::FALLS_FREE {
            0 => DispatchEvent::Arrives(index.into()),
            _ => DispatchEvent::FallsFree(index.into()),
        };
        Some(TimedEvent { now: Time::from_ticks((packed >> 64) as i64), event })
    }
}

/// How machines are chosen, and how they choose.
#[derive(Clone, Copy)]
pub struct Penalties {
    /// A task joins the machine where it would end soonest behind the work already there. This is
    /// what each unit of its own time counts besides, since a slow option holds up later work too.
    pub work: f64,
    /// What each unit of a changeover adds to a task's priority.
    pub changeover: f64,
}

/// Work of further families waits with the work that has none, which keeps each choice quick.
/// A judgement.
const MOST_FAMILIES: usize = 128;

/// One family's work at a machine, lowest priority first. Only the best of each family can be next.
#[derive(Clone)]
struct FamilyQueue {
    family: FamilyId,
    waiting: BinaryHeap<Reverse<Waiting>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    priority: i64,
    option: OptionId,
}

impl FamilyQueue {
    fn pop(&mut self) -> Option<OptionId> {
        self.waiting.pop().map(|Reverse(best)| best.option)
    }
}

/// The order in which tasks start if no machine idles while one waits for it. The problem's arcs
/// must not make a cycle.
pub fn dispatch(
    problem: &Problem,
    priorities: &PerTask<i64>,
    penalties: Penalties,
) -> Vec<OptionId> {
    let mut dispatcher = Dispatcher {
        problem,
        waits: problem.tasks.keys().map(|task| problem.precedences.to(task).len() as u32).collect(),
        ready: problem.tasks.keys().map(|task| problem.earliest(task)).collect(),
        queues: ti_vec![Vec::new(); problem.machines()],
        mounted: problem.free_from.keys().map(|machine| problem.mounted(machine)).collect(),
        free_from: problem.free_from.clone(),
        is_due_to_choose: ti_vec![false; problem.machines()],
        penalties,
        backlog: problem.free_from.clone(),
        events: Agenda::default(),
        order: Vec::with_capacity(problem.tasks.len()),
    };
    problem.tasks.keys().for_each(|task| dispatcher.send_if_ready(task));
    while let Some(TimedEvent { now, event }) = dispatcher.events.pop() {
        match event {
            DispatchEvent::Arrives(task) => dispatcher.arrive(task, priorities[task], now),
            DispatchEvent::FallsFree(machine) => dispatcher.take_next(machine, now),
        }
    }
    dispatcher.order
}

struct Dispatcher<'a> {
    problem: &'a Problem,
    /// For each task, how many arcs still hold it back, and until when the others did.
    waits: PerTask<u32>,
    ready: PerTask<Time>,
    queues: PerMachine<Vec<FamilyQueue>>,
    /// The family and the end of what each machine started last.
    mounted: PerMachine<FamilyId>,
    free_from: PerMachine<Time>,
    is_due_to_choose: PerMachine<bool>,
    penalties: Penalties,
    /// When each machine would be done with all that has joined it.
    backlog: PerMachine<Time>,
    events: Agenda,
    order: Vec<OptionId>,
}

impl Dispatcher<'_> {
    fn send_if_ready(&mut self, task: TaskId) {
        if self.waits[task] == 0 {
            self.events.push(self.ready[task], DispatchEvent::Arrives(task));
        }
    }

    fn arrive(&mut self, task: TaskId, priority: i64, now: Time) {
        let id = self.choose_option(task, now);
        let option = &self.problem.options[id];
        if self.problem.is_unlimited[option.machine] {
            self.start(id, now);
            return;
        }
        let queue = &mut self.queues[option.machine];
        let entry = Reverse(Waiting { priority, option: id });
        let index_of = |wanted| queue.iter().position(|it| it.family == wanted);
        let family = if queue.len() < MOST_FAMILIES { option.family } else { FamilyId::NONE };
        match index_of(option.family).or_else(|| index_of(family)) {
            Some(index) => queue[index].waiting.push(entry),
            None => queue.push(FamilyQueue { family, waiting: BinaryHeap::from([entry]) }),
        }
        if !std::mem::replace(&mut self.is_due_to_choose[option.machine], true) {
            let opens = self.problem.earliest_start(option, now);
            self.events.push(opens, DispatchEvent::FallsFree(option.machine));
        }
    }

    fn choose_option(&mut self, task: TaskId, now: Time) -> OptionId {
        let problem = self.problem;
        let options = problem.tasks[task].options.clone();
        let first = options.start;
        if !problem.has_choice() {
            return first;
        }
        let cost = |&option: &OptionId| {
            let option = &problem.options[option];
            let work = self.likely_changeover(option) + option.duration;
            self.end_behind_backlog(option, now).ticks()
                + (self.penalties.work * work.ticks() as f64) as i64
        };
        let chosen = options.min_by_key(cost).unwrap_or(first);
        let option = &problem.options[chosen];
        if !problem.is_unlimited[option.machine] {
            self.backlog[option.machine] = self.end_behind_backlog(option, now);
        }
        chosen
    }

    /// A task can follow any of its own family that is waiting there.
    fn likely_changeover(&self, option: &MachineOption) -> Time {
        let mut queues = self.queues[option.machine].iter();
        let has_company = queues.any(|it| it.family == option.family && !it.waiting.is_empty());
        let from = if has_company { option.family } else { self.mounted[option.machine] };
        self.problem.changeover(from, option)
    }

    fn end_behind_backlog(&self, option: &MachineOption, now: Time) -> Time {
        let free = self.backlog[option.machine] + self.likely_changeover(option);
        self.problem.earliest_slot(option, now.max(free)).end
    }

    fn take_next(&mut self, machine: MachineId, now: Time) {
        let Some(id) = self.take_best(machine) else {
            self.is_due_to_choose[machine] = false;
            return;
        };
        let option = &self.problem.options[id];
        let ready =
            self.problem.changed_over(self.free_from[machine], self.mounted[machine], option);
        let end = self.start(id, now.max(ready));
        self.mounted[machine] = option.family;
        self.free_from[machine] = end;
        self.events.push(end, DispatchEvent::FallsFree(machine));
    }

    fn take_best(&mut self, machine: MachineId) -> Option<OptionId> {
        let problem = self.problem;
        let mounted = self.mounted[machine];
        let queues = &mut self.queues[machine];
        if let [only] = &mut queues[..] {
            return only.pop();
        }
        let with_changeover = |&Reverse(Waiting { priority, option }): &Reverse<Waiting>| {
            let changeover = problem.changeover(mounted, &problem.options[option]).ticks() as f64;
            let penalty = (self.penalties.changeover * changeover) as i64;
            Waiting { priority: priority.saturating_add(penalty), option }
        };
        queues.retain(|queue| !queue.waiting.is_empty());
        queues.iter_mut().min_by_key(|queue| queue.waiting.peek().map(with_changeover))?.pop()
    }

    /// Returns the task's end.
    fn start(&mut self, option: OptionId, now: Time) -> Time {
        let problem = self.problem;
        self.order.push(option);
        let option = &problem.options[option];
        let slot = problem.earliest_slot(option, now);
        for arc in problem.precedences.from(option.task) {
            let ready = if arc.is_overlap() {
                problem.ready_after(slot, arc.lag, problem.quickest(arc.after))
            } else {
                slot.end + arc.lag
            };
            self.ready[arc.after] = self.ready[arc.after].max(ready);
            self.waits[arc.after] -= 1;
            self.send_if_ready(arc.after);
        }
        slot.end
    }
}
