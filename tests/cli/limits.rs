//! What each command answers when `--time-limit` leaves it no time. `benches/limits.py` times them.

use crate::Desk;

const LATE: &str = "paper --edit 'due 6 30' --time-limit 0";

#[test]
fn a_solve_still_makes_a_plan_and_claims_no_more_than_it_proved() {
    for flags in ["", "--method hsp", "--trace", "--objective weighted-tardiness"] {
        let answer = Desk::default().json(&format!("solve {LATE} --fresh {flags}"));
        assert!(answer["bound"].as_f64().unwrap() <= answer["value"].as_f64().unwrap(), "{flags}");
        assert_eq!(answer["optimal"], answer["bound"] == answer["value"], "{flags}");
        assert_eq!(answer["jobs"].as_array().unwrap().len(), 7, "{flags}");
    }
}

#[test]
fn a_trace_says_that_it_was_cut_short() {
    let run = Desk::default().run(&format!("solve {LATE} --fresh --trace"));
    assert!(run.stderr.contains("The trace ends early"), "{run:?}");
}

#[test]
fn a_report_says_how_few_runs_it_simulated() {
    let desk = Desk::default();
    desk.ok(&format!("solve {LATE} -o report.html"));
    let report = desk.read("report.html");
    let (before, _) = report.split_once(" simulated run").unwrap();
    let runs: u32 = before.rsplit(' ').next().unwrap().parse().unwrap();
    assert!((1..2000).contains(&runs), "{runs}");
}

#[test]
fn explanations_and_quotes_say_that_they_are_not_complete() {
    for question in ["", "6", "--quote 6", "--quote 'rush A:3 E:2'"] {
        let line = format!("explain {LATE} {question}");
        let run = Desk::default().run(&line);
        assert!(run.stderr.contains("The search ended early"), "{run:?}");
        assert_eq!(Desk::default().json(&line)["complete"], false, "{question}");
    }
}

#[test]
fn a_quote_without_a_search_is_only_the_earliest_found() {
    let text = Desk::default().ok(&format!("explain {LATE} --quote 'rush A:3 E:2'"));
    assert!(text.contains("the earliest found") && !text.contains("possible"), "{text}");
}
