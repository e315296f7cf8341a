//! The planner that the floor calls at a review.

use typed_index_collections::ti_vec;

use crate::floor::ShopAtReview;
use crate::plan::{Lists, Method, Plan, Sequences, check, machines_like};
use crate::shop::{Constraint, MachineId, PerOp, Problem, Shop, TaskId};
use crate::solve::{Options, hsp, solve};
use crate::stop::Stop;
use crate::study::SearchFor;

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
        let start = following(shop, &listings);
        let options = Options { method, start, ..SearchFor::Review.options(shop) };
        let plan = |shop: &Shop| replan(shop, &listings, &options, &stop);
        plan(shop).or_else(|| plan(&softened(shop)?))
    }
}

fn replan(shop: &Shop, listings: &Listings, options: &Options, stop: &Stop) -> Option<Plan> {
    if options.method == Method::Hsp
        && let Some(plan) = resequenced(shop, listings, stop)
    {
        return Some(plan);
    }
    solve(shop, options, stop, &mut |_| ()).ok().map(|solution| solution.plan)
}

/// Where an operation stands in the lists in force.
#[derive(Clone, Copy)]
struct Listed {
    machine: MachineId,
    rank: usize,
}

type Listings = PerOp<Option<Listed>>;

fn listings(shop: &Shop, Lists(lists): &Lists) -> Listings {
    let mut listings = ti_vec![None; shop.ops().len()];
    for (machine, list) in lists.iter_enumerated() {
        for (rank, entry) in list.iter().enumerate() {
            listings[entry.op] = Some(Listed { machine, rank });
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
    let confined = problem.confined(|task| Some(listings[problem.tasks[task].op]?.machine));
    let schedule = hsp::tighten(&confined, &|| stop.requested())?;
    let plan = Plan::of_schedule(shop, &problem, &schedule);
    check(shop, &plan).is_ok().then_some(plan)
}

/// The plan that keeps to the lists, and puts last whatever they lack.
fn following(shop: &Shop, listings: &Listings) -> Option<Plan> {
    let problem = Problem::new(shop);
    let listing = |task: TaskId| listings[problem.tasks[task].op];
    let mut machines = ti_vec![Vec::new(); problem.machines()];
    let chosen = machines_like(&problem, |task| Some(listing(task)?.machine));
    for (task, machine) in chosen.into_iter_enumerated() {
        machines[machine].push(task);
    }
    for tasks in &mut machines {
        tasks.sort_by_key(|&task| listing(task).map_or(usize::MAX, |listed| listed.rank));
    }
    Sequences(machines).plan(shop, &problem).ok()
}

/// The shop with only the constraints that the floor itself keeps. `None` if it has no others.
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
