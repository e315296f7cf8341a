//! Making plans.

pub mod hsp;
mod method;
mod pending;
pub mod proof;

use std::time::{Duration, Instant};

pub use method::Method;
use pending::Conflict;

use crate::plan::{Plan, Sequences, check};
use crate::shop::{Problem, Shop, Value};
use crate::stop::Stop;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub method: Method,
    pub seed: u64,
    /// 0 is one for each core.
    pub threads: usize,
    /// With neither this nor `iterations`, the search ends when it stops improving.
    pub time_limit: Option<Duration>,
    /// Moves of the search. With the seed, they fix the plan at any thread count.
    pub iterations: Option<u64>,
    /// The plan to improve on and stay near, in this shop's numbers. It need not fit the shop.
    pub start: Option<Plan>,
}

/// A plan that has passed the check.
#[derive(Clone, Debug)]
pub struct Solution {
    pub plan: Plan,
    /// The method that made it; none if the start plan was kept or only repaired.
    pub method: Option<Method>,
    /// The shop's objective, against its goals.
    pub value: Value,
    /// No plan has a lower value.
    pub bound: Value,
    /// Whether the value is proved to be the lowest.
    pub optimal: bool,
    /// Since the call began.
    pub seconds: f64,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum NoPlan {
    /// Proved: no plan exists.
    #[error("no plan exists: {}", .0.why)]
    Conflict(Conflict),
    /// A plan may exist, but this method found none in its time.
    #[error("no plan found: {0}")]
    NotFound(String),
}

/// Makes a plan, telling `on_better` of each improvement on the way.
pub fn solve(
    shop: &Shop,
    options: &Options,
    _stop: &Stop,
    on_better: &mut dyn FnMut(&Solution),
) -> Result<Solution, NoPlan> {
    let began = Instant::now();
    let problem = Problem::new(shop);
    let sequences = match &options.start {
        Some(start) => Sequences::of(&problem, start),
        None => Sequences::by_key(&problem, |task| problem.jobs[problem.tasks[task].job].goal),
    };
    let plan = sequences
        .and_then(|sequences| sequences.plan(shop, &problem))
        .map_err(|circle| NoPlan::NotFound(circle.describe(shop)))?;
    check(shop, &plan).map_err(|fault| NoPlan::NotFound(fault.why))?;
    let (value, bound) = (plan.value(shop), Value::ZERO);
    let method = options.start.is_none().then_some(options.method);
    let seconds = began.elapsed().as_secs_f64();
    let solution = Solution { plan, method, value, bound, optimal: value == bound, seconds };
    on_better(&solution);
    Ok(solution)
}
