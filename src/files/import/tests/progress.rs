//! Statuses, quantities done and remaining times, and bookings that disagree.

use proptest::prelude::*;

use super::workbooks::workbook;
use super::*;
use crate::plan::check;
use crate::testing::{Dice, in_job_order, seeded};

/// `A.1 0-2`, or `A.1 0-` while it runs.
fn history(bytes: impl AsRef<[u8]>, flags: &[&str]) -> Vec<String> {
    let shop = imported(bytes, flags).shop;
    let line = |(&op, record): (_, &Progress)| {
        let end = record.end.map(|end| end.to_string()).unwrap_or_default();
        format!("{} {}-{end}", shop.op_name(op), record.start)
    };
    shop.progress().iter().map(line).collect()
}

#[test]
fn closed_and_cancelled_work_is_not_planned() {
    let text = "Job,Machine,Hours,Status
A,Saw,5,Closed\nA,Mill,tbd,Closed\nB,Saw,2,Active\nB,Lathe,9,Canceled\nB,Mill,3,Active\nC,Mill,8,Void";
    plans(text, &[], &["B.1 Saw:0+2", "B.2 Mill:0+3"]);
    assert_eq!(imported(text, &[]).coverage.closed, ["A", "C"]);
    refuses("Job,Machine,Hours,Status\nA,Saw,5,Closed", &[], &["nothing to plan"]);
}

#[test]
fn a_status_has_many_spellings() {
    for (header, [done, running, open]) in [
        ("Op Status", ["Complete", "In Process", "Open"]),
        ("Status", ["C", "S", "O"]),
        ("System status", ["REL PRT CNF", "REL PCNF", "REL"]),
        ("Vorgangsstatus", ["4 - Rückgemeldet", "in Arbeit", "Eröffnet"]),
    ] {
        let text = format!(
            "Job,Machine,Hours,{header}\nA,Saw,1,{done}\nA,Mill,2,{running}\nA,Saw,3,{open}"
        );
        assert_eq!(history(&text, &[]), ["A.1 0-0", "A.2 0-"], "{header}");
        assert_eq!(warnings(&text, &[]), [""; 0]);
    }
    let marks = "Job,Machine,Hours,OpComplete,JobClosed\nA,Saw,1,True,False\nA,Mill,2,False,False\nB,Saw,1,False,True";
    assert_eq!(history(marks, &[]), ["A.1 0-0"]);
    reads(marks, &[], &["A Saw:1 Mill:2"]);
}

#[test]
fn an_orders_status_speaks_for_all_its_steps_but_starts_none() {
    let headed =
        "Job,Status,Machine,Hours\nA,Completed,Saw,1\n,,Mill,2\nB,In Process,Saw,1\n,,Mill,2";
    let orders = "Job,Status\nA,Completed\nB,In Process";
    let steps = "Job,Machine,Hours\nA,Saw,1\nA,Mill,2\nB,Saw,1\nB,Mill,2";
    for file in [headed.into(), workbook(&[("Orders", orders), ("Steps", steps)])] {
        reads(&file, &[], &["B Saw:1 Mill:2"]);
        assert_eq!(history(&file, &[]), [""; 0]);
    }
}

#[test]
fn a_need_of_a_closed_job_is_met() {
    let text = "Job,Machine,Hours,Status,Needs\nA,Saw,1,Done,\nB,Saw,1,Open,\nC,Mill,2,Open,A|B";
    assert_eq!(needs(&imported(text, &[]).shop).len(), 1);
}

#[test]
fn an_unknown_word_is_asked_about_once() {
    let text = "Job,Machine,Hours,Status\nA,Saw,1,Parked\nB,Saw,1,Open\nC,Saw,1,parked";
    warns(text, &[], &["line 2", "taken as open 2 times", "--word Parked=cancelled"]);
    plans(text, &["--word=Parked=cancelled"], &["B.1 Saw:0+1"]);
    let text = "Job,Machine,Hours,Priority\nA,Saw,1,AOG\nB,Saw,1,Rush\nC,Saw,1,AOG";
    warns(text, &[], &["\"AOG\" is no known priority", "--word AOG=urgent"]);
    reads(
        text,
        &["--word=AOG=high"],
        &["A Saw:1 weight 4", "B Saw:1 weight 8", "C Saw:1 weight 4"],
    );
}

#[test]
fn only_the_pieces_that_are_left_take_time() {
    let table = |header, first, second| {
        format!(
            "Job,Machine,Setup,Time per piece,Qty,{header}\nA,Lathe,5,2,30,{first}\nA,Drill,4,1,30,{second}"
        )
    };
    plans(table("Completed Qty", 20, 0), &[], &["A.1 Lathe:0+20", "A.2 Drill:4+30"]);
    plans(table("Qty Remaining", 10, 30), &[], &["A.1 Lathe:0+20", "A.2 Drill:4+30"]);
    // The same on every step is what the order has delivered, and the rest needs its setups.
    plans(table("Qty Produced", 20, 20), &[], &["A.1 Lathe:5+20", "A.2 Drill:4+10"]);
    assert_eq!(history(table("Completed Qty", 31, 0), &[]), ["A.1 0-0"]);
    let done = imported(table("Completed Qty", 15, 0), &[]).coverage.done;
    assert_eq!(done.into_values().collect::<Vec<_>>(), [0.5]);
}

#[test]
fn a_remaining_time_replaces_the_estimate_and_is_reduced_no_further() {
    let text = "Job,Machine,Setup Hrs,Run Hrs,Rem_Total_Hrs,Qty,Qty Complete
A,Saw,1,4,0,10,0\nA,Mill,1,4,3,10,5\nA,Drill,1,4,4.5,10,0\nA,Pack,1,4,5,10,0";
    let rest = ["A.1 Saw:1+4", "A.2 Mill:0+3", "A.3 Drill:0.5+4", "A.4 Pack:1+4"];
    assert_eq!(routings(&imported(text, &[]).shop), rest);
    assert_eq!(history(text, &[]), ["A.1 0-0"]);
    plans("Job,Machine,Hours left\nA,Saw,3", &[], &["A.1 Saw:0+3"]);
}

#[test]
fn one_machine_runs_one_of_the_steps_that_are_in_process() {
    let text = "Job,Machine,Hours,Op status\nA,Saw,1,Started\nB,Saw,2,Started";
    assert_eq!(history(text, &[]), ["A.1 0-"]);
    warns(text, &[], &["line 3", "B.1 is in process, but"]);
}

#[test]
fn untidy_bookings_are_read_with_a_warning() {
    let table = |rows| format!("Job,Machine,Hours,Actual start,Actual end\n{rows}");
    for (rows, expected, warning) in [
        ("A,Mill,2,0,3\nB,Mill,2,2,5", &["A.1 0-3", "B.1 3-5"][..], "B.1 overlaps A.1"),
        ("A,Mill,2,0,5\nB,Mill,2,1,2", &["A.1 0-5", "B.1 2-2"], "B.1 overlaps A.1"),
        ("A,Saw,2,,\nA,Mill,2,4,", &["A.1 4-4", "A.2 4-"], "A.1 is not booked as finished"),
        ("A,Mill,2,0,\nB,Mill,2,1,", &["B.1 1-"], "A.1 has no end"),
        ("A,Saw,2,4,6\nA,Mill,2,1,2", &["A.1 4-6", "A.2 6-6"], "A.2 is booked ahead of A.1"),
    ] {
        assert_eq!(history(table(rows), &[]), expected);
        warns(table(rows), &[], &[warning]);
    }
    assert_eq!(history(table("A,Saw,2,,3\nA,Mill,1,,"), &[]), ["A.1 3-3"]);
}

#[test]
fn a_title_says_when_the_report_was_made() {
    let text = "Open orders\nPrinted 01/05/2027 06:15 AM\nJob,Machine,Hours\nA,Saw,1";
    let printed = imported(text, &START).coverage.printed;
    assert_eq!(printed, Some(jiff::civil::date(2027, 1, 5).at(6, 15, 0, 0)));
}

#[test]
fn the_start_that_is_suggested_is_when_the_report_was_made() {
    let table = "Job,Machine,Hours,Due\nA,Saw,1,2027-01-08";
    refuses(table, &[], &["2027-01-04 08:00"]);
    refuses(
        format!("Open orders\nPrinted 01/05/2027 06:15 AM\n{table}"),
        &[],
        &["2027-01-05 06:15"],
    );
}

fn untidy_table(dice: &mut Dice) -> String {
    let mut text =
        "job,machine,duration,qty,qty done,op status,actual start,actual end\n".to_owned();
    text += "open,Saw,1,4,0,open,,\n";
    for job in 0..4 {
        for _ in 0..=dice.below(3) {
            let machine = dice.pick(&["Saw", "Mill", "Oven"]);
            let done = dice.pick(&[0, 0, 1, 4]);
            let status = dice.pick(&["open", "open", "started", "done", "cancelled"]);
            let start = dice.below(8);
            let end = start + dice.below(4);
            let times = dice.pick(&[",", ",", "S,", "S,E", ",E"]);
            let times = times.replace('S', &start.to_string()).replace('E', &end.to_string());
            text += &format!("J{job},{machine},3,4,{done},{status},{times}\n");
        }
    }
    text
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_bookings_make_a_history_from_which_a_plan_can_go_on(seed: u64) {
        let text = untidy_table(&mut Dice::new(seed));
        let read = attempt(&text, &[]);
        prop_assert!(read.is_ok(), "{}\n{text}", read.unwrap_err());
        let shop = read.unwrap().shop;
        prop_assert_eq!(check(&shop, &in_job_order(&shop)), Ok(()), "{}", text);
    }
}
