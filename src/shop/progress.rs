//! What has already happened on the floor.

use std::collections::BTreeMap;
use std::sync::Arc;

use typed_index_collections::ti_vec;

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
    /// a machine that has started other work. A refusal names the
    /// operation at fault and changes nothing.
    pub fn set_progress(&mut self, all: BTreeMap<OpId, Progress>) -> Result<(), (OpId, Invalid)> {
        for (&op, &record) in &all {
            self.check_record(op, record, &all).map_err(|why| (op, why))?;
        }
        let mut by_machine: Vec<_> = all.iter().map(|(&op, &record)| (op, record)).collect();
        by_machine.retain(|(_, record)| !record.is_instant());
        by_machine.sort_by_key(|&(_, r)| (r.machine, r.start, r.busy_until()));
        for &[(first, earlier), (second, later)] in by_machine.array_windows() {
            if earlier.machine == later.machine
                && !self.machine(later.machine).is_unlimited
                && later.start < earlier.busy_until()
            {
                let why = format!(
                    "{} cannot have started at {}: {} was still on {}",
                    self.op_name(second),
                    self.moment(later.start),
                    self.op_name(first),
                    self.machine(later.machine).name
                );
                return Err((second, Invalid::new(why)));
            }
        }
        self.now = all.values().map(|record| record.latest()).fold(self.now, Time::max);
        let earlier = std::mem::replace(&mut self.progress, Arc::new(all));
        for (machine, last) in self.last_started().into_iter_enumerated() {
            let was_known = |op| earlier.get(&op).is_some_and(|record| record.machine == machine);
            let is_new = last.is_some_and(|op| !was_known(op));
            if is_new && self.machine(machine).mounted.is_some() {
                Arc::make_mut(&mut self.machines)[machine].mounted = None;
            }
        }
        Ok(())
    }

    /// For each machine, the operation that started on it last.
    pub(super) fn last_started(&self) -> PerMachine<Option<OpId>> {
        let mut lasts = ti_vec![None; self.machines().len()];
        for (&op, record) in self.progress.iter() {
            let last = &mut lasts[record.machine];
            *last = Some((record.start, record.busy_until(), op)).max(*last);
        }
        lasts.into_iter().map(|last| Some(last?.2)).collect()
    }

    /// A step may have overlapped the one before it: the floor does not ask first.
    fn check_record(
        &self,
        op: OpId,
        record: Progress,
        all: &BTreeMap<OpId, Progress>,
    ) -> Result<(), Invalid> {
        self.check_able(op, Resource::Machine(record.machine))?;
        self.check_time("the start", record.start)?;
        self.check_time("the end", record.latest())?;
        let before = || self.previous_name(op);
        let why = match self.previous(op).map(|previous| all.get(&previous)) {
            _ if record.latest() < record.start => "ends before it starts".to_owned(),
            _ if record.start < self.job_of(op).known => "starts before its job is known".into(),
            Some(None) => format!("cannot have started: {} has not", before()),
            Some(Some(p)) if record.start < p.start => format!("starts before {} does", before()),
            Some(Some(p)) if record.busy_until() < p.busy_until() => {
                format!("cannot have finished before {}", before())
            }
            _ => return Ok(()),
        };
        Err(Invalid::new(format!("{} {why}", self.op_name(op))))
    }

    pub fn set_now(&mut self, now: Time) -> Result<(), Invalid> {
        self.check_time("now", now)?;
        if let Some((&op, record)) = self.progress.iter().find(|(_, r)| r.latest() > now) {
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
