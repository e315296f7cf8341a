//! Setups, changeovers, waits and needs, under every method.

use super::*;
use crate::plan::{float, lpst};
use crate::solve::hsp::Run;

/// Red, white, red, white, with 5 between colours.
fn booth(lines: &[&str]) -> Shop {
    let jobs = [
        "add 1 Booth:2 family red due 50",
        "add 2 Booth:2 family white due 51",
        "add 3 Booth:2 family red due 52",
        "add 4 Booth:2 family white due 53",
        "changeover Booth * * 5",
        "mounted Booth red",
    ];
    edited(shop(&jobs), lines)
}

fn makespan(lines: &[&str], method: Method) -> Value {
    run(&edited(shop(lines), &["objective makespan"]), &by(method)).unwrap().value
}

fn changeover_total(shop: &Shop, options: &Options) -> Time {
    run(shop, options).unwrap().plan.changeovers(shop).into_iter().sum()
}

fn why_not(shop: &Shop) -> String {
    match run(shop, &by(Method::Best)) {
        Err(NoPlan::Conflict(conflict)) => conflict.why,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_changeover_needs_only_the_machine_and_a_setup_needs_the_job() {
    for method in [Method::Best, Method::Tabu] {
        assert_eq!(makespan(&["add 1 A:4 B:2 setup 3"], method), t(9).into());
        assert_eq!(makespan(&["add 1 A:4 B:2 setup 3 family red"], method), t(6).into());
        assert_eq!(
            makespan(&["add 1 A:4 B:2 setup 3 family red", "down B 1 3"], method),
            t(7).into()
        );
    }
}

#[test]
fn a_plan_changes_over_ahead_even_when_nobody_is_late() {
    let shop = shop(&["add 1 Saw:2 Booth:1 setup 3 family red due 50"]);
    assert_eq!(run(&shop, &by(Method::Best)).unwrap().plan.end(), t(4));
}

#[test]
fn every_method_counts_waits_by_the_clock_and_waits_for_what_is_needed() {
    for method in Method::all() {
        assert_eq!(makespan(&["add 1 A:1 wait 4 B:1 wait 2", "down B 1 5"], method), t(8).into());
        assert_eq!(makespan(&["add 1 A:6 wait 4 B:9", "overlap 1.2 5"], method), t(14).into());
        let assembly = ["add 7 A:3 wait 1 B:5 wait 2", "add 3 +C:1"];
        assert_eq!(makespan(&[assembly[0], assembly[1], "needs 3.1 7"], method), t(12).into());
        assert_eq!(
            makespan(&[assembly[0], assembly[1], "time 3.1 9", "needs 3.1 7.1"], method),
            t(13).into()
        );
    }
}

#[test]
fn the_search_groups_families_and_splits_them_for_a_due_date() {
    for objective in ["objective makespan", "objective total-tardiness"] {
        let shop = booth(&[objective, "due 1 13", "due 2 13", "due 3 13", "due 4 13"]);
        assert_eq!(changeover_total(&shop, &briefly(Method::Tabu, 200)), t(5), "{objective}");
    }
    let shop = booth(&["due 1 2", "due 2 9", "due 3 16"]);
    let solution = run(&shop, &briefly(Method::Tabu, 200)).unwrap();
    assert_eq!(solution.value, Value::ZERO);
    assert_eq!(solution.plan.changeovers(&shop).raw[..3], [t(0), t(5), t(5)]);
}

#[test]
fn a_fresh_plan_wastes_no_changeovers_and_a_saved_one_is_left_alone() {
    let shop = booth(&[]);
    assert_eq!(changeover_total(&shop, &by(Method::Best)), t(5));
    assert_eq!(changeover_total(&shop, &from(&testing::in_job_order(&shop))), t(15));
}

#[test]
fn atcs_groups_families_where_slack_does_not() {
    assert_eq!(changeover_total(&booth(&[]), &by(Method::Rule(Rule::Slack))), t(15));
    assert_eq!(changeover_total(&booth(&[]), &by(Method::Rule(Rule::Atcs))), t(5));
}

#[test]
fn a_way_round_may_be_quicker_than_a_changeover() {
    let lines = [
        "remove 3",
        "remove 4",
        "changeover Booth red white 20",
        "due 1 2",
        "due 2 16",
        "firm 1",
        "firm 2",
    ];
    let direct = booth(&lines);
    assert!(
        why_not(&direct).contains("takes 20 to change to white, until 20"),
        "{}",
        why_not(&direct)
    );
    let by_way_of_pink = edited(direct, &["add 5 Booth:2 family pink"]);
    assert_eq!(changeover_total(&by_way_of_pink, &by(Method::Best)), t(10));
}

#[test]
fn the_first_of_a_family_cannot_hide_behind_the_others() {
    let mut shop =
        booth(&["mounted Booth none", "add 0 Booth:2 family red wait 6 +Oven:1", "pin 0.2 12"]);
    for job in 5..25 {
        shop.edit(&format!("add {job} Booth|Oven:1 family red Booth|Oven:1 family white")).unwrap();
    }
    assert!(why_not(&shop).contains("0.1 must start by 4; but Booth takes 5 to change to red"));
}

#[test]
fn work_that_takes_no_time_keeps_its_turn() {
    let lines =
        ["add 1 A:0 family b", "add 2 A:0 family a", "add 3 A:1 family c", "changeover A * * 9"];
    let free =
        ["changeover A none a 0", "changeover A a b 0", "changeover A b c 0", "objective makespan"];
    let shop = edited(shop(&lines), &free);
    let solution = run(&shop, &by(Method::Best)).unwrap();
    assert_eq!((solution.value, solution.optimal), (t(1).into(), true));
    assert_eq!(solution.plan.by_machine(&shop).raw[0], [1, 0, 2].map(OpId::new));
}

#[test]
fn a_job_that_another_needs_inherits_its_urgency() {
    let shop = shop(&[
        "add other A:4 due 30",
        "add part A:3 wait 1",
        "add whole +B:2 due 6",
        "needs whole.1 part",
    ]);
    assert_eq!(lpst(&Problem::new(&shop)).raw, [t(26), t(0), t(4)]);
    for method in [Method::Rule(Rule::Slack), Method::Hsp] {
        let solution = run(&shop, &by(method)).unwrap();
        assert_eq!(solution.value, Value::ZERO, "{method}");
        assert_eq!(float(&shop, &solution.plan)[OpId::new(1)], t(0));
    }
}

#[test]
fn a_conflict_names_the_need_and_the_waits_behind_it() {
    let shop = shop(&["add 7 A:3 wait 4", "add 3 +B:2 due 8", "needs 3.1 7", "firm 3"]);
    let why = "job 3 needs 2 and cannot be done before 9 (3.1 needs job 7 and waits take 4), but it is firm and due at 8";
    assert_eq!(why_not(&shop), why);
}

#[test]
fn hsp_counts_changeovers_and_says_so() {
    let shop = booth(&["due 1 10", "due 2 11", "due 3 12", "due 4 13"]);
    let mut hsp = Run::new(&shop).unwrap();
    let mut story = String::new();
    while !hsp.hsp().is_finished() {
        hsp.advance();
        story += &hsp.sentence();
    }
    assert!(story.contains("after a changeover of 5"), "{story}");
    assert_eq!(hsp.best().unwrap().value(&shop), Value::ZERO, "{story}");
}
