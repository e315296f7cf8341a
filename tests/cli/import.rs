//! Other people's files, from the command line to the answer.

use std::fs;
use std::path::Path;

use crate::Desk;

/// A folder with a copy of one of the project's.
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
    // The export also has details, which follow the other columns.
    let built_in = desk.read("built-in.csv");
    let imported = desk.read("imported.csv");
    let without_details = imported.lines().map(|line| line.rsplitn(3, ',').last().unwrap());
    assert_eq!(Vec::from_iter(without_details), Vec::from_iter(built_in.lines()));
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
    desk.write("shop.csv", table);
    assert_eq!(desk.json("solve shop.csv")["value"], 5);
    desk.write("lists.csv", "machine,job,step\nM2,A,1\nM2,B,1\nM2,C,1");
    let replay = desk.json("replay shop.csv --lists lists.csv");
    assert_eq!(replay["measures"]["makespan"], 12, "{replay}");
}

#[test]
fn changeovers_come_from_a_file_of_their_own() {
    let desk = Desk::default();
    let jobs = "job,machine,duration,family\nA,Booth,20,white\nB,Booth,10,black\nC,Booth,15,white";
    desk.write("shop.csv", jobs);
    for rules in
        ["from,to,time\nwhite,black,5\nblack,white,40", ";white;black\nwhite;0;5\nblack;40;0"]
    {
        desk.write("rules.csv", rules);
        assert_eq!(desk.json("solve shop.csv --changeovers rules.csv")["value"], 50);
    }
}

const DOUBTFUL: &str = "Job,Machine,Hours,Prep hrs,Due,Customer,Operation description\n\
                        A,Saw,2,0.5,5,Acme,Cut\nA,Mill,4,1,5,Acme,Face\nB,Mill,3,0.5,9,Bolt,Slot\n";

#[test]
fn every_command_gives_its_warnings_on_standard_error_and_in_json() {
    let desk = Desk::default();
    desk.write("shop.csv", DOUBTFUL);
    desk.ok("convert shop.csv --column 'setup=Prep hrs' -o shop.ron");
    desk.write("next.csv", DOUBTFUL.replace("Prep hrs", "Extra hrs"));
    let commands =
        ["solve", "replay", "risk --reps 5", "explain", "experiment --reps 2 --new-jobs 0"];
    let inputs = [("shop.csv", "Prep hrs"), ("shop.ron --merge next.csv", "Extra hrs")];
    for (command, (input, header)) in commands.iter().flat_map(|it| inputs.map(|input| (it, input)))
    {
        let run = desk.run(&format!("{command} {input} --json -o answer.json"));
        let said: Vec<_> =
            run.stderr.lines().filter_map(|it| it.strip_prefix("warning: ")).collect();
        assert!(matches!(said[..], [only] if only.contains(header)), "{command}: {}", run.stderr);
        let answer: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
        assert_eq!(answer["warnings"], serde_json::json!(said), "{command} {input}");
        assert_eq!(desk.read("answer.json"), run.stdout);
    }
    assert_eq!(
        desk.json("solve shop.csv --column 'setup=Prep hrs'")["warnings"],
        serde_json::json!([])
    );
}

#[test]
fn lists_have_warnings_too() {
    let desk = Desk::default();
    desk.write("shop.csv", "job,machine,duration\nA,Saw,2\nB,Saw,1\n");
    desk.write("lists.csv", "machine,job,step,,\nSaw,B,1,,Legend\nSaw,A,1,,\n");
    let answer = desk.json("replay shop.csv --lists lists.csv");
    assert!(answer["warnings"][0].as_str().unwrap().contains("Legend"), "{answer}");
}

#[test]
fn details_reach_the_answer_and_survive_a_table() {
    let desk = Desk::default();
    desk.write("shop.csv", DOUBTFUL);
    let first = desk.json("solve shop.csv");
    assert_eq!(first["jobs"][0]["details"], serde_json::json!({"Customer": "Acme"}));
    assert_eq!(first["operations"][1]["details"]["Operation description"], "Face");
    for name in ["plain.csv", "plain.xlsx"] {
        desk.ok(&format!("convert shop.csv -o {name}"));
        let again = desk.json(&format!("solve {name}"));
        assert_eq!((&again["jobs"], &again["operations"]), (&first["jobs"], &first["operations"]));
        assert_eq!(again["warnings"], serde_json::json!([]));
    }
}
