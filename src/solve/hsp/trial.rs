//! The plan that HSP works on. It keeps machine capacity, and may violate precedence.

use std::collections::BTreeMap;

use typed_index_collections::ti_vec;

use super::assigned::{Assigned, starts_of};
use super::bounds::{self, Bounds, Side, Window};
use crate::plan::{Sequences, Timing};
use crate::shop::{MachineId, OpenJob, OpenJobId, PerTask, Precedence, Reason, TaskId, Time};

/// A wish is a pseudo constraint that was set by hand.
pub(super) type Wishes = BTreeMap<TaskId, Window>;

/// A task that starts before another that it must follow lets it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Violation {
    pub task: TaskId,
    pub before: TaskId,
    pub amount: Time,
    /// The overlap that would make it lawful. None can if the task starts or ends first.
    pub overlap: Option<Time>,
}

/// A task placed outside its soft window, and the pseudo constraint that this gives its neighbour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Force {
    pub by: TaskId,
    pub on: TaskId,
    pub side: Side,
    pub time: Time,
}

impl Force {
    /// Whichever of its two tasks must follow the other.
    pub fn later(&self) -> TaskId {
        if self.side == Side::Earliest { self.on } else { self.by }
    }
}

/// A task that sets a soft bound of another.
#[derive(Clone, Copy, Debug)]
pub struct Neighbour {
    pub task: TaskId,
    /// The start that it asks of the other, before that is brought inside the firm window.
    pub asks: Time,
}

#[derive(Clone, Debug)]
pub struct TrialPlan {
    pub(super) starts: PerTask<Time>,
    pub(super) sequences: Sequences,
    firm: PerTask<Window>,
    /// The firm windows, narrowed along each route by the wishes that mode override has not broken.
    wished: PerTask<Window>,
    /// What forces have set.
    forced: PerTask<Window>,
    /// The task behind each side of that, where one is set.
    forced_by: PerTask<[TaskId; 2]>,
}

impl TrialPlan {
    pub(super) fn new(starts: PerTask<Time>, sequences: Sequences, firm: PerTask<Window>) -> Self {
        let forced = ti_vec![Window::OPEN; starts.len()];
        let forced_by = starts.keys().map(|task| [task; 2]).collect();
        Self { starts, sequences, wished: firm.clone(), firm, forced, forced_by }
    }

    pub fn starts(&self) -> &PerTask<Time> {
        &self.starts
    }

    pub fn sequence(&self, machine: MachineId) -> &[TaskId] {
        &self.sequences.0[machine]
    }

    /// Gives a job's tasks the windows that the wishes for it leave.
    pub(super) fn wish(&mut self, problem: &Assigned, job: OpenJobId, wishes: &Wishes) {
        let tasks = problem.jobs[job].tasks.span();
        self.wished[tasks.clone()].copy_from_slice(&self.firm[tasks.clone()]);
        for (&task, &wish) in wishes.range(tasks) {
            self.wished[task] = self.wished[task].within(wish);
        }
        bounds::narrow_route(problem, &mut self.wished, job);
    }

    /// The first task whose job or constraints leave it no start at all.
    pub(super) fn without_room(&self) -> Option<TaskId> {
        self.firm.position(|window| window.is_empty())
    }

    pub fn bounds(&self, problem: &Assigned, task: TaskId) -> Bounds {
        let firm = self.firm[task];
        let wished = self.wished[task];
        let from = match self.neighbour(problem, task, Side::Earliest) {
            Some(before) => problem.earliest_start(task, before.asks),
            None => firm.from,
        };
        let to = self.neighbour(problem, task, Side::Latest).map_or(firm.to, |after| after.asks);
        let pseudo = wished.within(self.forced[task]);
        let soft = Window { from: firm.nearest(from), to: firm.nearest(to) }.within(wished);
        Bounds { firm, pseudo, soft }
    }

    /// The neighbour on another machine that sets one of the task's soft bounds.
    pub fn neighbour(&self, problem: &Assigned, task: TaskId, side: Side) -> Option<Neighbour> {
        // A neighbour on the same machine is rescheduled with this task, so it sets no bound.
        let elsewhere = |arc: &&Precedence| !problem.is_within_a_machine(arc);
        match side {
            Side::Earliest => {
                let incoming = problem.precedences.to(task).iter().filter(elsewhere);
                let ready = |arc: &Precedence| problem.ready_after(arc, self.starts[arc.before]);
                incoming
                    .map(|arc| Neighbour { task: arc.before, asks: ready(arc) })
                    .max_by_key(|it| it.asks)
            }
            Side::Latest => {
                let outgoing = problem.precedences.from(task).iter().filter(elsewhere);
                let by = |arc: &Precedence| problem.latest_before(arc, self.starts[arc.after]);
                outgoing
                    .map(|arc| Neighbour { task: arc.after, asks: by(arc) })
                    .min_by_key(|it| it.asks)
            }
        }
    }

    /// The machine's tasks that lie outside their soft windows.
    pub fn misplaced(
        &self,
        problem: &Assigned,
        machine: MachineId,
    ) -> impl Iterator<Item = TaskId> {
        let tasks = self.sequence(machine).iter().copied();
        tasks.filter(|&task| !self.bounds(problem, task).soft.contains(self.starts[task]))
    }

    /// The worst violation among the arcs that hold the task back.
    pub fn violation(&self, problem: &Assigned, task: TaskId) -> Option<Violation> {
        let arcs = problem.precedences.to(task).iter();
        arcs.filter_map(|arc| self.violation_of(problem, arc)).max_by_key(|found| found.amount)
    }

    fn violation_of(&self, problem: &Assigned, arc: &Precedence) -> Option<Violation> {
        let amount = problem.ready_after(arc, self.starts[arc.before]) - self.starts[arc.after];
        if amount <= Time::ZERO {
            return None;
        }
        let earlier = problem.slot(arc.before, self.starts[arc.before]);
        let later = problem.slot(arc.after, self.starts[arc.after]);
        let follows = later.start >= earlier.start && later.end >= earlier.end;
        let may_overlap = follows && arc.reason == Reason::Route;
        let overlap = earlier.end + problem.tasks[arc.before].wait - later.start;
        Some(Violation {
            task: arc.after,
            before: arc.before,
            amount,
            overlap: may_overlap.then_some(overlap),
        })
    }

    pub fn violations(&self, problem: &Assigned) -> impl Iterator<Item = Violation> {
        self.starts.keys().filter_map(|task| self.violation(problem, task))
    }

    pub fn total_violation(&self, problem: &Assigned) -> Time {
        let amounts = self.violations(problem).map(|violation| violation.amount);
        amounts.fold(Time::ZERO, |total, amount| (total + amount).min(Time::NEVER))
    }

    /// The forces whose pseudo constraints stand on a task.
    pub fn forces_on(&self, on: TaskId) -> impl Iterator<Item = Force> {
        let forced = self.forced[on];
        let sides = Side::BOTH.into_iter().filter(move |&s| forced.end(s) != Window::OPEN.end(s));
        sides.map(move |side| Force {
            by: self.forced_by[on][side as usize],
            on,
            side,
            time: forced.end(side),
        })
    }

    /// Moves a task. Its EPST-P has then done its work; an LPST-P stays until it is broken.
    pub(super) fn reschedule(&mut self, problem: &Assigned, task: TaskId, start: Time) {
        self.starts[task] = start;
        self.lift(task, Side::Earliest);
        if start > self.forced[task].to {
            self.lift(task, Side::Latest);
        }
        if start < self.wished[task].from {
            self.override_wishes(problem.job_of(task), Side::Earliest);
        }
        if start > self.wished[task].to {
            self.override_wishes(problem.job_of(task), Side::Latest);
        }
    }

    fn override_wishes(&mut self, job: &OpenJob, side: Side) {
        for task in job.tasks.clone() {
            self.wished[task].set(side, self.firm[task].end(side));
        }
    }

    pub(super) fn lift(&mut self, task: TaskId, side: Side) {
        self.forced[task].set(side, Window::OPEN.end(side));
    }

    /// A task's new force replaces its old one, but not another task's that is stricter.
    pub(super) fn apply(&mut self, Force { by, on, side, time }: Force) {
        let mut wanted = Window::OPEN;
        wanted.set(side, time);
        let is_stricter = self.forced[on].within(wanted).end(side) == time;
        if is_stricter || self.forced_by[on][side as usize] == by {
            self.forced[on].set(side, time);
            self.forced_by[on][side as usize] = by;
        }
    }

    /// The forces that a task placed outside `soft` puts on its neighbours: pushes, then pulls.
    pub(super) fn forces_by(&self, problem: &Assigned, by: TaskId, soft: Window) -> Vec<Force> {
        let start = self.starts[by];
        let is_violated = |arc: &&Precedence| self.violation_of(problem, arc).is_some();
        let mut forces = Vec::new();
        if start > soft.to {
            for arc in problem.precedences.from(by).iter().filter(is_violated) {
                let time = problem.earliest_start(arc.after, problem.ready_after(arc, start));
                forces.push(Force { by, on: arc.after, side: Side::Earliest, time });
            }
        }
        if start < soft.from {
            for arc in problem.precedences.to(by).iter().filter(is_violated) {
                let time = problem.latest_before(arc, start);
                forces.push(Force { by, on: arc.before, side: Side::Latest, time });
            }
        }
        forces
    }

    /// Whether these starts keep the wishes that still stand.
    pub(super) fn grants_wishes(&self, starts: &PerTask<Time>, wishes: &Wishes) -> bool {
        wishes.iter().all(|(&task, wish)| {
            let is_overridden = self.wished[task].to > wish.to;
            is_overridden || starts[task] <= wish.to
        })
    }

    /// Every task as early as the machines' sequences, the arcs and the wishes allow, unless the
    /// sequences and the arcs make a cycle.
    pub(super) fn shifted_left(&self, problem: &Assigned) -> Option<PerTask<Time>> {
        let timing = Timing::of_sequences(problem, &self.sequences).ok()?;
        Some(starts_of(&timing.heads_from(|task| self.wished[task].from)))
    }
}
