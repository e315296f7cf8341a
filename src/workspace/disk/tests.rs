use std::fs;
use std::path::{Path, PathBuf};

use proptest::prelude::*;
use tempfile::{TempDir, tempdir};

use super::Consent::{Ask, Given};
use super::*;
use crate::files::{self, builtin};
use crate::plan::{NamedPlan, Origin, Scenario};
use crate::testing::{self, Dice, edited, in_job_order};

fn paper(lines: &[&str]) -> Scenario {
    let paper = builtin("paper").unwrap();
    Scenario { shop: edited(paper.shop, lines), ..paper }
}

fn open(path: &Path) -> (Scenario, Home) {
    let opened = files::open(path.to_str().unwrap(), &Default::default()).unwrap();
    let home = Home::of(&opened);
    (opened.scenario, home)
}

/// The paper's example in a file of its own.
fn saved() -> (TempDir, PathBuf, Home) {
    let folder = tempdir().unwrap();
    let mut home = Home::default();
    let path = home.save_as(folder.path().join("shop"), &paper(&[]), Ask).unwrap();
    (folder, path, home)
}

fn entries(folder: &TempDir) -> usize {
    fs::read_dir(folder).unwrap().count()
}

#[test]
fn a_built_in_needs_a_name_and_then_saves_there() {
    let (scenario, mut home) = open(Path::new("paper"));
    assert_eq!(home.path(), None);
    assert_eq!(home.save_as("", &scenario, Ask), Err(SaveError::NeedsName));
    assert_eq!(home.suggested_path(&scenario.shop), Path::new("paper.ron"));

    let (folder, path, mut home) = saved();
    assert_eq!(path, folder.path().join("shop.ron"));
    home.save_as(&path, &paper(&["pin 6.1 0"]), Ask).unwrap();
    assert_eq!(open(&path).0, paper(&["pin 6.1 0"]));
    assert_eq!(entries(&folder), 1);
}

#[test]
fn what_would_be_lost_is_asked_about_first() {
    let (_folder, path, mut home) = saved();
    let commented = format!("// mine\n{}", fs::read_to_string(&path).unwrap());
    fs::write(&path, &commented).unwrap();
    let scenario = paper(&["due 3 30"]);
    assert_eq!(home.save_as(&path, &scenario, Ask), Err(SaveError::ChangedOutside(path.clone())));
    assert_eq!(
        open(&path).1.save_as(&path, &scenario, Ask),
        Err(SaveError::WouldLoseComments(path.clone()))
    );
    let stranger = Home::default().save_as(&path, &scenario, Ask);
    assert_eq!(stranger, Err(SaveError::FileExists(path.clone())));
    assert_eq!(fs::read_to_string(&path).unwrap(), commented);

    home.save_as(&path, &scenario, Given).unwrap();
    assert_eq!(home.save_as(&path, &scenario, Ask), Ok(path.clone()));
}

#[test]
fn an_imported_file_is_never_replaced() {
    const TABLE: &str = "job,machine,duration\n1,A,3\n";
    let folder = tempdir().unwrap();
    for name in ["orders.csv", "orders.ron"] {
        let path = folder.path().join(name);
        fs::write(&path, TABLE).unwrap();
        let (scenario, mut home) = open(&path);
        assert_eq!(home.path(), None);
        assert!(!home.save_as(&path, &scenario, Given).unwrap_err().is_question());
        assert_eq!(fs::read_to_string(&path).unwrap(), TABLE);
    }
}

#[test]
fn a_failed_save_changes_nothing() {
    let (folder, path, mut home) = saved();
    let missing = home.save_as(folder.path().join("no/shop.ron"), &paper(&[]), Ask);
    assert!(matches!(missing, Err(SaveError::Refused(_))));
    assert_eq!(home.path(), Some(&*path));

    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    let error = home.save_as(&path, &paper(&["due 3 30"]), Given).unwrap_err();
    assert!(error.to_string().contains("read-only"), "{error}");
    assert_eq!((open(&path).0, entries(&folder)), (paper(&[]), 1));
}

#[cfg(unix)]
#[test]
fn permissions_and_links_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let (folder, path, _) = saved();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    let link = folder.path().join("link.ron");
    symlink("shop.ron", &link).unwrap();
    open(&link).1.save_as(&link, &paper(&["firm 3"]), Ask).unwrap();
    assert!(link.is_symlink());
    assert_eq!(open(&path).0, paper(&["firm 3"]));
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o640);
}

/// Records each state and then ends without clearing, as a killed program does.
fn crash(folder: &TempDir, home: &Home, states: &[Scenario]) {
    let mut recovery = Recovery::new(folder.path());
    for state in states {
        recovery.record(state, home, "an edit").unwrap();
    }
}

fn restored(folder: &TempDir) -> (Scenario, Home) {
    abandoned(folder.path())[0].restore(&mut Recovery::new(folder.path())).unwrap()
}

fn journal(folder: &TempDir) -> PathBuf {
    let mut paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.find(|path| path.extension().unwrap() == "journal").unwrap()
}

#[test]
fn work_is_offered_to_one_program_and_only_once_its_own_has_ended() {
    let folder = tempdir().unwrap();
    let home = open(Path::new("paper")).1;
    let mut first = Recovery::new(folder.path());
    first.record(&paper(&["due 3 30"]), &home, "due 3 30").unwrap();
    assert!(abandoned(folder.path()).is_empty());
    drop(first);

    let offer = abandoned(folder.path()).remove(0);
    assert_eq!((&*offer.name, &*offer.last), ("paper", "due 3 30"));
    assert!(offer.belongs_to(&home) && !offer.belongs_to(&saved().2));
    let mut second = Recovery::new(folder.path());
    assert_eq!(offer.restore(&mut second).unwrap(), (paper(&["due 3 30"]), home));
    assert!(offer.restore(&mut Recovery::new(folder.path())).is_err());
    offer.discard();
    assert_eq!(entries(&folder), 2);
    second.clear();
    assert_eq!(entries(&folder), 0);
}

#[test]
fn a_line_cut_short_loses_only_itself() {
    let folder = tempdir().unwrap();
    crash(&folder, &Home::default(), &[paper(&[]), paper(&["firm 3"]), paper(&["remove 3"])]);
    let bytes = fs::read(journal(&folder)).unwrap();
    fs::write(journal(&folder), &bytes[..bytes.len() - 9]).unwrap();
    assert_eq!(restored(&folder).0, paper(&["firm 3"]));
}

#[test]
fn a_change_to_a_centre_reaches_the_jobs_that_started_on_it() {
    let lines = ["centre D 1", "started 1.1 0", "centre D 2", "centre D unlimited"];
    for edits in 1..=lines.len() {
        let folder = tempdir().unwrap();
        let states: Vec<_> = (0..=edits).map(|made| paper(&lines[..made])).collect();
        crash(&folder, &Home::default(), &states);
        assert_eq!(restored(&folder).0, states[edits]);
    }
}

#[test]
fn each_detail_of_a_routing_is_recorded() {
    let lines = [
        "setup 3.2 1",
        "family 3.2 red",
        "wait 3.2 4",
        "needs 3.2 7",
        "quantity 3 8",
        "changeover E * red 2",
        "mounted E red",
        "split 7 50%",
        "remove 7",
    ];
    for edits in 1..=lines.len() {
        let folder = tempdir().unwrap();
        let states = [paper(&lines[..edits - 1]), paper(&lines[..edits])];
        crash(&folder, &Home::default(), &states);
        assert_eq!(restored(&folder).0, states[1], "{}", lines[edits - 1]);
    }
}

#[test]
fn recovered_work_still_notices_a_change_outside() {
    let (_files, path, home) = saved();
    let folder = tempdir().unwrap();
    crash(&folder, &home, &[paper(&["firm 3"])]);
    open(&path).1.save_as(&path, &paper(&["firm 4"]), Ask).unwrap();
    let (scenario, mut home) = restored(&folder);
    assert_eq!(home.save_as(&path, &scenario, Ask), Err(SaveError::ChangedOutside(path)));
}

#[test]
fn recording_goes_on_after_the_folder_was_deleted() {
    let folder = tempdir().unwrap();
    let home = Home::default();
    let mut recovery = Recovery::new(folder.path());
    recovery.record(&paper(&[]), &home, "").unwrap();
    fs::remove_dir_all(&folder).unwrap();
    recovery.record(&paper(&["firm 3"]), &home, "").unwrap();
    drop(recovery);
    assert_eq!(restored(&folder).0, paper(&["firm 3"]));
}

#[test]
fn an_edit_to_a_large_shop_appends_little_and_the_journal_stays_bounded() {
    let mut shop = testing::shop(&[]);
    (0..1000).for_each(|job| shop.edit(&format!("add J{job}{}", " A:1".repeat(10))).unwrap());
    let plans = vec![NamedPlan::new("kept", Origin::Hand, &shop, &in_job_order(&shop))];
    let folder = tempdir().unwrap();
    let mut scenario = Scenario { plans, ..shop.into() };
    let mut recovery = Recovery::new(folder.path());
    let mut record = |scenario: &Scenario| {
        recovery.record(scenario, &Home::default(), "").unwrap();
        fs::metadata(journal(&folder)).unwrap().len()
    };
    let first = record(&scenario);
    scenario.shop = edited(scenario.shop, &["remove J3", "time J500.2 7", "pin J9.1 0"]);
    assert!(record(&scenario) - first < 1500);
    for letter in 'a'..='l' {
        scenario.about = letter.to_string().repeat(first as usize);
        record(&scenario);
    }
    assert!(record(&scenario) < 10 * first);
}

proptest! {
    #![proptest_config(testing::seeded(40))]
    #[test]
    fn the_last_state_comes_back_after_edits_plans_and_undo(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let mut states = vec![Scenario::from(dice.awkwardly_named_shop())];
        let plan = NamedPlan::new("p", Origin::Hand, &states[0].shop, &in_job_order(&states[0].shop));
        for n in 0..dice.below(30) {
            let mut next = states[n].clone();
            match dice.below(8) {
                0 => next = dice.pick(&states),
                1 => next.plans.push(NamedPlan { name: n.to_string(), ..plan.clone() }),
                2 => next.current = next.current.xor(Some(plan.clone())),
                _ => _ = next.shop.apply(&dice.edit(&next.shop)),
            }
            states.push(next);
        }
        let folder = tempdir().unwrap();
        crash(&folder, &Home::default(), &states);
        prop_assert_eq!(Some(restored(&folder).0), states.pop());
    }
}
