use crate::plan::{ISSUED, Reference, Revision};
use crate::testing::{shop, t};
use crate::tui::harness::Harness;

/// Four jobs on time in their order, and then due in the reverse of it.
fn reversed(before: &[&str]) -> Harness {
    let jobs = ["add 1 +A:1 due 1", "add 2 A:1 due 2", "add 3 A:1 due 3", "add 4 A:1 due 4"];
    let mut harness = Harness::of_shop(shop(&[&jobs[..], &["objective total-tardiness"]].concat()));
    for keys in before {
        harness.keys(keys);
    }
    let lines = ["due 1 4", "due 2 3", "due 3 2", "due 4 1"];
    harness.app.desk.workspace.edit(&lines).unwrap();
    harness.keys("1 r");
    harness
}

fn ladder(harness: &Harness) -> Vec<(usize, i64)> {
    let rungs = harness.app.views.changes.rungs.iter();
    rungs.map(|rung| (rung.counts.changed, rung.value.to_f64() as i64)).collect()
}

#[test]
fn a_rung_is_previewed_taken_and_undone() {
    let mut harness = reversed(&[]);
    harness.keys("6").shows("against the plan before the last edit");
    assert_eq!(ladder(&harness), [(0, 4), (1, 2), (2, 1), (3, 0)]);
    harness.keys("down").shows("Every list is as it was.");
    harness.keys("down").shows("Change list: 1 change").shows("A  Move ");
    insta::assert_snapshot!(harness.screen());
    assert_eq!(harness.app.desk.workspace.value(), t(0).into());

    harness.keys("enter");
    assert_eq!(harness.app.desk.workspace.value(), t(2).into());
    assert_eq!(ladder(&harness).len(), 4, "the other rungs can still be tried");
    harness.keys("u");
    assert_eq!(harness.app.desk.workspace.value(), t(0).into());
}

#[test]
fn small_edits_add_up_against_the_issued_lists() {
    let mut harness = reversed(&["6 i"]);
    harness.line(":due 1 5").shows("nothing moved; 3 since issue");
    harness.keys("left").shows("3 changes since issue (6)");
    harness.keys("6").shows("against the issued lists");
    assert_eq!(harness.app.views.changes.current.as_ref().unwrap().counts.changed, 3);
}

#[test]
fn a_re_plan_goes_back_to_the_issued_lists_once_it_can() {
    let mut harness = reversed(&["6 i"]);
    harness.line(":due 3 9").line(":due 4 9").line(":due 2 9").shows("; 0 since issue");
}

#[test]
fn exporting_lists_issues_them_and_leaves_the_change_list_to_be_had() {
    let folder = tempfile::tempdir().unwrap();
    let export = |harness: &mut Harness, key: &str, name: &str| {
        let path = folder.path().join(name);
        harness.keys("ctrl-e").keys(key).line(path.to_str().unwrap()).shows("Wrote");
        std::fs::read_to_string(path).unwrap()
    };
    let mut harness = reversed(&["6 i"]);
    let before = export(&mut harness, "h", "before.txt");
    assert_eq!(before.matches("Move ").count(), 3, "{before}");

    export(&mut harness, "t", "lists.txt");
    let workspace = &harness.app.desk.workspace;
    let issued = workspace.plans().iter().find(|kept| kept.name == ISSUED).unwrap();
    let issued = Reference::of_kept(workspace.shop(), issued);
    assert_eq!(Revision::of(workspace.shop(), &issued, workspace.plan()), Revision::default());
    assert_eq!(export(&mut harness, "h", "after.txt"), before);
}

#[test]
fn an_edit_that_costs_nothing_changes_nothing_though_the_plan_could_be_better() {
    let mut harness = reversed(&[]);
    harness.keys("6 down enter 1");
    assert_eq!(harness.app.desk.workspace.value(), t(4).into());
    harness.line(":add 5 A:1 due 20").shows("nothing moved");
    assert_eq!(harness.app.desk.workspace.value(), t(4).into());
}
