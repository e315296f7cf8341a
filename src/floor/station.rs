//! The machines during a run: joining their queues, and deciding when one falls free.

use super::choice::{Case, Choice, Outlook, Policy};
use super::event::Happening;
use super::hold::Hold;
use super::queue::{Queue, Waiting};
use super::simulator::{Simulator, State, Track};
use crate::shop::{FamilyId, MachineId, MachineOption, OptionId, PerTask, TaskId, Time};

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
}

impl Station {
    pub fn empty(&mut self) {
        self.listed.clear();
        self.new.clear();
        self.load = Time::ZERO;
        self.cursor = 0;
    }

    pub fn settle(&mut self) {
        self.listed.settle();
        self.new.settle();
    }
}

impl Simulator<'_> {
    /// Sorts what is waiting by new lists.
    pub(super) fn relist(&mut self, policy: &Policy) {
        for station in &mut self.stations {
            station.empty();
            station.idle_since = station.idle_since.max(self.now);
        }
        for task in self.tracks.keys() {
            if self.tracks[task].state == State::Waiting {
                self.enqueue(policy, task);
            }
        }
    }

    /// A listed task waits at its planned machine, and a new one where it should end soonest.
    /// Under a dispatching rule a task waits at every machine that can do it.
    pub(super) fn enqueue(&mut self, policy: &Policy, task: TaskId) {
        let options = self.work.steps[task].options.clone();
        self.tracks[task].state = State::Waiting;
        self.tracks[task].option = options.start;
        if self.floor.is_coupled && options.len() > 1 {
            return self.enqueue_with_choice(policy, task);
        }
        self.join_queue(policy, task, options.start);
    }

    #[inline(never)]
    fn enqueue_with_choice(&mut self, policy: &Policy, task: TaskId) {
        if !policy.procedure.uses_lists() {
            let options = self.work.steps[task].options.clone();
            return options.for_each(|option| self.join_queue(policy, task, option));
        }
        let option = match policy.priorities.listing(task) {
            Some(listing) => self.work.option_on(task, listing.machine),
            None => self.soonest_option(task),
        };
        self.tracks[task].option = option;
        self.join_queue(policy, task, option);
    }

    #[inline(always)]
    fn join_queue(&mut self, policy: &Policy, task: TaskId, option: OptionId) {
        let step = &self.work.steps[task];
        let MachineOption { machine, duration, .. } = self.work.options[option];
        let station = &mut self.stations[machine];
        let (queue, key) = match policy.priorities.listing(task) {
            Some(listing) => (&mut station.listed, listing.rank.into()),
            None => (&mut station.new, policy.key(step, duration, self.tracks[task].queued)),
        };
        queue.push(Waiting { key, lpst: step.lpst, task, option });
        station.load += duration;
        self.call(machine);
    }

    #[inline(always)]
    pub(super) fn dequeue(&mut self, policy: &Policy, task: TaskId, state: State) {
        self.tracks[task].state = state;
        if !self.floor.is_coupled || policy.procedure.uses_lists() {
            return self.leave_queue(policy, task, self.tracks[task].option);
        }
        for option in self.work.steps[task].options.clone() {
            self.leave_queue(policy, task, option);
        }
    }

    #[inline(always)]
    fn leave_queue(&mut self, policy: &Policy, task: TaskId, option: OptionId) {
        let MachineOption { machine, duration, .. } = self.work.options[option];
        let station = &mut self.stations[machine];
        match policy.priorities.listing(task) {
            Some(_) => station.listed.remove(task),
            None => station.new.remove(task),
        }
        station.load -= duration;
    }

    /// Where the task is expected to end soonest, behind what is running and waiting there.
    fn soonest_option(&self, task: TaskId) -> OptionId {
        let options = self.work.steps[task].options.clone();
        let first = options.start;
        let expected_end = |&option: &OptionId| {
            let option = &self.work.options[option];
            let is_unlimited = self.floor.problem.is_unlimited[option.machine];
            let ahead = if is_unlimited { Time::ZERO } else { self.stations[option.machine].load };
            let changeover =
                self.floor.problem.changeover(self.stations[option.machine].mounted, option);
            self.floor.end(
                option.machine,
                self.expected_free(option.machine),
                ahead + changeover + option.duration,
            )
        };
        options.min_by_key(expected_end).unwrap_or(first)
    }

    fn expected_free(&self, machine: MachineId) -> Time {
        let Some(running) = self.stations[machine].running else { return self.now };
        let Track { option, start, .. } = self.tracks[running];
        self.floor.end(machine, start, self.work.options[option].duration).max(self.now)
    }

    pub(super) fn call(&mut self, machine: MachineId) {
        let station = &mut self.stations[machine];
        if station.running.is_none() && !station.is_called {
            station.is_called = true;
            self.called.push(machine);
        }
    }

    pub(super) fn call_options_of(&mut self, task: TaskId) {
        for option in self.work.steps[task].options.clone() {
            self.call(self.work.options[option].machine);
        }
    }

    fn wake(&mut self, machine: MachineId, time: Time) {
        if std::mem::replace(&mut self.stations[machine].alarm, time) != time {
            self.schedule(time, Happening::Wake(machine));
        }
    }

    pub(super) fn decide(&mut self, policy: &Policy, machine: MachineId) {
        self.end_hold(machine);
        if !self.floor.orders[machine].is_empty() {
            self.keep_orders(policy, machine);
        }
        let station = &mut self.stations[machine];
        station.is_called = false;
        if station.running.is_some() || station.listed.len() + station.new.len() == 0 {
            return;
        }
        let free_from = self.floor.problem.free_from[machine];
        if self.now < free_from {
            return self.wake(machine, free_from);
        }
        station.settle();
        let list = policy.priorities.list(machine);
        let has_started = |&(task, _): &(TaskId, Time)| self.tracks[task].state == State::Started;
        while list.get(station.cursor).is_some_and(has_started) {
            station.cursor += 1;
        }
        let station = &self.stations[machine];
        let outlook = Outlook {
            floor: self.floor,
            work: &self.work,
            now: self.now,
            machine,
            mounted: station.mounted,
            head: list.get(station.cursor).copied(),
            listed: &station.listed,
            new: &station.new,
            load: station.load,
        };
        let opens = self.floor.calendar(machine).map_or(self.now, |c| c.next_open(self.now));
        let choice = if opens > self.now {
            instant(&outlook)
        } else {
            choose(policy, &outlook, &self.tracks)
        };
        let Some((task, case)) = choice else { return self.wake(machine, opens) };
        if case == Case::Rule && self.floor.is_coupled && self.yields(machine, task) {
            self.stations[machine].yielded_at = Some(self.now);
            return self.call(machine);
        }
        let start = self.first_start(policy, &outlook, task);
        if let Some(log) = &mut self.log {
            log.record(&outlook, (task, case));
        }
        if case != Case::Idle {
            self.start(policy, task, machine, start);
            // An unlimited centre is still free, and takes the next.
            self.call(machine);
        } else if let Some(deadlines) = &policy.deadlines {
            self.wake(machine, deadlines.lost_at(&self.floor.problem, task));
        } else if let Some((_, t_e)) = outlook.head {
            self.stations[machine].hold = Some(Hold { since: self.now, t_e });
        }
    }

    /// When the chosen task can start. Its changeover begins now, unless the machine knew that the
    /// task was next: then it began in time for the task's expected arrival, or for its deadline.
    fn first_start(&self, policy: &Policy, outlook: &Outlook, task: TaskId) -> Time {
        let problem = &self.floor.problem;
        if !problem.has_changeovers() {
            return self.now;
        }
        let option = outlook.option(task);
        let idle_since = self.stations[outlook.machine].idle_since;
        let has_deadline =
            policy.deadlines.as_ref().is_some_and(|deadlines| deadlines.has_one(task));
        let begun = match outlook.head {
            _ if has_deadline => idle_since,
            Some((head, t_e)) if head == task => {
                problem.free_by(t_e, outlook.mounted, option).max(idle_since)
            }
            _ => self.now,
        };
        let ready = problem.changed_over(begun.min(self.now), outlook.mounted, option);
        problem.calendars[outlook.machine].earliest_start(ready.max(self.now), option.duration)
    }

    /// Of machines that fall free together, one that is quicker at the task has the first turn.
    fn yields(&self, machine: MachineId, task: TaskId) -> bool {
        let own = self.work.options[self.work.option_on(task, machine)].duration;
        let mut options = self.work.options[self.work.steps[task].options.span()].iter();
        self.stations[machine].yielded_at != Some(self.now)
            && options
                .any(|option| option.duration < own && self.stations[option.machine].is_called)
    }

    /// Takes out of the queue whatever an order holds back, and returns what it has let go.
    fn keep_orders(&mut self, policy: &Policy, machine: MachineId) {
        for orders in self.floor.orders[machine].chunk_by(|a, b| a.second == b.second) {
            let task = orders[0].second;
            match (self.tracks[task].state, self.holder(task)) {
                (State::Waiting, Some(_)) => self.dequeue(policy, task, State::Held),
                (State::Held, None) => self.enqueue(policy, task),
                _ => {}
            }
        }
    }

    /// A task that an order puts before this one, and that is known but has not ended.
    pub(super) fn holder(&self, task: TaskId) -> Option<TaskId> {
        let machine = self.work.options[self.work.steps[task].options.start].machine;
        let orders = &self.floor.orders[machine];
        let has_ended = |track: &Track| track.state == State::Started && track.end <= self.now;
        let own = orders[orders.partition_point(|order| order.second < task)..].iter();
        own.take_while(|order| order.second == task)
            .find(|order| order.known <= self.now && !has_ended(&self.tracks[order.first]))
            .map(|order| order.first)
    }
}

/// What a closed machine can start: only work that is expected to take no time.
fn instant(outlook: &Outlook) -> Option<Choice> {
    let takes_no_time = |waiting: &Waiting| {
        let option = &outlook.work.options[waiting.option];
        option.duration + outlook.changeover(option) == Time::ZERO
    };
    let instant = outlook.waiting().find(takes_no_time)?;
    Some((instant.task, Case::Instant))
}

fn choose(policy: &Policy, outlook: &Outlook, tracks: &PerTask<Track>) -> Option<Choice> {
    if outlook.floor.problem.is_unlimited[outlook.machine] {
        return Some((outlook.waiting().next()?.task, Case::NoQueue));
    }
    let (task, case) = outlook.choose(policy.procedure)?;
    Some(match &policy.deadlines {
        Some(deadlines) => deadlines.amend(outlook, |task| tracks[task].state, task),
        None => (task, case),
    })
}
