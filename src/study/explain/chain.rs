//! The critical chain: the operations that, each waiting for the one before, set a job's completion.

use std::collections::HashMap;

use typed_index_collections::ti_vec;

use super::wording::changing;
use crate::plan::{Plan, Sequences, Slot};
use crate::shop::{
    Constraint, JobId, MachineId, OpId, PerMachine, PerOp, Problem, Reason, Shop, TaskId, Time,
};

/// What keeps an operation from starting sooner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hold {
    /// Its job's previous step, with the wait after that.
    Route(OpId),
    /// An operation that it needs, with the wait after that.
    Need(OpId),
    /// An operation that an `order` puts before it, unless that is the one before it on its machine.
    Order(OpId),
    /// The operation before it on its machine, with the changeover from that.
    Machine(OpId),
    /// The changeover from what its machine, which is free, is set up for now.
    Changeover,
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
    /// When the hold lets go. Only the changeover and its machine's closures lie between then and
    /// the start.
    pub ready: Time,
    /// The changeover that holds it up. One that is done while the job is on its way does not.
    pub changeover: Time,
    /// The wait that holds it up, after the operation that it follows or needs.
    pub wait: Time,
    /// On the chain's last link, the wait between its end and the job's completion.
    pub last_wait: Time,
    pub start: Time,
    pub end: Time,
}

impl Hold {
    fn of_arc(before: OpId, reason: Reason) -> Self {
        match reason {
            Reason::Route => Self::Route(before),
            Reason::Need => Self::Need(before),
            Reason::Order => Self::Order(before),
        }
    }

    /// The operation that is waited for.
    pub fn awaited(self) -> Option<OpId> {
        match self {
            Self::Route(op) | Self::Need(op) | Self::Order(op) | Self::Machine(op) => Some(op),
            _ => None,
        }
    }

    /// Of holds that let go together, the highest is named.
    fn rank(self) -> u8 {
        match self {
            Self::Started | Self::Nothing | Self::Release => 0,
            Self::Now => 1,
            Self::Order(_) => 2,
            Self::Machine(_) | Self::Changeover => 3,
            Self::Need(_) => 4,
            Self::Route(_) => 5,
            Self::Constraint(_) => 6,
        }
    }

    /// As in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Route(_) => "route",
            Self::Need(_) => "need",
            Self::Changeover => "changeover",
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
    /// Whether there is more to it than one operation following another.
    pub fn is_remarkable(&self) -> bool {
        let gaps = self.changeover + self.wait + self.last_wait;
        gaps > Time::ZERO || matches!(self.hold, Hold::Need(_))
    }

    /// Its operation and its reason.
    pub fn sentence(&self, shop: &Shop, plan: &Plan) -> String {
        format!("{} {}", shop.op_name(self.op), self.reason(shop, plan))
    }

    /// Why it starts when it does, with the operation as the unspoken subject.
    pub fn reason(&self, shop: &Shop, plan: &Plan) -> String {
        let reason = self.reason_for_start(shop, plan);
        if self.last_wait == Time::ZERO {
            return reason;
        }
        format!("{reason}; a wait of {} then completes the job", shop.length(self.last_wait))
    }

    fn reason_for_start(&self, shop: &Shop, plan: &Plan) -> String {
        let wait = shop.length(self.wait);
        let machine = &shop.machine(self.machine).name;
        let place_of = |op| &shop.machine(plan.machine(shop, op)).name;
        let held = match self.hold {
            Hold::Route(previous) if self.wait > Time::ZERO => {
                format!("follows its job's step on {} and a wait of {wait}", place_of(previous))
            }
            Hold::Need(needed) => self.reason_of_need(shop, plan, needed),
            Hold::Changeover => {
                format!("waits for {machine} to take {}", changing(shop, self.op, self.changeover))
            }
            Hold::Machine(other) if self.changeover > Time::ZERO => {
                let changing = changing(shop, self.op, self.changeover);
                format!("starts after {} and {changing}", shop.op_name(other))
            }
            Hold::Route(previous) => format!("follows its job's step on {}", place_of(previous)),
            Hold::Machine(other) if shop.is_frozen(other) => {
                format!("waits for {}, which is frozen, to leave {machine}", shop.op_name(other))
            }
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
        if self.ready + self.changeover >= self.start {
            held
        } else if self.changeover > Time::ZERO {
            format!("{held}, with {machine} closed in between")
        } else {
            format!("{held}, then for {machine} to open")
        }
    }

    fn reason_of_need(&self, shop: &Shop, plan: &Plan, needed: OpId) -> String {
        let name = shop.awaited_name(needed);
        let place = &shop.machine(plan.machine(shop, needed)).name;
        let reason = format!("waits for {name}, which ends on {place}");
        if self.wait == Time::ZERO {
            return reason;
        }
        format!("{reason} and then waits {}", shop.length(self.wait))
    }
}

/// One thing that an operation waits for.
struct Holder {
    hold: Hold,
    ready: Time,
    changeover: Time,
}

impl Holder {
    fn until(ready: Time, hold: Hold) -> Self {
        Self { hold, ready, changeover: Time::ZERO }
    }
}

/// Finds the chains of one plan.
pub struct Chains<'a> {
    shop: &'a Shop,
    problem: &'a Problem,
    plan: &'a Plan,
    before_on_machine: PerOp<Option<OpId>>,
    changeovers: PerOp<Time>,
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
        let changeovers = plan.changeovers(shop);
        Self { shop, problem, plan, before_on_machine, changeovers, limits: limits.collect() }
    }

    /// From the first operation that nothing else holds up to the job's last.
    pub fn of(&self, job: JobId) -> Vec<Link> {
        let before = |link: &Link| self.link(link.hold.awaited()?);
        let last_op = self.shop.job(job).last_op();
        let last_wait = self.shop.op(last_op).wait;
        let last = self.link(last_op).map(|link| Link { last_wait, ..link });
        let mut chain: Vec<_> = std::iter::successors(last, before).collect();
        chain.reverse();
        chain
    }

    fn link(&self, op: OpId) -> Option<Link> {
        let slot = self.plan.slot(op)?;
        let Holder { hold, ready, changeover } = match self.problem.task_of(op) {
            Some(task) => self.last_holder(task, slot)?,
            None => Holder::until(slot.start, Hold::Started),
        };
        let wait = match hold {
            Hold::Route(before) | Hold::Need(before) => {
                (ready - self.plan.slot(before)?.end).max(Time::ZERO)
            }
            _ => Time::ZERO,
        };
        let Slot { machine, start, end, .. } = slot;
        Some(Link { op, machine, hold, ready, changeover, wait, last_wait: Time::ZERO, start, end })
    }

    /// The last of a task's holds to let go.
    fn last_holder(&self, task: TaskId, slot: Slot) -> Option<Holder> {
        let Self { shop, problem, plan, .. } = *self;
        let op = problem.tasks[task].op;
        let option = &problem.options[problem.option_on(task, slot.machine)?];

        let mut holders = vec![
            Holder::until(shop.job_of(op).arrival(), Hold::Release),
            Holder::until(shop.now(), Hold::Now),
        ];
        for arc in problem.links_to(task) {
            let ready = problem.ready_after(plan.slot(arc.before)?, arc.lag, option);
            holders.push(Holder::until(ready, Hold::of_arc(arc.before, arc.reason)));
        }
        holders.extend(self.machine_holder(op));
        if let Some(&constraint) = self.limits.get(&(op, option.earliest)) {
            holders.push(Holder::until(option.earliest, Hold::Constraint(constraint)));
        }

        let calendar = &problem.calendars[slot.machine];
        let lets_start = |holder: &Holder| calendar.earliest_end(holder.ready, holder.changeover);
        let last =
            holders.into_iter().max_by_key(|holder| (lets_start(holder), holder.hold.rank()))?;
        let is_held = problem.earliest_start(option, lets_start(&last)) >= slot.start;
        Some(if is_held { last } else { Holder::until(last.ready, Hold::Nothing) })
    }

    /// A changeover begins when the work before it ends, and no sooner than now.
    fn machine_holder(&self, op: OpId) -> Option<Holder> {
        let now = self.shop.now();
        let changeover = self.changeovers[op];
        let before =
            self.before_on_machine[op].and_then(|other| Some((other, self.plan.slot(other)?.end)));
        match before {
            Some((other, end)) if end >= now => {
                Some(Holder { hold: Hold::Machine(other), ready: end, changeover })
            }
            _ if changeover == Time::ZERO => None,
            _ => Some(Holder { hold: Hold::Changeover, ready: now, changeover }),
        }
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
