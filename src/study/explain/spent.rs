//! Where a job's time goes, from its release to its completion.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::plan::{Plan, Slot};
use crate::shop::{
    Calendar, JobId, MachineId, Need, OpId, PerMachine, PerOp, Resource, Shop, Time,
};

/// Its five times add up to the time from release to completion.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spent {
    pub work: Time,
    /// The waits that its route has after its steps.
    pub route_waits: Time,
    /// Time for which its next step lacked only something that it needs.
    pub for_needs: Time,
    /// Time for which it was ready, and the machine that it needed next was open.
    pub waiting: Time,
    /// Time for which that machine was closed.
    pub closed: Time,
    /// The waiting that is done in a queue, so not at an unlimited centre; the longest first.
    pub queues: Vec<Queueing>,
    /// The longest first.
    pub shortfalls: Vec<Shortfall>,
}

/// A job's waiting for one centre or machine, while the machine that the plan gives it was open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Queueing {
    pub resource: Resource,
    /// Those that it waited for.
    pub machines: BTreeSet<MachineId>,
    /// Whether another plan could have put any of these steps on another machine.
    pub had_choice: bool,
    pub time: Time,
    /// The jobs that had its machine meanwhile, and for how long.
    pub behind: BTreeMap<JobId, Time>,
    /// How long its machine was changing over meanwhile, for it or for them.
    pub changeovers: Time,
}

/// A step's waiting for the last to come of what it needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shortfall {
    pub need: Need,
    pub time: Time,
    pub until: Time,
}

impl Queueing {
    fn at(resource: Resource) -> Self {
        Self {
            resource,
            machines: BTreeSet::new(),
            had_choice: false,
            time: Time::ZERO,
            behind: BTreeMap::new(),
            changeovers: Time::ZERO,
        }
    }
}

/// Accounts for the time of one plan's jobs.
pub struct Ledger<'a> {
    shop: &'a Shop,
    calendars: &'a PerMachine<Calendar>,
    plan: &'a Plan,
    by_machine: PerMachine<Vec<OpId>>,
    changeovers: PerOp<Time>,
}

impl<'a> Ledger<'a> {
    pub fn new(shop: &'a Shop, calendars: &'a PerMachine<Calendar>, plan: &'a Plan) -> Self {
        let by_machine = plan.by_machine(shop);
        Self { shop, calendars, plan, by_machine, changeovers: plan.changeovers(shop) }
    }

    pub fn of(&self, job: JobId) -> Spent {
        let Self { shop, plan, .. } = *self;
        let mut spent = Spent::default();
        let mut queues = BTreeMap::new();
        let slots = shop.job(job).ops.clone().filter_map(|op| Some((op, plan.slot(op)?)));
        let first = slots.clone().next().map_or(Time::NEVER, |(_, slot)| slot.start);
        let mut since = shop.job(job).arrival().min(first);
        let mut route_wait = Time::ZERO;
        for (op, slot) in slots {
            // An overlap cuts the wait short.
            let rested = (slot.start - since).clamp(Time::ZERO, route_wait);
            spent.route_waits += rested;
            since += rested;
            if let Some(shortfall) = self.shortfall(op, since..slot.start) {
                spent.for_needs += shortfall.time;
                spent.shortfalls.push(shortfall);
                since = shortfall.until;
            }
            let waited = self.open(slot.machine, since..slot.start);
            let worked = self.open(slot.machine, since.max(slot.start)..slot.end);
            spent.work += worked;
            spent.waiting += waited;
            spent.closed += slot.end - since - waited - worked;
            if waited > Time::ZERO && !shop.machine(slot.machine).is_unlimited {
                let resource = shop.resource_of(slot.machine);
                let queue = queues.entry(resource).or_insert_with(|| Queueing::at(resource));
                self.add_queueing(queue, op, slot, since);
            }
            since = slot.end;
            route_wait = shop.op(op).wait;
        }
        spent.route_waits += route_wait;
        spent.queues = queues.into_values().collect();
        spent.queues.sort_by_key(|queue| -queue.time);
        spent.shortfalls.sort_by_key(|shortfall| -shortfall.time);
        spent
    }

    fn open(&self, machine: MachineId, span: Range<Time>) -> Time {
        self.calendars[machine].working_between(span.start, span.end.max(span.start))
    }

    /// `idle` runs from when the job is otherwise ready for the step to the step's start.
    fn shortfall(&self, op: OpId, idle: Range<Time>) -> Option<Shortfall> {
        let ready =
            |needed| Some((self.plan.slot(needed)?.end + self.shop.op(needed).wait, needed));
        let (ready, needed) = self.shop.needed_by(op).filter_map(ready).max()?;
        let until = ready.min(idle.end);
        let time = until - idle.start;
        (time > Time::ZERO).then_some(Shortfall { need: Need { op, needed }, time, until })
    }

    fn add_queueing(&self, queue: &mut Queueing, op: OpId, slot: Slot, since: Time) {
        let machine = slot.machine;
        let shared = |from: Time, to: Time| self.open(machine, from.max(since)..to.min(slot.start));
        queue.machines.insert(machine);
        queue.had_choice |= self.shop.sole_machine(op).is_none();
        queue.time += shared(since, slot.start);
        for &other in &self.by_machine[machine] {
            let Some(held) = self.plan.slot(other) else { continue };
            let behind = shared(held.start, held.end);
            if behind > Time::ZERO {
                *queue.behind.entry(self.shop.op(other).job).or_default() += behind;
            }
            let changing =
                self.calendars[machine].latest_start(held.start, self.changeovers[other]);
            queue.changeovers += shared(changing, held.start);
        }
    }
}
