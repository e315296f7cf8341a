//! Deciding which jobs the merged shop has.

use std::collections::{HashMap, HashSet};

use super::covered::CoveredFields;
use super::export::Translator;
use super::fields::FieldMerger;
use super::inputs::MergeInputs;
use super::jobs::{OrderMerger, OrderSides};
use super::lineage::MergedJob;
use super::lots::{self, OrderJobs};
use super::needs::Renumbering;
use super::summary::MergeSummary;
use crate::plan::{LastExport, Plan};
use crate::shop::{JobId, JobSpec, Shop};

#[derive(Default)]
pub struct OrderBook {
    /// The export's in its order, and then the scenario's own in theirs.
    pub merged_jobs: Vec<MergedJob>,
    /// As the scenario will remember them.
    pub exported: Vec<JobSpec>,
    pub renumbering: Renumbering,
}

struct OrderBookMerger<'a> {
    old: &'a Shop,
    /// The last export's jobs.
    last: Option<HashMap<&'a str, &'a JobSpec>>,
    plan: &'a Plan,
    translator: Translator<'a>,
    covered: &'a CoveredFields<'a>,
    summary: &'a mut MergeSummary,
    orders: OrderBook,
    /// Parts of lots, and jobs that the export does not have.
    own: Vec<MergedJob>,
}

pub fn merge(inputs: MergeInputs, translator: Translator, summary: &mut MergeSummary) -> OrderBook {
    let MergeInputs { old, plan, last, covered } = inputs;
    let export = translator.export.shop;
    let mut merger = OrderBookMerger {
        old,
        last: last.map(|last| last.jobs.iter().map(|job| (&*job.name, job)).collect()),
        plan,
        translator,
        covered,
        summary,
        orders: OrderBook::default(),
        own: Vec::new(),
    };
    let mut unmatched = lots::orders(old, export);
    for (id, job) in export.jobs().iter_enumerated() {
        merger.add(id, &unmatched.remove(&*job.name).unwrap_or_default());
    }
    merger.orders.renumbering.read_needs_of(export);
    let coverage = translator.export.coverage;
    let skipped = LeftOut::new(&coverage.skipped);
    let mut unmatched = Vec::from_iter(unmatched);
    unmatched.sort_by_key(|(_, order)| order.jobs[0]);
    merger.keep_or_remove(&unmatched, &LeftOut::new(&coverage.closed), &skipped);
    for job in last.iter().flat_map(|last| &last.jobs) {
        if skipped.has(&job.name) && export.job_named(&job.name).is_none() {
            merger.orders.renumbering.keep_unread(job);
            merger.orders.exported.push(job.clone());
        }
    }
    merger.own.sort_by_key(|job| job.old);
    merger.orders.merged_jobs.append(&mut merger.own);
    merger.orders
}

impl OrderBookMerger<'_> {
    fn add(&mut self, job: JobId, order: &OrderJobs) {
        let Self { old, translator, covered, .. } = *self;
        let exported = translator.export.shop.job(job);
        let name = &*exported.name;
        let last = self.last.as_ref().and_then(|last| last.get(name).copied());
        let new = translator.job(job, last);
        let reported: Vec<_> = exported.ops.clone().map(|op| translator.progress(op)).collect();
        let parts = order.parts(old, self.plan, last, &new);
        let sides = OrderSides { last, parts: &parts, new: &new, reported: &reported };
        let merger = OrderMerger::new(old, translator.shop, sides);

        let mut since_last = FieldMerger::new(translator.shop, covered);
        let exported = merger.exported(&mut since_last);
        if !parts.is_empty() {
            let mut fields = FieldMerger::new(translator.shop, covered);
            for merged_job in merger.merged_jobs(&mut fields) {
                if merged_job.spec.name == name {
                    self.orders.merged_jobs.push(merged_job);
                } else {
                    self.own.push(merged_job);
                }
            }
            fields.report(name, self.summary);
        } else if last.is_some() && since_last.changes().is_empty() {
            self.summary.still_removed.push(name.to_owned());
        } else {
            self.orders.merged_jobs.push(merger.fresh(exported.clone()));
            self.summary.new.push(name.to_owned());
            if last.is_some() {
                let changes = since_last.changes().join(", ");
                self.summary.brought_back.push(format!("{name} ({changes})"));
            }
        }
        self.orders.renumbering.add(name, merger.step_places());
        self.orders.exported.push(LastExport::bare(exported));
    }

    /// For the scenario's orders that the export lacks.
    fn keep_or_remove(
        &mut self,
        orders: &[(&str, OrderJobs)],
        closed: &LeftOut,
        skipped: &LeftOut,
    ) {
        for &(name, ref order) in orders {
            let was_added = self.last.as_ref().is_some_and(|last| !last.contains_key(name));
            let unchanged = order.jobs.iter().map(|&job| MergedJob::unchanged(self.old, job));
            if closed.has(name) {
                self.summary.closed.push(name.to_owned());
            } else if skipped.has(name) {
                self.summary.unread.push(name.to_owned());
                self.own.extend(unchanged);
            } else if was_added {
                self.summary.added.push(name.to_owned());
                self.own.extend(unchanged);
            } else {
                self.summary.vanished.push(name.to_owned());
            }
        }
    }
}

/// Orders that a reader has left out.
struct LeftOut<'a>(HashSet<&'a str>);

impl<'a> LeftOut<'a> {
    fn new(names: &'a [String]) -> Self {
        Self(names.iter().map(String::as_str).collect())
    }

    /// Each branch of a route is a job, named `ORDER/BRANCH`.
    fn has(&self, job: &str) -> bool {
        self.0.contains(job)
            || job.rsplit_once('/').is_some_and(|(order, _)| self.0.contains(order))
    }
}
