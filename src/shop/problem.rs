//! A shop flattened for solvers and the simulator: only the work that is left, in dense arrays.
//!
//! Releases, now, running work, pins, bounds and firm goals all become a window on each task's
//! start, so nothing downstream needs to know where a limit came from.

use std::ops::Range;

use num_integer::Integer;

use typed_index_collections::ti_vec;

use super::{
    Calendar, Constraint, JobId, MachineId, Objective, OpId, PerMachine, PerOp, Shop, Time, Value,
    Weight,
};

/// A place in [`Problem::tasks`], where each job's remaining route is one run.
pub type TaskId = usize;

/// An operation that has not started.
#[derive(Clone, Debug)]
pub struct Task {
    pub op: OpId,
    /// A place in [`Problem::jobs`], not in the shop's.
    pub job: usize,
    pub machine: MachineId,
    /// Expected working time, less overtime.
    pub duration: Time,
    /// The earliest start on the task's own account; earlier tasks of the route are not counted.
    pub earliest: Time,
    /// The latest start on the task's own account, or [`Time::NEVER`]. Due dates are not counted,
    /// unless the task ends a firm job.
    pub latest: Time,
    pub overlap: Time,
    /// An EPST-P set by hand.
    pub force_after: Option<Time>,
    /// An LPST-P set by hand.
    pub force_by: Option<Time>,
}

/// A job with work left.
#[derive(Clone, Debug)]
pub struct OpenJob {
    pub id: JobId,
    pub tasks: Range<TaskId>,
    /// The due date plus accepted lateness.
    pub goal: Option<Time>,
    pub weight: Weight,
}

#[derive(Clone, Debug)]
pub struct Problem {
    pub objective: Objective,
    pub tasks: Vec<Task>,
    pub jobs: Vec<OpenJob>,
    /// One a machine.
    pub calendars: PerMachine<Calendar>,
    /// The first of each pair precedes the second on their machine.
    pub orders: Vec<(TaskId, TaskId)>,
    /// Operations that have started, with their actual or expected ends, by operation.
    pub started: Vec<(OpId, Range<Time>)>,
    /// What the jobs with no work left to start contribute to the value.
    pub settled: Value,
    /// The data's own resolution: every time in the problem is a multiple of it.
    pub grain: Time,
    /// Whether any machine is ever closed.
    pub has_closures: bool,
    task_ids: PerOp<Option<TaskId>>,
}

impl Problem {
    /// What a planner sees: the jobs known now.
    pub fn new(shop: &Shop) -> Self {
        Self::of_jobs(shop, |job| shop.is_known(job))
    }

    /// The same for a chosen set of jobs. The floor meets all of them, known or not.
    pub fn of_jobs(shop: &Shop, include: impl Fn(JobId) -> bool) -> Self {
        let calendars = shop.calendars();
        let durations = shop.durations();
        let mut problem = Self {
            objective: shop.objective,
            tasks: Vec::new(),
            jobs: Vec::new(),
            has_closures: !calendars.iter().all(Calendar::is_always_open),
            started: started(shop, &calendars, &durations),
            calendars,
            orders: Vec::new(),
            settled: Value::ZERO,
            grain: Time::units(1),
            task_ids: ti_vec![None; shop.ops().len()],
        };
        let mut free_from = ti_vec![shop.now(); shop.machines().len()];
        for (op, span) in &problem.started {
            let free = &mut free_from[shop.op(*op).machine];
            *free = span.end.max(*free);
        }
        for (id, goal) in shop.goals().into_iter_enumerated().filter(|&(id, _)| include(id)) {
            problem.add_job(shop, id, goal, &durations, &free_from);
        }
        for &constraint in shop.constraints() {
            problem.impose(shop, constraint);
        }
        problem.grain = problem.find_grain();
        for first in problem.jobs.iter().map(|job| job.tasks.start).collect::<Vec<_>>() {
            let previous = shop.previous(problem.tasks[first].op);
            if let Some(span) = previous.and_then(|op| problem.started_span(op)) {
                let ready = problem.ready_after(first, span.start, span.end);
                problem.tasks[first].earliest = problem.tasks[first].earliest.max(ready);
            }
        }
        problem
    }

    fn add_job(
        &mut self,
        shop: &Shop,
        id: JobId,
        goal: Option<Time>,
        durations: &PerOp<Time>,
        free_from: &PerMachine<Time>,
    ) {
        let job = shop.job(id);
        if let Some(last) = self.started_span(job.last_op()) {
            let cost = self.objective.cost(last.end, goal, job.weight);
            self.settled = self.objective.combine([self.settled, cost]);
            return;
        }
        let first = self.tasks.len();
        for op in job.ops.clone().filter(|op| !shop.progress().contains_key(op)) {
            let machine = shop.op(op).machine;
            self.task_ids[op] = Some(self.tasks.len());
            self.tasks.push(Task {
                op,
                job: self.jobs.len(),
                machine,
                duration: durations[op],
                earliest: job.arrival().max(free_from[machine]),
                latest: Time::NEVER,
                overlap: Time::ZERO,
                force_after: None,
                force_by: None,
            });
        }
        self.jobs.push(OpenJob { id, tasks: first..self.tasks.len(), goal, weight: job.weight });
    }

    /// Constraints on work that has started, or that is not in the problem, have no effect.
    fn impose(&mut self, shop: &Shop, constraint: Constraint) -> Option<()> {
        let op = constraint.ops().next().or(constraint.job().map(|job| shop.job(job).last_op()))?;
        let id = self.task_of(op)?;
        let task = &mut self.tasks[id];
        match constraint {
            Constraint::Pin(_, time) => {
                task.earliest = task.earliest.max(time);
                task.latest = task.latest.min(time);
            }
            Constraint::After(_, time) => task.earliest = task.earliest.max(time),
            Constraint::By(_, time) => task.latest = task.latest.min(time),
            Constraint::ForceAfter(_, time) => task.force_after = Some(time),
            Constraint::ForceBy(_, time) => task.force_by = Some(time),
            Constraint::Overlap(_, time) => task.overlap = time,
            Constraint::Order(_, second) => self.orders.push((id, self.task_of(second)?)),
            Constraint::Firm(job) => {
                let calendar = &self.calendars[task.machine];
                let latest = calendar.latest_start(shop.job(job).due?, task.duration);
                task.latest = task.latest.min(latest);
            }
            _ => {}
        }
        Some(())
    }

    fn find_grain(&self) -> Time {
        let tasks = self.tasks.iter().flat_map(|task| {
            let forces = task.force_after.into_iter().chain(task.force_by);
            [task.duration, task.earliest, task.latest, task.overlap].into_iter().chain(forces)
        });
        let times = tasks
            .chain(self.jobs.iter().filter_map(|job| job.goal))
            .chain(self.started.iter().flat_map(|(_, span)| [span.start, span.end]))
            .chain(self.calendars.iter().flat_map(Calendar::edges))
            .filter(|time| !time.is_never());
        let common = |grain: i64, time: Time| match time.ticks() % grain {
            0 => grain,
            rest => grain.gcd(&rest),
        };
        Time::from_ticks(times.fold(Time::TICKS, common))
    }

    pub fn machines(&self) -> usize {
        self.calendars.len()
    }

    /// How many operations the shop has, in the problem or not.
    pub fn shop_ops(&self) -> usize {
        self.task_ids.len()
    }

    pub fn task_of(&self, op: OpId) -> Option<TaskId> {
        self.task_ids[op]
    }

    pub fn started_span(&self, op: OpId) -> Option<Range<Time>> {
        let place = self.started.binary_search_by_key(&op, |(op, _)| *op).ok()?;
        Some(self.started[place].1.clone())
    }

    pub fn previous(&self, task: TaskId) -> Option<TaskId> {
        (task > self.jobs[self.tasks[task].job].tasks.start).then(|| task - 1)
    }

    pub fn next(&self, task: TaskId) -> Option<TaskId> {
        (task + 1 < self.jobs[self.tasks[task].job].tasks.end).then_some(task + 1)
    }

    fn calendar(&self, task: TaskId) -> &Calendar {
        &self.calendars[self.tasks[task].machine]
    }

    /// The task's first possible start from `ready`, given its own window and closures.
    pub fn earliest_start(&self, task: TaskId, ready: Time) -> Time {
        let Task { earliest, duration, .. } = self.tasks[task];
        let ready = ready.max(earliest);
        if self.has_closures { self.calendar(task).earliest_start(ready, duration) } else { ready }
    }

    pub fn end(&self, task: TaskId, start: Time) -> Time {
        let duration = self.tasks[task].duration;
        if self.has_closures {
            self.calendar(task).earliest_end(start, duration)
        } else {
            start + duration
        }
    }

    /// The task's last start that ends it by `end`. Its own window is not counted.
    pub fn latest_start(&self, task: TaskId, end: Time) -> Time {
        let duration = self.tasks[task].duration;
        if self.has_closures {
            self.calendar(task).latest_start(end, duration)
        } else {
            end - duration
        }
    }

    /// When the route lets a task start, given when its job's previous operation runs.
    /// It never falls as those times rise.
    pub fn ready_after(&self, task: TaskId, previous_start: Time, previous_end: Time) -> Time {
        let overlap = self.tasks[task].overlap;
        if overlap == Time::ZERO {
            return previous_end;
        }
        let mut ends_no_sooner = self.latest_start(task, previous_end);
        if self.end(task, ends_no_sooner) < previous_end {
            // The previous end falls in a closure, so some work must be left for after it.
            ends_no_sooner += self.grain;
        }
        (previous_end - overlap).max(previous_start).max(ends_no_sooner).min(previous_end)
    }

    /// The objective's value against goals, given each task's start.
    pub fn value(&self, starts: &[Time]) -> Value {
        let costs = self.jobs.iter().map(|job| {
            let last = job.tasks.end - 1;
            self.objective.cost(self.end(last, starts[last]), job.goal, job.weight)
        });
        self.objective.combine(costs.chain([self.settled]))
    }
}

/// Running work keeps its machine for its expected remainder, and cannot end before now.
fn started(
    shop: &Shop,
    calendars: &PerMachine<Calendar>,
    durations: &PerOp<Time>,
) -> Vec<(OpId, Range<Time>)> {
    let mut spans: Vec<(OpId, Range<Time>)> = Vec::new();
    for (&op, record) in shop.progress() {
        let end = record.end.unwrap_or_else(|| {
            let expected = calendars[shop.op(op).machine].earliest_end(record.start, durations[op]);
            let previous = shop.previous(op).and(spans.last()).map(|(_, span)| span.end);
            expected.max(shop.now()).max(previous.unwrap_or_default())
        });
        spans.push((op, record.start..end));
    }
    spans
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{shop, t};

    #[test]
    fn running_work_holds_its_machine_and_its_job() {
        let shop = shop(&["add 1 A:10 B:2", "add 2 +C:1 A:1", "started 1.1 3", "now 5"]);
        let problem = Problem::new(&shop);
        let earliest: Vec<_> = problem.tasks.iter().map(|task| task.earliest).collect();
        assert_eq!(earliest, [t(13), t(5), t(13)]);
        assert_eq!(problem.started, [(OpId::new(0), t(3)..t(13))]);
    }

    #[test]
    fn an_overlap_never_lets_a_step_start_or_end_first() {
        let ready = |route: &str| {
            let problem = Problem::new(&shop(&[route, "overlap 1.2 5"]));
            problem.ready_after(1, t(0), problem.end(0, t(0)))
        };
        assert_eq!(ready("add 1 A:10 B:10"), t(5));
        assert_eq!(ready("add 1 A:10 B:2"), t(8));
        assert_eq!(ready("add 1 A:3 B:10"), t(0));
    }

    #[test]
    fn the_grain_divides_every_time() {
        assert_eq!(Problem::new(&shop(&["add 1 A:4 B:6"])).grain, t(1));
        let quarters = shop(&["add 1 A:1.5", "down A 2 2.25"]);
        assert_eq!(Problem::new(&quarters).grain.to_string(), "0.25");
    }
}
