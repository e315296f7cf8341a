//! The one event simulator. Its buffers are reused, so a replication allocates nothing.
//!
//! At each time every completion and arrival is taken first. Then each idle machine at which
//! something has changed decides. If an operation takes no time, that repeats.

use std::collections::BinaryHeap;

use typed_index_collections::ti_vec;

use super::choice::{Case, Choice, Outlook, Policy};
use super::decision::Log;
use super::event::{Event, Happening};
use super::model::Floor;
use super::queue::{Station, Waiting};
use super::random::Key;
use super::sampler::Sampler;
use super::stream::Replication;
use crate::plan::Circle;
use crate::shop::{MachineId, PerMachine, TaskId, Time};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum State {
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
pub(super) struct Track {
    pub state: State,
    /// When it reached its machine.
    pub queued: Time,
    pub start: Time,
    /// Set at the start, and so not for procedures to see.
    pub end: Time,
}

pub struct Simulator<'a> {
    pub(super) floor: &'a Floor,
    pub(super) sampler: &'a Sampler,
    pub(super) work: Replication,
    pub(super) tracks: Vec<Track>,
    pub(super) now: Time,
    /// How many generated jobs have arrived.
    pub(super) arrived: usize,
    /// Kept only for a run that somebody watches.
    pub(super) log: Option<Log>,
    stations: PerMachine<Station>,
    events: BinaryHeap<Event>,
    called: Vec<MachineId>,
    /// The run lasts until every task before `awaited_until` has started; so many have not.
    awaited: usize,
    awaited_until: TaskId,
    is_draining: bool,
}

impl<'a> Simulator<'a> {
    /// Starts with the first replication of seed 0 drawn.
    pub fn new(floor: &'a Floor, sampler: &'a Sampler) -> Self {
        let mut simulator = Self {
            floor,
            sampler,
            work: Replication::new(floor),
            tracks: Vec::new(),
            now: floor.now,
            arrived: 0,
            log: None,
            stations: ti_vec![Station::default(); floor.problem.machines()],
            events: BinaryHeap::new(),
            called: Vec::new(),
            awaited: 0,
            awaited_until: 0,
            is_draining: false,
        };
        simulator.draw(0, 0);
        simulator
    }

    /// Draws the times and new jobs that every run meets until the next draw.
    pub fn draw(&mut self, seed: u64, replication: u64) {
        self.work.draw(self.floor, self.sampler, Key::default().with(seed).with(replication));
    }

    /// Runs until every counted job's completion is settled.
    pub fn run(&mut self, policy: &Policy) -> Result<(), Circle> {
        self.begin(policy);
        self.advance(policy, Time::NEVER);
        self.verdict(policy)
    }

    /// After a run, the completions of the floor's jobs, in their order.
    pub fn completions(&self) -> impl Iterator<Item = Time> {
        self.floor.problem.jobs.iter().map(|job| self.tracks[job.tasks.end - 1].end)
    }

    /// After a run, the completion and the due date of each counted generated job.
    pub fn new_completions(&self) -> impl Iterator<Item = (Time, Time)> {
        let lasts = self.work.new_jobs[..self.work.counted].iter().map(|job| job.end - 1);
        lasts.map(|last| (self.tracks[last].end, self.work.steps[last].goal))
    }

    pub(super) fn starts(&self) -> Vec<Time> {
        self.tracks.iter().map(|track| track.start).collect()
    }

    pub(super) fn begin(&mut self, policy: &Policy) {
        let floor = self.floor;
        (self.now, self.arrived, self.is_draining) = (floor.now, 0, false);
        self.tracks.clear();
        self.tracks.resize(self.work.steps.len(), Track::default());
        self.events.clear();
        self.called.clear();
        for station in &mut self.stations {
            station.empty();
            (station.is_busy, station.is_called, station.alarm) = (false, false, Time::ZERO);
        }
        let last_counted = self.work.new_jobs[..self.work.counted].last();
        self.awaited_until = last_counted.map_or(floor.steps.len(), |job| job.end);
        self.awaited = self.awaited_until - floor.started.len();
        self.resume_started_work(policy);
        self.enter(policy, 0);
        self.expect_new_job();
    }

    fn resume_started_work(&mut self, policy: &Policy) {
        for &(task, record) in &self.floor.started {
            let end = record.end.unwrap_or_else(|| self.end_of(task, record.start).max(self.now));
            let start = record.start;
            self.tracks[task] = Track { state: State::Started, queued: start, start, end };
        }
        for &(task, record) in &self.floor.started {
            let step = self.work.steps[task];
            if record.end.is_none() {
                self.occupy(task);
            } else if !step.is_last && self.tracks[task + 1].state == State::Coming {
                self.send(policy, task + 1);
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
            if self.log.is_some() {
                self.called.sort_unstable();
            }
            for place in 0..self.called.len() {
                self.decide(policy, self.called[place]);
            }
            self.called.clear();
            match self.events.peek() {
                _ if self.is_done() => return,
                Some(event) => self.now = event.time.min(until),
                None if until.is_never() => return,
                None => self.now = until,
            }
        }
    }

    pub(super) fn is_done(&self) -> bool {
        self.awaited == 0
    }

    /// Whether nothing will ever happen again unless the lists change.
    pub(super) fn is_stuck(&self) -> bool {
        self.events.is_empty() && self.called.is_empty()
    }

    /// Ends the stream of new jobs, and finishes those that have come but are not counted.
    pub(super) fn drain(&mut self, policy: &Policy) -> Result<(), Circle> {
        self.is_draining = true;
        self.awaited_until = self.arrived_tasks();
        let tracks = &self.tracks[..self.awaited_until];
        self.awaited = tracks.iter().filter(|track| track.state != State::Started).count();
        self.advance(policy, Time::NEVER);
        self.verdict(policy)
    }

    /// How many tasks the floor's own jobs and the generated ones that have arrived have.
    pub(super) fn arrived_tasks(&self) -> usize {
        self.work.new_jobs[..self.arrived].last().map_or(self.floor.steps.len(), |job| job.end)
    }

    /// Sorts what is waiting by new lists.
    pub(super) fn relist(&mut self, policy: &Policy) {
        self.stations.iter_mut().for_each(Station::empty);
        for task in 0..self.tracks.len() {
            if self.tracks[task].state == State::Waiting {
                self.enqueue(policy, task);
                self.call(self.work.steps[task].machine);
            }
        }
    }

    fn schedule(&mut self, time: Time, happening: Happening, subject: usize) {
        self.events.push(Event { time, happening, subject: subject as u32 });
    }

    fn take(&mut self, policy: &Policy, event: Event) {
        let subject = event.subject as usize;
        match event.happening {
            Happening::End => {
                let step = &self.work.steps[subject];
                let (machine, is_last) = (step.machine, step.is_last);
                self.stations[machine].is_busy = false;
                self.call(machine);
                if !is_last && !self.work.steps[subject + 1].overlaps {
                    self.send(policy, subject + 1);
                }
            }
            Happening::Reach => self.reach(policy, subject),
            Happening::Enter => self.enter(policy, subject),
            Happening::Generate if self.is_draining => {}
            Happening::Generate => {
                self.arrived += 1;
                self.reach(policy, self.work.new_jobs[subject].start);
                self.expect_new_job();
            }
            Happening::Wake => self.call(subject.into()),
        }
    }

    /// Lets in the jobs from this place on that have arrived. Only the next one is an event, which
    /// keeps the heap as small as the number of machines.
    fn enter(&mut self, policy: &Policy, from: usize) {
        for (place, &task) in self.floor.entrances.iter().enumerate().skip(from) {
            let arrival = self.work.steps[task].not_before;
            if arrival > self.now {
                return self.schedule(arrival, Happening::Enter, place);
            }
            self.reach(policy, task);
        }
    }

    /// When the next generated job arrives.
    pub(super) fn next_arrival(&mut self) -> Option<Time> {
        self.work.arrival(self.floor, self.sampler.stream.as_ref()?, self.arrived)
    }

    fn expect_new_job(&mut self) {
        if let Some(arrival) = self.next_arrival() {
            self.tracks.resize(self.work.steps.len(), Track::default());
            self.schedule(arrival, Happening::Generate, self.arrived);
        }
    }

    /// Sends a task to its machine, now that its route lets it go.
    fn send(&mut self, policy: &Policy, task: TaskId) {
        match self.work.steps[task].not_before {
            time if time > self.now => self.schedule(time, Happening::Reach, task),
            _ => self.reach(policy, task),
        }
    }

    fn reach(&mut self, policy: &Policy, task: TaskId) {
        if self.tracks[task].state == State::Coming {
            self.tracks[task].queued = self.now;
            self.enqueue(policy, task);
            self.call(self.work.steps[task].machine);
        }
    }

    fn enqueue(&mut self, policy: &Policy, task: TaskId) {
        let (step, track) = (&self.work.steps[task], &mut self.tracks[task]);
        let station = &mut self.stations[step.machine];
        let (queue, key) = match policy.priorities.place(task) {
            Some(place) => (&mut station.listed, place.into()),
            None => (&mut station.new, policy.key(step, track.queued)),
        };
        queue.push(Waiting { key, lpst: step.lpst, task });
        station.load += step.expected;
        track.state = State::Waiting;
    }

    fn dequeue(&mut self, policy: &Policy, task: TaskId, state: State) {
        let step = &self.work.steps[task];
        let station = &mut self.stations[step.machine];
        match policy.priorities.place(task) {
            Some(_) => station.listed.remove(task),
            None => station.new.remove(task),
        }
        station.load -= step.expected;
        self.tracks[task].state = state;
    }

    fn call(&mut self, machine: MachineId) {
        let station = &mut self.stations[machine];
        if !station.is_busy && !station.is_called {
            station.is_called = true;
            self.called.push(machine);
        }
    }

    fn wake(&mut self, machine: MachineId, time: Time) {
        if std::mem::replace(&mut self.stations[machine].alarm, time) != time {
            self.schedule(time, Happening::Wake, machine.index());
        }
    }

    fn decide(&mut self, policy: &Policy, machine: MachineId) {
        self.stations[machine].is_called = false;
        if !self.floor.orders[machine].is_empty() {
            self.keep_orders(policy, machine);
        }
        let station = &mut self.stations[machine];
        if station.is_busy || station.listed.len() + station.new.len() == 0 {
            return;
        }
        station.settle();
        let list = policy.priorities.list(machine);
        let has_started = |&(task, _): &(TaskId, Time)| self.tracks[task].state == State::Started;
        while list.get(station.cursor).is_some_and(has_started) {
            station.cursor += 1;
        }
        let outlook = Outlook {
            floor: self.floor,
            steps: &self.work.steps,
            now: self.now,
            machine,
            head: list.get(station.cursor).copied(),
            listed: &station.listed,
            new: &station.new,
            load: station.load,
        };
        let opens = self.floor.calendar(machine).map_or(self.now, |c| c.next_open(self.now));
        let Some((task, case)) = choose(policy, &outlook, &self.tracks, opens > self.now) else {
            return self.wake(machine, opens);
        };
        if let Some(log) = &mut self.log {
            log.record(&outlook, (task, case));
        }
        match &policy.deadlines {
            _ if case != Case::Idle => self.start(policy, task),
            Some(deadlines) => self.wake(machine, deadlines.lost_at(&self.floor.problem, task)),
            None => {}
        }
    }

    /// Takes out of the queue whatever an order holds back, and returns what it has let go.
    fn keep_orders(&mut self, policy: &Policy, machine: MachineId) {
        for orders in self.floor.orders[machine].chunk_by(|a, b| a.second == b.second) {
            let task = orders[0].second;
            match (self.tracks[task].state, self.holder(task).is_some()) {
                (State::Waiting, true) => {
                    self.stations[machine].settle();
                    self.dequeue(policy, task, State::Held);
                }
                (State::Held, false) => self.enqueue(policy, task),
                _ => {}
            }
        }
    }

    /// A task that an order puts before this one, and that is known but has not started.
    pub(super) fn holder(&self, task: TaskId) -> Option<TaskId> {
        let orders = &self.floor.orders[self.work.steps[task].machine];
        let own = orders[orders.partition_point(|order| order.second < task)..].iter();
        own.take_while(|order| order.second == task)
            .find(|o| o.known <= self.now && self.tracks[o.first].state != State::Started)
            .map(|order| order.first)
    }

    fn start(&mut self, policy: &Policy, task: TaskId) {
        self.dequeue(policy, task, State::Started);
        let end = self.end_of(task, self.now);
        (self.tracks[task].start, self.tracks[task].end) = (self.now, end);
        self.awaited -= usize::from(task < self.awaited_until);
        self.occupy(task);
    }

    /// An operation that overlaps the one before it keeps its machine until that has ended.
    fn end_of(&self, task: TaskId, start: Time) -> Time {
        let step = &self.work.steps[task];
        let end = self.floor.end(step.machine, start, self.work.worked[task]);
        if step.is_first { end } else { end.max(self.tracks[task - 1].end) }
    }

    fn occupy(&mut self, task: TaskId) {
        let Track { start, end, .. } = self.tracks[task];
        let step = &self.work.steps[task];
        let is_overlapped = !step.is_last && self.work.steps[task + 1].overlaps;
        self.stations[step.machine].is_busy = true;
        self.schedule(end, Happening::End, task);
        if is_overlapped {
            // The overlap is timed from the expected end, since nobody knows the real one yet.
            let problem = &self.floor.problem;
            let ready = problem.ready_after(task + 1, start, problem.end(task, start)).min(end);
            let not_before = self.work.steps[task + 1].not_before;
            self.schedule(ready.max(not_before).max(self.now), Happening::Reach, task + 1);
        }
    }
}

/// `None` only if the machine is closed and must wait to open.
fn choose(policy: &Policy, outlook: &Outlook, tracks: &[Track], is_closed: bool) -> Option<Choice> {
    if is_closed {
        let instant = outlook.waiting().find(|waiting| outlook.expected(waiting) == Time::ZERO);
        return instant.map(|waiting| (waiting.task, Case::Instant));
    }
    let (task, case) = outlook.choose(policy.procedure)?;
    Some(match &policy.deadlines {
        Some(deadlines) => deadlines.amend(outlook, |task| tracks[task].state, task),
        None => (task, case),
    })
}
