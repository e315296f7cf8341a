//! Why a run came to a halt with work left.

use std::collections::HashSet;

use super::choice::Policy;
use super::simulator::{Simulator, State};
use crate::plan::Circle;
use crate::shop::TaskId;

impl Simulator<'_> {
    /// Once nothing more can happen: the circle of waits, if there is work left.
    pub(super) fn verdict(&self, policy: &Policy) -> Result<(), Circle> {
        if self.is_done() {
            return Ok(());
        }
        let stuck = (0..self.tracks.len()).find(|&task| !self.has_started(task));
        let mut walk = std::iter::successors(stuck, |&task| self.awaited_by(policy, task));
        let mut seen = HashSet::new();
        let on_circle = walk.find(|&task| !seen.insert(task));
        let back = |&task: &TaskId| self.awaited_by(policy, task).filter(|&t| Some(t) != on_circle);
        let circle = std::iter::successors(on_circle, back);
        let mut ops: Vec<_> = circle.map(|task| self.floor.op(task)).collect();
        ops.reverse();
        let lowest = (0..ops.len()).min_by_key(|&place| ops[place]).unwrap_or_default();
        ops.rotate_left(lowest);
        Err(Circle(ops))
    }

    fn has_started(&self, task: TaskId) -> bool {
        self.tracks[task].state == State::Started
    }

    /// What a stuck task waits for: its job's previous step, an order, or the head of a list.
    fn awaited_by(&self, policy: &Policy, task: TaskId) -> Option<TaskId> {
        match self.tracks[task].state {
            State::Coming => task.checked_sub(1),
            State::Held => self.holder(task),
            State::Waiting | State::Started => {
                let list = policy.priorities.list(self.work.steps[task].machine);
                list.iter().map(|&(task, _)| task).find(|&task| !self.has_started(task))
            }
        }
    }
}
