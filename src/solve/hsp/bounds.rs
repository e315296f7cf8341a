//! The six bounds on a task's start, and the four windows that they make.

use crate::shop::{Problem, TaskId, Time};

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

    pub(super) fn within(self, other: Self) -> Self {
        Self { from: self.from.max(other.from), to: self.to.min(other.to) }
    }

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
pub(super) fn firm_windows(problem: &Problem, deadline: impl Fn(usize) -> Time) -> Vec<Window> {
    let own = problem.tasks.iter().map(|task| Window { from: task.earliest, to: task.latest });
    let mut windows: Vec<Window> = own.collect();
    for (place, job) in problem.jobs.iter().enumerate() {
        let last = job.tasks.end - 1;
        windows[last].to = windows[last].to.min(problem.latest_start(last, deadline(place)));
        narrow_route(problem, &mut windows, place);
    }
    // The orders make no circle, so this settles.
    let mut is_settled = false;
    while !is_settled {
        is_settled = true;
        for &(first, second) in &problem.orders {
            let from = problem.end(first, windows[first].from);
            let to = problem.latest_start(first, windows[second].to);
            if from > windows[second].from || (to < windows[first].to && !to.is_never()) {
                windows[second].from = windows[second].from.max(from);
                windows[first].to = windows[first].to.min(to);
                narrow_route(problem, &mut windows, problem.tasks[first].job);
                narrow_route(problem, &mut windows, problem.tasks[second].job);
                is_settled = false;
            }
        }
    }
    windows
}

/// Narrows the windows of a job's tasks to what the rest of its route leaves them.
pub(super) fn narrow_route(problem: &Problem, windows: &mut [Window], job: usize) {
    let tasks = problem.jobs[job].tasks.clone();
    for task in tasks.clone() {
        let previous = problem.previous(task);
        let ready = previous.map_or(Time::ZERO, |p| ready_after(problem, task, windows[p].from));
        windows[task].from = problem.earliest_start(task, ready.max(windows[task].from));
    }
    for task in tasks.rev() {
        let next = problem.next(task);
        let by = next.map_or(Time::NEVER, |next| latest_before(problem, task, windows[next].to));
        windows[task].to = last_open(problem, task, by.min(windows[task].to));
    }
}

/// When the route lets a task start, given the start of its job's previous one.
pub(super) fn ready_after(problem: &Problem, task: TaskId, previous_start: Time) -> Time {
    problem.ready_after(task, previous_start, problem.end(task - 1, previous_start))
}

/// The last start of a task that lets its job's next one start at `next_start`.
pub(super) fn latest_before(problem: &Problem, task: TaskId, next_start: Time) -> Time {
    let overlap = problem.tasks[task + 1].overlap;
    if overlap == Time::ZERO {
        return problem.latest_start(task, next_start);
    }
    let end = (next_start + overlap).min(problem.end(task + 1, next_start));
    last_open(problem, task, problem.latest_start(task, end).min(next_start))
}

/// The last moment up to `time` at which the task's machine lets it start.
fn last_open(problem: &Problem, task: TaskId, time: Time) -> Time {
    let task = &problem.tasks[task];
    let calendar = &problem.calendars[task.machine];
    if time.is_never() {
        Time::NEVER
    } else if !problem.has_closures || task.duration == Time::ZERO || calendar.is_open(time) {
        time
    } else {
        calendar.resumes_at(calendar.worked(time) - problem.grain)
    }
}
