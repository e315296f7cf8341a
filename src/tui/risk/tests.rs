use crossterm::event::{Event, KeyCode};

use crate::plan::Origin;
use crate::shop::{MachineId, Objective, OpId, Scope};
use crate::testing::{shop, t};
use crate::tui::harness::Harness;

/// The Risk view on the lists of Figure 1, with few runs.
fn figure_1() -> Harness {
    let mut harness = Harness::open("paper");
    harness.app.views.risk.reps = [Some(200), Some(2), Some(10)];
    harness.app.views.risk.setup.plan = Some("figure-1".into());
    harness.app.desk.workspace.restore(0);
    harness.keys("4");
    harness
}

fn chance_of(harness: &Harness, job: usize) -> f64 {
    let jobs = &harness.app.views.risk.jobs.answer.as_ref().unwrap().risk.jobs;
    jobs.iter().find(|risk| risk.job.index() == job).unwrap().on_time
}

#[test]
fn it_shows_each_job_the_histogram_and_the_rivals() {
    insta::assert_snapshot!(figure_1().keys("down").screen());
}

#[test]
fn it_says_which_procedure_suits_and_why_on_request_or_where_there_is_room() {
    let waiting = "Waiting for the head of the list saves";
    let mut harness = figure_1();
    harness.shows("IP2 suits this shop").keys("i").shows(waiting).keys("esc");
    harness.keys("p").shows("IP2 suits this shop").resize(140, 40).shows(waiting);
}

#[test]
fn an_edit_refreshes_it() {
    let mut harness = figure_1();
    assert!(chance_of(&harness, 2) > 0.9);
    assert_eq!(chance_of(harness.line(":due 3 5"), 2), 0.0);
}

#[test]
fn variability_and_new_jobs_are_changed_on_screen() {
    let mut harness = figure_1();
    harness.keys("v enter").line("binomial").shows("binomial times");
    harness.keys("v down enter").line("uniform").shows("binomial times with overrides");
    assert!(
        harness
            .app
            .desk
            .shop()
            .variability()
            .distributions
            .contains_key(&Scope::Machine(MachineId::new(0)))
    );
    harness.keys("a enter").shows("3 new jobs every 50");
}

#[test]
fn the_worst_run_opens_in_the_replay_view() {
    let mut harness = figure_1();
    let worst =
        harness.app.views.risk.jobs.answer.as_ref().unwrap().risk.histogram(50).pop().unwrap();
    let replay = harness.keys("enter").shows("The end").app.views.replay.replay().unwrap();
    let most = replay.measures().get(Objective::MaxTardiness).to_time();
    assert!(worst.from < most && most <= worst.to);
}

#[test]
fn a_hardened_plan_is_offered_and_taken() {
    let mut harness = Harness::of_shop(shop(&["add 1 A:10 due 30", "add 2 A:10 due 20"]));
    let plan = crate::testing::in_job_order(harness.app.desk.shop());
    harness.app.desk.workspace.edit_with_plan::<&str>(&[], plan, Origin::Hand).unwrap();
    harness.app.views.risk.reps[0] = Some(50);
    harness.keys("4 H").shows("cuts mean max tardiness").keys("t");
    assert_eq!(harness.app.desk.workspace.plan().slot(OpId::new(1)).unwrap().start, t(0));
    harness.keys("H").shows("does better than this one");
}

#[test]
fn a_long_run_can_be_stopped() {
    let mut harness = figure_1();
    harness.app.views.risk.reps[0] = Some(1_000_000_000);
    harness.app.handle(Event::Key(KeyCode::Char('d').into()));
    harness.shows("esc stops").keys("esc");
    assert!(harness.app.views.risk.jobs.answer.as_ref().unwrap().risk.reps < 1_000_000_000);
}

#[test]
fn the_sweep_charts_the_periods_asked_for() {
    let mut harness = figure_1();
    harness.keys("tab r").line("25").shows("no review").shows("review every 25");
    harness.shows("review on arrival").keys("p").shows("SLACK follows no lists");
}

#[test]
fn the_experiment_is_charted_changed_and_written() {
    let mut harness = figure_1();
    let folder = tempfile::tempdir().unwrap();
    insta::assert_snapshot!(harness.keys("backtab right").screen());
    harness.keys("f p").line("ip1,strict").shows("Strict");
    let path = folder.path().join("cells.csv");
    harness.keys("x").line(path.to_str().unwrap()).shows("Wrote the table");
    assert_eq!(std::fs::read_to_string(&path).unwrap().lines().count(), 1 + 3 * 3 * 2);
    harness.keys("x").line(path.to_str().unwrap()).shows("Replace");
}

#[test]
fn the_experiment_is_never_written_over_the_orders() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("orders.csv");
    let orders = "job,machine,time,due\nA,Saw,2,5\nB,Saw,3,6\n";
    std::fs::write(&path, orders).unwrap();
    let mut harness = Harness::open(path.to_str().unwrap());
    harness.app.views.risk.reps = [Some(2); 3];
    harness
        .keys("4 backtab x")
        .line(path.to_str().unwrap())
        .shows("Export to")
        .keys("enter y r enter");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), orders);
}

#[test]
fn the_riskiest_jobs_are_on_show_whichever_is_selected() {
    let lines: Vec<_> = (1..=30).map(|job| format!("add J{job} A:1 due {}", 2 * job - 1)).collect();
    let mut harness = Harness::of_shop(shop(&lines.iter().map(String::as_str).collect::<Vec<_>>()));
    harness.app.desk.selected = Some(29.into());
    harness.app.views.risk.reps[0] = Some(50);
    harness.keys("4").shows(" J1 ").keys("down pagedown pagedown pagedown").shows("▸J30");
}
