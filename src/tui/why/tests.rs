use crossterm::event::{MouseButton, MouseEventKind};

use super::Tab;
use crate::shop::JobId;
use crate::testing::{dated_shop, shop};
use crate::tui::harness::Harness;
use crate::tui::view::View;

fn late_paper() -> Harness {
    let mut harness = Harness::open("paper");
    harness.line(":due 6 30").keys("w");
    harness
}

#[test]
fn one_key_gives_the_verdict_its_proof_and_remedies_of_both_kinds() {
    let mut harness = late_paper();
    harness.shows("Max tardiness 6 is optimal").shows("need 40 on E between 0 and 34");
    harness.shows("0  resources").resize(150, 45).shows("0  promises");
}

#[test]
fn a_remedy_is_previewed_applied_exactly_and_undone() {
    let mut harness = late_paper();
    let before = (harness.app.desk.shop().clone(), harness.app.desk.workspace.plan().clone());
    harness.keys("down").shows("Preview: ").shows("Max tardiness 6 → 0");
    assert_eq!(harness.app.desk.workspace.plan(), &before.1, "a preview changes nothing");
    let remedy = harness.app.views.why.previewed().unwrap().clone();
    harness.keys("enter").shows("Nothing is late");
    assert_eq!(
        (&**harness.app.desk.shop(), &**harness.app.desk.workspace.plan()),
        (&remedy.shop, &remedy.plan)
    );
    harness.keys("u").shows("6 is optimal");
    assert_eq!(
        (harness.app.desk.shop(), harness.app.desk.workspace.plan()),
        (&before.0, &before.1)
    );
}

#[test]
fn every_row_of_every_tab_can_be_visited_at_any_size() {
    for (width, height) in [(80, 24), (160, 50), (30, 8), (1, 1)] {
        let mut harness = late_paper();
        harness.resize(width, height).keys("d").line("rush +New:3 E:2");
        for _ in Tab::ALL {
            let rows =
                harness.app.views.why.study.as_ref().unwrap().rows(harness.app.views.why.tab);
            (0..rows).for_each(|_| _ = harness.keys("down").screen());
            assert_eq!(harness.app.views.why.cursor, Some(rows - 1));
            harness.keys("tab");
        }
    }
}

#[test]
fn the_chain_is_walked_back_from_the_late_job_and_carries_the_selection() {
    let mut harness = Harness::of_shop(shop(&["add 1 A:4 due 4", "add 2 A:5 +B:1 due 9"]));
    harness.keys("w left").shows("waits for 1.1 to leave A");
    assert_eq!(harness.app.desk.selected, Some(2.into()));
    harness.keys("left left esc");
    assert_eq!((harness.app.desk.view, harness.app.desk.selected), (View::Plan, Some(0.into())));
}

#[test]
fn a_late_job_is_explained_as_a_trade() {
    let mut harness = Harness::of_shop(shop(&["add 1 A:4 due 4", "add 2 A:5 due 6"]));
    harness.keys("w n").shows("Job 2 is done at 9, 3 late. That is a trade").shows("job 1 (+5)");
    harness.keys("space").shows("Max tardiness 3 is optimal");
}

#[test]
fn a_rush_job_is_quoted_and_taken_on() {
    let lines = ["add 1 Mill:6 due 8", "shifts all mon-fri 08:00-16:00"];
    let mut harness = Harness::of_shop(dated_shop(&lines));
    harness.keys("w").shows("Nothing is late").keys("d").line("rush Mil:4").shows("Mill?");
    harness.keys("esc d").line("rush Mill:4").shows("Tue 5 Jan 10:00").shows("Mon 4 Jan 12:00");
    harness
        .keys("down")
        .shows("Worse off: job 1 (+1 working day)")
        .keys("enter")
        .shows("Job 1 is late");
    let shop = harness.app.desk.shop();
    assert_eq!(
        shop.moment(harness.app.desk.workspace.plan().completion(shop, JobId::new(1)).unwrap()),
        "Mon 4 Jan 12:00"
    );
}

#[test]
fn the_load_is_a_click_away_and_marks_the_bottleneck() {
    let mut harness = late_paper();
    let screen = harness.screen();
    let (row, line) = screen.lines().enumerate().find(|(_, line)| line.contains(" Load ")).unwrap();
    let column = line.find("Load").unwrap();
    harness.mouse(MouseEventKind::Down(MouseButton::Left), column as u16, row as u16);
    harness.shows("bottleneck, 6 short").shows("▇▇▇▇▇▇");
}

#[test]
fn a_conflict_is_given_in_place_of_remedies() {
    late_paper().line(":pin 6.1 0").line(":pin 7.1 10").shows("holds E until 22");
}

fn two_mills_and_a_vendor() -> Harness {
    let jobs =
        ["add 1 Mill:4 Coat:9 due 13", "add 2 Mill:4 Coat:9 due 13", "add 3 Mill:4 Coat:9 due 13"];
    let centres = ["centre Mill 2", "centre Coat unlimited"];
    let mut harness = Harness::of_shop(shop(&[&jobs[..], &centres].concat()));
    harness.resize(120, 40).keys("w");
    harness
}

#[test]
fn the_load_is_listed_by_centre() {
    let mut harness = two_mills_and_a_vendor();
    harness.shows("Mill is 4 short").keys("tab tab tab");
    harness.shows("2 machines, bottleneck, 4 short").shows("no queue");
    assert_eq!(harness.app.views.why.study.as_ref().unwrap().rows(Tab::Load), 2);
}

#[test]
fn another_machine_is_previewed_applied_and_undone() {
    let mut harness = two_mills_and_a_vendor();
    let remedies = &harness.app.views.why.study.as_ref().unwrap().remedies;
    let row = remedies.iter().position(|remedy| remedy.lines == ["centre Mill 3"]).unwrap();
    (0..=row).for_each(|_| _ = harness.keys("down"));
    harness.shows("Preview: Add a machine to Mill").shows("Mill-3");
    harness.keys("enter").shows("Nothing is late");
    harness.keys("u").shows("Mill is 4 short");
    assert_eq!(harness.app.desk.shop().machine_named("Mill-3"), None);
}

#[test]
fn a_split_is_previewed_applied_and_undone() {
    let lot = ["add 1 Mill:10 setup 2 family red due 9 quantity 10", "centre Mill 2"];
    let mut harness = Harness::of_shop(shop(&lot));
    harness.resize(120, 40).keys("w left").shows("2 to change to red").keys("tab tab tab");
    let remedies = &harness.app.views.why.study.as_ref().unwrap().remedies;
    let row = remedies.iter().position(|remedy| remedy.lines == ["split 1 3"]).unwrap();
    (0..=row).for_each(|_| _ = harness.keys("down"));
    harness.shows("Preview: Split 3 pieces off job 1").keys("enter").shows("Nothing is late");
    harness.keys("u").shows("Job 1 is late");
    assert_eq!(harness.app.desk.shop().job_named("1-2"), None);
}
