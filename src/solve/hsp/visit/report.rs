//! What a visit tells somebody who watches it. A run at full speed calls none of this.

use super::{Placement, Visit, VisitOp};
use crate::shop::{TaskId, Time};
use crate::solve::hsp::step::OverloadedSpan;
use crate::solve::hsp::{Assigned, Bounds, Level, Window};

/// Where an operation stands in the contest for one place in the sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Candidacy {
    /// It has an earlier place.
    Placed(Level),
    /// It can take the place, in this class.
    Candidate(Level),
    /// It had the place, and that led to a dead end.
    Tried,
    /// If it took the place, it or the rest would not fit the mode's windows.
    NoFit,
    /// Its route or an order puts another operation first.
    Waits,
    /// No mode has begun.
    Unranked,
}

impl Candidacy {
    /// As in a table's column of classes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Placed(class) | Self::Candidate(class) => class.name(),
            Self::Tried => "tried",
            Self::NoFit => "none",
            Self::Waits => "waits",
            Self::Unranked => "",
        }
    }

    pub fn class(self) -> Option<Level> {
        match self {
            Self::Placed(class) | Self::Candidate(class) => Some(class),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Contender {
    pub task: TaskId,
    pub duration: Time,
    pub bounds: Bounds,
    pub priority: Time,
    pub candidacy: Candidacy,
    /// Where it is placed, or would be.
    pub start: Option<Time>,
}

/// What happens if an operation goes next, with every window at one level. In working time.
pub struct Tryout {
    /// Its window, narrowed by any order on the machine.
    pub window: Window,
    pub start: Time,
    /// What would be left without room.
    pub overload: Option<OverloadedSpan>,
}

impl Visit {
    /// The visit as it was before its last placement.
    pub fn before_last_placement(&self) -> Self {
        let mut before = self.clone();
        before.take_back();
        before.refit();
        before
    }

    /// The changeover before the operation that was placed last.
    pub fn last_changeover(&self, problem: &Assigned) -> Time {
        let Some((last, earlier)) = self.placed.split_last() else { return Time::ZERO };
        self.changeover(problem, earlier.last(), last.op)
    }

    /// The placed operations in sequence, then the contenders for the next place, best first.
    pub fn contenders(&self, problem: &Assigned) -> Vec<Contender> {
        let mut all: Vec<_> = (0..self.ops.len()).map(|op| self.without_class(op)).collect();
        let mut raise = |placement: Placement, candidacy: Candidacy| {
            let contender = &mut all[placement.op];
            if candidacy < contender.candidacy {
                contender.candidacy = candidacy;
                contender.start = Some(self.clock_start(problem, placement));
            }
        };
        for &placement in &self.placed {
            raise(placement, Candidacy::Placed(placement.class));
        }
        for placement in self.classes().flat_map(|class| self.candidates(problem, class)) {
            raise(placement, Candidacy::Candidate(placement.class));
        }
        let mut rows: Vec<_> = self.placed.iter().map(|placement| all[placement.op]).collect();
        all.retain(|contender| !matches!(contender.candidacy, Candidacy::Placed(_)));
        all.sort_by_key(|contender| (contender.candidacy, contender.priority, contender.task));
        rows.append(&mut all);
        rows
    }

    /// An operation as it stands if it is neither placed nor a candidate.
    fn without_class(&self, op: usize) -> Contender {
        let VisitOp { task, duration, bounds, priority, waits_for } = self.ops[op];
        let candidacy = if !self.has_begun() {
            Candidacy::Unranked
        } else if waits_for > 0 {
            Candidacy::Waits
        } else if self.was_tried(op) {
            Candidacy::Tried
        } else {
            Candidacy::NoFit
        };
        Contender { task, duration, bounds, priority, candidacy, start: None }
    }

    /// The test of fit for all the machine's operations, in working time.
    pub fn overload_at(&self, problem: &Assigned, level: Level) -> Option<OverloadedSpan> {
        let unplaced = Self { placed: Vec::new(), ..self.clone() };
        unplaced.overload_in(&unplaced.fit(&self.working_windows(problem, level)))
    }

    /// The test behind a class, spelt out for one operation.
    pub fn tryout(&self, problem: &Assigned, task: TaskId, level: Level) -> Option<Tryout> {
        let op = self.ops.iter().position(|entry| entry.task == task)?;
        let mut windows = self.working_windows(problem, level);
        let window = windows[op];
        let start = self.ready_for(problem, op).max(window.from);
        let end = start + self.ops[op].duration;
        for window in &mut windows {
            window.from = window.from.max(end);
        }
        let mut after = self.clone();
        after.placed.push(Placement { op, class: level, start });
        Some(Tryout { window, start, overload: after.overload_in(&after.fit(&windows)) })
    }

    /// Whether an order between two of the operations makes a window narrower than its bounds say.
    pub fn is_narrowed(&self, problem: &Assigned) -> bool {
        let unordered = Self { orders: Vec::new(), ..self.clone() };
        let differs = |level| {
            unordered.working_windows(problem, level) != self.working_windows(problem, level)
        };
        Level::ALL.into_iter().any(differs)
    }
}
