//! The completions that solvers aim for: due dates, after `relax`, `buffer` and `firm`.

use std::collections::HashMap;

use typed_index_collections::ti_vec;

use super::{Calendar, Constraint, Job, MachineId, PerJob, Shop, Time};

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
        let mut hours = WorkingHours::of(self);
        let goal = |(job, own): (&Job, Option<Time>)| {
            let allowance = own.unwrap_or(usual);
            if allowance >= Time::ZERO {
                return Some(job.due? + allowance);
            }
            Some(hours.for_job(job).latest_start(job.due?, -allowance))
        };
        self.jobs.iter().zip(own).map(goal).collect()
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
        Self { shop, calendars: HashMap::new() }
    }

    pub fn for_job(&mut self, job: &Job) -> &Calendar {
        let shop = self.shop;
        let machine = shop.shifts().is_none().then(|| shop.first_machine(job.last_op()));
        let week = machine.map_or(shop.shifts(), |machine| shop.shifts_of(machine));
        self.calendars.entry(machine).or_insert_with(|| Calendar::regular(shop, week))
    }
}
