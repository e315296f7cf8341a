//! The short, repeatable searches from which remedies and quotes are made.

use std::time::{Duration, Instant};

use crate::plan::{Plan, Sequences, check};
use crate::shop::{Problem, Shop, Value};
use crate::solve::{self, Options, Solution, proof};
use crate::stop::Stop;
use crate::study::SearchFor;

/// Until it is stopped or out of time, the same seed gives the same answers.
pub struct WhatIfSolver<'a> {
    seed: u64,
    deadline: Option<Instant>,
    stop: &'a Stop,
}

impl<'a> WhatIfSolver<'a> {
    /// The time limit is for all its searches together.
    pub fn new(seed: u64, time_limit: Option<Duration>, stop: &'a Stop) -> Self {
        Self {
            seed,
            deadline: time_limit.and_then(|limit| Instant::now().checked_add(limit)),
            stop,
        }
    }

    /// Whether it has been stopped or has run out of time.
    pub fn is_over(&self) -> bool {
        self.stop.requested() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Searches from a plan, which need not fit the shop.
    pub(super) fn improve(&self, shop: &Shop, start: &Plan) -> Option<Solution> {
        if self.is_over() {
            return None;
        }
        let options = Options {
            seed: self.seed,
            time_limit: self.deadline.map(|end| end.saturating_duration_since(Instant::now())),
            start: Some(start.clone()),
            ..SearchFor::WhatIf.options(shop)
        };
        solve::solve(shop, &options, self.stop, &mut |_| ()).ok()
    }

    /// A plan of at most this value. On a small shop the exact search has the last word, so that
    /// failure usually means that there is none.
    pub(super) fn reach(&self, shop: &Shop, start: &Plan, wanted: Value) -> Option<Plan> {
        let problem = Problem::new(shop);
        if proof::lower_bound(&problem) > wanted {
            return None;
        }
        let Solution { plan, value, optimal, .. } = self.improve(shop, start)?;
        if value <= wanted {
            return Some(plan);
        }
        if optimal {
            return None;
        }
        let schedule =
            proof::short_exact(&problem, wanted + Value::from_raw(1), &|| self.is_over())
                .schedule?;
        let plan = Plan::of_schedule(shop, &problem, &schedule);
        self.improve(shop, &plan).map(|polished| polished.plan)
    }
}

/// The plan's order of work, as early as this shop allows, if that keeps its constraints.
pub(super) fn retimed(shop: &Shop, plan: &Plan) -> Option<Plan> {
    let problem = Problem::new(shop);
    let plan = Sequences::of(&problem, plan).ok()?.plan(shop, &problem).ok()?;
    check(shop, &plan).is_ok().then_some(plan)
}
