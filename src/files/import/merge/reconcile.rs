//! Making two sources' records fit together, along each route and on each machine.
//!
//! The export's clock times stand. The scenario's records give way to them as little as will do.

use std::collections::{BTreeMap, HashMap};

use super::lineage::Lineage;
use super::reported::ReportedState;
use crate::shop::{MachineId, OpId, Progress, Shop, Time};

/// Work that the export has in process, with no start on record.
pub struct InProcess {
    pub op: OpId,
    /// Where it may be, the likeliest first.
    pub machines: Vec<MachineId>,
}

pub struct Reconciler<'a> {
    shop: &'a Shop,
    lineage: &'a Lineage,
    pub records: BTreeMap<OpId, Progress>,
    /// Those that were taken as done, since a later step has started.
    pub unbooked: Vec<OpId>,
    /// Those that were running, and have lost their machine to other work.
    pub interrupted: Vec<OpId>,
}

impl<'a> Reconciler<'a> {
    pub fn new(shop: &'a Shop, lineage: &'a Lineage) -> Self {
        Self {
            shop,
            lineage,
            records: BTreeMap::new(),
            unbooked: Vec::new(),
            interrupted: Vec::new(),
        }
    }

    pub fn reconcile(&mut self) {
        self.follow_timed_steps();
        self.precede_later_steps();
        self.clear_overlaps();
        // That may have ended a step before the one ahead of it.
        self.precede_later_steps();
        self.unbooked.sort_unstable();
    }

    fn is_timed(&self, op: OpId) -> bool {
        matches!(self.lineage.steps[op].reported.state, ReportedState::Timed(..))
    }

    /// A step that the export has no times for comes after one that it has.
    fn follow_timed_steps(&mut self) {
        let mut timed: Option<(OpId, Progress)> = None;
        for op in Vec::from_iter(self.records.keys().copied()) {
            let mut record = self.records[&op];
            if self.is_timed(op) {
                timed = Some((op, record));
            } else if let Some((earlier, limit)) = timed
                && self.shop.op(earlier).job == self.shop.op(op).job
            {
                let was_instant = record.is_instant();
                record.end = record.end.map(|end| end.max(limit.latest()));
                record.start =
                    if was_instant { record.latest() } else { record.start.max(limit.start) };
                self.records.insert(op, record);
            }
        }
    }

    /// Every step before one that has started has started too, and ends no later.
    fn precede_later_steps(&mut self) {
        for op in self.shop.ops().keys().rev() {
            let Some(&next) = self.shop.next(op).and_then(|next| self.records.get(&next)) else {
                continue;
            };
            let record = self.records.entry(op).or_insert_with(|| {
                self.unbooked.push(op);
                Progress {
                    machine: self.shop.first_machine(op),
                    start: next.start,
                    end: Some(next.start),
                }
            });
            let was_instant = record.is_instant();
            record.start = record.start.min(next.start);
            record.end = if was_instant {
                Some(record.start)
            } else {
                record.end.into_iter().chain(next.end).min()
            };
        }
    }

    fn clear_overlaps(&mut self) {
        let takes_a_turn =
            |it: &Progress| !it.is_instant() && !self.shop.machine(it.machine).is_unlimited;
        let records = self.records.iter().map(|(&op, &record)| (op, record));
        let mut turns: Vec<_> = records.filter(|(_, record)| takes_a_turn(record)).collect();
        turns.sort_by_key(|(_, record)| (record.machine, record.start, until(record)));
        let mut holder: Option<(OpId, Progress)> = None;
        for (op, record) in turns {
            let is_in_the_way = |(_, held): &(OpId, Progress)| {
                held.machine == record.machine && record.start < until(held)
            };
            match holder.filter(is_in_the_way) {
                Some((earlier, _)) if self.is_timed(earlier) && !self.is_timed(op) => {
                    self.give_way(op, record.start);
                    continue;
                }
                Some((earlier, _)) => self.give_way(earlier, record.start),
                None => {}
            }
            holder = Some((op, record));
        }
    }

    /// Finished work ends then. Running work is planned again, unless its job has moved on.
    fn give_way(&mut self, op: OpId, at: Time) {
        let has_moved_on = self.shop.next(op).is_some_and(|next| self.records.contains_key(&next));
        let Some(record) = self.records.get_mut(&op) else { return };
        if record.end.is_none() && !has_moved_on {
            self.records.remove(&op);
            self.interrupted.push(op);
            return;
        }
        if record.end.is_none() {
            self.unbooked.push(op);
        }
        record.end = Some(at);
    }

    /// Starts work in process now, each on the first of its machines that is free, or else in place
    /// of work that the export does not have in hand. With neither, it waits its turn.
    pub fn start(&mut self, in_process: &[InProcess]) {
        let shop = self.shop;
        let running = self.records.iter().filter(|(_, record)| record.end.is_none());
        let mut holders: Holders = running.map(|(&op, record)| (record.machine, op)).collect();
        for pass in [Pass::FirstChoice, Pass::AnyFree, Pass::Displacing] {
            for work in in_process {
                if !self.is_next_to_start(work.op) {
                    continue;
                }
                let Some(machine) = self.machine_for(work, &holders, pass) else { continue };
                if !shop.machine(machine).is_unlimited
                    && let Some(holder) = holders.insert(machine, work.op)
                {
                    self.records.remove(&holder);
                    self.interrupted.push(holder);
                }
                self.records.insert(work.op, Progress { machine, start: shop.now(), end: None });
            }
        }
    }

    fn is_next_to_start(&self, op: OpId) -> bool {
        let has_started = |op| self.records.contains_key(&op);
        !has_started(op) && self.shop.previous(op).is_none_or(has_started)
    }

    fn machine_for(&self, work: &InProcess, holders: &Holders, pass: Pass) -> Option<MachineId> {
        let is_free =
            |machine| self.shop.machine(machine).is_unlimited || !holders.contains_key(&machine);
        let mut machines = work.machines.iter().copied();
        match pass {
            Pass::FirstChoice => machines.next().filter(|&first| is_free(first)),
            Pass::AnyFree => machines.find(|&machine| is_free(machine)),
            Pass::Displacing => machines.find(|&machine| {
                is_free(machine) || self.may_be_displaced(holders[&machine], work.op)
            }),
        }
    }

    fn may_be_displaced(&self, holder: OpId, by: OpId) -> bool {
        let is_followed = |next| next == by || self.records.contains_key(&next);
        !self.lineage.steps[holder].reported.state.is_in_hand()
            && !self.shop.next(holder).is_some_and(is_followed)
    }
}

/// The operation that runs on each busy machine.
type Holders = HashMap<MachineId, OpId>;

/// Machines are given out in passes, so that no work takes the one that other work was planned on
/// while a different one is free.
#[derive(Clone, Copy)]
enum Pass {
    FirstChoice,
    AnyFree,
    Displacing,
}

fn until(record: &Progress) -> Time {
    record.end.unwrap_or(Time::NEVER)
}
