//! What one step of HSP reports.

use super::bounds::Level;
use super::settings::Intervention;
use super::trial::Force;
use crate::shop::{MachineId, TaskId, Time};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// SLACK made the first plan. It has no value if it breaks a constraint.
    Began {
        value: Option<Time>,
    },
    /// An iteration began. The target is [`Time::NEVER`] while there is no plan to improve on.
    Aimed {
        target: Time,
    },
    /// Every operation of the machine lies in its soft window.
    Skipped {
        machine: MachineId,
    },
    /// The machine is taken in hand, because of this operation unless it was chosen by hand.
    Opened {
        machine: MachineId,
        misplaced: Option<TaskId>,
    },
    Entered {
        mode: Level,
    },
    Placed {
        task: TaskId,
        class: Level,
        start: Time,
        by_hand: bool,
    },
    Backtracked {
        task: TaskId,
    },
    Failed {
        mode: Level,
        why: Failure,
    },
    /// The machine's new sequence was timed and put into the trial plan.
    Timed {
        machine: MachineId,
        moved: usize,
        forces: usize,
    },
    Forced(Force),
    /// A pass ended. `shifted` is the value of its sequences shifted left, if that is a new best.
    Passed {
        violation: Time,
        shifted: Option<Time>,
    },
    /// The iteration made a plan that meets its target.
    Met {
        value: Time,
    },
    GaveUp(Defeat),
    Finished(Ending),
    Changed(Intervention),
}

impl Step {
    /// Those that HSP takes by itself, after the first.
    pub const KINDS: [&str; 14] = [
        "target",
        "skip",
        "machine",
        "mode",
        "fail",
        "place",
        "backtrack",
        "time",
        "force",
        "pass",
        "met",
        "give-up",
        "proof",
        "end",
    ];

    /// As in JSON.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Began { .. } => "slack",
            Self::Aimed { .. } => "target",
            Self::Skipped { .. } => "skip",
            Self::Opened { .. } => "machine",
            Self::Entered { .. } => "mode",
            Self::Placed { .. } => "place",
            Self::Backtracked { .. } => "backtrack",
            Self::Failed { .. } => "fail",
            Self::Timed { .. } => "time",
            Self::Forced(_) => "force",
            Self::Passed { .. } => "pass",
            Self::Met { .. } => "met",
            Self::GaveUp(defeat) if defeat.is_proof() => "proof",
            Self::GaveUp(_) => "give-up",
            Self::Finished(_) => "end",
            Self::Changed(_) => "change",
        }
    }

    /// The task that the step is about, if it is about one.
    pub fn task(&self) -> Option<TaskId> {
        match *self {
            Self::Opened { misplaced, .. } => misplaced,
            Self::Placed { task, .. }
            | Self::Backtracked { task }
            | Self::Forced(Force { on: task, .. })
            | Self::GaveUp(Defeat::NoRoom(task))
            | Self::Changed(Intervention::Force(task, ..) | Intervention::Lift(task)) => Some(task),
            _ => None,
        }
    }
}

/// Why a mode failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    Overload(OverloadedSpan),
    /// Backtracking tried every candidate for the first place.
    NoSequence,
    OutOfBacktracks,
}

/// Tasks whose windows confine them to a span that is too short for them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OverloadedSpan {
    pub tasks: Vec<TaskId>,
    pub from: Time,
    pub to: Time,
    /// The working time in the span.
    pub room: Time,
    pub work: Time,
}

/// Why an iteration missed its target.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Defeat {
    /// A proof: the task's EPST is after its LPST.
    NoRoom(TaskId),
    /// A proof: the machine's firm windows are overloaded.
    Overloaded(MachineId, OverloadedSpan),
    /// The highest mode allowed found no sequence for the machine.
    Stuck(MachineId, Level),
    OutOfPasses,
}

impl Defeat {
    pub fn is_proof(&self) -> bool {
        matches!(self, Self::NoRoom(_) | Self::Overloaded(..))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The best plan's value is the lower bound.
    Optimal,
    /// The smallest step failed. A better plan may exist.
    Stalled,
    /// Proved: no plan keeps the constraints.
    Impossible,
    NotFound,
}
