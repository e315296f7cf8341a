//! The critical chain: the operations that, each waiting for the one before, set a job's completion.

use std::collections::HashMap;

use typed_index_collections::ti_vec;

use crate::plan::{Plan, Sequences, Slot};
use crate::shop::{
    Constraint, JobId, MachineId, OpId, PerMachine, PerOp, Problem, Reason, Shop, TaskId, Time,
};

/// What keeps an operation from starting sooner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hold {
    /// Its job's previous step.
    Route(OpId),
    /// An operation that an `order` puts before it, unless that is the one before it on its machine.
    Order(OpId),
    /// The operation before it on its machine.
    Machine(OpId),
    /// A pin or an earliest start.
    Constraint(Constraint),
    Release,
    Now,
    /// It is a matter of record.
    Started,
    /// Nothing: the plan starts it later than it need.
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub op: OpId,
    /// Where the plan has it.
    pub machine: MachineId,
    pub hold: Hold,
    /// When the hold lets go. The operation starts then, or when its machine next opens.
    pub ready: Time,
    pub start: Time,
    pub end: Time,
}

impl Hold {
    fn of_arc(before: OpId, reason: Reason) -> Self {
        match reason {
            Reason::Route => Self::Route(before),
            Reason::Need | Reason::Order => Self::Order(before),
        }
    }

    /// The operation that is waited for.
    pub fn awaited(self) -> Option<OpId> {
        match self {
            Self::Route(op) | Self::Order(op) | Self::Machine(op) => Some(op),
            _ => None,
        }
    }

    /// Of holds that let go together, the highest is named.
    fn rank(self) -> u8 {
        match self {
            Self::Started | Self::Nothing | Self::Release => 0,
            Self::Now => 1,
            Self::Order(_) => 2,
            Self::Machine(_) => 3,
            Self::Route(_) => 4,
            Self::Constraint(_) => 5,
        }
    }

    /// As in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Route(_) => "route",
            Self::Order(_) => "order",
            Self::Machine(_) => "machine",
            Self::Constraint(_) => "constraint",
            Self::Release => "release",
            Self::Now => "now",
            Self::Started => "started",
            Self::Nothing => "nothing",
        }
    }
}

impl Link {
    /// Why it starts when it does, with the operation as the unspoken subject.
    pub fn reason(&self, shop: &Shop, plan: &Plan) -> String {
        let machine = &shop.machine(self.machine).name;
        let place_of = |op| &shop.machine(plan.machine(shop, op)).name;
        let held = match self.hold {
            Hold::Route(previous) => format!("follows its job's step on {}", place_of(previous)),
            Hold::Order(first) => {
                format!("waits for {} to end on {}", shop.op_name(first), place_of(first))
            }
            Hold::Machine(other) => format!("waits for {} to leave {machine}", shop.op_name(other)),
            Hold::Constraint(Constraint::Pin(..)) => "is pinned".to_owned(),
            Hold::Constraint(_) => format!("may not start before {}", shop.moment(self.ready)),
            Hold::Release if self.ready > Time::ZERO => "waits for its job's release".to_owned(),
            Hold::Release | Hold::Now if self.ready < self.start => {
                return format!("starts as soon as {machine} opens");
            }
            Hold::Release | Hold::Now => "starts at once".to_owned(),
            Hold::Started => "has already started".to_owned(),
            Hold::Nothing => return "is planned later than it could start".to_owned(),
        };
        if self.ready < self.start { format!("{held}, then for {machine} to open") } else { held }
    }
}

/// Finds the chains of one plan.
pub struct Chains<'a> {
    shop: &'a Shop,
    problem: &'a Problem,
    plan: &'a Plan,
    before_on_machine: PerOp<Option<OpId>>,
    /// Pins and earliest starts, by operation and time.
    limits: HashMap<(OpId, Time), Constraint>,
}

impl<'a> Chains<'a> {
    pub fn new(shop: &'a Shop, problem: &'a Problem, plan: &'a Plan) -> Self {
        let before_on_machine = before_on_machine(shop, problem, plan);
        let limits = shop.constraints().iter().filter_map(|&constraint| match constraint {
            Constraint::Pin(op, time) | Constraint::After(op, time) => {
                Some(((op, time), constraint))
            }
            _ => None,
        });
        Self { shop, problem, plan, before_on_machine, limits: limits.collect() }
    }

    /// From the first operation that nothing else holds up to the job's last.
    pub fn of(&self, job: JobId) -> Vec<Link> {
        let before = |link: &Link| self.link(link.hold.awaited()?);
        let last = self.link(self.shop.job(job).last_op());
        let mut chain: Vec<_> = std::iter::successors(last, before).collect();
        chain.reverse();
        chain
    }

    fn link(&self, op: OpId) -> Option<Link> {
        let slot = self.plan.slot(op)?;
        let (ready, hold) = match self.problem.task_of(op) {
            Some(task) => self.last_hold(task, slot)?,
            None => (slot.start, Hold::Started),
        };
        let Slot { machine, start, end, .. } = slot;
        Some(Link { op, machine, hold, ready, start, end })
    }

    /// The last of a task's holds to let go, and when it does.
    fn last_hold(&self, task: TaskId, slot: Slot) -> Option<(Time, Hold)> {
        let Self { shop, problem, plan, .. } = *self;
        let op = problem.tasks[task].op;
        let option = &problem.options[problem.option_on(task, slot.machine)?];

        let mut holds = vec![(shop.job_of(op).arrival(), Hold::Release), (shop.now(), Hold::Now)];
        for arc in problem.links_to(task) {
            let ready = problem.ready_after(plan.slot(arc.before)?, arc.lag, option);
            holds.push((ready, Hold::of_arc(arc.before, arc.reason)));
        }
        if let Some(other) = self.before_on_machine[op] {
            holds.push((plan.slot(other)?.end, Hold::Machine(other)));
        }
        if let Some(&constraint) = self.limits.get(&(op, option.earliest)) {
            holds.push((option.earliest, Hold::Constraint(constraint)));
        }

        let (ready, hold) = holds.into_iter().max_by_key(|&(ready, hold)| (ready, hold.rank()))?;
        let is_held = problem.earliest_start(option, ready) >= slot.start;
        Some((ready, if is_held { hold } else { Hold::Nothing }))
    }
}

/// For each operation that has not started, the one that it queues behind.
///
/// The plan's sequences agree with every arc, even among operations of no length, so a walk back
/// along both never comes round.
fn before_on_machine(shop: &Shop, problem: &Problem, plan: &Plan) -> PerOp<Option<OpId>> {
    let mut before = ti_vec![None; shop.ops().len()];
    let Ok(Sequences(sequences)) = Sequences::of(problem, plan) else { return before };
    let mut last = last_started(problem);
    for (machine, tasks) in sequences.iter_enumerated() {
        if problem.is_unlimited[machine] {
            continue;
        }
        for &task in tasks {
            let op = problem.tasks[task].op;
            before[op] = last[machine].replace(op);
        }
    }
    before
}

fn last_started(problem: &Problem) -> PerMachine<Option<OpId>> {
    let mut started = problem.started.clone();
    started.sort_by_key(|(_, slot)| (slot.start, slot.end));
    let mut last = ti_vec![None; problem.machines()];
    for (op, slot) in started {
        last[slot.machine] = Some(op);
    }
    last
}
