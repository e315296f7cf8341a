//! A choice of machines, in each view.

use crossterm::event::MouseEventKind;
use insta::assert_snapshot;

use super::pointing::{cell, click, drag, line_with, selected};
use crate::plan::{NamedPlan, Origin, Plan, Scenario, Slot};
use crate::testing::{shop, t};
use crate::tui::harness::Harness;
use crate::tui::theme::Depth;

/// Three mills, of which one is idle, and an oven, on a plan that no solver's tuning changes.
fn mills() -> Harness {
    let shop = shop(&[
        "add 1 Saw:2 Mill:6 Oven:10 due 30",
        "add 2 Saw:2 Mill:4 Oven:10 due 30",
        "add 3 Saw:2 Mill:4 Oven:4 due 30",
        "centre Mill 3",
        "centre Oven unlimited",
    ]);
    let slots = [
        [("Saw", 0), ("Mill-1", 2), ("Oven", 8)],
        [("Saw", 2), ("Mill-2", 4), ("Oven", 8)],
        [("Saw", 4), ("Mill-1", 8), ("Oven", 12)],
    ];
    let mut plan = Plan::empty(&shop);
    for (op, (machine, start)) in shop.ops().keys().zip(slots.into_iter().flatten()) {
        let machine = shop.machine_named(machine).unwrap();
        plan.set(op, Slot::new(machine, t(start), t(start) + shop.op(op).expected()));
    }
    let current = Some(NamedPlan::new("current", Origin::Hand, &shop, &plan));
    Harness::of_scenario(Scenario { current, ..shop.into() })
}

fn planned_machine(screen: &Harness, op: &str) -> String {
    let shop = screen.app.desk.shop();
    let slot = screen.app.desk.workspace.plan().slot(shop.find_op(op).unwrap()).unwrap();
    shop.machine(slot.machine).name.to_string()
}

#[test]
fn a_centre_is_drawn_under_its_name_or_folded() {
    let mut screen = mills();
    assert_snapshot!("centres", screen.line("/2.2").screen());
    assert_snapshot!("centres_folded", screen.keys("Z").screen());
}

#[test]
fn every_chart_folds_by_key_and_by_a_click_on_the_name() {
    for view in ["1", "2", "3", "5", "w"] {
        let mut screen = mills();
        screen.resize(120, 40).keys(view).shows("▾ Mill").shows("Oven ∞");
        screen.keys("Z").shows("▸ Mill");
        assert!(!screen.screen().contains("  Mill-3"), "in view {view}");
        let left = screen.chart().area.x;
        let name = (left + 3, line_with(&screen, "▸ Mill").0);
        click(&mut screen, name).shows("▾ Mill").shows("  Mill-3");
    }
}

#[test]
fn arrows_go_over_machines_and_over_a_folded_centre_as_one_row() {
    let mut screen = mills();
    for (keys, op) in [("j", "1.2"), ("l", "3.2"), ("j", "2.2"), ("Z h", "1.2"), ("l l", "3.2")] {
        assert_eq!(selected(screen.keys(keys)), op, "after {keys}");
    }
    assert_eq!(selected(screen.keys("h k")), "3.1");
    screen.keys("j j").shows("on Oven");
}

#[test]
fn the_selection_is_scrolled_to_with_its_centres_name() {
    let mut screen = mills();
    screen.line(":centre Mill 20").keys("end").shows("Oven ∞");
    assert!(!screen.screen().contains("▾ Mill"));
    screen.line("/1.2").shows("▾ Mill");
    let inside = cell(&screen, "▾ Mill", 5);
    screen.mouse(MouseEventKind::ScrollDown, inside.0, inside.1).shows("↑  Mill-2");
}

#[test]
fn keys_scroll_the_rows_where_the_arrows_have_other_work() {
    let mut screen = mills();
    screen.line(":centre Mill 20").keys("5").shows("▾ Mill");
    screen.keys("} } } } } }").shows("Oven ∞").keys("{ { { { { {").shows("▾ Mill");
}

#[test]
fn without_colour_a_gap_parts_the_selection_from_a_folded_centres_load() {
    let mut screen = mills();
    screen.app.desk.settings.theme.depth = Depth::None;
    screen.line("/3.2").keys("Z");
    let (column, _) = cell(&screen, "▸ Mill", 8);
    let line = line_with(&screen, "▸ Mill").0 + 1;
    let buffer = screen.buffer();
    assert_eq!([2, 1].map(|left| buffer[(column - left, line)].symbol()), ["█", " "]);
}

#[test]
fn each_operation_in_an_unlimited_centre_can_be_selected_but_has_no_order() {
    let mut screen = mills();
    screen.line("/1.3");
    assert_eq!(["l", "l"].map(|keys| selected(screen.keys(keys))), ["2.3", "3.3"]);
    let all_three = cell(&screen, "Oven ∞", 14);
    screen.line("/1.1");
    let by_click = [(); 4].map(|()| selected(click(&mut screen, all_three)));
    assert_eq!(by_click, ["3.3", "1.3", "2.3", "3.3"]);
    screen.keys("K").shows("Oven has no queue, so its work has no order");
    screen.keys("tab tab").shows("No queue: Oven");
}

#[test]
fn a_key_assigns_an_operation_and_another_lifts_that() {
    let mut screen = mills();
    screen.line("/3.2").keys("C").shows("Run 3.2 on").shows("planned").keys("3");
    assert_eq!(planned_machine(&screen, "3.2"), "Mill-3");
    screen.shows("3.2=").shows("assign 3.2 Mill-3").shows("of machine");
    screen.shows("List: Mill-3").keys("x");
    assert_eq!(screen.app.desk.shop().constraints(), []);
    assert_eq!(planned_machine(screen.keys("u u"), "3.2"), "Mill-1");
    screen.line("/1.1").keys("C").shows("Only Saw can do 1.1");
}

#[test]
fn a_bar_is_dragged_to_a_machine_that_can_do_it() {
    let mut screen = mills();
    let [bar, saw, idle] = ["  Mill-1", " Saw", "  Mill-3"].map(|row| cell(&screen, row, 10));
    drag(&mut screen, bar, saw).shows("3.2 cannot be done on Saw, only on Mill");
    assert!(!screen.app.desk.workspace.is_modified());
    drag(&mut screen, bar, idle).shows("assign 3.2 Mill-3");
    assert_eq!(planned_machine(&screen, "3.2"), "Mill-3");
}

#[test]
fn the_details_list_the_options_and_a_time_is_changed_where_it_is_planned() {
    let mut screen = mills();
    screen.resize(160, 40).keys("A").line(":option 2.2 Mill-1 7").line(":forbid 2.2 Mill-3");
    screen.line("/2.2").shows("Mill-1:7").shows("▸Mill-2:4").shows("✗Mill-3:4").shows("2.2≠");
    screen.keys("t").shows("option 2.2 Mill-2 4");
}

#[test]
fn progress_is_recorded_on_the_planned_machine_and_then_stays_there() {
    let mut screen = mills();
    screen.line("/2.1").keys("F enter ] b enter");
    let record = screen.app.desk.shop().progress()[&screen.app.desk.selected.unwrap()];
    assert_eq!(&*screen.app.desk.shop().machine(record.machine).name, "Mill-2");
    screen.keys("C").shows("2.2 has started, so it cannot move");
}

#[test]
fn downtime_is_for_the_machine_or_for_a_folded_centre() {
    let mut screen = mills();
    screen.line("/2.2").keys("D").shows("down Mill-2 4 8");
    screen.keys("esc Z D").shows("down Mill 4 8").line("8 9").shows("▲ Mill down");
    assert_eq!(screen.app.desk.shop().constraints().len(), 3);
}

#[test]
fn the_table_of_machines_passes_over_an_idle_one() {
    let mut screen = mills();
    screen.keys("M tab j j j").shows("▸Oven");
    assert!(line_with(&screen, "▸Oven").1.contains('–'), "it has no utilisation");
}

#[test]
fn centres_and_their_edit_words_are_completed_and_found() {
    let mut screen = mills();
    screen.keys(": a s s tab").shows(":assign").keys("esc");
    screen.keys(": c e n t r e space O tab").shows(":centre Oven").keys("esc");
    screen.keys(": s t a r t e d space 1 . 1 space 0 space tab").shows("0 on").keys("esc");
    assert_eq!(selected(screen.line("/Mill")), "1.2");
}

#[test]
fn selection_folds_and_kept_plans_outlive_a_change_of_centre() {
    let mut screen = mills();
    screen.line("/2.2").keys("Z y").line("three").line(":centre Mill 2").shows("▸ Mill");
    screen.line(":centre Mill 1");
    assert_eq!(selected(&screen), "2.2");
    screen.keys("5").shows("three no longer fits: it has 2.2 on Mill-2, which is gone");
    screen.keys("u u").shows("nothing moved").line(":centre Mill unlimited").shows("Mill ∞");
    screen.shows("From current").keys("u 1").shows("on Mill-2");
}

#[test]
fn hsp_keeps_the_machines_of_the_current_plan() {
    let machine_in_hsp = |screen: &mut Harness| {
        let run = screen.keys("2").app.views.hsp.run().unwrap();
        let task = run.problem().task_of(run.shop().find_op("3.2").unwrap()).unwrap();
        run.shop().machine(run.problem().machine(task)).name.to_string()
    };
    let mut screen = mills();
    assert_eq!(machine_in_hsp(&mut screen), "Mill-1");
    screen.shows("HSP only sequences: it takes its machines from the current plan");
    screen.keys("1 H");
    assert_eq!(planned_machine(&screen, "3.2"), "Mill-3", "afresh, SLACK takes the idle mill");
    assert_eq!(machine_in_hsp(&mut screen), "Mill-3");
}

#[test]
fn under_a_rule_work_waits_for_the_centre_and_under_lists_for_its_machine() {
    let lines = ["add 1 A:5 due 5", "add 2 A:5 due 6", "add last A:5 due 20", "centre A 2"];
    let mut screen = Harness::of_shop(shop(&lines));
    let queue =
        |screen: &Harness, row: &str| line_with(screen, row).1.chars().skip(60).collect::<String>();
    let planned = format!("  {}", planned_machine(&screen, "last.1"));
    screen.keys("3 b right right");
    assert!(queue(&screen, &planned).contains("last") && !queue(&screen, "▾ A").contains("last"));
    screen.keys("p").shows("SLACK");
    assert!(queue(&screen, "▾ A").contains("last") && !queue(&screen, &planned).contains("last"));
    screen.line(":machine B").line(":option last.1 B 9").line(":down B 0 7").shows("?last");
}
