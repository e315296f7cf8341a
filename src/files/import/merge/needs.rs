//! Merging what steps need of other jobs. A need of an order's step holds for each of its parts.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use super::covered::OptionalField;
use super::inputs::MergeInputs;
use super::lineage::Lineage;
use super::summary::MergeSummary;
use crate::plan::{NamedNeed, StepName};
use crate::shop::{JobSpec, Need, OpId, Shop};
use crate::words::count;

/// Leads from the two exports' steps to those that the scenario will remember.
#[derive(Default)]
pub struct Renumbering {
    orders: HashMap<Arc<str>, StepPlaces>,
    /// The orders whose rows in the new export could not be read.
    unread: HashSet<Arc<str>>,
    /// The new export's.
    needs: BTreeSet<NamedNeed>,
}

/// For each step of either export, its place in the remembered route.
pub struct StepPlaces {
    pub last: Vec<Option<usize>>,
    pub new: Vec<Option<usize>>,
    /// How long that route is.
    pub steps: usize,
}

impl Renumbering {
    pub fn add(&mut self, order: &str, places: StepPlaces) {
        self.orders.insert(order.into(), places);
    }

    pub fn keep_unread(&mut self, order: &JobSpec) {
        let steps = order.route.len();
        self.add(
            &order.name,
            StepPlaces { last: (0..steps).map(Some).collect(), new: Vec::new(), steps },
        );
        self.unread.insert(order.name.as_str().into());
    }

    pub fn read_needs_of(&mut self, export: &Shop) {
        self.needs = self.renumber(&NamedNeed::among(export, |_| true), |places| &places.new);
    }

    /// One export's needs, between the remembered steps. `side` picks that export's places.
    fn renumber(
        &self,
        needs: &BTreeSet<NamedNeed>,
        side: fn(&StepPlaces) -> &[Option<usize>],
    ) -> BTreeSet<NamedNeed> {
        let step = |name: &StepName| {
            let place = (*side(self.orders.get(&name.job)?).get(name.step - 1)?)?;
            Some(StepName { job: name.job.clone(), step: place + 1 })
        };
        // To need a last step is to need the job, though its route may have changed.
        let needed = |name: &StepName| {
            let places = self.orders.get(&name.job)?;
            if name.step == side(places).len() {
                return Some(StepName { job: name.job.clone(), step: places.steps });
            }
            step(name)
        };
        let need = |need: &NamedNeed| {
            Some(NamedNeed { op: step(&need.op)?, needed: needed(&need.needed)? })
        };
        needs.iter().filter_map(need).collect()
    }
}

/// Returns the needs that the scenario will remember as the export's.
pub fn merge(
    inputs: MergeInputs,
    renumbering: &Renumbering,
    lineage: &Lineage,
    shop: &mut Shop,
    summary: &mut MergeSummary,
) -> BTreeSet<NamedNeed> {
    let MergeInputs { old, last, covered, .. } = inputs;
    let before = last
        .map(|last| renumbering.renumber(&last.needs, |places| &places.last))
        .unwrap_or_default();
    let is_unread = |name: &StepName| renumbering.unread.contains(&name.job);
    let is_unspoken = |need: &&NamedNeed| {
        !covered.has(OptionalField::Needs) || is_unread(&need.op) || is_unread(&need.needed)
    };
    let exported: BTreeSet<_> =
        before.iter().filter(is_unspoken).chain(&renumbering.needs).cloned().collect();

    let was_exported = |need: &NamedNeed| match last {
        Some(_) => before.contains(need),
        // With no last export, all are taken to be an export's but those that a split made.
        None => covered.has(OptionalField::Needs) && need.op.job != need.needed.job,
    };
    let is_withdrawn = |need: NamedNeed| was_exported(&need) && !exported.contains(&need);
    let own = old.needs().iter().filter_map(|&need| carried(need, old, lineage, shop));
    let own: Vec<_> =
        own.filter(|&need| !name_of(need, lineage).is_some_and(is_withdrawn)).collect();

    let mut needs = new_needs(&before, &exported, lineage, shop);
    let known: HashSet<_> = own.iter().collect();
    let added = needs.iter().filter(|need| !known.contains(need)).count();
    if added > 0 {
        summary.other_changes.push(count(added, "new need"));
    }
    needs.extend(own);
    // Of a cycle, the last need is refused, and that should be one of the planner's.
    let is_exported = |need| name_of(need, lineage).is_some_and(|name| exported.contains(&name));
    needs.sort_by_cached_key(|&need| !is_exported(need));
    add_those_that_can_be(needs, shop);
    note_lifted(old, lineage, shop, summary);
    exported
}

/// What an export would call a need of the merged shop, if it has both steps.
fn name_of(need: Need, lineage: &Lineage) -> Option<NamedNeed> {
    let name = |op: OpId| lineage.steps[op].exported.clone();
    Some(NamedNeed { op: name(need.op)?, needed: name(need.needed)? })
}

fn add_those_that_can_be(mut needs: Vec<Need>, shop: &mut Shop) {
    needs.retain(|need| shop.job_of(need.needed).known <= shop.job_of(need.op).known);
    while let Err((culprit, _)) = shop.add_needs(&needs) {
        needs.retain(|&need| need != culprit);
    }
}

/// The needs that the scenario's remaining steps have lost.
fn note_lifted(old: &Shop, lineage: &Lineage, shop: &Shop, summary: &mut MergeSummary) {
    for &need in old.needs().iter().filter(|need| lineage.carried[need.op].is_some()) {
        if !carried(need, old, lineage, shop).is_some_and(|need| shop.needs().contains(&need)) {
            summary.lifted.push(need.describe(old));
        }
    }
}

/// One of the scenario's needs in the merged shop's numbers, unless one of its steps is gone.
fn carried(need: Need, old: &Shop, lineage: &Lineage, shop: &Shop) -> Option<Need> {
    let needed = match old.next(need.needed) {
        Some(_) => lineage.carried[need.needed]?,
        None => shop.job(shop.job_named(&old.job_of(need.needed).name)?).last_op(),
    };
    Some(Need { op: lineage.carried[need.op]?, needed })
}

/// The export's needs that the scenario cannot have: those that are new, and those of new steps.
fn new_needs(
    before: &BTreeSet<NamedNeed>,
    exported: &BTreeSet<NamedNeed>,
    lineage: &Lineage,
    shop: &Shop,
) -> Vec<Need> {
    let mut ops = HashMap::<_, Vec<_>>::new();
    if !exported.is_empty() {
        for (op, source) in lineage.steps.iter_enumerated() {
            if let Some(name) = &source.exported {
                ops.entry(name).or_default().push(op);
            }
        }
    }
    let ops_of = |name| ops.get(name).into_iter().flatten().copied();
    let is_new_step = |op: OpId| lineage.steps[op].old.is_none();
    let mut needs = Vec::new();
    for name in exported {
        let pairs = ops_of(&name.op)
            .flat_map(|op| ops_of(&name.needed).map(move |needed| Need { op, needed }));
        let is_new = |need: &Need| {
            !before.contains(name) || is_new_step(need.op) || is_new_step(need.needed)
        };
        let crosses_parts = |need: &Need| {
            name.op.job == name.needed.job && shop.op(need.op).job != shop.op(need.needed).job
        };
        needs.extend(pairs.filter(|need| is_new(need) && !crosses_parts(need)));
    }
    needs
}
