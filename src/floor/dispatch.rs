//! A dispatching rule as a planner: it looks ahead to pins and latest starts.

use typed_index_collections::ti_vec;

use super::choice::{Case, Choice, Outlook, Policy};
use super::model::{Floor, Priorities};
use super::sampler::Sampler;
use super::simulator::{Simulator, State};
use super::{Procedure, Rule};
use crate::plan::Circle;
use crate::shop::{PerMachine, Problem, TaskId, Time};

/// Each task's start in a replay of the rule on expected times. Fails only if the problem's
/// orders make a circle.
///
/// It keeps machines free for pins and tries to keep latest starts. The caller checks that it did.
pub fn dispatch(problem: &Problem, rule: Rule) -> Result<Vec<Time>, Circle> {
    let floor = Floor::of_problem(problem);
    let sampler = Sampler::expected(&floor);
    let mut simulator = Simulator::new(&floor, &sampler);
    let mut attempt = |is_eager| {
        let (procedure, priorities) = (Procedure::Rule(rule), Priorities::default());
        let deadlines = Deadlines::of(problem, is_eager);
        simulator.run(&Policy { procedure, priorities, deadlines })?;
        Ok(simulator.starts())
    };
    let starts: Vec<Time> = attempt(false)?;
    let is_kept = problem.tasks.iter().zip(&starts).all(|(task, &start)| start <= task.latest);
    if is_kept { Ok(starts) } else { attempt(true) }
}

#[derive(Clone, Debug)]
pub(super) struct Deadlines {
    /// For each task, the last start that lets it and all that follows it keep their windows.
    latest: Vec<Time>,
    /// For each machine, the tasks that have one, by latest end.
    tasks: PerMachine<Vec<TaskId>>,
    /// Whether they go as soon as they can. Otherwise the rule has its way while there is time.
    is_eager: bool,
}

impl Deadlines {
    fn of(problem: &Problem, is_eager: bool) -> Option<Self> {
        if problem.tasks.iter().all(|task| task.latest.is_never()) {
            return None;
        }
        let latest = latest_starts(problem);
        let mut tasks = ti_vec![Vec::new(); problem.machines()];
        for task in (0..latest.len()).filter(|&task| !latest[task].is_never()) {
            tasks[problem.tasks[task].machine].push(task);
        }
        for tasks in &mut tasks {
            tasks.sort_by_key(|&task| (problem.end(task, latest[task]), latest[task]));
        }
        Some(Self { latest, tasks, is_eager })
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
        let (problem, now) = (&outlook.floor.problem, outlook.now);
        let is_pending = |&task: &TaskId| state(task) != State::Started && self.latest[task] >= now;
        let pending = self.tasks[outlook.machine].iter().copied().filter(is_pending);
        let Some(next) = pending.clone().next() else { return (chosen, Case::Rule) };
        let needed_from = |except: Option<TaskId>| {
            let others = pending.clone().rev().filter(|&task| Some(task) != except);
            others.fold(Time::NEVER, |end, t| problem.latest_start(t, end).min(self.latest[t]))
        };
        let needed = needed_from(None);
        let fits = |&task: &TaskId| {
            let limit = if self.latest[task].is_never() { needed } else { needed_from(Some(task)) };
            problem.end(task, now) <= limit
        };
        let is_waiting = |&task: &TaskId| state(task) == State::Waiting;
        let urgent = pending.clone().find(is_waiting);
        let preferred = if self.is_eager { [urgent, Some(chosen)] } else { [Some(chosen), urgent] };
        let free = outlook.waiting().map(|w| w.task).filter(|&task| self.latest[task].is_never());
        let fitting = preferred.into_iter().flatten().chain(free).find(fits);
        match fitting.or(Some(next).filter(is_waiting)) {
            Some(task) => (task, Case::Rule),
            None => (next, Case::Idle),
        }
    }
}

/// Latest starts carried back along routes and orders.
fn latest_starts(problem: &Problem) -> Vec<Time> {
    let mut latest: Vec<Time> = problem.tasks.iter().map(|task| task.latest).collect();
    let start_for = |task, end: Time| match end.is_never() {
        true => end,
        false => problem.latest_start(task, end),
    };
    // A chain has no more orders than there are. A circle of them would never settle.
    for _ in 0..=problem.orders.len() {
        for task in (0..latest.len()).rev() {
            if let Some(next) = problem.next(task) {
                let end = latest[next] + problem.tasks[next].overlap;
                latest[task] = latest[task].min(start_for(task, end)).min(latest[next]);
            }
        }
        let mut is_settled = true;
        for &(first, second) in &problem.orders {
            let start = start_for(first, latest[second]);
            if start < latest[first] {
                (latest[first], is_settled) = (start, false);
            }
        }
        if is_settled {
            break;
        }
    }
    latest
}
