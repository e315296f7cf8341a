//! The optimum of a tiny shop by trying every order on every machine, for tests to compare with.
//!
//! It shares nothing with the searches: times come from [`Sequences`], and the checker and the plan
//! itself say what is feasible and what it is worth.

use crate::plan::{Sequences, check};
use crate::shop::{Objective, PerMachine, Problem, Shop, TaskId, Value};
use crate::testing::{Dice, Features};

/// Keeps one call to [`optimum`] within a few milliseconds.
const MOST_SEQUENCES: usize = 150;

/// The least value of any plan, or `None` if no plan keeps the constraints.
pub fn optimum(shop: &Shop) -> Option<Value> {
    let problem = Problem::new(shop);
    let orders: Vec<_> =
        machine_tasks(&problem).iter().map(|tasks| orders(&problem, tasks)).collect();
    let mut best = None;
    for mut number in 0..orders.iter().map(Vec::len).product() {
        let pick = |orders: &Vec<Vec<TaskId>>| {
            let order = orders[number % orders.len()].clone();
            number /= orders.len();
            order
        };
        let Ok(plan) = Sequences(orders.iter().map(pick).collect()).plan(shop, &problem) else {
            continue;
        };
        let value = plan.value(shop);
        if best.is_none_or(|best| value < best) && check(shop, &plan).is_ok() {
            best = Some(value);
        }
    }
    best
}

/// A random shop with a random objective, small enough for [`optimum`] and not trivial.
pub fn tiny_shop(dice: &mut Dice, features: Features) -> Shop {
    loop {
        let mut shop = dice.shop(4, 3, features);
        shop.objective = dice.pick(&Objective::ALL);
        if (2..=MOST_SEQUENCES).contains(&count_sequences(&Problem::new(&shop))) {
            return shop;
        }
    }
}

fn machine_tasks(problem: &Problem) -> PerMachine<Vec<TaskId>> {
    let on =
        |machine| problem.tasks.keys().filter(move |&t| problem.option_on(t, machine).is_some());
    problem.calendars.keys().map(|machine| on(machine).collect()).collect()
}

fn count_sequences(problem: &Problem) -> usize {
    let mut count = 1;
    for tasks in machine_tasks(problem) {
        for (place, &task) in tasks.iter().enumerate() {
            let job = problem.tasks[task].job;
            let visits = tasks[..=place].iter().filter(|&&t| problem.tasks[t].job == job).count();
            count = count * (place + 1) / visits;
        }
    }
    count
}

/// Every order of one machine's tasks that keeps each job's visits in route order.
fn orders(problem: &Problem, tasks: &[TaskId]) -> Vec<Vec<TaskId>> {
    if tasks.is_empty() {
        return vec![Vec::new()];
    }
    let job = |place: usize| problem.tasks[tasks[place]].job;
    let firsts = (0..tasks.len()).filter(|&place| place == 0 || job(place - 1) != job(place));
    firsts
        .flat_map(|first| {
            let rests = orders(problem, &[&tasks[..first], &tasks[first + 1..]].concat());
            rests.into_iter().map(move |rest| [&[tasks[first]], &rest[..]].concat())
        })
        .collect()
}
