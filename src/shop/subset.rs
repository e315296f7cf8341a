//! Some of a shop's jobs as a shop of their own, made without reading the other jobs.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::imposed::ConstraintKey;
use super::{Invalid, JobId, Need, OpId, PerOp, Rules, Shop};

/// The way between the operations of a subset and those of the whole shop. Machines keep their numbers.
pub struct Renumbering {
    /// For each operation of the subset, its number in the whole. They rise.
    in_whole: PerOp<OpId>,
}

impl Renumbering {
    pub fn to_whole(&self, op: OpId) -> OpId {
        self.in_whole[op]
    }

    pub fn to_subset(&self, op: OpId) -> Option<OpId> {
        self.in_whole.binary_search(&op).ok()
    }
}

impl Shop {
    /// These jobs in their order, with all the machines, and with the constraints and needs that
    /// name no other job. It has no progress and no variability.
    pub fn subset(&self, jobs: &BTreeSet<JobId>) -> Result<(Self, Renumbering), Invalid> {
        let mut subset = self.without_jobs();
        for &job in jobs {
            subset.add_job(&self.spec(job))?;
        }
        let in_whole: PerOp<_> = jobs.iter().flat_map(|&job| self.job(job).ops.clone()).collect();
        let numbers = Renumbering { in_whole };
        let new_op = |op| numbers.to_subset(op);
        let new_job = |job| Some(subset.op(new_op(self.job(job).ops.start)?).job);

        let mut keys = vec![ConstraintKey::Shop];
        keys.extend(self.machines.keys().map(ConstraintKey::Machine));
        keys.extend(jobs.iter().copied().map(ConstraintKey::Job));
        keys.extend(numbers.in_whole.iter().copied().map(ConstraintKey::Op));
        let constraints = self.imposed.on_any(keys).into_iter();
        let constraints = constraints.filter_map(|it| it.renumbered(new_op, new_job, Some));
        subset.imposed = Arc::new(constraints.collect());
        subset.carry_freeze(self, new_op);

        for (op, &whole) in numbers.in_whole.iter_enumerated() {
            for needed in self.needed_by(whole).filter_map(new_op) {
                subset.insert_need(Need { op, needed });
            }
        }
        Ok((subset, numbers))
    }

    fn without_jobs(&self) -> Self {
        let mut empty = Self::new(&self.name, self.clock());
        empty.objective = self.objective;
        empty.now = self.now;
        empty.machines.clone_from(&self.machines);
        empty.centres.clone_from(&self.centres);
        empty.resource_ids.clone_from(&self.resource_ids);
        empty.changeover_rules.clone_from(&self.changeover_rules);
        empty.changeover_times.clone_from(&self.changeover_times);
        for (from, to, _) in self.changeover_rules.values().flat_map(Rules::iter) {
            empty.note_family(from.family());
            empty.note_family(to.family());
        }
        empty.shifts.clone_from(&self.shifts);
        empty.holidays.clone_from(&self.holidays);
        empty
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::testing::{Dice, Features, seeded};

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn a_subset_is_the_shop_with_the_other_jobs_removed(seed: u64) {
            let mut dice = Dice::with_everything(seed);
            let mut shop = dice.shop(6, 3, Features::All);
            shop.set_progress(Default::default()).unwrap();
            shop.variability = Default::default();
            let (kept, gone) = shop.jobs().keys().partition(|_| dice.one_in(2));
            let (subset, numbers) = shop.subset(&kept).unwrap();
            for op in subset.ops().keys() {
                prop_assert_eq!(shop.op_name(numbers.to_whole(op)), subset.op_name(op));
            }
            shop.remove_jobs(&gone);
            prop_assert_eq!(subset, shop);
        }
    }
}
