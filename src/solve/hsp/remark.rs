//! The two things in a machine's figures that look like mistakes, explained where they happen.

use super::bounds::{Level, Side};
use super::sentence::Narrator;
use super::step::{Failure, Step};
use super::trial::Neighbour;
use crate::shop::{MachineId, TaskId};

impl Narrator<'_> {
    pub fn remark(&self, step: &Step) -> Option<String> {
        match step {
            Step::Opened { machine, .. } => self
                .first_on(*machine, Self::empty_window)
                .or_else(|| self.first_on(*machine, Self::held_est)),
            Step::Failed { mode: Level::Free, why: Failure::Overload(overload) } => {
                overload.tasks.iter().find_map(|&task| self.empty_window(task))
            }
            Step::Timed { machine, .. } | Step::Skipped { machine } => {
                self.first_on(*machine, Self::unforced_violation)
            }
            _ => None,
        }
    }

    fn first_on(
        &self,
        machine: MachineId,
        remark: fn(&Self, TaskId) -> Option<String>,
    ) -> Option<String> {
        self.hsp.trial.sequence(machine).iter().find_map(|&task| remark(self, task))
    }

    /// An EST beyond the LST.
    fn empty_window(&self, task: TaskId) -> Option<String> {
        let trial = &self.hsp.trial;
        let soft = trial.bounds(self.problem, task).soft;
        if !soft.is_empty() {
            return None;
        }
        let cause = |side| match trial.neighbour(self.problem, task, side) {
            Some(neighbour) => self.op(neighbour.task),
            None => "a force by hand".to_owned(),
        };
        Some(format!(
            "The EST of {}, {}, is beyond its LST, {}: {} and {} leave it no room, so one must be forced.",
            self.op(task),
            self.at(soft.from),
            self.at(soft.to),
            cause(Side::Earliest),
            cause(Side::Latest)
        ))
    }

    /// An EST before the end of the step before.
    fn held_est(&self, task: TaskId) -> Option<String> {
        let trial = &self.hsp.trial;
        let Neighbour { task: before, asks: ready } =
            trial.neighbour(self.problem, task, Side::Earliest)?;
        let bounds = trial.bounds(self.problem, task);
        if ready <= bounds.firm.to || bounds.soft.from != bounds.firm.to {
            return None;
        }
        Some(format!(
            "{} holds {} until {}, but an EST is kept inside the firm window: it is the LPST, {}.",
            self.op(before),
            self.op(task),
            self.at(ready),
            self.at(bounds.firm.to)
        ))
    }

    /// What such an EST leaves behind.
    fn unforced_violation(&self, task: TaskId) -> Option<String> {
        let trial = &self.hsp.trial;
        if trial.starts()[task] < trial.bounds(self.problem, task).soft.from {
            return None;
        }
        let held = self.held_est(task)?;
        let violation = trial.violation(self.problem, task)?;
        Some(format!(
            "{held} So a violation of {} stays, with no force, until {} has its turn.",
            self.length(violation.amount),
            self.machine_of(violation.before)
        ))
    }
}
