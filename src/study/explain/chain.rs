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
pub enum HeldBy {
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
    /// It has started already.
    Started,
    /// Nothing: the plan starts it later than it need.
    Nothing,
}

/// An operation on a critical chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChainLink {
    pub op: OpId,
    /// Where the plan has it.
    pub machine: MachineId,
    pub hold: HeldBy,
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

impl HeldBy {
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

    /// The same, if that is only a matter of sequence.
    fn ahead(self) -> Option<OpId> {
        match self {
            Self::Order(op) | Self::Machine(op) => Some(op),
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

impl ChainLink {
    /// Whether there is more to it than one operation following another.
    pub fn is_remarkable(&self) -> bool {
        let gaps = self.changeover + self.wait + self.last_wait;
        gaps > Time::ZERO || matches!(self.hold, HeldBy::Need(_))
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
            HeldBy::Route(previous) if self.wait > Time::ZERO => {
                format!("follows its job's step on {} and a wait of {wait}", place_of(previous))
            }
            HeldBy::Need(needed) => self.reason_of_need(shop, plan, needed),
            HeldBy::Changeover => {
                format!("waits for {machine} to take {}", changing(shop, self.op, self.changeover))
            }
            HeldBy::Machine(other) if self.changeover > Time::ZERO => {
                let changing = changing(shop, self.op, self.changeover);
                format!("starts after {} and {changing}", shop.op_name(other))
            }
            HeldBy::Route(previous) => format!("follows its job's step on {}", place_of(previous)),
            HeldBy::Machine(other) if shop.is_frozen(other) => {
                format!("waits for {}, which is frozen, to leave {machine}", shop.op_name(other))
            }
            HeldBy::Order(first) => {
                format!("waits for {} to end on {}", shop.op_name(first), place_of(first))
            }
            HeldBy::Machine(other) => {
                format!("waits for {} to leave {machine}", shop.op_name(other))
            }
            HeldBy::Constraint(Constraint::Pin(..)) => "is pinned".to_owned(),
            HeldBy::Constraint(_) => format!("may not start before {}", shop.moment(self.ready)),
            HeldBy::Release if self.ready > Time::ZERO => "waits for its job's release".to_owned(),
            HeldBy::Release | HeldBy::Now if self.ready < self.start => {
                return format!("starts as soon as {machine} opens");
            }
            HeldBy::Release | HeldBy::Now => "starts at once".to_owned(),
            HeldBy::Started => "has already started".to_owned(),
            HeldBy::Nothing => return "is planned later than it could start".to_owned(),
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

/// The links of some chains, indexed so that each of a shop's constraints can be tried on them.
pub struct LinksByPlace<'a> {
    shop: &'a Shop,
    by_op: HashMap<OpId, ChainLink>,
    by_machine: PerMachine<Vec<ChainLink>>,
}

impl<'a> LinksByPlace<'a> {
    /// The links are of one plan, so chains that meet have the same ones there.
    pub fn new(shop: &'a Shop, links: &[ChainLink]) -> Self {
        let mut by_machine: PerMachine<Vec<_>> = ti_vec![Vec::new(); shop.machines().len()];
        for &link in links {
            by_machine[link.machine].push(link);
        }
        Self { shop, by_op: links.iter().map(|&link| (link.op, link)).collect(), by_machine }
    }

    /// Whether the constraint makes any of them run when or where it does.
    pub fn are_held_by(&self, constraint: Constraint) -> bool {
        let shop = self.shop;
        let hold = |op| self.by_op.get(&op).map(|link| link.hold);
        match constraint {
            Constraint::Pin(op, _) => hold(op).is_some(),
            Constraint::After(op, _) => hold(op) == Some(HeldBy::Constraint(constraint)),
            Constraint::Order(first, second) => hold(second).and_then(HeldBy::ahead) == Some(first),
            Constraint::Assign(op, _) | Constraint::Forbid(op, _) => {
                hold(op).is_some_and(|hold| hold != HeldBy::Started)
                    && shop.sole_machine(op).is_none()
            }
            Constraint::Down(machine, from, to) => {
                self.by_machine[machine].iter().any(|link| from < link.end && link.ready < to)
            }
            Constraint::Freeze(_) => self
                .by_op
                .values()
                .filter_map(|link| link.hold.ahead())
                .any(|op| shop.is_frozen(op)),
            _ => false,
        }
    }
}

/// One thing that an operation waits for.
struct Blocker {
    hold: HeldBy,
    ready: Time,
    changeover: Time,
}

impl Blocker {
    fn until(ready: Time, hold: HeldBy) -> Self {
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
    pub fn of(&self, job: JobId) -> Vec<ChainLink> {
        let before = |link: &ChainLink| self.link(link.hold.awaited()?);
        let last_op = self.shop.job(job).last_op();
        let last_wait = self.shop.op(last_op).wait;
        let last = self.link(last_op).map(|link| ChainLink { last_wait, ..link });
        let mut chain: Vec<_> = std::iter::successors(last, before).collect();
        chain.reverse();
        chain
    }

    fn link(&self, op: OpId) -> Option<ChainLink> {
        let slot = self.plan.slot(op)?;
        let Blocker { hold, ready, changeover } = match self.problem.task_of(op) {
            Some(task) => self.last_blocker(task, slot)?,
            None => Blocker::until(slot.start, HeldBy::Started),
        };
        let wait = match hold {
            HeldBy::Route(before) | HeldBy::Need(before) => {
                (ready - self.plan.slot(before)?.end).max(Time::ZERO)
            }
            _ => Time::ZERO,
        };
        let Slot { machine, start, end, .. } = slot;
        Some(ChainLink {
            op,
            machine,
            hold,
            ready,
            changeover,
            wait,
            last_wait: Time::ZERO,
            start,
            end,
        })
    }

    /// The last of a task's holds to let go.
    fn last_blocker(&self, task: TaskId, slot: Slot) -> Option<Blocker> {
        let Self { shop, problem, plan, .. } = *self;
        let op = problem.tasks[task].op;
        let option = &problem.options[problem.option_on(task, slot.machine)?];

        let mut blockers = vec![
            Blocker::until(shop.job_of(op).arrival(), HeldBy::Release),
            Blocker::until(shop.now(), HeldBy::Now),
        ];
        for arc in problem.links_to(task) {
            let ready = problem.ready_after(plan.slot(arc.before)?, arc.lag, option);
            blockers.push(Blocker::until(ready, HeldBy::of_arc(arc.before, arc.reason)));
        }
        blockers.extend(self.machine_blocker(op));
        if let Some(&constraint) = self.limits.get(&(op, option.earliest)) {
            blockers.push(Blocker::until(option.earliest, HeldBy::Constraint(constraint)));
        }

        let calendar = &problem.calendars[slot.machine];
        let lets_start =
            |blocker: &Blocker| calendar.earliest_end(blocker.ready, blocker.changeover);
        let last = blockers
            .into_iter()
            .max_by_key(|blocker| (lets_start(blocker), blocker.hold.rank()))?;
        let is_held = problem.earliest_start(option, lets_start(&last)) >= slot.start;
        Some(if is_held { last } else { Blocker::until(last.ready, HeldBy::Nothing) })
    }

    /// A changeover begins when the work before it ends, and no sooner than now.
    fn machine_blocker(&self, op: OpId) -> Option<Blocker> {
        let now = self.shop.now();
        let changeover = self.changeovers[op];
        if let Some(other) = self.before_on_machine[op]
            && let Some(Slot { end, .. }) = self.plan.slot(other)
            && end >= now
        {
            return Some(Blocker { hold: HeldBy::Machine(other), ready: end, changeover });
        }
        if changeover == Time::ZERO {
            return None;
        }
        Some(Blocker { hold: HeldBy::Changeover, ready: now, changeover })
    }
}

/// For each operation that has not started, the one that it queues behind.
///
/// The plan's sequences agree with every arc, even among operations of no length, so a walk back
/// along both never meets a cycle.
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
