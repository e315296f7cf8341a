//! A dispatching rule as a planner: it looks ahead to pins and latest starts.

use typed_index_collections::ti_vec;

use super::Procedure;
use super::choice::{Case, Choice, Outlook, Policy};
use super::model::{Floor, Priorities};
use super::sampler::Sampler;
use super::simulator::{Simulator, State};
use crate::plan::Rule;
use crate::plan::{Cycle, Schedule, Timing};
use crate::shop::{FamilyId, MachineOption, PerMachine, PerTask, Problem, TaskId, Time};

/// A replay of the rule on expected times. Fails only if the problem's arcs make a cycle.
///
/// It keeps machines free for pins and tries to keep latest starts. The caller checks that it did.
pub fn dispatch(problem: &Problem, rule: Rule) -> Result<Schedule, Cycle> {
    let floor = Floor::of_problem(with_reserved_machines(problem)?);
    let sampler = Sampler::expected(&floor);
    let mut simulator = Simulator::new(&floor, &sampler);
    let mut attempt = |urgency| {
        let policy = Policy {
            procedure: Procedure::Rule(rule),
            priorities: Priorities::default(),
            deadlines: Deadlines::of(&floor.problem, urgency)?,
        };
        simulator.run(&policy)?;
        Ok(simulator.slots().collect())
    };
    let schedule: Schedule = attempt(Urgency::WhenNeeded)?;
    if schedule.keeps_latest_starts(problem) { Ok(schedule) } else { attempt(Urgency::AtOnce) }
}

/// For each task, the last start that lets it and all that follows it keep their windows.
/// `None` if no task has a latest start.
fn latest_starts(problem: &Problem) -> Result<Option<PerTask<Time>>, Cycle> {
    if problem.options.iter().all(|option| option.latest.is_never()) {
        return Ok(None);
    }
    let tails = Timing::without_queues(problem)?.tails(|_| Time::NEVER);
    Ok(Some(tails.iter().map(|tail| tail.start).collect()))
}

/// A machine can be kept free only for work that is sure to come to it. So each task with a
/// deadline gets one beforehand: the most urgent first, and each where it would end soonest.
fn with_reserved_machines(problem: &Problem) -> Result<Problem, Cycle> {
    if !problem.has_choice() {
        return Ok(problem.clone());
    }
    let Some(latest) = latest_starts(problem)? else { return Ok(problem.clone()) };
    let heads = Timing::without_queues(problem)?.heads();
    let mut urgent: Vec<_> = latest.keys().filter(|&task| !latest[task].is_never()).collect();
    urgent.sort_by_key(|&task| (latest[task], problem.options_of(task).len()));
    let mut reserved = ti_vec![None; problem.tasks.len()];
    let mut free_from = problem.free_from.clone();
    for task in urgent {
        let slots = problem.options_of(task).iter().map(|option| {
            let slot =
                problem.earliest_slot(option, heads[task].start.max(free_from[option.machine]));
            (slot.start > latest[task].min(option.latest), slot)
        });
        if let Some((_, slot)) = slots.min_by_key(|&(is_late, slot)| (is_late, slot.end)) {
            reserved[task] = Some(slot.machine);
            if !problem.is_unlimited[slot.machine] {
                free_from[slot.machine] = slot.end;
            }
        }
    }
    Ok(problem.confined(|task| reserved[task]))
}

/// A task's option, and when it must start.
type Needed<'p> = (&'p MachineOption, Time);

/// When tasks with a deadline go.
#[derive(Clone, Copy, Debug)]
enum Urgency {
    /// The rule has its way while there is time.
    WhenNeeded,
    AtOnce,
}

#[derive(Clone, Debug)]
pub(super) struct Deadlines {
    /// See [`latest_starts`].
    latest: PerTask<Time>,
    /// For each machine, the tasks that have one, by latest end.
    tasks: PerMachine<Vec<TaskId>>,
    /// Whether a task can take its latest start and cost no later one on its machine a deadline.
    is_clear: PerTask<bool>,
    urgency: Urgency,
}

impl Deadlines {
    /// Each task with a deadline has one option.
    fn of(problem: &Problem, urgency: Urgency) -> Result<Option<Self>, Cycle> {
        let Some(latest) = latest_starts(problem)? else { return Ok(None) };
        let mut tasks = ti_vec![Vec::new(); problem.machines()];
        for task in latest.keys().filter(|&task| !latest[task].is_never()) {
            tasks[problem.quickest(task).machine].push(task);
        }
        let latest_end = |task| problem.end(problem.quickest(task), latest[task]);
        for tasks in &mut tasks {
            tasks.sort_by_key(|&task| (latest_end(task), latest[task]));
        }
        let mut deadlines = Self { is_clear: ti_vec![false; latest.len()], latest, tasks, urgency };
        // With changeovers, what follows a task can come to bind it as work between them starts.
        if !problem.has_changeovers() {
            for tasks in &deadlines.tasks {
                let mut following = None;
                for &task in tasks.iter().rev() {
                    let (option, start) = deadlines.last_start(problem, task, following);
                    deadlines.is_clear[task] = start == deadlines.latest[task];
                    following = Some((option, start));
                }
            }
        }
        Ok(Some(deadlines))
    }

    /// The task's last start that keeps its own deadline and that of the work which follows it.
    fn last_start<'p>(
        &self,
        problem: &'p Problem,
        task: TaskId,
        following: Option<Needed>,
    ) -> Needed<'p> {
        let option = problem.quickest(task);
        let end = free_by(problem, option.family, following);
        (option, problem.latest_start(option, end).min(self.latest[task]))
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
        outlook: &Outlook,
        state: impl Fn(TaskId) -> State,
        chosen: TaskId,
    ) -> Choice {
        let problem = &outlook.floor.problem;
        let now = outlook.now;
        let is_pending = |&task: &TaskId| state(task) != State::Started && self.latest[task] >= now;
        let tasks = &self.tasks[outlook.machine];
        let is_past = |&task: &TaskId| problem.end(problem.quickest(task), self.latest[task]) < now;
        let first = tasks.partition_point(is_past);
        let pending = tasks[first..].iter().copied().filter(is_pending);
        let Some(next) = pending.clone().next() else { return (chosen, Case::Rule) };
        // The first task with a deadline, and its last start that lets the others keep theirs.
        let first_needed = |except: Option<TaskId>| {
            let ahead = &tasks[first..];
            let counts = |task: &TaskId| is_pending(task) && Some(*task) != except;
            let clear = ahead.iter().position(|task| self.is_clear[*task] && counts(task));
            let binding = clear.map_or(ahead, |clear| &ahead[..=clear]);
            let others = binding.iter().copied().rev().filter(counts);
            others.fold(None, |following, task| Some(self.last_start(problem, task, following)))
        };
        let needed = first_needed(None);
        let fits = |&task: &TaskId| {
            let following = if self.has_one(task) { first_needed(Some(task)) } else { needed };
            let option = outlook.option(task);
            let end = outlook.floor.end(
                outlook.machine,
                now,
                outlook.changeover(option) + option.duration,
            );
            end <= free_by(problem, option.family, following)
        };
        let is_waiting = |&task: &TaskId| state(task) == State::Waiting;
        let urgent = pending.clone().find(is_waiting);
        let preferred = match self.urgency {
            Urgency::WhenNeeded => [Some(chosen), urgent],
            Urgency::AtOnce => [urgent, Some(chosen)],
        };
        let free = outlook.waiting().map(|w| w.task).filter(|&task| self.latest[task].is_never());
        let fitting = preferred.into_iter().flatten().chain(free).find(fits);
        match fitting.or(Some(next).filter(is_waiting)) {
            Some(task) => (task, Case::Rule),
            None => (next, Case::Idle),
        }
    }
}

/// When a machine that is set up for `from` must be free, if a task is to start there by some time.
fn free_by(problem: &Problem, from: FamilyId, next: Option<Needed>) -> Time {
    next.map_or(Time::NEVER, |(option, start)| problem.free_by(start, from, option))
}
