//! Constraints that events overtake.

use super::*;
use crate::solve::solve;
use crate::stop::Stop;

const MONDAY: &str = "job,machine,duration,due\nA,Saw,4,20\nA,Mill,2,20\nB,Saw,3,20\nC,Saw,3,20";

/// The constraints that stay, which must admit a plan.
#[track_caller]
fn left(edits: &[&str], tuesday: &str) -> Vec<String> {
    let merged = merged(&with_plan(opened(MONDAY, &[], edits)), tuesday);
    let shop = &merged.scenario.shop;
    solve(shop, &Default::default(), &Stop::default(), &mut |_| {}).unwrap();
    for line in edits.iter().filter(|&&line| !imposed(shop).contains(&line.to_owned())) {
        says(&merged, line);
    }
    imposed(shop)
}

fn at(now: u32) -> String {
    MONDAY.replacen("due\nA,Saw,4,20", &format!("due,now\nA,Saw,4,20,{now}"), 1)
}

#[test]
fn times_that_have_passed_or_cannot_be_reached_lapse() {
    assert_eq!(left(&["pin B.1 2", "by A.2 12", "pin C.1 30"], &at(10)), ["pin C.1 30"]);
}

#[test]
fn a_job_that_can_no_longer_be_on_time_is_no_longer_firm() {
    assert_eq!(left(&["firm A", "firm B"], &at(15)), ["firm B"]);
    assert_eq!(left(&["firm A", "firm B", "firm C"], &at(14)).len(), 2, "any two have room");
}

#[test]
fn a_pin_gives_way_before_a_promise_and_a_promise_before_an_order() {
    assert_eq!(left(&["firm B", "pin C.1 16"], &at(15)), ["firm B"]);
    assert_eq!(left(&["firm B", "order C.1 B.1"], &at(15)), ["order C.1 B.1"]);
}

#[test]
fn what_has_started_is_free_of_its_constraints_and_may_stand_in_a_pins_way() {
    let tuesday = "job,machine,duration,actual start\nA,Saw,4,1\nA,Mill,2\nB,Saw,3\nC,Saw,3";
    let edits = ["order B.1 A.1", "after A.1 9", "pin B.1 3", "after C.1 9"];
    assert_eq!(left(&edits, tuesday), ["after C.1 9"]);
}

#[test]
fn an_order_against_a_new_need_lapses() {
    let tuesday = "job,machine,duration,needs\nA,Saw,4\nA,Mill,2\nB,Saw,3,C\nC,Saw,3";
    assert!(left(&["order B.1 C.1"], tuesday).is_empty());
}

#[test]
fn a_conflict_of_my_own_making_stays_for_me_to_see() {
    let edits = ["pin B.1 30", "pin C.1 31", "by A.2 3"];
    let merged = merged(&opened(MONDAY, &[], &edits), at(1));
    assert_eq!(imposed(&merged.scenario.shop), edits);
}

#[test]
fn a_pin_that_now_had_passed_before_the_merge_lapses_too() {
    let merged = merged(&opened(MONDAY, &[], &["pin B.1 2", "now 10"]), MONDAY);
    says(&merged, "Lapsed, as events have overtaken them: pin B.1 2.");
}
