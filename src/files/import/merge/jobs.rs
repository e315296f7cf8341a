//! Merging one order: its route, and each of the jobs that the scenario has for it.

use std::collections::HashSet;
use std::sync::Arc;

use super::fields::{FieldMerger, Shares};
use super::lineage::{MergedJob, StepLineage};
use super::lots::{self, LotPart, PartStep};
use super::needs::StepPlaces;
use super::reported::{ReportedProgress, ReportedState};
use super::routes::{self, StepMatches, StepPair};
use super::sides::Sides;
use crate::plan::StepName;
use crate::shop::{JobSpec, OpId, Share, Shop, StepSpec};

/// One order, as each side has it.
pub struct OrderSides<'a> {
    pub last: Option<&'a JobSpec>,
    /// The scenario's jobs for it. Empty if it has none.
    pub parts: &'a [LotPart],
    pub new: &'a JobSpec,
    /// For each of the new steps.
    pub reported: &'a [ReportedProgress],
}

pub struct OrderMerger<'a> {
    name: Arc<str>,
    old: &'a Shop,
    /// The merged shop, with no jobs yet.
    shop: &'a Shop,
    last: Option<&'a JobSpec>,
    new: &'a JobSpec,
    reported: &'a [ReportedProgress],
    parts: &'a [LotPart],
    /// The longest of the parts' routes.
    own: &'a [StepSpec],
    /// The order's route as the scenario will remember it.
    alignment: Vec<AlignedStep>,
    has_numbers: bool,
}

/// A step's places in the three routes.
#[derive(Clone, Copy)]
struct AlignedStep {
    last: Option<usize>,
    own: Option<usize>,
    new: Option<usize>,
}

impl<'a> OrderMerger<'a> {
    pub fn new(old: &'a Shop, shop: &'a Shop, sides: OrderSides<'a>) -> Self {
        let OrderSides { last, parts, new, reported } = sides;
        let routes = parts.iter().map(|part| &part.spec.route[..]);
        let own = routes.max_by_key(|route| route.len()).unwrap_or_default();
        let has_numbers = routes::is_numbered(&new.route);
        let name = new.name.as_str().into();
        let mut merger = Self {
            name,
            old,
            shop,
            last,
            new,
            reported,
            parts,
            own,
            alignment: Vec::new(),
            has_numbers,
        };
        merger.alignment = merger.align();
        merger
    }

    /// Without a last export, the scenario's route stands in for it.
    fn last_route(&self) -> &'a [StepSpec] {
        self.last.map_or(self.own, |last| &last.route)
    }

    /// Many systems stop exporting a step once it is done. It stays, so steps keep their places.
    fn align(&self) -> Vec<AlignedStep> {
        let last = self.last_route();
        let own = self.own_places();
        let aligned = |StepPair { before, after }| AlignedStep {
            last: before,
            own: before.and_then(|it| own[it]),
            new: after,
        };
        let matches = routes::matches(self.shop, last, &self.new.route);
        let stays = |step: &AlignedStep| {
            step.new.is_some() || step.own.is_some_and(|own| self.has_started(own))
        };
        routes::interleave(&matches, last.len()).into_iter().map(aligned).filter(stays).collect()
    }

    /// For each of the last export's steps. The routes differ only if the job was entered afresh.
    fn own_places(&self) -> StepMatches {
        let last = self.last_route();
        if last.len() == self.own.len() {
            return (0..last.len()).map(Some).collect();
        }
        routes::matches(self.shop, self.own, last)
    }

    fn has_started(&self, own: usize) -> bool {
        let mut ops = self.parts.iter().filter_map(|part| self.op(part, own));
        ops.any(|op| self.old.progress().contains_key(&op))
    }

    /// A part that was split off after a step had started does not have that step.
    fn op(&self, part: &LotPart, own: usize) -> Option<OpId> {
        self.old.job(part.job).ops.clone().nth(own.checked_sub(self.first_of(part))?)
    }

    /// The place in the longest route at which the part's own begins.
    fn first_of(&self, part: &LotPart) -> usize {
        self.own.len() - part.spec.route.len()
    }

    /// Where each step of the two exports stands in the remembered route.
    pub fn step_places(&self) -> StepPlaces {
        let mut last = vec![None; self.last_route().len()];
        let mut new = vec![None; self.new.route.len()];
        for (place, aligned) in self.alignment.iter().enumerate() {
            if let Some(step) = aligned.last {
                last[step] = Some(place);
            }
            if let Some(step) = aligned.new {
                new[step] = Some(place);
            }
        }
        StepPlaces { last, new, steps: self.alignment.len() }
    }

    /// The order as the scenario will remember it: the new export's, and the last one's where that
    /// lacks a column or a row.
    pub fn exported(&self, fields: &mut FieldMerger) -> JobSpec {
        let last = self.last.unwrap_or(self.new);
        let mut job =
            fields.job(Sides { last: Some(last), own: last, new: self.new }, Shares::WHOLE);
        for (place, &aligned) in self.alignment.iter().enumerate() {
            let last = aligned.last.map(|last| &self.last_route()[last]);
            let step = match (last, aligned.new) {
                (Some(last), Some(new)) if self.last.is_some() => {
                    let is_finished = self.reported[new].state.end().is_some();
                    let new = &self.new.route[new];
                    let is_counted = is_finished || new.done.share > Share::NONE;
                    let done = if is_counted { new.done.share } else { last.done.share };
                    let sides = Sides { last: Some(last), own: last, new };
                    fields.step(String::new(), &sides, Shares::WHOLE, done)
                }
                (_, Some(new)) => self.new.route[new].clone(),
                (last, None) => last.cloned().unwrap_or_default(),
            };
            job.route.push(self.numbered(step, aligned, place));
        }
        self.note_new_route(fields);
        job
    }

    fn note_new_route(&self, fields: &mut FieldMerger) {
        let has_steps_before = self.last.is_some() || !self.parts.is_empty();
        let last_places = self.alignment.iter().map(|aligned| aligned.last);
        let is_same = last_places.eq((0..self.last_route().len()).map(Some));
        if has_steps_before && !is_same {
            fields.note_change("route");
        }
    }

    /// A number is kept only where it is not the step's place in the order's route.
    fn numbered(&self, mut step: StepSpec, aligned: AlignedStep, place: usize) -> StepSpec {
        if self.has_numbers
            && let Some(new) = aligned.new
        {
            step.number = Some(routes::number(&self.new.route, new).into());
        }
        step.number = step.number.filter(|number| **number != (place + 1).to_string());
        step
    }

    /// For an order of which the scenario has no job.
    pub fn fresh(&self, exported: JobSpec) -> MergedJob {
        let source = |(place, reported): (usize, &ReportedProgress)| StepLineage {
            old: None,
            exported: Some(self.step_name(place)),
            reported: reported.clone(),
        };
        MergedJob {
            lineages: self.reported.iter().enumerate().map(source).collect(),
            spec: exported,
            old: None,
        }
    }

    /// One for each part that still has a step.
    pub fn merged_jobs(&self, fields: &mut FieldMerger) -> Vec<MergedJob> {
        let mut jobs = Vec::new();
        for part in self.parts {
            let sides = Sides { last: self.last, own: &part.spec, new: self.new };
            let spec = fields.job(sides, part.shares);
            jobs.push(MergedJob { spec, lineages: Vec::new(), old: Some(part.job) });
        }
        let matches = self.alignment.iter().map(|aligned| aligned.own).collect();
        let once_exported: HashSet<_> = self.own_places().into_iter().flatten().collect();
        // How many of the scenario's steps lie behind, which tells the parts that a new one is in.
        let mut passed = 0;
        for StepPair { before: own, after: place } in routes::interleave(&matches, self.own.len()) {
            passed = own.map_or(passed, |own| own + 1);
            let aligned = match place {
                Some(place) => self.alignment[place],
                None => AlignedStep { last: None, own, new: None },
            };
            let is_cancelled =
                place.is_none() && own.is_some_and(|own| once_exported.contains(&own));
            if is_cancelled {
                continue;
            }
            let is_added_by_planner = place.is_none();
            let is_removed_by_planner = aligned.last.is_some() && own.is_none();
            if is_added_by_planner || is_removed_by_planner {
                fields.note_edit();
            }
            if is_removed_by_planner {
                continue;
            }
            for part_step in self.part_steps(aligned, passed) {
                self.add_step(&mut jobs[part_step.part], aligned, place, part_step, fields);
            }
        }
        self.note_new_route(fields);
        if jobs.iter().any(|job| job.spec.lot.is_some()) {
            fields.note_edit();
        }
        jobs.retain(|job| !job.spec.route.is_empty());
        jobs
    }

    /// `place` is the step's in the remembered route, if it is there.
    fn add_step(
        &self,
        job: &mut MergedJob,
        aligned: AlignedStep,
        place: Option<usize>,
        part_step: PartStep,
        fields: &mut FieldMerger,
    ) {
        let subject = format!("{}.{}", job.spec.name, job.spec.route.len() + 1);
        let mut step = self.step(subject, aligned, &part_step, fields);
        if let Some(place) = place {
            step = self.numbered(step, aligned, place);
        }
        job.spec.route.push(step);
        let exported = place.map(|place| self.step_name(place));
        job.lineages.push(StepLineage {
            old: part_step.op,
            exported,
            reported: part_step.reported,
        });
    }

    fn step_name(&self, place: usize) -> StepName {
        StepName { job: self.name.clone(), step: place + 1 }
    }

    /// The parts' work on one step, with what the export says of it. `passed` counts the
    /// scenario's steps up to here.
    fn part_steps(&self, aligned: AlignedStep, passed: usize) -> Vec<PartStep> {
        let mut part_steps = Vec::new();
        let mut absent = Shares { before: 0.0, after: 0.0 };
        for (place, part) in self.parts.iter().enumerate() {
            let op = aligned.own.and_then(|own| self.op(part, own));
            if op.is_none() && (aligned.own.is_some() || passed < self.first_of(part)) {
                absent.before += part.shares.before;
                absent.after += part.shares.after;
                continue;
            }
            let record = op.and_then(|op| self.old.progress().get(&op).copied());
            let done = op.map_or(Share::NONE, |op| self.old.op(op).done.share);
            part_steps.push(PartStep {
                part: place,
                op,
                shares: part.shares,
                record,
                done,
                reported: ReportedProgress::default(),
            });
        }
        // The parts that lack this step were split off later, so their pieces were still in the lot.
        if let Some(lot) = part_steps.iter_mut().min_by_key(|it| self.parts[it.part].job) {
            lot.shares.before += absent.before;
            lot.shares.after += absent.after;
        }
        let now = self.shop.now();
        if let Some(new) = aligned.new {
            let done = self.new.route[new].done.share;
            lots::share_out(&mut part_steps, &self.reported[new], done, now);
        } else if aligned.last.is_some() {
            // The export has dropped the step, so it is done.
            let finished = ReportedProgress::of(ReportedState::FinishedBy(now));
            lots::share_out(&mut part_steps, &finished, Share::NONE, now);
        }
        part_steps
    }

    fn step(
        &self,
        subject: String,
        aligned: AlignedStep,
        part_step: &PartStep,
        fields: &mut FieldMerger,
    ) -> StepSpec {
        let part = &self.parts[part_step.part];
        let own = aligned.own.map(|own| &part.spec.route[own - self.first_of(part)]);
        let Some(new) = aligned.new.map(|new| &self.new.route[new]) else {
            return own.cloned().unwrap_or_default();
        };
        let done = if part_step.is_finished() { Share::NONE } else { part_step.done };
        let Some(own) = own else { return fields.part_of(new, part_step.shares.after, done) };
        let last = self.last.zip(aligned.last).map(|(last, step)| &last.route[step]);
        let sides = Sides { last, own, new };
        if part_step.was_finished() {
            fields.finished_step(&sides, part_step.shares)
        } else if part_step.is_finished() {
            // What becomes of its times no longer matters to anyone.
            fields.unreported().step(subject, &sides, part_step.shares, done)
        } else {
            fields.step(subject, &sides, part_step.shares, done)
        }
    }
}
