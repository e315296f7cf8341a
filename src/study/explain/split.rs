//! Where a job's time goes, from its release to its completion.

use std::collections::BTreeMap;

use crate::plan::Plan;
use crate::shop::{Calendar, JobId, MachineId, PerMachine, Shop, Time};

/// Work, waiting and closures add up to the time from release to completion.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Split {
    pub work: Time,
    /// Time for which the machine that it needed next was closed.
    pub closed: Time,
    /// The longest first.
    pub waits: Vec<Wait>,
}

/// A job's waiting for one machine while that machine was open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wait {
    pub machine: MachineId,
    pub time: Time,
    /// The jobs that had the machine meanwhile, and for how long, the longest first.
    pub behind: Vec<(JobId, Time)>,
}

impl Split {
    pub(super) fn of(
        shop: &Shop,
        calendars: &PerMachine<Calendar>,
        plan: &Plan,
        job: JobId,
    ) -> Self {
        let machines = plan.by_machine(shop);
        let mut split = Self::default();
        let mut waits: BTreeMap<MachineId, (Time, BTreeMap<JobId, Time>)> = BTreeMap::new();
        let slots = shop.job(job).ops.clone().filter_map(|op| plan.slot(op));
        let first = slots.clone().next().map_or(Time::NEVER, |slot| slot.start);
        let mut since = shop.job(job).arrival().min(first);
        for slot in slots {
            let calendar = &calendars[slot.machine];
            let open = |from: Time, to: Time| calendar.working_between(from, to.max(from));
            let (waited, worked) = (open(since, slot.start), open(since.max(slot.start), slot.end));
            split.work += worked;
            split.closed += slot.end - since - waited - worked;
            let (time, behind) = waits.entry(slot.machine).or_default();
            *time += waited;
            for (op, other) in
                machines[slot.machine].iter().filter_map(|&o| Some((o, plan.slot(o)?)))
            {
                let shared = open(other.start.max(since), other.end.min(slot.start));
                if shared > Time::ZERO {
                    *behind.entry(shop.op(op).job).or_default() += shared;
                }
            }
            since = slot.end;
        }
        for (machine, (time, behind)) in waits.into_iter().filter(|(_, w)| w.0 > Time::ZERO) {
            let mut behind: Vec<_> = behind.into_iter().collect();
            behind.sort_by_key(|&(_, time)| -time);
            split.waits.push(Wait { machine, time, behind });
        }
        split.waits.sort_by_key(|wait| -wait.time);
        split
    }

    pub fn waiting(&self) -> Time {
        self.waits.iter().map(|wait| wait.time).sum()
    }
}
