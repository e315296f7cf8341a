//! Making plans.

mod baseline;
mod best;
mod budget;
mod clocks;
mod exhaust;
mod gap;
pub mod hsp;
mod incumbent;
mod insertion;
mod job_cost;
mod margin;
mod optimality;
mod parameters;
mod polish;
mod preemptive;
pub mod proof;
mod proving;
mod rank;
mod repair;
mod replan;
mod search;
#[cfg(test)]
mod tests;

use std::time::Duration;

use self::budget::Budget;
pub use self::gap::{ProofNews, prove};
use self::incumbent::Incumbent;
pub use self::insertion::insert;
pub use self::optimality::Optimality;
use self::proof::Conflict;
use self::rank::Ranker;
pub use self::replan::TradeOffs;
use crate::plan::{Method, Plan, Reference, Timing};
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
    /// What changes are counted against, such as the lists that were issued. Without it, `start`.
    pub reference: Option<Reference>,
    /// Only plans with at most so many changes count, also for the bound. A fresh plan has none.
    pub max_changes: Option<usize>,
    /// Whether a re-plan may change lists for less total tardiness, more margin or fewer changeovers.
    pub tidy: bool,
}

impl Options {
    /// Whether there are earlier lists to keep.
    pub fn is_replan(&self) -> bool {
        self.start.is_some() || self.reference.is_some()
    }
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
    let problem = problem_of(shop);
    let ranker = Ranker::new(shop, &problem, options);
    let mut incumbent = Incumbent::new(&ranker, options, budget.began(), on_better);
    let schedule = match options.method {
        Method::Best | Method::Tabu => return best::solve(incumbent, options, budget, None),
        Method::Hsp => {
            let confined = problem.confined(|task| {
                let slot = options.start.as_ref()?.slot(problem.tasks[task].op)?;
                Some(slot.machine)
            });
            hsp::tighten(&confined, &|| budget.is_cut_short())
        }
        Method::Rule(rule) => best::dispatch(&problem, rule).ok(),
    };
    if let Some(schedule) = schedule {
        incumbent.offer(schedule, Some(options.method));
    }
    incumbent.refute(&|| budget.is_cut_short())?;
    incumbent.finish(options.method)
}

/// Re-plans for every number of changes at once, and shows `on_found` what it has after each
/// stretch of search. It takes a few seconds at most, unless the options say otherwise.
pub fn trade_offs(
    shop: &Shop,
    options: &Options,
    stop: &Stop,
    on_found: &mut dyn FnMut(&TradeOffs),
) -> Result<Solution, NoPlan> {
    let budget = Budget::for_trade_offs(options, shop.ops().len(), stop);
    let problem = problem_of(shop);
    let mut ignore = |_: &Solution| ();
    let ranker = Ranker::new(shop, &problem, options);
    let incumbent = Incumbent::new(&ranker, options, budget.began(), &mut ignore);
    best::solve(incumbent, options, budget, Some(on_found))
}

/// Work with a choice of machines cannot start on one before its frozen work could end. No arc says
/// so until the choice is made, and rules, moves and bounds do better for knowing it.
fn problem_of(shop: &Shop) -> Problem {
    let mut problem = Problem::new(shop);
    if !problem.has_open_orders() || problem.finest().is_some() {
        return problem;
    }
    let Ok(heads) = Timing::without_queues(&problem).map(|timing| timing.heads()) else {
        return problem;
    };
    for id in problem.options.keys() {
        let option = problem.options[id];
        if let Some(frozen) = problem.frozen_ahead(option.task, option.machine) {
            problem.options[id].earliest = option.earliest.max(heads[frozen].end);
        }
    }
    problem
}
