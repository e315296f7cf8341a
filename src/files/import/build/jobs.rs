//! Adding the jobs and their progress.

use std::collections::{BTreeMap, HashMap};

use super::machines::MachineIds;
use crate::files::import::records::{JobRecord, StepRecord};
use crate::files::import::report::Report;
use crate::files::import::tables::Row;
use crate::shop::{JobSpec, OpId, Progress, Shop, StepSpec};

/// Holds back what the shop can take only once it has all its jobs.
pub struct Jobs<'a> {
    machine_ids: &'a MachineIds,
    progress: BTreeMap<OpId, Progress>,
    progress_rows: HashMap<OpId, Row<'a>>,
}

impl<'a> Jobs<'a> {
    pub fn new(machine_ids: &'a MachineIds) -> Self {
        Self { machine_ids, progress: BTreeMap::new(), progress_rows: HashMap::new() }
    }

    /// Leaves out a job with a step whose machine or duration has been reported.
    pub fn add(&mut self, job: JobRecord<'a>, shop: &mut Shop, report: &mut Report) {
        let JobRecord { name, row, release, due, known, weight, steps } = job;
        let first = shop.ops().len();
        let route: Option<Vec<_>> = steps.iter().map(|step| self.step(step, shop)).collect();
        if let Some(route) = route {
            let spec = JobSpec { name: name.to_owned(), release, due, weight, known, route };
            report.keep(shop.add_job(&spec).map_err(|why| row.fault(why)));
        }
        for (op, step) in (first..).map(OpId::new).zip(steps) {
            if let Some(progress) = report.keep(step.progress).flatten() {
                let machine =
                    shop.ops().get(op).map(|_| shop.first_machine(op)).unwrap_or_default();
                self.progress.insert(op, Progress { machine, ..progress });
                self.progress_rows.insert(op, step.row);
            }
        }
    }

    fn step(&self, step: &StepRecord, shop: &Shop) -> Option<StepSpec> {
        let machine = shop.machine(self.machine_ids.of(step.machine)?).name.to_string();
        Some(StepSpec { actual: step.actual, ..StepSpec::on(machine, step.run? + step.setup) })
    }

    pub fn finish(self, shop: &mut Shop, report: &mut Report) {
        // Progress that follows an unreadable row would only be refused for that.
        if report.has_faults() {
            return;
        }
        if let Err((op, why)) = shop.set_progress(self.progress) {
            report.fault(self.progress_rows[&op].fault(why));
        }
    }
}
