//! Schedules to start from, made by dispatching on fixed priorities.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::RngExt;

use super::Random;
use super::model::Node;
use crate::shop::{Objective, Problem, TaskId, Time};

/// The most by which chance moves a job, in its own lengths.
const BLUR: f64 = 0.5;

/// What decides a task's priority. Each part is in the shop's unit.
#[derive(Clone, Copy)]
struct Traits {
    goal: f64,
    weight: f64,
    duration: f64,
    /// The work of this task and the job's later ones.
    remaining: f64,
    /// The job's work in all.
    work: f64,
}

/// A few schedules that suit the objective, likeliest first.
pub fn promising(problem: &Problem) -> impl Iterator<Item = Vec<Node>> {
    let rules: &[fn(Traits) -> f64] = match problem.objective {
        Objective::Makespan | Objective::MaxTardiness => &[
            |t| t.goal - t.remaining,
            |t| t.goal - 2.0 * (t.remaining - t.duration),
            |t| t.goal - 4.0 * (t.remaining - 2.0 * t.duration),
        ],
        _ => &[
            |t| t.goal / t.weight,
            |t| (t.remaining + 4.0 * t.duration) / t.weight,
            |t| (t.goal + 10.0 * t.duration) / t.weight,
            |t| t.goal - t.remaining + t.duration,
            |t| t.work / t.weight,
        ],
    };
    rules.iter().map(|&rule| dispatch(problem, &priorities(problem, |_, traits| rule(traits))))
}

/// A schedule by a sensible rule, blurred so that no two are alike.
pub fn random(problem: &Problem, random: &mut Random) -> Vec<Node> {
    let blur = BLUR;
    let luck: Vec<f64> = problem.jobs.iter().map(|_| random.random_range(-blur..blur)).collect();
    let rule = |job: usize, t: Traits| match problem.objective.is_max() {
        true => t.goal - t.remaining + t.work * luck[job],
        false => (t.goal + t.work * luck[job]) / t.weight,
    };
    dispatch(problem, &priorities(problem, rule))
}

/// Lowest first. Work that leads to a latest start goes before all other.
fn priorities(problem: &Problem, rule: impl Fn(usize, Traits) -> f64) -> Vec<i64> {
    let mut priorities = vec![0; problem.tasks.len()];
    for (id, job) in problem.jobs.iter().enumerate() {
        let goal = match problem.objective {
            Objective::Makespan => 0.0,
            _ => job.goal.unwrap_or(Time::LIMIT).to_f64(),
        };
        let is_weighted = problem.objective == Objective::WeightedTardiness;
        let weight = if is_weighted { job.weight.to_f64().max(1e-6) } else { 1.0 };
        let work = problem.tasks[job.tasks.clone()].iter().map(|t| t.duration.to_f64()).sum();
        let mut remaining = 0.0;
        for task in job.tasks.clone().rev() {
            let duration = problem.tasks[task].duration.to_f64();
            remaining += duration;
            let traits = Traits { goal, weight, duration, remaining, work };
            priorities[task] = Time::nearest(rule(id, traits)).ticks();
        }
    }
    priorities
}

/// The order in which tasks start if no machine idles while one waits for it. The problem's
/// orders must not make a circle.
fn dispatch(problem: &Problem, priorities: &[i64]) -> Vec<Node> {
    let tasks = problem.tasks.len();
    let mut waits: Vec<u32> = (0..tasks).map(|t| problem.previous(t).is_some().into()).collect();
    let mut orders = problem.orders.clone();
    orders.sort_unstable();
    orders.iter().for_each(|&(_, second)| waits[second] += 1);
    let mut ready: Vec<Time> = problem.tasks.iter().map(|task| task.earliest).collect();
    let mut queues = vec![BinaryHeap::new(); problem.machines()];
    let mut is_due_to_choose = vec![false; problem.machines()];

    // An event below `tasks` is that task's arrival; the rest are machines that fall free.
    let arrivals = (0..tasks).filter(|&task| waits[task] == 0);
    let mut events: BinaryHeap<_> = arrivals.map(|task| Reverse((ready[task], task))).collect();
    let mut order = Vec::with_capacity(tasks);
    while let Some(Reverse((now, event))) = events.pop() {
        let Some(machine) = event.checked_sub(tasks) else {
            let machine = problem.tasks[event].machine;
            queues[machine].push(Reverse((priorities[event], event)));
            if !std::mem::replace(&mut is_due_to_choose[machine], true) {
                events.push(Reverse((problem.earliest_start(event, now), tasks + machine)));
            }
            continue;
        };
        let Some(Reverse((_, task))): Option<Reverse<(_, TaskId)>> = queues[machine].pop() else {
            is_due_to_choose[machine] = false;
            continue;
        };
        order.push(task as Node);
        let start = problem.earliest_start(task, now);
        let end = problem.end(task, start);
        events.push(Reverse((end, event)));
        let on_route = problem.next(task).map(|next| (next, problem.ready_after(next, start, end)));
        let ordered = orders[orders.partition_point(|&(first, _)| first < task)..].iter();
        let ordered = ordered.take_while(|order| order.0 == task).map(|order| (order.1, end));
        for (next, from) in on_route.into_iter().chain(ordered) {
            ready[next] = ready[next].max(from);
            waits[next] -= 1;
            if waits[next] == 0 {
                events.push(Reverse((ready[next], next)));
            }
        }
    }
    order
}
