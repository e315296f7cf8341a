//! The planner that the floor calls at a review.

use typed_index_collections::ti_vec;

use crate::floor::ShopAtReview;
use crate::plan::Method;
use crate::plan::{Lists, Plan, Sequences, check, machines_like};
use crate::shop::{Constraint, MachineId, PerOp, Problem, Shop, TaskId};
use crate::solve::{Options, hsp, solve};
use crate::stop::Stop;

/// A review's search is limited in moves and not in time, so that a seed fixes its plan.
const REVIEW_ITERATIONS: u64 = 500;

/// Plans a shop as it stands. A search starts from the lists in force, so that a short one does
/// not throw away a long one's work, and HSP keeps their machines. Where the floor has made a pin,
/// a latest start or a firm goal impossible, it plans for what the floor itself keeps: pins as
/// not-before times.
///
/// Once `stop` is requested it makes no more plans. The run then ends soon, and means nothing.
pub fn planner(method: Method, stop: Stop) -> impl Fn(&ShopAtReview) -> Option<Plan> + Sync {
    move |ShopAtReview { shop, lists }| {
        if stop.requested() {
            return None;
        }
        let listings = listings(shop, lists);
        let options = Options {
            method,
            threads: 1,
            iterations: Some(REVIEW_ITERATIONS),
            start: following(shop, &listings),
            ..Options::default()
        };
        let plan = |shop: &Shop| {
            if method == Method::Hsp
                && let Some(plan) = resequenced(shop, &listings, &stop)
            {
                return Some(plan);
            }
            solve(shop, &options, &stop, &mut |_| ()).ok().map(|solution| solution.plan)
        };
        plan(shop).or_else(|| plan(&softened(shop)?))
    }
}

/// For each listed operation, its machine and its rank there.
type Listings = PerOp<Option<(MachineId, usize)>>;

fn listings(shop: &Shop, Lists(lists): &Lists) -> Listings {
    let mut listings = ti_vec![None; shop.ops().len()];
    for (machine, list) in lists.iter_enumerated() {
        for (rank, entry) in list.iter().enumerate() {
            listings[entry.op] = Some((machine, rank));
        }
    }
    listings
}

/// HSP's plan with listed work on its listed machines, in a shop where it could be on others.
fn resequenced(shop: &Shop, listings: &Listings, stop: &Stop) -> Option<Plan> {
    let problem = Problem::new(shop);
    if !problem.has_choice() {
        return None;
    }
    let confined = problem.confined(|task| Some(listings[problem.tasks[task].op]?.0));
    let schedule = hsp::tighten(&confined, &|| stop.requested())?;
    let plan = Plan::of_schedule(shop, &problem, &schedule);
    check(shop, &plan).is_ok().then_some(plan)
}

/// The plan that keeps to the lists, and puts last whatever they lack.
fn following(shop: &Shop, listings: &Listings) -> Option<Plan> {
    let problem = Problem::new(shop);
    let listing = |task: TaskId| listings[problem.tasks[task].op];
    let mut machines = ti_vec![Vec::new(); problem.machines()];
    for (task, machine) in
        machines_like(&problem, |task| Some(listing(task)?.0)).into_iter_enumerated()
    {
        machines[machine].push(task);
    }
    for tasks in &mut machines {
        tasks.sort_by_key(|&task| listing(task).map_or(usize::MAX, |(_, rank)| rank));
    }
    Sequences(machines).plan(shop, &problem).ok()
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
