//! Between the objective's values and the 64-bit costs that the relaxation adds up.

use num_integer::Integer;

use crate::shop::{Objective, Problem, Time, Value};
use crate::solve::job_cost::raw_weight;

// These leave room in 64 bits for the sums that are taken of them.
/// All the lateness within the horizon costs about two to this power.
const COST_BITS: u32 = 48;
/// The most that all of one machine's time may be worth.
pub const DEAREST_MACHINE: i64 = 1 << 56;
/// The cost of what cannot be done. Higher costs are lowered to it, so that a few can be added.
pub const IMPOSSIBLE: i64 = 1 << 60;

pub struct CostUnits {
    /// The value if no job ever queued. Costs are counted from here.
    pub alone: Value,
    /// A cost is a raw value times two to this power.
    exponent: i32,
    /// Every plan's raw value differs from `alone` by a multiple of this.
    step: i128,
    /// The same for the plans at the data's resolution, if finer ones may be better.
    coarse_step: Option<i128>,
}

impl CostUnits {
    /// `resolution` is the data's own, and `ceiling` the highest value that is likely to matter.
    pub fn new(problem: &Problem, resolution: Time, alone: Value, ceiling: Value) -> Self {
        let weights = problem.jobs.iter().filter(|job| job.goal.is_some());
        let weight =
            weights.fold(0, |common: i64, job| common.gcd(&raw_weight(problem, job))).max(1);
        let step_at = |grain: Time| match problem.objective {
            Objective::TardyJobs => Value::count(1).raw(),
            _ => i128::from(grain.ticks()) * i128::from(weight),
        };
        Self {
            alone,
            exponent: COST_BITS as i32 - (ceiling - alone).raw().max(1).ilog2() as i32,
            step: step_at(problem.grain),
            coarse_step: (resolution > problem.grain).then(|| step_at(resolution)),
        }
    }

    /// Of a rise in value, rounded down.
    pub fn cost(&self, rise: Value) -> i64 {
        let cost = scaled(rise.raw(), self.exponent);
        cost.clamp(0, IMPOSSIBLE.into()) as i64
    }

    /// What follows for the value if no plan costs less than this.
    pub fn bound(&self, cost: i128) -> Value {
        let rise = scaled(cost.max(0), -self.exponent);
        let bound = self.alone.raw() + Integer::div_ceil(&rise, &self.step) * self.step;
        // A bound is shown at the data's resolution.
        Value::from_raw(self.coarse_step.map_or(bound, |step| bound - bound % step))
    }
}

/// Times a power of two, rounded down.
fn scaled(number: i128, exponent: i32) -> i128 {
    if exponent < 0 { number >> -exponent } else { number.saturating_mul(1 << exponent) }
}
