//! Where a job's time goes, from its release to its completion.

use std::collections::{BTreeMap, BTreeSet};

use crate::plan::Plan;
use crate::shop::{Calendar, JobId, MachineId, PerMachine, Resource, Shop, Time};

/// Work, waiting and closures add up to the time from release to completion.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spent {
    pub work: Time,
    /// Time for which the machine that it needed next was open.
    pub waiting: Time,
    /// Time for which that machine was closed.
    pub closed: Time,
    /// The waiting that is done in a queue, so not at an unlimited centre; the longest first.
    pub waits: Vec<Wait>,
}

/// A job's waiting for one centre or machine, while the machine that the plan gives it was open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wait {
    pub resource: Resource,
    /// Those that it waited for.
    pub machines: BTreeSet<MachineId>,
    /// Whether another plan could have put any of these steps on another machine.
    pub had_choice: bool,
    pub time: Time,
    /// The jobs that had its machine meanwhile, and for how long.
    pub behind: BTreeMap<JobId, Time>,
}

impl Wait {
    fn at(resource: Resource) -> Self {
        Self {
            resource,
            machines: BTreeSet::new(),
            had_choice: false,
            time: Time::ZERO,
            behind: BTreeMap::new(),
        }
    }
}

impl Spent {
    pub(super) fn of(
        shop: &Shop,
        calendars: &PerMachine<Calendar>,
        plan: &Plan,
        job: JobId,
    ) -> Self {
        let machines = plan.by_machine(shop);
        let mut spent = Self::default();
        let mut waits = BTreeMap::new();
        let slots = shop.job(job).ops.clone().filter_map(|op| Some((op, plan.slot(op)?)));
        let first = slots.clone().next().map_or(Time::NEVER, |(_, slot)| slot.start);
        let mut since = shop.job(job).arrival().min(first);
        for (op, slot) in slots {
            let calendar = &calendars[slot.machine];
            let open = |from: Time, to: Time| calendar.working_between(from, to.max(from));
            let waited = open(since, slot.start);
            let worked = open(since.max(slot.start), slot.end);
            spent.work += worked;
            spent.waiting += waited;
            spent.closed += slot.end - since - waited - worked;
            if waited > Time::ZERO && !shop.machine(slot.machine).is_unlimited {
                let resource = shop.resource_of(slot.machine);
                let wait = waits.entry(resource).or_insert_with(|| Wait::at(resource));
                wait.machines.insert(slot.machine);
                wait.had_choice |= shop.sole_machine(op).is_none();
                wait.time += waited;
                for &other in &machines[slot.machine] {
                    let Some(held) = plan.slot(other) else { continue };
                    let shared = open(held.start.max(since), held.end.min(slot.start));
                    if shared > Time::ZERO {
                        *wait.behind.entry(shop.op(other).job).or_default() += shared;
                    }
                }
            }
            since = slot.end;
        }
        spent.waits = waits.into_values().collect();
        spent.waits.sort_by_key(|wait| -wait.time);
        spent
    }
}
