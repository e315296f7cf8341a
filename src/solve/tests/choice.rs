//! A choice of machines, under every method.

use super::*;
use crate::solve::proof::{lower_bound, overloads};

const THREE_JOBS: [&str; 4] =
    ["add 1 Mill:4 due 4", "add 2 Mill:4 due 4", "add 3 Mill:4 due 4", "objective makespan"];

fn mills(lines: &[&str]) -> Shop {
    edited(shop(&THREE_JOBS), lines)
}

fn machine_names(shop: &Shop, plan: &Plan) -> Vec<String> {
    plan.slots().map(|(_, slot)| shop.machine(slot.machine).name.to_string()).collect()
}

#[test]
fn every_method_uses_all_of_a_centre() {
    for (line, makespan) in
        [("centre Mill 2", 8), ("centre Mill 3", 4), ("centre Mill unlimited", 4)]
    {
        for method in Method::all() {
            let value = run(&mills(&[line]), &by(method)).unwrap().value;
            assert_eq!(value, t(makespan).into(), "{line}, {method}");
        }
    }
}

#[test]
fn the_search_leaves_the_machine_that_a_greedy_choice_takes() {
    let shop = shop(&["add 1 A:2 or B:3 C:9", "add 2 A:9 release 1", "objective makespan"]);
    assert_eq!(run(&shop, &by(Method::Rule(Rule::Slack))).unwrap().value, t(11).into());
    let shop = edited(shop, &["time 2.1 12"]);
    assert_eq!(run(&shop, &by(Method::Rule(Rule::Slack))).unwrap().value, t(14).into());
    let searched = run(&shop, &briefly(Method::Tabu, 50)).unwrap();
    assert_eq!(searched.value, t(13).into());
    assert_eq!(machine_names(&shop, &searched.plan), ["B", "C", "A"]);
}

#[test]
fn every_method_keeps_assign_and_forbid() {
    let shop = mills(&["centre Mill 2", "assign 1.1 Mill-2", "forbid 2.1 Mill-1"]);
    for method in Method::all() {
        let names = machine_names(&shop, &run(&shop, &by(method)).unwrap().plan);
        assert_eq!(names[..2], ["Mill-2", "Mill-2"], "{method}");
    }
}

#[test]
fn the_bound_counts_the_load_on_a_centre() {
    let mut shop = mills(&["add 4 Mill:4 due 4", "add 5 Mill:4 due 4", "centre Mill 2"]);
    assert_eq!(lower_bound(&Problem::new(&shop)), t(10).into());
    shop.objective = Objective::MaxTardiness;
    let found = overloads(&Problem::new(&shop), Time::ZERO);
    assert!(found[0].need(&shop).starts_with("20 on Mill between 0 and 4"));
}

#[test]
fn the_bound_counts_the_load_on_machines_that_are_no_centre() {
    let shop = shop(&[
        "add 1 A|B:6",
        "add 2 A|B:6",
        "add 3 A:6 or B:9",
        "add 4 +C:1",
        "objective makespan",
    ]);
    assert_eq!(lower_bound(&Problem::new(&shop)), t(9).into());
}

#[test]
fn a_conflict_names_the_assignments_that_make_it() {
    let free = mills(&["centre Mill 3", "firm 1", "firm 2", "forbid 3.1 Mill-3"]);
    assert!(run(&free, &by(Method::Best)).is_ok());
    let shop = edited(free, &["assign 1.1 Mill-1", "assign 2.1 Mill-1"]);
    let Err(NoPlan::Conflict(conflict)) = run(&shop, &by(Method::Best)) else { panic!() };
    assert_eq!(conflict.constraints.len(), 4);
    assert!(conflict.why.contains("assigned to Mill-1"), "{}", conflict.why);
}

#[test]
fn like_machines_do_not_trade_places_in_a_new_plan() {
    let before = mills(&["centre Mill 3"]);
    let start =
        run(&edited(before.clone(), &["assign 1.1 Mill-3"]), &by(Method::Best)).unwrap().plan;
    let after = edited(before.clone(), &["time 2.1 6"]);
    let solution = run(&after, &from(&start)).unwrap();
    assert_eq!(machine_names(&after, &solution.plan), machine_names(&before, &start));
}
