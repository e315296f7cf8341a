//! Among plans of equal value: less total tardiness, then fewer changes, then less changeover time.

use num_integer::Integer;
use rayon::ThreadPool;

use super::budget::Budget;
use super::incumbent::Incumbent;
use super::search::{Model, Search};
use super::{Method, Options, proof, repair};
use crate::plan::{Schedule, Sequences};
use crate::shop::{Objective, OpenJob, Problem, Shop, Time, Value};

/// Up to this many tasks, the exact search has the last word on total tardiness.
const EXACT_TASKS: usize = 40;

pub fn polish(
    incumbent: &mut Incumbent,
    options: &Options,
    budget: &Budget,
    threads: Option<&ThreadPool>,
) {
    let saves_changeovers = incumbent.problem.has_changeovers() && incumbent.earlier.is_none();
    let share = if saves_changeovers { 0.5 } else { 1.0 };
    lessen_tardiness_and_changes(incumbent, options, budget, threads, &|| {
        budget.is_polish_over(share)
    });
    if saves_changeovers {
        save_changeovers(incumbent, options, budget);
    }
}

/// No job ends later than it does now, unless it is still on time then and costs nothing more.
fn save_changeovers(incumbent: &mut Incumbent, options: &Options, budget: &Budget) -> Option<()> {
    let best = incumbent.best().filter(|best| best.rank.changeover > Time::ZERO)?;
    let mut held = ties(incumbent.shop, incumbent.problem, &best.schedule);
    for id in held.jobs.keys() {
        let job = &held.jobs[id];
        held.complete_by(id, job.goal.unwrap_or(Time::NEVER).max(best.schedule.completion(job)));
    }
    let model = Model::new(&held);
    let sequences = Sequences::of_schedule(&held, &best.schedule).ok()?;
    let trials = budget.polish_era().iterations * 4;
    let schedule = Search::new(&model, &sequences, options.seed, None)
        .save_changeovers(trials, &|| budget.is_polish_over(1.0));
    incumbent.offer(schedule, Some(Method::Tabu));
    Some(())
}

fn lessen_tardiness_and_changes(
    incumbent: &mut Incumbent,
    options: &Options,
    budget: &Budget,
    threads: Option<&ThreadPool>,
    stop: &dyn Fn() -> bool,
) -> Option<()> {
    let best = incumbent.best().filter(|_| !stop())?;
    let (rank, maker) = (best.rank, incumbent.method().or(Some(Method::Tabu)));
    if rank.tardiness == Value::ZERO && rank.moved == 0 {
        return None;
    }
    let ties = ties(incumbent.shop, incumbent.problem, &best.schedule);
    let model = Model::new(&ties);
    let mut search = Search::new(
        &model,
        &Sequences::of_schedule(&ties, &best.schedule).ok()?,
        options.seed,
        threads,
    );
    let (era, bound) = (budget.polish_era(), proof::lower_bound(&ties));
    if rank.tardiness > bound && era.iterations > 0 {
        search.run(era, bound, stop, &mut |schedule| incumbent.offer(schedule, Some(Method::Tabu)));
    }
    let tardiness = incumbent.best()?.rank.tardiness;
    if options.method == Method::Best && ties.tasks.len() <= EXACT_TASKS && tardiness > bound {
        let exact = proof::exact(&ties, Some(tardiness), era.iterations / 10, stop);
        if let Some(schedule) = exact.schedule {
            search.consider_schedule(&schedule);
            incumbent.offer(schedule, Some(Method::Best));
        }
    }
    let earlier = incumbent.earlier.as_ref().filter(|_| !stop())?;
    let sequences = repair::adjusted(incumbent.problem, earlier).ok()?;
    let schedule = search.settle(&sequences, earlier, era.iterations * 2, stop);
    incumbent.offer(schedule, incumbent.method().and(maker));
    Some(())
}

/// The problem of least total tardiness, among plans that cost no more than this schedule.
fn ties(shop: &Shop, problem: &Problem, schedule: &Schedule) -> Problem {
    let mut ties = problem.clone();
    (ties.objective, ties.settled) = (Objective::TotalTardiness, Value::ZERO);
    let value = schedule.value(problem).to_time();
    for (id, job) in problem.jobs.iter_enumerated() {
        if let Some(end) = latest_end(problem.objective, job, schedule.completion(job), value) {
            ties.complete_by(id, end);
        }
        let job = &mut ties.jobs[id];
        job.goal = shop.job(job.id).due;
        let due = job.goal.unwrap_or_default();
        ties.grain = Time::from_ticks(ties.grain.ticks().gcd(&due.ticks()));
    }
    ties
}

/// How late a job that is `done` now may end without raising the value. Under a sum, that is only
/// as late as adds nothing to its own cost.
fn latest_end(objective: Objective, job: &OpenJob, done: Time, value: Time) -> Option<Time> {
    match objective {
        Objective::Makespan => Some(value),
        Objective::MaxTardiness => Some(job.goal? + value),
        Objective::TardyJobs => job.goal.filter(|&goal| done <= goal),
        Objective::WeightedTardiness if job.weight.scaled() == 0 => None,
        Objective::WeightedTardiness | Objective::TotalTardiness => Some(job.goal?.max(done)),
    }
}
