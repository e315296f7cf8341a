//! How `order` constraints and a freeze hold work back at a machine.
//!
//! A freeze can put thousands of orders on one machine. So a decision looks only at the tasks for
//! which something has changed: they have come, or a task that goes before them has ended.

use super::choice::Policy;
use super::model::Order;
use super::simulator::{Simulator, TaskState};
use crate::shop::{MachineId, Reason, TaskId};

impl Simulator<'_> {
    /// Takes out of the queue whatever an order holds back, and returns what it has let go.
    #[inline(never)]
    pub(super) fn keep_orders(&mut self, policy: &Policy, machine: MachineId) {
        let unchecked = &mut self.stations[machine].unchecked;
        unchecked.sort_unstable();
        unchecked.dedup();
        // Tasks that are added meanwhile are for the next decision.
        let count = unchecked.len();
        for index in 0..count {
            let task = self.stations[machine].unchecked[index];
            match (self.statuses[task].state, self.holder(task)) {
                (TaskState::Waiting, Some(_)) => self.dequeue(policy, task, TaskState::Held),
                (TaskState::Held, None) => self.enqueue(policy, task),
                (TaskState::Waiting, None) if self.has_unknown_order(task) => {
                    self.stations[machine].unchecked.push(task);
                }
                _ => {}
            }
        }
        self.stations[machine].unchecked.drain(..count);
    }

    /// Has each machine that can do the task check its orders before it next decides.
    #[inline(never)]
    pub(super) fn recheck_orders(&mut self, task: TaskId) {
        for option in self.replication.tasks[task].options.clone() {
            let machine = self.replication.options[option].machine;
            if !self.floor.orders[machine].is_empty() {
                self.stations[machine].unchecked.push(task);
            }
        }
    }

    /// The same for the tasks that an order puts after this one.
    #[inline(never)]
    pub(super) fn recheck_orders_after(&mut self, task: TaskId) {
        for index in self.replication.tasks[task].arcs.clone() {
            let arc = self.replication.arcs[index];
            if arc.reason == Reason::Order {
                self.recheck_orders(arc.after);
            }
        }
    }

    /// A task that an order puts before this one, and that is known but has not ended.
    pub(super) fn holder(&self, task: TaskId) -> Option<TaskId> {
        let has_ended = |first| self.has_started(first) && self.statuses[first].end <= self.now;
        let known = self.orders_on(task).filter(|order| order.known <= self.now);
        known.map(|order| order.first).find(|&first| !has_ended(first))
    }

    fn has_unknown_order(&self, task: TaskId) -> bool {
        self.orders_on(task).any(|order| order.known > self.now)
    }

    /// Those that put another task before this one.
    fn orders_on(&self, task: TaskId) -> impl Iterator<Item = &Order> {
        let first_option = self.replication.tasks[task].options.start;
        let orders = &self.floor.orders[self.replication.options[first_option].machine];
        let first = orders.partition_point(|order| order.second < task);
        orders[first..].iter().take_while(move |order| order.second == task)
    }
}
