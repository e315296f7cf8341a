//! How early jobs are, in working hours: what a plan has in hand when work runs long.

use crate::plan::Schedule;
use crate::shop::{OpenJob, Problem, Shop, Time, WorkingHours};

pub struct Margins<'a> {
    shop: &'a Shop,
    problem: &'a Problem,
    hours: WorkingHours<'a>,
    ample: Time,
}

impl<'a> Margins<'a> {
    pub fn new(shop: &'a Shop, problem: &'a Problem) -> Self {
        let mut works: Vec<_> = problem.jobs.iter().map(|job| problem.work(job)).collect();
        works.sort_unstable();
        let ample = works.get(works.len() / 2).copied().unwrap_or_default();
        Self { shop, problem, hours: WorkingHours::of(shop), ample }
    }

    /// More margin than this, the work of a usual job, is worth nothing.
    pub fn ample(&self) -> Time {
        self.ample
    }

    /// Those of the jobs that have a due date, the least first.
    pub fn of(&self, schedule: &Schedule) -> Vec<Time> {
        let margin = |open: &OpenJob| {
            let job = self.shop.job(open.id);
            let margin =
                self.hours.for_job(job).working_between(schedule.completion(open), job.due?);
            Some(margin.min(self.ample))
        };
        let mut margins: Vec<_> = self.problem.jobs.iter().filter_map(margin).collect();
        margins.sort_unstable();
        margins
    }

    /// The last completion that leaves a job this margin.
    pub fn deadline(&self, job: &OpenJob, margin: Time) -> Option<Time> {
        let job = self.shop.job(job.id);
        Some(self.hours.for_job(job).latest_start(job.due?, margin))
    }
}
