//! What has already happened on the floor.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use typed_index_collections::ti_vec;

use super::indexed::Indexed;
use super::{Invalid, MachineId, OpId, PerMachine, Resource, Shop, Time};

/// An operation that has started; with an end, one that has finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub machine: MachineId,
    pub start: Time,
    pub end: Option<Time>,
}

impl Progress {
    /// The last moment that the record speaks of.
    pub fn latest(self) -> Time {
        self.end.unwrap_or(self.start)
    }

    /// Finished, with no time on record for it. It kept no other work off its machine.
    pub fn is_instant(self) -> bool {
        self.end == Some(self.start)
    }

    fn busy_until(self) -> Time {
        self.end.unwrap_or(Time::NEVER)
    }
}

/// A record, in the order in which each machine did its work.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Booking {
    machine: MachineId,
    start: Time,
    until: Time,
    op: OpId,
}

impl Booking {
    fn of(op: OpId, record: Progress) -> Self {
        Self { machine: record.machine, start: record.start, until: record.busy_until(), op }
    }

    fn takes_time(&self) -> bool {
        self.start < self.until
    }
}

pub(super) type Records = Indexed<BTreeMap<OpId, Progress>, BTreeSet<Booking>>;

fn bookings(records: &BTreeMap<OpId, Progress>) -> BTreeSet<Booking> {
    records.iter().map(|(&op, &record)| Booking::of(op, record)).collect()
}

impl Shop {
    /// Nothing new starts before this.
    pub fn now(&self) -> Time {
        self.now
    }

    pub fn progress(&self) -> &BTreeMap<OpId, Progress> {
        &self.progress
    }

    pub fn is_finished(&self, op: OpId) -> bool {
        self.progress.get(&op).is_some_and(|record| record.end.is_some())
    }

    /// Replaces all progress, moves now up to its latest record, and forgets what `mounted` said of
    /// a machine that has started other work. A refusal names the operation at fault and changes
    /// nothing.
    pub fn set_progress(&mut self, all: BTreeMap<OpId, Progress>) -> Result<(), (OpId, Invalid)> {
        for (&op, &record) in &all {
            let previous = self.previous(op).and_then(|previous| all.get(&previous).copied());
            self.check_record(op, record, previous).map_err(|why| (op, why))?;
        }
        let by_machine: Vec<_> = bookings(&all).into_iter().filter(Booking::takes_time).collect();
        for &[earlier, later] in by_machine.array_windows() {
            self.check_succession(earlier, later).map_err(|why| (later.op, why))?;
        }
        self.now = all.values().map(|record| record.latest()).fold(self.now, Time::max);
        let earlier = std::mem::replace(&mut self.progress, Arc::new(Indexed::new(all)));
        for (machine, last) in self.last_started().into_iter_enumerated() {
            let was_known = |op| earlier.get(&op).is_some_and(|record| record.machine == machine);
            let is_new = last.is_some_and(|op| !was_known(op));
            if is_new && self.machine(machine).mounted.is_some() {
                self.machine_mut(machine).mounted = None;
            }
        }
        Ok(())
    }

    /// The same for one record, which is checked against its neighbours on its route and its
    /// machine.
    pub(super) fn set_record(&mut self, op: OpId, record: Option<Progress>) -> Result<(), Invalid> {
        let on_record = |op: Option<OpId>| self.progress.get(&op?).copied();
        if let Some(record) = record {
            self.check_record(op, record, on_record(self.previous(op)))?;
        }
        if let Some(next) = self.next(op)
            && let Some(its_record) = on_record(Some(next))
        {
            self.check_record(next, its_record, record)?;
        }
        if let Some(record) = record {
            self.check_machine_was_free(Booking::of(op, record))?;
        }
        let old = self.replace_record(op, record);
        let Some(record) = record else { return Ok(()) };
        self.now = self.now.max(record.latest());
        let machine = record.machine;
        let mut from_it = self.progress.index(bookings).range(Booking::of(op, record)..);
        let is_last = from_it.nth(1).is_none_or(|later| later.machine != machine);
        let is_new = old.is_none_or(|old| old.machine != machine);
        if is_last && is_new && self.machine(machine).mounted.is_some() {
            self.machine_mut(machine).mounted = None;
        }
        Ok(())
    }

    fn replace_record(&mut self, op: OpId, new: Option<Progress>) -> Option<Progress> {
        let (records, index) = Arc::make_mut(&mut self.progress).parts_mut();
        let old = records.remove(&op);
        records.extend(new.map(|new| (op, new)));
        if let Some(index) = index {
            if let Some(old) = old {
                index.remove(&Booking::of(op, old));
            }
            index.extend(new.map(|new| Booking::of(op, new)));
        }
        old
    }

    fn check_machine_was_free(&self, new: Booking) -> Result<(), Invalid> {
        if !new.takes_time() {
            return Ok(());
        }
        let all = self.progress.index(bookings);
        let is_there = |other: &&Booking| other.machine == new.machine;
        let counts = |other: &&Booking| other.op != new.op && other.takes_time();
        if let Some(&earlier) = all.range(..new).rev().take_while(is_there).find(counts) {
            self.check_succession(earlier, new)?;
        }
        let later = all.range(new..).take_while(is_there).find(counts);
        later.map_or(Ok(()), |&later| self.check_succession(new, later))
    }

    fn check_succession(&self, earlier: Booking, later: Booking) -> Result<(), Invalid> {
        let machine = self.machine(later.machine);
        if earlier.machine != later.machine || machine.is_unlimited || earlier.until <= later.start
        {
            return Ok(());
        }
        Err(Invalid::new(format!(
            "{} cannot have started at {}: {} was still on {}",
            self.op_name(later.op),
            self.moment(later.start),
            self.op_name(earlier.op),
            machine.name
        )))
    }

    /// For each machine, the operation that started on it last.
    pub(super) fn last_started(&self) -> PerMachine<Option<OpId>> {
        let mut lasts: PerMachine<Option<Booking>> = ti_vec![None; self.machines().len()];
        for (&op, &record) in self.progress.iter() {
            let last = &mut lasts[record.machine];
            *last = Some(Booking::of(op, record)).max(*last);
        }
        lasts.into_iter().map(|last| Some(last?.op)).collect()
    }

    /// A step may have overlapped the one before it: the floor does not ask first. `previous` is
    /// that step's record.
    fn check_record(
        &self,
        op: OpId,
        record: Progress,
        previous: Option<Progress>,
    ) -> Result<(), Invalid> {
        self.check_able(op, Resource::Machine(record.machine))?;
        self.check_time("the start", record.start)?;
        self.check_time("the end", record.latest())?;
        let refuse = |why: &str| Err(Invalid::new(format!("{} {why}", self.op_name(op))));
        if record.latest() < record.start {
            return refuse("ends before it starts");
        }
        if record.start < self.job_of(op).known {
            return refuse("starts before its job is known");
        }
        if self.previous(op).is_none() {
            return Ok(());
        }
        let Some(previous) = previous else {
            return refuse(&format!("cannot have started: {} has not", self.previous_name(op)));
        };
        if record.start < previous.start {
            return refuse(&format!("starts before {} does", self.previous_name(op)));
        }
        if record.busy_until() < previous.busy_until() {
            return refuse(&format!("cannot have finished before {}", self.previous_name(op)));
        }
        Ok(())
    }

    pub fn set_now(&mut self, now: Time) -> Result<(), Invalid> {
        self.check_time("now", now)?;
        if now < self.now
            && let Some((&op, record)) = self.progress.iter().find(|(_, r)| r.latest() > now)
        {
            return Err(Invalid::new(format!(
                "now cannot be {}: {} has progress recorded at {}",
                self.moment(now),
                self.op_name(op),
                self.moment(record.latest())
            )));
        }
        self.now = now;
        Ok(())
    }
}
