//! Merging tomorrow's export into today's scenario.
//!
//! Each value has three sides: the last export's, the scenario's and the new export's. What the
//! export did not change stays as the scenario has it. The scenario also keeps what no export knows:
//! constraints, goals, split lots, earlier progress and plans.

mod centres;
mod constraints;
mod covered;
mod export;
mod fields;
mod inputs;
mod jobs;
mod lapse;
mod lineage;
mod lots;
mod machines;
mod needs;
mod now;
mod orders;
mod plans;
mod plant;
mod progress;
mod reconcile;
mod reported;
mod routes;
mod sides;
mod summary;
mod times;

use std::path::PathBuf;
use std::sync::Arc;

use covered::CoveredFields;
pub use export::Export;
use export::Translator;
use inputs::MergeInputs;
use lineage::Lineage;
use machines::Counterparts;
use summary::MergeSummary;

use super::usage::ColumnUse;
use super::warning::Warning;
use crate::plan::{LastExport, Plant, Scenario};
use crate::shop::{Done, Invalid, Share};

#[derive(Clone, Debug)]
pub struct Merged {
    pub scenario: Scenario,
    /// A line of counts, and then the new, changed and vanished jobs and whatever was lost.
    pub notes: Vec<String>,
    pub warnings: Vec<Warning>,
    /// The export's.
    pub columns: Vec<ColumnUse>,
    /// The files that were read, which nothing may replace.
    pub inputs: Vec<PathBuf>,
}

/// The scenario of a first export.
pub fn begin(export: Export) -> Result<Scenario, Invalid> {
    let mut shop = export.shop.clone();
    for (&op, &share) in &export.coverage.done {
        shop.set_done(op, Done { share: Share::nearest(share), ..shop.op(op).done })?;
    }
    let last_export = Some(Arc::new(LastExport::of(&shop, export.flags.to_vec())));
    progress::count_time_spent(&mut shop, |_| None)?;
    Ok(Scenario { last_export, ..shop.into() })
}

pub fn merge(today: &Scenario, export: Export) -> Result<Merged, Invalid> {
    let last = today.last_export.as_deref();
    let mut summary = MergeSummary::default();
    let covered = CoveredFields::of(export);
    let offset = export.offset(&today.shop)?;
    let now = now::after(&today.shop, export, offset);

    let centres = centres::merge(&today.shop, last, export, &mut summary)?;
    let old = &centres.shop;
    let plan = &today.current.as_ref().map(|plan| plan.plan(old)).unwrap_or_default();
    let inputs = MergeInputs { old, plan, last, covered: &covered };

    let mut shop = machines::copy(old)?;
    let counterparts = &Counterparts::find(export.shop, &mut shop)?;
    shop.set_now(now)?;
    let translator = Translator { export, offset, counterparts, shop: &shop };
    let new_plant = Plant { centres: centres.exported, ..translator.plant() };
    let orders = orders::merge(inputs, translator, &mut summary);

    let lineage = Lineage::add_jobs(old, orders.merged_jobs, &mut shop)?;
    let needs = needs::merge(inputs, &orders.renumbering, &lineage, &mut shop, &mut summary);
    progress::merge(inputs, &lineage, &mut shop, &mut summary)?;
    let plant = plant::merge(inputs, new_plant, &lineage, &mut shop, &mut summary)?;
    let imposed_as = constraints::carry(old, &lineage, &mut shop, &mut summary)?;
    progress::recount_time_spent(old, &lineage, &mut shop)?;

    let follow = |plan| plans::follow(plan, &today.shop, &lineage, &shop);
    let current = today.current.as_ref().map(follow);
    let plans = today.plans.iter().map(follow).collect();
    let plan = current.as_ref().map(|plan| plan.plan(&shop)).unwrap_or_default();
    for lapsed in lapse::lapse(old, &imposed_as, &plan, &mut shop) {
        summary.lapse(old, imposed_as[&lapsed]);
    }

    let warnings = now::warning(today, export, &shop, &summary).into_iter().collect();
    let mut notes = summary.notes(today, &shop);
    notes.extend(now::note(&today.shop, export, &shop));
    notes.extend(covered.note_on_what_it_lacks(old));
    let flags = export.flags.to_vec();
    let last_export = LastExport { flags, now: shop.now(), jobs: orders.exported, needs, plant };
    let last_export = Some(Arc::new(last_export));
    let scenario = Scenario { shop, about: today.about.clone(), current, plans, last_export };
    Ok(Merged { scenario, notes, warnings, columns: Vec::new(), inputs: Vec::new() })
}
