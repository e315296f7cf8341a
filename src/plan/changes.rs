//! What differs between two plans, said the way a scheduler would ask.

use super::Plan;
use crate::shop::{OpId, Shop};
use crate::words::{count, named};

const MOST_NAMES: usize = 4;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Changes {
    /// Operations of the later shop whose start or machine differs, in order.
    pub moved: Vec<OpId>,
    /// "max tardiness 0 → 6; jobs 1 and 3 now late; 9 operations moved".
    pub summary: String,
}

impl Changes {
    /// Each plan comes with its own shop; jobs are matched by name.
    pub fn between((old_shop, old): (&Shop, &Plan), (shop, new): (&Shop, &Plan)) -> Self {
        let carried = old.carried(old_shop, shop);
        let moved = new.slots().filter(|&(op, s)| {
            carried.slot(op).is_some_and(|c| (c.machine, c.start) != (s.machine, s.start))
        });
        let moved: Vec<OpId> = moved.map(|(op, _)| op).collect();

        let (label, value, was) = (shop.objective.label(), new.value(shop), old.value(old_shop));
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
        parts.push(match moved.len() {
            0 => "nothing moved".to_owned(),
            n => format!("{} moved", count(n, "operation")),
        });
        Self { moved, summary: parts.join("; ") }
    }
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
            "max tardiness 1 → 3; jobs 1 and 2 now late; 2 operations moved"
        );
        assert_eq!(changes.moved, [1, 2].map(OpId::new));
    }
}
