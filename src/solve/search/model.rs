//! A problem as the search reads it.
//!
//! Each task's times are counted on its own clock: the working time of its machine. An arc between
//! tasks that share a clock is then a plain addition, and a shop whose machines all keep the same
//! hours is searched as fast as one that never closes.

use crate::shop::{Calendar, PerMachine, Problem, TaskId, Time, Value};

/// Ticks on some task's clock.
pub type Ticks = i64;
/// A task, or [`Model::none`].
pub type Node = u32;

pub const NEVER: Ticks = Time::NEVER.ticks();

/// The side of a task that comes before it, from which its head is found.
pub const BEFORE: usize = 0;
/// The side that comes after it, from which its tail is found. Time is negated on this side, so
/// that the same code serves both.
pub const AFTER: usize = 1;

/// The clock of tasks that closures do not hold up.
const WALL: usize = 0;

/// How good a schedule is. Lower is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    /// The most by which a latest start is missed.
    pub violation: Ticks,
    pub value: Value,
    /// The total, against goals.
    pub tardiness: Ticks,
}

impl Score {
    /// Whether it keeps every constraint and no schedule could have a lower value.
    pub fn meets(self, bound: Value) -> bool {
        self.violation == 0 && self.value <= bound
    }
}

pub struct Model<'a> {
    pub problem: &'a Problem,
    /// The latest end of each task that has a latest start.
    pub deadlines: Vec<(Node, Ticks)>,
    /// Whether every arc is a plain addition.
    pub is_plain: bool,
    calendars: Vec<Calendar>,
    task_clocks: Vec<usize>,
    machine_clocks: PerMachine<usize>,
    /// Sorted.
    orders: Vec<(TaskId, TaskId)>,
}

impl<'a> Model<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let mut calendars = vec![Calendar::default()];
        let clock_of = |calendar: &Calendar| {
            let same = |known: &Calendar| known == calendar || calendar.is_always_open();
            calendars.iter().position(same).unwrap_or_else(|| {
                calendars.push(calendar.clone());
                calendars.len() - 1
            })
        };
        let machine_clocks: PerMachine<usize> = problem.calendars.iter().map(clock_of).collect();
        let tasks = problem.tasks.iter();
        let task_clocks: Vec<usize> = tasks
            .map(
                |task| if task.duration > Time::ZERO { machine_clocks[task.machine] } else { WALL },
            )
            .collect();
        let is_plain = problem.tasks.iter().zip(&task_clocks).all(|(task, &clock)| {
            let is_usual = clock == task_clocks[0] && clock == machine_clocks[task.machine];
            is_usual && task.overlap == Time::ZERO
        });
        let mut orders = problem.orders.clone();
        orders.sort_unstable();
        let deadlines = Vec::new();
        let mut model =
            Self { problem, deadlines, is_plain, calendars, task_clocks, machine_clocks, orders };
        let limited = (0..model.none()).zip(&problem.tasks).filter(|(_, t)| !t.latest.is_never());
        model.deadlines =
            limited.map(|(node, task)| (node, model.last_end(node, task.latest))).collect();
        model
    }

    pub fn tasks(&self) -> usize {
        self.problem.tasks.len()
    }

    /// The neighbour of a task that has none.
    pub fn none(&self) -> Node {
        self.tasks() as Node
    }

    pub fn duration(&self, task: Node) -> Ticks {
        self.problem.tasks[task as usize].duration.ticks()
    }

    pub fn has_orders(&self) -> bool {
        !self.orders.is_empty()
    }

    pub fn is_ordered(&self, first: Node, second: Node) -> bool {
        self.orders.binary_search(&(first as usize, second as usize)).is_ok()
    }

    fn calendar(&self, task: Node) -> &Calendar {
        &self.calendars[self.task_clocks[task as usize]]
    }

    /// What the task's clock reads at a moment.
    pub fn reading(&self, task: Node, moment: Time) -> Ticks {
        self.calendar(task).worked(moment).ticks()
    }

    /// The moment at which a task starts, if it ends at this reading.
    #[inline]
    pub fn start_moment(&self, task: Node, end: Ticks) -> Time {
        let start = Time::from_ticks(end - self.duration(task));
        if self.problem.has_closures { self.calendar(task).resumes_at(start) } else { start }
    }

    #[inline]
    pub fn end_moment(&self, task: Node, end: Ticks) -> Time {
        let end = Time::from_ticks(end);
        if self.problem.has_closures { self.calendar(task).reaches_at(end) } else { end }
    }

    /// The last reading at which a task can end, if it is to start by a moment.
    fn last_end(&self, task: Node, start_by: Time) -> Ticks {
        self.reading(task, start_by + Time::TICK) - 1 + self.duration(task)
    }

    /// What a machine neighbour's reach on one side means on the clock of `to`.
    pub fn carry<const SIDE: usize>(&self, from: Node, to: Node, reach: Ticks) -> Ticks {
        match self.task_clocks.get(from as usize) {
            Some(&clock) => self.convert::<SIDE>(clock, self.task_clocks[to as usize], reach),
            None => reach,
        }
    }

    /// The same for a neighbour on the route, which may overlap.
    pub fn carry_on_route<const SIDE: usize>(&self, from: Node, to: Node, reach: Ticks) -> Ticks {
        let later = if SIDE == BEFORE { to } else { from } as usize;
        let overlap = self.problem.tasks.get(later).map_or(Time::ZERO, |task| task.overlap);
        if overlap == Time::ZERO || from == self.none() || reach < -NEVER / 2 {
            return self.carry::<SIDE>(from, to, reach);
        }
        let end = if SIDE == BEFORE { reach } else { self.duration(from) - reach };
        let (start, end) = (self.start_moment(from, end), self.end_moment(from, end));
        if SIDE == BEFORE {
            self.reading(to, self.problem.ready_after(later, start, end))
        } else {
            -self.reading(to, end.min(start + overlap)).min(self.last_end(to, start))
        }
    }

    /// A reach on the task's clock, put on its machine's. They differ if it takes no time.
    pub fn on_machine<const SIDE: usize>(&self, task: Node, reach: Ticks) -> Ticks {
        let machine = self.problem.tasks[task as usize].machine;
        self.convert::<SIDE>(self.task_clocks[task as usize], self.machine_clocks[machine], reach)
    }

    fn convert<const SIDE: usize>(&self, from: usize, to: usize, reach: Ticks) -> Ticks {
        if from == to {
            return reach;
        }
        let (from, to) = (&self.calendars[from], &self.calendars[to]);
        if SIDE == BEFORE {
            to.worked(from.reaches_at(Time::from_ticks(reach))).ticks()
        } else {
            -to.worked(from.resumes_at(Time::from_ticks(-reach))).ticks()
        }
    }

    pub fn violation(&self, ends: &[Ticks]) -> Ticks {
        self.deadlines.iter().map(|&(task, latest)| ends[task as usize] - latest).fold(0, Ord::max)
    }

    pub fn score(&self, ends: &[Ticks]) -> Score {
        let objective = self.problem.objective;
        let (mut value, mut tardiness): (_, Ticks) = (self.problem.settled, 0);
        for job in &self.problem.jobs {
            let last = job.tasks.end - 1;
            let done = self.end_moment(last as Node, ends[last]);
            value = objective.combine([value, objective.cost(done, job.goal, job.weight)]);
            let late = job.goal.map_or(0, |goal| (done - goal).ticks().max(0));
            tardiness = tardiness.saturating_add(late);
        }
        Score { violation: self.violation(ends), value, tardiness }
    }
}
