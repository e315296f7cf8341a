//! What stays the same in every replication: the shop, laid out for the simulator.

use typed_index_collections::ti_vec;

use crate::plan::{Entry, Lists};
use crate::shop::{
    Calendar, JobId, MachineId, OpId, PerMachine, Problem, Progress, Shop, TaskId, Time,
};

/// What a procedure may know of a task. Actual times are kept elsewhere.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub machine: MachineId,
    pub expected: Time,
    /// It joins its queue no sooner, whatever its route allows.
    pub not_before: Time,
    /// The job's goal, or [`Time::NEVER`].
    pub goal: Time,
    /// The last start that meets the goal if the job never waits again. Slack is this less now.
    pub lpst: Time,
    /// The expected time of this and the job's later steps.
    pub remaining: Time,
    pub weight: f32,
    pub is_first: bool,
    pub is_last: bool,
    pub overlaps: bool,
}

/// Fills in what each step of one route owes to the steps after it.
pub(super) fn look_ahead(route: &mut [Step], calendars: &PerMachine<Calendar>, has_closures: bool) {
    let Some(last) = route.last() else { return };
    let (mut end, mut remaining) = (last.goal, Time::ZERO);
    for step in route.iter_mut().rev() {
        remaining += step.expected;
        end = match end {
            _ if end.is_never() => end,
            _ if has_closures => calendars[step.machine].latest_start(end, step.expected),
            _ => end - step.expected,
        };
        (step.lpst, step.remaining) = (end, remaining);
    }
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
    pub(super) steps: Vec<Step>,
    pub(super) now: Time,
    /// Work that had started before the run, in route order.
    pub(super) started: Vec<(TaskId, Progress)>,
    /// The first steps of the jobs that have not started, by time of arrival.
    pub(super) entrances: Vec<TaskId>,
    /// For each machine, sorted.
    pub(super) orders: PerMachine<Vec<Order>>,
}

impl Floor {
    /// The floor that meets every job of the shop, known or not.
    pub fn new(shop: &Shop) -> Self {
        Self::of_jobs(shop, |_| true)
    }

    pub fn of_jobs(shop: &Shop, include: impl Fn(JobId) -> bool) -> Self {
        // A problem gives running work its expected end. Here it must end when it really does.
        let mut unstarted = shop.clone();
        let cleared = unstarted.set_progress(Default::default());
        debug_assert!(cleared.is_ok(), "no records, so none to refuse");
        let problem = Problem::of_jobs(&unstarted, include);
        let records = shop.progress().iter();
        let started = records.filter_map(|(&op, &record)| Some((problem.task_of(op)?, record)));
        let started = started.collect();
        Self::build(problem, shop.now(), started, |op| shop.job_of(op).known)
    }

    /// The floor as a planner imagines it: only the problem's tasks, all known.
    pub(super) fn of_problem(problem: &Problem) -> Self {
        Self::build(problem.clone(), Time::ZERO, Vec::new(), |_| Time::ZERO)
    }

    fn build(
        problem: Problem,
        now: Time,
        started: Vec<(TaskId, Progress)>,
        known: impl Fn(OpId) -> Time,
    ) -> Self {
        let steps = steps(&problem);
        let has_started = |task| started.binary_search_by_key(&task, |&(task, _)| task).is_ok();
        let firsts = problem.jobs.iter().map(|job| job.tasks.start);
        let mut entrances: Vec<_> = firsts.filter(|&task| !has_started(task)).collect();
        entrances.sort_by_key(|&task| steps[task].not_before);
        let mut orders = ti_vec![Vec::new(); problem.machines()];
        for &(first, second) in &problem.orders {
            let known = known(problem.tasks[first].op);
            orders[steps[first].machine].push(Order { second, first, known });
        }
        orders.iter_mut().for_each(|orders| orders.sort_unstable());
        Self { problem, steps, now, started, entrances, orders }
    }

    /// The shop's jobs that are on this floor, in the shop's order.
    pub fn jobs(&self) -> impl ExactSizeIterator<Item = JobId> + Clone {
        self.problem.jobs.iter().map(|job| job.id)
    }

    /// Generated jobs are numbered after the shop's own, as they would be if added to it.
    pub(super) fn op(&self, task: TaskId) -> OpId {
        let generated = || OpId::new(self.problem.shop_ops() + task - self.steps.len());
        self.problem.tasks.get(task).map_or_else(generated, |task| task.op)
    }

    fn task(&self, op: OpId) -> Option<TaskId> {
        match op.index().checked_sub(self.problem.shop_ops()) {
            Some(generated) => Some(self.steps.len() + generated),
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

fn steps(problem: &Problem) -> Vec<Step> {
    let mut steps = Vec::with_capacity(problem.tasks.len());
    for job in &problem.jobs {
        steps.extend(job.tasks.clone().zip(&problem.tasks[job.tasks.clone()]).map(|(id, task)| {
            Step {
                machine: task.machine,
                expected: task.duration,
                not_before: task.earliest,
                goal: job.goal.unwrap_or(Time::NEVER),
                lpst: Time::NEVER,
                remaining: Time::ZERO,
                weight: job.weight.to_f64() as f32,
                is_first: id == job.tasks.start,
                is_last: id + 1 == job.tasks.end,
                overlaps: task.overlap > Time::ZERO,
            }
        }));
        look_ahead(&mut steps[job.tasks.clone()], &problem.calendars, problem.has_closures);
    }
    steps
}

/// Priority lists under the floor's numbers.
#[derive(Clone, Debug, Default)]
pub(super) struct Priorities {
    /// For each machine, its tasks with their t_e.
    lists: PerMachine<Vec<(TaskId, Time)>>,
    /// For each task, its place in its list.
    places: Vec<Option<u32>>,
}

impl Priorities {
    pub fn new(floor: &Floor, Lists(lists): &Lists) -> Self {
        let entry = |entry: &Entry| {
            let task = floor.task(entry.op)?;
            let not_before = floor.steps.get(task).map_or(Time::ZERO, |step| step.not_before);
            // Before the run begins, the bound is only the time now.
            let bound = if not_before > floor.now { not_before } else { Time::ZERO };
            Some((task, entry.expected_arrival.max(bound)))
        };
        let lists: PerMachine<Vec<_>> =
            lists.iter().map(|list| list.iter().filter_map(entry).collect()).collect();
        let tasks = lists.iter().flatten().map(|&(task, _)| task + 1).max();
        let mut places = vec![None; tasks.unwrap_or_default()];
        for (place, &(task, _)) in lists.iter().flat_map(|list| (0..).zip(list)) {
            places[task] = Some(place);
        }
        Self { lists, places }
    }

    /// Under the shop's numbers again.
    pub fn lists(&self, floor: &Floor) -> Lists {
        let entry =
            |&(task, t_e): &(TaskId, Time)| Entry { op: floor.op(task), expected_arrival: t_e };
        Lists(self.lists.iter().map(|list| list.iter().map(entry).collect()).collect())
    }

    pub fn list(&self, machine: MachineId) -> &[(TaskId, Time)] {
        self.lists.get(machine).map_or(&[], Vec::as_slice)
    }

    pub fn place(&self, task: TaskId) -> Option<u32> {
        self.places.get(task).copied().flatten()
    }
}
