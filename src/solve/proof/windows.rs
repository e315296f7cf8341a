//! The window in which each task can start, kept consistent with the arcs.

use typed_index_collections::ti_vec;

use super::worklist::Worklist;
use crate::plan::{Circle, Schedule, Timing};
use crate::shop::{
    Calendar, MachineId, MachineOption, Objective, OpenJob, OptionId, PerMachine, PerOption,
    PerTask, Precedence, Problem, Slot, TaskId, Time, Value,
};

/// Windows only narrow, and [`Windows::undo`] widens them again.
pub struct Windows<'a> {
    pub problem: &'a Problem,
    /// Each task's earliest start.
    pub earliest: PerTask<Time>,
    /// Each task's latest start, or [`Time::NEVER`].
    pub latest: PerTask<Time>,
    /// A limit on the end of each task that still has a choice, whose options differ in length.
    ends_by: PerTask<Time>,
    is_open: PerOption<bool>,
    /// Each task's option, once it has only one.
    sole: PerTask<Option<OptionId>>,
    /// The first task that was left with no possible start.
    pub emptied: Option<TaskId>,
    /// The machines on which a window has narrowed since they were last taken from here.
    pub changed: Worklist<MachineId>,
    /// For each task, those that have been put before it on its machine, and after it, each with
    /// the least working time between the two.
    before: PerTask<Vec<(TaskId, Time)>>,
    after: PerTask<Vec<(TaskId, Time)>>,
    /// The tasks that are known to be each machine's first, in order.
    ranked: PerMachine<Vec<TaskId>>,
    ranks: PerTask<Rank>,
    delayed: Worklist<TaskId>,
    hurried: Worklist<TaskId>,
    trail: Vec<Change>,
}

/// What is known of a task's place in its machine's sequence.
#[derive(Clone, Copy, PartialEq)]
pub enum Rank {
    Open,
    /// It does not come straight after this many.
    NotAt(usize),
    Fixed,
}

enum Change {
    Rank(TaskId, Rank),
    Earliest(TaskId, Time),
    Latest(TaskId, Time),
    EndsBy(TaskId, Time),
    Closed(OptionId),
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
        Timing::without_queues(problem)?;
        let count = problem.tasks.len();
        let mut windows = Self {
            problem,
            earliest: ti_vec![-Time::NEVER; count],
            latest: ti_vec![Time::NEVER; count],
            ends_by: ti_vec![Time::NEVER; count],
            is_open: ti_vec![true; problem.options.len()],
            sole: problem
                .tasks
                .iter()
                .map(|task| (task.options.len() == 1).then_some(task.options.start))
                .collect(),
            emptied: None,
            changed: Worklist::new(problem.machines()),
            before: ti_vec![Vec::new(); count],
            after: ti_vec![Vec::new(); count],
            ranked: ti_vec![Vec::new(); problem.machines()],
            ranks: ti_vec![Rank::Open; count],
            delayed: Worklist::new(count),
            hurried: Worklist::new(count),
            trail: Vec::new(),
        };
        problem.tasks.keys().for_each(|task| windows.not_before(task, Time::ZERO));
        problem.tasks.keys().rev().for_each(|task| windows.not_after(task, problem.latest(task)));
        problem.tasks.keys().for_each(|task| windows.order_overlapped_visits(task));
        windows.settle();
        windows.trail.clear();
        Ok(windows)
    }

    /// The options that the task still has.
    pub fn options(&self, task: TaskId) -> impl Iterator<Item = &'a MachineOption> {
        self.option_ids(task).map(|option| &self.problem.options[option])
    }

    pub fn option_ids(&self, task: TaskId) -> impl Iterator<Item = OptionId> {
        self.problem.tasks[task].options.clone().filter(|&option| self.is_open[option])
    }

    pub fn is_open(&self, option: OptionId) -> bool {
        self.is_open[option]
    }

    /// The task's option, if it has only one.
    pub fn sole_option(&self, task: TaskId) -> Option<&'a MachineOption> {
        Some(&self.problem.options[self.sole[task]?])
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

    /// Every task as early as its window allows, on the first option that it still has.
    pub fn earliest_schedule(&self) -> Schedule {
        let slot = |task| {
            let option = self.options(task).next().unwrap_or(self.problem.quickest(task));
            self.problem.slot(option, self.earliest[task])
        };
        let schedule: Schedule = self.problem.tasks.keys().map(slot).collect();
        schedule.in_turn(self.problem, self.ranked.iter().flatten().copied())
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

    /// Narrows a task's window to one given in its machine's working time.
    pub fn narrow(
        &mut self,
        task: TaskId,
        machine: MachineId,
        Demand { mut from, mut to, .. }: Demand,
    ) {
        if self.problem.has_closures {
            let calendar = &self.problem.calendars[machine];
            from = calendar.reaches_at(from);
            to = calendar.resumes_at(to);
        }
        self.not_before(task, from);
        self.end_by(task, to);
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
        if let Some(machine) = self.queues_at(task) {
            self.changed.push(machine);
        }
        if self.earliest[task] > self.latest[task] {
            self.emptied.get_or_insert(task);
        }
    }

    /// Takes an option from its task, whose window then narrows to what the others allow.
    pub fn close(&mut self, option: OptionId) {
        let task = self.problem.options[option].task;
        if self.sole[task].is_some() {
            self.emptied.get_or_insert(task);
            return;
        }
        self.trail.push(Change::Closed(option));
        self.is_open[option] = false;
        if self.option_ids(task).count() == 1 {
            let sole = self.option_ids(task).next();
            self.sole[task] = sole;
            self.order_overlapped_visits_of(task);
        }
        let earliest = self.earliest[task];
        self.not_before(
            task,
            self.least(task, |option| self.problem.earliest_start(option, earliest)),
        );
        self.not_after(task, self.greatest(task, |option| self.latest_on(option)));
        // Its length has changed, even if its window has not.
        self.delayed.push(task);
        self.hurried.push(task);
        for arc in self.problem.precedences.to(task).iter().filter(|arc| arc.is_overlap()) {
            self.delayed.push(arc.before);
        }
        self.note(task);
    }

    pub fn end_by(&mut self, task: TaskId, time: Time) {
        if self.sole[task].is_none() && time < self.ends_by[task] && !time.is_never() {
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

    /// Overlaps could bring two visits of one job to a machine together. With these in order, tasks
    /// whose earliest slots collide are never linked, so either may be put first.
    fn order_overlapped_visits(&mut self, task: TaskId) {
        let Some(machine) = self.queues_at(task) else { return };
        let overlapped = |&task: &TaskId| {
            let mut arcs = self.problem.precedences.to(task).iter();
            arcs.find(|arc| arc.is_overlap()).map(|arc| arc.before)
        };
        let mut earlier = std::iter::successors(overlapped(&task), overlapped);
        if let Some(visit) = earlier.find(|&other| self.queues_at(other) == Some(machine)) {
            self.order(visit, task, Time::ZERO);
        }
    }

    /// The same along the task's whole route, now that it has a machine.
    fn order_overlapped_visits_of(&mut self, task: TaskId) {
        self.problem.job_of(task).tasks.clone().for_each(|step| self.order_overlapped_visits(step));
    }

    pub fn ranked(&self, machine: MachineId) -> &[TaskId] {
        &self.ranked[machine]
    }

    pub fn rank(&self, task: TaskId) -> Rank {
        self.ranks[task]
    }

    /// A task whose rank is fixed comes next on the machine where it queues.
    pub fn set_rank(&mut self, task: TaskId, rank: Rank) {
        self.trail.push(Change::Rank(task, std::mem::replace(&mut self.ranks[task], rank)));
        if rank == Rank::Fixed
            && let Some(machine) = self.queues_at(task)
        {
            self.ranked[machine].push(task);
        }
    }

    /// The tasks that an arc or an order puts straight after this one.
    pub fn successors(&self, task: TaskId) -> impl Iterator<Item = TaskId> {
        let by_arc = self.problem.precedences.from(task).iter().map(|arc| arc.after);
        by_arc.chain(self.after[task].iter().map(|&(after, _)| after))
    }

    /// The moment by which the task's machine has worked `gap` since `time`.
    pub fn after_gap(&self, task: TaskId, time: Time, gap: Time) -> Time {
        self.calendar_of(task).earliest_end(time, gap)
    }

    pub fn before_gap(&self, task: TaskId, time: Time, gap: Time) -> Time {
        self.calendar_of(task).latest_start(time, gap)
    }

    fn calendar_of(&self, task: TaskId) -> &Calendar {
        &self.problem.calendars[self.queues_at(task).unwrap_or_default()]
    }

    /// Puts one task before another on their machine, by at least `gap` of its working time. The
    /// second must not lead to the first.
    pub fn order(&mut self, first: TaskId, second: TaskId, gap: Time) {
        self.trail.push(Change::Order(first, second));
        self.after[first].push((second, gap));
        self.before[second].push((first, gap));
        self.delayed.push(first);
        self.hurried.push(second);
    }

    /// Whether [`Windows::order`] has put the first before the second.
    pub fn is_ordered(&self, first: TaskId, second: TaskId) -> bool {
        self.before[second].iter().any(|&(task, _)| task == first)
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
        for index in 0..self.after[task].len() {
            let (after, gap) = self.after[task][index];
            self.not_before(
                after,
                if gap == Time::ZERO { end } else { self.after_gap(task, end, gap) },
            );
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
        for index in 0..self.before[task].len() {
            let (before, gap) = self.before[task][index];
            self.end_by(
                before,
                if gap == Time::ZERO { start } else { self.before_gap(task, start, gap) },
            );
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
                Change::Closed(option) => {
                    self.is_open[option] = true;
                    self.sole[self.problem.options[option].task] = None;
                }
                Change::Rank(task, rank) => {
                    let was_fixed = std::mem::replace(&mut self.ranks[task], rank) == Rank::Fixed;
                    if was_fixed && let Some(option) = self.sole[task] {
                        self.ranked[self.problem.options[option].machine].pop();
                    }
                }
                Change::Order(first, second) => {
                    self.after[first].pop();
                    self.before[second].pop();
                }
            }
        }
        self.emptied = None;
        self.delayed.clear();
        self.hurried.clear();
        self.changed.clear();
    }

    /// For each machine with a queue, the tasks that it might do among those that `keep` accepts.
    pub fn by_machine(&self, keep: impl Fn(TaskId) -> bool) -> PerMachine<Vec<TaskId>> {
        let mut machines = ti_vec![Vec::new(); self.problem.machines()];
        for option in &self.problem.options {
            if !self.problem.is_unlimited[option.machine] && keep(option.task) {
                machines[option.machine].push(option.task);
            }
        }
        machines
    }
}
