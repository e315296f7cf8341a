//! Dispatching on fixed priorities, which is several times quicker than a replay on the floor.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use typed_index_collections::ti_vec;

use crate::shop::{
    FamilyId, MachineId, MachineOption, OptionId, PerMachine, PerTask, Problem, TaskId, Time,
};

#[derive(Clone, Copy)]
enum Event {
    Arrives(TaskId),
    FallsFree(MachineId),
}

/// Events by time. At one moment, tasks arrive before machines choose. Each is packed into one
/// number, since comparing them is most of the work of dispatching.
#[derive(Default)]
struct Agenda(BinaryHeap<Reverse<i128>>);

impl Agenda {
    const FALLS_FREE: i128 = 1 << 32;

    fn push(&mut self, time: Time, event: Event) {
        let event = match event {
            Event::Arrives(task) => task.index() as i128,
            Event::FallsFree(machine) => Self::FALLS_FREE | machine.index() as i128,
        };
        self.0.push(Reverse(i128::from(time.ticks()) << 64 | event));
    }

    fn pop(&mut self) -> Option<(Time, Event)> {
        let Reverse(packed) = self.0.pop()?;
        let index = packed as u32 as usize;
        let event = match packed & Self::FALLS_FREE {
            0 => Event::Arrives(index.into()),
            _ => Event::FallsFree(index.into()),
        };
        Some((Time::from_ticks((packed >> 64) as i64), event))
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
/// No tuning is on record.
const MOST_FAMILIES: usize = 128;

/// What waits at a machine, by family: only the best of each can be next.
type Queue = Vec<(FamilyId, BinaryHeap<Reverse<(i64, OptionId)>>)>;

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
        queues: ti_vec![Queue::new(); problem.machines()],
        lasts: problem
            .free_from
            .iter_enumerated()
            .map(|(machine, &free)| (problem.mounted(machine), free))
            .collect(),
        is_due_to_choose: ti_vec![false; problem.machines()],
        penalties,
        backlog: problem.free_from.clone(),
        events: Agenda::default(),
        order: Vec::with_capacity(problem.tasks.len()),
    };
    problem.tasks.keys().for_each(|task| dispatcher.send_if_ready(task));
    while let Some((now, event)) = dispatcher.events.pop() {
        match event {
            Event::Arrives(task) => dispatcher.arrive(task, priorities[task], now),
            Event::FallsFree(machine) => dispatcher.take_next(machine, now),
        }
    }
    dispatcher.order
}

struct Dispatcher<'a> {
    problem: &'a Problem,
    /// For each task, how many arcs still hold it back, and until when the others did.
    waits: PerTask<u32>,
    ready: PerTask<Time>,
    queues: PerMachine<Queue>,
    /// The family and the end of what each machine started last.
    lasts: PerMachine<(FamilyId, Time)>,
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
            self.events.push(self.ready[task], Event::Arrives(task));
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
        let entry = Reverse((priority, id));
        let index_of = |wanted| queue.iter().position(|(family, _)| *family == wanted);
        let family = if queue.len() < MOST_FAMILIES { option.family } else { FamilyId::NONE };
        match index_of(option.family).or_else(|| index_of(family)) {
            Some(index) => queue[index].1.push(entry),
            None => queue.push((family, BinaryHeap::from([entry]))),
        }
        if !std::mem::replace(&mut self.is_due_to_choose[option.machine], true) {
            let opens = self.problem.earliest_start(option, now);
            self.events.push(opens, Event::FallsFree(option.machine));
        }
    }

    fn choose_option(&mut self, task: TaskId, now: Time) -> OptionId {
        let problem = self.problem;
        let options = problem.tasks[task].options.clone();
        let first = options.start;
        if !problem.has_choice() {
            return first;
        }
        let changeover = |option: &MachineOption| {
            let mut queue = self.queues[option.machine].iter();
            let has_company =
                queue.any(|(family, waiting)| *family == option.family && !waiting.is_empty());
            problem.changeover(
                if has_company { option.family } else { self.lasts[option.machine].0 },
                option,
            )
        };
        let end = |option: &MachineOption| {
            problem
                .earliest_slot(option, now.max(self.backlog[option.machine] + changeover(option)))
                .end
        };
        let cost = |&option: &OptionId| {
            let option = &problem.options[option];
            let work = changeover(option) + option.duration;
            end(option).ticks() + (self.penalties.work * work.ticks() as f64) as i64
        };
        let chosen = options.min_by_key(cost).unwrap_or(first);
        let option = &problem.options[chosen];
        if !problem.is_unlimited[option.machine] {
            self.backlog[option.machine] = end(option);
        }
        chosen
    }

    fn take_next(&mut self, machine: MachineId, now: Time) {
        let Some(option) = self.take_best(machine) else {
            self.is_due_to_choose[machine] = false;
            return;
        };
        let (mounted, free) = self.lasts[machine];
        let chosen = &self.problem.options[option];
        let end = self.start(option, now.max(self.problem.changed_over(free, mounted, chosen)));
        self.lasts[machine] = (chosen.family, end);
        self.events.push(end, Event::FallsFree(machine));
    }

    fn take_best(&mut self, machine: MachineId) -> Option<OptionId> {
        let problem = self.problem;
        let mounted = self.lasts[machine].0;
        if let [(_, waiting)] = &mut self.queues[machine][..] {
            return waiting.pop().map(|Reverse((_, option))| option);
        }
        let rank = |&Reverse((priority, option)): &Reverse<(i64, OptionId)>| {
            let changeover = problem.changeover(mounted, &problem.options[option]).ticks() as f64;
            (priority.saturating_add((self.penalties.changeover * changeover) as i64), option)
        };
        self.queues[machine].retain(|(_, waiting)| !waiting.is_empty());
        let families = self.queues[machine].iter_mut().map(|(_, waiting)| waiting);
        let best = families.min_by_key(|waiting| waiting.peek().map(rank))?;
        best.pop().map(|Reverse((_, option))| option)
    }

    /// Returns the task's end.
    fn start(&mut self, option: OptionId, now: Time) -> Time {
        let problem = self.problem;
        self.order.push(option);
        let option = &problem.options[option];
        let slot = problem.earliest_slot(option, now);
        for arc in problem.precedences.from(option.task) {
            let ready = match arc.is_overlap() {
                true => problem.ready_after(slot, arc.lag, problem.quickest(arc.after)),
                false => slot.end + arc.lag,
            };
            self.ready[arc.after] = self.ready[arc.after].max(ready);
            self.waits[arc.after] -= 1;
            self.send_if_ready(arc.after);
        }
        slot.end
    }
}
