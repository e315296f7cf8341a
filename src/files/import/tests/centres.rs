//! Work centres, from a sheet of machines or from a column beside the operations.

use super::workbooks::workbook;
use super::*;

fn with_list(list: &str) -> Vec<u8> {
    workbook(&[("Tasks", "Job,Work centre,Time\nA,Lathe,2\nA,Oven,1"), ("Machines", list)])
}

#[track_caller]
fn has_centres(list: &str, expected: &[&str]) {
    let shop = imported(with_list(list), &[]).shop;
    assert_eq!(centres(&shop), expected, "{list}");
    assert_eq!(lines(&shop), ["A Lathe:2 Oven:1"], "{list}");
}

#[test]
fn a_count_makes_like_machines_or_an_unlimited_centre() {
    let headers = [
        "Work centre,Number of machines",
        "Work centre,Machines",
        "Machine,Qty",
        "Resource,Capacity",
        "Name,Count",
        "Work centre,Qty of machines",
        "Work centre,Stations",
        "Arbeitsplatz,Anzahl",
    ];
    for header in headers {
        let list = format!("{header}\nLathe,2\nOven,Unlimited");
        has_centres(&list, &["Lathe: Lathe-1 Lathe-2", "Oven: unlimited"]);
    }
    has_centres("Machine,Count\nLathe,1\nOven,", &[]);
    notes(with_list("Machine,Count\nLathes,2\nOven,1"), &[], "so one machine each: Lathe.");
    notes(with_list("Machine,Count\nLathe,1\nOven,"), &[], "taken as one machine: Oven");
}

#[test]
fn members_stand_in_a_cell_or_on_rows_of_their_own() {
    let lists = [
        "Machine,Centre\nL1,Lathe\nL2,Lathe\nOven,",
        "Machine,Kind of thing\nL1,Lathe\nL2,lathe\nOven,Oven",
        "Work centre,Machine ID\nLathe,L1\nLathe,L2",
        "Work centre,Equipment\nLathe,L1\nLathe,L2",
        "Work centre,Resource\nLathe,L1\nLathe,L2",
        "Work centre,Machines\nLathe,L1;L2",
        "Work centre,Machine\nLathe,L1;L2",
        "Work centre,Equipment\nLathe,L1;L2",
        "Work centre,Assets\nLathe,L1 / L2",
        "Asset,Work centre\nL1,Lathe\nL2,Lathe",
        "Work centre,Machine\nLathe,L1\n,L2\n,Oven",
        "Work centre,Members\nLathe,L1|L2",
        "ID,Name,Type\n7,L1,Lathe\n8,L2,Lathe\n9,Oven,Oven",
        "Work centre,Description,Machines,Machine IDs\nLathe,Turning,2,L1;L2\nOven,Hot,1,Oven",
    ];
    for list in lists {
        has_centres(list, &["Lathe: L1 L2"]);
    }
}

#[test]
fn a_column_that_no_step_names_makes_no_centre() {
    has_centres("Machine,Type\nLathe,Manual\nOven,Manual", &[]);
}

#[test]
fn machines_of_one_description_stay_apart_from_their_centre() {
    let list = "Machine,Name,Type\nL1,Lathe,Lathe\nL2,Lathe,Lathe\nO1,Oven,Oven";
    has_centres(list, &["Lathe: Lathe (L1) Lathe (L2)"]);
}

#[test]
fn groups_that_share_a_machine_become_options() {
    let bytes = with_list("Machine,Can do\nL1,Lathe\nL2,Lathe;Oven\nO1,Oven");
    reads(bytes, &[], &["A Lathe:2 L2|O1:1"]);
}

#[test]
fn counts_that_may_be_wrong_are_refused() {
    let refused = |list, parts| refuses(with_list(list), &[], parts);
    refused("Machine,Count\nLathe,2.5", &["row 2, column B", "not a count of machines"]);
    refused("Machine,Count\nLathe,500", &["row 2, column B", "from 1 to 100"]);
    refused("Machine,Count\nLathe,2\nLathe,3", &["row 3", "two counts"]);
    refused("Machine,Count,Members\nLathe,3,L1|L2", &["the count is 3, but Lathe lists 2"]);
    refused("Machine,Capacity\nLathe,8", &["--column count=Capacity", "--column ignore=Capacity"]);
    refused("Machine,Centre,Count\nL1,Lathe,2\nL2,Lathe,2", &["the row, or all of Lathe"]);
    refused("Work centre,Machine 1,Machine 2\nLathe,L1,L2", &["list them in one cell"]);
    warns(with_list("Machine,Available\nLathe,2"), &[], &["--column count=Available"]);
    let eight = imported(with_list("Machine,Capacity\nLathe,8"), &["--column=count=Capacity"]);
    assert_eq!(eight.shop.machines().len(), 9);
}

#[test]
fn members_have_their_centres_hours_unless_they_have_their_own() {
    let list = "Machine,Centre,Shifts\nLathe,,mon 8-16\nL1,Lathe,\nL2,Lathe,tue 6-14";
    let shop = imported(with_list(list), &START).shop;
    let hours = |name| shop.shifts_of(shop.machine_named(name).unwrap()).unwrap().to_string();
    assert_eq!([hours("L1"), hours("L2")], ["mon 8-16", "tue 6-14"]);
}

#[test]
fn a_plain_table_names_members_beside_its_steps() {
    let text = "job,machine,duration,members,actual start,ran on
A,Mill,2,M1|M2|M3,0,\nB,Mill,2,M1|M2|M3,1,M1\nC,Mill,2,,1,\nC,Oven,5,unlimited,,";
    let shop = imported(text, &[]).shop;
    assert_eq!(centres(&shop), ["Mill: M1 M2 M3", "Oven: unlimited"]);
    assert_eq!(started(&shop), ["A.1 M2", "B.1 M1", "C.1 M3"]);
    notes(text, &[], "names the machine of A.1 and C.1");
    warns(text.replace("|M3", ""), &[], &["has no end, but C.1 started on its machine"]);
    let counted = "job,machine,duration,Number of machines\nA,Mill,2,2";
    warns(counted, &[], &["--column count=\"Number of machines\""]);
    let shop = imported(counted, &["--column=count=#4"]).shop;
    assert_eq!(centres(&shop), ["Mill: Mill-1 Mill-2"]);
}
