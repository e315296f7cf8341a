//! Finding a machine for work that is known to have started, but not where.

use std::collections::{BTreeMap, BTreeSet};

use crate::shop::{MachineId, OpId, Progress, Shop, Time};

/// Moves each `unplaced` record to a machine that was free for it: its own, if that was.
/// A record for which none was free is left for the shop to refuse.
pub fn place(shop: &Shop, progress: &mut BTreeMap<OpId, Progress>, unplaced: &Unplaced) {
    let mut bookings = Bookings::default();
    for (_, &record) in progress.iter().filter(|(op, _)| !unplaced.contains_key(op)) {
        bookings.add(record);
    }
    let mut open: Vec<_> =
        progress.iter_mut().filter(|(op, _)| unplaced.contains_key(op)).collect();
    open.sort_by_key(|(_, record)| (record.start, until(record)));
    for (op, record) in open {
        let machines = [record.machine].into_iter().chain(unplaced[op].iter().copied());
        let mut choices = machines.map(|machine| Progress { machine, ..*record });
        let is_free = |it: &Progress| shop.machine(it.machine).is_unlimited || bookings.admit(it);
        *record = choices.find(is_free).unwrap_or(*record);
        bookings.add(*record);
    }
}

/// The machines on which each such operation may have started.
pub type Unplaced = BTreeMap<OpId, Vec<MachineId>>;

/// Each machine's work, from when until when.
#[derive(Default)]
struct Bookings(BTreeSet<(MachineId, Time, Time)>);

impl Bookings {
    fn add(&mut self, record: Progress) {
        self.0.insert((record.machine, record.start, until(&record)));
    }

    fn admit(&self, record: &Progress) -> bool {
        let booking = (record.machine, record.start, until(record));
        let is_elsewhere = |machine| machine != record.machine;
        let before = self.0.range(..booking).next_back();
        let after = self.0.range(booking..).next();
        before.is_none_or(|&(machine, _, end)| is_elsewhere(machine) || end <= record.start)
            && after
                .is_none_or(|&(machine, start, _)| is_elsewhere(machine) || until(record) <= start)
    }
}

fn until(record: &Progress) -> Time {
    record.end.unwrap_or(Time::NEVER)
}
