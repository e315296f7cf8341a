//! Adding the jobs and their progress.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::families::Families;
use super::machines::Names;
use crate::files::import::bookings::{self, Unplaced};
use crate::files::import::error::ImportError;
use crate::files::import::records::{JobRecord, NeedRecord, Place, ProgressRecord, StepRecord};
use crate::files::import::report::Report;
use crate::files::import::tables::Row;
use crate::shop::{JobSpec, Need, OpId, OptionSpec, Progress, Shop, StepSpec};
use crate::words::{count, list, named};

/// Holds back what the shop can take only once it has all its jobs.
pub struct Jobs<'a> {
    names: &'a Names,
    families: Families<'a>,
    /// Each order's first operation.
    firsts: Vec<usize>,
    /// The jobs that became several.
    branched: Vec<&'a str>,
    progress: BTreeMap<OpId, Progress>,
    progress_rows: HashMap<OpId, Row<'a>>,
    unplaced: Unplaced,
}

impl<'a> Jobs<'a> {
    pub fn new(names: &'a Names) -> Self {
        Self {
            names,
            families: Families::default(),
            firsts: Vec::new(),
            branched: Vec::new(),
            progress: BTreeMap::new(),
            progress_rows: HashMap::new(),
            unplaced: Unplaced::new(),
        }
    }

    /// Leaves out a job with a step whose machine or duration has been reported.
    pub fn add(&mut self, job: JobRecord<'a>, shop: &mut Shop, report: &mut Report) {
        let first = shop.ops().len();
        self.firsts.push(first);
        let chains: Vec<_> = job.steps.chunk_by(|a, b| a.branch == b.branch).collect();
        for &chain in &chains {
            if let Some(spec) = self.spec(&job, chain, shop, report) {
                report.keep(shop.add_job(&spec).map_err(|why| job.row.fault(why)));
            }
        }
        if chains.is_empty() {
            report.fault(job.row.fault("it has no operations").about(job.name));
        } else if chains.len() > 1 {
            self.branched.push(job.name);
        }
        let is_added = shop.ops().len() == first + job.steps.len();
        for (op, step) in (first..).map(OpId::new).zip(job.steps) {
            self.families.of_steps.extend(step.family.map(|cell| (op, cell)));
            if let Some(record) = report.keep(step.progress).flatten()
                && is_added
            {
                report.keep(self.add_progress(op, record, shop));
            }
        }
    }

    /// A job for one chain of the route. One that other steps wait for has no due date of its own.
    fn spec(
        &mut self,
        job: &JobRecord,
        chain: &[StepRecord],
        shop: &Shop,
        report: &mut Report,
    ) -> Option<JobSpec> {
        let &JobRecord { name, release, due, known, weight, quantity, .. } = job;
        let last = chain.last()?;
        let name = match &last.branch {
            Some(branch) => format!("{name}/{branch}"),
            None => name.to_owned(),
        };
        let due = if last.leads_on { None } else { due };
        let route =
            chain.iter().map(|step| self.step(step, shop, report)).collect::<Option<_>>()?;
        Some(JobSpec { name, release, due, weight, known, quantity, route, ..JobSpec::default() })
    }

    pub fn add_needs(&self, records: &[NeedRecord], shop: &mut Shop, report: &mut Report) {
        // With a job left out, places no longer lead to operations.
        if records.is_empty() || report.has_faults() {
            return;
        }
        let op = |place: Place| OpId::new(self.firsts[place.order] + place.step);
        let need = |record: &NeedRecord| Need { op: op(record.step), needed: op(record.needed) };
        let needs: Vec<_> = records.iter().map(need).collect();
        if let Err((culprit, why)) = shop.add_needs(&needs) {
            let place = needs.iter().position(|&need| need == culprit).unwrap_or_default();
            report.fault(records[place].row.fault(why));
        }
        report.note(format!("Jobs are linked by {}.", count(shop.needs().len(), "need")));
    }

    /// A machine that two of a step's groups share has the time of the first.
    fn step(&mut self, step: &StepRecord, shop: &Shop, report: &mut Report) -> Option<StepSpec> {
        let mut options = Vec::with_capacity(step.options.len());
        let mut seen = BTreeSet::new();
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
        Some(StepSpec {
            options,
            actual: step.actual,
            family,
            wait: step.wait,
            ..StepSpec::default()
        })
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

    /// Returns the started work of which the table names only the centre, and the families so far.
    pub fn finish(mut self, shop: &mut Shop, report: &mut Report) -> (Unplaced, Families<'a>) {
        // Progress that follows an unreadable row would only be refused for that.
        if report.has_faults() {
            return (self.unplaced, self.families);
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
        if !self.branched.is_empty() {
            let jobs = named("job", &self.branched, 6);
            report.note(format!(
                "Steps run side by side in {jobs}, so each branch is a job, named JOB/BRANCH."
            ));
        }
        (self.unplaced, self.families)
    }
}
