//! Bringing one job forward without making any other miss its deadline.

use typed_index_collections::ti_vec;

use super::WhatIfSolver;
use super::assembly::upstream;
use crate::plan::{Plan, Sequences, check};
use crate::shop::{
    Constraint, Edit, JobId, Objective, PerTask, Problem, Reason, Shop, TaskId, Time, Value,
};
use crate::solve::{insert, proof};

/// Each task that is put back takes a pass over the shop, so no more than this go with a job.
/// It is a judgement.
const MOST_TAKEN_ALONG: usize = 100;

/// A shop posed so that its value is how far one job misses a target, and every other job has a
/// firm deadline or none. Its plans are plans of the shop that it was made from.
pub struct Expediting {
    pub shop: Shop,
    /// The job, or the parts that it is split in.
    parts: Vec<JobId>,
}

pub struct Expedited {
    pub plan: Plan,
    /// Whether no plan has the job nearer its target.
    pub is_optimal: bool,
}

impl Expediting {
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
        for &constraint in posed.constraints() {
            if let Constraint::Firm(job) = constraint {
                is_firm[job] = true;
            }
        }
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

    /// The best plan found from one that need not cover the job.
    pub fn solve(&self, start: &Plan, solver: &WhatIfSolver) -> Option<Expedited> {
        let shop = &self.shop;
        let problem = Problem::new(shop);
        let sequences = Sequences::of(&problem, start).ok()?;
        let tasks = self.tasks_to_move(&problem, &sequences);
        let inserted = insert(&problem, sequences.clone(), &tasks, &|| solver.is_over());
        let plans = [Some(sequences), inserted].into_iter().flatten();
        let plans = plans.filter_map(|sequences| sequences.plan(shop, &problem).ok());
        let best = plans.filter(|plan| check(shop, plan).is_ok()).min_by_key(|p| p.value(shop));
        let is_least = |value| value == Value::ZERO || value == proof::lower_bound(&problem);
        if best.as_ref().is_some_and(|plan| is_least(plan.value(shop))) {
            return best.map(|plan| Expedited { plan, is_optimal: true });
        }
        let solved = solver.improve(shop, best.as_ref().unwrap_or(start));
        let searched = solved.map(|it| Expedited { plan: it.plan, is_optimal: it.optimal });
        let unsearched = best.map(|plan| Expedited { plan, is_optimal: false });
        searched.into_iter().chain(unsearched).min_by_key(|found| found.plan.value(shop))
    }

    /// The job's tasks with all that they need, and then all that needs any of those, which cannot
    /// stay ahead of them. Each comes after those that it waits for.
    pub(super) fn tasks_to_move(&self, problem: &Problem, sequences: &Sequences) -> Vec<TaskId> {
        let shop = &self.shop;
        let mut is_moved: PerTask<_> = ti_vec![false; problem.tasks.len()];
        let awaited = self.parts.iter().flat_map(|&part| upstream(shop, part));
        for task in awaited.filter_map(|op| problem.task_of(op)) {
            is_moved[task] = true;
        }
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
