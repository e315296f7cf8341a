//! What a dispatching rule knows of each task.

use typed_index_collections::ti_vec;

use crate::plan::last_starts;
use crate::shop::{OpenJob, PerMachine, PerTask, Problem, Time};
use crate::solve::job_cost::counts_from;

/// The job's goal, the task's duration, the job's work from the task on, the part of that work
/// which is on the busiest machines, and all the job's work.
pub type Attributes = [f64; 5];

/// How steeply a machine's scarcity falls with its load. A judgement.
const STEEPNESS: i32 = 8;

/// `None` for a task that no goal hurries.
pub fn attributes(problem: &Problem) -> PerTask<Option<Attributes>> {
    let scarcity = scarcity(problem);
    let goal = |job: &OpenJob| counts_from(problem, job).unwrap_or(Time::NEVER);
    // Work that another job needs is due when that one wants it.
    let inherited =
        if problem.precedences.has_needs() { Some(last_starts(problem, goal)) } else { None };
    let mut attributes = ti_vec![None; problem.tasks.len()];
    for job in &problem.jobs {
        let work = problem.work(job).to_f64();
        let mut remaining = 0.0;
        let mut scarce = 0.0;
        for task in job.tasks.clone().rev() {
            let option = problem.quickest(task);
            let duration = option.duration.to_f64();
            remaining += duration + problem.tasks[task].wait.to_f64();
            scarce += duration * scarcity[option.machine];
            let goal = match &inherited {
                Some(starts) => starts[task] + Time::nearest(remaining),
                None => goal(job),
            };
            if !goal.is_never() {
                attributes[task] = Some([goal.to_f64(), duration, remaining, scarce, work]);
            }
        }
    }
    attributes
}

/// For each machine, 1 if it is the busiest, falling steeply with its load.
fn scarcity(problem: &Problem) -> PerMachine<f64> {
    let mut loads = ti_vec![Time::ZERO; problem.machines()];
    for option in problem.options.iter().filter(|option| !problem.is_unlimited[option.machine]) {
        let options = problem.options_of(option.task).len() as i64;
        loads[option.machine] += Time::from_ticks(option.duration.ticks() / options);
    }
    let most = loads.iter().fold(Time::TICK, |most, &load| most.max(load)).to_f64();
    loads.iter().map(|load| (load.to_f64() / most).powi(STEEPNESS)).collect()
}
