use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crossterm::event::Event;
use tempfile::tempdir;

use crate::files;
use crate::tui::harness::Harness;
use crate::tui::keys::Key;

fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}

/// Presses keys and hears nothing from the workers, so a search that starts is still running.
fn press_at_once(screen: &mut Harness, keys: &str) {
    for key in keys.split_whitespace() {
        screen.app.handle(Event::Key(key.parse::<Key>().unwrap().into()));
    }
}

/// Breaks the plan of the paper's example, and leaves the search for the next one running.
fn start_a_search(screen: &mut Harness) {
    press_at_once(screen, ":");
    screen.app.handle(Event::Paste("down E 10 20".to_owned()));
    press_at_once(screen, "enter");
    assert!(screen.app.desk.is_searching() && screen.app.desk.workspace.trouble().is_some());
}

#[test]
fn a_conflict_is_saved_with_the_last_plan_which_is_back_once_it_is_lifted() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("mine.ron");
    let mut screen = Harness::open("paper");
    // No search would come up with this plan by itself.
    screen.line(":after 1.1 2").line(":free 1.1").line(":pin 3.1 1");
    let plan = screen.app.desk.workspace.plan().clone();
    screen.line(":by 3.2 1").shows("No plan exists");
    screen.keys("ctrl-s").line(text(&path)).shows("with the last good plan");

    let mut screen = Harness::open(text(&path));
    screen.shows("No plan exists").shows("This is the last good plan. c goes to");
    assert_eq!(screen.app.desk.workspace.plan(), &plan);
    assert!(!screen.app.desk.workspace.is_modified());
    screen.line(":free 3.2");
    assert_eq!(screen.app.desk.workspace.good_plan(), Some(&plan));
}

#[test]
fn a_save_during_a_search_keeps_the_last_plan_and_reopening_replans_from_it() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("mine.ron");
    let mut screen = Harness::open("paper");
    let plan = screen.keys("ctrl-s").line(text(&path)).app.desk.workspace.plan().clone();
    start_a_search(&mut screen);
    press_at_once(&mut screen, "ctrl-s");
    assert!(screen.settle().app.desk.workspace.is_modified(), "the file lacks the search's plan");

    let mut screen = Harness::open(text(&path));
    assert!(
        screen.app.desk.workspace.good_plan().is_some() && screen.app.desk.workspace.is_modified()
    );
    screen.shows("shifted").keys("u").shows("The plan no longer fits");
    assert_eq!(screen.app.desk.workspace.plan(), &plan);
}

#[test]
fn a_first_plan_that_comes_after_a_save_is_unsaved_work() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("mine.ron");
    fs::write(&path, files::scenario::write(&files::builtin("paper").unwrap())).unwrap();
    let mut screen = Harness::empty();
    let action = screen.app.file.show(files::open(text(&path), &Default::default()).unwrap());
    screen.app.perform(action);
    press_at_once(&mut screen, "ctrl-s");
    screen.settle().shows("Saved").keys("q").shows("not saved");
}

#[test]
fn an_undo_during_a_search_is_what_the_screen_and_the_journal_keep() {
    let folder = tempdir().unwrap();
    let mut screen = Harness::open("paper");
    screen.app.file.keep_in(folder.path().into());
    let before = screen.line(":due 6 30").app.desk.workspace.scenario();
    start_a_search(&mut screen);
    press_at_once(&mut screen, "u");
    assert_eq!(screen.settle().app.desk.workspace.scenario(), before);
    drop(screen);

    let mut screen = Harness::open("paper");
    screen.app.file.keep_in(folder.path().into());
    screen.app.perform(screen.app.file.offer_work_on_this_shop());
    assert_eq!(screen.keys("r").app.desk.workspace.scenario(), before);
}

#[test]
fn quitting_asks_and_the_saved_file_reopens_exactly() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("mine.ron");
    let mut screen = Harness::open("paper");
    screen.line(":due 6 30").line(":pin 3.1 1").keys("y enter q").shows("not saved").keys("c");
    assert!(!screen.app.is_done);
    assert!(screen.keys("q s").line(text(&path)).app.is_done);
    let reopened = Harness::open(text(&path)).app.desk.workspace;
    assert_eq!(reopened.scenario(), screen.app.desk.workspace.scenario());
    assert!(!reopened.is_modified());
}

#[test]
fn a_change_made_outside_is_not_replaced_unasked() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("mine.ron");
    let mut screen = Harness::open("paper");
    screen.keys("ctrl-s").line(text(&path)).shows("Saved");
    fs::write(&path, "theirs").unwrap();
    screen.line(":due 6 30").keys("ctrl-s").shows("changed outside").keys("esc");
    assert_eq!(fs::read_to_string(&path).unwrap(), "theirs");
    assert!(!screen.keys("ctrl-s r").app.desk.workspace.is_modified());
}

#[test]
fn a_failed_save_loses_nothing_and_does_not_quit() {
    let folder = tempdir().unwrap();
    let mut screen = Harness::open("paper");
    screen.line(":due 6 30").keys("q s").line(text(&folder.path().join("no/such.ron")));
    screen.shows("cannot save");
    assert!(screen.app.desk.workspace.is_modified() && !screen.app.is_done);
}

#[test]
fn work_that_was_cut_off_is_offered_back() {
    let folder = tempdir().unwrap();
    let start = || {
        let mut screen = Harness::open("paper");
        screen.app.file.keep_in(folder.path().into());
        screen.app.perform(screen.app.file.offer_work_on_this_shop());
        screen
    };
    let lost =
        start().line(":due 6 30").line(":firm 3").keys("y enter").app.desk.workspace.scenario();
    let mut screen = start();
    screen.shows("keep plan-1").keys("r");
    assert_eq!(screen.app.desk.workspace.scenario(), lost);
    assert!(screen.keys("q d").app.is_done);
    drop(screen);
    assert!(start().app.dialogs.is_empty(), "work that was given up is not offered again");
}

#[test]
fn a_table_is_opened_and_its_lists_exported_but_never_over_it() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("orders.csv");
    fs::write(&path, "job,machine,duration,due\nA,Saw,2,1\n").unwrap();
    let mut screen = Harness::open("paper");
    screen.keys("ctrl-o").line(text(&path)).shows("max tardiness 1");
    screen.keys("ctrl-e t enter").shows("Wrote");
    assert!(fs::read_to_string(folder.path().join("orders-lists.txt")).unwrap().contains("Saw"));
    screen.keys("ctrl-e c").line(text(&path)).shows("was read from it");
}

#[test]
fn the_last_export_goes_with_undo_so_an_edit_outlasts_any_number_of_merges() {
    let folder = tempdir().unwrap();
    let [today, tomorrow] = ["today.csv", "tomorrow.csv"].map(|name| folder.path().join(name));
    fs::write(&today, "job,machine,duration,due\nA,Saw,2,9\n").unwrap();
    fs::write(&tomorrow, "job,machine,duration,due\nA,Saw,7,9\n").unwrap();
    let mut screen = Harness::open(text(&today));
    screen.line(":due A 1");
    for _ in 0..2 {
        screen.keys("ctrl-u").line(text(&tomorrow)).shows("Changed: A (times).").keys("esc");
        screen.shows("max tardiness 6").keys("u").shows("max tardiness 1");
    }
}

#[test]
fn a_newer_export_is_merged_as_one_step_that_keeps_the_pins() {
    let folder = tempdir().unwrap();
    let [today, tomorrow] = ["today.csv", "tomorrow.csv"].map(|name| folder.path().join(name));
    fs::write(&today, "job,machine,duration,due\nA,Saw,2,9\nB,Saw,2,9\n").unwrap();
    fs::write(&tomorrow, "job,machine,duration,due\nC,Saw,1,9\nB,Saw,2,5\n").unwrap();
    let mut screen = Harness::open(text(&today));
    screen.line(":pin B.1 4").keys("ctrl-u").line(text(&tomorrow)).shows("Updated").keys("esc");
    screen.shows("pin B.1 4").shows("max tardiness 1").keys("u").shows("max tardiness 0");
}

#[test]
fn lists_can_be_cut_to_some_days_and_machines_and_are_then_not_issued() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("lists.csv");
    let mut screen = Harness::machine_shop();
    screen.keys("ctrl-e o").line("1").line("lathe, sw").shows("sw");
    screen.keys("backspace a tab enter").line(text(&path)).shows("Wrote");
    assert!(screen.app.desk.workspace.plans().is_empty());
    let lists = fs::read_to_string(&path).unwrap();
    let machines = lists.lines().skip(1).map(|row| row.split(',').next().unwrap());
    assert_eq!(machines.collect::<BTreeSet<_>>(), BTreeSet::from(["SAW-1", "ST-20", "ST-30"]));
    assert!(lists.lines().count() < 30, "{lists}");
}

#[test]
fn quitting_waits_for_a_save_that_is_under_way() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("mine.ron");
    let mut screen = Harness::open("paper");
    screen.keys("ctrl-s").line(text(&path)).line(":due 6 30");
    press_at_once(&mut screen, "ctrl-s q");
    assert!(!screen.app.is_done);
    assert!(screen.settle().app.is_done);
    let saved = files::open(text(&path), &Default::default()).unwrap().scenario.shop;
    assert_eq!(saved, **screen.app.desk.shop());
}

#[test]
fn an_edit_during_a_save_is_still_unsaved() {
    let folder = tempdir().unwrap();
    let mut screen = Harness::open("paper");
    screen.keys("ctrl-s").line(text(&folder.path().join("mine.ron")));
    press_at_once(&mut screen, "ctrl-s f");
    screen.settle().keys("q").shows("not saved");
}
