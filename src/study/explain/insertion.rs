//! Bringing one job forward without making any other miss its deadline.

use typed_index_collections::ti_vec;

use super::Solver;
use super::assembly::upstream;
use crate::plan::{Plan, Schedule, Sequences, Timing, check};
use crate::shop::{
    Constraint, Edit, JobId, MachineOption, Objective, PerTask, Problem, Reason, Shop, Slot,
    TaskId, Time, Value,
};
use crate::solve::proof;

/// Each task that is put back takes a pass over the shop, so no more than this go with a job.
const MOST_TAKEN_ALONG: usize = 100;

/// A shop posed so that its value is how far one job misses a target, and every other job has a
/// firm deadline or none. Its plans are plans of the shop that it was made from.
pub struct Hurry {
    pub shop: Shop,
    /// The job, or the parts that it is split in.
    parts: Vec<JobId>,
}

impl Hurry {
    /// Other jobs that are firm already keep their own due dates.
    pub fn new(
        shop: &Shop,
        parts: &[JobId],
        target: Time,
        deadline: impl Fn(JobId) -> Option<Time>,
    ) -> Option<Self> {
        let mut posed = shop.clone();
        posed.objective = Objective::MaxTardiness;
        posed.lift(|c| matches!(c, Constraint::Relax(..) | Constraint::RelaxAll(_)));
        posed.lift(|c| matches!(c, Constraint::Buffer(..) | Constraint::BufferAll(_)));
        let mut is_firm = ti_vec![false; shop.jobs().len()];
        posed.constraints().iter().filter_map(|c| c.job()).for_each(|firm| is_firm[firm] = true);
        for &part in parts {
            posed.lift(|constraint| constraint == Constraint::Firm(part));
            posed.apply(&Edit::Due(part, Some(target))).ok()?;
        }
        let others: Vec<_> =
            is_firm.keys().filter(|&j| !parts.contains(&j) && !is_firm[j]).collect();
        for &other in &others {
            posed.apply(&Edit::Due(other, deadline(other))).ok()?;
        }
        posed.make_firm(&others);
        Some(Self { shop: posed, parts: parts.to_vec() })
    }

    /// The best plan found from one that need not cover the job, and whether none is better.
    pub fn solve(&self, start: &Plan, solver: &Solver) -> Option<(Plan, bool)> {
        let shop = &self.shop;
        let problem = Problem::new(shop);
        let sequences = Sequences::of(&problem, start).ok()?;
        let tasks = self.tasks_to_move(&problem, &sequences);
        let inserted = insert(&problem, sequences.clone(), &tasks, solver);
        let plans = [Some(sequences), inserted].into_iter().flatten();
        let plans = plans.filter_map(|sequences| sequences.plan(shop, &problem).ok());
        let best = plans.filter(|plan| check(shop, plan).is_ok()).min_by_key(|p| p.value(shop));
        let is_least = |value| value == Value::ZERO || value == proof::lower_bound(&problem);
        if best.as_ref().is_some_and(|plan| is_least(plan.value(shop))) {
            return best.map(|plan| (plan, true));
        }
        let solved = solver.improve(shop, best.as_ref().unwrap_or(start));
        let plans = solved.map(|s| (s.plan, s.optimal)).into_iter().chain(best.map(|p| (p, false)));
        plans.min_by_key(|(plan, _)| plan.value(shop))
    }

    /// The job's tasks with all that they need, and then all that needs any of those, which cannot
    /// stay ahead of them. Each comes after those that it waits for.
    pub(super) fn tasks_to_move(&self, problem: &Problem, sequences: &Sequences) -> Vec<TaskId> {
        let shop = &self.shop;
        let mut is_moved: PerTask<_> = ti_vec![false; problem.tasks.len()];
        let awaited = self.parts.iter().flat_map(|&part| upstream(shop, part));
        awaited.filter_map(|op| problem.task_of(op)).for_each(|task| is_moved[task] = true);
        let mut moved = Vec::new();
        let mut followers = Vec::new();
        for option in sequences.interleaved(problem) {
            let task = problem.options[option].task;
            let mut arcs = problem.precedences.to(task).iter();
            if is_moved[task] {
                moved.push(task);
            } else if arcs.any(|arc| arc.reason != Reason::Order && is_moved[arc.before]) {
                is_moved[task] = true;
                followers.push(task);
            }
        }
        moved.extend(followers);
        let is_own = |task: &TaskId| self.parts.contains(&problem.job_of(*task).id);
        if moved.iter().filter(|task| !is_own(task)).count() > MOST_TAKEN_ALONG {
            moved.retain(is_own);
        }
        moved
    }
}

/// Takes the tasks out, then puts each back at the first place where the work behind it can
/// afford to wait, on the machine where that ends it soonest.
pub(super) fn insert(
    problem: &Problem,
    mut sequences: Sequences,
    tasks: &[TaskId],
    solver: &Solver,
) -> Option<Sequences> {
    let mut turns: PerTask<_> = ti_vec![None; problem.tasks.len()];
    tasks.iter().enumerate().for_each(|(turn, &task)| turns[task] = Some(turn));
    sequences.0.iter_mut().for_each(|queue| queue.sort_by_key(|&task| turns[task]));
    let latest = latest_without(problem, &sequences, tasks)?;
    for &task in tasks.iter().take_while(|_| !solver.is_over()) {
        let schedule = sequences.schedule(problem).ok()?;
        let planned = schedule[task].machine;
        sequences.0[planned].retain(|&other| other != task);
        let gaps = Gaps { problem, turns: &turns, schedule: &schedule, latest: &latest };
        let found = problem.options_of(task).iter().map(|option| {
            let (index, slot) = gaps.first(option, &sequences.0[option.machine]);
            (index, slot, slot.start > option.latest)
        });
        let (index, slot, _) =
            found.min_by_key(|&(_, slot, is_late)| (is_late, slot.end, slot.machine != planned))?;
        sequences.0[slot.machine].insert(index, task);
    }
    Some(sequences)
}

/// The latest times of the work that stays. The tasks that are out stand last only for now, so
/// their deadlines must not hurry it.
fn latest_without(problem: &Problem, sequences: &Sequences, out: &[TaskId]) -> Option<Schedule> {
    let mut relaxed = problem.clone();
    for option in out.iter().flat_map(|&task| problem.tasks[task].options.clone()) {
        relaxed.options[option].latest = Time::NEVER;
    }
    Some(Timing::of_sequences(&relaxed, sequences).ok()?.tails(|_| Time::NEVER))
}

/// Where one of a job's tasks fits among the others.
struct Gaps<'a> {
    problem: &'a Problem,
    /// For the tasks that were taken out, the order in which they are put back.
    turns: &'a PerTask<Option<usize>>,
    /// The earliest and the latest times of the work that is in the queues.
    schedule: &'a Schedule,
    latest: &'a Schedule,
}

impl Gaps<'_> {
    /// The option's first place in its machine's queue, and its slot there. If no work can wait for
    /// it, it goes just before those that are still to be put back.
    fn first(&self, option: &MachineOption, queue: &[TaskId]) -> (usize, Slot) {
        let Self { problem, schedule, latest, .. } = *self;
        let arcs = problem.precedences.to(option.task).iter();
        let ready =
            arcs.clone().map(|arc| problem.ready_after(schedule[arc.before], arc.lag, option));
        let ready = ready.fold(Time::ZERO, Time::max);
        let is_still_out = |&other: &TaskId| self.turns[other] > self.turns[option.task];
        let last = queue.iter().position(is_still_out).unwrap_or(queue.len());
        if problem.is_unlimited[option.machine] {
            return (last, problem.earliest_slot(option, ready));
        }

        // Going before work that is done by then gains nothing, and could close a circle.
        let awaited = arcs.map(|arc| schedule[arc.before].end).fold(Time::ZERO, Time::max);
        let done_by = problem.earliest_start(option, awaited);
        let first = queue[..last].partition_point(|&other| schedule[other].end <= done_by);
        let machine = option.machine;
        let here = |task| problem.option_on(task, machine).map(|id| &problem.options[id]);
        let slot_at = |index: usize| {
            let (free, family) = match queue[..index].last().copied().and_then(here) {
                Some(before) => (schedule[before.task].end, before.family),
                None => (problem.free_from[machine], problem.mounted(machine)),
            };
            problem.earliest_slot(option, ready.max(problem.changed_over(free, family, option)))
        };
        let fits = |&index: &usize| {
            here(queue[index]).is_some_and(|next| {
                let changed_back = problem.changed_over(slot_at(index).end, option.family, next);
                changed_back <= latest[next.task].start
            })
        };
        let index = (first..last).find(fits).unwrap_or(last);
        (index, slot_at(index))
    }
}
