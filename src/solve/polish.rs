//! Among plans of equal value: less total tardiness, then fewer changes.

use num_integer::Integer;
use rayon::ThreadPool;

use super::best::sequences_of;
use super::budget::Budget;
use super::incumbent::Incumbent;
use super::search::{Model, Search};
use super::{Method, Options, proof, repair};
use crate::shop::{Objective, OpenJob, Problem, Shop, Time, Value};

/// Up to this many tasks, the exact search has the last word on total tardiness.
const EXACT_TASKS: usize = 40;

pub fn polish(
    incumbent: &mut Incumbent,
    options: &Options,
    budget: &Budget,
    threads: Option<&ThreadPool>,
) -> Option<()> {
    let stop = || budget.is_polish_over();
    let best = incumbent.best().filter(|_| !stop())?;
    let (rank, maker) = (best.rank, incumbent.method().or(Some(Method::Tabu)));
    if rank.tardiness == Value::ZERO && rank.moved == 0 {
        return None;
    }
    let ties = ties(incumbent.shop, incumbent.problem, &best.starts);
    let model = Model::new(&ties);
    let mut search =
        Search::new(&model, &sequences_of(&ties, &best.starts)?, options.seed, threads);
    let (era, bound) = (budget.polish_era(), proof::lower_bound(&ties));
    if rank.tardiness > bound && era.iterations > 0 {
        search.run(era, bound, &stop, &mut |starts| incumbent.offer(starts, Some(Method::Tabu)));
    }
    let tardiness = incumbent.best()?.rank.tardiness;
    if options.method == Method::Best && ties.tasks.len() <= EXACT_TASKS && tardiness > bound {
        let exact = proof::exact(&ties, Some(tardiness), era.iterations / 10, &stop);
        if let Some(starts) = exact.starts {
            search.consider(&sequences_of(&ties, &starts)?);
            incumbent.offer(starts, Some(Method::Best));
        }
    }
    let earlier = incumbent.earlier.as_ref().filter(|_| !stop())?;
    let sequences = repair::adjusted(incumbent.problem, earlier).ok()?;
    let starts = search.settle(&sequences, earlier, era.iterations * 2, &stop);
    incumbent.offer(starts, incumbent.method().and(maker));
    Some(())
}

/// The problem of least total tardiness, among plans that cost no more than these starts.
fn ties(shop: &Shop, problem: &Problem, starts: &[Time]) -> Problem {
    let mut ties = problem.clone();
    (ties.objective, ties.settled) = (Objective::TotalTardiness, Value::ZERO);
    let value = problem.value(starts).to_time();
    for job in &mut ties.jobs {
        let last = job.tasks.end - 1;
        if let Some(end) =
            latest_end(problem.objective, job, problem.end(last, starts[last]), value)
        {
            let latest = &mut ties.tasks[last].latest;
            *latest = problem.latest_start(last, end).min(*latest);
        }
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
