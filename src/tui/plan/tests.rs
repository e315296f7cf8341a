use crossterm::event::{Event, MouseButton, MouseEventKind};
use insta::assert_snapshot;

use crate::files;
use crate::plan::check;
use crate::shop::Time;
use crate::testing::{dated_shop, shop, t};
use crate::tui::harness::Harness;
use crate::tui::keys::Key;

/// The paper's example on the plan of its Figure 1, which no solver's tuning changes.
fn figure_1() -> Harness {
    let mut scenario = files::builtin("paper").unwrap();
    scenario.current = scenario.plans.first().cloned();
    Harness::of_scenario(scenario)
}

fn selected(screen: &Harness) -> String {
    screen.app.desk.shop().op_name(screen.app.desk.selected.unwrap())
}

fn start(screen: &Harness, op: &str) -> Time {
    screen
        .app
        .desk
        .workspace
        .plan()
        .slot(screen.app.desk.shop().find_op(op).unwrap())
        .unwrap()
        .start
}

#[test]
fn the_example_opens_on_a_plan_by_hsp_with_nothing_to_save() {
    let mut screen = Harness::open("paper");
    screen.shows("max tardiness 0").shows("0 of 7 late").shows("Plan by hsp · proved optimal");
    assert!(screen.keys("q").app.is_done);
}

#[test]
fn the_view_fills_a_small_and_a_large_terminal() {
    let mut screen = figure_1();
    assert_snapshot!("plan_80x24", screen.line("/3.3").screen());
    assert_snapshot!("plan_140x40", screen.resize(140, 40).screen());
}

#[test]
fn keys_move_along_machines_routes_and_tables() {
    let mut screen = figure_1();
    for (keys, op) in [("right", "7.2"), ("]", "7.3"), ("j", "2.3"), ("tab j", "3.1"), ("l", "3.2")]
    {
        assert_eq!(selected(screen.keys(keys)), op, "after {keys}");
    }
}

#[test]
fn a_due_date_is_typed_over_and_the_change_is_reported_and_undone() {
    let mut screen = figure_1();
    let before = screen.screen();
    screen.line("/6").keys("d").shows("due 6 50").line("30");
    screen.shows("max tardiness 0 → 6; job").shows("now late").shows(" shifted");
    screen.shows("*").shows("╱").keys("u").shows("Undid: due 6 30").line("/1").keys("esc");
    assert_eq!(screen.screen(), before);
    screen.keys("U").shows("max tardiness 6");
}

#[test]
fn an_edit_that_the_plan_satisfies_moves_nothing() {
    figure_1().keys("p enter").shows("max tardiness stays 0; nothing moved").shows("1.1@");
}

#[test]
fn a_refused_line_stays_open_with_its_reason() {
    let mut screen = figure_1();
    screen.line(":pin 6.9 0").shows("job 6 has 2 steps").shows(":pin 6.9 0");
    screen.keys("esc : up").shows(":pin 6.9 0").keys("esc : o v tab tab").shows(":overlap");
}

#[test]
fn a_conflict_keeps_the_last_good_plan_and_can_be_lifted_from_the_panel() {
    let mut screen = figure_1();
    let good = screen.line(":pin 6.1 0").app.desk.workspace.plan().clone();
    screen.line(":pin 7.1 10").shows("No plan exists").shows("✗ pin 6.1 0").shows("✗ pin 7.1 10");
    assert_eq!(screen.app.desk.workspace.plan(), &good);
    screen.keys("c x").shows("max tardiness 10");
    assert_eq!(screen.app.desk.shop().constraints().len(), 1);
}

#[test]
fn with_re_planning_off_the_plan_is_flagged_until_asked_for() {
    let mut screen = figure_1();
    screen.keys("A").line(":down E 10 20").shows("The plan no longer fits");
    screen.keys("r").shows("max tardiness 0 → 4").keys("u").shows("The plan no longer fits");
}

#[test]
fn a_result_for_an_outdated_edit_is_dropped() {
    let mut screen = figure_1();
    for key in ": d u e space 6 space 3 0 enter u".split(' ') {
        screen.app.handle(Event::Key(key.parse::<Key>().unwrap().into()));
    }
    assert_eq!(screen.settle().app.desk.workspace.plan(), figure_1().app.desk.workspace.plan());
}

#[test]
fn an_operation_moves_up_its_list_and_a_cycle_is_refused() {
    let mut screen = figure_1();
    screen.keys("A").line("/6.1").keys("K").shows("order 6.1 1.4");
    assert_eq!(start(&screen, "6.1"), t(18));
    screen
        .line("/5.5")
        .keys("K K")
        .shows("Cannot move 5.5: that would make a cycle: 5.4 → 5.5 → 7.1");
}

#[test]
fn a_bar_is_clicked_and_dragged() {
    let mut screen =
        Harness::of_shop(shop(&["add 1 A:10 due 10", "add 2 A:10", "add 3 +B:5 due 99"]));
    let drag = |screen: &mut Harness, row, from, to| {
        screen.mouse(MouseEventKind::Down(MouseButton::Left), from, row);
        screen.mouse(MouseEventKind::Drag(MouseButton::Left), to, row);
        screen.mouse(MouseEventKind::Up(MouseButton::Left), to, row);
    };
    drag(&mut screen, 2, 50, 15);
    assert_eq!((selected(&screen), start(&screen, "2.1")), ("2.1".into(), t(0)));
    drag(&mut screen, 7, 6, 36);
    screen.shows("pin 3.1 8");
}

#[test]
fn zooming_keeps_the_selection_in_sight_and_fitting_takes_it_back() {
    let mut screen = figure_1();
    let whole = screen.line("/6.2").screen();
    screen.keys("+ + + +").shows("6.2");
    screen.shows("◂ release");
    assert_eq!(screen.keys("< < 0").screen(), whole);
}

#[test]
fn a_shop_is_built_from_nothing() {
    let mut screen = Harness::empty();
    screen.keys("ctrl-n p").shows("no jobs yet").keys("a").line("Saw:2 Mill:3 due 4");
    screen.keys("a").line("mil:1").shows("did you mean Mill?").keys("esc a").line("mill:1 due 1");
    screen.shows("max tardiness 1").shows("1 of 2 late");
    check(screen.app.desk.shop(), screen.app.desk.workspace.plan()).unwrap();
}

#[test]
fn late_jobs_can_be_shown_alone_and_the_bottleneck_found() {
    let mut screen = figure_1();
    screen.keys("A").line(":due 6 40").keys("!").shows("\"late\": 1 of 7 jobs");
    assert_eq!(selected(&screen), "6.1");
    screen.keys("M").shows("▸E").shows("83%");
}

#[test]
fn a_dated_shop_shows_days_and_folds_its_nights_away() {
    let mut screen = Harness::of_shop(dated_shop(&[
        "add WO-201 Mill:10 Paint:7 due 2027-01-05 16:30",
        "shifts all mon-fri 08:00-12:00,12:30-16:30",
    ]));
    assert_snapshot!("dated_folded", screen.screen());
    assert_snapshot!("dated", screen.keys("z").screen());
    screen.keys("d").line("2027-01-06").shows("job WO-201 now on time");
}

#[test]
fn progress_is_recorded_by_key() {
    let mut screen = figure_1();
    screen.keys("F").line("0 9").shows("Finished").shows("now 9");
    assert!(start(&screen, "4.1") >= t(9));
}

#[test]
fn lateness_stays_in_the_table_however_wide_its_rows() {
    Harness::of_shop(shop(&["add 499 A:800000 due 4000"])).shows("796000 late");
    let dated = |name: &str| {
        Harness::of_shop(dated_shop(&[&format!("add {name} A:240.25 due 2027-01-11 16:00")]))
    };
    dated("4101").shows(".25 late").keys("tab").shows("done").shows(".25 late");
    assert!(!dated("WO-2027-004101").shows(".25 late").screen().contains("done"));
}

#[test]
fn a_bar_shows_the_start_of_a_long_name() {
    let lines = ["add Housing-for-the-second-gearbox A:1", "add B A:5"];
    let screen = Harness::of_shop(shop(&lines)).screen();
    assert!(screen.split("Jobs:").next().unwrap().contains("Housing"), "{screen}");
}

#[test]
fn a_midnight_due_date_reads_as_the_end_of_its_day_in_every_view() {
    let mut screen = Harness::of_shop(dated_shop(&["add 1 A:50 due 2027-01-05"]));
    screen.resize(140, 40);
    for view in ["1", "2", "4", "w"] {
        screen.keys(view).shows("5 Jan 24:00");
    }
}

#[test]
fn an_operation_that_cannot_slip_gives_the_true_reason() {
    for (line, reason) in [
        ("pin 1.1 0", "it is pinned"),
        ("by 1.1 0", "this is its latest start"),
        ("pin 1.2 4", "a pin or a latest start would be missed"),
        ("due 1 6", "a job would be late, or later"),
    ] {
        let mut screen = Harness::of_shop(shop(&["add 1 A:4 B:2 due 50", line]));
        screen.resize(200, 40).shows(&format!("Cannot slip: {reason}"));
    }
    Harness::of_shop(shop(&["add 1 A:4 B:2 due 50", "by 1.2 7"])).shows("Can slip 3 at no cost");
}

#[test]
fn one_key_freezes_today_and_a_breakdown_then_leaves_its_lists_alone() {
    let mut screen = Harness::open("week");
    screen.app.desk.settings.proof_time = std::time::Duration::ZERO;
    screen.keys("#").shows("frozen through Mon 4 Jan 24:00").shows("freeze ends");
    let frozen: Vec<_> = screen.app.desk.shop().frozen().collect();
    assert!(frozen.len() > 5 && frozen.iter().all(|frozen| frozen.start < t(16)));

    screen.line(":down Mill Tue 08:00 +8");
    let lists = screen.app.desk.workspace.derived().lists();
    for (machine, list) in lists.0.iter_enumerated() {
        let own = frozen.iter().filter(|frozen| frozen.machine == machine);
        assert!(own.zip(list).all(|(frozen, entry)| frozen.op == entry.op));
    }

    screen.app.desk.selected = Some(frozen[0].op);
    screen.keys("x");
    assert_eq!(screen.app.desk.shop().frozen().count(), frozen.len() - 1);
    screen.keys("#");
    assert_eq!(screen.app.desk.shop().frozen_until(), None);
}

#[test]
fn a_shop_without_dates_is_asked_how_far_to_freeze() {
    let mut screen = Harness::open("paper");
    screen.keys("#").line("10").shows("freeze ends").shows("1.1#").shows("Frozen; x thaws it");
}

#[test]
fn priorities_that_the_objective_ignores_are_pointed_out_with_their_key() {
    let mut screen = Harness::open("paper");
    screen.line(":weight 6 3").keys("left").shows("Priorities are ignored: P counts them");
    screen.keys("P left").shows("weighted tardiness");
    assert!(!screen.screen().contains("Priorities"));
}
