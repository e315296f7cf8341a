//! Joining the export's progress to the scenario's. What is finished stays finished.

use std::collections::HashSet;

use super::inputs::MergeInputs;
use super::lineage::Lineage;
use super::reconcile::{InProcess, Reconciler};
use super::reported::ReportedState;
use super::summary::MergeSummary;
use crate::files::import::bookings::{self, Unplaced};
use crate::shop::{Done, Invalid, MachineId, OpId, Progress, Share, Shop, Time};

pub fn merge(
    inputs: MergeInputs,
    lineage: &Lineage,
    shop: &mut Shop,
    summary: &mut MergeSummary,
) -> Result<(), Invalid> {
    let MergeInputs { old, plan, .. } = inputs;
    let restrictions = old.restrictions();
    let mut reconciler = Reconciler::new(shop, lineage);
    let mut unplaced = Unplaced::new();
    let mut in_process = Vec::new();
    for (op, source) in lineage.steps.iter_enumerated() {
        let own = lineage.record(old, op);
        let state = source.reported.state;
        if own.is_none() && matches!(state, ReportedState::Silent | ReportedState::UnderWay) {
            continue;
        }
        let planned = source.old.and_then(|op| plan.slot(op)).map(|slot| slot.machine);
        let mut machines = candidates(shop, op, &source.reported.machines);
        // The likeliest first: the one on record, then those that are allowed, and of them the plan's.
        let on_record = own.map(|own| own.machine);
        let is_barred = |machine| source.old.is_some_and(|op| !restrictions.allow(op, machine));
        machines.sort_by_key(|&it| (Some(it) != on_record, is_barred(it), Some(it) != planned));
        // The record moves to another machine if the step no longer has its own.
        let own = own.map(|own| match shop.expected_on(op, own.machine) {
            Some(_) => own,
            None => Progress { machine: machines[0], ..own },
        });
        let Some(record) = joined(own, state, machines[0]) else {
            in_process.push(InProcess { op, machines });
            continue;
        };
        reconciler.records.insert(op, record);
        let is_on_record = own.is_some_and(|own| own.machine == record.machine);
        if matches!(state, ReportedState::Timed(..)) && machines.len() > 1 && !is_on_record {
            unplaced.insert(op, machines);
        }
    }
    bookings::place(shop, &mut reconciler.records, &unplaced);
    reconciler.reconcile();
    reconciler.start(&in_process);
    tell(&reconciler, old, lineage, shop, summary);
    let records = reconciler.records;
    shop.set_progress(records).map_err(|(_, why)| why)
}

fn tell(
    merged: &Reconciler,
    old: &Shop,
    lineage: &Lineage,
    shop: &Shop,
    summary: &mut MergeSummary,
) {
    let unbooked: HashSet<_> = merged.unbooked.iter().collect();
    for (&op, record) in merged.records.iter().filter(|(op, _)| !unbooked.contains(op)) {
        let own = lineage.record(old, op);
        let was_finished = own.is_some_and(|own| own.end.is_some());
        if record.end.is_some() && !was_finished {
            summary.finished += 1;
        } else if own.is_none() {
            summary.started += 1;
        }
    }
    summary.unbooked.extend(merged.unbooked.iter().map(|&op| shop.op_name(op)));
    summary.interrupted.extend(merged.interrupted.iter().map(|&op| shop.op_name(op)));
}

/// Those of the operation's machines that the export names, or else all of them.
fn candidates(shop: &Shop, op: OpId, named: &[MachineId]) -> Vec<MachineId> {
    let named: HashSet<_> = named.iter().collect();
    let able = shop.options(op).map(|(machine, _)| machine);
    let (meant, others): (Vec<_>, Vec<_>) = able.partition(|machine| named.contains(machine));
    if meant.is_empty() { others } else { meant }
}

/// The scenario's record with what the export adds. `None` for work in process that has yet to find
/// a machine.
fn joined(own: Option<Progress>, state: ReportedState, machine: MachineId) -> Option<Progress> {
    match (own, state) {
        (_, ReportedState::Timed(start, end)) => {
            let own_end = own.and_then(|own| own.end).map(|end| end.max(start));
            Some(Progress { machine, start, end: end.or(own_end) })
        }
        (Some(own), ReportedState::FinishedBy(end)) => {
            Some(Progress { end: own.end.or(Some(end.max(own.start))), ..own })
        }
        (None, ReportedState::FinishedBy(end)) => {
            Some(Progress { machine, start: end, end: Some(end) })
        }
        _ => own,
    }
}

/// The time spent stands unless the export has counted the pieces afresh.
pub fn recount_time_spent(old: &Shop, lineage: &Lineage, shop: &mut Shop) -> Result<(), Invalid> {
    let merged = shop.clone();
    count_time_spent(shop, |op| {
        let source = &lineage.steps[op];
        let before = old.op(source.old?).done;
        let has_moved = merged.op(op).done.share != before.share || merged.now() > old.now();
        let is_recounted = source.reported.state.is_in_hand() && has_moved;
        if is_recounted { None } else { Some(before.spent) }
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
