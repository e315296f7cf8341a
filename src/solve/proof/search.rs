//! Branch and bound over machines, and then over the order of pairs of tasks.
//!
//! Each node narrows the windows. Once every task has a machine, it looks at the plan in which each
//! starts as early as its window allows. If no two tasks collide, nothing below the node is better. Otherwise it branches
//! on a colliding pair, preferring tight windows and tasks that have failed before, and restarts
//! now and then so that what it has learnt moves to the top of the tree. Machines that change over are
//! sequenced before that, by the [`Ranking`].

use typed_index_collections::ti_vec;

use super::bound::for_any_plan;
use super::choices::Choices;
use super::edge_finding::EdgeFinder;
use super::ranking::{Next, Ranking};
use super::sums::{Queueing, weight};
use super::windows::{Demand, Mark, Windows};
use crate::plan::{Schedule, Sequences};
use crate::shop::{
    MachineId, Objective, OptionId, PerMachine, PerTask, Problem, TaskId, Time, Value,
};

/// Dead ends before the first restart. Each later run may meet half as many again.
const FIRST_RUN: u64 = 100;
/// How many of the next tasks by earliest start each task is tried against for a collision.
const NEIGHBOURS: usize = 24;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exact {
    /// The best found, if that is better than the value to beat.
    pub schedule: Option<Schedule>,
    /// Whether no plan at the data's resolution is better than `schedule` or, without one, than
    /// the value to beat. With neither, there is no such plan at all.
    pub complete: bool,
    /// No plan at any resolution has a lower value.
    pub bound: Option<Value>,
}

impl Exact {
    pub const NOTHING: Self = Self { schedule: None, complete: false, bound: None };
}

/// Looks for plans better than `best`, visiting at most `nodes` nodes below the root. Unless it is
/// stopped, the result depends on nothing but the arguments.
pub fn exact(problem: &Problem, best: Option<Value>, nodes: u64, stop: &dyn Fn() -> bool) -> Exact {
    let found = at_resolution(problem, best, nodes, stop);
    let (Some(coarse), Some(finest)) = (found.bound, problem.finest()) else { return found };
    let fine = at_resolution(&finest, found.bound, nodes, stop).bound;
    Exact { bound: fine.map(|fine| for_any_plan(problem, coarse, fine)), ..found }
}

fn at_resolution(
    problem: &Problem,
    best: Option<Value>,
    nodes: u64,
    stop: &dyn Fn() -> bool,
) -> Exact {
    let Ok(windows) = Windows::new(problem) else {
        return Exact { complete: true, ..Exact::NOTHING };
    };
    let mut search = Search { best, ..Search::new(windows, |_, _| true, nodes, stop) };
    loop {
        match search.next_plan() {
            Ok(()) => search.keep_plan(),
            Err(End::GaveUp) => return Exact { schedule: search.found, ..Exact::NOTHING },
            Err(End::Exhausted) => {
                return Exact { schedule: search.found, complete: true, bound: search.best };
            }
        }
    }
}

/// Whether it is proved that no plan keeps the constraints. Tasks without a deadline can always go
/// last, so they are left out, which makes this quick on a large shop with few constraints. But one
/// might shorten a changeover by going between two others.
pub(super) fn is_impossible(problem: &Problem, nodes: u64, stop: &dyn Fn() -> bool) -> bool {
    let finest = problem.finest();
    let Ok(windows) = Windows::new(finest.as_ref().unwrap_or(problem)) else { return true };
    let is_searched = if problem.has_changeovers() {
        |_: &Windows, _| true
    } else {
        |windows: &Windows, task| windows.has_deadline(task)
    };
    Search::new(windows, is_searched, nodes, stop).next_plan() == Err(End::Exhausted)
}

#[derive(Clone, Copy, PartialEq)]
enum End {
    /// No plan lies below this point.
    Exhausted,
    /// Stopped, or out of nodes.
    GaveUp,
}

#[derive(Clone, Copy)]
enum Branch {
    Assign(OptionId),
    Refute(OptionId),
    /// The first precedes the second on their machine.
    Order(TaskId, TaskId),
    /// It is the next in its machine's sequence.
    Next(TaskId),
    NotNext(TaskId),
    /// It is the next, as no other can be.
    Forced(TaskId),
    /// The second follows the first, which is frozen on the machine that it has been given.
    Behind(TaskId, TaskId),
    DeadEnd,
}

impl Branch {
    fn opposite(self) -> Option<Self> {
        Some(match self {
            Self::Assign(option) => Self::Refute(option),
            Self::Refute(option) => Self::Assign(option),
            Self::Order(first, second) => Self::Order(second, first),
            Self::Next(task) => Self::NotNext(task),
            Self::NotNext(task) => Self::Next(task),
            Self::Forced(_) | Self::Behind(..) | Self::DeadEnd => return None,
        })
    }
}

/// The other way at a node that has been left behind.
struct Alternative {
    mark: Mark,
    branch: Branch,
}

struct Search<'a> {
    problem: &'a Problem,
    windows: Windows<'a>,
    /// For each machine, the tasks of the search that it might do.
    machines: PerMachine<Vec<TaskId>>,
    choices: Choices,
    /// Only where there are changeovers.
    ranking: Option<Ranking>,
    /// The value to beat, and the schedule that gave it if that was found here.
    best: Option<Value>,
    found: Option<Schedule>,
    /// For each task, one more than the dead ends that it had a part in.
    failures: PerTask<u32>,
    run_length: u64,
    nodes_left: u64,
    stop: &'a dyn Fn() -> bool,
    queueing: Option<Queueing>,
    edge_finder: EdgeFinder,
    /// The tasks of the machine in hand, and what each asks of it.
    queued: Vec<TaskId>,
    demands: Vec<Demand>,
}

impl<'a> Search<'a> {
    fn new(
        windows: Windows<'a>,
        is_searched: fn(&Windows<'a>, TaskId) -> bool,
        nodes: u64,
        stop: &'a dyn Fn() -> bool,
    ) -> Self {
        let problem = windows.problem;
        Self {
            problem,
            machines: windows.by_machine(|task| is_searched(&windows, task)),
            choices: Choices::new(&windows, |task| is_searched(&windows, task)),
            ranking: problem.has_changeovers().then(|| Ranking::new(problem)),
            windows,
            best: None,
            found: None,
            failures: ti_vec![1; problem.tasks.len()],
            run_length: FIRST_RUN,
            nodes_left: nodes,
            stop,
            queueing: (!problem.objective.is_max()).then(|| Queueing::new(problem)),
            edge_finder: EdgeFinder::default(),
            queued: Vec::new(),
            demands: Vec::new(),
        }
    }

    /// Puts a plan that beats the best in `found`.
    fn next_plan(&mut self) -> Result<(), End> {
        loop {
            self.propagate()?;
            let root = self.windows.mark();
            let schedule = self.run()?.then(|| self.windows.earliest_schedule());
            self.windows.undo(root);
            if schedule.is_some() {
                self.found = schedule;
                return Ok(());
            }
            self.run_length += self.run_length / 2;
        }
    }

    /// Depth first, until a plan is found (true) or it is time to restart (false).
    fn run(&mut self) -> Result<bool, End> {
        let mut alternatives = Vec::new();
        let mut dead_ends = 0;
        while let Some(mut branch) = self.next_branch() {
            let mark = self.windows.mark();
            alternatives.extend(branch.opposite().map(|branch| Alternative { mark, branch }));
            while !self.take(branch)? {
                let alternative = alternatives.pop().ok_or(End::Exhausted)?;
                dead_ends += 1;
                if dead_ends > self.run_length {
                    return Ok(false);
                }
                self.windows.undo(alternative.mark);
                branch = alternative.branch;
            }
        }
        Ok(true)
    }

    /// Machines are chosen first, and then their sequences.
    fn next_branch(&mut self) -> Option<Branch> {
        let option = self.choices.next(&self.windows, &self.failures, self.found.as_ref());
        if let Some(option) = option {
            return Some(Branch::Assign(option));
        }
        if let Some((frozen, task)) = self.missing_order() {
            return Some(Branch::Behind(frozen, task));
        }
        match self
            .ranking
            .as_ref()
            .and_then(|ranking| ranking.next(&self.windows, &self.machines, &self.failures))
        {
            Some(Next::Candidate(task)) => Some(Branch::Next(task)),
            Some(Next::Only(task)) => Some(Branch::Forced(task)),
            Some(Next::Nobody) => Some(Branch::DeadEnd),
            None => self.collision().map(|(first, second)| Branch::Order(first, second)),
        }
    }

    /// An order of a freeze that follows from the machines chosen, and has not been made.
    fn missing_order(&self) -> Option<(TaskId, TaskId)> {
        if !self.problem.has_open_orders() {
            return None;
        }
        self.problem.tasks.keys().find_map(|task| {
            let frozen = self.problem.frozen_ahead(task, self.windows.queues_at(task)?)?;
            (!self.windows.is_ordered(frozen, task)).then_some((frozen, task))
        })
    }

    /// Says whether a better plan may still exist down this branch.
    fn take(&mut self, branch: Branch) -> Result<bool, End> {
        self.nodes_left = self.nodes_left.checked_sub(1).ok_or(End::GaveUp)?;
        let windows = &mut self.windows;
        match (branch, &self.ranking) {
            (Branch::Assign(option), _) => self.choices.assign(windows, option),
            (Branch::Refute(option), _) => self.choices.refute(windows, option),
            (Branch::Order(first, second) | Branch::Behind(first, second), _) => {
                windows.order(first, second, Time::ZERO)
            }
            (Branch::Next(task) | Branch::Forced(task), Some(ranking)) => {
                ranking.put_next(windows, task, &self.machines)
            }
            (Branch::NotNext(task), Some(ranking)) => ranking.pass_over(windows, task),
            (Branch::Next(_) | Branch::NotNext(_) | Branch::Forced(_) | Branch::DeadEnd, _) => {
                return Ok(false);
            }
        }
        match self.propagate() {
            Err(End::Exhausted) => {
                self.blame(branch);
                Ok(false)
            }
            other => other.map(|()| true),
        }
    }

    fn blame(&mut self, branch: Branch) {
        let (first, second) = match branch {
            Branch::Assign(option) | Branch::Refute(option) => {
                (self.problem.options[option].task, None)
            }
            Branch::Order(first, second) | Branch::Behind(first, second) => (first, Some(second)),
            Branch::Next(task) | Branch::NotNext(task) | Branch::Forced(task) => (task, None),
            Branch::DeadEnd => return,
        };
        for task in [Some(first), second, self.windows.emptied].into_iter().flatten() {
            self.failures[task] = self.failures[task].saturating_add(1);
        }
    }

    /// Shifts the plan left, since its windows may have been pushed by a value that is now beaten.
    fn keep_plan(&mut self) {
        let problem = self.problem;
        if let Some(schedule) = &mut self.found {
            let sequences = Sequences::of_schedule(problem, schedule);
            if let Ok(shifted) = sequences.and_then(|sequences| sequences.schedule(problem)) {
                *schedule = shifted;
            }
            self.best = Some(schedule.value(problem));
        }
    }

    fn propagate(&mut self) -> Result<(), End> {
        loop {
            self.settle()?;
            self.limit_costs()?;
            self.settle()?;
            if self.choices.prune(&mut self.windows, &self.machines) {
                continue;
            }
            let Some(mut machine) = self.windows.changed.pop() else { break };
            loop {
                self.narrow(machine)?;
                self.settle()?;
                let Some(next) = self.windows.changed.pop() else { break };
                machine = next;
            }
        }
        if self.choices.overload_a_group(&self.windows) {
            return Err(End::Exhausted);
        }
        let added = |queueing: &Queueing| queueing.added_cost(&self.windows);
        match (self.best, &self.queueing) {
            (Some(best), Some(queueing)) if self.windows.value() + added(queueing) >= best => {
                Err(End::Exhausted)
            }
            _ => Ok(()),
        }
    }

    fn settle(&mut self) -> Result<(), End> {
        if self.windows.settle() { Ok(()) } else { Err(End::Exhausted) }
    }

    /// Gives each job the deadline beyond which the best value could not be beaten.
    fn limit_costs(&mut self) -> Result<(), End> {
        let (Some(best), problem) = (self.best, self.problem) else { return Ok(()) };
        let spare = (best - self.windows.value()).raw() - 1;
        if spare < 0 {
            return Err(End::Exhausted);
        }
        if problem.objective.is_max() {
            self.windows.allow(problem.round_down(Value::from_raw(best.raw() - 1).to_time()));
            return Ok(());
        }
        for job in &problem.jobs {
            let Some(goal) = job.goal else { continue };
            let soonest = self.windows.completion(job);
            let deadline = if problem.objective == Objective::TardyJobs {
                (soonest <= goal && spare < Value::SCALE).then_some(goal)
            } else {
                let ticks = spare.checked_div(weight(problem, job).into());
                let delay = ticks.and_then(|ticks| ticks.try_into().ok()).map(Time::from_ticks);
                delay.filter(|delay| !delay.is_never()).map(|delay| soonest.max(goal) + delay)
            };
            if let Some(deadline) = deadline {
                self.windows.complete_by(job, problem.round_down(deadline));
            }
        }
        Ok(())
    }

    fn narrow(&mut self, machine: MachineId) -> Result<(), End> {
        if (self.stop)() {
            return Err(End::GaveUp);
        }
        let tasks = &mut self.queued;
        tasks.clear();
        tasks.extend(
            self.machines[machine]
                .iter()
                .filter(|&&task| self.windows.queues_at(task) == Some(machine)),
        );
        self.demands.clear();
        self.demands.extend(tasks.iter().map(|&task| self.windows.demand(task, machine)));
        if let Err(place) = self.edge_finder.narrow(&mut self.demands) {
            self.windows.emptied = Some(tasks[place]);
            return Err(End::Exhausted);
        }
        for (&task, &demand) in tasks.iter().zip(&self.demands) {
            self.windows.narrow(task, machine, demand);
        }
        if let Some(ranking) = &self.ranking {
            ranking.narrow(&mut self.windows, machine, tasks);
        }
        Ok(())
    }

    /// The most constrained pair whose earliest slots collide, in its more promising order.
    fn collision(&mut self) -> Option<(TaskId, TaskId)> {
        let windows = &self.windows;
        let slot = |task: TaskId| (windows.earliest[task], windows.earliest_end(task));
        let width = |task: TaskId| (windows.latest[task] - windows.earliest[task]).ticks() as f64;
        let mut tightest = None;
        for (machine, tasks) in self.machines.iter_mut_enumerated() {
            let is_here = |task| windows.queues_at(task) == Some(machine);
            tasks.sort_by_key(|&task| (!is_here(task), slot(task)));
            let tasks = &tasks[..tasks.partition_point(|&task| is_here(task))];
            for (place, &a) in tasks.iter().enumerate() {
                let (start, end) = slot(a);
                let later = tasks[place + 1..].iter().take(NEIGHBOURS);
                for &b in later.take_while(|&&b| windows.earliest[b] < end) {
                    let failures = f64::from(self.failures[a]) + f64::from(self.failures[b]);
                    let room = if windows.has_deadline(a) && windows.has_deadline(b) {
                        (width(a) + width(b)) / failures
                    } else {
                        f64::INFINITY
                    };
                    if tightest.is_none_or(|(least, _)| (room, start) < least) {
                        tightest = Some(((room, start), (a, b)));
                    }
                }
            }
        }
        tightest.map(|(_, (a, b))| if self.rather_first(a, b) { (a, b) } else { (b, a) })
    }

    /// As in the last plan found; before that, whichever order leaves more slack.
    fn rather_first(&self, a: TaskId, b: TaskId) -> bool {
        let windows = &self.windows;
        match &self.found {
            Some(schedule) => schedule[a].start <= schedule[b].start,
            None => {
                windows.latest[b] - windows.earliest_end(a)
                    >= windows.latest[a] - windows.earliest_end(b)
            }
        }
    }
}
