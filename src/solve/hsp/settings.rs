//! What a person may change about a run.

use typed_index_collections::ti_vec;

use super::assigned::Assigned;
use super::bounds::{Level, Side, Window};
use crate::shop::{MachineId, TaskId, Time};

/// What decides among the candidates of one class. The least wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Priority {
    /// EST + LST + time, which is twice the middle of the span that the operation may occupy.
    Middle,
    Lst,
    Est,
    Time,
}

impl Priority {
    pub const ALL: [Self; 4] = [Self::Middle, Self::Lst, Self::Est, Self::Time];

    pub fn formula(self) -> &'static str {
        match self {
            Self::Middle => "EST + LST + time",
            Self::Lst => "LST",
            Self::Est => "EST",
            Self::Time => "time",
        }
    }

    pub(super) fn of(self, soft: Window, duration: Time) -> Time {
        match self {
            Self::Middle => soft.from + soft.to + duration,
            Self::Lst => soft.to,
            Self::Est => soft.from,
            Self::Time => duration,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub priority: Priority,
    /// The highest mode that a machine may use.
    pub cap: Level,
    /// For each mode of each visit.
    pub backtracks: usize,
    /// For each iteration.
    pub passes: usize,
}

impl Settings {
    // These are judgements, of which no tuning is on record.
    const BACKTRACKS: usize = 20;
    const MOST_PASSES: usize = 80;
    const FEWEST_PASSES: usize = 4;
    /// A pass costs about the sum of the squares of the machines' loads. An iteration gets this
    /// much, so a large shop gets fewer passes.
    const EFFORT: usize = 20_000_000;

    pub(super) fn new(problem: &Assigned) -> Self {
        let mut loads = ti_vec![0_usize; problem.machines()];
        problem.options.iter().for_each(|option| loads[option.machine] += 1);
        let pass = loads.iter().fold(1_usize, |sum, &n| sum.saturating_add(n.saturating_mul(n)));
        let passes = (Self::EFFORT / pass).clamp(Self::FEWEST_PASSES, Self::MOST_PASSES);
        Self {
            priority: Priority::Middle,
            cap: Level::Override,
            backtracks: Self::BACKTRACKS,
            passes,
        }
    }
}

/// A person stepping in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intervention {
    /// Sets a pseudo constraint that lasts until it is lifted.
    Force(TaskId, Side, Time),
    /// Lifts both of a task's pseudo constraints, whoever set them.
    Lift(TaskId),
    /// Gives the place in question to this candidate.
    Choose(TaskId),
    /// Visits this machine next.
    Visit(MachineId),
    Cap(Level),
    Backtracks(usize),
    Priority(Priority),
    /// The next iteration aims for this.
    Target(Time),
}
