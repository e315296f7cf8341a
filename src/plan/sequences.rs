//! A plan reduced to the order of work on each machine, and the times that follow from that.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use typed_index_collections::ti_vec;

use super::Plan;
use crate::shop::{OpId, PerMachine, Problem, Shop, TaskId, Time};

/// For each machine, its tasks in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sequences(pub PerMachine<Vec<TaskId>>);

/// Operations of which each must precede the next, and the last the first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Circle(pub Vec<OpId>);

impl Circle {
    /// "7.1 → 7.2 → 6.1 → 7.1".
    pub fn describe(&self, shop: &Shop) -> String {
        let round = self.0.iter().chain(self.0.first());
        round.map(|&op| shop.op_name(op)).collect::<Vec<_>>().join(" → ")
    }
}

impl Sequences {
    /// The sequences nearest to a plan that keep the problem's routes and orders. The plan may
    /// predate an edit: tasks that it lacks go last. Fails only if the orders make a circle.
    pub fn of(problem: &Problem, plan: &Plan) -> Result<Self, Circle> {
        let time = |task: TaskId| {
            let slot = plan.slot(problem.tasks[task].op);
            slot.map_or((Time::NEVER, Time::NEVER), |slot| (slot.start, slot.end))
        };
        Self::by_key(problem, time)
    }

    /// Lowest key first, as far as routes and orders allow.
    pub fn by_key<K: Ord>(problem: &Problem, key: impl Fn(TaskId) -> K) -> Result<Self, Circle> {
        let mut machines = ti_vec![Vec::new(); problem.machines()];
        for task in in_precedence_order(problem, problem.orders.clone(), key)? {
            machines[problem.tasks[task].machine].push(task);
        }
        Ok(Self(machines))
    }

    /// Each task's start when everything is as early as these sequences allow. Latest starts are
    /// not looked at.
    pub fn starts(&self, problem: &Problem) -> Result<Vec<Time>, Circle> {
        let neighbours =
            self.0.iter().flat_map(|tasks| tasks.array_windows().map(|&[a, b]| (a, b)));
        let arcs = neighbours.chain(problem.orders.iter().copied()).collect();
        let mut starts = vec![Time::ZERO; problem.tasks.len()];
        let mut ends = starts.clone();
        let mut free_from = ti_vec![Time::ZERO; problem.machines()];
        for task in in_precedence_order(problem, arcs, |_| ())? {
            let previous = problem.previous(task);
            let ready =
                previous.map_or(Time::ZERO, |p| problem.ready_after(task, starts[p], ends[p]));
            let free = &mut free_from[problem.tasks[task].machine];
            starts[task] = problem.earliest_start(task, ready.max(*free));
            ends[task] = problem.end(task, starts[task]);
            *free = ends[task];
        }
        Ok(starts)
    }

    /// The plan of [`Sequences::starts`].
    pub fn plan(&self, shop: &Shop, problem: &Problem) -> Result<Plan, Circle> {
        Ok(Plan::from_starts(shop, problem, &self.starts(problem)?))
    }
}

/// All tasks, each after its route and after whatever an arc puts before it.
fn in_precedence_order<K: Ord>(
    problem: &Problem,
    mut arcs: Vec<(TaskId, TaskId)>,
    key: impl Fn(TaskId) -> K,
) -> Result<Vec<TaskId>, Circle> {
    let tasks = 0..problem.tasks.len();
    arcs.extend(tasks.clone().filter_map(|task| Some((task, problem.next(task)?))));
    arcs.sort_unstable();
    let mut waits = vec![0_u32; tasks.len()];
    arcs.iter().for_each(|&(_, after)| waits[after] += 1);

    let entry = |task| Reverse((key(task), task));
    let mut ready: BinaryHeap<_> = tasks.filter(|&task| waits[task] == 0).map(entry).collect();
    let mut order = Vec::with_capacity(waits.len());
    while let Some(Reverse((_, task))) = ready.pop() {
        order.push(task);
        let first = arcs.partition_point(|&(before, _)| before < task);
        for &(_, after) in arcs[first..].iter().take_while(|&&(before, _)| before == task) {
            waits[after] -= 1;
            if waits[after] == 0 {
                ready.push(entry(after));
            }
        }
    }
    match waits.iter().position(|&waits| waits > 0) {
        None => Ok(order),
        Some(stuck) => Err(circle_behind(problem, stuck, &arcs, &waits)),
    }
}

/// Every stuck task waits for another, so walking back from one must come round.
fn circle_behind(
    problem: &Problem,
    stuck: TaskId,
    arcs: &[(TaskId, TaskId)],
    waits: &[u32],
) -> Circle {
    let mut awaited = vec![stuck; waits.len()];
    for &(before, after) in arcs.iter().filter(|&&(before, _)| waits[before] > 0) {
        awaited[after] = before;
    }
    let on_circle = (0..waits.len()).fold(stuck, |task, _| awaited[task]);
    let back = |&task: &TaskId| Some(awaited[task]).filter(|&task| task != on_circle);
    let walk = std::iter::successors(Some(on_circle), back);
    let mut ops: Vec<OpId> = walk.map(|task| problem.tasks[task].op).collect();
    ops.reverse();
    let lowest = (0..ops.len()).min_by_key(|&place| ops[place]).unwrap_or_default();
    ops.rotate_left(lowest);
    Circle(ops)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::plan::check;
    use crate::testing::{self, Dice, Features, shop};

    #[test]
    fn crossed_orders_are_named_as_a_circle() {
        let shop = shop(&["add 1 A:1 B:1", "add 2 B:1 A:1", "order 2.2 1.1", "order 1.2 2.1"]);
        let circle = Sequences::by_key(&Problem::new(&shop), |_| ()).unwrap_err();
        assert_eq!(circle.describe(&shop), "1.1 → 1.2 → 2.1 → 2.2 → 1.1");
    }

    proptest! {
        #![proptest_config(testing::seeded(500))]
        #[test]
        fn any_sequences_give_a_checked_plan_that_gives_them_back(seed: u64) {
            let mut dice = Dice::new(seed);
            let shop = dice.shop(5, 3, Features::Feasible);
            let problem = Problem::new(&shop);
            let keys: Vec<usize> = problem.tasks.iter().map(|_| dice.below(100)).collect();
            let sequences = Sequences::by_key(&problem, |task| keys[task]).unwrap();
            let plan = sequences.plan(&shop, &problem).unwrap();
            prop_assert_eq!(check(&shop, &plan), Ok(()));
            prop_assert_eq!(plan.value(&shop), problem.value(&sequences.starts(&problem).unwrap()));
            let again = Sequences::of(&problem, &plan).unwrap().plan(&shop, &problem).unwrap();
            prop_assert!(again.value(&shop) <= plan.value(&shop));
        }
    }
}
