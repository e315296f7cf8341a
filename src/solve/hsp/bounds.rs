//! The six bounds on a task's start, and the four windows that they make.

use typed_index_collections::ti_vec;

use super::assigned::Assigned;
use crate::plan::Timing;
use crate::shop::{OpenJob, OpenJobId, PerTask, Slot, Time};

/// The times at which a task may start, both ends included. It is empty if `from` is after `to`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub from: Time,
    pub to: Time,
}

impl Window {
    pub const OPEN: Self = Self { from: Time::ZERO, to: Time::NEVER };

    pub fn is_empty(self) -> bool {
        self.from > self.to
    }

    pub fn contains(self, time: Time) -> bool {
        self.from <= time && time <= self.to
    }

    /// The part of it that lies in the other.
    pub(super) fn within(self, other: Self) -> Self {
        Self { from: self.from.max(other.from), to: self.to.min(other.to) }
    }

    /// The time in it that is nearest to this one.
    pub(super) fn nearest(self, time: Time) -> Time {
        time.min(self.to).max(self.from)
    }

    pub fn end(self, side: Side) -> Time {
        match side {
            Side::Earliest => self.from,
            Side::Latest => self.to,
        }
    }

    pub(super) fn set(&mut self, side: Side, time: Time) {
        match side {
            Side::Earliest => self.from = time,
            Side::Latest => self.to = time,
        }
    }
}

/// One end of a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Earliest,
    Latest,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Earliest, Self::Latest];

    /// The name of the pseudo constraint on this side.
    pub fn pseudo_name(self) -> &'static str {
        match self {
            Self::Earliest => "EPST-P",
            Self::Latest => "LPST-P",
        }
    }
}

/// How much may be forced. A machine's mode and a candidate's class are both levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Free,
    Push,
    Pull,
    Override,
}

impl Level {
    pub const ALL: [Self; 4] = [Self::Free, Self::Push, Self::Pull, Self::Override];

    pub fn name(self) -> &'static str {
        ["free", "push", "pull", "override"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    /// EPST and LPST.
    pub firm: Window,
    /// EPST-P and LPST-P.
    pub pseudo: Window,
    /// EST and LST.
    pub soft: Window,
}

impl Bounds {
    pub fn window(self, level: Level) -> Window {
        let Self { firm, pseudo, soft } = self;
        match level {
            Level::Free => soft,
            Level::Push => Window { from: soft.from, to: soft.to.max(pseudo.to) },
            Level::Pull => Window { from: soft.from.min(pseudo.from), to: soft.to.max(pseudo.to) },
            Level::Override => firm,
        }
    }
}

/// Each task's EPST and LPST when every job must end by its `deadline`.
pub(super) fn firm_windows(
    problem: &Assigned,
    deadline: impl Fn(&OpenJob) -> Time,
) -> PerTask<Window> {
    // A run begins from a plan, so its arcs make no cycle.
    let Ok(timing) = Timing::without_queues(problem) else {
        return ti_vec![Window::OPEN; problem.tasks.len()];
    };
    let window = |(head, tail): (&Slot, &Slot)| Window { from: head.start, to: tail.start };
    timing.heads().iter().zip(timing.tails(deadline).iter()).map(window).collect()
}

/// Narrows the windows of a job's tasks to what the rest of its route leaves them.
pub(super) fn narrow_route(problem: &Assigned, windows: &mut PerTask<Window>, job: OpenJobId) {
    let tasks = problem.jobs[job].tasks.clone();
    for task in tasks.clone() {
        let arc = problem.precedences.on_route_to(task);
        let ready =
            arc.map_or(Time::ZERO, |arc| problem.ready_after(arc, windows[arc.before].from));
        windows[task].from = problem.earliest_start(task, ready.max(windows[task].from));
    }
    for task in tasks.rev() {
        let arc = problem.next(task).and_then(|next| problem.precedences.on_route_to(next));
        let by = arc.map_or(Time::NEVER, |arc| problem.latest_before(arc, windows[arc.after].to));
        windows[task].to = problem.last_open(problem.option(task), by.min(windows[task].to));
    }
}
