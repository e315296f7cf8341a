//! The merged jobs, and where each of their steps comes from.

use typed_index_collections::ti_vec;

use super::machines;
use crate::plan::StepName;
use crate::shop::{
    Invalid, JobId, JobSpec, MachineId, OpId, OptionSpec, PerOp, Progress, Shop, StepSpec, Time,
};

/// What the export says has happened to an operation.
#[derive(Clone, Default)]
pub struct News {
    pub state: State,
    /// Where that may have been. None where it does not say.
    pub machines: Vec<MachineId>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum State {
    #[default]
    Silent,
    /// Begun, but not known to have a machine at present.
    UnderWay,
    /// Since a time that it does not give.
    Running,
    /// At a time that it does not give, up to this one.
    FinishedBy(Time),
    /// With a start, and perhaps an end.
    Timed(Time, Option<Time>),
}

impl News {
    pub fn of(state: State) -> Self {
        Self { state, machines: Vec::new() }
    }
}

impl State {
    pub fn end(self) -> Option<Time> {
        match self {
            Self::FinishedBy(end) => Some(end),
            Self::Timed(_, end) => end,
            Self::Silent | Self::UnderWay | Self::Running => None,
        }
    }

    pub fn is_in_hand(self) -> bool {
        self != Self::Silent && self.end().is_none()
    }
}

#[derive(Default)]
pub struct Origin {
    /// The scenario's operation.
    pub old: Option<OpId>,
    /// The step of the whole order, as the scenario will remember this export.
    pub exported: Option<StepName>,
    pub news: News,
}

/// A job that is ready for the merged shop.
pub struct Draft {
    pub spec: JobSpec,
    pub origins: Vec<Origin>,
    /// The scenario's job.
    pub old: Option<JobId>,
}

impl Draft {
    pub fn unchanged(old: &Shop, job: JobId) -> Self {
        let origin = |op| Origin { old: Some(op), ..Origin::default() };
        let origins = old.job(job).ops.clone().map(origin).collect();
        Self { spec: old.spec(job), origins, old: Some(job) }
    }

    /// Sees to it that the shop will not refuse what has happened.
    fn allow_for_progress(&mut self, old: &Shop, merged: &Shop) {
        for (step, origin) in self.spec.route.iter_mut().zip(&self.origins) {
            let reported = match origin.news.state {
                State::Timed(time, _) | State::FinishedBy(time) => time,
                State::Running => merged.now(),
                State::Silent | State::UnderWay => Time::NEVER,
            };
            self.spec.known = self.spec.known.min(reported);
            let Some((&op, &record)) = origin.old.and_then(|op| old.progress().get_key_value(&op))
            else {
                continue;
            };
            self.spec.known = self.spec.known.min(record.start);
            // Work that is still in hand goes with its step, as when its machine is renamed.
            if record.end.is_some() || !origin.news.state.is_in_hand() {
                keep_where_it_ran(old, op, record, merged, step);
            }
        }
    }
}

/// Work may have started on an option that the export never had, or has no longer.
fn keep_where_it_ran(old: &Shop, op: OpId, record: Progress, merged: &Shop, step: &mut StepSpec) {
    let mut able = step.options.iter().flat_map(|option| machines::named(merged, &option.machine));
    if able.any(|able| able == record.machine) {
        return;
    }
    drop(able);
    let given = old.given_options(op).find(|(machine, _)| *machine == record.machine);
    step.options.extend(given.map(|(machine, option)| OptionSpec {
        machine: old.machine(machine).name.to_string(),
        expected: option.expected,
        setup: option.setup,
    }));
}

/// Leads from the merged shop's operations to the scenario's, and back.
pub struct Origins {
    pub of: PerOp<Origin>,
    /// For each of the scenario's operations, the merged one that it has become.
    pub carried: PerOp<Option<OpId>>,
}

impl Origins {
    pub fn add_jobs(old: &Shop, drafts: Vec<Draft>, shop: &mut Shop) -> Result<Self, Invalid> {
        let mut of = PerOp::new();
        for mut draft in drafts {
            draft.allow_for_progress(old, shop);
            shop.add_job(&draft.spec)?;
            of.extend(draft.origins);
        }
        let mut carried: PerOp<_> = ti_vec![None; old.ops().len()];
        for (op, origin) in of.iter_enumerated() {
            if let Some(old) = origin.old {
                carried[old] = Some(op);
            }
        }
        Ok(Self { of, carried })
    }

    /// The scenario's record of a merged operation.
    pub fn record(&self, old: &Shop, op: OpId) -> Option<Progress> {
        old.progress().get(&self.of[op].old?).copied()
    }
}
