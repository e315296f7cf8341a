//! What differs between two plans, said the way a scheduler would ask.

use super::{ChangeCounts, Measures, Plan, Reference, Revised, Revision};
use crate::shop::{OpId, Shop, Time};
use crate::words::named;

const MOST_NAMES: usize = 4;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Changes {
    /// Operations of the later shop that are changed or shifted, in order.
    pub moved: Vec<OpId>,
    pub counts: ChangeCounts,
    /// "max tardiness 0 → 6; jobs 1 and 3 now late; 2 changes, 7 shifted".
    pub summary: String,
}

impl Changes {
    /// Each plan comes with its own shop; jobs are matched by name.
    pub fn between(old_shop: &Shop, old: &Plan, shop: &Shop, new: &Plan) -> Self {
        let reference = Reference::of(old_shop, old).carried(old_shop, shop);
        let revision = Revision::of(shop, &reference, new);
        let moved = revision.ops.iter().filter(|&&(_, revised)| revised != Revised::New);
        let moved = moved.map(|&(op, _)| op).collect();
        let counts = revision.counts();

        let before = PlanInShop { shop: old_shop, plan: old };
        let after = PlanInShop { shop, plan: new };
        let mut parts = vec![value_change(before, after)];
        parts.extend(lateness_changes(before, after));
        parts.extend(changeover_change(before, after));
        parts.push(counts.phrase());
        Self { moved, counts, summary: parts.join("; ") }
    }
}

#[derive(Clone, Copy)]
struct PlanInShop<'a> {
    shop: &'a Shop,
    plan: &'a Plan,
}

impl PlanInShop<'_> {
    fn is_late(self, job: &str) -> bool {
        self.shop.job_named(job).is_some_and(|job| self.plan.is_late(self.shop, job))
    }

    fn changeover_time(self) -> Time {
        Measures::of(self.shop, self.plan).changeover.unwrap_or_default()
    }
}

/// "max tardiness 0 → 6".
fn value_change(before: PlanInShop, after: PlanInShop) -> String {
    let label = after.shop.objective.label();
    let value = after.plan.value(after.shop);
    if before.shop.objective != after.shop.objective {
        return format!("{label} {value}");
    }
    let was = before.plan.value(before.shop);
    if was == value {
        format!("{label} stays {value}")
    } else {
        format!("{label} {was} → {value}")
    }
}

/// "jobs 1 and 3 now late" and "job 2 now on time", where there are such.
fn lateness_changes(before: PlanInShop, after: PlanInShop) -> Vec<String> {
    let names = after.shop.jobs().iter().map(|job| &*job.name);
    let changed = names.filter(|job| before.is_late(job) != after.is_late(job));
    let (late, on_time): (Vec<_>, Vec<_>) = changed.partition(|job| after.is_late(job));
    let mut parts = Vec::new();
    for (jobs, state) in [(late, "now late"), (on_time, "now on time")] {
        if !jobs.is_empty() {
            parts.push(format!("{} {state}", named("job", jobs, MOST_NAMES)));
        }
    }
    parts
}

/// "changeovers 6 → 4", if their total has changed.
fn changeover_change(before: PlanInShop, after: PlanInShop) -> Option<String> {
    let was = before.changeover_time();
    let is = after.changeover_time();
    if was == is {
        return None;
    }
    Some(format!("changeovers {} → {}", was.short(), after.shop.length(is)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{edited, in_job_order, shop};

    #[test]
    fn jobs_are_matched_by_name() {
        let old = shop(&["add 0 +B:1 due 0", "add 1 +A:4 due 4", "add 2 A:2 due 6", "add 3 A:1"]);
        let new = edited(old.clone(), &["remove 0", "time 1.1 7"]);
        let changes = Changes::between(&old, &in_job_order(&old), &new, &in_job_order(&new));
        assert_eq!(
            changes.summary,
            "max tardiness 1 → 3; jobs 1 and 2 now late; no changes, 2 shifted"
        );
        assert_eq!(changes.moved, [1, 2].map(OpId::new));
    }
}
