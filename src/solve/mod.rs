//! Making plans.

mod best;
mod budget;
pub mod hsp;
mod incumbent;
mod method;
mod polish;
pub mod proof;
mod repair;
mod search;
#[cfg(test)]
mod tests;

use std::time::Duration;

use self::budget::Budget;
use self::incumbent::Incumbent;
pub use self::method::Method;
use self::proof::Conflict;
use crate::floor;
use crate::plan::Plan;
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

/// Makes a plan, telling `on_better` of each improvement on the way. Once stopped, it returns the
/// best plan so far.
pub fn solve(
    shop: &Shop,
    options: &Options,
    stop: &Stop,
    on_better: &mut dyn FnMut(&Solution),
) -> Result<Solution, NoPlan> {
    let budget = Budget::new(options, shop.ops().len(), stop);
    let problem = Problem::new(shop);
    let searches = matches!(options.method, Method::Best | Method::Tabu);
    let start = options.start.as_ref().filter(|_| searches);
    let mut incumbent = Incumbent::new(shop, &problem, start, budget.began, on_better);
    let schedule = match options.method {
        Method::Best | Method::Tabu => return best::solve(incumbent, options, budget),
        Method::Hsp => hsp::tighten(&problem, &|| budget.is_cut_short()),
        Method::Rule(rule) => floor::dispatch(&problem, rule).ok(),
    };
    if let Some(schedule) = schedule {
        incumbent.offer(schedule, Some(options.method));
    }
    incumbent.refute(&|| stop.requested())?;
    incumbent.finish(options.method)
}
