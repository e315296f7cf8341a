//! The time for which machines are held for the heads of their lists while other work waits.

use serde::Serialize;

use super::simulator::Simulator;
use crate::shop::{MachineId, Time};

/// A machine's wait for the head of its list.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hold {
    pub since: Time,
    pub t_e: Time,
}

/// Working time, summed over the machines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Held {
    pub total: Time,
    /// The part that came after the head was expected.
    pub overdue: Time,
}

impl Simulator<'_> {
    /// After a run, how long it held machines.
    pub fn held(&self) -> Held {
        self.held
    }

    pub(super) fn end_hold(&mut self, machine: MachineId) {
        let Some(Hold { since, t_e }) = self.stations[machine].hold.take() else { return };
        let overdue_since = t_e.clamp(since, self.now);
        self.held.total += self.floor.working_between(machine, since, self.now);
        self.held.overdue += self.floor.working_between(machine, overdue_since, self.now);
    }
}
