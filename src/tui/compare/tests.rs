use insta::assert_snapshot;

use crate::tui::harness::Harness;

#[test]
fn one_key_adds_hsp_and_every_rule() {
    let mut screen = Harness::open("paper");
    screen.keys("5 a").shows("Added 8 plans");
    let names: Vec<_> = screen.app.desk.workspace.plans().iter().map(|plan| &*plan.name).collect();
    assert_eq!(names[..4], ["figure-1", "hsp", "slack", "fifo"]);
    screen.keys("j j enter").shows("max tardiness 0 → 10");
}

#[test]
fn kept_plans_outlive_edits_and_say_when_they_no_longer_fit() {
    let mut screen = Harness::open("paper");
    screen.keys("5 enter A 1 A").line(":overtime 6.2 1").keys("5");
    screen.shows("figure-1 no longer fits: 6.2 does not get the 2 that it needs");
    screen.keys("u").line(":remove 2").keys("5").shows("nothing moved");
}

#[test]
fn two_plans_are_overlaid() {
    let mut screen = Harness::open("paper");
    screen.keys("5 enter 1 A").line("/6.1").keys("K y").line("six first").keys("5");
    assert_snapshot!(screen.screen());
}
