//! Bringing each late job forward, as far as no other job loses by it.
//!
//! A job loses if it ends after both its due date and its present completion. That limit only ever
//! comes closer, so a job that cannot be on time at its turn cannot be later either.

use super::{set_goals, ties};
use crate::plan::Method;
use crate::plan::{Schedule, Sequences};
use crate::shop::{Objective, OpenJobId, Problem, Time, Value};
use crate::solve::best::Solver;
use crate::solve::search::{Epoch, Model, Search};
use crate::solve::{insert, proof};

/// Jobs times tasks, beyond which the latest jobs are not tried.
const MOST_WORK: usize = 400_000;
/// Moves times tasks for each job, and the most moves.
const SEARCH_WORK: u64 = 1_500_000;
const MOST_MOVES: u64 = 6_000;
/// Conflicts times tasks for each job, and the most tasks for which the exact search is tried.
const EXACT_WORK: u64 = 10_000;
const EXACT_TASKS: u64 = 200;

pub fn rescue_late_jobs(solver: &mut Solver) -> Option<()> {
    let shop = solver.incumbent.shop;
    let problem = solver.incumbent.problem;
    let schedule = &solver.incumbent.best()?.schedule;
    let tardiness = |id: OpenJobId| {
        shop.job(problem.jobs[id].id).tardiness(schedule.completion(&problem.jobs[id]))
    };
    let mut late: Vec<OpenJobId> =
        problem.jobs.keys().filter(|&id| tardiness(id) > Time::ZERO).collect();
    late.sort_by_key(|&id| tardiness(id));
    for job in late.into_iter().take(MOST_WORK / problem.tasks.len()) {
        if solver.budget.is_polish_over(1.0) {
            break;
        }
        rescue(solver, job);
    }
    Some(())
}

fn rescue(solver: &mut Solver, job: OpenJobId) -> Option<()> {
    let posed = hurried(solver, job)?;
    let Solver { incumbent, options, budget, .. } = solver;
    let schedule = &incumbent.best()?.schedule;
    if schedule.value(&posed) == Value::ZERO || proof::lower_bound(&posed) > Value::ZERO {
        return None;
    }
    let stop = || budget.is_polish_over(1.0);
    let sequences = Sequences::of_schedule(&posed, schedule).ok()?;
    let model = Model::new(&posed);
    let mut search = Search::new(&model, &sequences, options.seed, None);
    let tasks: Vec<_> = posed.jobs[job].tasks.clone().collect();
    let inserted = insert(&posed, sequences, &tasks, &stop);
    if let Some(schedule) = inserted.and_then(|sequences| sequences.schedule(&posed).ok()) {
        search.consider_schedule(&schedule);
    }
    let size = posed.tasks.len() as u64;
    let epoch = budget.polish_epoch();
    let iterations = epoch.iterations.min(SEARCH_WORK / size).min(MOST_MOVES);
    search.run(Epoch { iterations, ..epoch }, Value::ZERO, &stop, &mut |_| ());
    let mut found: Schedule = search.schedule()?;
    if options.method == Method::Best && size <= EXACT_TASKS && found.value(&posed) > Value::ZERO {
        let on_time = proof::exact(&posed, Some(Value::from_raw(1)), EXACT_WORK / size, &stop);
        found = on_time.schedule.unwrap_or(found);
    }
    incumbent.offer(found, Some(Method::Tabu));
    Some(())
}

/// The problem whose value is one job's tardiness, and in which no other may lose.
fn hurried(solver: &Solver, job: OpenJobId) -> Option<Problem> {
    let schedule = &solver.incumbent.best()?.schedule;
    let mut posed = ties(&solver.incumbent)?;
    for other in posed.jobs.keys().filter(|&other| other != job) {
        let done = schedule.completion(&posed.jobs[other]);
        posed.complete_by(other, posed.jobs[other].goal.map_or(done, |due| due.max(done)));
    }
    let id = posed.jobs[job].id;
    set_goals(&mut posed, |other| if other.id == id { other.goal } else { None });
    posed.objective = Objective::MaxTardiness;
    Some(posed)
}
