//! The planner that the floor calls at a review.

use crate::plan::Plan;
use crate::shop::{Constraint, Shop};
use crate::solve::{Method, Options, solve};
use crate::stop::Stop;

/// A review's search is limited in moves and not in time, so that a seed fixes its plan.
const REVIEW_ITERATIONS: u64 = 500;

/// Plans a shop as it stands. Where the floor has made a pin, a latest start or a firm goal
/// impossible, it plans for what the floor itself keeps: pins as not-before times.
///
/// Once `abandoned` is requested it makes no more plans, so that the run ends quickly.
pub fn planner(method: Method, abandoned: Stop) -> impl Fn(&Shop) -> Option<Plan> + Sync {
    let iterations = Some(REVIEW_ITERATIONS);
    let options = Options { method, threads: 1, iterations, ..Options::default() };
    move |shop| {
        if abandoned.requested() {
            return None;
        }
        let plan = |shop: &Shop| solve(shop, &options, &abandoned, &mut |_| ()).ok();
        plan(shop).or_else(|| plan(&softened(shop)?)).map(|solution| solution.plan)
    }
}

fn softened(shop: &Shop) -> Option<Shop> {
    let mut softened = shop.clone();
    let is_hard = |c| matches!(c, Constraint::Pin(..) | Constraint::By(..) | Constraint::Firm(_));
    let lifted = softened.lift(is_hard);
    for constraint in shop.constraints() {
        if let Constraint::Pin(op, time) = *constraint {
            softened.impose(Constraint::After(op, time)).ok()?;
        }
    }
    (lifted > 0).then_some(softened)
}
