//! The plan that HSP works on. It keeps machine capacity, and may violate precedence.

use std::collections::BTreeMap;

use super::bounds::{self, Bounds, Side, Window, latest_before, ready_after};
use crate::plan::Sequences;
use crate::shop::{MachineId, PerMachine, Problem, TaskId, Time};

/// Pseudo constraints set by hand.
pub(super) type Wishes = BTreeMap<TaskId, Window>;

/// A task that starts before its job's previous one lets it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Violation {
    pub task: TaskId,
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

#[derive(Clone, Debug)]
pub struct Trial {
    pub(super) starts: Vec<Time>,
    pub(super) sequences: Sequences,
    firm: Vec<Window>,
    /// The firm windows, narrowed along each route by the wishes that mode 3 has not overridden.
    wished: Vec<Window>,
    /// What forces have set.
    forced: Vec<Window>,
}

impl Trial {
    pub(super) fn new(starts: Vec<Time>, sequences: Sequences, firm: Vec<Window>) -> Self {
        let forced = vec![Window::OPEN; starts.len()];
        Self { starts, sequences, wished: firm.clone(), firm, forced }
    }

    pub fn starts(&self) -> &[Time] {
        &self.starts
    }

    pub fn sequence(&self, machine: MachineId) -> &[TaskId] {
        &self.sequences.0[machine]
    }

    /// Gives a job's tasks the windows that the wishes for it leave.
    pub(super) fn wish(&mut self, problem: &Problem, job: usize, wishes: &Wishes) {
        let tasks = problem.jobs[job].tasks.clone();
        self.wished[tasks.clone()].copy_from_slice(&self.firm[tasks.clone()]);
        for (&task, &wish) in wishes.range(tasks) {
            self.wished[task] = self.wished[task].within(wish);
        }
        bounds::narrow_route(problem, &mut self.wished, job);
    }

    /// The first task whose job or constraints leave it no start at all.
    pub(super) fn without_room(&self) -> Option<TaskId> {
        self.firm.iter().position(|window| window.is_empty())
    }

    pub fn bounds(&self, problem: &Problem, task: TaskId) -> Bounds {
        let (firm, wished) = (self.firm[task], self.wished[task]);
        let machine = problem.tasks[task].machine;
        // A neighbour on the same machine is rescheduled with this task, so it sets no bound.
        let elsewhere = |&other: &TaskId| problem.tasks[other].machine != machine;
        let from = problem.previous(task).filter(elsewhere).map_or(firm.from, |previous| {
            problem.earliest_start(task, ready_after(problem, task, self.starts[previous]))
        });
        let next = problem.next(task).filter(elsewhere);
        let to = next.map_or(firm.to, |next| latest_before(problem, task, self.starts[next]));
        let pseudo = wished.within(self.forced[task]);
        let soft = Window { from: firm.nearest(from), to: firm.nearest(to) }.within(wished);
        Bounds { firm, pseudo, soft }
    }

    /// The machine's tasks that lie outside their soft windows.
    pub fn misplaced(&self, problem: &Problem, machine: MachineId) -> impl Iterator<Item = TaskId> {
        let tasks = self.sequence(machine).iter().copied();
        tasks.filter(|&task| !self.bounds(problem, task).soft.contains(self.starts[task]))
    }

    pub fn violation(&self, problem: &Problem, task: TaskId) -> Option<Violation> {
        let previous = problem.previous(task)?;
        let (start, previous_start) = (self.starts[task], self.starts[previous]);
        let amount = ready_after(problem, task, previous_start) - start;
        (amount > Time::ZERO).then(|| {
            let previous_end = problem.end(previous, previous_start);
            let follows = start >= previous_start && problem.end(task, start) >= previous_end;
            Violation { task, amount, overlap: follows.then_some(previous_end - start) }
        })
    }

    pub fn violations(&self, problem: &Problem) -> impl Iterator<Item = Violation> {
        (0..self.starts.len()).filter_map(|task| self.violation(problem, task))
    }

    pub fn total_violation(&self, problem: &Problem) -> Time {
        let amounts = self.violations(problem).map(|violation| violation.amount);
        amounts.fold(Time::ZERO, |total, amount| (total + amount).min(Time::NEVER))
    }

    /// The forces whose pseudo constraints stand on a task.
    pub fn forces_on(&self, on: TaskId) -> impl Iterator<Item = Force> {
        let forced = self.forced[on];
        let sides = Side::BOTH.into_iter().filter(move |&s| forced.end(s) != Window::OPEN.end(s));
        sides.map(move |side| {
            let by = if side == Side::Earliest { on - 1 } else { on + 1 };
            Force { by, on, side, time: forced.end(side) }
        })
    }

    /// Moves a task. Its EPST-P has then done its work; an LPST-P stays until it is broken.
    pub(super) fn reschedule(&mut self, problem: &Problem, task: TaskId, start: Time) {
        self.starts[task] = start;
        self.lift(task, Side::Earliest);
        if start > self.forced[task].to {
            self.lift(task, Side::Latest);
        }
        let Window { from, to } = self.wished[task];
        for (side, is_broken) in [(Side::Earliest, start < from), (Side::Latest, start > to)] {
            if is_broken {
                for task in problem.jobs[problem.tasks[task].job].tasks.clone() {
                    self.wished[task].set(side, self.firm[task].end(side));
                }
            }
        }
    }

    pub(super) fn lift(&mut self, task: TaskId, side: Side) {
        self.forced[task].set(side, Window::OPEN.end(side));
    }

    pub(super) fn apply(&mut self, force: Force) {
        self.forced[force.on].set(force.side, force.time);
    }

    /// The force, if any, that a task placed outside `soft` puts on the neighbour whose `side` it
    /// would bound.
    pub(super) fn force(
        &self,
        problem: &Problem,
        by: TaskId,
        soft: Window,
        side: Side,
    ) -> Option<Force> {
        let start = self.starts[by];
        let (on, time) = match side {
            Side::Earliest if start > soft.to => {
                let next = problem.next(by).filter(|&n| self.violation(problem, n).is_some())?;
                (next, problem.earliest_start(next, ready_after(problem, next, start)))
            }
            Side::Latest if start < soft.from => {
                self.violation(problem, by)?;
                (by - 1, latest_before(problem, by - 1, start))
            }
            _ => return None,
        };
        Some(Force { by, on, side, time })
    }

    /// Whether these starts keep the wishes that still stand.
    pub(super) fn grants_wishes(&self, starts: &[Time], wishes: &Wishes) -> bool {
        wishes.iter().all(|(&task, wish)| {
            let is_overridden = self.wished[task].to > wish.to;
            is_overridden || starts[task] <= wish.to
        })
    }

    /// Every task as early as the machines' sequences, the routes and the wishes allow, unless the
    /// sequences and routes make a circle. It runs after every pass, so it takes linear time.
    pub(super) fn shifted_left(&self, problem: &Problem) -> Option<Vec<Time>> {
        let mut starts = vec![Time::NEVER; self.starts.len()];
        let mut left: PerMachine<_> =
            self.sequences.0.iter().map(|s| (&s[..], Time::ZERO)).collect();
        let mut unblocked: Vec<MachineId> = problem.calendars.keys().collect();
        while let Some(machine) = unblocked.pop() {
            while let ([task, rest @ ..], free) = left[machine] {
                let ready = match problem.previous(*task) {
                    Some(previous) if starts[previous].is_never() => break,
                    Some(previous) => ready_after(problem, *task, starts[previous]),
                    None => Time::ZERO,
                };
                let start =
                    problem.earliest_start(*task, ready.max(free).max(self.wished[*task].from));
                starts[*task] = start;
                left[machine] = (rest, problem.end(*task, start));
                unblocked.extend(problem.next(*task).map(|next| problem.tasks[next].machine));
            }
        }
        left.iter().all(|(rest, _)| rest.is_empty()).then_some(starts)
    }
}
