//! The one kind of arc between tasks, and what it asks of each end.

use super::{MachineOption, Problem, Slot};
use crate::shop::{OpId, TaskId, Time};

/// Where an arc comes from. Timing never asks; explanations and the floor do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    Route,
    Need,
    Order,
}

/// `after` starts no sooner than `lag` after `before` ends.
///
/// A negative lag is an overlap. Even then `after` neither starts nor ends before `before` does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    pub before: TaskId,
    pub after: TaskId,
    pub lag: Time,
    pub reason: Reason,
}

impl Precedence {
    pub fn is_overlap(&self) -> bool {
        self.lag < Time::ZERO
    }
}

/// An arc in the shop's numbers, so that its earlier end can be work that has started.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub before: OpId,
    pub after: OpId,
    pub lag: Time,
    pub reason: Reason,
}

/// A problem's arcs, found from either end. A task's arc on its route comes before its others.
#[derive(Clone, Debug, Default)]
pub struct Precedences {
    incoming: Adjacency,
    outgoing: Adjacency,
}

impl Precedences {
    pub(super) fn new(tasks: usize, arcs: Vec<Precedence>) -> Self {
        Self {
            incoming: Adjacency::new(tasks, arcs.clone(), |arc| arc.after),
            outgoing: Adjacency::new(tasks, arcs, |arc| arc.before),
        }
    }

    pub fn all(&self) -> &[Precedence] {
        &self.outgoing.arcs
    }

    /// The arcs that hold the task back.
    pub fn to(&self, task: TaskId) -> &[Precedence] {
        self.incoming.of(task)
    }

    /// The arcs by which the task holds others back.
    pub fn from(&self, task: TaskId) -> &[Precedence] {
        self.outgoing.of(task)
    }

    /// The arc from the step before the task.
    pub fn on_route_to(&self, task: TaskId) -> Option<&Precedence> {
        self.to(task).first().filter(|arc| arc.reason == Reason::Route)
    }

    pub fn has_needs(&self) -> bool {
        self.all().iter().any(|arc| arc.reason == Reason::Need)
    }

    pub fn has_orders(&self) -> bool {
        self.all().iter().any(|arc| arc.reason == Reason::Order)
    }
}

/// Arcs grouped by one of their ends.
#[derive(Clone, Debug, Default)]
struct Adjacency {
    arcs: Vec<Precedence>,
    /// Where each task's arcs begin, and then where the last one's end.
    offsets: Vec<u32>,
}

impl Adjacency {
    fn new(tasks: usize, mut arcs: Vec<Precedence>, end: fn(&Precedence) -> TaskId) -> Self {
        arcs.sort_by_key(|arc| (end(arc), arc.reason));
        let mut offsets = vec![0; tasks + 1];
        for arc in &arcs {
            offsets[end(arc).index() + 1] += 1;
        }
        for task in 0..tasks {
            offsets[task + 1] += offsets[task];
        }
        Self { arcs, offsets }
    }

    #[inline]
    fn of(&self, task: TaskId) -> &[Precedence] {
        &self.arcs[self.offsets[task.index()] as usize..self.offsets[task.index() + 1] as usize]
    }
}

impl Problem {
    /// All that holds a task back, started or not.
    pub fn links_to(&self, task: TaskId) -> impl Iterator<Item = Link> {
        let after = self.tasks[task].op;
        let first = self.from_started.partition_point(|link| link.after < after);
        let started = self.from_started[first..].iter().take_while(move |link| link.after == after);
        let open = self.precedences.to(task).iter().map(move |arc| Link {
            before: self.tasks[arc.before].op,
            after,
            lag: arc.lag,
            reason: arc.reason,
        });
        started.copied().chain(open)
    }

    /// When an arc with this lag lets its later task start on `option`, given when its earlier
    /// one runs. It never falls as those times rise.
    pub fn ready_after(&self, before: Slot, lag: Time, option: &MachineOption) -> Time {
        if lag >= Time::ZERO {
            return before.end + lag;
        }
        let mut ends_no_sooner = self.latest_start(option, before.end);
        if self.end(option, ends_no_sooner) < before.end {
            // The earlier task ends in a closure, so some work must be left for after it.
            ends_no_sooner += self.grain;
        }
        (before.end + lag).max(before.start).max(ends_no_sooner).min(before.end)
    }

    /// The last start that an arc with this lag leaves its earlier task on `option`, given when
    /// its later one runs.
    pub fn latest_before(&self, option: &MachineOption, lag: Time, after: Slot) -> Time {
        let start = self.latest_start(option, after.latest_end_before(lag));
        if lag >= Time::ZERO { start } else { self.last_open(option, start.min(after.start)) }
    }

    /// The problem as slack sees it: no latest starts and no orders, and no overlap to count on.
    pub fn without_constraints(&self) -> Self {
        let arcs = self.precedences.all().iter().filter(|arc| arc.reason != Reason::Order);
        let arcs = arcs.map(|&arc| Precedence { lag: self.tasks[arc.before].wait, ..arc });
        self.with_only(arcs.collect())
    }

    pub fn without_orders(&self) -> Self {
        let arcs = self.precedences.all().iter().filter(|arc| arc.reason != Reason::Order);
        self.with_only(arcs.copied().collect())
    }

    /// The problem in which no job has anything to do with another, and no task a latest start.
    pub fn routes_alone(&self) -> Self {
        let arcs = self.precedences.all().iter().filter(|arc| arc.reason == Reason::Route);
        self.with_only(arcs.copied().collect())
    }

    fn with_only(&self, arcs: Vec<Precedence>) -> Self {
        let mut free = self.clone();
        free.precedences = Precedences::new(self.tasks.len(), arcs);
        free.open_orders = Default::default();
        for option in &mut free.options {
            option.latest = Time::NEVER;
        }
        free
    }
}

impl Slot {
    /// When a task must end that an arc with this lag puts before the slot.
    pub fn latest_end_before(self, lag: Time) -> Time {
        (self.start - lag).min(self.end)
    }
}
