//! `isp explain`.

use serde_json::{Value, json};

use crate::Desk;

const LATE: &str = "paper --edit 'due 6 30'";

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// A proposal's edits as flags.
fn flags(proposal: &Value) -> String {
    let lines = list(&proposal["edits"]).iter();
    lines.map(|line| format!(" --edit '{}'", line.as_str().unwrap())).collect()
}

#[test]
fn the_text_gives_the_proof_and_flags_to_copy() {
    let text = Desk::default().ok(&format!("explain {LATE}"));
    for words in [
        "Max tardiness 6 is optimal",
        "jobs 1, 3, 5, 6 and 7 need 40 on E between 0 and 34",
        "bottleneck",
        "--edit 'overtime 6.1 6'",
    ] {
        assert!(text.contains(words), "\"{words}\" is not in:\n{text}");
    }
}

#[test]
fn solving_with_a_remedys_edits_gives_its_value() {
    let desk = Desk::default();
    let answer = desk.json(&format!("explain {LATE}"));
    let head = ["value", "bound", "optimal", "bottleneck"].map(|field| &answer[field]);
    assert_eq!(json!(head), json!([6, 6, true, "E"]));
    let overload = ["kind", "work", "capacity"].map(|field| &answer["causes"][0][field]);
    assert_eq!(json!(overload), json!(["overload", 40, 34]));
    assert!(list(&answer["remedies"]).len() > 1);
    for remedy in list(&answer["remedies"]) {
        assert_eq!(desk.json(&format!("solve {LATE}{}", flags(remedy)))["value"], remedy["value"]);
    }
}

#[test]
fn a_rush_job_is_quoted_and_its_date_can_be_kept() {
    let desk = Desk::default();
    let quote = &desk.json("explain paper --quote 'rush C:3 E:12'")["quote"];
    assert_eq!(quote["at_any_cost"]["completion"], 15);
    assert!(!list(&quote["at_any_cost"]["worse_off"]).is_empty());
    assert_eq!(quote["harmless"]["worse_off"], json!([]));
    assert_eq!(desk.json(&format!("solve paper{}", flags(&quote["harmless"])))["value"], 0);
    assert_eq!(desk.ok("explain paper 7 --quote"), desk.ok("explain paper --quote 7"));
}

#[test]
fn the_remedies_can_be_written_as_a_table() {
    let desk = Desk::default();
    desk.ok(&format!("explain {LATE} -o remedies.csv"));
    assert!(desk.read("remedies.csv").contains("overtime 6.1 6"));
}

#[test]
fn what_cannot_be_explained_is_refused() {
    let desk = Desk::default();
    desk.fails("explain paper 99", 1, "no job 99");
    desk.fails("explain paper 8", 1, "job 8 is not known until 5");
    desk.fails("explain paper --quote 'rush Z:3'", 1, "no machine Z");
    desk.fails("explain paper --quote", 2, "--quote needs a job");
    desk.fails("explain paper --edit 'pin 6.1 0' --edit 'pin 7.1 10'", 3, "holds E until 22");
}

const CENTRES: &str = "paper --edit 'centre E 2' --edit 'centre A unlimited' --iterations 500 \
                       --edit 'due 5 25' --edit 'due 6 25' --edit 'due 7 25'";

#[test]
fn the_load_of_a_centre_is_that_of_its_machines_together() {
    let answer = Desk::default().json(&format!("explain {CENTRES}"));
    let centre = |name: &str| list(&answer["centre_load"]).iter().find(|c| c["centre"] == name);
    let members = list(&answer["load"]).iter().filter(|machine| machine["centre"] == "E");
    let load: f64 = members.map(|machine| machine["load"].as_f64().unwrap()).sum();
    assert_eq!(centre("E").unwrap()["machines"], json!(["E-1", "E-2"]));
    assert_eq!(centre("E").unwrap()["load"].as_f64(), Some(load));
    assert_eq!(centre("A").unwrap()["capacity"], Value::Null);
    for link in list(&answer["chain"]) {
        let is_same = |op: &&Value| op["job"] == link["job"] && op["step"] == link["step"];
        let planned = list(&answer["operations"]).iter().find(is_same).unwrap();
        assert_eq!(link["machine"], planned["machine"]);
    }
}

#[test]
fn a_conflict_names_the_assign_and_the_forbid_that_bring_it_about() {
    let pins = "paper --edit 'centre E 2' --edit 'pin 6.1 0' --edit 'pin 7.1 10'";
    let desk = Desk::default();
    desk.ok(&format!("solve {pins}"));
    desk.fails(
        &format!("explain {pins} --edit 'assign 6.1 E-1' --edit 'forbid 7.1 E-2'"),
        3,
        "6.1 is assigned to E-1 and 7.1 is kept off E-2, so 6.1 pinned at 0 holds E-1 until 22",
    );
}

const ASSEMBLY: &str = "paper --iterations 500 --edit 'add frame +Booth:10 family red wait 4' \
                        --edit 'add unit +Bench:2 due 14' --edit 'needs unit.1 frame' \
                        --edit 'centre Booth 2' --edit 'changeover Booth * red 1'";

#[test]
fn an_assembly_is_explained_through_what_it_needs() {
    let desk = Desk::default();
    let text = desk.ok(&format!("explain {ASSEMBLY}"));
    for words in [
        "unit.1 waits for job frame, which ends on Booth-",
        "1 to change to red",
        "includes 1 of changeovers",
        "--edit 'split frame 30%'",
        "--edit 'wait frame.1 1'",
    ] {
        assert!(text.contains(words), "\"{words}\" is not in:\n{text}");
    }
    let answer = desk.json(&format!("explain {ASSEMBLY}"));
    let links = list(&answer["chain"]).iter();
    let links: Vec<_> = links.map(|l| [&l["held_by"], &l["changeover"], &l["wait"]]).collect();
    assert_eq!(json!(links), json!([["changeover", 1, null], ["need", null, 4]]));
    for remedy in list(&answer["remedies"]) {
        let solved = desk.json(&format!("solve {ASSEMBLY}{}", flags(remedy)));
        assert_eq!(solved["value"], remedy["value"]);
    }
}
