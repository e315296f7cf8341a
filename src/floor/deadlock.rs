//! Why a run came to a halt with work left.

use std::collections::HashSet;

use super::choice::Policy;
use super::simulator::{Simulator, TaskState};
use crate::plan::Cycle;
use crate::shop::{Reason, TaskId};

impl Simulator<'_> {
    /// Once nothing more can happen: the cycle of waits, if there is work left.
    pub(super) fn check_deadlock(&self, policy: &Policy) -> Result<(), Cycle> {
        if self.is_done() {
            return Ok(());
        }
        let stuck = self.statuses.keys().find(|&task| !self.has_started(task));
        let mut walk = std::iter::successors(stuck, |&task| self.awaited_by(policy, task));
        let mut seen = HashSet::new();
        let on_cycle = walk.find(|&task| !seen.insert(task));
        let back = |&task: &TaskId| self.awaited_by(policy, task).filter(|&t| Some(t) != on_cycle);
        let cycle = std::iter::successors(on_cycle, back);
        Err(Cycle::of_waits(cycle.map(|task| self.floor.op(task)).collect()))
    }

    /// A task that must run before this one can reach a machine, and has not started.
    fn awaited_arc(&self, task: TaskId) -> Option<TaskId> {
        let problem = &self.floor.problem;
        let is_generated = task >= problem.tasks.next_key();
        let arcs = if is_generated { &[] } else { problem.precedences.to(task) };
        let others = arcs.iter().filter(|arc| arc.reason != Reason::Order).map(|arc| arc.before);
        let mut awaited = self.replication.tasks[task].previous.into_iter().chain(others);
        awaited.find(|&task| !self.has_started(task))
    }

    /// What a stuck task waits for: an arc, an order, or the head of a list.
    fn awaited_by(&self, policy: &Policy, task: TaskId) -> Option<TaskId> {
        match self.statuses[task].state {
            TaskState::Coming => self.awaited_arc(task),
            TaskState::Held => self.holder(task),
            TaskState::Waiting | TaskState::Started => {
                let machine = self.replication.options[self.statuses[task].option].machine;
                let list = policy.priorities.list(machine);
                list.iter().map(|listed| listed.task).find(|&task| !self.has_started(task))
            }
        }
    }
}
