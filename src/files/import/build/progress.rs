//! Making one consistent history from a table's progress.
//!
//! A booking is an actual start or end. Those of a real shop overlap, have no end, or are out of
//! route order, and a status gives progress with no times at all. Each repair has a warning.

use std::collections::{BTreeMap, BTreeSet};

use super::machines::ResourceNames;
use crate::files::import::bookings;
use crate::files::import::coverage::Coverage;
use crate::files::import::error::ImportError;
use crate::files::import::records::{ProgressRecord, StepState};
use crate::files::import::report::Report;
use crate::files::import::warning::Warning;
use crate::shop::{MachineId, OpId, Progress, Shop, Time};

/// What the table says of each step of the jobs that are under way.
pub type ProgressRecords<'a> = BTreeMap<OpId, ProgressRecord<'a>>;

struct History<'a, 'r> {
    shop: &'a Shop,
    records: ProgressRecords<'r>,
    /// Where each operation may have run.
    machines: BTreeMap<OpId, Vec<MachineId>>,
    /// The history so far.
    progress: BTreeMap<OpId, Progress>,
    /// The operations in it whose times were made up.
    untimed: BTreeSet<OpId>,
    report: &'a mut Report,
}

#[derive(Clone, Copy)]
struct Booking {
    op: OpId,
    progress: Progress,
}

/// `now` is what the flags and the cells say. Later bookings move it on.
pub fn add(
    records: ProgressRecords,
    now: Time,
    names: &ResourceNames,
    shop: &mut Shop,
    coverage: &mut Coverage,
    report: &mut Report,
) {
    let mut machines = BTreeMap::new();
    for (&op, record) in &records {
        if let Some(able) = report.keep(machines_of(op, record, names, shop)) {
            machines.insert(op, able);
        }
    }
    // Progress that follows an unreadable row would only be refused for that.
    if report.has_faults() {
        return;
    }
    let now = records.values().filter_map(|it| it.end.or(it.start)).fold(now, Time::max);
    let mut history = History {
        shop,
        records,
        machines,
        progress: BTreeMap::new(),
        untimed: BTreeSet::new(),
        report,
    };
    history.close_earlier_steps();
    history.drop_starts_after_waiting_steps();
    history.book_clocked();
    history.separate_overlaps();
    history.end_steps_before_finished();
    history.finish_untimed(now);
    history.keep_route_order();
    history.start_untimed(now);
    let History { records, mut machines, progress, untimed, .. } = history;
    machines.retain(|op, able| able.len() > 1 && progress.contains_key(op));
    if let Err((op, why)) = shop.set_progress(progress) {
        report.fault(records[&op].row.fault(why));
    }
    coverage.unplaced = machines;
    coverage.untimed = untimed;
}

fn machines_of(
    op: OpId,
    record: &ProgressRecord,
    names: &ResourceNames,
    shop: &Shop,
) -> Result<Vec<MachineId>, ImportError> {
    let Some(cell) = record.machine else {
        return Ok(shop.options(op).map(|(machine, _)| machine).collect());
    };
    let mut machines = names.machines(cell, shop).unwrap_or_default();
    machines.retain(|&machine| shop.expected_on(op, machine).is_some());
    if machines.is_empty() {
        let name = shop.op_name(op);
        let able = shop.options_name(op);
        return Err(cell.fault(format!("{name} can run on {able}, not on {}", cell.shown())));
    }
    Ok(machines)
}

impl History<'_, '_> {
    /// Work cannot have reached a step without passing those before it.
    fn close_earlier_steps(&mut self) {
        let ops: Vec<_> = self.records.keys().rev().copied().collect();
        for op in ops {
            let Some(next) = self.shop.next(op) else { continue };
            let own = self.records[&op];
            let later = self.records[&next];
            let is_passed = match later.state {
                StepState::Finished => own.state < StepState::Finished,
                StepState::Running => own.state == StepState::NotStarted,
                StepState::NotStarted | StepState::PartlyDone => false,
            };
            if is_passed {
                let next_name = self.shop.op_name(next);
                let state = if later.state == StepState::Finished { "is" } else { "has started" };
                let why = format!("is not booked as finished, but {next_name} {state}");
                self.warn("unbooked", op, &format!("{why}, so it was taken as finished"));
                self.records.insert(op, ProgressRecord { state: StepState::Finished, ..own });
            }
        }
    }

    /// A step cannot have a start on record while an earlier one is yet to be put on a machine.
    fn drop_starts_after_waiting_steps(&mut self) {
        let mut follows_waiting_step = false;
        for (&op, record) in &mut self.records {
            if self.shop.previous(op).is_none() {
                follows_waiting_step = false;
            }
            if follows_waiting_step {
                record.start = None;
            }
            if record.state < StepState::Finished && record.start.is_none() {
                follows_waiting_step = true;
            }
        }
    }

    /// Where only one end of finished work is on record, it takes no time there.
    fn book_clocked(&mut self) {
        for (&op, record) in &self.records {
            let Some(start) = record.start.or(record.end) else { continue };
            let end =
                if record.state == StepState::Finished { record.end.or(Some(start)) } else { None };
            self.progress.insert(op, Progress { machine: self.machines[&op][0], start, end });
        }
        let mut unplaced = self.machines.clone();
        unplaced.retain(|_, able| able.len() > 1);
        bookings::place(self.shop, &mut self.progress, &unplaced);
    }

    /// Leaves one operation at a time on each machine. Ends stay as they were booked, since
    /// lateness is measured by them.
    fn separate_overlaps(&mut self) {
        let occupies =
            |it: &Progress| !it.is_instant() && !self.shop.machine(it.machine).is_unlimited;
        let all = self.progress.iter().map(|(&op, &progress)| Booking { op, progress });
        let mut bookings: Vec<_> = all.filter(|booking| occupies(&booking.progress)).collect();
        bookings.sort_by_key(|Booking { progress: it, .. }| {
            (it.machine, it.start, it.end.unwrap_or(Time::NEVER))
        });
        for of_machine in bookings.chunk_by(|a, b| a.progress.machine == b.progress.machine) {
            let mut previous = of_machine[0];
            for &booking in &of_machine[1..] {
                let booking = self.put_after(previous, booking);
                if !booking.progress.is_instant() {
                    previous = booking;
                }
            }
        }
    }

    /// The later booking, once the two no longer overlap.
    fn put_after(&mut self, earlier: Booking, mut later: Booking) -> Booking {
        let Some(end) = earlier.progress.end else {
            self.interrupt(earlier.op, later.op, later.progress.start);
            return later;
        };
        if later.progress.start < end {
            later.progress.start = end.min(later.progress.end.unwrap_or(end));
            let other = self.shop.op_name(earlier.op);
            let start = self.shop.moment(later.progress.start);
            let why =
                format!("overlaps {other} on its machine, so it was taken to start at {start}");
            self.warn("overlap", later.op, &why);
            self.progress.insert(later.op, later.progress);
        }
        later
    }

    /// `op` was never booked off its machine, on which `by` started `at` that time.
    fn interrupt(&mut self, op: OpId, by: OpId, at: Time) {
        let has_moved_on = self.shop.next(op).is_some_and(|next| self.progress.contains_key(&next));
        let by = self.shop.op_name(by);
        let outcome = if has_moved_on { "it was taken to end then" } else { "it is planned again" };
        let why = format!("has no end, but {by} started on its machine, so {outcome}");
        self.warn("interrupted", op, &why);
        let state = if has_moved_on { StepState::Finished } else { StepState::PartlyDone };
        self.records.entry(op).and_modify(|record| record.state = state);
        if has_moved_on {
            self.progress.entry(op).and_modify(|record| record.end = Some(at));
        } else {
            self.progress.remove(&op);
        }
    }

    /// An interruption may have ended a step while the one before it has no end.
    fn end_steps_before_finished(&mut self) {
        for op in self.progress.keys().rev().copied().collect::<Vec<_>>() {
            let own = self.progress[&op];
            let next = self.shop.next(op).and_then(|next| self.progress.get(&next));
            if own.end.is_none()
                && let Some(&Progress { start, end: Some(_), .. }) = next
            {
                let why = "has no end, but the next step has, so it was taken as finished";
                self.warn("unbooked", op, why);
                self.progress.insert(op, Progress { end: Some(start.max(own.start)), ..own });
            }
        }
    }

    /// Finished work with no clock times stands at the start of the job's next booking, or else at
    /// now.
    fn finish_untimed(&mut self, now: Time) {
        for (&op, record) in self.records.iter().rev() {
            if record.state == StepState::Finished && !self.progress.contains_key(&op) {
                let next = self.shop.next(op).and_then(|next| self.progress.get(&next));
                let at = next.map_or(now, |next| next.start);
                let machine = self.machines[&op][0];
                self.progress.insert(op, Progress { machine, start: at, end: Some(at) });
                self.untimed.insert(op);
            }
        }
    }

    /// A step that was booked ahead of the one before it is moved behind that.
    fn keep_route_order(&mut self) {
        for op in self.progress.keys().copied().collect::<Vec<_>>() {
            let Some(&before) = self.shop.previous(op).and_then(|it| self.progress.get(&it)) else {
                continue;
            };
            let own = self.progress[&op];
            if own.end.is_some_and(|end| end < own.start) {
                // Work that ends before it starts is left for the shop to refuse.
                continue;
            }
            let ends_first = own.end.is_some() && own.end < before.end;
            let moved = match before.end {
                Some(end) if ends_first => Progress { start: end, end: Some(end), ..own },
                _ => Progress { start: own.start.max(before.start), ..own },
            };
            if moved != own && !self.untimed.contains(&op) {
                let before = self.shop.previous_name(op);
                let why = format!("is booked ahead of {before}, and was taken to follow it");
                self.warn("order", op, &why);
            }
            self.progress.insert(op, moved);
        }
    }

    /// What is in process starts now, if the step before it has started and a machine is free.
    fn start_untimed(&mut self, now: Time) {
        let running = self.progress.values().filter(|record| record.end.is_none());
        let mut busy: BTreeSet<_> = running.map(|record| record.machine).collect();
        let in_process = self.records.iter().filter(|(_, it)| it.state == StepState::Running);
        let in_process: Vec<_> = in_process.map(|(&op, _)| op).collect();
        for op in in_process {
            let has_come = self.shop.previous(op).is_none_or(|it| self.progress.contains_key(&it));
            if self.progress.contains_key(&op) || !has_come {
                continue;
            }
            let is_free =
                |it: &&MachineId| self.shop.machine(**it).is_unlimited || !busy.contains(it);
            let Some(&machine) = self.machines[&op].iter().find(is_free) else {
                let why = "is in process, but other work is on its machine, \
                           so the rest of it waits its turn";
                self.warn("busy", op, why);
                continue;
            };
            busy.insert(machine);
            self.progress.insert(op, Progress { machine, start: now, end: None });
            self.untimed.insert(op);
        }
    }

    fn warn(&mut self, kind: &'static str, op: OpId, why: &str) {
        let why = format!("{} {why}", self.shop.op_name(op));
        self.report.warn_of_case(kind, Warning::new(self.records[&op].row.place(), why));
    }
}
