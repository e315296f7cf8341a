//! Numbers, units, dates and progress.

use super::*;
use crate::testing::t;

fn with_dues(dues: &[&str]) -> String {
    let rows = dues.iter().enumerate().map(|(job, due)| format!("J{job};Saw;1;{due}\n"));
    format!("job;machine;duration;due\n{}", rows.collect::<String>())
}

#[test]
fn a_decimal_mark_is_settled_by_another_number_or_by_a_flag() {
    refuses(with_dues(&["1,250"]), &[], &["line 2", "--decimal point (1250)", "comma (1.25)"]);
    refuses(with_dues(&["1.250"]), &[], &["--decimal"]);
    reads(with_dues(&["1,250"]), &["--decimal=point"], &["J0 Saw:1 due 1250"]);
    reads(with_dues(&["1.250", "0,5"]), &[], &["J0 Saw:1 due 1250", "J1 Saw:1 due 0.5"]);
    reads("job,machine,duration\nA,Saw,1.125", &[], &["A Saw:1.125"]);
}

#[test]
fn an_amount_has_many_spellings() {
    for time in
        ["1.5", "1:30", "01:30:00", "90 min", "90m", "1h 30m", "1,5 Std.", "5400 s", "１.５"]
    {
        reads(format!("job;machine;duration\nA;Saw;{time}"), &[], &["A Saw:1.5"]);
    }
    for time in ["NaN", "inf", "1e400", "1e12", "-1", "2 days", "5 kg", "1:75", "#DIV/0!", "-"] {
        refuses(format!("job;machine;duration\nA;Saw;{time}"), &[], &["line 2", "duration"]);
    }
}

#[test]
fn units_in_headers_are_converted_or_asked_about() {
    let table = |header: &str, row: &str| format!("job,machine,{header}\nA,Saw,{row}");
    reads(table("Time (min),Due (h)", "90,8"), &[], &["A Saw:1.5 due 8"]);
    reads(table("Time (min),Due", "90,480"), &[], &["A Saw:90 due 480"]);
    refuses(table("Time (min),Due", "90,8"), &[], &["--unit hours"]);
    reads(table("Time (min),Due", "90,8"), &["--unit=h"], &["A Saw:1.5 due 8"]);
    refuses(table("Time,Due (days)", "90,8"), &[], &["--unit days"]);
    refuses(table("Time (min)", "1:30"), &[], &["mm:ss"]);
    reads(table("Minutes", "90"), &START, &["A Saw:1.5"]);
    reads(table("Time", "90"), &[START[0], START[1], "--unit=min"], &["A Saw:1.5"]);
}

#[test]
fn a_date_order_is_settled_by_another_date_a_header_or_a_flag() {
    let first = |text: &str, flags: &[&str]| {
        lines(&imported(text, &[&START, flags].concat()).shop).remove(0)
    };
    let april = "J0 Saw:1 due 2027-04-04 00:00";
    let march = "J0 Saw:1 due 2027-03-05 00:00";
    let open = with_dues(&["03/04/2027", "05/06/2027"]);
    refuses(&open, &START, &["line 2", "--date-order dmy (3 April 2027)", "mdy (4 March 2027)"]);
    assert_eq!(attempt(&open, &START).unwrap_err().to_string().lines().count(), 1);
    assert_eq!(first(&open, &["--date-order=mdy"]), march);
    assert_eq!(first(&open.replace("due", "Due (dd/mm/yyyy)"), &[]), april);
    assert_eq!(first(&with_dues(&["03/04/2027", "13/04/2027"]), &[]), april);
    assert_eq!(first(&with_dues(&["03/04/2027", "4/13/2027"]), &[]), march);
    refuses(with_dues(&["13/04/2027", "04/13/2027"]), &START, &["line 3", "other way round"]);
    refuses(with_dues(&["03/04/2027", "13.04.2027"]), &START, &["--date-order"]);
}

#[test]
fn dates_that_lost_their_format_or_were_split_are_read() {
    let due = ["J0 Saw:1 due 2027-01-05 16:30"];
    reads(with_dues(&["46392,6875"]), &START, &due);
    reads(with_dues(&["2027-01-05T16:30:00+01:00"]), &START, &due);
    reads(with_dues(&["5.1.2027;16:30"]).replace("due", "Due date;Due time"), &START, &due);
    reads(with_dues(&["5.1.2027;16:30"]).replace("due", "Termin;Uhrzeit"), &START, &due);
    for day in ["46392", "20270105", "5 Jan"] {
        reads(with_dues(&[day]), &START, &["J0 Saw:1 due 2027-01-06 00:00"]);
    }
    refuses(with_dues(&["5.1.2027", "12"]), &START, &["line 3", "not a date"]);
    refuses(with_dues(&["31.2.2027"]), &START, &["not a date"]);
    refuses(with_dues(&["31.12.9999"]), &START, &["line 2", "limit"]);
}

#[test]
fn dates_need_a_start_and_other_faults_are_shown_with_that() {
    refuses(with_dues(&["2027-01-06", "soon"]), &[], &["--start \"2027-01-04 08:00\"", "\"soon\""]);
    refuses(with_dues(&["6 Jan"]), &[], &["--start"]);
    refuses(with_dues(&["8"]), &["--shifts=mon-fri 8-16"], &["--start"]);
}

#[test]
fn a_release_in_the_past_is_the_start_and_a_due_date_there_is_overdue() {
    let text = "job,machine,duration,release,due\nA,Saw,1,2026-12-01,2027-01-02";
    reads(text, &START, &["A Saw:1 due 2027-01-03 00:00"]);
    notes(text, &START, "Overdue");
}

const PROGRESS: &str = "job,machine,duration,Actual start,Actual end
A,Saw,1,2027-01-04 08:00,2027-01-04 09:30
A,Mill,4,2027-01-04 10:00,
B,Saw,2,-,-";

#[test]
fn actual_starts_and_ends_become_progress() {
    let shop = imported(PROGRESS, &START).shop;
    let records: Vec<_> = shop.progress().iter().map(|(&op, r)| (op, r.start, r.end)).collect();
    assert_eq!(records, [(0.into(), t(0), "1.5".parse().ok()), (1.into(), t(2), None)]);
    assert_eq!(shop.now(), t(2));
    assert_eq!(imported(PROGRESS, &[]).shop, shop);
}

#[test]
fn a_start_after_recorded_work_is_the_present() {
    let shop = imported(PROGRESS, &["--start", "5.1.2027 08:00"]).shop;
    assert_eq!(
        [shop.moment(t(0)), shop.moment(shop.now())],
        ["Mon 4 Jan 08:00", "Tue 5 Jan 08:00"]
    );
}

#[test]
fn impossible_progress_is_refused_at_its_row() {
    let backwards = PROGRESS.replace("-,-", "2027-01-04 13:00,2027-01-04 12:00");
    refuses(backwards, &START, &["line 4", "ends before it starts"]);
}

#[test]
fn a_table_can_carry_the_shops_hours() {
    let text = "job,machine,duration,shop_start,shifts,machine_shifts,holidays,now
A,Saw,1,2027-01-04 08:00,mon-fri 8-16,,2027-01-06 2027-01-07,2027-01-04 10:00
A,Oven,1,,,daily 0-24,,";
    let lines = [
        "add A +Saw:1 +Oven:1",
        "shifts all mon-fri 8-16",
        "shifts Oven daily 0-24",
        "holiday 6 Jan",
        "holiday 7 Jan",
        "now 2",
        "objective makespan",
    ];
    let mut expected = crate::testing::dated_shop(&lines);
    expected.name = "in".into();
    assert_eq!(imported(text, &[]).shop, expected);
}

#[test]
fn a_column_can_give_each_row_its_unit() {
    let table = |a, b| format!("Job,Machine,Time,Unit\nA,Saw,90,{a}\nB,Saw,30,{b}");
    reads(table("MIN", "H"), &[], &["A Saw:1.5", "B Saw:30"]);
    reads(table("MIN", "MIN"), &START, &["A Saw:1.5", "B Saw:0.5"]);
    reads(table("MIN", "MIN"), &[], &["A Saw:90", "B Saw:30"]);
    reads(table("M", "PC"), &START, &["A Saw:90", "B Saw:30"]);
    reads(table("MIN", "H"), &["--column=ignore=Unit"], &["A Saw:90", "B Saw:30"]);
    notes(table("MIN", "H"), &[], "Unit as the unit of time");
    refuses(table("MIN", "PC"), &[], &["line 3", "\"PC\" is not a unit of time"]);
    let two = "Job,Machine,Setup,Setup unit,Time,Time unit\nA,Saw,30,MIN,2,H";
    assert_eq!(routings(&imported(two, &[]).shop), ["A.1 Saw:0.5+2"]);
}
