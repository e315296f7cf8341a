//! What stays the same in every replication: the shop, laid out for the simulator.

use std::ops::Range;

use typed_index_collections::ti_vec;

use crate::plan::{Entry, Lists, lpst};
use crate::shop::{
    Calendar, Constraint, IdRange, JobId, MachineId, OpId, OptionId, PerMachine, PerTask, Problem,
    Progress, Reason, Shop, TaskId, Time,
};

/// What a procedure may know of a task. Actual times are kept elsewhere.
#[derive(Clone, Debug)]
pub(super) struct TaskFacts {
    pub options: IdRange<OptionId>,
    /// It joins its queue no sooner, whatever its arcs allow.
    pub not_before: Time,
    /// The job's goal, or [`Time::NEVER`].
    pub goal: Time,
    /// The last start that meets the goal if the job never waits again. Slack is this less now.
    pub lpst: Time,
    /// The least expected time of this and the job's later steps.
    pub remaining: Time,
    pub weight: f32,
    /// The step before it on its route.
    pub previous: Option<TaskId>,
    /// How many arcs must let it go before it reaches a machine. Orders are not among them.
    pub awaits: u32,
    /// Its own arcs, among those of a replication.
    pub arcs: Range<usize>,
}

/// `second` waits for `first` from the time at which the floor hears of `first`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Order {
    pub second: TaskId,
    pub first: TaskId,
    pub known: Time,
}

#[derive(Clone, Debug)]
pub struct Floor {
    pub(super) problem: Problem,
    pub(super) tasks: PerTask<TaskFacts>,
    pub(super) now: Time,
    /// Work that had started before the run, in route order.
    pub(super) started: Vec<(OptionId, Progress)>,
    /// The tasks that wait for no other and have not started, by time of arrival.
    pub(super) entrances: Vec<TaskId>,
    /// For each machine, the orders that hold back work that it could do, sorted.
    pub(super) orders: PerMachine<Vec<Order>>,
    /// Whether any work has a choice of machines or is held by an order. Only then can it matter
    /// which of two machines decides first at one moment.
    pub(super) is_coupled: bool,
    /// Whether any arc is an overlap. Without one, a start sends no other task on its way.
    pub(super) has_overlaps: bool,
}

impl Floor {
    /// The floor that meets every job of the shop, known or not.
    pub fn new(shop: &Shop) -> Self {
        Self::of_jobs(shop, |_| true)
    }

    pub fn of_jobs(shop: &Shop, include: impl Fn(JobId) -> bool) -> Self {
        let problem = Problem::of_jobs(&without_progress(shop), include);
        let records = shop.progress().iter();
        let started = records.filter_map(|(&op, &record)| {
            Some((problem.option_on(problem.task_of(op)?, record.machine)?, record))
        });
        let started = started.collect();
        let mut floor = Self::build(problem, shop.now(), started, |op| shop.job_of(op).known);
        // New jobs may have a choice that none of the shop's own has.
        floor.is_coupled |= !shop.centres().is_empty();
        floor
    }

    /// The floor as a planner imagines it: only the problem's tasks, all known.
    pub(super) fn of_problem(problem: Problem) -> Self {
        Self::build(problem, Time::ZERO, Vec::new(), |_| Time::ZERO)
    }

    fn build(
        problem: Problem,
        now: Time,
        started: Vec<(OptionId, Progress)>,
        known: impl Fn(OpId) -> Time,
    ) -> Self {
        let tasks = task_facts(&problem);
        let task_of = |&(option, _): &(OptionId, Progress)| problem.options[option].task;
        let has_started = |task| started.binary_search_by_key(&task, task_of).is_ok();
        let firsts = tasks.keys().filter(|&task| tasks[task].awaits == 0);
        let mut entrances: Vec<_> = firsts.filter(|&task| !has_started(task)).collect();
        entrances.sort_by_key(|&task| tasks[task].not_before);

        let mut orders = ti_vec![Vec::new(); problem.machines()];
        for arc in problem.precedences.all().iter().filter(|arc| arc.reason == Reason::Order) {
            let known = known(problem.tasks[arc.before].op);
            for option in problem.options_of(arc.after) {
                orders[option.machine].push(Order { second: arc.after, first: arc.before, known });
            }
        }
        orders.iter_mut().for_each(|orders| orders.sort_unstable());
        let is_coupled = problem.has_choice() || problem.precedences.has_orders();
        let has_overlaps = problem.precedences.all().iter().any(|arc| arc.is_overlap());
        Self { problem, tasks, now, started, entrances, orders, is_coupled, has_overlaps }
    }

    /// The shop's jobs that are on this floor, in the shop's order.
    pub fn jobs(&self) -> impl ExactSizeIterator<Item = JobId> + Clone {
        self.problem.jobs.iter().map(|job| job.id)
    }

    /// Generated jobs are numbered after the shop's own, as they would be if added to it.
    pub(super) fn op(&self, task: TaskId) -> OpId {
        let generated = || OpId::new(self.problem.shop_ops() + task.index() - self.tasks.len());
        self.problem.tasks.get(task).map_or_else(generated, |task| task.op)
    }

    pub(super) fn task(&self, op: OpId) -> Option<TaskId> {
        match op.index().checked_sub(self.problem.shop_ops()) {
            Some(generated) => Some(TaskId::new(self.tasks.len() + generated)),
            None => self.problem.task_of(op),
        }
    }

    /// The machine's calendar, unless no machine ever closes.
    pub(super) fn calendar(&self, machine: MachineId) -> Option<&Calendar> {
        self.problem.has_closures.then(|| &self.problem.calendars[machine])
    }

    pub(super) fn end(&self, machine: MachineId, start: Time, work: Time) -> Time {
        self.calendar(machine).map_or(start + work, |calendar| calendar.earliest_end(start, work))
    }

    /// Negative if `to` has passed.
    pub(super) fn working_between(&self, machine: MachineId, from: Time, to: Time) -> Time {
        self.calendar(machine).map_or(to - from, |calendar| calendar.working_between(from, to))
    }
}

/// A problem gives running work its expected end, but on the floor it must end when it really does.
/// So the floor's problem is that of the shop with nothing started.
fn without_progress(shop: &Shop) -> Shop {
    let has_started = |op: OpId| shop.progress().contains_key(&op);
    let mut unstarted = shop.clone();
    let cleared = unstarted.set_progress(Default::default());
    debug_assert!(cleared.is_ok(), "no records, so none to refuse");
    // Work ran where and when it ran, whatever was asked of it.
    unstarted.lift(|constraint| match constraint {
        Constraint::Assign(op, _) | Constraint::Forbid(op, _) => has_started(op),
        _ => false,
    });
    unstarted.thaw_if(|frozen| has_started(frozen.op));
    unstarted.drop_needs(|need| has_started(need.op));
    unstarted.keep_mounted(shop.mounted());
    unstarted
}

fn task_facts(problem: &Problem) -> PerTask<TaskFacts> {
    let lpst = lpst(problem);
    let mut facts = PerTask::with_capacity(problem.tasks.len());
    let mut first_arc = 0;
    for job in &problem.jobs {
        let mut remaining = problem.work(job);
        for task in job.tasks.clone() {
            let incoming = problem.precedences.to(task).iter();
            let arcs = first_arc..first_arc + problem.precedences.from(task).len();
            first_arc = arcs.end;
            facts.push(TaskFacts {
                options: problem.tasks[task].options.clone(),
                not_before: not_before(problem, task),
                goal: job.goal.unwrap_or(Time::NEVER),
                lpst: lpst[task],
                remaining,
                weight: job.weight.to_f64() as f32,
                previous: problem.previous(task),
                awaits: incoming.filter(|arc| arc.reason != Reason::Order).count() as u32,
                arcs,
            });
            remaining -= problem.quickest(task).duration;
        }
    }
    facts
}

/// When the task may start on any of its machines that is free.
fn not_before(problem: &Problem, task: TaskId) -> Time {
    let options = problem.options_of(task).iter();
    let held = options.filter(|option| option.earliest > problem.free_from[option.machine]);
    held.map(|option| option.earliest).fold(problem.earliest(task), Time::max)
}

/// An entry of a priority list.
#[derive(Clone, Copy, Debug)]
pub(super) struct ListedTask {
    pub task: TaskId,
    /// When it is expected at the machine.
    pub t_e: Time,
}

/// Where a task stands in the priority lists.
#[derive(Clone, Copy, Debug)]
pub(super) struct ListPosition {
    pub machine: MachineId,
    pub rank: u32,
}

/// Priority lists under the floor's numbers.
#[derive(Clone, Debug, Default)]
pub(super) struct Priorities {
    lists: PerMachine<Vec<ListedTask>>,
    positions: PerTask<Option<ListPosition>>,
}

impl Priorities {
    pub fn new(floor: &Floor, lists: &Lists) -> Self {
        let mut priorities = Self::default();
        priorities.replace(floor, lists);
        priorities
    }

    /// Takes time only for the old lists and the new.
    pub fn replace(&mut self, floor: &Floor, Lists(lists): &Lists) {
        for listed in self.lists.iter().flatten() {
            self.positions[listed.task] = None;
        }
        let entry = |entry: &Entry| {
            let task = floor.task(entry.op)?;
            let not_before = floor.tasks.get(task).map_or(Time::ZERO, |facts| facts.not_before);
            // Before the run begins, the bound is only the time now.
            let bound = if not_before > floor.now { not_before } else { Time::ZERO };
            Some(ListedTask { task, t_e: entry.expected_arrival.max(bound) })
        };
        let lists: PerMachine<Vec<_>> =
            lists.iter().map(|list| list.iter().filter_map(entry).collect()).collect();
        let tasks = lists.iter().flatten().map(|listed| listed.task.index() + 1).max();
        self.positions.resize(self.positions.len().max(tasks.unwrap_or_default()), None);
        for (machine, list) in lists.iter_enumerated() {
            for (rank, listed) in (0..).zip(list) {
                self.positions[listed.task] = Some(ListPosition { machine, rank });
            }
        }
        self.lists = lists;
    }

    /// Under the shop's numbers again.
    pub fn lists(&self, floor: &Floor) -> Lists {
        let entry = |it: &ListedTask| Entry { op: floor.op(it.task), expected_arrival: it.t_e };
        Lists(self.lists.iter().map(|list| list.iter().map(entry).collect()).collect())
    }

    pub fn list(&self, machine: MachineId) -> &[ListedTask] {
        self.lists.get(machine).map_or(&[], Vec::as_slice)
    }

    pub fn position(&self, task: TaskId) -> Option<ListPosition> {
        self.positions.get(task).copied().flatten()
    }
}
