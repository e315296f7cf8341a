//! Deciding which jobs the merged shop has.

use std::collections::{HashMap, HashSet};

use super::columns::Columns;
use super::draft::Draft;
use super::export::Translator;
use super::fields::Fields;
use super::jobs::OrderMerger;
use super::lots::{self, Order};
use super::needs::Renaming;
use super::summary::Summary;
use crate::plan::{LastExport, Plan};
use crate::shop::{JobId, JobSpec, Shop};

#[derive(Default)]
pub struct Orders {
    /// The export's in its order, and then the scenario's own in theirs.
    pub drafts: Vec<Draft>,
    /// As the scenario will remember them.
    pub exported: Vec<JobSpec>,
    pub renaming: Renaming,
}

struct Merger<'a> {
    old: &'a Shop,
    /// The last export's jobs.
    last: Option<HashMap<&'a str, &'a JobSpec>>,
    plan: &'a Plan,
    translator: Translator<'a>,
    columns: &'a Columns<'a>,
    summary: &'a mut Summary,
    orders: Orders,
    /// Parts of lots, and jobs that the export does not have.
    own: Vec<Draft>,
}

pub fn merge(
    old: &Shop,
    last: Option<&LastExport>,
    plan: &Plan,
    translator: Translator,
    columns: &Columns,
    summary: &mut Summary,
) -> Orders {
    let export = translator.export.shop;
    let mut merger = Merger {
        old,
        last: last.map(|last| last.jobs.iter().map(|job| (&*job.name, job)).collect()),
        plan,
        translator,
        columns,
        summary,
        orders: Orders::default(),
        own: Vec::new(),
    };
    let mut unmatched = lots::orders(old, export);
    for (id, job) in export.jobs().iter_enumerated() {
        merger.add(id, &unmatched.remove(&*job.name).unwrap_or_default());
    }
    merger.orders.renaming.read_needs_of(export);
    let coverage = translator.export.coverage;
    let skipped = Named::new(&coverage.skipped);
    let mut unmatched = Vec::from_iter(unmatched);
    unmatched.sort_by_key(|(_, order)| order.jobs[0]);
    merger.keep_or_remove(&unmatched, &Named::new(&coverage.closed), &skipped);
    for job in last.iter().flat_map(|last| &last.jobs) {
        if skipped.has(&job.name) && export.job_named(&job.name).is_none() {
            merger.orders.renaming.keep_unread(job);
            merger.orders.exported.push(job.clone());
        }
    }
    merger.own.sort_by_key(|draft| draft.old);
    merger.orders.drafts.append(&mut merger.own);
    merger.orders
}

impl Merger<'_> {
    fn add(&mut self, job: JobId, order: &Order) {
        let Self { old, translator, columns, .. } = *self;
        let exported = translator.export.shop.job(job);
        let name = &*exported.name;
        let last = self.last.as_ref().and_then(|last| last.get(name).copied());
        let new = translator.job(job, last);
        let news: Vec<_> = exported.ops.clone().map(|op| translator.news(op)).collect();
        let parts = order.parts(old, self.plan, last, &new);
        let merger = OrderMerger::new(old, translator.shop, last, &new, &news, &parts);

        let mut since_last = Fields::new(translator.shop, columns);
        let exported = merger.exported(&mut since_last);
        if !parts.is_empty() {
            let mut fields = Fields::new(translator.shop, columns);
            for draft in merger.drafts(&mut fields) {
                let all =
                    if draft.spec.name == name { &mut self.orders.drafts } else { &mut self.own };
                all.push(draft);
            }
            fields.report(name, self.summary);
        } else if last.is_some() && since_last.changes.is_empty() {
            self.summary.still_removed.push(name.to_owned());
        } else {
            self.orders.drafts.push(merger.fresh(exported.clone()));
            self.summary.new.push(name.to_owned());
            if last.is_some() {
                self.summary
                    .brought_back
                    .push(format!("{name} ({})", since_last.changes.join(", ")));
            }
        }
        self.orders.renaming.add(name, merger.moves());
        self.orders.exported.push(LastExport::bare(exported));
    }

    /// For the scenario's orders that the export lacks.
    fn keep_or_remove(&mut self, orders: &[(&str, Order)], closed: &Named, skipped: &Named) {
        for &(name, ref order) in orders {
            let was_added = self.last.as_ref().is_some_and(|last| !last.contains_key(name));
            let unchanged = order.jobs.iter().map(|&job| Draft::unchanged(self.old, job));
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
struct Named<'a>(HashSet<&'a str>);

impl<'a> Named<'a> {
    fn new(names: &'a [String]) -> Self {
        Self(names.iter().map(String::as_str).collect())
    }

    /// Each branch of a route is a job, named `ORDER/BRANCH`.
    fn has(&self, job: &str) -> bool {
        self.0.contains(job)
            || job.rsplit_once('/').is_some_and(|(order, _)| self.0.contains(order))
    }
}
