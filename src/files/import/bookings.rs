//! Finding a machine for work that is known to have started, but not where.

use std::collections::{BTreeMap, BTreeSet};

use crate::shop::{MachineId, OpId, Progress, Shop, Time};

/// Moves each `unplaced` record to a machine that was free for it, trying its own first.
/// A record for which none was free is left for the shop to refuse.
pub fn place(shop: &Shop, progress: &mut BTreeMap<OpId, Progress>, unplaced: &Unplaced) {
    let mut busy = BusyPeriods::default();
    let mut to_place = Vec::new();
    for (op, record) in progress.iter_mut() {
        match unplaced.get(op) {
            Some(machines) => to_place.push((record, machines)),
            None => busy.add(record),
        }
    }
    to_place.sort_by_key(|(record, _)| (record.start, BusyPeriod::of(record).end));
    for (record, machines) in to_place {
        let machines = [record.machine].into_iter().chain(machines.iter().copied());
        let mut placings = machines.map(|machine| Progress { machine, ..*record });
        let fits = |it: &Progress| shop.machine(it.machine).is_unlimited || busy.have_room_for(it);
        *record = placings.find(fits).unwrap_or(*record);
        busy.add(record);
    }
}

/// The machines on which each such operation may have started.
pub type Unplaced = BTreeMap<OpId, Vec<MachineId>>;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct BusyPeriod {
    machine: MachineId,
    start: Time,
    end: Time,
}

impl BusyPeriod {
    fn of(record: &Progress) -> Self {
        Self {
            machine: record.machine,
            start: record.start,
            end: record.end.unwrap_or(Time::NEVER),
        }
    }

    /// For a period that sorts no later than the other.
    fn runs_into(&self, later: &Self) -> bool {
        self.machine == later.machine && self.end > later.start
    }
}

#[derive(Default)]
struct BusyPeriods(BTreeSet<BusyPeriod>);

impl BusyPeriods {
    fn add(&mut self, record: &Progress) {
        self.0.insert(BusyPeriod::of(record));
    }

    fn have_room_for(&self, record: &Progress) -> bool {
        let period = BusyPeriod::of(record);
        let before = self.0.range(..&period).next_back();
        let after = self.0.range(&period..).next();
        before.is_none_or(|before| !before.runs_into(&period))
            && after.is_none_or(|after| !period.runs_into(after))
    }
}
