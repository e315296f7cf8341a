//! What a walk is after, and how far a schedule is from it.

use super::front::CalmRank;
use super::tally::ChangeTally;
use crate::shop::{Objective, OpenJob, Problem, TaskId, Time, Value};
use crate::solve::baseline::Promise;
use crate::solve::search::graph::Graph;
use crate::solve::search::model::Ticks;

// These are judgements, of which no tuning is on record.
/// What a missed latest start weighs, beside as much delay to a job.
const VIOLATION: f64 = 3.0;
/// When jobs are counted: the tardiness at which one is given up, in usual tasks.
const PATIENCE: f64 = 6.0;

#[derive(Clone)]
pub struct WalkTarget {
    /// A lower value counts for no more than this one.
    pub value: Value,
    /// The jobs that must be on time.
    pub promises: Vec<Promise>,
}

/// Measures in delays of a usual job by a usual task, so that one temperature suits any shop.
#[derive(Clone, Copy)]
pub struct Yardstick {
    /// In ticks.
    pub task: f64,
    /// What such a delay adds to the raw value.
    value: f64,
}

impl Yardstick {
    pub fn of(problem: &Problem) -> Self {
        let mut durations: Vec<_> =
            problem.tasks.keys().map(|task| problem.quickest(task).duration).collect();
        durations.retain(|&duration| duration > Time::ZERO);
        durations.sort_unstable();
        // The median, since a few vendors' weeks would swamp a mean.
        let task = durations.get(durations.len() / 2).copied().unwrap_or(problem.grain);
        let cost =
            |job: &OpenJob| problem.objective.cost(task, Some(Time::ZERO), job.weight).raw() as f64;
        let value = problem.jobs.iter().map(cost).sum::<f64>() / problem.jobs.len() as f64;
        Self { task: task.ticks() as f64, value: value.max(1.0) }
    }
}

/// What is known of a timed graph.
#[derive(Clone, Copy)]
pub struct Evaluation {
    /// Zero if the target is met.
    pub shortfall: f64,
    pub value: Value,
    pub keeps_constraints: bool,
    tardiness: Ticks,
}

impl Evaluation {
    pub fn calm_rank(self, graph: &Graph, tally: &ChangeTally) -> Option<CalmRank> {
        if !self.keeps_constraints {
            return None;
        }
        Some(CalmRank {
            value: self.value,
            broken: tally.baseline().broken(graph.model.problem, |task| graph.end(task)),
            disruption: tally.disruption(),
            tardiness: self.tardiness,
        })
    }
}

impl WalkTarget {
    pub fn at(value: Value) -> Self {
        Self { value, promises: Vec::new() }
    }

    pub fn evaluate(&self, graph: &Graph, yardstick: Yardstick) -> Evaluation {
        let problem = graph.model.problem;
        let score = graph.score();
        let mut shortfall = (score.value - self.value).raw().max(0) as f64 / yardstick.value;
        if problem.objective == Objective::TardyJobs && shortfall > 0.0 {
            // A count alone is flat. This slopes towards saving the jobs that are nearly on time.
            let lateness = problem.jobs.iter().filter_map(|job| Some(late(graph, job, job.goal?)));
            shortfall += lateness
                .map(|late| (late / yardstick.task / PATIENCE).min(1.0).sqrt())
                .sum::<f64>();
        }
        let broken = self.promises.iter().map(|it| late(graph, &problem.jobs[it.job], it.due));
        shortfall += broken.sum::<f64>() / yardstick.task;
        if score.violation > 0 {
            let overruns =
                graph.model.limited.iter().map(|&task| graph.overrun(task).max(0) as f64);
            shortfall += VIOLATION * overruns.sum::<f64>() / yardstick.task;
        }
        let keeps_constraints = score.violation == 0;
        Evaluation { shortfall, value: score.value, keeps_constraints, tardiness: score.tardiness }
    }

    /// The tasks whose ends make the evaluation what it is.
    pub fn culprits(&self, graph: &Graph, evaluation: Evaluation) -> Vec<TaskId> {
        let problem = graph.model.problem;
        let limited = graph.model.limited.iter().copied();
        let mut culprits: Vec<_> = limited.filter(|&task| graph.overrun(task) > 0).collect();
        for promise in &self.promises {
            let job = &problem.jobs[promise.job];
            if late(graph, job, promise.due) > 0.0 {
                culprits.push(job.last());
            }
        }
        if evaluation.value <= self.value && !culprits.is_empty() {
            return culprits;
        }
        let least = if problem.objective.is_max() { evaluation.value } else { Value::ZERO };
        let counts = |job: &&OpenJob| {
            let done = job.completion(|task| graph.end(task));
            let cost = problem.objective.cost(done, job.goal, job.weight);
            cost > Value::ZERO && cost >= least
        };
        culprits.extend(problem.jobs.iter().filter(counts).map(OpenJob::last));
        culprits
    }
}

/// The job's tardiness against a date, in ticks.
pub fn late(graph: &Graph, job: &OpenJob, due: Time) -> f64 {
    (job.completion(|task| graph.end(task)) - due).ticks().max(0) as f64
}
