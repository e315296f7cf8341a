//! Progress without clock times, and progress that meets the scenario's.

use super::*;

const HEADER: &str = "job,step,machine,hours,quantity,qty complete,status";
const TUESDAY: [&str; 2] = ["--start", "2027-01-05 08:00"];

fn table(rows: &[&str]) -> String {
    format!("{HEADER}\n{}", rows.join("\n"))
}

fn monday(edits: &[&str]) -> Scenario {
    let rows = [
        "A,10,Saw,2,10,0,Open",
        "A,20,Mill,40,10,0,Open",
        "A,30,Pack,1,10,0,Open",
        "B,10,Mill,4,10,0,Open",
    ];
    opened(table(&rows), &START, edits)
}

/// With the states of A's three steps and B's one, each as `pieces,status`.
fn tuesday(states: [&str; 4]) -> String {
    let steps = ["A,10,Saw,2", "A,20,Mill,40", "A,30,Pack,1", "B,10,Mill,4"];
    let rows: Vec<_> =
        steps.iter().zip(states).map(|(step, state)| format!("{step},10,{state}")).collect();
    format!("{HEADER}\n{}", rows.join("\n"))
}

const OPEN: &str = "0,Open";
const COMPLETE: &str = "10,Complete";

#[test]
fn a_status_is_progress_and_pieces_done_are_no_change_of_times() {
    let after = merged_with(
        &monday(&["time A.2 60"]),
        tuesday([COMPLETE, "5,In process", OPEN, OPEN]),
        &TUESDAY,
    );
    assert_eq!(records(&after.scenario.shop), ["A.1 Saw 24-24", "A.2 Mill 24-"]);
    assert_eq!(routings(&after.scenario.shop)[1], "A.2 Mill:0+30", "half of my time");
    says(&after, "0 changed");
    says(&after, "Progress: 1 operation finished and 1 operation started.");
    assert!(after.warnings.is_empty());
}

#[test]
fn finished_work_stays_so_whatever_becomes_of_its_row() {
    let today = merged_with(&monday(&[]), tuesday([COMPLETE, OPEN, OPEN, OPEN]), &TUESDAY).scenario;
    let stale = tuesday([OPEN; 4]);
    for text in
        [stale.replace("Saw", "Bandsaw"), stale.replace("A,10,Saw,2,10,0,Open\n", ""), stale]
    {
        let shop = merged(&today, &text).scenario.shop;
        assert_eq!(records(&shop), ["A.1 Saw 24-24"], "{text}");
        assert_eq!(shop.ops().len(), 4);
    }
}

#[test]
fn steps_are_told_apart_by_their_numbers() {
    let today =
        opened("job,step,machine,hours\nA,10,Mill,1\nA,20,Mill,2", &[], &["finished A.1 0 1"]);
    let shop = merged(&today, "job,step,machine,hours\nA,20,Mill,2\nA,30,Mill,3").scenario.shop;
    assert_eq!(lines(&shop), ["A Mill:1 Mill:2 Mill:3"]);
    assert_eq!(records(&shop), ["A.1 Mill 0-1"]);
}

#[test]
fn real_times_are_kept_and_the_pieces_left_count_from_now() {
    let today = monday(&["finished A.1 0 2", "started A.2 3"]);
    let text = tuesday([COMPLETE, "2,In process", OPEN, OPEN]);
    let after = merged_with(&today, &text, &TUESDAY).scenario;
    assert_eq!(records(&after.shop), ["A.1 Saw 0-2", "A.2 Mill 3-"]);
    let end = |shop| in_job_order(shop).slot(OpId::new(1)).unwrap().end;
    assert_eq!(end(&after.shop), t(24 + 32));
    assert_eq!(merged_with(&after, &text, &TUESDAY).scenario, after);

    let wednesday = ["--start", "2027-01-06 08:00"];
    let later = merged_with(&after, text.replace("2,In", "9,In"), &wednesday).scenario;
    assert_eq!(end(&later.shop), t(48 + 4));
    let done = merged_with(&after, tuesday([COMPLETE, COMPLETE, OPEN, OPEN]), &wednesday).scenario;
    assert_eq!(records(&done.shop)[1], "A.2 Mill 3-48");
}

#[test]
fn a_first_export_counts_the_pieces_left_from_now_too() {
    let text = "job,machine,hours,quantity,qty complete,actual start,now\nA,Mill,10,10,4,0,5";
    let today = opened(text, &[], &[]);
    assert_eq!(in_job_order(&today.shop).end(), t(5 + 6));
    assert_eq!(merged(&today, text).scenario, today);
}

#[test]
fn work_in_process_takes_the_machine_from_work_that_the_export_has_open() {
    let today = monday(&["started B.1 3"]);
    let after = merged_with(&today, tuesday([COMPLETE, "5,In process", OPEN, OPEN]), &TUESDAY);
    assert_eq!(records(&after.scenario.shop), ["A.1 Saw 24-24", "A.2 Mill 24-"]);
    says(&after, "other work has taken the machine: B.1.");
    let both =
        merged_with(&today, tuesday([COMPLETE, "5,In process", OPEN, "1,In process"]), &TUESDAY);
    assert_eq!(records(&both.scenario.shop), ["A.1 Saw 24-24", "B.1 Mill 3-"]);
    assert_eq!(routings(&both.scenario.shop)[1], "A.2 Mill:0+20");
}

#[test]
fn in_a_centre_it_is_where_the_plan_has_it() {
    let today = with_plan(monday(&["centre Mill 3", "assign B.1 Mill-3"]));
    let today = edited(today, &["free all"]);
    let after = merged_with(&today, tuesday([OPEN, OPEN, OPEN, "1,In process"]), &TUESDAY);
    assert_eq!(records(&after.scenario.shop), ["B.1 Mill-3 24-"]);
}

#[test]
fn work_at_a_vendor_keeps_its_start() {
    let text = |status| {
        format!("job,machine,hours,lead days,status\nA,Saw,1,,Complete\nA,Plater,,3,{status}")
    };
    let today = opened(text("In process"), &START, &[]);
    let after = merged_with(&today, text("In process"), &TUESDAY).scenario;
    assert_eq!(records(&after.shop)[1], "A.2 Plater 0-");
    assert_eq!(in_job_order(&after.shop).end(), t(72));
}

#[test]
fn the_exports_clock_times_stand_over_records_that_they_contradict() {
    let today = monday(&["finished A.1 0 2", "finished A.2 2 30", "started A.3 30"]);
    let text = "job,step,machine,hours,actual start,actual end\n\
        A,10,Saw,2,1,3\nA,20,Mill,40\nA,30,Pack,1\nB,10,Mill,4,20,";
    let shop = merged(&today, text).scenario.shop;
    assert_eq!(records(&shop), ["A.1 Saw 1-3", "A.2 Mill 2-20", "A.3 Pack 30-", "B.1 Mill 20-"]);
}

#[test]
fn a_closed_order_goes_and_one_that_cannot_be_read_stays() {
    let closed = merged_with(&monday(&[]), tuesday([OPEN, OPEN, OPEN, COMPLETE]), &TUESDAY);
    assert_eq!(closed.scenario.shop.jobs().len(), 1);
    says(&closed, "Complete or cancelled, and removed: B.");
    let today = monday(&["due B 50"]);
    let faulty = tuesday([OPEN; 4]).replace("Mill,4,", "Mill,four,");
    let unread = merged_with(&today, faulty, &["--faulty-jobs", "skip"]);
    assert_eq!(unread.scenario.shop, today.shop);
    assert_eq!(unread.scenario.last_export.unwrap().jobs, today.last_export.unwrap().jobs);
}

#[test]
fn now_comes_from_the_flag_or_the_title_or_else_is_warned_of() {
    let text = tuesday([COMPLETE, OPEN, OPEN, OPEN]);
    let titled = format!("Open orders\nPrinted 2027-01-05 06:00\n\n{text}");
    assert_eq!(merged_with(&monday(&[]), &titled, &TUESDAY).scenario.shop.now(), t(24));
    let printed = merged(&monday(&[]), &titled);
    says(&printed, "Now is Tue 5 Jan 06:00, when the export was printed");
    assert!(printed.warnings.is_empty());

    let warning = merged(&monday(&[]), &text).warnings[0].to_string();
    assert!(
        warning.contains("now is still Mon 4 Jan 08:00; add --start \"2027-01-05 08:00\""),
        "{warning}"
    );
    assert!(merged(&monday(&["now +24"]), &text).warnings.is_empty());
}

#[test]
fn a_step_that_is_under_way_still_gives_a_repeat_order_its_whole_times() {
    let export = |done: u32| {
        format!("job,part,machine,setup,hours,quantity,qty complete\nA,P-1,Mill,2,40,10,{done}")
    };
    let repeat = |scenario: Scenario| {
        let shop = edited(scenario, &["add B part P-1 quantity 5"]).shop;
        let option = shop.op(OpId::new(1)).options[0];
        (option.setup, option.expected)
    };
    let fresh = opened(export(0), &START, &[]);
    let merged_once = merged_with(&fresh, export(5), &TUESDAY).scenario;
    let merged_twice = merged_with(&merged_once, export(8), &TUESDAY).scenario;
    for scenario in [fresh, opened(export(5), &START, &[]), merged_once, merged_twice] {
        assert_eq!(repeat(scenario), (t(2), t(20)));
    }
}
