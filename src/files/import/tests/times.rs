//! Times for a piece, for a base quantity and for all; rates, totals and lead days.

use super::*;

#[test]
fn a_time_may_be_for_any_number_of_pieces() {
    let table = |header: &str, cells: &str| format!("Job,Machine,Qty,{header}\nA,Saw,200,{cells}");
    for (header, cells) in [
        ("Pieces per Hour", "50"),
        ("PPH", "50"),
        ("Hours per 100 pcs", "2"),
        ("Processing time,Base quantity", "0.2,10"),
        ("Run,Run_Method", "1.2,Min/Part"),
        ("Run,Run_Method", "50,Parts/Hr"),
        ("ProdStandard,StdFormat", "0.02,HP"),
        ("ProdStandard,StdFormat", "4,HR"),
    ] {
        plans(table(header, cells), &[], &["A.1 Saw:0+4"]);
    }
    refuses(table("Run,Run_Method", "1,Bars"), &[], &["column 5", "does not say what a time is"]);
}

#[test]
fn a_total_never_counts_its_setup_twice() {
    let table = |total| format!("Job,Machine,Setup Hours,Pcs/hr,Qty,{total}\nA,Saw,0.5,15,30,2.5");
    plans(table("Total Hours"), &[], &["A.1 Saw:0.5+2"]);
    plans(table("Total Hours"), &["--column=setup=Setup Hours"], &["A.1 Saw:0.5+2"]);
    plans(table("Hours"), &[], &["A.1 Saw:0.5+2"]);
    plans("Job,Machine,Setup,Load\nA,Saw,1,3", &["--column=total=Load"], &["A.1 Saw:1+2"]);
    plans("Job,Machine,Setup Hrs,Run Hrs,Est_Total_Hrs\nA,Saw,1,2,3", &[], &["A.1 Saw:1+2"]);
}

#[test]
fn a_time_that_may_be_for_one_piece_is_warned_of() {
    let text = "Job,Machine,Run Time,Input Quantity\nA,Saw,2,50";
    warns(text, &[], &["column 3", "--column piece-time=\"Run Time\""]);
    plans(text, &["--column=piece-time=Run Time"], &["A.1 Saw:0+100"]);
    plans(text, &["--column=duration=Run Time"], &["A.1 Saw:0+2"]);
    let lots = |time| format!("Job,Part,Machine,Hours,Qty\nA,Pin,Saw,2,10\nB,Pin,Saw,{time},30");
    warns(lots(2), &[], &["--column piece-time=Hours"]);
    assert_eq!(warnings(lots(6), &[]), [""; 0]);
}

#[test]
fn steps_may_have_quantities_of_their_own() {
    let text = "Job,Machine,Hours per piece,Qty\nA,Saw,1,11\nA,Mill,1,10";
    warns(text, &[], &["line 3", "each step has its own"]);
    reads(text, &[], &["A Saw:11 Mill:10"]);
}

#[test]
fn a_vendor_takes_calendar_days_and_has_no_queue() {
    let text = "Job,Work Center,Vendor,Lead Days,Hours\nA,Lathe,,0,2\nA,,Acme,3,\nB,Acme,Acme,2,0";
    plans(text, &START, &["A.1 Lathe:0+2", "A.2 Acme:0+72", "B.1 Acme:0+48"]);
    let shop = imported(text, &[START[0], START[1], "--shifts=mon-fri 8-16"]).shop;
    assert_eq!(centres(&shop), ["Acme: unlimited"]);
    assert!(shop.calendar(shop.machine_named("Acme").unwrap()).is_always_open());
}

#[test]
fn a_lead_time_beside_hours_of_work_makes_no_vendor() {
    let text = "Job,Machine,Hours,Lead time\nA,Saw,2,5\nB,Saw,1,4";
    warns(text, &[], &["\"Lead time\"", "--column lead-days=\"Lead time\""]);
    assert_eq!(centres(&imported(text, &[]).shop), [""; 0]);
    let mixed = "Job,Machine,Hours,Lead days\nA,Oven,0,1\nB,Oven,2,0";
    plans(mixed, &[], &["A.1 Oven:0+0 wait 24", "B.1 Oven:0+2"]);
}
