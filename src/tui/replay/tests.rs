use std::time::Duration;

use crossterm::event::{MouseButton, MouseEventKind};

use crate::testing::{shop, t};
use crate::tui::harness::Harness;

/// The Replay view on the lists of Figure 1.
fn figure_1() -> Harness {
    let mut harness = Harness::open("paper");
    harness.keys("3 c");
    harness
}

#[test]
fn it_shows_the_enforced_idle_time_of_appendix_b_and_table_1() {
    let mut harness = figure_1();
    harness.keys("i").shows("t = 6 · E · IP2 case 1: hold idle");
    insta::assert_snapshot!(harness.screen());
}

#[test]
fn it_plays_pauses_and_steps_both_ways() {
    let mut harness = figure_1();
    harness.keys("space").wait(Duration::from_secs(3)).shows("▶ 1×").keys("space");
    assert_eq!(harness.app.views.replay.moment.clock, t(6));
    harness.keys("right").shows("t = 7 · E · IP2 case 1: start 3.3");
    assert_eq!(harness.app.desk.shop().op_name(harness.app.desk.selected.unwrap()), "3.3");
    harness.keys("left").shows("hold idle");
    harness.keys("] ] ] space").wait(Duration::from_secs(4)).shows("Every job is on time.");
    assert!(harness.app.next_frame().is_none());
}

#[test]
fn another_procedure_or_other_times_open_at_the_same_clock() {
    let mut harness = figure_1();
    harness.keys("i p p").shows("t = 6 · E · IP1: start 6.1");
    harness.keys("end").shows("Late: jobs 1, 3, 5 and 9.").keys("t").shows("expected times");
    let outcome =
        |harness: &mut Harness| harness.app.views.replay.replay().unwrap().outcome.clone();
    let first = outcome(harness.keys("t").shows("uniform times · draw 0"));
    assert_ne!(outcome(harness.keys("d").shows("draw 1").shows("The end")), first);
}

#[test]
fn reviews_are_marked_and_a_bad_one_is_refused_in_place() {
    let mut harness = figure_1();
    harness.keys("r").line("0").shows("a review period must be more than 0").keys("esc");
    harness.keys("r").line("20").shows("review every 20").shows("▲ review");
}

#[test]
fn a_paused_run_is_taken_over_edited_and_resumed() {
    let mut harness = figure_1();
    harness.keys("i enter").line(":pin 6.1 6");
    assert_eq!(
        (harness.app.desk.shop().now(), harness.app.desk.shop().progress().len()),
        (t(6), 9)
    );
    harness
        .keys("3")
        .shows("the current plan")
        .keys("right")
        .shows("t = 6 · E · IP2 case 1: start 6.1");
    assert!(harness.keys("u u").app.desk.shop().progress().is_empty());
}

#[test]
fn a_click_goes_to_the_decision_behind_a_bar() {
    let mut harness = figure_1();
    harness.keys("end").mouse(MouseEventKind::Down(MouseButton::Left), 25, 5);
    harness.shows("t = 8 · C · IP2 case 1: start 2.1");
}

#[test]
fn without_a_plan_it_says_why() {
    let mut harness = Harness::of_shop(shop(&["add 1 A:5", "add 2 A:5", "pin 1.1 0", "pin 2.1 1"]));
    harness.keys("3 space right enter").shows("There is no plan to run");
}

#[test]
fn large_scores_keep_the_maximum_on_show() {
    let mut harness = Harness::of_shop(shop(&["add 1 A:60000000 due 1", "add 2 A:9 due 1"]));
    harness.keys("3").shows("2/2  60000008");
}

#[test]
fn a_decision_can_be_looked_at_before_it_is_made() {
    let mut harness = Harness::open("idle");
    harness.keys("3 right right right right right v").shows("t = 7 · B · about to decide");
    let figures = "S_p = 9 · S_N = 18 · gap t_e − t = 13 − 7 = 6";
    harness.shows("2.2      2   13      9    no    5.1     5     18").shows(figures);
    assert!(!harness.screen().contains("1(i)") && harness.app.desk.selected.is_none());
    harness.keys("v").shows(figures).shows("Yes: 5.1 is the longest that fits, 5 ≤ 6.");
}

#[test]
fn a_long_list_keeps_what_waits_on_show_and_the_rest_a_key_away() {
    let mut lines: Vec<String> =
        (1..=30).map(|job| format!("add {job} A:1 release {} due {}", job + 1, job + 2)).collect();
    lines.push("add last A:5 due 99".to_owned());
    let mut harness = Harness::of_shop(shop(&lines.iter().map(String::as_str).collect::<Vec<_>>()));
    harness.keys("3 right").shows("last.1").shows("W shows the rest");
    assert!(!harness.screen().contains("30.1"));
    harness.keys("W end").shows("30.1");
}

#[test]
fn the_top_line_is_about_the_run() {
    let mut harness = figure_1();
    harness.shows("IP2 ends on time").keys("p p").shows("IP1 ends 18 late");
}
