//! How a job's completion counts under the objective.

use crate::shop::{Objective, OpenJob, Problem, Time, Weight};

/// The moment from which the job's completion counts against it, if any does.
pub fn counts_from(problem: &Problem, job: &OpenJob) -> Option<Time> {
    match problem.objective {
        Objective::Makespan => Some(Time::ZERO),
        _ => job.goal,
    }
}

/// What a tick of the job's tardiness adds to the raw value.
pub fn raw_weight(problem: &Problem, job: &OpenJob) -> i64 {
    match problem.objective {
        Objective::WeightedTardiness => job.weight.scaled(),
        _ => Weight::SCALE,
    }
}

/// The job's weight, or 1 under an objective that does not heed it.
pub fn weight(problem: &Problem, job: &OpenJob) -> f64 {
    match problem.objective {
        Objective::WeightedTardiness => job.weight.to_f64(),
        _ => 1.0,
    }
}

/// How late a job that is `done` now may end without raising the value. Under a sum, that is only
/// as late as adds nothing to its own cost.
pub fn latest_end(objective: Objective, job: &OpenJob, done: Time, value: Time) -> Option<Time> {
    match objective {
        Objective::Makespan => Some(value),
        Objective::MaxTardiness => Some(job.goal? + value),
        Objective::TardyJobs => job.goal.filter(|&goal| done <= goal),
        Objective::WeightedTardiness if job.weight.scaled() == 0 => None,
        Objective::WeightedTardiness | Objective::TotalTardiness => Some(job.goal?.max(done)),
    }
}
