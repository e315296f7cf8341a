//! Bringing one job forward without making any other miss its deadline.

use typed_index_collections::ti_vec;

use super::Solver;
use crate::plan::{Plan, Schedule, Sequences, Timing, check};
use crate::shop::{
    Constraint, Edit, IdRange, JobId, MachineOption, Objective, Problem, Shop, Slot, TaskId, Time,
    Value,
};
use crate::solve::proof;

/// A shop posed so that its value is how far one job misses a target, and every other job has a
/// firm deadline or none. Its plans are plans of the shop that it was made from.
pub struct Hurry {
    pub shop: Shop,
    job: JobId,
}

impl Hurry {
    /// Other jobs that are firm already keep their own due dates.
    pub fn new(
        shop: &Shop,
        job: JobId,
        target: Time,
        deadline: impl Fn(JobId) -> Option<Time>,
    ) -> Option<Self> {
        let mut posed = shop.clone();
        posed.objective = Objective::MaxTardiness;
        posed.lift(|c| matches!(c, Constraint::Relax(..) | Constraint::RelaxAll(_)));
        let mut is_firm = ti_vec![false; shop.jobs().len()];
        posed.constraints().iter().filter_map(|c| c.job()).for_each(|firm| is_firm[firm] = true);
        posed.lift(|constraint| constraint == Constraint::Firm(job));
        posed.apply(&Edit::Due(job, Some(target))).ok()?;
        let others: Vec<_> = is_firm.keys().filter(|&j| j != job && !is_firm[j]).collect();
        for &other in &others {
            posed.apply(&Edit::Due(other, deadline(other))).ok()?;
        }
        posed.make_firm(&others);
        Some(Self { shop: posed, job })
    }

    /// The best plan found from one that need not cover the job, and whether none is better.
    pub fn solve(&self, start: &Plan, solver: &Solver) -> Option<(Plan, bool)> {
        let shop = &self.shop;
        let problem = Problem::new(shop);
        let sequences = Sequences::of(&problem, start).ok()?;
        let tasks = problem.jobs.iter().find(|open| open.id == self.job).map(|j| j.tasks.clone());
        let inserted = tasks.and_then(|tasks| insert(&problem, sequences.clone(), tasks, solver));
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
}

/// Takes the job's tasks out, then puts each back at the first place where the work behind it can
/// afford to wait, on the machine where that ends it soonest.
pub(super) fn insert(
    problem: &Problem,
    mut sequences: Sequences,
    job: IdRange<TaskId>,
    solver: &Solver,
) -> Option<Sequences> {
    sequences.0.iter_mut().for_each(|tasks| tasks.sort_by_key(|task| job.contains(task)));
    let latest = Timing::of_sequences(problem, &sequences).ok()?.tails(|_| Time::NEVER);
    for task in job.clone().take_while(|_| !solver.is_over()) {
        let schedule = sequences.schedule(problem).ok()?;
        let planned = schedule[task].machine;
        sequences.0[planned].retain(|&other| other != task);
        let gaps = Gaps { problem, job: &job, schedule: &schedule, latest: &latest };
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

/// Where one of a job's tasks fits among the others.
struct Gaps<'a> {
    problem: &'a Problem,
    job: &'a IdRange<TaskId>,
    /// The earliest and the latest times of the work that is in the queues.
    schedule: &'a Schedule,
    latest: &'a Schedule,
}

impl Gaps<'_> {
    /// The option's first place in its machine's queue, and its slot there. If no work can wait for
    /// it, it goes just before the rest of its job.
    fn first(&self, option: &MachineOption, queue: &[TaskId]) -> (usize, Slot) {
        let Self { problem, schedule, latest, .. } = *self;
        let arcs = problem.precedences.to(option.task).iter();
        let ready =
            arcs.clone().map(|arc| problem.ready_after(schedule[arc.before], arc.lag, option));
        let ready = ready.fold(Time::ZERO, Time::max);
        let is_later_step = |other: &TaskId| self.job.contains(other) && *other > option.task;
        let last = queue.iter().position(is_later_step).unwrap_or(queue.len());
        if problem.is_unlimited[option.machine] {
            return (last, problem.earliest_slot(option, ready));
        }

        // Going before work that is done by then gains nothing, and could close a circle.
        let awaited = arcs.map(|arc| schedule[arc.before].end).fold(Time::ZERO, Time::max);
        let done_by = problem.earliest_start(option, awaited);
        let first = queue[..last].partition_point(|&other| schedule[other].end <= done_by);
        let slot_at = |index: usize| {
            let free = queue[..index].last().map_or(Time::ZERO, |&other| schedule[other].end);
            problem.earliest_slot(option, ready.max(free))
        };
        let fits = |&index: &usize| slot_at(index).end <= latest[queue[index]].start;
        let index = (first..last).find(fits).unwrap_or(last);
        (index, slot_at(index))
    }
}
