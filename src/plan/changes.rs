//! What differs between two plans, said the way a scheduler would ask.

use super::{ChangeCounts, Measures, Plan, Reference, Revised, Revision};
use crate::shop::{OpId, Shop};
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
    pub fn between((old_shop, old): (&Shop, &Plan), (shop, new): (&Shop, &Plan)) -> Self {
        let reference = Reference::of(old_shop, old).carried(old_shop, shop);
        let revision = Revision::of(shop, &reference, new);
        let moved = revision.ops.iter().filter(|&&(_, revised)| revised != Revised::New);
        let moved = moved.map(|&(op, _)| op).collect();

        let label = shop.objective.label();
        let value = new.value(shop);
        let was = old.value(old_shop);
        let mut parts = vec![match old_shop.objective == shop.objective {
            false => format!("{label} {value}"),
            true if was == value => format!("{label} stays {value}"),
            true => format!("{label} {was} → {value}"),
        }];
        let was_late =
            |name| old_shop.job_named(name).is_some_and(|job| old.is_late(old_shop, job));
        for (is_late, state) in [(true, "now late"), (false, "now on time")] {
            let jobs = shop.jobs().iter_enumerated().filter(|&(id, job)| {
                new.is_late(shop, id) == is_late && was_late(&job.name) != is_late
            });
            let names: Vec<_> = jobs.map(|(_, job)| &job.name).collect();
            if !names.is_empty() {
                parts.push(format!("{} {state}", named("job", names, MOST_NAMES)));
            }
        }
        parts.extend(changeovers((old_shop, old), (shop, new)));
        let counts = revision.counts();
        parts.push(counts.phrase());
        Self { moved, counts, summary: parts.join("; ") }
    }
}

/// "changeovers 6 → 4", if their total has changed.
fn changeovers((old_shop, old): (&Shop, &Plan), (shop, new): (&Shop, &Plan)) -> Option<String> {
    let total = |shop, plan| Measures::of(shop, plan).changeover.unwrap_or_default();
    let was = total(old_shop, old);
    let is = total(shop, new);
    (was != is).then(|| format!("changeovers {} → {}", was.short(), shop.length(is)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{edited, in_job_order, shop};

    #[test]
    fn jobs_are_matched_by_name() {
        let old = shop(&["add 0 +B:1 due 0", "add 1 +A:4 due 4", "add 2 A:2 due 6", "add 3 A:1"]);
        let new = edited(old.clone(), &["remove 0", "time 1.1 7"]);
        let changes = Changes::between((&old, &in_job_order(&old)), (&new, &in_job_order(&new)));
        assert_eq!(
            changes.summary,
            "max tardiness 1 → 3; jobs 1 and 2 now late; no changes, 2 shifted"
        );
        assert_eq!(changes.moved, [1, 2].map(OpId::new));
    }
}
