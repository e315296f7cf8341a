//! The completions that solvers aim for: due dates, after `relax`, `buffer` and `firm`.

use std::cell::LazyCell;

use typed_index_collections::ti_vec;

use super::{Constraint, Job, Objective, PerJob, Shop, Time, WorkingHours};

impl Shop {
    /// For each job, its due date plus accepted lateness, or less its buffer.
    pub fn goals(&self) -> PerJob<Option<Time>> {
        // A buffer is a negative allowance.
        let mut own: PerJob<_> = ti_vec![None; self.jobs.len()];
        let mut firm = Vec::new();
        let mut usual = Time::ZERO;
        for constraint in self.constraints() {
            match *constraint {
                Constraint::RelaxAll(late) => usual = late,
                Constraint::BufferAll(early) => usual = -early,
                Constraint::Relax(job, late) => own[job] = Some(late),
                Constraint::Buffer(job, early) => own[job] = Some(-early),
                Constraint::Firm(job) => firm.push(job),
                _ => {}
            }
        }
        // A firm job keeps the buffer of all jobs, but accepts no lateness.
        for job in firm {
            own[job] = Some(usual.min(Time::ZERO));
        }
        let hours = LazyCell::new(|| WorkingHours::of(self));
        let goal = |(job, own): (&Job, Option<Time>)| {
            let due = job.due?;
            let allowance = own.unwrap_or(usual);
            if allowance >= Time::ZERO {
                return Some(due + allowance);
            }
            Some(hours.for_job(job).latest_start(due, -allowance))
        };
        self.jobs.iter().zip(own).map(goal).collect()
    }

    /// Whether jobs with due dates differ in weight, and the objective takes no notice.
    pub fn ignores_weights(&self) -> bool {
        let mut weights = self.jobs.iter().filter(|job| job.due.is_some()).map(|job| job.weight);
        let first = weights.next();
        self.objective != Objective::WeightedTardiness
            && weights.any(|weight| Some(weight) != first)
    }
}
