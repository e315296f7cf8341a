//! Rules, constraints, progress and reviews, each on a shop small enough to follow.

use typed_index_collections::ti_vec;

use super::*;
use crate::plan::{Entry, Rule, check};
use crate::shop::{JobSpec, OpId, StepSpec, Time};
use crate::testing::{dated_shop, edited, in_job_order, shop, t};

fn under(procedure: Procedure, shop: &Shop) -> String {
    spans(shop, &recorded(shop, procedure, &in_job_order(shop)).outcome)
}

/// A shop whose first job takes 10 on A as expected and `actual` as recorded, then 6 on B.
fn overrunning(actual: i64, lines: &[&str]) -> Shop {
    let step = |machine: &str, expected, actual| StepSpec {
        actual: Some(t(actual)),
        ..StepSpec::on(machine, t(expected))
    };
    let route = vec![step("A", 10, actual), step("B", 6, 6)];
    let mut shop = shop(&[]);
    shop.add_job(&JobSpec { name: "1".into(), route, ..JobSpec::default() }).unwrap();
    edited(shop, lines)
}

#[test]
fn each_rule_picks_its_own_favourite() {
    let shop = shop(&[
        "add busy A:10",
        "add fifo A:9 release 1 due 200",
        "add spt A:1 release 2 due 200",
        "add edd A:2 release 2 due 20",
        "add slack A:8 +B:8 release 2 due 30",
        "add cr A:8 B:92 release 2 due 120",
        "add atc A:4 release 2 due 25 weight 20",
    ]);
    for rule in Rule::ALL {
        let run = recorded(&shop, Procedure::Rule(rule), &Plan::empty(&shop));
        // With no changeovers, ATCS is ATC.
        let favourite = if rule == Rule::Atcs { Rule::Atc } else { rule };
        assert_eq!(&*shop.job_of(run.decisions[1].chosen.op).name, favourite.name());
    }
}

#[test]
fn a_rule_as_planner_keeps_a_machine_for_a_pin_and_hurries_for_a_latest_start() {
    let planned = |lines: &[&str]| {
        let shop = shop(lines);
        let plan = by_slack(&shop).unwrap();
        assert_eq!(check(&shop, &plan), Ok(()));
        spans(&shop, &plan)
    };
    let long = "add 1 A:5 due 5";
    let short = "add 2 A:2 due 50";
    assert_eq!(planned(&[long, short, "add 3 A:1", "pin 3.1 3"]), "1.1 4–9, 2.1 0–2, 3.1 3–4");
    assert_eq!(planned(&[long, "add 2 A:2 +B:1", "by 2.2 4"]), "1.1 2–7, 2.1 0–2, 2.2 2–3");
    assert_eq!(planned(&[long, "add 2 A:2 due 6", "firm 2"]), "1.1 2–7, 2.1 0–2");
}

#[test]
fn the_floor_takes_a_pin_as_a_not_before_time() {
    let shop = shop(&["add 1 A:5", "add 2 A:1", "add 3 +B:1", "pin 2.1 3", "pin 3.1 3"]);
    assert_eq!(under(Procedure::SLACK, &shop), "1.1 0–5, 2.1 5–6, 3.1 3–4");
}

#[test]
fn work_pauses_over_downtime_and_nights() {
    let down = shop(&["add 1 A:4", "add 2 A:2", "add 3 A:1", "down A 2 5", "down A 9 11"]);
    assert_eq!(under(Procedure::Ip2, &down), "1.1 0–7, 2.1 7–9, 3.1 11–12");
    let shifts = dated_shop(&["add 1 A:10", "shifts all mon-fri 08:00-16:00"]);
    assert_eq!(under(Procedure::Ip2, &shifts), "1.1 0–26");
}

#[test]
fn overtime_comes_off_the_actual_time() {
    let shop = overrunning(12, &["overtime 1.1 4"]);
    assert_eq!(under(Procedure::Ip2, &shop), "1.1 0–8, 1.2 8–14");
}

#[test]
fn an_overlap_is_timed_from_the_expected_end_and_never_ends_first() {
    let with = |actual| under(Procedure::Ip2, &overrunning(actual, &["overlap 1.2 3"]));
    assert_eq!(with(10), "1.1 0–10, 1.2 7–13");
    assert_eq!(with(20), "1.1 0–20, 1.2 7–20");
    assert_eq!(with(2), "1.1 0–2, 1.2 2–8");
}

#[test]
fn an_order_binds_from_when_its_first_job_is_known() {
    let with = |second| under(Procedure::SLACK, &shop(&["add 1 A:2", second, "order 2.1 1.1"]));
    assert_eq!(with("add 2 A:1 release 5"), "1.1 6–8, 2.1 5–6");
    assert_eq!(with("add 2 A:1 known 5"), "1.1 0–2, 2.1 5–6");
}

#[test]
fn a_run_begins_from_progress() {
    let running = |actual| overrunning(actual, &["add 2 A:1", "started 1.1 1", "now 8"]);
    assert_eq!(under(Procedure::Ip2, &running(12)), "1.1 1–13, 1.2 13–19, 2.1 13–14");
    assert_eq!(under(Procedure::Ip2, &running(3)), "1.1 1–8, 1.2 8–14, 2.1 8–9");
}

#[test]
fn lists_that_deadlock_are_reported_as_a_cycle() {
    let shop = shop(&["add 1 A:1 B:1", "add 2 B:1 A:1"]);
    let list = |ops: [usize; 2]| {
        ops.map(|op| Entry { op: op.into(), expected_arrival: Time::ZERO }).to_vec()
    };
    let lists = Lists(ti_vec![list([3, 0]), list([1, 2])]);
    let run = |procedure| {
        replay(&shop, procedure, &lists, &Conditions::new(Times::EXPECTED), 0, &reviewer)
    };
    assert_eq!(run(Procedure::Ip2), Err(Halt::Deadlock("1.1 → 1.2 → 2.1 → 2.2 → 1.1".into())));
    assert!(run(Procedure::Ip1).is_ok(), "IP1 never waits");
}

#[test]
fn a_review_sees_the_expected_remainder_and_empties_the_new_job_lists() {
    let later = ["add 2 A:1 known 2", "add 3 A:1 known 3 release 30", "add 4 A:1 known 9"];
    let shop = overrunning(20, &later);
    let conditions =
        Conditions { review: Review::At(vec![t(4)]), ..Conditions::new(Times::Recorded) };
    let run = checked(&shop, Procedure::Ip2, &in_job_order(&shop), &conditions);
    assert_eq!(
        spans(&shop, &run.plan_of(&run.reviews[0])),
        "1.1 0–10, 1.2 10–16, 2.1 10–11, 3.1 30–31"
    );
    let case = |op| run.decisions.iter().find(|decision| decision.chosen.op == op).unwrap().case;
    assert_eq!([case(OpId::new(2)), case(OpId::new(4))], [Case::Head, Case::Fill]);
}

#[test]
fn reviews_fall_where_they_are_asked_for() {
    let shop = overrunning(20, &["add 2 A:1 known 2", "add 3 A:1 known 9"]);
    let times = |text| {
        let review = Review::parse(text, &shop).unwrap();
        assert_eq!(review.text(), text);
        let conditions = Conditions { review, ..Conditions::new(Times::Recorded) };
        let run = checked(&shop, Procedure::Ip2, &in_job_order(&shop), &conditions);
        run.reviews.iter().map(|review| review.time.to_f64()).collect::<Vec<_>>()
    };
    assert_eq!(times("arrival"), [2.0, 9.0]);
    assert_eq!(times("8"), [8.0, 16.0]);
    assert_eq!(times("8,"), [8.0]);
    assert_eq!(times("1,5,99"), [1.0, 5.0]);
    assert!(times("never").is_empty());
    for text in ["0", "-3", "often", "1,-2", ""] {
        assert!(Review::parse(text, &shop).is_err(), "{text}");
    }
}

#[test]
fn the_plans_of_reviews_are_kept_only_where_they_are_wanted_and_fit() {
    use crate::floor::{Halt, Keep, replay_keeping};

    let shop = shop(&["add 1 A:2", "add 2 A:2 known 1", "add 3 A:2 known 3"]);
    let conditions = Conditions { review: Review::Arrival, ..Conditions::new(Times::EXPECTED) };
    let lists = Lists::of(&shop, &crate::testing::in_job_order(&shop));
    let run = |keep| replay_keeping(keep, &shop, Procedure::Ip2, &lists, &conditions, 0, &reviewer);
    let whole = run(Keep::Plans(usize::MAX)).unwrap();
    let brief = run(Keep::Times).unwrap();
    assert_eq!(brief.review_times, [t(1), t(3)]);
    assert_eq!(brief.reviews, []);
    assert_eq!(brief.outcome, whole.outcome);
    assert_eq!(run(Keep::Plans(whole.reviews[0].bytes())), Err(Halt::TooManyPlans(1)));
}

#[test]
fn edd_gives_no_due_date_to_a_job_that_is_only_needed() {
    let shop = shop(&["add 1 A:1", "add part A:2", "add whole +B:1 due 9", "needs whole.1 part"]);
    let edd = Procedure::Rule(Rule::Edd);
    let run = recorded(&shop, edd, &Plan::empty(&shop));
    assert_eq!(
        run.decisions[0].reason(&shop, edd),
        "Of 2 waiting, job part has the least slack, 6, and none has a due date."
    );
}

#[test]
fn an_order_that_becomes_known_holds_work_that_is_already_waiting() {
    let lines = ["add 1 A:4 due 4", "add 2 A:1 due 9", "add 3 +B:5 known 2", "order 3.1 2.1"];
    assert_eq!(under(Procedure::SLACK, &shop(&lines)), "1.1 0–4, 2.1 7–8, 3.1 2–7");
}

#[test]
fn work_that_takes_no_time_lets_its_follower_go_in_the_same_round() {
    let lines = ["add 1 A:0", "add 2 +B:1 due 1", "add 3 B:5", "order 1.1 2.1"];
    assert_eq!(under(Procedure::SLACK, &shop(&lines)), "1.1 0–0, 2.1 0–1, 3.1 1–6");
}
