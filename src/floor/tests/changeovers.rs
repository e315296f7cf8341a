//! When a machine changes over on the floor.

use super::*;
use crate::shop::{OpId, Time};
use crate::testing::{edited, in_job_order, shop, t};

/// The head of B's list is red and arrives at 10. A white job of 3 waits there from 0.
fn gap_of_ten(lines: &[&str]) -> Shop {
    let jobs = ["add 1 A:10 B:2 family red", "add 2 B:3 family white", "mounted B red"];
    edited(shop(&jobs), lines)
}

fn under(procedure: Procedure, shop: &Shop) -> Replay {
    recorded(shop, procedure, &in_job_order(shop))
}

#[test]
fn ip2_fills_a_gap_only_with_what_fits_there_and_back() {
    let fits = gap_of_ten(&["changeover B red white 3", "changeover B white red 4"]);
    let run = under(Procedure::Ip2, &fits);
    assert_eq!(spans(&fits, &run.outcome), "1.1 0–10, 1.2 10–12, 2.1 3–6");
    let reason = run.decisions[1].reason(&fits, Procedure::Ip2);
    assert!(reason.contains("3 + changeovers of 3 there and 4 back ≤ t_e − t = 10"), "{reason}");

    let too_long = edited(fits, &["changeover B white red 5"]);
    assert_eq!(
        spans(&too_long, &under(Procedure::Ip2, &too_long).outcome),
        "1.1 0–10, 1.2 10–12, 2.1 15–18"
    );
}

#[test]
fn a_list_lets_a_machine_change_over_ahead_and_a_rule_does_not() {
    let shop = shop(&["add 1 A:10 B:2 setup 4 family red"]);
    let start = |procedure| under(procedure, &shop).outcome.slot(OpId::new(1)).unwrap().start;
    assert_eq!(
        [Procedure::Ip1, Procedure::Ip2, Procedure::SLACK].map(start),
        [t(10), t(10), t(14)]
    );
}

#[test]
fn the_changeover_is_for_the_work_that_is_really_chosen() {
    let before = gap_of_ten(&["changeover B * * 6", "changeover B red blue 1"]);
    let shop = edited(before, &["add rush B:1 family blue known 2 due 3"]);
    let run = under(Procedure::Ip2, &shop);
    assert_eq!(spans(&shop, &run.outcome), "1.1 0–10, 1.2 10–12, 2.1 18–21, rush.1 3–4");
    assert_eq!(run.outcome.changeovers(&shop).into_iter().sum::<Time>(), t(13));
}

#[test]
fn a_review_in_a_changeover_leaves_it_to_go_on() {
    let shop = shop(&[
        "add 1 A:2 setup 6 family red",
        "add 2 A:2 setup 1 family white",
        "add 3 A:1 family white",
    ]);
    let conditions =
        Conditions { review: Review::At(vec![t(2)]), ..Conditions::new(Times::Recorded) };
    let run = checked(&shop, Procedure::Ip2, &in_job_order(&shop), &conditions);
    assert_eq!(run.outcome.slot(OpId::new(0)).unwrap().start, t(6));
    assert_eq!(run.plan_of(&run.reviews[0]).slot(OpId::new(0)).unwrap().start, t(6));
}
