//! From a shop to its problem.

use std::collections::HashMap;

use num_integer::Integer;
use typed_index_collections::ti_vec;

use super::changeovers::{Families, toolings};
use super::{Link, MachineOption, OpenJob, Precedence, Precedences, Problem, Reason, Slot, Task};
use crate::shop::options::Restrictions;
use crate::shop::{
    Calendar, Constraint, FamilyId, FrozenLists, IdRange, JobId, MachineId, OpId, OpenJobId,
    PerMachine, PerOp, PerOpenJob, PerOption, PerTask, Shop, StepOption, TaskId, Time, Value,
};

impl Problem {
    /// What a planner sees: the jobs known now.
    pub fn new(shop: &Shop) -> Self {
        Self::of_jobs(shop, |job| shop.is_known(job))
    }

    /// The same for a chosen set of jobs. The floor meets all of them, known or not.
    pub fn of_jobs(shop: &Shop, include: impl Fn(JobId) -> bool) -> Self {
        let frozen = shop.frozen_lists();
        let options = OptionMaker::new(shop, frozen.as_ref());
        let mut problem = Self::without_tasks(&options);
        for (id, goal) in shop.goals().into_iter_enumerated().filter(|&(id, _)| include(id)) {
            problem.add_job(&options, id, goal);
        }
        for &constraint in shop.constraints() {
            problem.impose(shop, constraint);
        }
        let links = links(shop, &problem);
        let grain = problem.find_grain(&links);
        problem.connect(&links);
        if let Some(frozen) = &frozen {
            problem.impose_freeze(frozen);
        }
        problem.coarsen(grain);
        problem
    }

    /// The machines, and the work that has started on them.
    fn without_tasks(OptionMaker { shop, overtimes, families, .. }: &OptionMaker) -> Self {
        let calendars = shop.calendars();
        let started = started(shop, &calendars, overtimes);
        let mut free_from = ti_vec![shop.now(); shop.machines().len()];
        for &(_, Slot { machine, end, .. }) in &started {
            if !shop.machine(machine).is_unlimited {
                free_from[machine] = end.max(free_from[machine]);
            }
        }
        Self {
            objective: shop.objective,
            tasks: PerTask::new(),
            options: PerOption::new(),
            jobs: PerOpenJob::new(),
            precedences: Precedences::default(),
            has_closures: !calendars.iter().all(Calendar::is_always_open),
            calendars,
            free_from,
            is_unlimited: shop.machines().iter().map(|machine| machine.is_unlimited).collect(),
            started,
            settled: Value::ZERO,
            grain: Time::TICK,
            toolings: toolings(shop, families),
            open_orders: Default::default(),
            task_ids: ti_vec![None; shop.ops().len()],
            from_started: Vec::new(),
            unrounded: Vec::new(),
        }
    }

    fn add_job(&mut self, options: &OptionMaker, id: JobId, goal: Option<Time>) {
        let shop = options.shop;
        let job = shop.job(id);
        if let Some(last) = self.started_slot(job.last_op()) {
            let cost = self.objective.cost(shop.completion(id, last.end), goal, job.weight);
            self.settled = self.objective.combine([self.settled, cost]);
            return;
        }
        let first_task = self.tasks.len();
        for op in job.ops.clone().filter(|op| !shop.progress().contains_key(op)) {
            let task = self.tasks.next_key();
            let first_option = self.options.len();
            for mut option in options.of(op, task) {
                option.earliest = job.arrival().max(self.free_from[option.machine]);
                self.options.push(option);
            }
            self.task_ids[op] = Some(task);
            self.tasks.push(Task {
                op,
                job: self.jobs.next_key(),
                options: IdRange::new(first_option..self.options.len()),
                wait: shop.op(op).wait,
                force_after: None,
                force_by: None,
            });
        }
        let tasks = IdRange::new(first_task..self.tasks.len());
        let wait = shop.op(job.last_op()).wait;
        self.jobs.push(OpenJob { id, tasks, goal, weight: job.weight, wait });
    }

    /// Constraints on work that has started, or that is not in the problem, have no effect.
    fn impose(&mut self, shop: &Shop, constraint: Constraint) {
        let last_op = constraint.job().map(|job| shop.job(job).last_op());
        let Some(op) = constraint.ops().next().or(last_op) else { return };
        let Some(task) = self.task_of(op) else { return };
        match constraint {
            Constraint::Pin(_, time) => {
                self.start_from(task, |_, _| time);
                self.start_by(task, |_, _| time);
            }
            Constraint::After(_, time) => self.start_from(task, |_, _| time),
            Constraint::By(_, time) => self.start_by(task, |_, _| time),
            Constraint::ForceAfter(_, time) => self.tasks[task].force_after = Some(time),
            Constraint::ForceBy(_, time) => self.tasks[task].force_by = Some(time),
            Constraint::Firm(job) => {
                self.complete_by(self.tasks[task].job, shop.job(job).due.unwrap_or(Time::NEVER));
            }
            _ => {}
        }
    }

    fn start_from(&mut self, task: TaskId, limit: impl Fn(&Self, &MachineOption) -> Time) {
        for option in self.tasks[task].options.clone() {
            let limit = limit(self, &self.options[option]);
            self.options[option].earliest = self.options[option].earliest.max(limit);
        }
    }

    fn start_by(&mut self, task: TaskId, limit: impl Fn(&Self, &MachineOption) -> Time) {
        for option in self.tasks[task].options.clone() {
            let limit = limit(self, &self.options[option]);
            self.options[option].latest = self.options[option].latest.min(limit);
        }
    }

    /// Narrows the windows of a job's last task so that it is complete by then, wherever that runs.
    pub fn complete_by(&mut self, job: OpenJobId, completion: Time) {
        let end = self.jobs[job].last_end(completion);
        self.start_by(self.jobs[job].last(), |problem, option| problem.latest_start(option, end));
    }

    /// A link from started work is a limit on the later task. One between tasks is an arc.
    fn connect(&mut self, links: &[Link]) {
        let mut arcs = Vec::with_capacity(links.len());
        for &link in links {
            let Link { before, after, lag, reason } = link;
            let Some(after) = self.task_of(after) else { continue };
            if let Some(before) = self.task_of(before) {
                arcs.push(Precedence { before, after, lag, reason });
            } else if let Some(slot) = self.started_slot(before) {
                self.start_from(after, |problem, option| problem.ready_after(slot, lag, option));
                self.from_started.push(link);
            }
        }
        self.from_started.sort_by_key(|link| link.after);
        self.precedences = Precedences::new(self.tasks.len(), arcs);
    }

    /// Rounds the earliest starts up to the grain, and remembers what they were.
    fn coarsen(&mut self, grain: Time) {
        self.grain = grain;
        for option in self.options.keys() {
            let earliest = self.options[option].earliest;
            if earliest.ticks() % grain.ticks() != 0 {
                self.unrounded.push((option, earliest));
                self.options[option].earliest = self.round_up(earliest);
            }
        }
    }

    /// The greatest common divisor of every time in the problem, and of one unit.
    fn find_grain(&self, links: &[Link]) -> Time {
        let windows = self.options.iter().flat_map(|o| [o.duration, o.setup, o.earliest, o.latest]);
        let forces = self.tasks.iter().flat_map(|task| [task.force_after, task.force_by]).flatten();
        let times = windows
            .chain(forces)
            .chain(links.iter().map(|link| link.lag))
            .chain(self.tasks.iter().map(|task| task.wait))
            .chain(self.changeover_times())
            .chain(self.jobs.iter().filter_map(|job| job.goal))
            .chain(self.started.iter().flat_map(|(_, slot)| [slot.start, slot.end]))
            .chain(self.calendars.iter().flat_map(Calendar::edges))
            .filter(|time| !time.is_never());
        let common = |grain: i64, time: Time| match time.ticks() % grain {
            0 => grain,
            rest => grain.gcd(&rest),
        };
        Time::from_ticks(times.fold(Time::TICKS, common))
    }
}

/// What each operation is like on the machines that may do it.
struct OptionMaker<'a> {
    shop: &'a Shop,
    restrictions: Restrictions<'a>,
    frozen_on: HashMap<OpId, MachineId>,
    overtimes: PerOp<Time>,
    families: Families<'a>,
}

impl<'a> OptionMaker<'a> {
    fn new(shop: &'a Shop, frozen: Option<&FrozenLists>) -> Self {
        let mut frozen_on = HashMap::new();
        for (machine, ops) in frozen.iter().flat_map(|frozen| frozen.lists.iter_enumerated()) {
            frozen_on.extend(ops.iter().map(|&op| (op, machine)));
        }
        Self {
            shop,
            restrictions: shop.restrictions(),
            frozen_on,
            overtimes: shop.overtimes(),
            families: Families::of(shop),
        }
    }

    /// An operation's options, with no limits on their starts yet.
    fn of(&self, op: OpId, task: TaskId) -> impl Iterator<Item = MachineOption> {
        let operation = self.shop.op(op);
        let family = self.families.id(operation.family.as_ref());
        let as_option = move |(machine, option): (MachineId, &StepOption)| {
            let changes_over = family != FamilyId::NONE && !self.shop.machine(machine).is_unlimited;
            MachineOption {
                task,
                machine,
                duration: less_overtime(operation.time_on(option), self.overtimes[op]),
                family: if changes_over { family } else { FamilyId::NONE },
                setup: if changes_over { option.setup } else { Time::ZERO },
                earliest: Time::ZERO,
                latest: Time::NEVER,
            }
        };
        let frozen_on = self.frozen_on.get(&op).copied();
        self.shop
            .given_options(op)
            .filter(move |&(machine, _)| frozen_on.is_none_or(|frozen| frozen == machine))
            .filter(move |&(machine, _)| self.restrictions.allow(op, machine))
            .map(as_option)
    }
}

/// The routes, with their waits and overlaps, the needs and the orders that hold back the tasks.
fn links(shop: &Shop, problem: &Problem) -> Vec<Link> {
    let mut overlaps = HashMap::new();
    let mut orders = Vec::new();
    for &constraint in shop.constraints() {
        match constraint {
            Constraint::Overlap(op, amount) => _ = overlaps.insert(op, amount),
            Constraint::Order(before, after) => {
                orders.push(Link { before, after, lag: Time::ZERO, reason: Reason::Order });
            }
            _ => {}
        }
    }
    let on_route = |task: &Task| {
        let before = shop.previous(task.op)?;
        let overlap = overlaps.get(&task.op).copied().unwrap_or_default();
        Some(Link {
            before,
            after: task.op,
            lag: shop.op(before).wait - overlap,
            reason: Reason::Route,
        })
    };
    let needs = shop.needs().iter().map(|need| Link {
        before: need.needed,
        after: need.op,
        lag: shop.op(need.needed).wait,
        reason: Reason::Need,
    });
    problem.tasks.iter().filter_map(on_route).chain(needs).chain(orders).collect()
}

/// Running work keeps its machine for its expected remainder, and cannot end before now.
fn started(
    shop: &Shop,
    calendars: &PerMachine<Calendar>,
    overtimes: &PerOp<Time>,
) -> Vec<(OpId, Slot)> {
    let mut slots: Vec<(OpId, Slot)> = Vec::new();
    for (&op, record) in shop.progress() {
        let machine = record.machine;
        let duration =
            less_overtime(shop.expected_on(op, machine).unwrap_or_default(), overtimes[op]);
        let end = record.end.unwrap_or_else(|| {
            let expected = calendars[machine].earliest_end(record.start, duration);
            let previous_end = match slots.last() {
                Some(&(last, slot)) if shop.previous(op) == Some(last) => slot.end,
                _ => Time::ZERO,
            };
            expected.max(shop.now()).max(previous_end)
        });
        slots.push((op, Slot::new(machine, record.start, end)));
    }
    slots
}

/// Overtime may be more than a quick option takes.
fn less_overtime(expected: Time, overtime: Time) -> Time {
    (expected - overtime).max(Time::ZERO)
}
