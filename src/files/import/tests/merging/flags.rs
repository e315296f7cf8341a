//! The flags that a scenario remembers.

use std::fs;

use super::*;
use crate::files::import::check_flag;
use crate::files::{merge_file, open};

fn flags(scenario: &Scenario) -> &[String] {
    &scenario.last_export.as_ref().unwrap().flags
}

#[test]
fn tomorrows_export_is_read_as_todays_was() {
    let text = |hours| format!("Ticket,Cell,Effort,Ship\nA,Saw,{hours},03/04/2027");
    let given = [
        "--column=job=Ticket",
        "--column=machine=Cell",
        "--column=duration=Effort",
        "--column=due=Ship",
        "--unit=minutes",
        "--date-order=dmy",
        "--start=2027-04-01 08:00",
    ];
    let today = opened(text(60), &given, &[]);
    let after = merged(&today, text(90)).scenario;
    assert_eq!(lines(&after.shop), lines(&imported(text(90), &given).shop));
    assert_eq!(flags(&after), flags(&today));
    assert!(!flags(&today).concat().contains("start"));
}

#[test]
fn a_flag_given_now_overrides_a_saved_one_and_a_saved_column_may_be_missing() {
    let given = ["--column", "due=Ship", "--column", "weight=Pain"];
    let today = opened("job,machine,duration,Ship,Pain\nA,Saw,1,5,3", &given, &[]);
    let text = "job,machine,duration,Ship,Dock\nA,Saw,1,5,7";
    let after = merged_with(&today, text, &["--column", "due=Dock"]).scenario;
    assert_eq!(lines(&after.shop), ["A Saw:1 due 7 weight 3"]);
    assert_eq!(flags(&after), ["--column weight=Pain", "--column due=Dock"]);
}

#[test]
fn a_saved_sheet_may_be_missing() {
    let day = |sheet, hours| {
        workbooks::workbook(&[(sheet, &format!("job,machine,duration\nA,Saw,{hours}"))])
    };
    let given = ["--sheet", "Monday"];
    let today = opened(day("Monday", 1), &given, &[]);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tuesday.xlsx");
    fs::write(&path, day("Tuesday", 2)).unwrap();
    let after = merge_file(&today, &path, &Options::default()).unwrap();
    assert_eq!(lines(&after.scenario.shop), ["A Saw:2"]);
}

#[test]
fn a_merge_tells_of_one_now() {
    let day = |status| format!("job,machine,duration,op status\nA,Saw,1,{status}\nA,Mill,1,open");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tuesday.csv");
    fs::write(&path, day("done")).unwrap();
    let tuesday = options(&["--start", "2027-01-05 08:00"]);
    let notes = merge_file(&opened(day("open"), &START, &[]), &path, &tuesday).unwrap().notes;
    assert_eq!(notes.concat().matches("Now is").count(), 1, "{notes:?}");
}

#[test]
fn a_second_file_is_found_beside_the_new_export_or_where_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, text).unwrap();
        path
    };
    let routings = write("mon/routings.csv", "part,step,machine,duration\nP,1,Saw,1");
    let orders = write("mon/orders.csv", "job,part\nA,P");
    let given = Options { routings: Some(routings.clone()), ..Options::default() };
    let today = open(orders.to_str().unwrap(), &given).unwrap().scenario;
    let tuesday = write("tue/orders.csv", "job,part\nB,P");
    let merge = || merge_file(&today, &tuesday, &Options::default()).unwrap();
    assert_eq!(lines(&merge().scenario.shop), ["B Saw:1"]);
    assert_eq!(merge().inputs, [tuesday.clone(), routings]);
    write("tue/routings.csv", "part,step,machine,duration\nP,1,Saw,2");
    assert_eq!(lines(&merge().scenario.shop), ["B Saw:2"]);
}

#[test]
fn every_flag_reads_back() {
    let given = options(&[
        "--due-factor=1.5",
        "--column=ignore=-a = b",
        "--sheet=Open orders",
        "--skip-sheet=-",
        "--word=On ice=cancelled",
        "--due-dates=latest",
        "--repeated-rows=once",
        "--machine-columns=choice",
        "--faulty-jobs=skip",
        "--instance=ft06",
        "--shifts=mon-fri 8-16; sat 8-12",
        "--date-order=mdy",
        "--decimal=comma",
        "--unit=minutes",
        "--priority=low-first",
        "--encoding=windows-1250",
    ]);
    let today =
        imported("job,machine,duration\nA,Saw,1", &[]).scenario(Path::new("in"), &given).unwrap();
    let mut back = Options::default().for_merging_into(&today, Path::new("in")).unwrap();
    assert!(std::mem::take(&mut back.columns[0].is_remembered));
    assert_eq!(Options { merging: None, ..back }, given);
    assert!(check_flag("--unit furlongs").unwrap_err().to_string().contains("furlongs"));
}
