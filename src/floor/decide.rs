//! A free machine's turn: it looks at its queues, and starts a task or stays idle.

use super::choice::{Case, Choice, MachineView, Policy};
use super::event::EventKind;
use super::hold::Hold;
use super::queue::Waiting;
use super::simulator::{Simulator, TaskState};
use crate::shop::{MachineId, TaskId, Time};

impl Simulator<'_> {
    pub(super) fn decide(&mut self, policy: &Policy, machine: MachineId) {
        if !self.prepare_decision(policy, machine) {
            return;
        }
        let station = &self.stations[machine];
        let view = MachineView {
            floor: self.floor,
            replication: &self.replication,
            now: self.now,
            machine,
            mounted: station.mounted,
            head: policy.priorities.list(machine).get(station.cursor).copied(),
            listed: &station.listed,
            new: &station.new,
            load: station.load,
        };
        let opens = self.floor.calendar(machine).map_or(self.now, |it| it.next_open(self.now));
        let choice = if opens > self.now { instant(&view) } else { self.choose(policy, &view) };
        let Some(choice) = choice else { return self.wake(machine, opens) };
        let Choice { task, case } = choice;
        if case == Case::Rule && self.floor.is_coupled && self.yields(machine, task) {
            self.stations[machine].yielded_at = Some(self.now);
            return self.call(machine);
        }
        if let Some(log) = &mut self.log {
            log.record(&view, choice);
        }
        if case != Case::Idle {
            let start = self.start_after_changeover(policy, &view, task);
            self.start(policy, task, machine, start);
            // An unlimited centre is still free, and takes the next.
            self.call(machine);
        } else if let Some(deadlines) = &policy.deadlines {
            self.wake(machine, deadlines.lost_at(&self.floor.problem, task));
        } else if let Some(head) = view.head {
            self.stations[machine].hold = Some(Hold { since: self.now, t_e: head.t_e });
        }
    }

    /// Brings the machine's queues and its place in its list up to date, and says whether it has
    /// anything to decide now.
    fn prepare_decision(&mut self, policy: &Policy, machine: MachineId) -> bool {
        self.end_hold(machine);
        if !self.floor.orders[machine].is_empty() {
            self.keep_orders(policy, machine);
        }
        let station = &mut self.stations[machine];
        station.is_called = false;
        if station.running.is_some() || !station.has_work_waiting() {
            return false;
        }
        let free_from = self.floor.problem.free_from[machine];
        if self.now < free_from {
            self.wake(machine, free_from);
            return false;
        }
        station.settle();
        let list = policy.priorities.list(machine);
        while let Some(listed) = list.get(station.cursor)
            && self.statuses[listed.task].state == TaskState::Started
        {
            station.cursor += 1;
        }
        true
    }

    /// What an open machine does.
    fn choose(&self, policy: &Policy, view: &MachineView) -> Option<Choice> {
        if self.floor.problem.is_unlimited[view.machine] {
            return Some(Choice { task: view.waiting().next()?.task, case: Case::NoQueue });
        }
        let choice = view.choose(policy.procedure)?;
        let Some(deadlines) = &policy.deadlines else { return Some(choice) };
        Some(deadlines.amend(view, |task| self.statuses[task].state, choice.task))
    }

    /// Of machines that fall free together, one that is quicker at the task has the first turn.
    fn yields(&self, machine: MachineId, task: TaskId) -> bool {
        if self.stations[machine].yielded_at == Some(self.now) {
            return false;
        }
        let own = self.replication.options[self.replication.option_on(task, machine)].duration;
        let mut options =
            self.replication.options[self.replication.tasks[task].options.span()].iter();
        options.any(|option| option.duration < own && self.stations[option.machine].is_called)
    }

    /// When the chosen task can start.
    fn start_after_changeover(&self, policy: &Policy, view: &MachineView, task: TaskId) -> Time {
        let problem = &self.floor.problem;
        if !problem.has_changeovers() {
            return self.now;
        }
        let option = view.option(task);
        let begun = self.changeover_begins(policy, view, task).min(self.now);
        let ready = problem.changed_over(begun, view.mounted, option).max(self.now);
        problem.calendars[view.machine].earliest_start(ready, option.duration)
    }

    /// Now, unless the machine knew that the task was next. Then the changeover began in time for
    /// the task's expected arrival or, if it has a deadline, as soon as the machine was free.
    fn changeover_begins(&self, policy: &Policy, view: &MachineView, task: TaskId) -> Time {
        let idle_since = self.stations[view.machine].idle_since;
        if policy.deadlines.as_ref().is_some_and(|deadlines| deadlines.has_one(task)) {
            return idle_since;
        }
        match view.head {
            Some(head) if head.task == task => {
                let option = view.option(task);
                self.floor.problem.free_by(head.t_e, view.mounted, option).max(idle_since)
            }
            _ => self.now,
        }
    }

    /// Has the machine decide again at that time.
    fn wake(&mut self, machine: MachineId, time: Time) {
        if self.stations[machine].alarm != time {
            self.stations[machine].alarm = time;
            self.schedule(time, EventKind::Wake(machine));
        }
    }
}

/// What a closed machine can start: only work that is expected to take no time.
fn instant(view: &MachineView) -> Option<Choice> {
    let takes_no_time = |waiting: &Waiting| {
        let option = &view.replication.options[waiting.option];
        option.duration + view.changeover(option) == Time::ZERO
    };
    let instant = view.waiting().find(takes_no_time)?;
    Some(Choice { task: instant.task, case: Case::Instant })
}
