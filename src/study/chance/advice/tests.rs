use super::*;
use crate::floor::Times;
use crate::plan::Method;
use crate::study::chance::{Circumstances, Effort, risk};
use crate::testing::{edited, in_job_order, shop, t};

fn advise(shop: &Shop, times: Times, reps: u64) -> Advice {
    let plan = in_job_order(shop);
    let procedures = candidates(shop, &Lists::of(shop, &plan)).into_iter();
    let contenders: Vec<_> = procedures.map(|p| Contender::new("plan", shop, &plan, p)).collect();
    let circumstances = Circumstances { shop, times, seed: 0, method: Method::Hsp };
    Advice::of(shop, &contenders, &risk(circumstances, &contenders, &Effort::new(reps)).unwrap())
        .unwrap()
}

/// The plan keeps B free for job 1, which is expected there at 2, while job 2 waits.
fn held_for_job_1(lines: &[&str]) -> Shop {
    edited(shop(&["add 1 A:2 B:1 due 3", "add 2 B:5 due 8"]), lines)
}

#[test]
fn waiting_pays_when_the_head_comes_on_time() {
    let shop = held_for_job_1(&[]);
    let advice = advise(&shop, Times::EXPECTED, 2);
    assert_eq!(advice.best, Procedure::Ip2);
    assert!(
        advice
            .verdict()
            .starts_with("IP2 suits this shop and plan: its mean max tardiness is 3.00")
    );
    assert_eq!(
        advice.reasons(&shop),
        [
            "Waiting for the head of the list saves 3.00 ±0.00 (IP2 against IP1). IP2 idles \
             machines for 2 a run while work waits.",
            "Following the lists without waiting changes nothing (IP1 against SLACK)."
        ]
    );
}

#[test]
fn waiting_costs_when_the_head_is_overdue() {
    let shop = held_for_job_1(&["due 1 20"]).with_actual(0.into(), t(6));
    let advice = advise(&shop, Times::Recorded, 2);
    assert_eq!(
        advice.verdict(),
        "No single best: SLACK and IP1 had the same max tardiness in every run, ahead of IP2."
    );
    assert_eq!(advice.effects[0].change.mean, 4.0);
    assert_eq!(advice.effects[0].held, Some(Held { total: t(6), overdue: t(4) }));
}

#[test]
fn one_run_is_no_ground_for_a_choice() {
    let shop = held_for_job_1(&[]);
    let advice = advise(&shop, Times::Shop, 1);
    assert!(!advice.is_clear());
    assert!(advice.verdict().contains("within noise"), "{}", advice.verdict());
    assert!(advice.reasons(&shop).iter().all(|reason| reason.contains("within noise")));
}

#[test]
fn with_new_jobs_the_habits_add_up_to_the_way_from_slack_to_ip2() {
    let advice = advise(&held_for_job_1(&["arrivals 3 10"]), Times::Shop, 50);
    let behind = |procedure| {
        let rival = advice.rivals.iter().find(|rival| rival.procedure == procedure);
        rival.map_or(0.0, |rival| rival.difference.mean)
    };
    let sum: f64 = advice.effects.iter().map(|effect| effect.change.mean).sum();
    assert_eq!(advice.effects.len(), 3);
    assert!((sum - (behind(Procedure::Ip2) - behind(Procedure::SLACK))).abs() < 1e-9);
}

#[test]
fn a_measure_that_would_choose_otherwise_is_named() {
    // Waiting makes both jobs late by 1. Without it, job 1 alone is late, by 4.
    let shop = held_for_job_1(&["due 1 2", "due 2 7"]);
    let reasons = advise(&shop, Times::EXPECTED, 2).reasons(&shop);
    assert_eq!(reasons.last().unwrap(), "On tardy jobs, SLACK beats IP2 by 1.00 ±0.00.");
}
