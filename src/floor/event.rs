//! What the simulator waits for.

use std::cmp::Ordering;

use crate::shop::{MachineId, TaskId, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EventKind {
    /// The task ends.
    End(TaskId),
    /// The task reaches its machine.
    Reach(TaskId),
    /// The task at this index among the floor's entrances arrives.
    Enter(u32),
    /// The generated job at this index arrives.
    Generate(u32),
    /// The machine decides again.
    Wake(MachineId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Event {
    pub time: Time,
    pub kind: EventKind,
}

/// The earliest is the greatest. Queues rank their own members, so a tie needs no breaking.
impl Ord for Event {
    fn cmp(&self, other: &Self) -> Ordering {
        other.time.cmp(&self.time)
    }
}

impl PartialOrd for Event {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
