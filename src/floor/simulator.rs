//! The one event simulator. Its buffers are reused, so a replication allocates nothing.
//!
//! At each time every completion and arrival is taken first. Then each idle machine at which
//! something has changed decides. If an operation takes no time, that repeats.

use std::collections::BinaryHeap;

use typed_index_collections::ti_vec;

use super::choice::Policy;
use super::event::{Event, EventKind};
use super::hold::Held;
use super::log::Log;
use super::model::Floor;
use super::random::RandomKey;
use super::replication::Replication;
use super::sampler::Sampler;
use super::station::Station;
use crate::plan::Cycle;
use crate::shop::{
    IdRange, MachineId, MachineOption, OptionId, PerMachine, PerTask, Precedence, Progress, Reason,
    Slot, TaskId, Time,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum TaskState {
    /// Not at its machine yet.
    #[default]
    Coming,
    Waiting,
    /// At its machine, but an order puts another operation first.
    Held,
    Started,
}

/// What has become of one task.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct TaskStatus {
    pub state: TaskState,
    /// How many of its arcs have let it go.
    pub released: u32,
    /// The latest time from which one of them did.
    pub ready: Time,
    /// Where it runs or, under priority lists, waits.
    pub option: OptionId,
    /// When it reached its machine.
    pub queued: Time,
    /// Still to come while its machine is changing over to it.
    pub start: Time,
    /// Set at the start, and so not for procedures to see.
    pub end: Time,
    /// See [`Slot::turn`].
    pub turn: u32,
}

/// How a generated job ended.
#[derive(Clone, Copy, Debug)]
pub struct NewCompletion {
    pub done: Time,
    pub due: Time,
}

pub struct Simulator<'a> {
    pub(super) floor: &'a Floor,
    pub(super) sampler: &'a Sampler,
    pub(super) replication: Replication,
    pub(super) statuses: PerTask<TaskStatus>,
    pub(super) now: Time,
    /// How many generated jobs have arrived.
    pub(super) arrived: usize,
    /// Kept only for a run that somebody watches.
    pub(super) log: Option<Log>,
    pub(super) held: Held,
    pub(super) stations: PerMachine<Station>,
    events: BinaryHeap<Event>,
    /// The machines that will decide in this round.
    pub(super) called: Vec<MachineId>,
    /// The run lasts until every task before this one has started.
    awaited_until: TaskId,
    /// How many of those have not.
    awaited: usize,
    /// Whether the stream of new jobs has been ended.
    is_draining: bool,
}

impl<'a> Simulator<'a> {
    /// Starts with the first replication of seed 0 drawn.
    pub fn new(floor: &'a Floor, sampler: &'a Sampler) -> Self {
        let mut simulator = Self {
            floor,
            sampler,
            replication: Replication::new(floor),
            statuses: PerTask::new(),
            now: floor.now,
            arrived: 0,
            log: None,
            held: Held::default(),
            stations: ti_vec![Station::default(); floor.problem.machines()],
            events: BinaryHeap::new(),
            called: Vec::new(),
            awaited: 0,
            awaited_until: TaskId::default(),
            is_draining: false,
        };
        simulator.draw(0, 0);
        simulator
    }

    /// Draws the times and new jobs that every run meets until the next draw.
    pub fn draw(&mut self, seed: u64, replication: u64) {
        self.replication.draw(
            self.floor,
            self.sampler,
            RandomKey::default().with(seed).with(replication),
        );
    }

    /// Runs until every counted job's completion is settled.
    pub fn run(&mut self, policy: &Policy) -> Result<(), Cycle> {
        self.begin(policy);
        self.advance(policy, Time::NEVER);
        self.check_deadlock(policy)
    }

    /// After a run, the completions of the floor's jobs, in their order.
    pub fn completions(&self) -> impl Iterator<Item = Time> {
        self.floor.problem.jobs.iter().map(|job| job.completion(|task| self.statuses[task].end))
    }

    /// After a run, those of the generated jobs that are counted.
    pub fn new_completions(&self) -> impl Iterator<Item = NewCompletion> {
        let counted = &self.replication.new_jobs[..self.replication.counted];
        counted.iter().map(IdRange::last_id).map(|last| NewCompletion {
            done: self.statuses[last].end,
            due: self.replication.tasks[last].goal,
        })
    }

    /// After a run, where and when each task ran.
    pub(super) fn slots(&self) -> impl Iterator<Item = Slot> {
        self.statuses.iter().map(|&TaskStatus { option, start, end, turn, .. }| Slot {
            machine: self.replication.options[option].machine,
            start,
            end,
            turn,
        })
    }

    pub(super) fn begin(&mut self, policy: &Policy) {
        let floor = self.floor;
        self.now = floor.now;
        self.arrived = 0;
        self.is_draining = false;
        self.statuses.clear();
        self.statuses.resize(self.replication.tasks.len(), TaskStatus::default());
        self.events.clear();
        self.called.clear();
        self.held = Held::default();
        for (machine, station) in self.stations.iter_mut_enumerated() {
            station.reset(floor.problem.mounted(machine), floor.problem.free_from[machine]);
        }
        let last_counted = self.replication.new_jobs[..self.replication.counted].last();
        self.awaited_until = last_counted.map_or(floor.tasks.next_key(), |job| job.end);
        self.awaited = self.awaited_until.index() - floor.started.len();
        self.resume_started_work(policy);
        self.enter(policy, 0);
        self.expect_new_job();
    }

    fn resume_started_work(&mut self, policy: &Policy) {
        let floor = self.floor;
        for &(option, Progress { start, end, .. }) in &floor.started {
            let end = end.unwrap_or_else(|| self.end_of(option, start).max(self.now));
            self.statuses[floor.problem.options[option].task] = TaskStatus {
                state: TaskState::Started,
                option,
                queued: start,
                start,
                end,
                ..TaskStatus::default()
            };
        }
        for &(option, record) in &floor.started {
            let task = floor.problem.options[option].task;
            match record.end {
                None => self.occupy(policy, task),
                Some(end) => {
                    for arc in floor.problem.precedences.from(task) {
                        self.release(policy, arc, end + arc.lag);
                    }
                }
            }
        }
    }

    /// Runs on, and stops at `until` with its events taken but no decision made.
    pub(super) fn advance(&mut self, policy: &Policy, until: Time) {
        while !self.is_done() {
            while self.events.peek().is_some_and(|event| event.time <= self.now)
                && let Some(event) = self.events.pop()
            {
                self.take(policy, event);
            }
            if self.now >= until {
                return;
            }
            self.decide_round(policy);
            if self.is_done() {
                return;
            }
            match self.events.peek() {
                Some(event) => self.now = event.time.min(until),
                None if until.is_never() => return,
                None => self.now = until,
            }
        }
    }

    /// Each machine that has been called decides. That can call more, which decide in turn.
    fn decide_round(&mut self, policy: &Policy) {
        if self.log.is_some() || self.floor.is_coupled {
            self.called.sort_unstable();
        }
        let mut turn = 0;
        while let Some(&machine) = self.called.get(turn) {
            self.decide(policy, machine);
            turn += 1;
        }
        self.called.clear();
    }

    pub(super) fn has_started(&self, task: TaskId) -> bool {
        self.statuses[task].state == TaskState::Started
    }

    pub(super) fn is_done(&self) -> bool {
        self.awaited == 0
    }

    /// Whether nothing will ever happen again unless the lists change.
    pub(super) fn is_stuck(&self) -> bool {
        self.events.is_empty() && self.called.is_empty()
    }

    /// Ends the stream of new jobs, and finishes those that have come but are not counted.
    pub(super) fn drain(&mut self, policy: &Policy) -> Result<(), Cycle> {
        self.is_draining = true;
        self.awaited_until = self.arrived_tasks();
        let statuses = &self.statuses[..self.awaited_until];
        self.awaited = statuses.iter().filter(|status| status.state != TaskState::Started).count();
        self.advance(policy, Time::NEVER);
        self.check_deadlock(policy)
    }

    /// The end of the floor's own tasks and those of the generated jobs that have arrived.
    pub(super) fn arrived_tasks(&self) -> TaskId {
        self.replication.new_jobs[..self.arrived]
            .last()
            .map_or(self.floor.tasks.next_key(), |job| job.end)
    }

    pub(super) fn schedule(&mut self, time: Time, kind: EventKind) {
        self.events.push(Event { time, kind });
    }

    fn take(&mut self, policy: &Policy, event: Event) {
        match event.kind {
            EventKind::End(task) => self.finish(policy, task),
            EventKind::Reach(task) => self.reach(policy, task),
            EventKind::Enter(index) => self.enter(policy, index as usize),
            EventKind::Generate(_) if self.is_draining => {}
            EventKind::Generate(index) => {
                self.arrived += 1;
                self.reach(policy, self.replication.new_jobs[index as usize].start);
                self.expect_new_job();
            }
            EventKind::Wake(machine) => self.call(machine),
        }
    }

    /// Lets in the jobs from this index on that have arrived. Only the next one is an event, which
    /// keeps the heap as small as the number of machines.
    fn enter(&mut self, policy: &Policy, from: usize) {
        for (place, &task) in self.floor.entrances.iter().enumerate().skip(from) {
            let arrival = self.replication.tasks[task].not_before;
            if arrival > self.now {
                return self.schedule(arrival, EventKind::Enter(place as u32));
            }
            self.reach(policy, task);
        }
    }

    /// When the next generated job arrives.
    pub(super) fn next_arrival(&mut self) -> Option<Time> {
        self.replication.arrival(self.floor, self.sampler.stream.as_ref()?, self.arrived)
    }

    fn expect_new_job(&mut self) {
        if let Some(arrival) = self.next_arrival() {
            self.statuses.resize(self.replication.tasks.len(), TaskStatus::default());
            self.schedule(arrival, EventKind::Generate(self.arrived as u32));
        }
    }

    fn finish(&mut self, policy: &Policy, task: TaskId) {
        let machine = self.replication.options[self.statuses[task].option].machine;
        self.stations[machine].running = None;
        self.stations[machine].idle_since = self.now;
        self.call(machine);
        for index in self.replication.tasks[task].arcs.clone() {
            let arc = self.replication.arcs[index];
            if !arc.is_overlap() {
                self.release(policy, &arc, self.now + arc.lag);
            }
        }
    }

    /// An arc lets its later task go from `time`. After the last such arc the task is sent on.
    #[inline(always)]
    fn release(&mut self, policy: &Policy, arc: &Precedence, time: Time) {
        if arc.reason == Reason::Order {
            self.recheck_orders(arc.after);
            return self.call_options_of(arc.after);
        }
        match self.count_release(arc.after, time) {
            Some(ready) if ready > self.now => self.schedule(ready, EventKind::Reach(arc.after)),
            Some(_) => self.reach(policy, arc.after),
            None => {}
        }
    }

    /// When the task can reach a machine, if this was the last release that it awaited.
    fn count_release(&mut self, task: TaskId, time: Time) -> Option<Time> {
        let facts = &self.replication.tasks[task];
        let status = &mut self.statuses[task];
        status.released += 1;
        status.ready = status.ready.max(time);
        let is_sent = status.released == facts.awaits && status.state == TaskState::Coming;
        is_sent.then_some(status.ready.max(facts.not_before))
    }

    fn reach(&mut self, policy: &Policy, task: TaskId) {
        self.statuses[task].queued = self.now;
        self.enqueue(policy, task);
    }

    pub(super) fn start(&mut self, policy: &Policy, task: TaskId, machine: MachineId, start: Time) {
        self.dequeue(policy, task, TaskState::Started);
        let option = if self.floor.is_coupled {
            self.replication.option_on(task, machine)
        } else {
            self.statuses[task].option
        };
        let end = self.end_of(option, start);
        let status = &mut self.statuses[task];
        status.option = option;
        status.start = start;
        status.end = end;
        if self.floor.problem.has_changeovers() && !self.floor.problem.is_unlimited[machine] {
            self.mount(task, machine);
        }
        // Work that takes no time has ended already for the machines that decide after this one.
        if self.floor.is_coupled && end <= self.now {
            self.recheck_orders_after(task);
        }
        if task < self.awaited_until {
            self.awaited -= 1;
        }
        self.occupy(policy, task);
    }

    /// Sets the machine up for the task that it has started, and notes the task's turn.
    fn mount(&mut self, task: TaskId, machine: MachineId) {
        let TaskStatus { option, end, .. } = self.statuses[task];
        let station = &mut self.stations[machine];
        station.mounted = self.replication.options[option].family;
        if let Some(last) = station.last.replace(task)
            && self.statuses[last].start == end
        {
            self.statuses[task].turn = self.statuses[last].turn + 1;
        }
    }

    /// An operation that overlaps the one before it keeps its machine until that has ended.
    #[inline(always)]
    fn end_of(&self, option: OptionId, start: Time) -> Time {
        let MachineOption { task, machine, .. } = self.replication.options[option];
        let end = self.floor.end(machine, start, self.replication.worked[option]);
        self.replication.tasks[task]
            .previous
            .map_or(end, |previous| end.max(self.statuses[previous].end))
    }

    #[inline(always)]
    fn occupy(&mut self, policy: &Policy, task: TaskId) {
        let TaskStatus { option, end, .. } = self.statuses[task];
        let machine = self.replication.options[option].machine;
        if !self.floor.problem.is_unlimited[machine] {
            self.stations[machine].running = Some(task);
        }
        self.schedule(end, EventKind::End(task));
        if self.floor.has_overlaps {
            self.release_overlaps(policy, task);
        }
    }

    /// Sends on their way the tasks that may overlap this one, which has started.
    #[inline(never)]
    fn release_overlaps(&mut self, policy: &Policy, task: TaskId) {
        for index in self.replication.tasks[task].arcs.clone() {
            let arc = self.replication.arcs[index];
            if !arc.is_overlap() {
                continue;
            }
            let begins = self.overlap_begins(policy, &arc);
            if let Some(ready) = self.count_release(arc.after, begins) {
                self.schedule(ready.max(self.now), EventKind::Reach(arc.after));
            }
        }
    }

    /// An overlap is timed from the expected end, since nobody knows the real one yet. It must
    /// suit any machine that may take the later task.
    fn overlap_begins(&self, policy: &Policy, arc: &Precedence) -> Time {
        let problem = &self.floor.problem;
        let TaskStatus { option, start, end, .. } = self.statuses[arc.before];
        let expected = problem.slot(&problem.options[option], start);
        let position = policy.priorities.position(arc.after);
        let options = problem.options_of(arc.after).iter();
        let possible =
            options.filter(|o| position.is_none_or(|listed| listed.machine == o.machine));
        let ready = possible.map(|option| problem.ready_after(expected, arc.lag, option)).max();
        ready.map_or(end, |ready| ready.min(end))
    }
}
