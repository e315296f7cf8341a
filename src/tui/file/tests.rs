use std::fs;
use std::path::Path;

use tempfile::tempdir;

use super::{keep_in, offer};
use crate::tui::harness::Harness;

fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}

#[test]
fn quitting_asks_and_the_saved_file_reopens_exactly() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("mine.ron");
    let mut screen = Harness::open("paper");
    screen.line(":due 6 30").line(":pin 3.1 1").keys("y enter q").shows("not saved").keys("c");
    assert!(!screen.app.is_done);
    assert!(screen.keys("q s").line(text(&path)).app.is_done);
    let reopened = Harness::open(text(&path)).app.workspace;
    assert_eq!(reopened.scenario(), screen.app.workspace.scenario());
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
    assert!(!screen.keys("ctrl-s r").app.workspace.is_modified());
}

#[test]
fn a_failed_save_loses_nothing_and_does_not_quit() {
    let folder = tempdir().unwrap();
    let mut screen = Harness::open("paper");
    screen.line(":due 6 30").keys("q s").line(text(&folder.path().join("no/such.ron")));
    screen.shows("cannot save");
    assert!(screen.app.workspace.is_modified() && !screen.app.is_done);
}

#[test]
fn work_that_was_cut_off_is_offered_back() {
    let folder = tempdir().unwrap();
    let start = || {
        let mut screen = Harness::open("paper");
        keep_in(&mut screen.app, folder.path().into());
        offer(&mut screen.app, false);
        screen
    };
    let lost = start().line(":due 6 30").line(":firm 3").keys("y enter").app.workspace.scenario();
    let mut screen = start();
    screen.shows("keep plan-1").keys("r");
    assert_eq!(screen.app.workspace.scenario(), lost);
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
fn a_newer_export_is_merged_as_one_step_that_keeps_the_pins() {
    let folder = tempdir().unwrap();
    let [today, tomorrow] = ["today.csv", "tomorrow.csv"].map(|name| folder.path().join(name));
    fs::write(&today, "job,machine,duration,due\nA,Saw,2,9\nB,Saw,2,9\n").unwrap();
    fs::write(&tomorrow, "job,machine,duration,due\nC,Saw,1,9\nB,Saw,2,5\n").unwrap();
    let mut screen = Harness::open(text(&today));
    screen.line(":pin B.1 4").keys("ctrl-u").line(text(&tomorrow)).shows("Updated").keys("esc");
    screen.shows("pin B.1 4").shows("max tardiness 1").keys("u").shows("max tardiness 0");
}
