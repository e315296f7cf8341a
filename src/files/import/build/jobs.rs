//! Adding the jobs.

use std::collections::BTreeSet;

use super::families::FamilyNames;
use super::machines::ResourceNames;
use super::progress::{self, ProgressRecords};
use crate::files::import::coverage::Coverage;
use crate::files::import::records::{JobRecord, NeedRecord, StepIndex, StepRecord, StepState};
use crate::files::import::report::Report;
use crate::shop::{Done, JobSpec, Need, OpId, OptionSpec, Shop, StepSpec, Time};
use crate::words::{count, named};

/// Holds back what the shop can take only once it has all its jobs.
pub struct JobBuilder<'a, 'f> {
    names: &'a ResourceNames,
    families: &'f mut FamilyNames<'a>,
    /// The index of each order's first operation, unless it was left out.
    first_ops: Vec<Option<usize>>,
    /// The jobs that became several.
    branched: Vec<&'a str>,
    progress: ProgressRecords<'a>,
    coverage: Coverage,
}

impl<'a, 'f> JobBuilder<'a, 'f> {
    pub fn new(names: &'a ResourceNames, families: &'f mut FamilyNames<'a>) -> Self {
        Self {
            names,
            families,
            first_ops: Vec::new(),
            branched: Vec::new(),
            progress: ProgressRecords::new(),
            coverage: Coverage::default(),
        }
    }

    /// Leaves out a job with a step whose machine or duration has been reported.
    pub fn add(&mut self, job: JobRecord<'a>, shop: &mut Shop, report: &mut Report) {
        let first = shop.ops().len();
        self.first_ops.push(Some(first));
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
        if shop.ops().len() != first + job.steps.len() {
            return;
        }
        let is_under_way = job.steps.iter().any(|step| step.progress.state > StepState::NotStarted);
        for (op, step) in (first..).map(OpId::new).zip(job.steps) {
            if let Some(cell) = step.family {
                self.families.of_steps.insert(op, cell);
            }
            if let Some(share) = step.share_done() {
                self.coverage.done.insert(op, share);
            }
            if is_under_way {
                self.progress.insert(op, step.progress);
            }
        }
    }

    /// Leaves out a job that is complete or cancelled.
    pub fn close(&mut self, name: &str) {
        self.first_ops.push(None);
        self.coverage.closed.push(name.to_owned());
    }

    /// Leaves out a job for a fault in its rows.
    pub fn skip(&mut self, name: &str) {
        self.first_ops.push(None);
        self.coverage.skipped.push(name.to_owned());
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
        let due = if last.has_successor_branch { None } else { due };
        let route =
            chain.iter().map(|step| self.step(step, shop, report)).collect::<Option<_>>()?;
        Some(JobSpec {
            name,
            release,
            due,
            weight,
            known,
            quantity,
            lot: None,
            details: job.details.clone(),
            route,
        })
    }

    pub fn add_needs(&self, records: &[NeedRecord], shop: &mut Shop, report: &mut Report) {
        // After a fault a job may be missing, so that the indexes no longer lead to operations.
        if records.is_empty() || report.has_faults() {
            return;
        }
        let op = |at: StepIndex| Some(OpId::new(self.first_ops[at.order]? + at.step));
        let need = |it: &NeedRecord| Some(Need { op: op(it.step)?, needed: op(it.needed)? });
        let needs: Vec<_> = records.iter().filter_map(need).collect();
        if let Err((culprit, why)) = shop.add_needs(&needs) {
            let index = records.iter().position(|it| need(it) == Some(culprit)).unwrap_or_default();
            report.fault(records[index].row.fault(why));
        }
        report.note(format!("Jobs are linked by {}.", count(shop.needs().len(), "need")));
    }

    /// A machine that two of a step's groups share has the time of the first.
    fn step(&mut self, step: &StepRecord, shop: &Shop, report: &mut Report) -> Option<StepSpec> {
        let mut options = Vec::with_capacity(step.options.len());
        let mut seen = BTreeSet::new();
        for option in &step.options {
            let work = step.work(option.load?);
            for &resource in self.names.of(option.machine)? {
                if seen.insert(resource) {
                    let machine = shop.resource_name(resource).to_string();
                    options.push(OptionSpec { machine, expected: work.run, setup: work.setup });
                }
            }
        }
        let family = report.keep(step.family.map(|cell| self.families.of(cell)).transpose())?;
        Some(StepSpec {
            options,
            actual: step.actual,
            family,
            wait: step.wait,
            number: step.number.clone(),
            done: Done { setup: step.setup_done(), ..Done::default() },
            details: step.details.clone(),
        })
    }

    /// Adds the progress. `now` is what the flags and the cells say.
    pub fn finish(mut self, now: Time, shop: &mut Shop, report: &mut Report) -> Coverage {
        progress::add(self.progress, now, self.names, shop, &mut self.coverage, report);
        if !self.coverage.closed.is_empty() {
            let jobs = named("job", &self.coverage.closed, 6);
            report.note(format!("Left out as complete or cancelled: {jobs}."));
        }
        if !self.branched.is_empty() {
            let jobs = named("job", &self.branched, 6);
            report.note(format!(
                "Steps run side by side in {jobs}, so each branch is a job, named JOB/BRANCH."
            ));
        }
        self.coverage
    }
}
