//! What solvers make and pass around: where and when each task of a problem runs.

use std::ops::Deref;

use typed_index_collections::ti_vec;

use crate::shop::{
    MachineOption, OpenJob, PerMachine, PerTask, Problem, Slot, TaskId, Time, Value,
};

/// A slot for every task. It becomes a [`Plan`](super::Plan) to be checked and shown.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Schedule(pub PerTask<Slot>);

impl Schedule {
    /// The objective's value against goals.
    pub fn value(&self, problem: &Problem) -> Value {
        problem.value(|task| self[task].end)
    }

    pub fn completion(&self, job: &OpenJob) -> Time {
        job.completion(|task| self[task].end)
    }

    /// The time that all machines spend changing over.
    pub fn changeover_time(&self, problem: &Problem) -> Time {
        if !problem.has_changeovers() {
            return Time::ZERO;
        }
        let is_used = |option: &&MachineOption| self[option.task].machine == option.machine;
        let mut used: Vec<_> = problem.options.iter().filter(is_used).collect();
        used.sort_by_key(|option| self[option.task].order());
        let mut mounted: PerMachine<_> =
            problem.calendars.keys().map(|machine| problem.mounted(machine)).collect();
        let mut total = Time::ZERO;
        for option in used {
            total += problem.changeover(mounted[option.machine], option);
            mounted[option.machine] = option.family;
        }
        total
    }

    /// Sets each [`Slot::turn`], given the tasks in an order that keeps each machine's.
    pub fn in_turn(mut self, problem: &Problem, order: impl Iterator<Item = TaskId>) -> Self {
        if !problem.has_changeovers() {
            return self;
        }
        let mut last_instants: PerMachine<Option<Slot>> = ti_vec![None; problem.machines()];
        for task in order {
            let slot = &mut self.0[task];
            if slot.start == slot.end && !problem.is_unlimited[slot.machine] {
                let earlier =
                    last_instants[slot.machine].filter(|earlier| earlier.start == slot.start);
                slot.turn = earlier.map_or(0, |earlier| earlier.turn + 1);
                last_instants[slot.machine] = Some(*slot);
            }
        }
        self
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
