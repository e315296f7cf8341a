//! A freeze as solvers see it.
//!
//! A frozen task has one option, and orders keep each machine's in line. Other work follows the
//! last of them by one more order, which exists only once it is settled that it runs on that
//! machine.

use super::{Precedence, Precedences, Problem, Reason};
use crate::shop::{FrozenLists, MachineId, PerMachine, PerTask, TaskId, Time};

/// The orders that depend on a choice of machines. Empty if there are none.
#[derive(Clone, Debug, Default)]
pub(super) struct OpenOrders {
    /// The last frozen task of each machine with a queue.
    lasts: PerMachine<Option<TaskId>>,
    /// The tasks that go behind it, and of which no order says so yet.
    is_open: PerTask<bool>,
}

impl Problem {
    /// The frozen task that this one must follow if it runs there, where no arc says so.
    #[inline]
    pub fn frozen_ahead(&self, task: TaskId, machine: MachineId) -> Option<TaskId> {
        let OpenOrders { lasts, is_open } = &self.open_orders;
        if *is_open.get(task)? { lasts[machine] } else { None }
    }

    /// Whether [`Problem::frozen_ahead`] ever has an answer.
    pub fn has_open_orders(&self) -> bool {
        !self.open_orders.is_open.is_empty()
    }

    pub(super) fn impose_freeze(&mut self, frozen: &FrozenLists) {
        let mut arcs = Vec::new();
        let mut lasts = PerMachine::new();
        for (machine, ops) in frozen.lists.iter_enumerated() {
            let queue = if self.is_unlimited[machine] { &[][..] } else { ops };
            let tasks: Vec<_> = queue.iter().filter_map(|&op| self.task_of(op)).collect();
            arcs.extend(tasks.array_windows().map(|&[before, after]| order(before, after)));
            lasts.push(tasks.last().copied());
        }
        let is_open = self.tasks.iter().map(|task| frozen.goes_behind[task.op]).collect();
        self.open_orders = OpenOrders { lasts, is_open };
        self.add_orders(arcs);
    }

    /// Adds these arcs, and the open orders of the tasks that have one machine left.
    pub(super) fn add_orders(&mut self, mut arcs: Vec<Precedence>) {
        for task in self.tasks.keys() {
            let options = self.options_of(task);
            let first = options.iter().find_map(|option| self.frozen_ahead(task, option.machine));
            if options.len() == 1 {
                arcs.extend(first.map(|first| order(first, task)));
            }
            self.open_orders.is_open[task] = first.is_some() && options.len() > 1;
        }
        if !self.open_orders.is_open.contains(&true) {
            self.open_orders = OpenOrders::default();
        }
        arcs.splice(..0, self.precedences.all().iter().copied());
        self.precedences = Precedences::new(self.tasks.len(), arcs);
    }
}

fn order(before: TaskId, after: TaskId) -> Precedence {
    Precedence { before, after, lag: Time::ZERO, reason: Reason::Order }
}
