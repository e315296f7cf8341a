//! The machines during a run, and how work joins and leaves their queues.

use std::collections::BTreeSet;

use super::choice::Policy;
use super::hold::Hold;
use super::queue::{Queue, Waiting};
use super::simulator::{Simulator, TaskState, TaskStatus};
use crate::shop::{FamilyId, MachineId, MachineOption, OptionId, TaskId, Time};

/// One machine during a run.
#[derive(Clone, Debug, Default)]
pub(super) struct Station {
    pub listed: Queue,
    pub new: Queue,
    /// The expected time of both queues.
    pub load: Time,
    /// No task before this place in the machine's list is left to start.
    pub cursor: usize,
    /// What it is working on. An unlimited centre is never busy.
    pub running: Option<TaskId>,
    /// What it is set up for, or is changing over to.
    pub mounted: FamilyId,
    /// What it started last in this run.
    pub last: Option<TaskId>,
    /// When it last fell free, or got new lists.
    pub idle_since: Time,
    /// Whether it is among the machines that will decide in this round.
    pub is_called: bool,
    /// When it last let a quicker machine decide first.
    pub yielded_at: Option<Time>,
    /// The last wake-up that it asked for.
    pub alarm: Time,
    /// Lasts until it next decides.
    pub hold: Option<Hold>,
    /// Tasks that an order may have caught or let go since it last decided.
    pub unchecked: Vec<TaskId>,
}

impl Station {
    /// Makes it as it is before a run, but keeps its buffers.
    pub fn reset(&mut self, mounted: FamilyId, free_from: Time) {
        self.empty();
        self.running = None;
        self.mounted = mounted;
        self.last = None;
        self.idle_since = free_from;
        self.is_called = false;
        self.yielded_at = None;
        self.alarm = Time::ZERO;
        self.hold = None;
        self.unchecked.clear();
    }

    fn empty(&mut self) {
        self.listed.clear();
        self.new.clear();
        self.load = Time::ZERO;
        self.cursor = 0;
    }

    pub fn has_work_waiting(&self) -> bool {
        self.listed.len() + self.new.len() > 0
    }

    pub fn settle(&mut self) {
        self.listed.settle();
        self.new.settle();
    }
}

impl Simulator<'_> {
    /// Sorts what is waiting by new lists.
    pub(super) fn relist(&mut self, policy: &Policy) {
        let mut waiting = BTreeSet::new();
        for station in &mut self.stations {
            waiting.extend(station.listed.iter().chain(station.new.iter()).map(|it| it.task));
            station.empty();
            station.idle_since = station.idle_since.max(self.now);
        }
        for task in waiting {
            self.enqueue(policy, task);
        }
    }

    /// A listed task waits at its planned machine, and a new one where it should end soonest.
    /// Under a dispatching rule a task waits at every machine that can do it.
    pub(super) fn enqueue(&mut self, policy: &Policy, task: TaskId) {
        let options = self.replication.tasks[task].options.clone();
        self.statuses[task].state = TaskState::Waiting;
        self.statuses[task].option = options.start;
        if self.floor.is_coupled {
            self.recheck_orders(task);
            if options.len() > 1 {
                return self.enqueue_with_choice(policy, task);
            }
        }
        self.join_queue(policy, task, options.start);
    }

    #[inline(never)]
    fn enqueue_with_choice(&mut self, policy: &Policy, task: TaskId) {
        if !policy.procedure.uses_lists() {
            let options = self.replication.tasks[task].options.clone();
            return options.for_each(|option| self.join_queue(policy, task, option));
        }
        let option = match policy.priorities.position(task) {
            Some(position) => self.replication.option_on(task, position.machine),
            None => self.soonest_option(task),
        };
        self.statuses[task].option = option;
        self.join_queue(policy, task, option);
    }

    #[inline(always)]
    fn join_queue(&mut self, policy: &Policy, task: TaskId, option: OptionId) {
        let facts = &self.replication.tasks[task];
        let MachineOption { machine, duration, .. } = self.replication.options[option];
        let station = &mut self.stations[machine];
        let (queue, key) = match policy.priorities.position(task) {
            Some(position) => (&mut station.listed, position.rank.into()),
            None => (&mut station.new, policy.key(facts, duration, self.statuses[task].queued)),
        };
        queue.push(Waiting { key, lpst: facts.lpst, task, option });
        station.load += duration;
        if let Some(log) = &mut self.log {
            log.record_arrival(self.floor, task, machine);
        }
        self.call(machine);
    }

    #[inline(always)]
    pub(super) fn dequeue(&mut self, policy: &Policy, task: TaskId, state: TaskState) {
        self.statuses[task].state = state;
        if !self.floor.is_coupled || policy.procedure.uses_lists() {
            return self.leave_queue(policy, task, self.statuses[task].option);
        }
        for option in self.replication.tasks[task].options.clone() {
            self.leave_queue(policy, task, option);
        }
    }

    #[inline(always)]
    fn leave_queue(&mut self, policy: &Policy, task: TaskId, option: OptionId) {
        let MachineOption { machine, duration, .. } = self.replication.options[option];
        let station = &mut self.stations[machine];
        match policy.priorities.position(task) {
            Some(_) => station.listed.remove(task),
            None => station.new.remove(task),
        }
        station.load -= duration;
        if let Some(log) = &mut self.log {
            log.record_departure(task);
        }
    }

    /// Where the task is expected to end soonest, behind what is running and waiting there.
    fn soonest_option(&self, task: TaskId) -> OptionId {
        let options = self.replication.tasks[task].options.clone();
        let first = options.start;
        let problem = &self.floor.problem;
        let expected_end = |&option: &OptionId| {
            let option = &self.replication.options[option];
            let machine = option.machine;
            let station = &self.stations[machine];
            let ahead = if problem.is_unlimited[machine] { Time::ZERO } else { station.load };
            let work = ahead + problem.changeover(station.mounted, option) + option.duration;
            self.floor.end(machine, self.expected_free(machine), work)
        };
        options.min_by_key(expected_end).unwrap_or(first)
    }

    fn expected_free(&self, machine: MachineId) -> Time {
        let Some(running) = self.stations[machine].running else { return self.now };
        let TaskStatus { option, start, .. } = self.statuses[running];
        self.floor.end(machine, start, self.replication.options[option].duration).max(self.now)
    }

    /// Has the machine decide in this round, if it is free.
    pub(super) fn call(&mut self, machine: MachineId) {
        let station = &mut self.stations[machine];
        if station.running.is_none() && !station.is_called {
            station.is_called = true;
            self.called.push(machine);
        }
    }

    pub(super) fn call_options_of(&mut self, task: TaskId) {
        for option in self.replication.tasks[task].options.clone() {
            self.call(self.replication.options[option].machine);
        }
    }
}
