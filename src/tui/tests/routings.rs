//! Setups, changeovers, waits, needs and split lots, in each view.

use insta::assert_snapshot;

use super::pointing::{cell, click, drag, line_with, selected};
use crate::plan::{NamedPlan, Origin, Plan, Scenario, Slot};
use crate::testing::{shop, t};
use crate::tui::harness::Harness;
use crate::tui::theme::Depth;

/// Two painted parts and their assembly, on a plan that no solver's tuning changes.
pub fn paint_line() -> Harness {
    let shop = shop(&[
        "add lid Saw:2 setup 2 Booth:4 family red wait 4",
        "add box Saw:2 Booth:3 family white wait 2",
        "add kit +Bench:4 wait 6 due 32",
        "changeover Booth red white 6",
        "mounted Booth red",
        "needs kit.1 lid",
        "needs kit.1 box",
        "quantity box 80",
    ]);
    let slots = [("Saw", 0), ("Booth", 4), ("Saw", 4), ("Booth", 14), ("Bench", 19)];
    let mut plan = Plan::empty(&shop);
    for (op, (machine, start)) in shop.ops().keys().zip(slots) {
        let machine = shop.machine_named(machine).unwrap();
        plan.set(op, Slot::new(machine, t(start), t(start) + shop.op(op).expected()));
    }
    let current = Some(NamedPlan::new("current", Origin::Hand, &shop, &plan));
    Harness::of_scenario(Scenario { current, ..shop.into() })
}

/// What a machine's row shows at a time, from its top line to its foot.
fn column(screen: &Harness, machine: &str, time: i64) -> String {
    let layout = screen.chart();
    let lane = layout.lane(screen.app.desk.shop().machine_named(machine).unwrap(), 0);
    let x = layout.scale.column(t(time)).unwrap();
    let buffer = screen.buffer();
    let symbols: String = lane.rows().map(|line| buffer[(x, line.y)].symbol()).collect();
    symbols.trim().to_owned()
}

#[test]
fn the_plan_shows_setups_waits_and_needs() {
    assert_snapshot!("routings", paint_line().line("/box.2").screen());
}

#[test]
fn a_setup_and_a_changeover_differ_from_the_run_in_plain_terminals() {
    let mut screen = paint_line();
    screen.app.desk.settings.theme.depth = Depth::None;
    screen.app.desk.settings.ascii = true;
    screen.line("/box.1");
    assert_eq!([column(&screen, "Saw", 1), column(&screen, "Booth", 7)], ["_", "::"]);
    assert_eq!([column(&screen, "Booth", 12), column(&screen, "Booth", 18)], ["_", "~"]);
}

#[test]
fn a_click_on_a_changeover_selects_its_operation_in_every_chart() {
    for view in ["1", "2", "3", "5"] {
        let mut screen = paint_line();
        screen.resize(120, 40).keys(view);
        let layout = screen.chart();
        let lane = layout.lane(screen.app.desk.shop().machine_named("Booth").unwrap(), 0);
        let buffer = screen.buffer();
        // Its first column is nearer to the operation before it.
        let first = lane.positions().find(|&at| "▂▁".contains(buffer[at].symbol()));
        let first = first.unwrap_or_else(|| panic!("no changeover in\n{}", screen.screen()));
        click(&mut screen, (first.x, first.y));
        assert_eq!(selected(&screen), "box.2", "in view {view}");
    }
}

#[test]
fn a_job_lights_up_what_it_needs_and_what_needs_it() {
    let mut screen = paint_line();
    screen.line("/kit").shows("lid.2─").shows("box.2─");
    screen.shows("Ready at 19, after job box").shows("Needs job box (done 19), job lid");
    assert_eq!(column(&screen, "Bench", 28), "┄");
    screen
        .line("/lid.2")
        .shows("kit.1─")
        .shows("▲ done 12")
        .shows("Needed by kit.1")
        .shows("Then waits 4, until 12");
    assert!(!screen.screen().contains("box.2─"));
}

#[test]
fn a_full_details_panel_keeps_the_slip_and_offers_the_rest() {
    let mut screen = Harness::open("paper");
    screen.line(":centre E 6").line(":family 3.3 red").line(":wait 3.3 1").line(":needs 3.3 5.1");
    screen.line(":due 3 10").line(":pin 1.1 0").line("/3.3").shows("slip").shows("i more");
    assert!(!screen.screen().contains("Options"));
    screen.keys("i").shows("Options").shows("Needs 5.1").shows("Route");
}

#[test]
fn changeovers_are_measured_and_listed_only_where_there_are_families() {
    let mut screen = paint_line();
    screen.resize(140, 40).line("/box.2").shows("changeovers 6");
    screen.shows("start change family").shows("14      6 white");
    screen.keys("5").shows("changeover ").keys("3").shows("change\n").shows("ATCS");
    screen.keys("1 A").line(":changeover Booth red white 5").shows("changeovers 6 → 5");
    for view in ["1", "1 M", "3", "5"] {
        let screen = Harness::open("paper").keys(view).screen().replace(" changes", "");
        assert!(!screen.contains("change"), "in view {view}");
    }
}

#[test]
fn the_table_of_machines_counts_changeovers_and_totals_centres() {
    let mut screen = paint_line();
    screen.resize(140, 40).keys("A").line(":centre Saw 2").keys("M");
    let table = screen.screen().split_once("Machines: 4").unwrap().1.to_owned();
    let rows = table.lines().skip(2).take(5).map(|line| line.replace('▸', " "));
    let rows: Vec<_> =
        rows.map(|line| line.split_whitespace().take(5).collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(rows[0], "Booth 2 7 57% 6");
    assert_eq!(rows[2..], ["Saw 2 6 13% 0", "Saw-1 2 6 26% 0", "Saw-2 0 0 0% 0"]);
}

#[test]
fn one_key_splits_a_lot_and_selects_the_new_part() {
    let mut screen = paint_line();
    screen.line("/box").keys("|").shows("How many of its 80 become job box-2");
    screen.line("80").shows("has only 80 pieces").keys("ctrl-u").line("20");
    assert_eq!(selected(&screen), "box-2.1");
    screen.keys("i").shows("Quantity 20").keys("esc");
    screen.line("/lid").keys("|").shows("no quantity").keys("enter");
    assert_eq!(screen.app.desk.workspace.label(), "split lid 50%");
    assert!(screen.app.desk.workspace.good_plan().is_some());
}

#[test]
fn the_routing_menu_reaches_every_line() {
    let cases = [
        ("s 1", "setup box.2 1"),
        ("f r tab", "family box.2 red"),
        ("F w tab", "family box white"),
        ("w 3", "wait box.2 3"),
        ("n l tab", "needs box.2 lid"),
        ("c 2", "changeover Booth red white 2"),
        ("m w tab", "mounted Booth white"),
        ("q 9", "quantity box 9"),
        ("x 8", "split box 8"),
    ];
    for (keys, line) in cases {
        let mut screen = paint_line();
        screen.line("/box.2").keys("R").shows("Family: white").keys(keys).keys("enter");
        assert_eq!(screen.app.desk.workspace.label(), line, "{}", screen.screen());
    }
}

#[test]
fn accepting_the_offered_time_does_not_add_the_setup_again() {
    let mut screen = paint_line();
    screen.line("/lid.1").keys("t").shows("without the setup").keys("enter");
    assert_eq!(screen.app.desk.workspace.label(), "time lid.1 2");
}

#[test]
fn a_bar_is_dragged_by_its_changeover_and_never_ahead_of_what_it_needs() {
    let mut screen = paint_line();
    let from = cell(&screen, "Booth", 10);
    let to = cell(&screen, "Booth", 12);
    drag(&mut screen, from, to);
    assert_eq!(screen.app.desk.workspace.label(), "pin box.2 16");
    screen.keys("u").line(":needs box.2 lid").keys("K").shows("that would make a cycle");
}

#[test]
fn a_replay_shows_a_changeover_under_way_and_a_job_that_waits() {
    let mut screen = paint_line();
    screen.resize(140, 40).keys("3");
    let at = cell(&screen, "Booth", 10);
    click(&mut screen, at).shows("→white").shows("┄lid");
    screen.shows("Booth changes to white until 14 · job lid waits until 12");
    assert!(!screen.keys("end").screen().contains("→white"));
}

#[test]
fn the_hsp_view_says_what_holds_an_operation_and_counts_the_last_wait() {
    let mut screen = paint_line();
    screen.resize(140, 40).line("/kit").keys("2").shows("Needs job").shows("then waits 6");
    let wait = line_with(&screen, "then waits 6, until ").1;
    let done = wait.rsplit(' ').next().unwrap();
    let row = line_with(&screen, "▸kit  ").1;
    assert_eq!(row.split_whitespace().nth(3), Some(done), "{row}");
}
