//! The jobs that a review plans, kept up to date through a run.
//!
//! A planner is given only these, so a review takes no longer for the work that is long finished or
//! has yet to become known.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use crate::shop::{Invalid, JobId, JobSpec, OpId, Progress, Renumbering, Shop, Time};

pub(super) struct Backlog {
    /// With the generated jobs that have arrived.
    whole: Shop,
    /// The jobs that are not known yet, the next one last.
    unknown: Vec<JobId>,
    /// The known jobs that were unfinished at the last review, and the finished one that cost most.
    jobs: BTreeSet<JobId>,
}

impl Backlog {
    pub fn new(shop: &Shop) -> Self {
        let mut unknown: Vec<_> = shop.jobs().keys().collect();
        unknown.sort_by_key(|&job| Reverse(shop.job(job).known));
        Self { whole: shop.clone(), unknown, jobs: BTreeSet::new() }
    }

    pub fn whole(&self) -> &Shop {
        &self.whole
    }

    /// Takes in the jobs that are known by now.
    pub fn admit(&mut self, now: Time) {
        while let Some(job) = self.unknown.pop_if(|job| self.whole.job(*job).known <= now) {
            self.jobs.insert(job);
        }
    }

    /// When the next job that has not been admitted becomes known.
    pub fn next_known(&self) -> Option<Time> {
        Some(self.whole.job(*self.unknown.last()?).known)
    }

    pub fn add_generated(&mut self, spec: &JobSpec) -> Result<(), Invalid> {
        self.jobs.insert(self.whole.add_job(spec)?);
        Ok(())
    }

    /// Its jobs, and those that they need, as a shop with this progress. Those that have finished
    /// then leave the backlog.
    pub fn take_stock(
        &mut self,
        progress: impl Fn(OpId) -> Option<Progress>,
    ) -> Result<(Shop, Renumbering), Invalid> {
        let whole = &self.whole;
        let ops = self.jobs.iter().flat_map(|&job| whole.job(job).ops.clone());
        let needed = ops.flat_map(|op| whole.needed_by(op)).map(|op| whole.op(op).job);
        let (mut shop, numbers) =
            whole.subset(&self.jobs.iter().copied().chain(needed).collect())?;
        let records =
            shop.ops().keys().filter_map(|op| Some((op, progress(numbers.to_whole(op))?)));
        shop.set_progress(records.collect()).map_err(|(_, why)| why)?;

        let unfinished =
            shop.jobs().keys().filter(|&job| !shop.is_finished(shop.job(job).last_op()));
        let in_whole = |job| whole.op(numbers.to_whole(shop.job(job).ops.start)).job;
        self.jobs = unfinished.chain(costliest_finished(&shop)).map(in_whole).collect();
        Ok((shop, numbers))
    }
}

/// Under an objective that is a maximum, lateness up to this job's costs nothing more, so a planner
/// must know of it. Under a sum, finished jobs add the same to every plan.
fn costliest_finished(shop: &Shop) -> Option<JobId> {
    let goals = shop.goals();
    let cost = |id: JobId| {
        let job = shop.job(id);
        let last_end = shop.progress().get(&job.last_op())?.end?;
        Some(shop.objective.cost(shop.completion(id, last_end), goals[id], job.weight))
    };
    shop.jobs().keys().filter(|&job| cost(job).is_some()).max_by_key(|&job| cost(job))
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use crate::floor::{Conditions, Procedure, Review, ShopAtReview, Times, replay};
    use crate::plan::Lists;
    use crate::testing::{in_job_order, shop};

    #[test]
    fn a_review_is_given_the_open_jobs_what_they_need_and_the_latest_of_the_finished() {
        let shop = shop(&[
            "add part A:1 due 9",
            "add late A:1 due 0",
            "add done A:1 due 9",
            "add next A:1 known 10",
            "add last A:1 known 20",
            "add unit A:1 known 30",
            "needs unit.1 part",
        ]);
        let given = Mutex::new(Vec::new());
        let planner = |at_review: &ShopAtReview| {
            let names: Vec<_> = at_review.shop.jobs().iter().map(|job| &*job.name).collect();
            given.lock().unwrap().push(names.join(" "));
            None
        };
        let lists = Lists::of(&shop, &in_job_order(&shop));
        let conditions = Conditions { review: Review::Arrival, ..Conditions::new(Times::EXPECTED) };
        replay(&shop, Procedure::Ip2, &lists, &conditions, 0, &planner).unwrap();
        let expected = ["part late done next", "late next last", "part late last unit"];
        assert_eq!(given.into_inner().unwrap(), expected);
    }
}
