//! Lots that the scenario has split, and the export has whole.

use super::*;

/// Each step is `machine,minutes a piece,pieces done,status`, with a setup of an hour.
fn order(quantity: u32, steps: &[&str]) -> String {
    let header = "job,step,due (h),quantity,setup (h),machine,piece time (min),qty complete,status";
    let row = |(step, number)| format!("\nA,{number}0,99,{quantity},1,{step}");
    header.to_owned() + &steps.iter().zip(1..).map(row).collect::<String>()
}

const OPEN: [&str; 2] = ["Saw,6,0,Open", "Mill,12,0,Open"];

/// The 40 pieces are planned first.
fn split(edits: &[&str]) -> Scenario {
    let today =
        opened(order(100, &OPEN), &[], &[&["split A 40", "order A-2.1 A.1"], edits].concat());
    edited(with_plan(today), &["free A.1"])
}

fn quantities(shop: &Shop) -> Vec<String> {
    shop.jobs().iter().map(|job| format!("{} {}", job.name, job.quantity.unwrap())).collect()
}

#[test]
fn a_split_stays_with_its_parts_progress_constraints_and_edits() {
    let today = split(&["finished A-2.1 0 5", "pin A-2.2 6", "due A-2 20", "split A 33%"]);
    let after = merged(&today, order(100, &OPEN));
    assert_eq!(after.scenario.shop, today.shop);
    says(&after, "0 changed");
}

#[test]
fn the_parts_take_the_lots_new_due_date_times_and_steps() {
    let text = order(100, &[OPEN[0], "Mill,24,0,Open", "Pack,3,0,Open"]).replace(",99,", ",50,");
    let after = merged(&split(&[]), text);
    let shop = &after.scenario.shop;
    assert_eq!(routings(shop)[..3], ["A.1 Saw:1+6", "A.2 Mill:1+24", "A.3 Pack:1+3"]);
    assert_eq!(routings(shop)[3..], ["A-2.1 Saw:1+4", "A-2.2 Mill:1+16", "A-2.3 Pack:1+2"]);
    assert!(shop.jobs().iter().all(|job| job.due == Some(t(50))));
    says(&after, "Changed: A (due 50, times, route).");
}

#[test]
fn a_part_keeps_its_pieces_while_the_lot_has_more() {
    let more = merged(&split(&[]), order(120, &OPEN)).scenario;
    assert_eq!(quantities(&more.shop), ["A 80", "A-2 40"]);
    assert_eq!(
        routings(&more.shop),
        ["A.1 Saw:1+8", "A.2 Mill:1+16", "A-2.1 Saw:1+4", "A-2.2 Mill:1+8"]
    );
    assert_eq!(quantities(&merged(&more, order(30, &OPEN)).scenario.shop), ["A 20", "A-2 10"]);
}

#[test]
fn pieces_done_go_to_the_part_that_was_planned_first() {
    let some = merged(&split(&[]), order(100, &["Saw,6,10,In process", OPEN[1]])).scenario;
    assert_eq!(records(&some.shop), ["A-2.1 Saw 0-"]);
    assert_eq!(
        routings(&some.shop),
        ["A.1 Saw:1+6", "A.2 Mill:1+12", "A-2.1 Saw:0+3", "A-2.2 Mill:1+8"]
    );

    let more = merged(&edited(some, &["now 8"]), order(100, &["Saw,6,70,In process", OPEN[1]]));
    assert_eq!(records(&more.scenario.shop), ["A.1 Saw 8-", "A-2.1 Saw 0-8"]);
    assert_eq!(routings(&more.scenario.shop)[0], "A.1 Saw:0+3");
    says(&more, "0 changed");

    let all =
        merged(&edited(more.scenario, &["now 12"]), order(100, &["Saw,6,100,Complete", OPEN[1]]));
    assert_eq!(records(&all.scenario.shop), ["A.1 Saw 8-12", "A-2.1 Saw 0-8"]);
}

#[test]
fn a_part_that_was_split_off_late_follows_the_step_that_the_export_drops() {
    let today = opened(order(100, &OPEN), &[], &["started A.1 0", "split A 40", "now 11"]);
    let text = order(100, &OPEN).replace("\nA,10,99,100,1,Saw,6,0,Open", "");
    let shop = merged(&today, text).scenario.shop;
    assert_eq!(records(&shop), ["A.1 Saw 0-11"]);
    assert_eq!(routings(&shop), routings(&today.shop));
    assert_eq!(needs(&shop), ["A-2.1 needs A.1"]);
}

#[test]
fn the_parts_go_with_their_lot() {
    let other = "\nB,10,99,1,1,Saw,6,0,Open";
    for lot in [order(100, &[]), order(100, &["Saw,6,100,Complete", "Mill,12,100,Complete"])] {
        let after = merged(&split(&[]), lot + other);
        assert_eq!(quantities(&after.scenario.shop), ["B 1"]);
        says(&after, "1 vanished");
    }
}

#[test]
fn a_part_that_the_export_comes_to_have_is_an_order_of_its_own() {
    let part = order(40, &OPEN).replace("\nA,", "\nA-2,");
    let text = order(60, &OPEN) + &part[part.find('\n').unwrap()..];
    let after = merged(&split(&[]), &text);
    assert_eq!(after.scenario.shop.jobs(), imported(&text, &[]).shop.jobs());
    assert_eq!(routings(&after.scenario.shop), routings(&split(&[]).shop));
}
