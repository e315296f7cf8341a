//! Merging what steps need of other jobs. A need of an order's step holds for each of its parts.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use super::columns::{Columns, Field};
use super::draft::Origins;
use super::summary::Summary;
use crate::plan::{LastExport, NamedNeed, StepName};
use crate::shop::{JobSpec, Need, OpId, Shop};
use crate::words::count;

/// Leads from the two exports' steps to those that the scenario will remember.
#[derive(Default)]
pub struct Renaming {
    orders: HashMap<Arc<str>, Moves>,
    /// The orders that the new export could not speak of.
    unread: HashSet<Arc<str>>,
    /// The new export's.
    needs: BTreeSet<NamedNeed>,
}

/// For each step of either export, its place in the remembered route.
pub struct Moves {
    pub last: Vec<Option<usize>>,
    pub new: Vec<Option<usize>>,
    /// How long that route is.
    pub steps: usize,
}

impl Renaming {
    pub fn add(&mut self, order: &str, moves: Moves) {
        self.orders.insert(order.into(), moves);
    }

    pub fn keep_unread(&mut self, order: &JobSpec) {
        let steps = order.route.len();
        self.add(
            &order.name,
            Moves { last: (0..steps).map(Some).collect(), new: Vec::new(), steps },
        );
        self.unread.insert(order.name.as_str().into());
    }

    pub fn read_needs_of(&mut self, export: &Shop) {
        self.needs = self.all(&NamedNeed::among(export, |_| true), |moves| &moves.new);
    }

    fn all(
        &self,
        needs: &BTreeSet<NamedNeed>,
        side: fn(&Moves) -> &[Option<usize>],
    ) -> BTreeSet<NamedNeed> {
        let step = |name: &StepName| {
            let place = (*side(self.orders.get(&name.job)?).get(name.step - 1)?)?;
            Some(StepName { job: name.job.clone(), step: place + 1 })
        };
        // To need a last step is to need the job, though its route may have changed.
        let needed = |name: &StepName| match self.orders.get(&name.job)? {
            moves if name.step == side(moves).len() => {
                Some(StepName { job: name.job.clone(), step: moves.steps })
            }
            _ => step(name),
        };
        let need = |need: &NamedNeed| {
            Some(NamedNeed { op: step(&need.op)?, needed: needed(&need.needed)? })
        };
        needs.iter().filter_map(need).collect()
    }
}

/// Returns the needs that the scenario will remember as the export's.
pub fn merge(
    old: &Shop,
    last: Option<&LastExport>,
    renaming: &Renaming,
    columns: &Columns,
    origins: &Origins,
    shop: &mut Shop,
    summary: &mut Summary,
) -> BTreeSet<NamedNeed> {
    let before =
        last.map(|last| renaming.all(&last.needs, |moves| &moves.last)).unwrap_or_default();
    let is_unspoken = |need: &&NamedNeed| {
        let is_unread = |name: &StepName| renaming.unread.contains(&name.job);
        !columns.has(Field::Needs) || is_unread(&need.op) || is_unread(&need.needed)
    };
    let exported: BTreeSet<_> =
        before.iter().filter(is_unspoken).chain(&renaming.needs).cloned().collect();

    let name_of = |need: Need| {
        let name = |op: OpId| origins.of[op].exported.clone();
        Some(NamedNeed { op: name(need.op)?, needed: name(need.needed)? })
    };
    let is_withdrawn = |need: NamedNeed| {
        // With no last export, all are taken to be an export's but those that a split made.
        let was_exported = match last {
            Some(_) => before.contains(&need),
            None => columns.has(Field::Needs) && need.op.job != need.needed.job,
        };
        was_exported && !exported.contains(&need)
    };
    let own = old.needs().iter().filter_map(|&need| carried(need, old, origins, shop));
    let own: Vec<_> = own.filter(|&need| !name_of(need).is_some_and(is_withdrawn)).collect();
    let mut needs = new_needs(&before, &exported, origins, shop);
    let known: HashSet<_> = own.iter().collect();
    let added = needs.iter().filter(|need| !known.contains(need)).count();
    needs.extend(own);
    // Of a cycle, the last need is refused, and that should be one of the planner's.
    needs.sort_by_cached_key(|&need| !name_of(need).is_some_and(|name| exported.contains(&name)));
    needs.retain(|need| shop.job_of(need.needed).known <= shop.job_of(need.op).known);
    while let Err((culprit, _)) = shop.add_needs(&needs) {
        needs.retain(|&need| need != culprit);
    }

    if added > 0 {
        summary.other_changes.push(count(added, "new need"));
    }
    for &need in old.needs().iter().filter(|need| origins.carried[need.op].is_some()) {
        if !carried(need, old, origins, shop).is_some_and(|need| shop.needs().contains(&need)) {
            summary.lifted.push(need.describe(old));
        }
    }
    exported
}

fn carried(need: Need, old: &Shop, origins: &Origins, shop: &Shop) -> Option<Need> {
    let needed = match old.next(need.needed) {
        Some(_) => origins.carried[need.needed]?,
        None => shop.job(shop.job_named(&old.job_of(need.needed).name)?).last_op(),
    };
    Some(Need { op: origins.carried[need.op]?, needed })
}

/// The export's needs that the scenario cannot have: those that are new, and those of new steps.
fn new_needs(
    before: &BTreeSet<NamedNeed>,
    exported: &BTreeSet<NamedNeed>,
    origins: &Origins,
    shop: &Shop,
) -> Vec<Need> {
    let mut ops = HashMap::<_, Vec<_>>::new();
    if !exported.is_empty() {
        for (op, origin) in origins.of.iter_enumerated() {
            if let Some(name) = &origin.exported {
                ops.entry(name).or_default().push(op);
            }
        }
    }
    let ops_of = |name| ops.get(name).into_iter().flatten().copied();
    let is_new_step = |op: OpId| origins.of[op].old.is_none();
    let mut needs = Vec::new();
    for name in exported {
        let all = ops_of(&name.op)
            .flat_map(|op| ops_of(&name.needed).map(move |needed| Need { op, needed }));
        let is_new = |need: &Need| {
            !before.contains(name) || is_new_step(need.op) || is_new_step(need.needed)
        };
        let crosses_parts = |need: &Need| {
            name.op.job == name.needed.job && shop.op(need.op).job != shop.op(need.needed).job
        };
        needs.extend(all.filter(|need| is_new(need) && !crosses_parts(need)));
    }
    needs
}
