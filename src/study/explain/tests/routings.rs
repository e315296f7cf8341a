//! Explanations in shops with changeovers, waits and needs.

use super::*;
use crate::plan::Sequences;
use crate::study::explain::expediting::Expediting;

/// Two colours go through a booth and dry, and the second is then assembled.
fn paint_line(lines: &[&str]) -> Shop {
    let line = [
        "add red Booth:3 family red",
        "add white Booth:2 family white wait 4",
        "add unit +Saw:1 +Bench:2 wait 1 due 10",
        "needs unit.2 white",
        "mounted Booth blue",
        "changeover Booth * red 1",
        "changeover Booth * white 2",
    ];
    edited(shop(&line), lines)
}

fn in_job_order_for(shop: &Shop, job: &str) -> Explained {
    explained_plan(shop, in_job_order(shop), Value::ZERO, Some(job))
}

#[test]
fn the_chain_runs_through_changeovers_waits_and_other_jobs() {
    assert_eq!(
        chain_of(&paint_line(&[]), "unit"),
        [
            "red.1 waits for Booth to take 1 to change to red",
            "white.1 starts after red.1 and 2 to change to white",
            "unit.2 waits for job white, which ends on Booth and then waits 4; \
             a wait of 1 then completes the job",
        ]
    );
}

#[test]
fn a_changeover_that_is_done_before_the_job_comes_is_not_on_the_chain() {
    let shop = shop(&["add 1 A:2 wait 3 B:1 setup 4 family red"]);
    assert_eq!(chain_of(&shop, "1")[1], "1.2 follows its job's step on A and a wait of 3");
}

#[test]
fn a_changeover_begins_no_sooner_than_now_and_pauses_over_a_closure() {
    let jobs = ["add 1 A:1 family red", "add 2 A:1 family white", "changeover A red white 0:40"];
    let shop = edited(dated_shop(&jobs), &["finished 1.1 0 1", "now 2", "down A 2.5 4"]);
    assert_eq!(
        chain_of(&shop, "2"),
        ["2.1 waits for A to take 40 min to change to white, with A closed in between"]
    );
}

#[test]
fn the_causes_name_what_is_needed_and_the_time_lost_to_changeovers() {
    let shop = paint_line(&[]);
    let found = in_job_order_for(&shop, "unit");
    for sentence in [
        "In this plan Booth loses 3 to changeovers, 38% of its load, all of it on the critical chain.",
        "spends 3 in work, 0 in queues, 1 in the waits of its route and 11 waiting for what it needs",
        "In this plan unit.2 waits 11 for job white, which is ready at 12 after waiting 6 for Booth.",
    ] {
        assert!(found.says(sentence), "{sentence} is not in {:#?}", found.diagnosis.causes);
    }
    let booth = shop.resource_named("Booth").unwrap();
    assert_eq!(found.diagnosis.loads.whole(booth).load, t(8));
    assert_eq!(found.diagnosis.load_note(&shop, booth), "bottleneck, includes 3 of changeovers");
    let white = in_job_order_for(&shop, "white");
    assert!(white.says("waits 6 for Booth, behind job red (3); changeovers take 3 of that."));
}

#[test]
fn a_job_can_be_too_long_by_its_waits_or_by_what_it_needs() {
    let found = explained(&paint_line(&["due unit 7"]), Some("unit"));
    assert_eq!(found.diagnosis.verdict, Verdict::Unavoidable);
    assert!(found.says(
        "Job unit needs 3 and 1 of waits, and unit.2 needs job white, which no plan has ready \
         before 6, so it cannot be done before 9"
    ));
    let found = explained(&shop(&["add 1 A:2 wait 5 due 4"]), None);
    assert!(found.says("Job 1 needs 2 and 5 of waits, so it cannot be done before 7"));
}

#[test]
fn remedies_reach_the_job_that_is_needed_and_never_drop_it() {
    let shop = paint_line(&["remove red"]);
    for job in [None, Some("unit")] {
        let found = explained(&shop, job);
        assert_eq!(found.remedy("wait white.1 3").value, Value::ZERO);
        assert_eq!(
            found.remedy("wait white.1 3").action,
            "Shorten the wait after white.1 by 1, to 3"
        );
        assert_eq!(found.remedy("wait unit.2 0").value, Value::ZERO);
        assert!(!found.lines().contains(&"remove white"));
    }
    let found = explained(&edited(shop, &["release white 3", "time unit.2 0", "due unit 9"]), None);
    for line in ["release white 2", "overtime white.1 1"] {
        assert_eq!(found.remedy(line).value, Value::ZERO);
    }
}

#[test]
fn a_wait_that_has_passed_is_not_shortened() {
    let shop = shop(&["add 1 A:2 wait 5 due 4", "finished 1.1 0 2", "now 6"]);
    assert_eq!(explained(&shop, None).remedy("wait 1.1 4").value, t(2).into());
}

#[test]
fn an_overlap_counts_from_the_end_of_the_wait_and_leaves_the_setup_out() {
    let found = explained(&shop(&["add 1 A:2 setup 3 wait 4 B:6 due 9"]), None);
    assert_eq!(found.remedy("overlap 1.2 2").value, t(4).into());
}

#[test]
fn another_machine_has_its_centres_changeovers() {
    let jobs = ["add 1 A:4 family red due 5", "add 2 A:4 family white due 5"];
    let found = explained(&edited(shop(&jobs), &["centre A 1", "changeover A * * 2"]), None);
    assert_eq!(found.remedy("centre A 2").value, t(1).into());
}

#[test]
fn a_quote_counts_the_changeovers_on_both_sides_and_the_last_wait() {
    let rush = "rush Saw:1 setup 0.5 Booth:2 family red wait 4";
    let lines = ["add 1 Booth:3 family white", "machine Saw", "mounted Booth white"];
    let booth = edited(shop(&lines), &["changeover Booth * * 2"]);
    let date = |due: &str| {
        let shop = edited(booth.clone(), &[due]);
        let quote = quoted(&shop, &in_job_order(&shop), rush).unwrap();
        assert_eq!(quote.at_any_cost.completion, t(8));
        quote.harmless.completion
    };
    assert_eq!([date("due 1 9"), date("due 1 8")], [t(8), t(11)]);
}

/// The completions after insertion alone, with no search.
fn inserted(shop: &Shop, job: &str) -> Vec<Time> {
    let job = shop.job_named(job).unwrap();
    let expediting =
        Expediting::new(shop, &[job], Time::ZERO, |other| shop.job(other).due).unwrap();
    let posed = Problem::new(&expediting.shop);
    let sequences = Sequences::of(&posed, &in_job_order(shop)).unwrap();
    let tasks = expediting.tasks_to_move(&posed, &sequences);
    let sequences = solve::insert(&posed, sequences, &tasks, &|| false);
    let plan = sequences.unwrap().plan(shop, &posed).unwrap();
    plan.completions(shop).map(|(_, done)| done).collect()
}

#[test]
fn insertion_leaves_room_to_change_back() {
    let jobs = ["add 1 A:3 family white due 8", "add rush A:2 family red", "mounted A white"];
    let shop = edited(shop(&jobs), &["changeover A * * 2"]);
    assert_eq!(inserted(&shop, "rush"), [t(3), t(7)]);
    assert_eq!(inserted(&edited(shop, &["due 1 9"]), "rush"), [t(9), t(4)]);
}

#[test]
fn insertion_takes_along_what_the_job_needs_and_what_needs_it() {
    let jobs = ["add 1 A:5 due 9", "add part A:1", "add unit +B:1", "add crate B:1 due 4"];
    let shop = edited(shop(&jobs), &["needs unit.1 part", "needs crate.1 unit"]);
    assert_eq!(inserted(&shop, "unit"), [t(6), t(1), t(2), t(3)]);
}
