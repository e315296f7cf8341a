//! What solvers make and pass around: where and when each task of a problem runs.

use std::ops::Deref;

use crate::shop::{PerTask, Problem, Slot, Value};

/// A slot for every task. It becomes a [`Plan`](super::Plan) to be checked and shown.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Schedule(pub PerTask<Slot>);

impl Schedule {
    /// The objective's value against goals.
    pub fn value(&self, problem: &Problem) -> Value {
        problem.value(|task| self[task].end)
    }

    pub fn keeps_latest_starts(&self, problem: &Problem) -> bool {
        problem.options.iter().all(|option| {
            let slot = self[option.task];
            slot.machine != option.machine || slot.start <= option.latest
        })
    }
}

impl Deref for Schedule {
    type Target = PerTask<Slot>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl FromIterator<Slot> for Schedule {
    fn from_iter<I: IntoIterator<Item = Slot>>(slots: I) -> Self {
        Self(slots.into_iter().collect())
    }
}
