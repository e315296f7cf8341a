//! Tomorrow's export in today's scenario. The tests in this file have no last export to go by.

mod constraints;
mod edits;
mod flags;
mod laws;
mod lots;
mod progress;

use super::*;
use crate::files::import::merge::{self, Export};
use crate::files::import::{Coverage, Merged};
use crate::files::scenario;
use crate::plan::{NamedPlan, Origin, Scenario};
use crate::shop::{Invalid, JobId, OpId, Slot};
use crate::testing::{dated_shop, in_job_order, shop, t};

fn merge(today: &Scenario, shop: &Shop) -> Result<Merged, Invalid> {
    let coverage = &Coverage::default();
    merge::merge(today, Export { path: Path::new("in"), shop, coverage, flags: &[] })
}

/// A scenario that was imported and then edited.
#[track_caller]
fn opened(text: impl AsRef<[u8]>, flags: &[&str], edits: &[&str]) -> Scenario {
    edited(imported(text, flags).scenario(Path::new("in"), &options(flags)).unwrap(), edits)
}

#[track_caller]
fn edited(mut scenario: Scenario, edits: &[&str]) -> Scenario {
    for line in edits {
        scenario.edit(line).unwrap();
    }
    scenario
}

fn with_plan(scenario: Scenario) -> Scenario {
    Scenario { last_export: scenario.last_export, ..planned(scenario.shop) }
}

#[track_caller]
fn merged(today: &Scenario, text: impl AsRef<[u8]>) -> Merged {
    merged_with(today, text, &[])
}

/// The scenario goes through its file first, as it does between one day and the next.
#[track_caller]
fn merged_with(today: &Scenario, text: impl AsRef<[u8]>, flags: &[&str]) -> Merged {
    let reopened = scenario::read(&scenario::write(today), "", None).unwrap();
    assert_eq!(reopened.last_export, today.last_export);
    let path = Path::new("in");
    let options = options(flags).for_merging_into(&reopened, path).unwrap();
    let export = read(path, text.as_ref(), &options).unwrap_or_else(|why| panic!("{why}"));
    export.merge_into(&reopened, path, &options).unwrap()
}

#[track_caller]
fn says(merged: &Merged, part: &str) {
    let notes = merged.notes.join("\n");
    assert!(notes.contains(part), "no \"{part}\" in:\n{notes}");
}

/// `A.1 Saw 0-2`, or `A.1 Saw 0-` while it runs.
fn records(shop: &Shop) -> Vec<String> {
    let times = shop.progress().values().map(|record| {
        format!("{}-{}", record.start, record.end.map(|end| end.to_string()).unwrap_or_default())
    });
    started(shop).iter().zip(times).map(|(place, times)| format!("{place} {times}")).collect()
}

fn planned(shop: Shop) -> Scenario {
    let plan = NamedPlan::new("monday", Origin::Hand, &shop, &in_job_order(&shop));
    Scenario { current: Some(plan.clone()), plans: vec![plan], ..shop.into() }
}

fn today() -> Scenario {
    planned(dated_shop(&[
        "add A Saw:1 Mill:2 due 9",
        "add B Saw:1 Mill:3 due 9",
        "add C Mill:1 due 9",
        "shifts all mon-fri 8-16",
        "holiday 6 Jan",
        "objective tardy-jobs",
        "pin A.2 3",
        "firm C",
        "after B.2 5",
        "finished A.1 0 1",
    ]))
}

fn imposed(shop: &Shop) -> Vec<String> {
    shop.constraints().iter().map(|&constraint| Edit::Impose(constraint).line(shop)).collect()
}

#[test]
fn what_the_export_does_not_know_is_kept_and_the_changes_are_listed() {
    let today = today();
    let text =
        "job,machine,duration,due,actual start\nD,Drill,1,9\nB,SAW,1,12,1\nB,Mill,3\nA,Mill,2,9";
    let merged = merged(&today, text);
    let notes = [
        "Merged 3 jobs: 1 new, 1 changed and 1 vanished.",
        "New: D.",
        "Changed: B (due Mon 4 Jan 20:00).",
        "Vanished, and removed, as no last export tells whether you had added them: C.",
        "New machines: Drill.",
        "Progress: 1 operation started.",
        "Lifted, as they no longer apply: firm C.",
    ];
    assert_eq!(merged.notes, notes);
    let old = &today.shop;
    let shop = &merged.scenario.shop;
    assert_eq!(imposed(shop), ["pin A.2 2027-01-04 11:00", "after B.2 2027-01-04 13:00"]);
    assert_eq!(
        (shop.shifts(), shop.holidays(), shop.objective),
        (old.shifts(), old.holidays(), old.objective)
    );
    assert_eq!(
        shop.progress().keys().map(|&op| shop.op_name(op)).collect::<Vec<_>>(),
        ["B.1", "A.1"]
    );
    assert_eq!(merged.scenario.plans[0].plan(shop).slots().count(), 4);
}

#[test]
fn constraints_and_plans_follow_a_step_whose_number_changes() {
    let today = today();
    let merged = merge(&today, &dated_shop(&["add B Mill:3 due 9"])).unwrap().scenario;
    assert_eq!(imposed(&merged.shop), ["after B.1 2027-01-04 13:00"]);
    let before = today.plans[0].plan(&today.shop).slot(OpId::new(3));
    assert_eq!(merged.plans[0].plan(&merged.shop).slot(OpId::new(0)), before);
}

#[test]
fn an_export_with_a_later_start_is_put_on_the_shops_clock() {
    let text = "job,machine,duration,due\nC,Mill,1,2027-01-05 10:00";
    let export = imported(text, &["--start", "2027-01-05 08:00"]).shop;
    let shop = merge(&today(), &export).unwrap().scenario.shop;
    assert_eq!(
        (shop.job(JobId::new(0)).due, shop.job(JobId::new(0)).release, shop.now()),
        (Some(t(26)), t(0), t(24))
    );
    assert!(merge(&Scenario::default(), &export).is_err());
}

#[test]
fn an_export_that_takes_a_centre_for_one_machine_keeps_the_centre_and_its_choices() {
    let today = planned(shop(&[
        "add A Mill:4",
        "add B Mill:4",
        "add C Mill:4 +Oven:2",
        "add D Mill:1 Oven:2",
        "centre Mill 3",
        "centre Oven unlimited",
        "started A.1 0 on Mill-3",
        "assign C.1 Mill-2",
        "forbid D.1 Mill-1",
    ]));
    let text = "job,machine,duration,actual start\nA,Mill,4,0\nB,MILL,4,1\nC,Mill,4\nC,Oven,2\nD,Mill,1\nD,Oven,2";
    let Merged { scenario, notes, .. } = merged(&today, text);
    assert_eq!(notes[0], "Merged 4 jobs: 0 new, 0 changed and 0 vanished.");
    assert_eq!(centres(&scenario.shop), ["Mill: Mill-1 Mill-2 Mill-3", "Oven: unlimited"]);
    assert_eq!(imposed(&scenario.shop), ["assign C.1 Mill-2", "forbid D.1 Mill-1"]);
    assert_eq!(started(&scenario.shop), ["A.1 Mill-3", "B.1 Mill-1"]);
}

#[test]
fn work_that_started_in_a_centre_is_where_the_plan_has_it_unless_the_export_says() {
    let mut today = planned(shop(&["add A Mill:4", "centre Mill 3"]));
    let mut plan = in_job_order(&today.shop);
    let slot = plan.slot(OpId::new(0)).unwrap();
    plan.set(OpId::new(0), Slot { machine: today.shop.machine_named("Mill-2").unwrap(), ..slot });
    today.current = Some(NamedPlan::new("monday", Origin::Hand, &today.shop, &plan));
    let ran = |row: &str| {
        let text = format!("job,machine,duration,actual start,ran on\n{row}");
        started(&merged(&today, &text).scenario.shop)
    };
    assert_eq!(ran("A,Mill,4,0,"), ["A.1 Mill-2"]);
    assert_eq!(ran("A,Mill,4,0,Mill-3"), ["A.1 Mill-3"]);
}

#[test]
fn an_export_may_make_or_enlarge_a_centre_but_not_shrink_it() {
    let export = "job,machine,duration,members\nA,Mill,4,Mill-1|Mill-2";
    let after = |edit| merged(&planned(shop(&["add A Mill:4", "down Mill 1 2", edit])), export);
    for edit in ["pin A.1 3", "centre Mill 1"] {
        let shop = after(edit).scenario.shop;
        assert_eq!(centres(&shop), ["Mill: Mill-1 Mill-2"]);
        assert!(imposed(&shop).contains(&"down Mill-2 1 2".to_owned()));
    }
    let kept = after("centre Mill X Y Z");
    assert_eq!(centres(&kept.scenario.shop), ["Mill: X Y Z"]);
    assert_eq!(kept.scenario.shop.machines().len(), 3);
    assert!(kept.notes[1].ends_with("has them otherwise: the centre Mill."), "{:?}", kept.notes);
}

#[test]
fn a_step_whose_options_change_keeps_what_still_applies() {
    let today = planned(shop(&[
        "add 1 A|B:2 A|B:2 A|B:2",
        "finished 1.1 0 2 on B",
        "assign 1.2 A",
        "assign 1.3 B",
    ]));
    let Merged { scenario, notes, .. } =
        merged(&today, "job,machine,duration\n1,A,2\n1,C|A,2\n1,A,2");
    assert_eq!(lines(&scenario.shop), ["1 A|B:2 C|A:2 A:2"]);
    assert_eq!(started(&scenario.shop), ["1.1 B"]);
    assert_eq!(imposed(&scenario.shop), ["assign 1.2 A"]);
    assert!(notes.contains(&"Lifted, as they no longer apply: assign 1.3 B.".to_owned()));
}

fn painted() -> Scenario {
    planned(shop(&[
        "add A Saw:1 Booth:2",
        "add B Booth:4",
        "setup A.1 0.5",
        "family A.2 red",
        "family B white",
        "wait A.1 3",
        "quantity B 100",
        "needs B.1 A",
        "changeover Booth red white 2",
        "changeover all * red 1",
        "mounted Booth red",
    ]))
}

#[test]
fn routings_stay_where_the_export_has_none() {
    let today = painted();
    let export = "job,machine,duration\nB,Booth,4\nA,Saw,1\nA,Booth,2\nA,Pack,1";
    let Merged { scenario: Scenario { shop, .. }, notes, .. } = merged(&today, export);
    let steps =
        ["B.1 Booth:0+4 white", "A.1 Saw:0.5+1 wait 3", "A.2 Booth:0+2 red", "A.3 Pack:0+1"];
    assert_eq!(routings(&shop), steps);
    assert_eq!(needs(&shop), ["B.1 needs job A"]);
    assert_eq!(rules(&shop), rules(&today.shop));
    assert_eq!(mounted(&shop), ["Booth red"]);
    assert!(notes.join("\n").contains("has none: setups, families, waits, quantities and needs."));
}

#[test]
fn the_exports_routings_stand_over_the_scenarios() {
    let operations = "job,machine,duration,setup,family,wait,needs\n\
        A,Saw,1,1,,,B\nA,Booth,2,,blue,5,\nB,Booth,4,,white,,";
    let export = workbooks::workbook(&[
        ("Jobs", operations),
        ("Changeovers", "machine,from,to,time\nBooth,red,white,7"),
        ("Machines", "machine,mounted\nBooth,blue"),
    ]);
    let merged = merged(&painted(), export);
    let shop = &merged.scenario.shop;
    assert_eq!(routings(shop), ["A.1 Saw:1+1", "A.2 Booth:0+2 blue wait 5", "B.1 Booth:0+4 white"]);
    assert_eq!(needs(shop), ["A.1 needs job B"]);
    assert_eq!(rules(shop), ["all * red 1", "Booth red white 7"]);
    assert_eq!(mounted(shop), ["Booth blue"]);
    let notes = merged.notes.join("\n");
    assert!(notes.contains("A (setups, waits, families)"), "{notes}");
    assert!(notes.contains("no longer apply: B.1 needs job A."), "{notes}");
}

#[test]
fn a_machine_stays_set_up_until_new_work_starts() {
    let mut today = painted();
    let started = "job,machine,duration,actual start,actual end\nA,Saw,1,0,1\nA,Booth,2,5,7";
    let after = merged(&today, started).scenario;
    assert!(mounted(&after.shop).is_empty());
    today = merged(&after, "job,machine,duration\nC,Booth,1").scenario;
    assert_eq!(mounted(&today.shop), ["Booth red"]);
}

#[test]
fn a_split_lot_and_a_hold_stay() {
    let today = edited(painted(), &["split B 40", "release A 7"]);
    let export = "job,machine,duration,release\nA,Saw,1,\nA,Booth,2,\nB,Booth,4,";
    let merged = merged(&today, export);
    assert_eq!(merged.scenario.shop, today.shop);
    says(&merged, "0 new, 0 changed and 0 vanished.");
    says(&merged, "Your edits and splits stay in: A and B.");
}

#[test]
fn the_scenario_has_a_last_export_from_then_on() {
    let export = "job,machine,duration\nA,Saw,1";
    let today = merged(&planned(shop(&["add A Saw:2"])), export).scenario;
    let after = merged(&edited(today, &["time A.1 3", "add B Saw:1"]), export);
    assert_eq!(lines(&after.scenario.shop), ["A Saw:3", "B Saw:1"]);
}
