//! `isp replay`, `isp risk` and `isp experiment`.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::Desk;

const CROSSED: &str = "job,machine,duration\n1,A,1\n1,B,1\n2,B,1\n2,A,1\n";

fn items<'a>(answer: &'a Value, field: &str) -> &'a [Value] {
    answer[field].as_array().unwrap()
}

#[test]
fn a_replay_of_figure_1_gives_table_1_and_names_the_awaited_operation() {
    let desk = Desk::default();
    let under = |name| desk.json(&format!("replay paper --plan figure-1 --procedure {name}"));
    let totals =
        ["slack", "ip1", "ip2"].map(|name| under(name)["measures"]["total-tardiness"].take());
    assert_eq!(totals, [28, 44, 0]);
    let idle = json!({"time": 6, "machine": "E", "job": "3", "step": 3, "case": "idle"});
    assert!(items(&under("ip2"), "decisions").contains(&idle));
}

#[test]
fn written_lists_replay_as_their_plan_does() {
    let desk = Desk::default();
    desk.ok("solve paper --method hsp -o lists.csv");
    assert_eq!(desk.json("replay paper --lists lists.csv"), desk.json("replay paper --method hsp"));
    desk.fails("replay paper --lists lists.csv -o lists.csv", 1, "choose another name");
}

#[test]
fn lists_that_deadlock_are_bad_input() {
    let desk = Desk::default();
    desk.write("shop.csv", CROSSED);
    desk.write(
        "lists.csv",
        "machine,job,step,expected_arrival\nA,2,2,0\nA,1,1,0\nB,1,2,0\nB,2,1,0\n",
    );
    for command in ["replay", "risk", "experiment"] {
        desk.fails(
            &format!("{command} shop.csv --lists lists.csv"),
            1,
            "1.1 → 1.2 → 2.1 → 2.2 → 1.1",
        );
    }
    let rivals = desk.json("risk shop.csv --lists lists.csv --procedure ip1,ip2 --reps 5");
    assert!(rivals["contenders"][1]["halt"].is_string());
}

#[test]
fn a_seed_gives_one_answer_at_any_thread_count() {
    let desk = Desk::default();
    for line in [
        "risk paper --reps 600 --edit 'arrivals 3 50'",
        "risk paper --reps 4 --review 20",
        "experiment --reps 20",
    ] {
        let with = |flags| desk.json(&format!("{line} {flags}"));
        let one = with("--seed 5 --threads 1");
        assert_eq!(one, with("--seed 5 --threads 3"), "{line}");
        let other = with("--seed 6");
        assert_ne!([&one["jobs"], &one["cells"]], [&other["jobs"], &other["cells"]], "{line}");
    }
}

#[test]
fn the_worst_replication_of_a_reviewed_study_can_be_replayed() {
    let desk = Desk::default();
    let flags = "paper --plan figure-1 --times skewed --review arrival";
    let risk = desk.json(&format!("risk {flags} --reps 5"));
    let replay =
        |rep: &dyn std::fmt::Display| desk.json(&format!("replay {flags} --replication {rep}"));
    let most = |answer: Value| answer["measures"]["max-tardiness"].as_f64().unwrap();
    let worst = replay(&risk["worst_replication"]);
    assert_eq!(items(&worst, "reviews")[..2], [5, 15]);
    assert_eq!(most(worst), (0..5).map(|rep| most(replay(&rep))).fold(0.0, f64::max));
}

#[test]
fn a_sweep_compares_the_periods_given() {
    let answer = Desk::default().json("risk paper --sweep 20,40 --reps 2");
    let reviews: Vec<_> = items(&answer, "contenders").iter().map(|it| &it["review"]).collect();
    assert_eq!(reviews, ["never", "40", "20", "arrival"]);
}

#[test]
fn a_hardened_plan_is_saved_and_has_the_risk_that_was_reported() {
    let desk = Desk::default();
    let hardened = desk.json("risk paper --harden --reps 20 -o hard.ron");
    let again = desk.json("risk hard.ron --reps 20 -o report.html");
    assert_eq!(again["contenders"][0]["measures"], hardened["contenders"][1]["measures"]);
    assert!(desk.read("report.html").contains("IP2 on current"));
}

#[test]
fn the_experiment_has_27_cells_in_each_format() {
    let desk = Desk::default();
    let answer = desk.json("experiment -o cells.csv -o figures.svg");
    assert_eq!((&answer["reps"], items(&answer, "cells").len()), (&json!(50), 27));
    assert_eq!(answer, desk.json("experiment paper --plan figure-1"));
    assert!(answer["cells"][0]["max_tardiness"]["ci95"].as_f64().unwrap() > 0.0);
    assert_eq!(desk.read("cells.csv").lines().count(), 1 + 27);
    assert_eq!(desk.read("figures.svg").matches("</title><rect").count(), 4 * 27);
}

#[test]
fn bad_flags_are_refused_by_name() {
    let desk = Desk::default();
    desk.fails("replay paper --procedure ip3", 2, "\"ip3\" is not a procedure");
    desk.fails("replay paper --times normal", 2, "not a source of times");
    desk.fails("replay paper --review 0", 2, "--review 0: a review period must be more than 0");
    desk.fails("replay paper --plan other", 1, "it has figure-1");
    desk.fails("risk paper --reps 0", 2, "from 1 to");
    desk.fails("risk paper --harden --procedure slack", 2, "follows lists");
    desk.fails("risk paper -o chart.svg", 2, ".html");
    desk.fails("experiment --new-jobs 3,3", 2, "a level is given twice");
    desk.fails("experiment -o cells.pdf", 2, ".svg");
}

#[test]
fn lists_take_edits_as_their_saved_plan_does() {
    let desk = Desk::default();
    desk.ok("solve paper --method hsp -o lists.csv -o saved.ron");
    for edit in ["order 6.1 7.1", "order 6.1 5.1", "remove 3"] {
        let with = |flags| desk.json(&format!("replay saved.ron --edit '{edit}' {flags}"));
        assert_eq!(with("--lists lists.csv")["operations"], with("")["operations"], "{edit}");
    }
}

#[test]
fn a_due_date_without_a_time_keeps_its_day_in_every_answer() {
    let desk = Desk::default();
    let shop = "shop.csv --start '2027-01-04 08:00'";
    desk.write("shop.csv", "job,machine,hours,due\nA,Saw,40,2027-01-04\n");
    let risk = format!("risk {shop} --reps 5");
    assert!(desk.ok(&format!("{risk} -o risk.csv")).contains("Mon 4 Jan "));
    assert!(desk.read("risk.csv").contains("A,2027-01-04,"));
    assert_eq!(desk.json(&risk)["jobs"][0]["due_at"], "2027-01-05T00:00:00");
    let explained = desk.json(&format!("explain {shop}")).to_string();
    assert!(explained.contains("it is due at Mon 4 Jan 24:00"), "{explained}");
    assert!(explained.contains("24 h later, at Tue 5 Jan 24:00"), "{explained}");
    desk.ok(&format!("convert {shop} -o shop.ron"));
    desk.write("next.csv", "job,machine,hours,due\nA,Saw,40,2027-01-07\n");
    let merged = desk.run("solve shop.ron --merge next.csv").stderr;
    assert!(merged.contains("due Thu 7 Jan 24:00"), "{merged}");
}

#[test]
fn a_schedule_serves_as_lists() {
    let desk = Desk::default();
    for shop in ["paper", "week"] {
        desk.ok(&format!("solve {shop} --method atc -o saved.ron -o plan.csv -o plan.xlsx"));
        let with = |flags| desk.json(&format!("replay saved.ron {flags}"))["operations"].take();
        assert_eq!(with("--lists plan.csv --procedure ip1"), with("--procedure ip1"), "{shop}");
        assert_eq!(with("--lists plan.xlsx"), with(""), "{shop}");
    }
}

#[test]
fn asking_for_records_that_a_shop_lacks_is_remarked_on() {
    let desk = Desk::default();
    let says = |line| desk.run(line).stderr.contains("has no recorded times");
    assert!(says("replay week --method slack --times recorded"));
    assert!(!says("replay paper --times recorded"));
}

#[test]
fn a_changeover_after_a_new_job_that_is_not_counted_is_reported() {
    let desk = Desk::default();
    desk.write("shop.csv", "job,machine,duration,family,release\n1,A,1,red,0\n2,A,1,red,200\n");
    let edits = "--edit 'changeover A none red 3' --edit 'mounted A red' --edit 'arrivals 0.05 1'";
    let answer = desk.json(&format!("replay shop.csv --procedure edd {edits}"));
    assert_eq!(items(&answer, "jobs").len(), 2, "no new job is counted");
    assert_eq!(answer["operations"][1]["changeover"], 3);
    assert_eq!(answer["measures"]["changeover"], 3);
}

#[test]
fn risk_advises_a_procedure_and_the_rivals_change_nothing_else() {
    let desk = Desk::default();
    let line = "risk paper --plan figure-1 --reps 300";
    let mut answer = desk.json(line);
    let advice = answer.as_object_mut().unwrap().remove("advice").unwrap();
    assert_eq!(answer, desk.json(&format!("{line} --procedure ip2")));
    assert_eq!(advice["procedure"], "ip2");
    assert_eq!(advice["clear"], true);
    assert_eq!(advice["effects"][0]["of"], "waiting");
    assert!(desk.ok(line).contains("IP2 suits this shop and plan"));
}

#[test]
fn on_a_tight_week_it_is_the_waiting_that_costs() {
    let advice = Desk::default().json("risk week --method hsp --reps 100")["advice"].take();
    let waiting = items(&advice, "effects").iter().find(|it| it["of"] == "waiting").unwrap();
    let number = |value: &Value| value.as_f64().unwrap();
    assert!(number(&waiting["change"]["mean"]) > number(&waiting["change"]["ci95"]), "{advice}");
    assert!(number(&waiting["held"]["overdue"]) > 0.0);
}

#[test]
fn a_filter_cuts_a_replay_to_the_jobs_that_came_out_so_and_leaves_its_measures() {
    let desk = Desk::default();
    let line = "replay paper --plan figure-1 --procedure ip1";
    let whole = desk.json(line);
    let late = desk.json(&format!("{line} --filter late -o late.csv"));
    let jobs =
        |rows: &[Value]| -> BTreeSet<_> { rows.iter().map(|row| row["job"].to_string()).collect() };
    let mut tardy = items(&whole, "jobs").to_vec();
    tardy.retain(|job| job["tardiness"] != 0);
    assert!(!tardy.is_empty() && tardy.len() < items(&whole, "jobs").len());
    for field in ["jobs", "operations", "decisions"] {
        assert_eq!(jobs(items(&late, field)), jobs(&tardy), "{field}");
    }
    assert_eq!(late["measures"], whole["measures"]);
    assert_eq!(desk.read("late.csv").lines().count(), 1 + items(&late, "operations").len());
    assert!(desk.ok(&format!("{line} --filter acme")).contains("No job matches \"acme\"."));
}
