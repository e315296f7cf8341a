//! How a dispatching rule that makes a plan keeps machines free for pins and latest starts.

use typed_index_collections::ti_vec;

use super::choice::{Case, Choice, MachineView};
use super::simulator::TaskState;
use crate::plan::{Cycle, Timing};
use crate::shop::{FamilyId, MachineId, MachineOption, PerMachine, PerTask, Problem, TaskId, Time};

/// For each task, the last start that lets it and all that follows it keep their windows.
/// `None` if no task has a latest start.
pub(super) fn latest_starts(problem: &Problem) -> Result<Option<PerTask<Time>>, Cycle> {
    if problem.options.iter().all(|option| option.latest.is_never()) {
        return Ok(None);
    }
    let tails = Timing::without_queues(problem)?.tails(|_| Time::NEVER);
    Ok(Some(tails.iter().map(|tail| tail.start).collect()))
}

/// When tasks with a deadline go.
#[derive(Clone, Copy, Debug)]
pub(super) enum Urgency {
    /// The rule has its way while there is time.
    WhenNeeded,
    AtOnce,
}

/// A task's option, and when it must start there.
#[derive(Clone, Copy)]
struct Reservation<'p> {
    option: &'p MachineOption,
    start: Time,
}

#[derive(Clone, Debug)]
pub(super) struct Deadlines {
    /// See [`latest_starts`].
    latest: PerTask<Time>,
    /// For each machine, the tasks that have one, by latest end.
    by_machine: PerMachine<Vec<TaskId>>,
    /// Whether a task can take its latest start and cost no later one on its machine a deadline.
    is_clear: PerTask<bool>,
    urgency: Urgency,
}

impl Deadlines {
    /// Each task with a deadline has one option.
    pub fn of(problem: &Problem, urgency: Urgency) -> Result<Option<Self>, Cycle> {
        let Some(latest) = latest_starts(problem)? else { return Ok(None) };
        let mut by_machine = ti_vec![Vec::new(); problem.machines()];
        for task in latest.keys().filter(|&task| !latest[task].is_never()) {
            by_machine[problem.quickest(task).machine].push(task);
        }
        let latest_end = |task| problem.end(problem.quickest(task), latest[task]);
        for tasks in &mut by_machine {
            tasks.sort_by_key(|&task| (latest_end(task), latest[task]));
        }
        let is_clear = ti_vec![false; latest.len()];
        let mut deadlines = Self { latest, by_machine, is_clear, urgency };
        // With changeovers, what follows a task can come to bind it as work between them starts.
        if !problem.has_changeovers() {
            deadlines.find_clear_tasks(problem);
        }
        Ok(Some(deadlines))
    }

    fn find_clear_tasks(&mut self, problem: &Problem) {
        for tasks in &self.by_machine {
            let mut following = None;
            for &task in tasks.iter().rev() {
                let reservation = self.reserve(problem, task, following);
                self.is_clear[task] = reservation.start == self.latest[task];
                following = Some(reservation);
            }
        }
    }

    /// The task's last start that keeps its own deadline and that of the work which follows it.
    fn reserve<'p>(
        &self,
        problem: &'p Problem,
        task: TaskId,
        following: Option<Reservation>,
    ) -> Reservation<'p> {
        let option = problem.quickest(task);
        let end = free_by(problem, option.family, following);
        Reservation { option, start: problem.latest_start(option, end).min(self.latest[task]) }
    }

    /// The first of those `tasks` that count, at its last start that lets the others keep theirs.
    fn first_reservation<'p>(
        &self,
        problem: &'p Problem,
        tasks: &[TaskId],
        counts: impl Fn(TaskId) -> bool,
    ) -> Option<Reservation<'p>> {
        // Nothing after a clear task binds it, or anything before it.
        let clear = tasks.iter().position(|&task| self.is_clear[task] && counts(task));
        let binding = clear.map_or(tasks, |clear| &tasks[..=clear]);
        let backwards = binding.iter().copied().rev().filter(|&task| counts(task));
        backwards.fold(None, |following, task| Some(self.reserve(problem, task, following)))
    }

    /// A machine's tasks whose latest end has not passed.
    fn ahead(&self, problem: &Problem, machine: MachineId, now: Time) -> &[TaskId] {
        let tasks = &self.by_machine[machine];
        let is_past = |&task: &TaskId| problem.end(problem.quickest(task), self.latest[task]) < now;
        &tasks[tasks.partition_point(is_past)..]
    }

    pub fn has_one(&self, task: TaskId) -> bool {
        !self.latest[task].is_never()
    }

    /// When a machine held for this task gives up on it.
    pub fn lost_at(&self, problem: &Problem, task: TaskId) -> Time {
        self.latest[task] + problem.grain
    }

    /// The rule's choice if it costs no deadline, and otherwise the best that costs none.
    pub fn amend(
        &self,
        view: &MachineView,
        state: impl Fn(TaskId) -> TaskState,
        chosen: TaskId,
    ) -> Choice {
        let MachineView { floor, machine, now, .. } = *view;
        let problem = &floor.problem;
        let ahead = self.ahead(problem, machine, now);
        let is_pending = |task| state(task) != TaskState::Started && self.latest[task] >= now;
        let mut pending = ahead.iter().copied().filter(|&task| is_pending(task));
        let Some(next) = pending.clone().next() else {
            return Choice { task: chosen, case: Case::Rule };
        };
        let reservation = self.first_reservation(problem, ahead, is_pending);
        let fits = |&task: &TaskId| {
            let following = if self.has_one(task) {
                self.first_reservation(problem, ahead, |other| other != task && is_pending(other))
            } else {
                reservation
            };
            let option = view.option(task);
            let end = floor.end(machine, now, view.changeover(option) + option.duration);
            end <= free_by(problem, option.family, following)
        };
        let urgent = pending.find(|&task| state(task) == TaskState::Waiting);
        let preferred = match self.urgency {
            Urgency::WhenNeeded => [Some(chosen), urgent],
            Urgency::AtOnce => [urgent, Some(chosen)],
        };
        let others = view.waiting().map(|it| it.task).filter(|&task| !self.has_one(task));
        if let Some(task) = preferred.into_iter().flatten().chain(others).find(fits) {
            return Choice { task, case: Case::Rule };
        }
        let case = if state(next) == TaskState::Waiting { Case::Rule } else { Case::Idle };
        Choice { task: next, case }
    }
}

/// When a machine that is set up for `from` must be free, to keep a reservation.
fn free_by(problem: &Problem, from: FamilyId, next: Option<Reservation>) -> Time {
    next.map_or(Time::NEVER, |next| problem.free_by(next.start, from, next.option))
}
