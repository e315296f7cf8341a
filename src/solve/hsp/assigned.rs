//! The problem that HSP works on. HSP sequences machines; it does not choose among them.

use std::ops::Deref;

use crate::plan::Schedule;
use crate::shop::{
    FamilyId, MachineId, MachineOption, PerTask, Precedence, Problem, Slot, TaskId, Time,
};

/// A problem in which each task has one machine, so that a start says all about it.
#[derive(Clone, Debug)]
pub struct Assigned {
    problem: Problem,
    /// Whether other machines were possible. HSP's proofs then speak only of these.
    pub had_choice: bool,
}

impl Assigned {
    /// Each task stays where the schedule has it.
    pub fn like(problem: &Problem, schedule: &Schedule) -> Self {
        Self {
            problem: problem.confined(|task| Some(schedule[task].machine)),
            had_choice: problem.has_choice(),
        }
    }

    pub fn option(&self, task: TaskId) -> &MachineOption {
        &self.options[self.tasks[task].options.start]
    }

    pub fn machine(&self, task: TaskId) -> MachineId {
        self.option(task).machine
    }

    pub fn duration(&self, task: TaskId) -> Time {
        self.option(task).duration
    }

    pub fn earliest_start(&self, task: TaskId, ready: Time) -> Time {
        self.problem.earliest_start(self.option(task), ready)
    }

    pub fn end(&self, task: TaskId, start: Time) -> Time {
        self.problem.end(self.option(task), start)
    }

    pub fn slot(&self, task: TaskId, start: Time) -> Slot {
        self.problem.slot(self.option(task), start)
    }

    pub fn latest_start(&self, task: TaskId, end: Time) -> Time {
        self.problem.latest_start(self.option(task), end)
    }

    /// When an arc lets its later task start, given the start of its earlier one.
    pub fn ready_after(&self, arc: &Precedence, start: Time) -> Time {
        self.problem.ready_after(self.slot(arc.before, start), arc.lag, self.option(arc.after))
    }

    /// The last start of an arc's earlier task that lets its later one start then.
    pub fn latest_before(&self, arc: &Precedence, start: Time) -> Time {
        self.problem.latest_before(self.option(arc.before), arc.lag, self.slot(arc.after, start))
    }

    /// What the machine is set up for after a task, or before any.
    pub fn family_after(&self, machine: MachineId, last: Option<TaskId>) -> FamilyId {
        last.map_or(self.mounted(machine), |task| self.option(task).family)
    }

    /// Whether one machine's sequence keeps the arc, as both its ends queue there with no wait.
    pub fn is_within_a_machine(&self, arc: &Precedence) -> bool {
        let machine = self.machine(arc.before);
        machine == self.machine(arc.after) && !self.is_unlimited[machine] && arc.lag <= Time::ZERO
    }

    pub fn schedule(&self, starts: &PerTask<Time>) -> Schedule {
        starts.iter_enumerated().map(|(task, &start)| self.slot(task, start)).collect()
    }
}

impl Deref for Assigned {
    type Target = Problem;

    fn deref(&self) -> &Problem {
        &self.problem
    }
}

pub(super) fn starts_of(schedule: &Schedule) -> PerTask<Time> {
    schedule.iter().map(|slot| slot.start).collect()
}
