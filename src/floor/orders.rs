//! How `order` constraints and a freeze hold work back at a machine.

use super::choice::Policy;
use super::simulator::{Simulator, TaskState, TaskStatus};
use crate::shop::{MachineId, TaskId};

impl Simulator<'_> {
    /// Takes out of the queue whatever an order holds back, and returns what it has let go.
    #[inline(never)]
    pub(super) fn keep_orders(&mut self, policy: &Policy, machine: MachineId) {
        for orders in self.floor.orders[machine].chunk_by(|a, b| a.second == b.second) {
            let task = orders[0].second;
            match (self.statuses[task].state, self.holder(task)) {
                (TaskState::Waiting, Some(_)) => self.dequeue(policy, task, TaskState::Held),
                (TaskState::Held, None) => self.enqueue(policy, task),
                _ => {}
            }
        }
    }

    /// A task that an order puts before this one, and that is known but has not ended.
    pub(super) fn holder(&self, task: TaskId) -> Option<TaskId> {
        let machine = self.replication.options[self.replication.tasks[task].options.start].machine;
        let orders = &self.floor.orders[machine];
        let has_ended =
            |status: &TaskStatus| status.state == TaskState::Started && status.end <= self.now;
        let own = orders[orders.partition_point(|order| order.second < task)..].iter();
        own.take_while(|order| order.second == task)
            .find(|order| order.known <= self.now && !has_ended(&self.statuses[order.first]))
            .map(|order| order.first)
    }
}
