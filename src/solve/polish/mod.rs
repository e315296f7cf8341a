//! Among plans of equal value, the one that a person would make: less total tardiness or more
//! margin, less changeover time, and no job late for nothing.

mod rescue;

use num_integer::Integer;

use super::best::Solver;
use super::incumbent::Incumbent;
use super::job_cost::latest_end;
use super::proof;
use super::rank::Ranker;
use super::replan::at_old_times;
use super::search::{CalmSearch, Epoch, LocalSearch, Model, WalkBudget};
use crate::plan::{Method, Schedule, Sequences};
use crate::shop::{Objective, OpenJob, Problem, Time, Value};

// These are judgements, of which no tuning is on record.
/// Up to this many tasks, the exact search has the last word on total tardiness.
const EXACT_TASKS: usize = 40;
/// It has one conflict for so many iterations of the search.
const ITERATIONS_A_CONFLICT: u64 = 20;
/// The margins that are sought in turn, as shares of an ample one. The tightest jobs come first.
const MARGINS: [f64; 5] = [0.06, 0.125, 0.25, 0.5, 1.0];
/// The shares of the time for breaking ties by which its first stages end.
const TARDINESS_ENDS: f64 = 0.45;
const MARGINS_END: f64 = 0.7;
const CHANGEOVERS_END: f64 = 0.8;

pub fn polish(solver: &mut Solver) {
    let epoch = solver.budget.polish_epoch();
    let Some(ties) = ties(&solver.incumbent) else { return };
    lessen_tardiness(solver, &ties, epoch, TARDINESS_ENDS);
    for share in MARGINS {
        widen_margins(solver, share, Epoch { iterations: epoch.iterations / 4, ..epoch });
    }
    save_changeovers(solver);
    rescue::rescue_late_jobs(solver);
    take_back_changes(solver);
}

/// Searches a problem of total tardiness that keeps the incumbent's value, until a share of the time.
fn lessen_tardiness(solver: &mut Solver, posed: &Problem, epoch: Epoch, ends: f64) {
    let Solver { incumbent, options, budget, threads } = solver;
    let stop = || budget.is_polish_over(ends);
    let Some(best) = incumbent.best() else { return };
    let tardiness = best.schedule.value(posed);
    if stop() || tardiness == Value::ZERO {
        return;
    }
    let bound = proof::lower_bound(posed);
    if tardiness > bound && epoch.iterations > 0 {
        let Some(sequences) = best_sequences(incumbent, posed) else { return };
        let model = Model::new(posed);
        let mut offer = |schedule| incumbent.offer(schedule, Some(Method::Tabu));
        LocalSearch::new(&model, &sequences, options.seed, *threads)
            .run(epoch, bound, &stop, &mut offer);
    }
    let tardiness = incumbent.best().map(|best| best.schedule.value(posed));
    if options.method == Method::Best && posed.tasks.len() <= EXACT_TASKS && tardiness > Some(bound)
    {
        let exact = proof::exact(posed, tardiness, epoch.iterations / ITERATIONS_A_CONFLICT, &stop);
        if let Some(schedule) = exact.schedule {
            incumbent.offer(schedule, Some(Method::Best));
        }
    }
}

/// If nobody is late, seeks a share of an ample margin for each job. None that has less loses any.
fn widen_margins(solver: &mut Solver, share: f64, epoch: Epoch) {
    let incumbent = &solver.incumbent;
    let Some(margins) = &incumbent.ranker().margins else { return };
    let Some(best) = incumbent.best() else { return };
    if best.rank.tardiness > Value::ZERO {
        return;
    }
    let wanted = Time::from_ticks((margins.ample().ticks() as f64 * share) as i64);
    let Some(mut posed) = with_margin(incumbent, incumbent.problem().round_up(wanted)) else {
        return;
    };
    hold_to_goals(&mut posed, &best.schedule);
    lessen_tardiness(solver, &posed, epoch, MARGINS_END);
}

fn save_changeovers(solver: &mut Solver) {
    let Solver { incumbent, options, budget, .. } = solver;
    if incumbent.best().is_none_or(|best| best.rank.changeover == Time::ZERO) {
        return;
    }
    let Some(held) = no_worse(incumbent) else { return };
    let Some(sequences) = best_sequences(incumbent, &held) else { return };
    let model = Model::new(&held);
    let trials = budget.polish_epoch().iterations * 4;
    let schedule = LocalSearch::new(&model, &sequences, options.seed, None)
        .save_changeovers(trials, &|| budget.is_polish_over(CHANGEOVERS_END));
    incumbent.offer(schedule, Some(Method::Tabu));
}

/// In a re-plan that was asked to tidy, undoes the changes that did not pay.
fn take_back_changes(solver: &mut Solver) {
    let Solver { incumbent, options, budget, .. } = solver;
    let ranker = incumbent.ranker();
    let Some(baseline) = &ranker.baseline else { return };
    let Some(held) = no_worse(incumbent) else { return };
    let Some(sequences) = best_sequences(incumbent, &held) else { return };
    let model = Model::new(&held);
    let mut calm = CalmSearch::new(&model, baseline, &sequences, options.seed, None);
    let stop = || budget.is_over();
    calm.settle(
        usize::MAX,
        WalkBudget { trials: budget.calm_trials() / 4, time: None, stop: &stop },
    );
    if let Some(schedule) = calm.schedule(usize::MAX) {
        incumbent.offer(schedule.clone(), incumbent.method());
        incumbent.offer(at_old_times(ranker, schedule), incumbent.method());
    }
}

/// The best plan's, in a problem that has been posed from it.
fn best_sequences(incumbent: &Incumbent, posed: &Problem) -> Option<Sequences> {
    Sequences::of_schedule(posed, &incumbent.best()?.schedule).ok()
}

/// The problem in which no job ends later than it does now, unless that costs it nothing.
fn no_worse(incumbent: &Incumbent) -> Option<Problem> {
    let best = incumbent.best()?;
    let mut held = match &incumbent.ranker().margins {
        Some(margins) if best.rank.tardiness == Value::ZERO => {
            with_margin(incumbent, margins.ample())?
        }
        _ => ties(incumbent)?,
    };
    hold_to_goals(&mut held, &best.schedule);
    Some(held)
}

/// Has each job complete by its goal, or no later than the schedule has it.
fn hold_to_goals(problem: &mut Problem, schedule: &Schedule) {
    for id in problem.jobs.keys() {
        let job = &problem.jobs[id];
        problem.complete_by(id, job.goal.unwrap_or(Time::NEVER).max(schedule.completion(job)));
    }
}

/// The [`ties`], with each job's goal this much working time before it is due.
fn with_margin(incumbent: &Incumbent, margin: Time) -> Option<Problem> {
    let margins = incumbent.ranker().margins.as_ref()?;
    let mut posed = ties(incumbent)?;
    set_goals(&mut posed, |job| margins.deadline(job, margin));
    Some(posed)
}

/// The problem of least total tardiness, among plans that cost no more than the incumbent's and
/// break no more of a re-plan's promises.
fn ties(incumbent: &Incumbent) -> Option<Problem> {
    let ranker = incumbent.ranker();
    let Ranker { shop, problem, .. } = *ranker;
    let schedule = &incumbent.best()?.schedule;
    let mut ties = problem.clone();
    ties.objective = Objective::TotalTardiness;
    ties.settled = Value::ZERO;
    let value = schedule.value(problem).to_time();
    for (id, job) in problem.jobs.iter_enumerated() {
        if let Some(end) = latest_end(problem.objective, job, schedule.completion(job), value) {
            ties.complete_by(id, end);
        }
    }
    for promise in ranker.baseline.iter().flat_map(|baseline| &baseline.promises) {
        if schedule.completion(&problem.jobs[promise.job]) <= promise.due {
            ties.complete_by(promise.job, promise.due);
        }
    }
    set_goals(&mut ties, |job| shop.job(job.id).due);
    Some(ties)
}

fn set_goals(problem: &mut Problem, goal: impl Fn(&OpenJob) -> Option<Time>) {
    for job in &mut problem.jobs {
        job.goal = goal(job);
        let ticks = problem.grain.ticks().gcd(&job.goal.unwrap_or_default().ticks());
        problem.grain = Time::from_ticks(ticks);
    }
}
