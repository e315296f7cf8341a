//! Commands on a shop with a choice of machines.

use serde_json::Value;

use crate::Desk;

const SOLVE: &str = "solve centres --iterations 200";

fn operations(answer: &Value) -> &[Value] {
    answer["operations"].as_array().unwrap()
}

fn machines(answer: &Value) -> Vec<&str> {
    operations(answer).iter().map(|op| op["machine"].as_str().unwrap()).collect()
}

#[test]
fn a_saved_plan_is_replayed_on_its_machines() {
    let desk = Desk::default();
    let planned = desk.json(&format!("{SOLVE} -o s.ron -o plan.csv"));
    for machine in ["Mill-1", "Mill-2", "Plating"] {
        assert!(machines(&planned).contains(&machine), "{machine}");
    }
    let table = desk.read("plan.csv");
    let in_table: Vec<_> =
        table.lines().skip(1).map(|row| row.split(',').nth(2).unwrap()).collect();
    assert_eq!(in_table, machines(&planned));

    let replayed = desk.json("replay s.ron --times binomial -o run.svg -o run.html -o run.xlsx");
    assert_eq!(machines(&replayed), machines(&planned));
    assert!(desk.read("run.svg").contains(" on Mill-2\n"));

    desk.ok("risk s.ron --reps 20 -o again.ron");
    assert_eq!(desk.read("again.ron"), desk.read("s.ron"));
}

#[test]
fn work_starts_where_the_current_plan_has_it() {
    let desk = Desk::default();
    let shop = "paper --edit 'add rush A:2 or B:3'";
    for machine in ["A", "B"] {
        desk.ok(&format!("solve {shop} --edit 'assign rush.1 {machine}' --method edd -o s.ron"));
        desk.ok("convert s.ron --edit 'free rush' --edit 'started rush.1 8' -o s.ron");
        assert!(desk.read("s.ron").contains(&format!("started: 8, on: \"{machine}\"")));
    }
    desk.fails(&format!("solve {shop} --edit 'started rush.1 8'"), 1, "no plan says which it was");
}

#[test]
fn the_trace_says_where_hsp_got_its_machines_if_there_was_a_choice() {
    const NOTE: &str = "HSP does not choose machines";
    let desk = Desk::default();
    let with_choice = "solve paper --edit 'centre E 2' --trace";
    assert_eq!(desk.ok(with_choice).matches(NOTE).count(), 1);
    assert!(desk.json(with_choice)["trace"][0]["text"].as_str().unwrap().contains(NOTE));
    assert!(!desk.ok("solve paper --trace").contains(NOTE));
}

#[test]
fn convert_says_what_a_text_table_loses_of_a_centre() {
    const LOST: &str = "each machine's own hours in Mill";
    let desk = Desk::default();
    let convert = "convert centres --edit 'shifts Mill-2 daily 06:00-22:00' -o shop.xlsx";
    assert!(!desk.run(convert).stderr.contains(LOST));
    assert!(desk.run(&format!("{convert} -o shop.csv")).stderr.contains(LOST));
}
