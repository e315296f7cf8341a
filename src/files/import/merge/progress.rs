//! Joining the export's progress to the scenario's. What is finished stays finished.

use std::collections::HashSet;

use super::bookings::Bookings;
use super::draft::{Origins, State};
use super::summary::Summary;
use crate::files::import::bookings::{self, Unplaced};
use crate::plan::Plan;
use crate::shop::{Done, Invalid, MachineId, OpId, Progress, Share, Shop, Time};

/// `plan` is today's, in the numbers of `old`.
pub fn merge(
    old: &Shop,
    plan: &Plan,
    origins: &Origins,
    shop: &mut Shop,
    summary: &mut Summary,
) -> Result<(), Invalid> {
    let restrictions = old.restrictions();
    let mut all = Bookings::new(shop, origins);
    let mut unplaced = Unplaced::new();
    let mut in_process = Vec::new();
    for (op, origin) in origins.of.iter_enumerated() {
        let own = origins.record(old, op);
        let state = origin.news.state;
        if own.is_none() && matches!(state, State::Silent | State::UnderWay) {
            continue;
        }
        let planned = origin.old.and_then(|op| plan.slot(op)).map(|slot| slot.machine);
        let mut machines = candidates(shop, op, &origin.news.machines);
        machines.sort_by_key(|&machine| {
            let is_barred = origin.old.is_some_and(|op| !restrictions.allow(op, machine));
            (Some(machine) != own.map(|own| own.machine), is_barred, Some(machine) != planned)
        });
        // Only clock times outweigh the record of where it ran.
        let own = own.map(|own| match shop.expected_on(op, own.machine) {
            Some(_) => own,
            None => Progress { machine: machines[0], ..own },
        });
        let Some(record) = joined(own, state, machines[0]) else {
            in_process.push((op, machines));
            continue;
        };
        all.records.insert(op, record);
        let is_on_record = own.is_some_and(|own| own.machine == record.machine);
        if matches!(state, State::Timed(..)) && machines.len() > 1 && !is_on_record {
            unplaced.insert(op, machines);
        }
    }
    bookings::place(shop, &mut all.records, &unplaced);
    all.reconcile();
    all.start(&in_process);

    let unbooked: HashSet<_> = all.unbooked.iter().collect();
    for (op, record) in all.records.iter().filter(|(op, _)| !unbooked.contains(op)) {
        match (origins.record(old, *op).map(|own| own.end), record.end) {
            (None | Some(None), Some(_)) => summary.finished += 1,
            (None, None) => summary.started += 1,
            _ => {}
        }
    }
    summary.unbooked.extend(all.unbooked.iter().map(|&op| shop.op_name(op)));
    summary.interrupted.extend(all.interrupted.iter().map(|&op| shop.op_name(op)));
    let records = all.records;
    shop.set_progress(records).map_err(|(_, why)| why)
}

/// Those of the operation's machines that the export names, or else all of them.
fn candidates(shop: &Shop, op: OpId, named: &[MachineId]) -> Vec<MachineId> {
    let named: HashSet<_> = named.iter().collect();
    let able = shop.options(op).map(|(machine, _)| machine);
    let (meant, others): (Vec<_>, Vec<_>) = able.partition(|machine| named.contains(machine));
    if meant.is_empty() { others } else { meant }
}

/// `None` for work in process that has yet to find a machine.
fn joined(own: Option<Progress>, state: State, machine: MachineId) -> Option<Progress> {
    match (own, state) {
        (_, State::Timed(start, end)) => {
            let own_end = own.and_then(|own| own.end).map(|end| end.max(start));
            Some(Progress { machine, start, end: end.or(own_end) })
        }
        (Some(own), State::FinishedBy(end)) => {
            Some(Progress { end: own.end.or(Some(end.max(own.start))), ..own })
        }
        (None, State::FinishedBy(end)) => Some(Progress { machine, start: end, end: Some(end) }),
        _ => own,
    }
}

/// The time spent stands unless the export has counted the pieces afresh.
pub fn recount_time_spent(old: &Shop, origins: &Origins, shop: &mut Shop) -> Result<(), Invalid> {
    let merged = shop.clone();
    count_time_spent(shop, |op| {
        let origin = &origins.of[op];
        let before = old.op(origin.old?).done;
        let has_moved = merged.op(op).done.share != before.share || merged.now() > old.now();
        let is_recounted = origin.news.state.is_in_hand() && has_moved;
        (!is_recounted).then_some(before.spent)
    })
}

/// Work that keeps its start must still have its remaining pieces before it, counted from now.
/// This needs the shop's hours and downtime.
pub fn count_time_spent(
    shop: &mut Shop,
    known: impl Fn(OpId) -> Option<Time>,
) -> Result<(), Invalid> {
    let is_partly_done = |&op: &OpId| shop.op(op).done.share > Share::NONE;
    let partly_done: Vec<_> = shop.ops().keys().filter(is_partly_done).collect();
    if partly_done.is_empty() {
        return Ok(());
    }
    let calendars = shop.calendars();
    for op in partly_done {
        let until_now = |it: &Progress| calendars[it.machine].working_between(it.start, shop.now());
        let spent = match shop.progress().get(&op) {
            Some(record) if record.end.is_some() => continue,
            Some(record) => known(op).unwrap_or_else(|| until_now(record)),
            None => Time::ZERO,
        };
        shop.set_done(op, Done { spent, ..shop.op(op).done })?;
    }
    Ok(())
}
