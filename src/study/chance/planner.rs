//! The planner that the floor calls at a review.

use typed_index_collections::ti_vec;

use crate::floor::Standing;
use crate::plan::{Lists, Plan, Sequences, machines_like};
use crate::shop::{Constraint, Problem, Shop, TaskId};
use crate::solve::{Method, Options, solve};
use crate::stop::Stop;

/// A review's search is limited in moves and not in time, so that a seed fixes its plan.
const REVIEW_ITERATIONS: u64 = 500;

/// Plans a shop as it stands. A search starts from the lists in force, so that a short one does
/// not throw away a long one's work. Where the floor has made a pin, a latest start or a firm goal
/// impossible, it plans for what the floor itself keeps: pins as not-before times.
///
/// Once `stop` is requested it makes no more plans. The run then ends soon, and means nothing.
pub fn planner(method: Method, stop: Stop) -> impl Fn(&Standing) -> Option<Plan> + Sync {
    move |Standing { shop, lists }| {
        if stop.requested() {
            return None;
        }
        let (start, iterations) = (following(shop, lists), Some(REVIEW_ITERATIONS));
        let options = Options { method, threads: 1, iterations, start, ..Options::default() };
        let plan = |shop: &Shop| solve(shop, &options, &stop, &mut |_| ()).ok();
        plan(shop).or_else(|| plan(&softened(shop)?)).map(|solution| solution.plan)
    }
}

/// The plan that keeps to the lists, and puts last whatever they lack.
fn following(shop: &Shop, Lists(lists): &Lists) -> Option<Plan> {
    let problem = Problem::new(shop);
    let mut listings = ti_vec![None; shop.ops().len()];
    for (machine, list) in lists.iter_enumerated() {
        for (rank, entry) in list.iter().enumerate() {
            listings[entry.op] = Some((machine, rank));
        }
    }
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
