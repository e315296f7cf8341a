//! Orders that were split in the scenario, and that the export has whole.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::fields::Shares;
use super::reported::{ReportedProgress, ReportedState};
use crate::plan::Plan;
use crate::shop::{JobId, JobSpec, Lot, OpId, Progress, Quantity, Share, Shop, Time};

/// Shares closer than this differ only by floating-point error.
const EPSILON: f64 = 1e-9;
/// The same for the share that is done, which a reader works out from rounded times. The size is a
/// judgement.
const DONE_ROUNDING: f64 = 2e-5;

/// The scenario's jobs that make up one order: usually one.
#[derive(Default)]
pub struct OrderJobs {
    pub jobs: Vec<JobId>,
    /// The share of its parts that the export now has as orders of their own.
    ceded: f64,
}

/// By the names that an export has for them.
pub fn orders<'a>(old: &'a Shop, export: &Shop) -> HashMap<&'a str, OrderJobs> {
    let mut orders = HashMap::<_, OrderJobs>::new();
    for (id, job) in old.jobs().iter_enumerated() {
        let mut name = &*job.name;
        if let Some(lot) = job.lot.as_ref().filter(|lot| lot.name != job.name) {
            if export.job_named(name).is_some() {
                orders.entry(&*lot.name).or_default().ceded += lot.share.to_f64();
            } else {
                name = &lot.name;
            }
        }
        orders.entry(name).or_default().jobs.push(id);
    }
    orders.retain(|_, order| !order.jobs.is_empty());
    orders
}

/// One of an order's jobs. Its route is the end of the order's.
pub struct LotPart {
    pub job: JobId,
    /// With the lot that it is to have.
    pub spec: JobSpec,
    pub shares: Shares,
}

impl OrderJobs {
    /// In the order in which the floor is taken to work on them. `last` is the last export's job.
    pub fn parts(
        &self,
        old: &Shop,
        plan: &Plan,
        last: Option<&JobSpec>,
        new: &JobSpec,
    ) -> Vec<LotPart> {
        let part = |&job: &JobId| {
            let mut spec = old.spec(job);
            spec.lot = spec.lot.filter(|lot| *lot.name == new.name);
            let share = spec.lot.as_ref().map_or(1.0, |lot| lot.share.to_f64());
            LotPart { job, spec, shares: Shares { before: share, after: share } }
        };
        let mut parts: Vec<_> = self.jobs.iter().map(part).collect();
        if let Some(first) = parts.first()
            && parts.iter().all(|part| part.spec.lot.is_some())
        {
            let own_pieces = || Some(first.spec.quantity?.to_f64() / first.shares.before);
            let pieces = last.map_or_else(own_pieces, |last| last.quantity.map(Quantity::to_f64));
            self.share_anew(&mut parts, pieces, new);
        }
        let to_start = |job| old.job(job).ops.clone().filter(|op| !old.progress().contains_key(op));
        let next_start = |job| {
            let slot = to_start(job).next().and_then(|op| plan.slot(op));
            slot.map_or(Time::NEVER, |slot| slot.start)
        };
        let steps_after_next = |job| to_start(job).skip(1).count();
        parts.sort_by_cached_key(|part| (steps_after_next(part.job), next_start(part.job)));
        parts
    }

    /// The parts that were split off keep their pieces, and the rest of the lot takes up any change.
    /// Where that would leave it nothing, all keep their proportions.
    fn share_anew(&self, parts: &mut [LotPart], pieces_before: Option<f64>, new: &JobSpec) {
        let ratio =
            pieces_before.zip(new.quantity).map_or(1.0, |(before, new)| before / new.to_f64());
        let held: f64 = parts.iter().map(|part| part.shares.before).sum();
        let is_unchanged = (ratio - 1.0).abs() < EPSILON && self.ceded == 0.0;
        if is_unchanged || held == 0.0 {
            return;
        }
        let total = held + self.ceded;
        let is_rest = |part: &LotPart| part.spec.name == new.name;
        let split_off = parts.iter().filter(|part| !is_rest(part));
        let rest = total - split_off.map(|part| part.shares.before * ratio).sum::<f64>();
        let has_rest = rest > EPSILON && parts.iter().any(is_rest);
        for part in parts {
            let share = Share::nearest(if !has_rest {
                part.shares.before * total / held
            } else if is_rest(part) {
                rest
            } else {
                part.shares.before * ratio
            });
            part.shares.after = share.to_f64();
            let is_whole = share.to_f64() > 1.0 - EPSILON && is_rest(part);
            part.spec.lot =
                if is_whole { None } else { Some(Lot { name: new.name.as_str().into(), share }) };
        }
    }
}

/// One part's work on one of the order's steps.
pub struct PartStep {
    /// Its place among the parts.
    pub part: usize,
    pub op: Option<OpId>,
    pub shares: Shares,
    pub record: Option<Progress>,
    /// The share of its own pieces that it has behind it.
    pub done: Share,
    pub reported: ReportedProgress,
}

impl PartStep {
    pub fn was_finished(&self) -> bool {
        self.record.is_some_and(|record| record.end.is_some())
    }

    pub fn is_finished(&self) -> bool {
        self.was_finished() || self.reported.state.end().is_some()
    }

    fn is_running(&self) -> bool {
        self.record.is_some() && !self.is_finished()
    }

    /// As a share of the whole order's.
    fn pieces_done(&self) -> f64 {
        self.shares.after * if self.was_finished() { 1.0 } else { self.done.to_f64() }
    }
}

/// Shares out what the export says of the whole step, of which the share `done` is behind it.
pub fn share_out(part_steps: &mut [PartStep], reported: &ReportedProgress, done: Share, now: Time) {
    part_steps.sort_by_key(|it| Reverse((it.done > Share::NONE, it.record.is_some())));
    let has_records = part_steps.iter().any(|part_step| part_step.record.is_some());
    let untimed = ReportedProgress { state: reported.state.without_start(), ..reported.clone() };
    // Times of the whole cannot be those of one part, once the parts have their own.
    let of_first = if has_records && part_steps.len() > 1 { &untimed } else { reported };
    if reported.state.end().is_some() {
        for (place, part_step) in part_steps.iter_mut().enumerate() {
            part_step.reported = if place == 0 { of_first.clone() } else { untimed.clone() };
        }
        return;
    }
    // A stale export, or one without the column, takes no pieces back.
    let is_counted = done > Share::NONE;
    if let [only] = part_steps {
        only.reported = of_first.clone();
        if is_counted {
            only.done = done;
        }
        return;
    }
    if is_counted {
        share_pieces(part_steps, done, now);
    }
    let in_hand = part_in_hand(part_steps);
    for (place, part_step) in part_steps.iter_mut().enumerate() {
        if Some(place) == in_hand {
            part_step.reported = of_first.clone();
        } else if part_step.is_running() && reported.state != ReportedState::Silent {
            part_step.reported =
                ReportedProgress { state: ReportedState::UnderWay, ..reported.clone() };
        }
    }
}

/// The one that the floor is working on: the first that runs, or else the first that can have begun.
fn part_in_hand(part_steps: &[PartStep]) -> Option<usize> {
    if let Some(running) = part_steps.iter().position(PartStep::is_running) {
        return Some(running);
    }
    let is_accounted_for = part_steps.iter().any(|it| it.record.is_some() || it.is_finished());
    let may_have_begun = |part_step: &PartStep| part_step.done > Share::NONE || !is_accounted_for;
    part_steps.iter().position(|part_step| !part_step.is_finished() && may_have_begun(part_step))
}

/// New pieces go to the first parts, one after the other. A lower count comes off the last.
fn share_pieces(part_steps: &mut [PartStep], done: Share, now: Time) {
    let mut more = done.to_f64() - part_steps.iter().map(PartStep::pieces_done).sum::<f64>();
    let mut open: Vec<_> =
        part_steps.iter_mut().filter(|part_step| !part_step.was_finished()).collect();
    if more < 0.0 {
        open.reverse();
    }
    for part_step in open {
        if more.abs() < DONE_ROUNDING {
            break;
        }
        let before = part_step.pieces_done();
        part_step.done = Share::nearest(part_step.done.to_f64() + more / part_step.shares.after);
        more -= part_step.pieces_done() - before;
        if (1.0 - part_step.done.to_f64()) * part_step.shares.after < DONE_ROUNDING {
            part_step.reported = ReportedProgress::of(ReportedState::FinishedBy(now));
        }
    }
}
