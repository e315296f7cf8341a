//! The objective as one integer, counted in the largest steps that every plan's value keeps to.

use aries_solver::prelude::{INT_CST_MAX, IntCst, LinSum, Lit, VarCst};
use num_integer::Integer;

use super::clock::Grain;
use super::intervals::Intervals;
use crate::shop::{Objective, OpenJob, Problem, Time, Value};
use crate::solve::job_cost::{self, raw_weight};
use crate::solve::proof::engine::Engine;

/// Turns values into costs and back.
#[derive(Clone, Copy)]
pub struct CostScale {
    objective: Objective,
    settled: Value,
    /// The raw value of a cost of 1.
    step: i128,
}

impl CostScale {
    pub fn of(problem: &Problem) -> Self {
        let step = match problem.objective {
            Objective::TardyJobs => Value::SCALE,
            _ => i128::from(problem.grain.ticks()) * i128::from(common_weight(problem)),
        };
        Self { objective: problem.objective, settled: problem.settled, step }
    }

    pub fn value(self, cost: IntCst) -> Value {
        self.objective.combine([self.settled, Value::from_raw(i128::from(cost) * self.step)])
    }

    /// The least cost whose value is at least this.
    pub fn cost(self, value: Value) -> IntCst {
        if value <= self.settled {
            return 0;
        }
        let open = if self.objective.is_max() { value } else { value - self.settled };
        Integer::div_ceil(&open.raw(), &self.step).min(INT_CST_MAX.into()) as IntCst
    }
}

/// The moment from which a job's completion adds to the cost, if any does.
pub fn counts_from(problem: &Problem, job: &OpenJob) -> Option<Time> {
    if raw_weight(problem, job) == 0 {
        return None;
    }
    job_cost::counts_from(problem, job)
}

fn common_weight(problem: &Problem) -> i64 {
    let weights = problem.jobs.iter().map(|job| raw_weight(problem, job));
    weights.fold(0, |common: i64, weight| common.gcd(&weight)).max(1)
}

/// A variable that is at least the plan's cost and at most `most`, unless it could overflow.
pub fn encode(
    engine: &mut Engine,
    problem: &Problem,
    intervals: &Intervals,
    most: IntCst,
) -> Option<VarCst> {
    let mut jobs = Vec::new();
    for job in &problem.jobs {
        if let Some(lateness) = lateness(problem, intervals, job)
            && engine.most(lateness) > 0
        {
            jobs.push(CostlyJob { lateness, weight: raw_weight(problem, job) });
        }
    }
    if problem.objective.is_max() {
        return Some(encode_maximum(engine, &jobs, most));
    }
    encode_sum(engine, problem, &jobs, most)
}

/// A job that may be late.
struct CostlyJob {
    /// In grains.
    lateness: VarCst,
    weight: i64,
}

fn lateness(problem: &Problem, intervals: &Intervals, job: &OpenJob) -> Option<VarCst> {
    let on_time = job.last_end(counts_from(problem, job)?);
    Some(intervals.of_task(job.last())?.end - Grain(problem.grain).count(on_time))
}

fn encode_maximum(engine: &mut Engine, jobs: &[CostlyJob], most: IntCst) -> VarCst {
    let worst = jobs.iter().map(|job| engine.most(job.lateness)).max();
    let cost = engine.integer(0, most.min(worst.unwrap_or(0)), Lit::TRUE);
    for job in jobs {
        engine.order(job.lateness, cost);
    }
    cost
}

fn encode_sum(
    engine: &mut Engine,
    problem: &Problem,
    jobs: &[CostlyJob],
    most: IntCst,
) -> Option<VarCst> {
    let common_weight = common_weight(problem);
    let mut sum = LinSum::zero();
    let mut worst = 0;
    for &CostlyJob { lateness, weight } in jobs {
        let term = if problem.objective == Objective::TardyJobs {
            let is_late = engine.boolean(Lit::TRUE);
            engine.clause([is_late, lateness.le_lit(0)]);
            is_late.variable().into()
        } else {
            let tardiness = engine.integer(0, engine.most(lateness), Lit::TRUE);
            engine.order(lateness, tardiness);
            tardiness
        };
        let factor = IntCst::try_from(weight / common_weight).ok()?;
        worst += i128::from(factor) * i128::from(engine.most(term));
        sum += term.var * factor;
    }
    let most = worst.min(most.into());
    if most > i128::from(super::LARGEST) {
        return None;
    }
    Some(engine.at_least(sum, most as IntCst))
}
