//! Fitting an earlier plan to a shop that has been edited since.

use crate::plan::{Circle, Sequences};
use crate::shop::{Problem, TaskId, Time};

/// The earlier sequences, with new tasks last. `earlier` has each task's earlier start.
pub fn unchanged(problem: &Problem, earlier: &[Option<Time>]) -> Result<Sequences, Circle> {
    Sequences::by_key(problem, |task| {
        (earlier[task].unwrap_or(Time::NEVER), problem.tasks[task].duration)
    })
}

/// The earlier sequences, except that a task whose window has moved goes to where the window is
/// now, and a new job goes in where it would just meet its goal.
pub fn adjusted(problem: &Problem, earlier: &[Option<Time>]) -> Result<Sequences, Circle> {
    // Others go by their ends, so that only those that are done by a latest start precede it.
    let end = |task: TaskId, start| problem.end(task, problem.earliest_start(task, start));
    let mut keys = vec![Time::NEVER; problem.tasks.len()];
    for job in &problem.jobs {
        let (mut latest, mut on_time) = (Time::NEVER, job.goal.unwrap_or(Time::NEVER));
        for task in job.tasks.clone().rev() {
            latest = problem.latest_start(task, latest).min(problem.tasks[task].latest);
            on_time = problem.latest_start(task, on_time);
            keys[task] = end(task, earlier[task].unwrap_or(on_time)).min(latest);
        }
    }
    Sequences::by_key(problem, |task| (keys[task], earlier[task].unwrap_or(Time::NEVER)))
}
