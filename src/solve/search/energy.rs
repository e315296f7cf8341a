//! What annealing minimises under an objective that adds up over jobs.

use super::graph::Graph;
use super::model::Model;
use crate::shop::{Objective, TaskId, Time};
use crate::solve::job_cost;

// These are judgements, of which no tuning is on record.
/// When jobs are counted: the tardiness at which one is given up, in mean job lengths.
const PATIENCE: f64 = 0.4;
/// When jobs are counted: the energy of being late at all, beside at most 1 for how late.
const LATE: f64 = 0.2;
/// When jobs are counted: the energy of a usual delay.
const COUNTED_DELAY: f64 = 0.35;

/// A job that can cost something.
#[derive(Clone, Copy)]
pub struct DueJob {
    pub last: TaskId,
    /// When that task must end.
    pub goal: Time,
    pub weight: f64,
}

impl DueJob {
    #[inline]
    pub fn tardiness(&self, graph: &Graph) -> f64 {
        (graph.end(self.last) - self.goal).ticks().max(0) as f64
    }
}

#[derive(Clone, Copy, Default)]
pub struct AnnealedCost {
    /// What is annealed.
    pub energy: f64,
    /// The objective, near enough to tell when the exact score is worth finding.
    pub value: f64,
}

pub struct Energy {
    pub dues: Vec<DueJob>,
    /// When jobs are counted: the tardiness at which one is given up.
    pub patience: Option<f64>,
    /// What it costs to delay a usual job by a usual task. Temperatures are multiples of it.
    pub usual_delay: f64,
}

impl Energy {
    pub fn new(model: &Model) -> Self {
        let problem = model.problem;
        let dues = problem.jobs.iter().filter_map(|job| {
            let weight = job_cost::weight(problem, job);
            Some(DueJob { last: job.last(), goal: job.last_end(job.goal?), weight })
        });
        let dues: Vec<DueJob> = dues.filter(|due| due.weight > 0.0).collect();
        let weight = dues.iter().map(|due| due.weight).sum::<f64>() / dues.len().max(1) as f64;
        let work = problem.jobs.iter().map(|job| problem.work(job)).sum::<Time>().ticks() as f64;
        let counts = problem.objective == Objective::TardyJobs;
        Self {
            dues,
            patience: counts.then_some(PATIENCE * work / problem.jobs.len() as f64 + 1.0),
            usual_delay: if counts { COUNTED_DELAY } else { weight * work / model.tasks() as f64 },
        }
    }

    /// Whether the objective is the number of tardy jobs.
    pub fn counts_jobs(&self) -> bool {
        self.patience.is_some()
    }

    pub fn cost(&self, graph: &Graph) -> AnnealedCost {
        let tardiness = |due: &DueJob| due.tardiness(graph);
        let Some(patience) = self.patience else {
            let value = self.dues.iter().map(|due| due.weight * tardiness(due)).sum();
            return AnnealedCost { energy: value, value };
        };
        // A count alone is flat. This slopes towards saving the jobs that are nearly on time.
        let mut cost = AnnealedCost::default();
        for late in self.dues.iter().map(tardiness) {
            let count = late.min(1.0);
            cost.energy = cost.energy + LATE * count + (late / patience).min(1.0).sqrt();
            cost.value += count;
        }
        cost
    }

    /// The jobs that are late and have not been given up.
    pub fn worth_hurrying(&self, graph: &Graph) -> impl Iterator<Item = &DueJob> {
        self.dues.iter().filter(|due| {
            let late = due.tardiness(graph);
            late > 0.0 && !self.has_given_up(late)
        })
    }

    /// Whether a job that is this late costs no more for being later.
    #[inline]
    pub fn has_given_up(&self, tardiness: f64) -> bool {
        self.patience.is_some_and(|patience| tardiness >= patience)
    }
}
