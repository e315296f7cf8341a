//! Bringing each late job forward, as far as no other job loses by it.
//!
//! A job loses if it ends after both its due date and its present completion. That limit only ever
//! comes closer, so a job that cannot be on time at its turn cannot be later either.

use super::{set_goals, ties};
use crate::plan::{Method, Schedule, Sequences};
use crate::shop::{Objective, OpenJobId, Problem, Time, Value};
use crate::solve::best::Solver;
use crate::solve::search::{Epoch, LocalSearch, Model};
use crate::solve::{insert, proof};

// These are judgements, of which no tuning is on record.
/// Jobs times tasks, beyond which the latest jobs are not tried.
const MOST_WORK: usize = 400_000;
/// Moves times tasks for each job, and the most moves.
const SEARCH_WORK: u64 = 1_500_000;
const MOST_MOVES: u64 = 6_000;

pub fn rescue_late_jobs(solver: &mut Solver) {
    let shop = solver.incumbent.shop();
    let problem = solver.incumbent.problem();
    let Some(best) = solver.incumbent.best() else { return };
    let tardiness = |id: OpenJobId| {
        let job = &problem.jobs[id];
        shop.job(job.id).tardiness(best.schedule.completion(job))
    };
    let mut late: Vec<OpenJobId> =
        problem.jobs.keys().filter(|&id| tardiness(id) > Time::ZERO).collect();
    late.sort_by_key(|&id| tardiness(id));
    for job in late.into_iter().take(MOST_WORK / problem.tasks.len()) {
        if solver.budget.is_over() {
            break;
        }
        if let Some(schedule) = rescued(solver, job) {
            solver.incumbent.offer(schedule, Some(Method::Tabu));
        }
    }
}

/// The schedule that has the job least late, unless it is on time already or plainly cannot be.
fn rescued(solver: &Solver, job: OpenJobId) -> Option<Schedule> {
    let Solver { incumbent, options, budget, .. } = solver;
    let posed = hurried(solver, job)?;
    let schedule = &incumbent.best()?.schedule;
    if schedule.value(&posed) == Value::ZERO || proof::lower_bound(&posed) > Value::ZERO {
        return None;
    }
    let stop = || budget.is_over();
    let sequences = Sequences::of_schedule(&posed, schedule).ok()?;
    let model = Model::new(&posed);
    let mut search = LocalSearch::new(&model, &sequences, options.seed, None);
    let tasks: Vec<_> = posed.jobs[job].tasks.clone().collect();
    let inserted = insert(&posed, sequences, &tasks, &stop);
    if let Some(schedule) = inserted.and_then(|sequences| sequences.schedule(&posed).ok()) {
        search.consider_schedule(&schedule);
    }
    let epoch = budget.polish_epoch();
    let iterations = epoch.iterations.min(SEARCH_WORK / posed.tasks.len() as u64).min(MOST_MOVES);
    search.run(Epoch { iterations, ..epoch }, Value::ZERO, &stop, &mut |_| ());
    let found = search.schedule()?;
    if options.method != Method::Best || found.value(&posed) == Value::ZERO {
        return Some(found);
    }
    let on_time = proof::short_exact(&posed, Value::from_raw(1), &stop);
    on_time.schedule.or(Some(found))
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
