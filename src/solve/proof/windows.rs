//! The window in which each task can start, kept consistent with the arcs.

use std::rc::Rc;

use typed_index_collections::ti_vec;

use crate::plan::{Cycle, Timing};
use crate::shop::{
    MachineId, MachineOption, OpenJob, PerMachine, PerTask, Precedence, Problem, Slot, TaskId,
    Time, Value,
};
use crate::solve::job_cost::counts_from;
use crate::solve::preemptive::Demand;

/// Limits are passed along the arcs in topological order, so each arc is followed once each way.
#[derive(Clone)]
pub struct Windows<'a> {
    pub problem: &'a Problem,
    order: Rc<[TaskId]>,
    earliest: PerTask<Time>,
    latest: PerTask<Time>,
    /// A limit on the end of each task that has a choice, whose options differ in length.
    ends_by: PerTask<Time>,
}

impl<'a> Windows<'a> {
    pub fn new(problem: &'a Problem) -> Result<Self, Cycle> {
        let count = problem.tasks.len();
        let mut windows = Self {
            problem,
            order: Timing::without_queues(problem)?.order().into(),
            earliest: ti_vec![-Time::NEVER; count],
            latest: ti_vec![Time::NEVER; count],
            ends_by: ti_vec![Time::NEVER; count],
        };
        for task in problem.tasks.keys() {
            windows.not_before(task, Time::ZERO);
            windows.not_after(task, problem.latest(task));
        }
        windows.pass_forward();
        windows.pass_backward();
        Ok(windows)
    }

    /// The windows that are left if each job that can cost something must be complete by a deadline.
    /// `deadline` is also given the moment from which the job's completion counts against it.
    pub fn with_deadlines(&self, deadline: impl Fn(&OpenJob, Time) -> Time) -> Self {
        let mut narrowed = self.clone();
        for job in &self.problem.jobs {
            if let Some(from) = counts_from(self.problem, job) {
                narrowed.end_by(job.last(), job.last_end(deadline(job, from)));
            }
        }
        narrowed.pass_backward();
        narrowed
    }

    /// The task's earliest start.
    pub fn earliest(&self, task: TaskId) -> Time {
        self.earliest[task]
    }

    /// The task's latest start, or [`Time::NEVER`].
    pub fn latest(&self, task: TaskId) -> Time {
        self.latest[task]
    }

    /// Whether some task is left with no possible start.
    pub fn has_empty_window(&self) -> bool {
        self.earliest.iter().zip(&self.latest).any(|(earliest, latest)| earliest > latest)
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
    fn latest_on(&self, option: &MachineOption) -> Time {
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
    fn worked(&self, machine: MachineId, time: Time) -> Time {
        if self.problem.has_closures { self.problem.calendars[machine].worked(time) } else { time }
    }

    /// What the task asks of the machine at which it queues.
    pub fn demand(&self, task: TaskId, machine: MachineId) -> Demand {
        let work = self.duration(task);
        let from = self.worked(machine, self.earliest[task]);
        Demand { from, to: self.worked(machine, self.latest[task]) + work, work }
    }

    fn not_before(&mut self, task: TaskId, time: Time) {
        if time > self.earliest[task] {
            self.earliest[task] =
                self.least(task, |option| self.problem.earliest_start(option, time));
        }
    }

    fn not_after(&mut self, task: TaskId, time: Time) {
        if !time.is_never() {
            self.latest[task] = self.latest[task].min(time);
        }
    }

    fn end_by(&mut self, task: TaskId, time: Time) {
        if self.sole_option(task).is_none() && !time.is_never() {
            self.ends_by[task] = self.ends_by[task].min(time);
        }
        self.not_after(task, self.greatest(task, |option| self.problem.latest_start(option, time)));
    }

    fn pass_forward(&mut self) {
        for &task in Rc::clone(&self.order).iter() {
            let end = self.earliest_end(task);
            for arc in self.problem.precedences.from(task) {
                let ready = if arc.is_overlap() { self.ready_after(arc) } else { end + arc.lag };
                self.not_before(arc.after, ready);
            }
        }
    }

    fn pass_backward(&mut self) {
        for &task in Rc::clone(&self.order).iter().rev() {
            if !self.has_deadline(task) {
                continue;
            }
            let start = self.latest[task];
            for arc in self.problem.precedences.to(task) {
                let end = if arc.is_overlap() { self.latest_end(task) } else { start };
                let latest = Slot { start, end, ..Slot::default() };
                self.end_by(arc.before, latest.latest_end_before(arc.lag));
                self.not_after(arc.before, start);
            }
        }
    }

    /// Two tasks of one machine, neither of which can go first. The one that can start sooner leads.
    pub fn collision(&self) -> Option<[TaskId; 2]> {
        let mut queues: PerMachine<_> = ti_vec![Vec::new(); self.problem.machines()];
        for task in self.problem.tasks.keys().filter(|&task| self.has_deadline(task)) {
            if let Some(machine) = self.queues_at(task) {
                queues[machine].push(task);
            }
        }
        queues.into_iter().find_map(|tasks| self.collision_among(tasks))
    }

    fn collision_among(&self, mut tasks: Vec<TaskId>) -> Option<[TaskId; 2]> {
        tasks.sort_by_key(|&task| (self.earliest[task], self.latest[task]));
        for (place, &first) in tasks.iter().enumerate() {
            let end = self.earliest_end(first);
            let rivals = tasks[place + 1..].iter().take_while(|&&task| self.earliest[task] < end);
            for &second in rivals {
                if end > self.latest[second] && self.earliest_end(second) > self.latest[first] {
                    return Some([first, second]);
                }
            }
        }
        None
    }
}
