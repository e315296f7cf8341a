//! What an export says has happened to an operation.

use crate::shop::{MachineId, Time};

#[derive(Clone, Default)]
pub struct ReportedProgress {
    pub state: ReportedState,
    /// The machines on which that may have been. Empty if the export does not say.
    pub machines: Vec<MachineId>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum ReportedState {
    /// It reports no progress.
    #[default]
    Silent,
    /// Begun, but not known to have a machine at present.
    UnderWay,
    /// Since a time that it does not give.
    Running,
    /// At a time that it does not give, up to this one.
    FinishedBy(Time),
    /// With a start, and perhaps an end.
    Timed(Time, Option<Time>),
}

impl ReportedProgress {
    pub fn of(state: ReportedState) -> Self {
        Self { state, machines: Vec::new() }
    }
}

impl ReportedState {
    pub fn end(self) -> Option<Time> {
        match self {
            Self::FinishedBy(end) => Some(end),
            Self::Timed(_, end) => end,
            Self::Silent | Self::UnderWay | Self::Running => None,
        }
    }

    pub fn without_start(self) -> Self {
        match self {
            Self::Timed(_, Some(end)) => Self::FinishedBy(end),
            Self::Timed(_, None) => Self::Running,
            _ => self,
        }
    }

    /// Whether it has begun and not ended.
    pub fn is_in_hand(self) -> bool {
        self != Self::Silent && self.end().is_none()
    }
}
