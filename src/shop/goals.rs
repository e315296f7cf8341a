//! The completions that solvers aim for: due dates, after `relax`, `buffer` and `firm`.

use std::cell::LazyCell;
use std::collections::HashMap;

use typed_index_collections::ti_vec;

use super::{Calendar, Constraint, Job, MachineId, Objective, PerJob, Shop, Time};

impl Shop {
    /// For each job, its due date plus accepted lateness, or less its buffer.
    pub fn goals(&self) -> PerJob<Option<Time>> {
        // A buffer is a negative allowance.
        let mut own: PerJob<_> = ti_vec![None; self.jobs.len()];
        let mut firm = Vec::new();
        let mut usual = Time::ZERO;
        for constraint in &self.constraints {
            match *constraint {
                Constraint::RelaxAll(late) => usual = late,
                Constraint::BufferAll(early) => usual = -early,
                Constraint::Relax(job, late) => own[job] = Some(late),
                Constraint::Buffer(job, early) => own[job] = Some(-early),
                Constraint::Firm(job) => firm.push(job),
                _ => {}
            }
        }
        for job in firm {
            own[job] = Some(usual.min(Time::ZERO));
        }
        let hours = LazyCell::new(|| WorkingHours::of(self));
        let goal = |(job, own): (&Job, Option<Time>)| {
            let allowance = own.unwrap_or(usual);
            if allowance >= Time::ZERO {
                return Some(job.due? + allowance);
            }
            Some(hours.for_job(job).latest_start(job.due?, -allowance))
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

/// The hours in which the time before a due date is counted: the shop's week and holidays or, if
/// it has no week, that of the machine at which the job ends. Downtime does not move a goal.
pub struct WorkingHours<'a> {
    shop: &'a Shop,
    calendars: HashMap<Option<MachineId>, Calendar>,
}

impl<'a> WorkingHours<'a> {
    pub fn of(shop: &'a Shop) -> Self {
        let mut hours = Self { shop, calendars: HashMap::new() };
        for job in shop.jobs() {
            let machine = hours.machine_that_counts(job);
            let week = machine.map_or(shop.shifts(), |machine| shop.shifts_of(machine));
            hours.calendars.entry(machine).or_insert_with(|| Calendar::regular(shop, week));
        }
        hours
    }

    pub fn for_job(&self, job: &Job) -> &Calendar {
        &self.calendars[&self.machine_that_counts(job)]
    }

    fn machine_that_counts(&self, job: &Job) -> Option<MachineId> {
        self.shop.shifts().is_none().then(|| self.shop.first_machine(job.last_op()))
    }
}
