//! The window in which each task can start, kept consistent with the arcs.

use typed_index_collections::ti_vec;

use super::worklist::Worklist;
use crate::plan::{Cycle, Timing};
use crate::shop::{
    MachineId, MachineOption, Objective, OpenJob, PerMachine, PerTask, Precedence, Problem, Slot,
    TaskId, Time, Value,
};

/// Windows only narrow, and [`Windows::undo`] widens them again.
pub struct Windows<'a> {
    pub problem: &'a Problem,
    /// Each task's earliest start.
    pub earliest: PerTask<Time>,
    /// Each task's latest start, or [`Time::NEVER`].
    pub latest: PerTask<Time>,
    /// A limit on the end of each task that has a choice, whose options differ in length.
    ends_by: PerTask<Time>,
    /// The first task that was left with no possible start.
    pub emptied: Option<TaskId>,
    delayed: Worklist<TaskId>,
    hurried: Worklist<TaskId>,
    trail: Vec<Change>,
}

enum Change {
    Earliest(TaskId, Time),
    Latest(TaskId, Time),
    EndsBy(TaskId, Time),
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
    pub fn new(problem: &'a Problem) -> Result<Self, Cycle> {
        Timing::without_queues(problem)?;
        let count = problem.tasks.len();
        let mut windows = Self {
            problem,
            earliest: ti_vec![-Time::NEVER; count],
            latest: ti_vec![Time::NEVER; count],
            ends_by: ti_vec![Time::NEVER; count],
            emptied: None,
            delayed: Worklist::new(count),
            hurried: Worklist::new(count),
            trail: Vec::new(),
        };
        problem.tasks.keys().for_each(|task| windows.not_before(task, Time::ZERO));
        problem.tasks.keys().rev().for_each(|task| windows.not_after(task, problem.latest(task)));
        windows.settle();
        windows.trail.clear();
        Ok(windows)
    }

    pub fn options(&self, task: TaskId) -> impl Iterator<Item = &'a MachineOption> {
        self.problem.options_of(task).iter()
    }

    /// The task's option, if it has only one.
    pub fn sole_option(&self, task: TaskId) -> Option<&'a MachineOption> {
        match self.problem.options_of(task) {
            [option] => Some(option),
            _ => None,
        }
    }

    /// The machine at which the task is sure to queue.
    pub fn queues_at(&self, task: TaskId) -> Option<MachineId> {
        let machine = self.sole_option(task)?.machine;
        (!self.problem.is_unlimited[machine]).then_some(machine)
    }

    /// The least of some time over the task's options.
    #[inline]
    fn least(&self, task: TaskId, time: impl Fn(&MachineOption) -> Time) -> Time {
        match self.sole_option(task) {
            Some(option) => time(option),
            None => self.options(task).map(time).fold(Time::NEVER, Time::min),
        }
    }

    #[inline]
    fn greatest(&self, task: TaskId, time: impl Fn(&MachineOption) -> Time) -> Time {
        -self.least(task, |option| -time(option))
    }

    /// The least that the task can take.
    pub fn duration(&self, task: TaskId) -> Time {
        self.least(task, |option| option.duration)
    }

    pub fn earliest_end(&self, task: TaskId) -> Time {
        let problem = self.problem;
        self.least(task, |option| problem.end(option, self.earliest[task].max(option.earliest)))
    }

    pub fn latest_end(&self, task: TaskId) -> Time {
        if !self.has_deadline(task) {
            return Time::NEVER;
        }
        self.greatest(task, |option| self.problem.end(option, self.latest_on(option)))
            .min(self.ends_by[task])
    }

    /// The task's latest start if it runs on this option.
    pub fn latest_on(&self, option: &MachineOption) -> Time {
        let latest = self.latest[option.task].min(option.latest);
        match self.ends_by[option.task] {
            Time::NEVER => latest,
            end => latest.min(self.problem.latest_start(option, end)),
        }
    }

    pub fn has_deadline(&self, task: TaskId) -> bool {
        !self.latest[task].is_never()
    }

    /// The job's earliest completion.
    pub fn completion(&self, job: &OpenJob) -> Time {
        job.completion(|task| self.earliest_end(task))
    }

    /// The objective's value if every job were complete as soon as it can be.
    pub fn value(&self) -> Value {
        self.problem.value(|task| self.earliest_end(task))
    }

    /// The earliest that an arc lets its later task start.
    pub fn ready_after(&self, arc: &Precedence) -> Time {
        let end = self.earliest_end(arc.before);
        let before = Slot { start: self.earliest[arc.before], end, ..Slot::default() };
        self.least(arc.after, |option| self.problem.ready_after(before, arc.lag, option))
    }

    /// A moment in the machine's working time.
    pub fn worked(&self, machine: MachineId, time: Time) -> Time {
        if self.problem.has_closures { self.problem.calendars[machine].worked(time) } else { time }
    }

    /// What the task asks of the machine at which it queues.
    pub fn demand(&self, task: TaskId, machine: MachineId) -> Demand {
        let work = self.duration(task);
        let from = self.worked(machine, self.earliest[task]);
        Demand { from, to: self.worked(machine, self.latest[task]) + work, work }
    }

    pub fn not_before(&mut self, task: TaskId, time: Time) {
        if time > self.earliest[task] {
            self.trail.push(Change::Earliest(task, self.earliest[task]));
            self.earliest[task] =
                self.least(task, |option| self.problem.earliest_start(option, time));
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
        if self.earliest[task] > self.latest[task] {
            self.emptied.get_or_insert(task);
        }
    }

    pub fn end_by(&mut self, task: TaskId, time: Time) {
        if self.sole_option(task).is_none() && time < self.ends_by[task] && !time.is_never() {
            self.trail.push(Change::EndsBy(task, self.ends_by[task]));
            self.ends_by[task] = time;
            self.hurried.push(task);
        }
        self.not_after(task, self.greatest(task, |option| self.problem.latest_start(option, time)));
    }

    pub fn complete_by(&mut self, job: &OpenJob, time: Time) {
        self.end_by(job.last(), job.last_end(time));
    }

    /// The moment from which a job's completion counts against it, if any does.
    pub fn counts_from(&self, job: &OpenJob) -> Option<Time> {
        match self.problem.objective {
            Objective::Makespan => Some(Time::ZERO),
            _ => job.goal,
        }
    }

    /// Lets no job's tardiness, or under makespan its completion, exceed `most`.
    pub fn allow(&mut self, most: Time) {
        for job in &self.problem.jobs {
            if let Some(from) = self.counts_from(job) {
                self.complete_by(job, from + most);
            }
        }
    }

    /// Passes every change along the arcs, and says whether all windows are still open.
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
        let end = self.earliest_end(task);
        for arc in self.problem.precedences.from(task) {
            let ready = if arc.is_overlap() { self.ready_after(arc) } else { end + arc.lag };
            self.not_before(arc.after, ready);
        }
    }

    fn hurry_predecessors(&mut self, task: TaskId) {
        let start = self.latest[task];
        for arc in self.problem.precedences.to(task) {
            let end = if arc.is_overlap() { self.latest_end(task) } else { start };
            self.end_by(
                arc.before,
                Slot { start, end, ..Slot::default() }.latest_end_before(arc.lag),
            );
            self.not_after(arc.before, start);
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
                Change::EndsBy(task, time) => self.ends_by[task] = time,
            }
        }
        self.emptied = None;
        self.delayed.clear();
        self.hurried.clear();
    }

    /// Two tasks of one machine, neither of which can go first. The one that can start sooner leads.
    pub fn collision(&self) -> Option<[TaskId; 2]> {
        let mut queues: PerMachine<_> = ti_vec![Vec::new(); self.problem.machines()];
        for task in self.problem.tasks.keys().filter(|&task| self.has_deadline(task)) {
            self.queues_at(task).into_iter().for_each(|machine| queues[machine].push(task));
        }
        queues.iter_mut().find_map(|tasks| {
            tasks.sort_by_key(|&task| (self.earliest[task], self.latest[task]));
            tasks.iter().enumerate().find_map(|(place, &first)| {
                let end = self.earliest_end(first);
                let mut rivals =
                    tasks[place + 1..].iter().take_while(|&&task| self.earliest[task] < end);
                let second = rivals.find(|&&task| {
                    end > self.latest[task] && self.earliest_end(task) > self.latest[first]
                })?;
                Some([first, *second])
            })
        })
    }
}
