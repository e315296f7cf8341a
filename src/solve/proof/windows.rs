//! The window in which each task can start, kept consistent with routes and orders.

use std::collections::VecDeque;

use typed_index_collections::ti_vec;

use crate::plan::{Circle, Sequences};
use crate::shop::{MachineId, Objective, PerMachine, Problem, TaskId, Time};

/// Windows only narrow, and [`Windows::undo`] widens them again.
pub struct Windows<'a> {
    pub problem: &'a Problem,
    /// Each task's earliest start.
    pub earliest: Vec<Time>,
    /// Each task's latest start, or [`Time::NEVER`].
    pub latest: Vec<Time>,
    /// The first task that was left with no possible start.
    pub emptied: Option<TaskId>,
    /// The machines on which a window has narrowed since they were last taken from here.
    pub changed: Queue,
    /// For each task, those that must precede it on its machine, and those that must follow.
    before: Vec<Vec<TaskId>>,
    after: Vec<Vec<TaskId>>,
    delayed: Queue,
    hurried: Queue,
    trail: Vec<Change>,
}

enum Change {
    Earliest(TaskId, Time),
    Latest(TaskId, Time),
    Order(TaskId, TaskId),
}

/// A state to come back to.
#[derive(Clone, Copy)]
pub struct Mark(usize);

/// A task as its machine sees it: `work` to do within `from..to`, all in working time.
#[derive(Clone, Copy, Debug)]
pub struct Demand {
    pub from: Time,
    pub to: Time,
    pub work: Time,
}

impl<'a> Windows<'a> {
    pub fn new(problem: &'a Problem) -> Result<Self, Circle> {
        if !problem.orders.is_empty() {
            Sequences::by_key(problem, |_| ())?;
        }
        let count = problem.tasks.len();
        let mut windows = Self {
            problem,
            earliest: vec![-Time::NEVER; count],
            latest: vec![Time::NEVER; count],
            emptied: None,
            changed: Queue::new(problem.machines()),
            before: vec![Vec::new(); count],
            after: vec![Vec::new(); count],
            delayed: Queue::new(count),
            hurried: Queue::new(count),
            trail: Vec::new(),
        };
        (0..count).for_each(|task| windows.not_before(task, Time::ZERO));
        (0..count).rev().for_each(|task| windows.not_after(task, problem.tasks[task].latest));
        let revisits = (0..count).filter_map(|task| Some((overlapped_visit(problem, task)?, task)));
        for (first, second) in revisits.chain(problem.orders.iter().copied()) {
            windows.order(first, second);
        }
        windows.settle();
        windows.trail.clear();
        Ok(windows)
    }

    pub fn earliest_end(&self, task: TaskId) -> Time {
        self.problem.end(task, self.earliest[task])
    }

    pub fn latest_end(&self, task: TaskId) -> Time {
        if self.has_deadline(task) {
            self.problem.end(task, self.latest[task])
        } else {
            Time::NEVER
        }
    }

    pub fn has_deadline(&self, task: TaskId) -> bool {
        !self.latest[task].is_never()
    }

    /// The earliest end of one of [`Problem::jobs`].
    pub fn completion(&self, job: usize) -> Time {
        self.earliest_end(self.problem.jobs[job].tasks.end - 1)
    }

    pub fn ordered_before(&self, task: TaskId) -> &[TaskId] {
        &self.before[task]
    }

    /// A moment in the machine's working time.
    pub fn worked(&self, machine: MachineId, time: Time) -> Time {
        if self.problem.has_closures { self.problem.calendars[machine].worked(time) } else { time }
    }

    pub fn demand(&self, task: TaskId) -> Demand {
        let (machine, work) = (self.problem.tasks[task].machine, self.problem.tasks[task].duration);
        let from = self.worked(machine, self.earliest[task]);
        Demand { from, to: self.worked(machine, self.latest[task]) + work, work }
    }

    /// Narrows a task's window to one given in its machine's working time.
    pub fn narrow(&mut self, task: TaskId, Demand { mut from, mut to, .. }: Demand) {
        if self.problem.has_closures {
            let calendar = &self.problem.calendars[self.problem.tasks[task].machine];
            (from, to) = (calendar.reaches_at(from), calendar.resumes_at(to));
        }
        self.not_before(task, from);
        self.end_by(task, to);
    }

    fn not_before(&mut self, task: TaskId, time: Time) {
        if time > self.earliest[task] {
            self.trail.push(Change::Earliest(task, self.earliest[task]));
            self.earliest[task] = self.problem.earliest_start(task, time);
            self.delayed.push(task);
            self.note(task);
        }
    }

    fn not_after(&mut self, task: TaskId, time: Time) {
        if time < self.latest[task] && !time.is_never() {
            self.trail.push(Change::Latest(task, self.latest[task]));
            self.latest[task] = time;
            self.hurried.push(task);
            self.note(task);
        }
    }

    fn note(&mut self, task: TaskId) {
        self.changed.push(self.problem.tasks[task].machine.index());
        if self.earliest[task] > self.latest[task] {
            self.emptied.get_or_insert(task);
        }
    }

    fn end_by(&mut self, task: TaskId, time: Time) {
        self.not_after(task, self.problem.latest_start(task, time));
    }

    pub fn complete_by(&mut self, job: usize, time: Time) {
        self.end_by(self.problem.jobs[job].tasks.end - 1, time);
    }

    /// The moment from which a job's completion counts against it, if any does.
    pub fn counts_from(&self, job: usize) -> Option<Time> {
        match self.problem.objective {
            Objective::Makespan => Some(Time::ZERO),
            _ => self.problem.jobs[job].goal,
        }
    }

    /// Lets no job's tardiness, or under makespan its completion, exceed `most`.
    pub fn allow(&mut self, most: Time) {
        for job in 0..self.problem.jobs.len() {
            if let Some(from) = self.counts_from(job) {
                self.complete_by(job, from + most);
            }
        }
    }

    /// Puts one task before another on their machine. The second must not lead to the first.
    pub fn order(&mut self, first: TaskId, second: TaskId) {
        self.trail.push(Change::Order(first, second));
        self.after[first].push(second);
        self.before[second].push(first);
        self.delayed.push(first);
        self.hurried.push(second);
    }

    /// Passes every change along routes and orders, and says whether all windows are still open.
    pub fn settle(&mut self) -> bool {
        while let Some(task) = self.delayed.pop() {
            self.delay_successors(task);
        }
        while let Some(task) = self.hurried.pop() {
            self.hurry_predecessors(task);
        }
        self.emptied.is_none()
    }

    fn delay_successors(&mut self, task: TaskId) {
        let (start, end) = (self.earliest[task], self.earliest_end(task));
        if let Some(next) = self.problem.next(task) {
            self.not_before(next, self.problem.ready_after(next, start, end));
        }
        for place in 0..self.after[task].len() {
            self.not_before(self.after[task][place], end);
        }
    }

    fn hurry_predecessors(&mut self, task: TaskId) {
        let start = self.latest[task];
        if let Some(previous) = self.problem.previous(task) {
            match self.problem.tasks[task].overlap {
                Time::ZERO => self.end_by(previous, start),
                overlap => {
                    self.end_by(previous, self.latest_end(task).min(start + overlap));
                    self.not_after(previous, start);
                }
            }
        }
        for place in 0..self.before[task].len() {
            self.end_by(self.before[task][place], start);
        }
    }

    /// Take a mark only when the windows are settled and open.
    pub fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    pub fn undo(&mut self, Mark(length): Mark) {
        for change in self.trail.drain(length..).rev() {
            match change {
                Change::Earliest(task, time) => self.earliest[task] = time,
                Change::Latest(task, time) => self.latest[task] = time,
                Change::Order(first, second) => {
                    self.after[first].pop();
                    self.before[second].pop();
                }
            }
        }
        self.emptied = None;
        for queue in [&mut self.delayed, &mut self.hurried, &mut self.changed] {
            while queue.pop().is_some() {}
        }
    }

    /// Each machine's tasks among those that `keep` accepts.
    pub fn by_machine(&self, keep: impl Fn(TaskId) -> bool) -> PerMachine<Vec<TaskId>> {
        let mut machines = ti_vec![Vec::new(); self.problem.machines()];
        for (id, task) in self.problem.tasks.iter().enumerate().filter(|&(id, _)| keep(id)) {
            machines[task.machine].push(id);
        }
        machines
    }
}

/// The job's last visit to the same machine, if overlaps could bring the two together. With these
/// in order, tasks whose earliest slots collide are never linked, so either may be put first.
fn overlapped_visit(problem: &Problem, task: TaskId) -> Option<TaskId> {
    let overlapped = |&task: &TaskId| {
        problem.previous(task).filter(|_| problem.tasks[task].overlap > Time::ZERO)
    };
    std::iter::successors(overlapped(&task), overlapped)
        .find(|&earlier| problem.tasks[earlier].machine == problem.tasks[task].machine)
}

/// First in, first out, holding each number at most once.
pub struct Queue {
    items: VecDeque<usize>,
    holds: Vec<bool>,
}

impl Queue {
    fn new(size: usize) -> Self {
        Self { items: VecDeque::new(), holds: vec![false; size] }
    }

    fn push(&mut self, item: usize) {
        if !std::mem::replace(&mut self.holds[item], true) {
            self.items.push_back(item);
        }
    }

    pub fn pop(&mut self) -> Option<usize> {
        self.items.pop_front().inspect(|&item| self.holds[item] = false)
    }
}

/// The largest multiple of the problem's grain that is at most `time`.
pub fn round_down(problem: &Problem, time: Time) -> Time {
    problem.grain * time.ticks().div_euclid(problem.grain.ticks())
}
