//! Other people's files, from the command line to the answer.

use std::fs;
use std::path::Path;

use crate::Desk;

/// A folder with the files of these folders in it.
fn desk_with(folder: &str) -> Desk {
    let desk = Desk::default();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap() {
        let entry = entry.unwrap();
        fs::copy(entry.path(), desk.path(entry.file_name())).unwrap();
    }
    desk
}

#[test]
fn every_sample_has_the_same_optima() {
    let desk = desk_with("tests/data/import");
    let optima = |shop: &str| {
        ["max-tardiness", "weighted-tardiness", "makespan"].map(|objective| {
            desk.json(&format!("solve {shop} --objective {objective}"))["value"].clone()
        })
    };
    for shop in ["erp-export.csv", "orders.csv --routings routings.csv", "linked-sheets.xlsx"] {
        assert_eq!(optima(shop), [1, 3, 11], "{shop}");
    }
    assert_eq!(optima("quarter-hours.job"), [4, 12, 44]);
    let answer = desk.json("solve no-due-dates.csv");
    assert_eq!((&answer["objective"], &answer["value"]), (&"makespan".into(), &11.into()));
}

#[test]
fn the_built_in_week_is_its_export_with_the_hours_of_the_guide() {
    let desk = desk_with("scenarios");
    desk.ok("convert week -o built-in.csv");
    desk.ok(
        "convert week.csv --start '4 Jan 2027 08:00' --shifts 'mon-fri 08:00-12:00,12:30-16:30' \
        --edit 'holiday 6 Jan' --edit 'shifts Laser mon-fri 06:00-18:00' -o imported.csv",
    );
    assert_eq!(desk.read("imported.csv"), desk.read("built-in.csv"));
}

#[test]
fn the_week_is_late_until_the_mill_works_on_the_holiday() {
    let desk = desk_with("scenarios");
    let value =
        |flags: &str| desk.json(&format!("solve week --iterations 3000 {flags}"))["value"].clone();
    assert_eq!(value(""), 66);
    assert_eq!(value("--edit 'shift Mill 6 Jan 08:00 +4'"), 0);
    let tuesday = "--merge week-tuesday.csv --edit 'now Tue 08:00'";
    assert_eq!(value(&format!("{tuesday} --edit 'shift Mill 6 Jan 08:00 +7'")), 0);
}

#[test]
fn a_choice_of_machines_is_planned_and_its_lists_are_followed() {
    let desk = Desk::default();
    let table =
        "job,step,machine,duration,members\nA,1,Mill,4,M1|M2\nB,1,Mill,4,\nC,1,Mill,4,\nC,1,Jet,5,";
    fs::write(desk.path("shop.csv"), table).unwrap();
    assert_eq!(desk.json("solve shop.csv")["value"], 5);
    fs::write(desk.path("lists.csv"), "machine,job,step\nM2,A,1\nM2,B,1\nM2,C,1").unwrap();
    let replay = desk.json("replay shop.csv --lists lists.csv");
    assert_eq!(replay["measures"]["makespan"], 12, "{replay}");
}

#[test]
fn changeovers_come_from_a_file_of_their_own() {
    let desk = Desk::default();
    let jobs = "job,machine,duration,family\nA,Booth,20,white\nB,Booth,10,black\nC,Booth,15,white";
    fs::write(desk.path("shop.csv"), jobs).unwrap();
    for rules in
        ["from,to,time\nwhite,black,5\nblack,white,40", ";white;black\nwhite;0;5\nblack;40;0"]
    {
        fs::write(desk.path("rules.csv"), rules).unwrap();
        assert_eq!(desk.json("solve shop.csv --changeovers rules.csv")["value"], 50);
    }
}
