//! The merged jobs, and where each of their steps comes from.

use typed_index_collections::ti_vec;

use super::machines;
use super::reported::{ReportedProgress, ReportedState};
use crate::plan::StepName;
use crate::shop::{
    Invalid, JobId, JobSpec, OpId, OptionSpec, PerOp, Progress, Shop, StepSpec, Time,
};

/// Where a merged step comes from.
#[derive(Default)]
pub struct StepLineage {
    /// The scenario's operation.
    pub old: Option<OpId>,
    /// The step of the whole order, as the scenario will remember this export.
    pub exported: Option<StepName>,
    pub reported: ReportedProgress,
}

/// A job that is ready for the merged shop.
pub struct MergedJob {
    pub spec: JobSpec,
    pub lineages: Vec<StepLineage>,
    /// The scenario's job.
    pub old: Option<JobId>,
}

impl MergedJob {
    pub fn unchanged(old: &Shop, job: JobId) -> Self {
        let source = |op| StepLineage { old: Some(op), ..StepLineage::default() };
        let lineages = old.job(job).ops.clone().map(source).collect();
        Self { spec: old.spec(job), lineages, old: Some(job) }
    }

    /// Makes the job known early enough, and its steps able to run where they did, so that the shop
    /// accepts its progress.
    fn allow_for_progress(&mut self, old: &Shop, merged: &Shop) {
        for (step, source) in self.spec.route.iter_mut().zip(&self.lineages) {
            let reported = match source.reported.state {
                ReportedState::Timed(time, _) | ReportedState::FinishedBy(time) => time,
                ReportedState::Running => merged.now(),
                ReportedState::Silent | ReportedState::UnderWay => Time::NEVER,
            };
            self.spec.known = self.spec.known.min(reported);
            let Some((&op, &record)) = source.old.and_then(|op| old.progress().get_key_value(&op))
            else {
                continue;
            };
            self.spec.known = self.spec.known.min(record.start);
            // Work that is still in hand goes with its step, as when its machine is renamed.
            if record.end.is_some() || !source.reported.state.is_in_hand() {
                keep_where_it_ran(old, op, record, merged, step);
            }
        }
    }
}

/// Work may have started on an option that the export never had, or has no longer.
fn keep_where_it_ran(old: &Shop, op: OpId, record: Progress, merged: &Shop, step: &mut StepSpec) {
    let covers_it = |option: &OptionSpec| {
        machines::named(merged, &option.machine).any(|machine| machine == record.machine)
    };
    if step.options.iter().any(covers_it) {
        return;
    }
    let given = old.given_options(op).find(|(machine, _)| *machine == record.machine);
    step.options.extend(given.map(|(machine, option)| OptionSpec {
        machine: old.machine(machine).name.to_string(),
        expected: option.expected,
        setup: option.setup,
    }));
}

/// Leads from the merged shop's operations to the scenario's, and back.
pub struct Lineage {
    pub steps: PerOp<StepLineage>,
    /// For each of the scenario's operations, the merged one that it has become.
    pub carried: PerOp<Option<OpId>>,
}

impl Lineage {
    /// Adds the jobs to the merged shop, which has none yet.
    pub fn add_jobs(
        old: &Shop,
        merged_jobs: Vec<MergedJob>,
        shop: &mut Shop,
    ) -> Result<Self, Invalid> {
        let mut steps = PerOp::new();
        for mut merged_job in merged_jobs {
            merged_job.allow_for_progress(old, shop);
            shop.add_job(&merged_job.spec)?;
            steps.extend(merged_job.lineages);
        }
        let mut carried: PerOp<_> = ti_vec![None; old.ops().len()];
        for (op, source) in steps.iter_enumerated() {
            if let Some(old) = source.old {
                carried[old] = Some(op);
            }
        }
        Ok(Self { steps, carried })
    }

    /// The scenario's record of a merged operation.
    pub fn record(&self, old: &Shop, op: OpId) -> Option<Progress> {
        old.progress().get(&self.steps[op].old?).copied()
    }
}
