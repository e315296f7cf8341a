//! A shop flattened for solvers and the simulator: only the work that is left, in dense arrays.
//!
//! Releases, now, running work, pins, bounds and firm goals all become a window on each option's
//! start. Routes, overlaps, waits, needs and orders all become one kind of arc. So nothing
//! downstream needs to know where a limit came from.

mod build;
mod changeovers;
mod freeze;
mod precedence;
#[cfg(test)]
mod tests;

use self::changeovers::Tooling;
use self::freeze::OpenOrders;
use self::precedence::Precedences;
pub use self::precedence::{Link, Precedence, Reason};
use super::{
    Calendar, FamilyId, IdRange, JobId, MachineId, Objective, OpId, OpenJobId, OptionId,
    PerMachine, PerOp, PerOpenJob, PerOption, PerTask, TaskId, Time, Value, Weight,
};

/// Where and when an operation runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Slot {
    pub machine: MachineId,
    pub start: Time,
    /// Later than the start plus the duration where work pauses over a closure.
    pub end: Time,
    /// Work that takes no time can share a moment, and its order there decides the changeovers.
    /// This counts what goes before it at that moment. It is 0 for all other work.
    pub turn: u32,
}

impl Slot {
    pub fn new(machine: MachineId, start: Time, end: Time) -> Self {
        Self { machine, start, end, turn: 0 }
    }

    /// Sorts a machine's work into the order in which it is done.
    pub fn order(self) -> (Time, Time, u32) {
        (self.start, self.end, self.turn)
    }
}

/// An operation that has not started.
#[derive(Clone, Debug)]
pub struct Task {
    pub op: OpId,
    pub job: OpenJobId,
    /// Never empty, and no machine stands in it twice.
    pub options: IdRange<OptionId>,
    /// The job's wait after it. The arcs from it already count that.
    pub wait: Time,
    /// An EPST-P set by hand.
    pub force_after: Option<Time>,
    /// An LPST-P set by hand.
    pub force_by: Option<Time>,
}

/// A machine that may do a task, and what the task is like there.
#[derive(Clone, Copy, Debug)]
pub struct MachineOption {
    pub task: TaskId,
    pub machine: MachineId,
    /// Expected working time, less overtime.
    pub duration: Time,
    /// None on an unlimited centre, which has no changeovers.
    pub family: FamilyId,
    /// The changeover where no rule gives one.
    pub setup: Time,
    /// The earliest start on the task's own account; other tasks are not counted.
    pub earliest: Time,
    /// The latest start on the task's own account, or [`Time::NEVER`]. Due dates are not counted,
    /// unless the task ends a firm job.
    pub latest: Time,
}

/// A job with work left.
#[derive(Clone, Debug)]
pub struct OpenJob {
    pub id: JobId,
    pub tasks: IdRange<TaskId>,
    /// The due date plus accepted lateness.
    pub goal: Option<Time>,
    pub weight: Weight,
    /// From the end of its last task to its completion.
    pub wait: Time,
}

impl OpenJob {
    pub fn last(&self) -> TaskId {
        self.tasks.last_id()
    }

    /// When the job is complete, given when tasks end.
    #[inline]
    pub fn completion(&self, end: impl FnOnce(TaskId) -> Time) -> Time {
        end(self.last()) + self.wait
    }

    /// When its last task must end for it to be complete by then.
    pub fn last_end(&self, completion: Time) -> Time {
        if completion.is_never() { Time::NEVER } else { completion - self.wait }
    }
}

#[derive(Clone, Debug)]
pub struct Problem {
    pub objective: Objective,
    pub tasks: PerTask<Task>,
    pub options: PerOption<MachineOption>,
    pub jobs: PerOpenJob<OpenJob>,
    pub precedences: Precedences,
    pub calendars: PerMachine<Calendar>,
    /// When each machine can take new work: now, or once its running work is expected to end.
    pub free_from: PerMachine<Time>,
    /// Whether each machine takes any number of tasks at once.
    pub is_unlimited: PerMachine<bool>,
    /// Operations that have started, with their actual or expected ends, by operation.
    pub started: Vec<(OpId, Slot)>,
    /// What the jobs with no work left to start contribute to the value.
    pub settled: Value,
    /// The data's own resolution: every time in the problem is a multiple of it.
    pub grain: Time,
    /// Whether any machine is ever closed.
    pub has_closures: bool,
    toolings: PerMachine<Tooling>,
    open_orders: OpenOrders,
    task_ids: PerOp<Option<TaskId>>,
    /// The links from started work to tasks, by their later end. The windows already count them.
    from_started: Vec<Link>,
    /// The earliest starts that were rounded up to the grain, as they were before.
    unrounded: Vec<(OptionId, Time)>,
}

impl Problem {
    pub fn machines(&self) -> usize {
        self.calendars.len()
    }

    /// How many operations the shop has, in the problem or not.
    pub fn shop_ops(&self) -> usize {
        self.task_ids.len()
    }

    pub fn task_of(&self, op: OpId) -> Option<TaskId> {
        self.task_ids[op]
    }

    pub fn job_of(&self, task: TaskId) -> &OpenJob {
        &self.jobs[self.tasks[task].job]
    }

    pub fn started_slot(&self, op: OpId) -> Option<Slot> {
        let index = self.started.binary_search_by_key(&op, |&(op, _)| op).ok()?;
        Some(self.started[index].1)
    }

    /// The step before on the task's route, unless that has started.
    pub fn previous(&self, task: TaskId) -> Option<TaskId> {
        self.job_of(task).tasks.before(task)
    }

    pub fn next(&self, task: TaskId) -> Option<TaskId> {
        self.job_of(task).tasks.after(task)
    }

    /// Whether any task has more than one option.
    pub fn has_choice(&self) -> bool {
        self.options.len() > self.tasks.len()
    }

    pub fn options_of(&self, task: TaskId) -> &[MachineOption] {
        &self.options[self.tasks[task].options.span()].raw
    }

    pub fn option_on(&self, task: TaskId, machine: MachineId) -> Option<OptionId> {
        self.tasks[task].options.clone().find(|&option| self.options[option].machine == machine)
    }

    /// The first of the task's options that take least time.
    pub fn quickest(&self, task: TaskId) -> &MachineOption {
        let options = self.options_of(task);
        options.iter().min_by_key(|option| option.duration).unwrap_or(&options[0])
    }

    /// The least that a job has left to do.
    pub fn work(&self, job: &OpenJob) -> Time {
        job.tasks.clone().map(|task| self.quickest(task).duration).sum()
    }

    /// The task's earliest start on its own account, on any machine.
    pub fn earliest(&self, task: TaskId) -> Time {
        self.options_of(task).iter().map(|option| option.earliest).fold(Time::NEVER, Time::min)
    }

    /// The task's latest start on its own account, on any machine.
    pub fn latest(&self, task: TaskId) -> Time {
        self.options_of(task).iter().map(|option| option.latest).fold(-Time::NEVER, Time::max)
    }

    /// The option's first possible start from `ready`, given its own window and closures.
    pub fn earliest_start(&self, option: &MachineOption, ready: Time) -> Time {
        let ready = ready.max(option.earliest);
        if self.has_closures {
            self.calendars[option.machine].earliest_start(ready, option.duration)
        } else {
            ready
        }
    }

    pub fn end(&self, option: &MachineOption, start: Time) -> Time {
        if self.has_closures {
            self.calendars[option.machine].earliest_end(start, option.duration)
        } else {
            start + option.duration
        }
    }

    pub fn slot(&self, option: &MachineOption, start: Time) -> Slot {
        Slot::new(option.machine, start, self.end(option, start))
    }

    pub fn earliest_slot(&self, option: &MachineOption, ready: Time) -> Slot {
        self.slot(option, self.earliest_start(option, ready))
    }

    /// The option's last start that ends it by `end`. Its own window is not counted.
    pub fn latest_start(&self, option: &MachineOption, end: Time) -> Time {
        if self.has_closures {
            self.calendars[option.machine].latest_start(end, option.duration)
        } else {
            end - option.duration
        }
    }

    /// The last moment up to `time` at which the option's machine lets it start.
    pub fn last_open(&self, option: &MachineOption, time: Time) -> Time {
        if time.is_never() {
            return Time::NEVER;
        }
        let calendar = &self.calendars[option.machine];
        if !self.has_closures || option.duration == Time::ZERO || calendar.is_open(time) {
            return time;
        }
        calendar.resumes_at(calendar.worked(time) - self.grain)
    }

    /// The largest multiple of the grain that is at most `time`.
    pub fn round_down(&self, time: Time) -> Time {
        self.grain * time.ticks().div_euclid(self.grain.ticks())
    }

    pub fn round_up(&self, time: Time) -> Time {
        -self.round_down(-time)
    }

    /// The problem at the resolution of one tick, if that could have a better plan.
    ///
    /// Every start follows from the data by adding and subtracting, with one exception: a step that
    /// must outlast the one it overlaps, across a closure, keeps a grain of work for after that.
    pub fn finest(&self) -> Option<Self> {
        let mut overlaps = self.precedences.all().iter().filter(|arc| arc.is_overlap());
        let matters =
            !self.unrounded.is_empty() || overlaps.any(|arc| self.may_end_in_closure(arc));
        if !matters || self.grain == Time::TICK {
            return None;
        }
        let mut finest = Self { grain: Time::TICK, ..self.clone() };
        for (option, earliest) in std::mem::take(&mut finest.unrounded) {
            finest.options[option].earliest = earliest;
        }
        Some(finest)
    }

    /// Whether an arc's earlier task could end while a machine for its later one is closed.
    fn may_end_in_closure(&self, arc: &Precedence) -> bool {
        let may_end_outside = |hours: &Calendar| {
            let mut earlier = self.options_of(arc.before).iter();
            earlier.any(|it| it.duration == Time::ZERO || self.calendars[it.machine] != *hours)
        };
        let later = self.options_of(arc.after).iter().map(|it| &self.calendars[it.machine]);
        later.filter(|hours| !hours.is_always_open()).any(may_end_outside)
    }

    /// The objective's value against goals, given when each job's last task ends.
    pub fn value(&self, end: impl Fn(TaskId) -> Time) -> Value {
        let cost = |job: &OpenJob| self.objective.cost(job.completion(&end), job.goal, job.weight);
        self.objective.combine(self.jobs.iter().map(cost).chain([self.settled]))
    }

    /// The same problem with each task confined to the machine given for it, if one is.
    pub fn confined(&self, machine_of: impl Fn(TaskId) -> Option<MachineId>) -> Self {
        let mut confined = self.clone();
        confined.options.clear();
        for (id, task) in confined.tasks.iter_mut_enumerated() {
            let first = confined.options.len();
            match machine_of(id).and_then(|machine| self.option_on(id, machine)) {
                Some(option) => confined.options.push(self.options[option]),
                None => confined.options.extend(self.options_of(id)),
            }
            task.options = IdRange::new(first..confined.options.len());
        }
        let renumbered = |&(option, earliest): &(OptionId, Time)| {
            let MachineOption { task, machine, .. } = self.options[option];
            Some((confined.option_on(task, machine)?, earliest))
        };
        confined.unrounded = self.unrounded.iter().filter_map(renumbered).collect();
        if confined.has_open_orders() {
            confined.add_orders(Vec::new());
        }
        confined
    }
}
