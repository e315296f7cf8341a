//! Adding the jobs and their progress.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::families::Families;
use super::machines::Names;
use crate::files::import::bookings::{self, Unplaced};
use crate::files::import::error::ImportError;
use crate::files::import::records::{JobRecord, ProgressRecord, StepRecord};
use crate::files::import::report::Report;
use crate::files::import::tables::Row;
use crate::shop::{JobSpec, OpId, OptionSpec, Progress, Shop, StepSpec};
use crate::words::list;

/// Holds back what the shop can take only once it has all its jobs.
pub struct Jobs<'a> {
    names: &'a Names,
    families: &'a mut Families,
    progress: BTreeMap<OpId, Progress>,
    progress_rows: HashMap<OpId, Row<'a>>,
    unplaced: Unplaced,
}

impl<'a> Jobs<'a> {
    pub fn new(names: &'a Names, families: &'a mut Families) -> Self {
        Self {
            names,
            families,
            progress: BTreeMap::new(),
            progress_rows: HashMap::new(),
            unplaced: Unplaced::new(),
        }
    }

    /// Leaves out a job with a step whose machine or duration has been reported.
    pub fn add(&mut self, job: JobRecord<'a>, shop: &mut Shop, report: &mut Report) {
        let JobRecord { name, row, release, due, known, weight, quantity, steps } = job;
        let first = shop.ops().len();
        let route: Option<Vec<_>> =
            steps.iter().map(|step| self.step(step, shop, report)).collect();
        if let Some(route) = route {
            let spec =
                JobSpec { name: name.to_owned(), release, due, weight, known, route, quantity };
            report.keep(shop.add_job(&spec).map_err(|why| row.fault(why)));
        }
        let is_added = shop.ops().len() > first;
        for (op, step) in (first..).map(OpId::new).zip(steps) {
            if let Some(record) = report.keep(step.progress).flatten()
                && is_added
            {
                report.keep(self.add_progress(op, record, shop));
            }
        }
    }

    /// A machine that two of a step's groups share has the time of the first.
    fn step(&mut self, step: &StepRecord, shop: &Shop, report: &mut Report) -> Option<StepSpec> {
        let mut options = Vec::new();
        let mut seen = HashSet::new();
        for option in &step.options {
            let expected = option.run?;
            for &resource in self.names.of(option.machine)? {
                if seen.insert(resource) {
                    let machine = shop.resource_name(resource).to_string();
                    options.push(OptionSpec { machine, expected, setup: option.setup });
                }
            }
        }
        let family = report.keep(step.family.map(|cell| self.families.of(cell)).transpose())?;
        Some(StepSpec { options, actual: step.actual, family, wait: step.wait })
    }

    fn add_progress(
        &mut self,
        op: OpId,
        record: ProgressRecord<'a>,
        shop: &Shop,
    ) -> Result<(), ImportError> {
        let ProgressRecord { row, machine: cell, start, end } = record;
        let mut machines = self.names.machines(cell, shop).unwrap_or_default();
        machines.retain(|&machine| shop.expected_on(op, machine).is_some());
        let Some(&machine) = machines.first() else {
            let name = shop.op_name(op);
            let able = shop.options_name(op);
            return Err(cell.fault(format!("{name} can run on {able}, not on {}", cell.shown())));
        };
        self.progress.insert(op, Progress { machine, start, end });
        self.progress_rows.insert(op, row);
        if machines.len() > 1 {
            self.unplaced.insert(op, machines);
        }
        Ok(())
    }

    /// Returns the started work of which the table names only the centre.
    pub fn finish(mut self, shop: &mut Shop, report: &mut Report) -> Unplaced {
        // Progress that follows an unreadable row would only be refused for that.
        if report.has_faults() {
            return self.unplaced;
        }
        bookings::place(shop, &mut self.progress, &self.unplaced);
        if let Err((op, why)) = shop.set_progress(self.progress) {
            report.fault(self.progress_rows[&op].fault(why));
        }
        if !self.unplaced.is_empty() {
            let ops = list(self.unplaced.keys().map(|&op| shop.op_name(op)), 6);
            report.note(format!(
                "No column \"ran on\" names the machine of {ops}, so a free one was taken."
            ));
        }
        self.unplaced
    }
}
