//! Sequencing one machine: modes, classes, priorities and backtracking.

mod report;

pub use self::report::{Candidacy, Contender, Tryout};
use super::assigned::Assigned;
use super::bounds::{Bounds, Level, Window};
use super::fit::{FitTest, Opener, Unplaced};
use super::settings::Priority;
use super::step::{Failure, OverloadedSpan};
use super::trial::TrialPlan;
use crate::shop::{Calendar, MachineId, TaskId, Time};

/// An operation of the machine in hand.
#[derive(Clone, Copy, Debug)]
struct VisitOp {
    task: TaskId,
    duration: Time,
    bounds: Bounds,
    priority: Time,
    /// How many of the operations that must precede it are still to be placed.
    waits_for: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Placement {
    op: usize,
    pub class: Level,
    /// In working time.
    start: Time,
}

/// Two of the machine's operations that must stay in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Order {
    first: usize,
    second: usize,
}

/// An operation that backtracking has ruled out for a place in the sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct DeadEnd {
    op: usize,
    place: usize,
}

/// A task of the finished sequence.
pub(super) struct TimedTask {
    pub task: TaskId,
    pub start: Time,
    /// The soft window that it was sequenced under.
    pub soft: Window,
}

#[derive(Clone, Debug)]
pub struct FailedMode {
    pub why: Failure,
    pub backtracks: usize,
}

/// One machine's turn to be sequenced. Its operations are named by their index in `ops`.
#[derive(Clone, Debug)]
pub struct Visit {
    pub machine: MachineId,
    pub mode: Level,
    /// For each mode that has failed, from the lowest.
    pub failures: Vec<FailedMode>,
    pub backtracks: usize,
    /// When the machine can take new work, in working time.
    free_from: Time,
    /// In the machine's old sequence.
    ops: Vec<VisitOp>,
    /// Sorted.
    orders: Vec<Order>,
    /// For each level up to the mode, each operation's window in working time.
    windows: Vec<Vec<Window>>,
    fits: Vec<FitTest>,
    placed: Vec<Placement>,
    tried: Vec<DeadEnd>,
}

impl Visit {
    pub fn new(problem: &Assigned, trial: &TrialPlan, machine: MachineId, rule: Priority) -> Self {
        let tasks = trial.sequence(machine);
        let entry = |&task: &TaskId| {
            let bounds = trial.bounds(problem, task);
            let duration = problem.duration(task);
            VisitOp {
                task,
                duration,
                bounds,
                priority: rule.of(bounds.soft, duration),
                waits_for: 0,
            }
        };
        let mut ops: Vec<VisitOp> = tasks.iter().map(entry).collect();
        let orders = orders_among(problem, tasks);
        for order in &orders {
            ops[order.second].waits_for += 1;
        }
        Self {
            machine,
            mode: Level::Free,
            failures: Vec::new(),
            backtracks: 0,
            free_from: problem.calendars[machine].worked(problem.free_from[machine]),
            orders,
            windows: Vec::new(),
            fits: Vec::new(),
            placed: Vec::with_capacity(ops.len()),
            tried: Vec::new(),
            ops,
        }
    }

    /// An unlimited centre has nothing to sequence: each operation takes the lowest class that
    /// leaves it a start.
    pub(super) fn place_all(&mut self) {
        let placement = |(op, entry): (usize, &VisitOp)| {
            let class =
                Level::ALL.into_iter().find(|&level| !entry.bounds.window(level).is_empty());
            Placement { op, class: class.unwrap_or(Level::Override), start: Time::ZERO }
        };
        self.placed = self.ops.iter().enumerate().map(placement).collect();
    }

    pub fn placed(&self) -> usize {
        self.placed.len()
    }

    pub fn unplaced(&self) -> usize {
        self.ops.len() - self.placed.len()
    }

    /// Whether any mode has been tried.
    pub fn has_begun(&self) -> bool {
        !self.windows.is_empty()
    }

    pub(super) fn is_complete(&self) -> bool {
        self.placed.len() == self.ops.len()
    }

    pub(super) fn set_priority(&mut self, rule: Priority) {
        self.ops.iter_mut().for_each(|op| op.priority = rule.of(op.bounds.soft, op.duration));
    }

    fn calendar<'a>(&self, problem: &'a Assigned) -> &'a Calendar {
        &problem.calendars[self.machine]
    }

    /// Starts the sequence afresh in the next mode, unless the operations cannot fit its windows.
    pub(super) fn enter_next_mode(&mut self, problem: &Assigned) -> Result<(), OverloadedSpan> {
        self.mode = Level::ALL[self.windows.len()];
        self.backtracks = 0;
        self.tried = Vec::new();
        if !self.placed.is_empty() {
            while self.take_back().is_some() {}
            self.refit();
        }
        let windows = self.working_windows(problem, self.mode);
        self.fits.push(self.fit(&windows));
        self.windows.push(windows);
        match self.overload(problem) {
            Some(overload) => Err(overload),
            None => Ok(()),
        }
    }

    fn working_windows(&self, problem: &Assigned, level: Level) -> Vec<Window> {
        let calendar = self.calendar(problem);
        let working = |op: &VisitOp| match op.bounds.window(level) {
            Window { from, to } if problem.has_closures => {
                Window { from: calendar.worked(from), to: calendar.worked(to) }
            }
            window => window,
        };
        let mut windows: Vec<Window> = self.ops.iter().map(working).collect();
        for &Order { first, second } in &self.orders {
            let end = windows[first].from + self.ops[first].duration;
            windows[second].from = windows[second].from.max(end);
        }
        for &Order { first, second } in self.orders.iter().rev() {
            let start = windows[second].to - self.ops[first].duration;
            windows[first].to = windows[first].to.min(start);
        }
        windows
    }

    fn fit(&self, windows: &[Window]) -> FitTest {
        let mut is_placed = vec![false; windows.len()];
        for placement in &self.placed {
            is_placed[placement.op] = true;
        }
        let unplaced = (0..windows.len()).filter(|&op| !is_placed[op]);
        FitTest::new(
            unplaced.map(|op| Unplaced::new(op, windows[op], self.ops[op].duration)).collect(),
        )
    }

    fn refit(&mut self) {
        self.fits = self.windows.iter().map(|windows| self.fit(windows)).collect();
    }

    fn overload(&self, problem: &Assigned) -> Option<OverloadedSpan> {
        let overload = self.overload_in(self.fits.last()?)?;
        let calendar = self.calendar(problem);
        let from = calendar.resumes_at(overload.from);
        let to = calendar.reaches_at(overload.to);
        Some(OverloadedSpan { from, to, ..overload })
    }

    /// In working time.
    fn overload_in(&self, fit: &FitTest) -> Option<OverloadedSpan> {
        let span = fit.overload()?;
        Some(OverloadedSpan {
            tasks: fit.within(span).map(|it| self.ops[it.op].task).collect(),
            from: span.from,
            to: span.to,
            room: span.to - span.from,
            work: fit.within(span).map(|it| it.demand.work).sum(),
        })
    }

    /// When the operations placed so far can have ended, in working time.
    pub(super) fn free(&self) -> Time {
        self.placed.last().map_or(self.free_from, |last| last.start + self.ops[last.op].duration)
    }

    /// When the machine could be ready for an operation in the next place, in working time.
    fn ready_for(&self, problem: &Assigned, op: usize) -> Time {
        self.free() + self.changeover(problem, self.placed.last(), op)
    }

    fn changeover(&self, problem: &Assigned, last: Option<&Placement>, op: usize) -> Time {
        let from = problem.family_after(self.machine, last.map(|last| self.ops[last.op].task));
        problem.changeover(from, problem.option(self.ops[op].task))
    }

    fn was_tried(&self, op: usize) -> bool {
        self.tried.contains(&DeadEnd { op, place: self.placed.len() })
    }

    /// The operations that can go next in one class, or in a lower one.
    pub(super) fn candidates(
        &self,
        problem: &Assigned,
        class: Level,
    ) -> impl Iterator<Item = Placement> {
        let openers = self.fits[class as usize].openers(move |op| self.ready_for(problem, op));
        let allowed =
            openers.filter(|&Opener { op, .. }| self.ops[op].waits_for == 0 && !self.was_tried(op));
        allowed.map(move |Opener { op, start }| Placement { op, class, start })
    }

    pub(super) fn classes(&self) -> impl Iterator<Item = Level> + use<> {
        Level::ALL.into_iter().take(self.fits.len())
    }

    /// What decides within a class. The least wins.
    pub(super) fn rank(&self, candidate: &Placement) -> impl Ord + use<> {
        let VisitOp { priority, task, .. } = self.ops[candidate.op];
        (priority, task)
    }

    /// The task in its lowest class, if it is a candidate at all.
    pub(super) fn candidate(&self, problem: &Assigned, task: TaskId) -> Option<Placement> {
        let mut all = self.classes().flat_map(|class| self.candidates(problem, class));
        all.find(|placement| self.ops[placement.op].task == task)
    }

    pub(super) fn task(&self, placement: Placement) -> TaskId {
        self.ops[placement.op].task
    }

    pub(super) fn place(&mut self, placement: Placement) {
        let op = placement.op;
        self.fits.iter_mut().for_each(|fit| fit.remove(op));
        for order in self.orders.iter().filter(|order| order.first == op) {
            self.ops[order.second].waits_for -= 1;
        }
        self.placed.push(placement);
    }

    /// Takes the last placement back, and rules it out for that place.
    pub(super) fn backtrack(&mut self) -> Option<TaskId> {
        let op = self.take_back()?;
        let place = self.placed.len();
        self.tried.retain(|dead_end| dead_end.place <= place);
        self.tried.push(DeadEnd { op, place });
        self.backtracks += 1;
        self.refit();
        Some(self.ops[op].task)
    }

    /// The fits are stale afterwards.
    fn take_back(&mut self) -> Option<usize> {
        let op = self.placed.pop()?.op;
        for order in self.orders.iter().filter(|order| order.first == op) {
            self.ops[order.second].waits_for += 1;
        }
        Some(op)
    }

    /// The earliest start in that place, by the clock.
    pub(super) fn clock_start(&self, problem: &Assigned, placement: Placement) -> Time {
        if problem.is_unlimited[self.machine] {
            return self.timed_alone(problem, &placement).start;
        }
        self.calendar(problem).resumes_at(placement.start)
    }

    /// The finished sequence with its times: each operation at its EST, earlier only where a later
    /// one's window demands it, later only where the machine is busy or changing over.
    pub(super) fn timed(&self, problem: &Assigned) -> Vec<TimedTask> {
        if problem.is_unlimited[self.machine] {
            return self.placed.iter().map(|it| self.timed_alone(problem, it)).collect();
        }
        let mut timed = self.wanted_starts(problem);
        let mut free = problem.free_from[self.machine];
        let mut last = None;
        for TimedTask { task, start, .. } in &mut timed {
            let family = problem.family_after(self.machine, last);
            let ready = problem.changed_over(free, family, problem.option(*task));
            *start = problem.earliest_start(*task, ready.max(*start));
            free = problem.end(*task, *start);
            last = Some(*task);
        }
        timed
    }

    /// From the end: each at its EST, or as much earlier as lets those behind it keep their windows.
    fn wanted_starts(&self, problem: &Assigned) -> Vec<TimedTask> {
        let mut timed: Vec<TimedTask> = Vec::with_capacity(self.ops.len());
        let mut start_by = Time::NEVER;
        for placement in self.placed.iter().rev() {
            let VisitOp { task, bounds, .. } = self.ops[placement.op];
            let window = bounds.window(placement.class);
            let family = problem.option(task).family;
            let end_by = match timed.last() {
                Some(next) => problem.free_by(start_by, family, problem.option(next.task)),
                None => Time::NEVER,
            };
            start_by = window.to.min(problem.latest_start(task, end_by));
            let start = bounds.soft.from.min(start_by).max(window.from);
            timed.push(TimedTask { task, start, soft: bounds.soft });
        }
        timed.reverse();
        timed
    }

    fn timed_alone(&self, problem: &Assigned, placement: &Placement) -> TimedTask {
        let VisitOp { task, bounds, .. } = self.ops[placement.op];
        let wanted = bounds.window(placement.class).nearest(bounds.soft.from);
        TimedTask { task, start: problem.earliest_start(task, wanted), soft: bounds.soft }
    }
}

/// The orders within a machine's sequence that a route or another arc fixes, sorted.
fn orders_among(problem: &Assigned, tasks: &[TaskId]) -> Vec<Order> {
    let mut by_task: Vec<usize> = (0..tasks.len()).collect();
    by_task.sort_unstable_by_key(|&op| tasks[op]);
    let mut orders = Vec::new();
    // A job's tasks are numbered along its route, so its visits to the machine stand together.
    for &[first, second] in by_task.array_windows() {
        if problem.tasks[tasks[first]].job == problem.tasks[tasks[second]].job {
            orders.push(Order { first, second });
        }
    }
    for (first, &task) in tasks.iter().enumerate() {
        for arc in problem.precedences.from(task) {
            if let Ok(index) = by_task.binary_search_by_key(&arc.after, |&op| tasks[op]) {
                orders.push(Order { first, second: by_task[index] });
            }
        }
    }
    orders.sort_unstable();
    orders.dedup();
    orders
}
