//! Removing jobs. Everything after them is renumbered, which takes a pass over the whole shop.

use std::collections::BTreeSet;
use std::sync::Arc;

use typed_index_collections::ti_vec;

use super::indexed::Indexed;
use super::{Edit, IdRange, JobId, Need, OpId, PerJob, PerOp, Shop};

/// Gathers a run of `remove` lines, so that they share one pass.
#[derive(Default)]
pub struct Removals(BTreeSet<JobId>);

impl Removals {
    /// Takes the line if it removes one more job. Otherwise it carries out those that it has taken,
    /// and the line is the caller's to apply.
    pub fn take(&mut self, line: &str, shop: &mut Shop) -> bool {
        if line.starts_with("remove ")
            && let Ok(Edit::Remove(job)) = Edit::parse(line, shop)
            && self.0.insert(job)
        {
            return true;
        }
        self.carry_out(shop);
        false
    }

    pub fn carry_out(&mut self, shop: &mut Shop) {
        shop.remove_jobs(&std::mem::take(&mut self.0));
    }
}

impl Shop {
    /// Removes jobs with everything imposed on them. Later jobs and operations are renumbered.
    pub fn remove_jobs(&mut self, gone: &BTreeSet<JobId>) {
        if gone.is_empty() {
            return;
        }
        let mounted = self.mounted();
        let job_numbers = self.drop_jobs(gone);
        let op_numbers = self.drop_ops(&job_numbers);
        let job = |old: JobId| job_numbers[old];
        let op = |old: OpId| op_numbers[old];

        let names = self.jobs.iter().map(|job| job.name.clone());
        self.job_ids = Arc::new(names.zip(self.jobs.keys()).collect());
        self.job_index = Arc::default();
        self.rewrite_constraints(|constraint| constraint.renumbered(op, job, Some));
        self.freeze = Arc::new(self.freeze.renumbered(op, Some));
        let need = |need: &Need| Some(Need { op: op(need.op)?, needed: op(need.needed)? });
        self.needs = Arc::new(Indexed::new(self.needs.iter().filter_map(need).collect()));
        let records = self.progress.iter().filter_map(|(&old, &record)| Some((op(old)?, record)));
        self.progress = Arc::new(Indexed::new(records.collect()));
        self.variability.renumber(op, Some);
        self.keep_mounted(mounted);
    }

    /// Returns the new number of each job that stays.
    fn drop_jobs(&mut self, gone: &BTreeSet<JobId>) -> PerJob<Option<JobId>> {
        let old_jobs = Arc::unwrap_or_clone(std::mem::take(&mut self.jobs));
        let mut numbers = ti_vec![None; old_jobs.len()];
        let jobs = Arc::make_mut(&mut self.jobs);
        let mut first_op = 0;
        for (old, mut job) in old_jobs.into_iter_enumerated() {
            if gone.contains(&old) {
                continue;
            }
            let steps = job.ops.len();
            job.ops = IdRange::new(first_op..first_op + steps);
            first_op += steps;
            numbers[old] = Some(jobs.push_and_get_key(job));
        }
        numbers
    }

    /// Drops the operations of the jobs that have no new number, and returns those of the rest.
    fn drop_ops(&mut self, job_numbers: &PerJob<Option<JobId>>) -> PerOp<Option<OpId>> {
        let old_ops = Arc::unwrap_or_clone(std::mem::take(&mut self.ops));
        let mut numbers = ti_vec![None; old_ops.len()];
        let mut ops = PerOp::with_capacity(old_ops.len());
        for (old, mut operation) in old_ops.into_iter_enumerated() {
            if let Some(job) = job_numbers[operation.job] {
                operation.job = job;
                numbers[old] = Some(ops.push_and_get_key(operation));
            } else {
                self.total_work -= operation.longest();
                self.forget_family(operation.family.as_ref());
            }
        }
        self.ops = Arc::new(ops);
        numbers
    }
}
