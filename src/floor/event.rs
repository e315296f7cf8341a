//! What the simulator waits for.

use std::cmp::Ordering;

use crate::shop::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Happening {
    /// The task ends.
    End,
    /// The task reaches its machine.
    Reach,
    /// The job at this place among the floor's entrances arrives.
    Enter,
    /// The generated job at this place arrives.
    Generate,
    /// The machine decides again.
    Wake,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Event {
    pub time: Time,
    pub happening: Happening,
    pub subject: u32,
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
