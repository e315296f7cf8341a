//! Dispatching on fixed priorities, which is several times quicker than a replay on the floor.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use typed_index_collections::ti_vec;

use super::model::Node;
use crate::shop::{MachineId, Problem, TaskId, Time};

/// The order in which tasks start if no machine idles while one waits for it. The problem's
/// orders must not make a circle.
pub fn dispatch(problem: &Problem, priorities: &[i64]) -> Vec<Node> {
    let tasks = problem.tasks.len();
    let mut waits: Vec<u32> = (0..tasks).map(|t| problem.previous(t).is_some().into()).collect();
    let mut orders = problem.orders.clone();
    orders.sort_unstable();
    orders.iter().for_each(|&(_, second)| waits[second] += 1);
    let mut ready: Vec<Time> = problem.tasks.iter().map(|task| task.earliest).collect();
    let mut queues = ti_vec![BinaryHeap::new(); problem.machines()];
    let mut is_due_to_choose = ti_vec![false; problem.machines()];

    // An event below `tasks` is that task's arrival; the rest are machines that fall free.
    let arrivals = (0..tasks).filter(|&task| waits[task] == 0);
    let mut events: BinaryHeap<_> = arrivals.map(|task| Reverse((ready[task], task))).collect();
    let mut order = Vec::with_capacity(tasks);
    while let Some(Reverse((now, event))) = events.pop() {
        let Some(machine) = event.checked_sub(tasks).map(MachineId::new) else {
            let machine = problem.tasks[event].machine;
            queues[machine].push(Reverse((priorities[event], event)));
            if !std::mem::replace(&mut is_due_to_choose[machine], true) {
                events.push(Reverse((problem.earliest_start(event, now), tasks + machine.index())));
            }
            continue;
        };
        let Some(Reverse((_, task))): Option<Reverse<(_, TaskId)>> = queues[machine].pop() else {
            is_due_to_choose[machine] = false;
            continue;
        };
        order.push(task as Node);
        let start = problem.earliest_start(task, now);
        let end = problem.end(task, start);
        events.push(Reverse((end, event)));
        let on_route = problem.next(task).map(|next| (next, problem.ready_after(next, start, end)));
        let ordered = orders[orders.partition_point(|&(first, _)| first < task)..].iter();
        let ordered = ordered.take_while(|order| order.0 == task).map(|order| (order.1, end));
        for (next, from) in on_route.into_iter().chain(ordered) {
            ready[next] = ready[next].max(from);
            waits[next] -= 1;
            if waits[next] == 0 {
                events.push(Reverse((ready[next], next)));
            }
        }
    }
    order
}
