use proptest::prelude::*;

use super::experiment::DesignCell;
use super::*;
use crate::files::builtin;
use crate::floor::{Conditions, Halt, Procedure, Review, ShopAtReview, Times, replay};
use crate::plan::{Lists, Method, Plan, Rule, check};
use crate::shop::{Distribution, Objective, OpId, Shop};
use crate::stop::Stop;
use crate::testing::{Dice, Features, edited, in_job_order, seeded, shop, t};

/// The paper's example with the plan of its Figure 1.
fn paper() -> (Shop, Plan) {
    let scenario = builtin("paper").unwrap();
    let plan = scenario.plans[0].plan(&scenario.shop);
    (scenario.shop, plan)
}

fn circumstances(shop: &Shop, distribution: Distribution) -> Circumstances<'_> {
    Circumstances { shop, times: Times::From(distribution), seed: 7, method: Method::Hsp }
}

fn contenders(shop: &Shop, plan: &Plan) -> [Contender; 2] {
    [Procedure::Ip2, Procedure::SLACK].map(|p| Contender::new("plan", shop, plan, p))
}

#[test]
fn a_lone_job_has_the_chance_and_the_quantiles_of_its_distribution() {
    let shop = shop(&["add 1 A:10 due 11"]);
    let contenders = contenders(&shop, &in_job_order(&shop));
    let risk =
        risk(circumstances(&shop, Distribution::Uniform), &contenders, &Effort::new(4000)).unwrap();
    let job = risk.jobs[0];
    assert!((job.on_time - 0.75).abs() < 0.02, "{job:?}");
    assert!((job.p50.to_f64() - 10.0).abs() < 0.1 && (job.p90.to_f64() - 11.6).abs() < 0.1);

    let bins = risk.histogram(6);
    assert_eq!([bins[0].label(), bins[5].label()], ["0", "0.8–1"]);
    assert_eq!(bins[0].share, job.on_time);
    assert!((bins.iter().map(|bin| bin.share).sum::<f64>() - 1.0).abs() < 1e-9);

    let same_draws = risk.scores[1].as_ref().unwrap().difference(Objective::Makespan);
    assert_eq!(same_draws, Estimate { mean: 0.0, ci95: Some(0.0) });
}

#[test]
fn the_worst_and_the_median_replication_can_be_replayed() {
    let (shop, plan) = paper();
    let shop = edited(shop, &["arrivals 2 50"]);
    let circumstances = circumstances(&shop, Distribution::Skewed);
    let contenders = contenders(&shop, &plan);
    let risk = risk(circumstances, &contenders, &Effort::new(101)).unwrap();
    let conditions =
        Conditions { seed: circumstances.seed, ..Conditions::new(circumstances.times) };
    let most = |rep| {
        let run = replay(&shop, Procedure::Ip2, &contenders[0].lists, &conditions, rep, &|_| None);
        run.unwrap().measures().get(Objective::MaxTardiness).to_time()
    };
    assert_eq!([most(risk.median), most(risk.worst)], [risk.maxima[50], risk.maxima[100]]);
    assert!(risk.jobs.is_sorted_by(|a, b| a.on_time <= b.on_time));
}

#[test]
fn the_thread_count_changes_nothing() {
    let (shop, plan) = paper();
    let circumstances = circumstances(&shop, Distribution::default());
    let contenders = contenders(&shop, &plan);
    let results = [1, 3].map(|threads| {
        let effort = |reps| Effort { threads, ..Effort::new(reps) };
        let design = Design::new(&shop);
        (
            risk(circumstances, &contenders, &effort(500)).unwrap(),
            experiment(&shop, &contenders[0].lists, design, 7, &effort(20)).unwrap(),
        )
    });
    assert_eq!(results[0], results[1]);
}

#[test]
fn a_stopped_study_reports_on_what_it_finished() {
    let (shop, plan) = paper();
    let circumstances = circumstances(&shop, Distribution::Binomial);
    let contenders = contenders(&shop, &plan);
    let effort = Effort::new(u64::from(u32::MAX));
    effort.stop.request();
    let stopped = risk(circumstances, &contenders, &effort).unwrap();
    assert_eq!([effort.meter.done(), effort.meter.total()], [stopped.reps, effort.reps]);
    assert_eq!(stopped, risk(circumstances, &contenders, &Effort::new(stopped.reps)).unwrap());

    let reviewed = Contender { review: Review::Arrival, ..contenders[0].clone() };
    assert_eq!(risk(circumstances, &[reviewed], &effort), Err(Halt::Stopped));
}

#[test]
fn the_experiment_agrees_with_the_reference_within_sampling_error() {
    let (shop, plan) = paper();
    let lists = Lists::of(&shop, &plan);
    let design = Design::new(&shop);
    assert_eq!(design.period, t(50));
    let result = experiment(&shop, &lists, design, 0, &Effort::new(500)).unwrap();
    let reference = include_str!("../../../tests/data/experiment.csv");
    for cell in &result.cells {
        let levels = format!("{},{},{},", cell.new_jobs, cell.distribution, cell.procedure.name());
        let row = reference.lines().find_map(|line| line.strip_prefix(&levels)).unwrap();
        for (statistic, expected) in Statistic::ALL.into_iter().zip(row.split(',')) {
            let ours = cell.get(statistic);
            let expected = expected.parse::<f64>().unwrap();
            // Four standard errors, and some room for events too rare to show in this run.
            let room = 2.0 * ours.ci95.unwrap() + 0.1;
            assert!((ours.mean - expected).abs() < room, "{levels} {statistic:?}: {ours}");
        }
    }
    let verdict = "IP2 has the lowest mean on all four statistics in 9 conditions.";
    assert_eq!(result.verdict().unwrap(), verdict);
}

#[test]
fn the_verdict_goes_against_ip2_when_the_run_does() {
    let shop = shop(&["add 1 A:20 B:1 due 99", "add 2 B:30 due 35"]);
    let lists = Lists::of(&shop, &in_job_order(&shop));
    let design = Design::new(&shop);
    let design = Design { new_jobs: vec![0], ..design };
    let result = experiment(&shop, &lists, design, 0, &Effort::new(20)).unwrap();
    let verdict = result.verdict().unwrap();
    assert!(
        verdict.contains("comparisons. SLACK matches or beats it on percent tardy"),
        "{verdict}"
    );
}

#[test]
fn hardening_finds_the_plan_with_margins_and_proves_it_on_fresh_draws() {
    // In job order both jobs are just on time, but the other order leaves room for both.
    let shop = shop(&["add 1 A:10 due 30", "add 2 A:10 due 20"]);
    let plan = in_job_order(&shop);
    let [first, _] = contenders(&shop, &plan);
    let hardened = [1, 2].map(|threads| {
        let effort = Effort { threads, ..Effort::new(50) };
        harden(circumstances(&shop, Distribution::Uniform), &first, &plan, &effort).unwrap()
    });
    assert_eq!(hardened[0], hardened[1]);
    let Hardened { plan, risk, .. } = &hardened[0];
    assert_eq!((check(&shop, plan), plan.slot(OpId::new(1)).unwrap().start), (Ok(()), t(0)));
    assert!(hardened[0].is_better());
    assert_eq!(risk.scores[1].as_ref().unwrap().all_on_time, 1.0);
}

#[test]
fn a_sweep_shows_reviews_mending_a_poor_plan() {
    let shop = shop(&["add 1 A:10", "add 2 A:10 due 99", "add 3 A:10 due 20"]);
    let [first, _] = contenders(&shop, &in_job_order(&shop));
    let contenders = sweep(&shop, &first, &[t(5), t(15)]);
    assert_eq!(contenders[1].review, Review::Every(t(15)));
    let circumstances = circumstances(&shop, Distribution::Expected);
    let scores = risk(circumstances, &contenders, &Effort::new(2)).unwrap().scores;
    let summary = |score: &Score| (score.measure(Objective::MaxTardiness).mean, score.reviews);
    let summaries: Vec<_> = scores.iter().flatten().map(summary).collect();
    assert_eq!(summaries, [(10.0, 0.0), (10.0, 1.0), (0.0, 4.0)]);
}

#[test]
fn a_review_plans_on_when_the_floor_has_missed_a_pin() {
    let shop = shop(&["add 1 A:10", "add 2 A:1", "pin 2.1 4", "started 1.1 0", "now 5"]);
    let standing = ShopAtReview { shop, lists: Lists::default() };
    assert_eq!(
        planner(Method::Hsp, Stop::default())(&standing).unwrap().slot(OpId::new(1)).unwrap().start,
        t(10)
    );
}

/// The plan of a shop with these lines too, which is then a plan of the shop without them.
fn planned_with(shop: &Shop, lines: &[&str]) -> Plan {
    in_job_order(&edited(shop.clone(), lines))
}

fn machine_name<'a>(shop: &'a Shop, plan: &Plan, op: usize) -> &'a str {
    &shop.machine(plan.machine(shop, OpId::new(op))).name
}

#[test]
fn times_are_drawn_for_the_machine_that_runs_the_work() {
    let shop = shop(&["add 1 A:10 or B:20 due 21", "vary A expected", "vary B uniform"]);
    let circumstances =
        Circumstances { times: Times::Shop, ..circumstances(&shop, Distribution::Expected) };
    let [on_a, on_b] = ["assign 1.1 A", "assign 1.1 B"].map(|line| {
        let contenders = contenders(&shop, &planned_with(&shop, &[line]));
        risk(circumstances, &contenders[..1], &Effort::new(4000)).unwrap().jobs[0]
    });
    assert_eq!((on_a.on_time, on_a.p10, on_a.p90), (1.0, t(10), t(10)));
    // Uniform from 16 to 24.
    assert!((on_b.on_time - 0.625).abs() < 0.02, "{on_b:?}");
    assert!((on_b.p90.to_f64() - 23.2).abs() < 0.1, "{on_b:?}");
}

#[test]
fn hardening_moves_tight_work_to_the_steadier_of_two_like_machines() {
    let jobs = ["add 1 A:10 due 10", "add 2 A:10 due 30", "centre A 2"];
    let shop = edited(shop(&jobs), &["vary A-1 uniform", "vary A-2 expected"]);
    let plan = planned_with(&shop, &["assign 1.1 A-1", "assign 2.1 A-2"]);
    let [first, _] = contenders(&shop, &plan);
    let circumstances =
        Circumstances { times: Times::Shop, ..circumstances(&shop, Distribution::Expected) };
    let hardened = harden(circumstances, &first, &plan, &Effort::new(50)).unwrap();
    assert_eq!(check(&shop, &hardened.plan), Ok(()));
    assert_eq!(machine_name(&shop, &hardened.plan, 0), "A-2");
    assert_eq!(hardened.risk.scores[1].as_ref().unwrap().all_on_time, 1.0);
}

#[test]
fn a_review_leaves_work_on_its_listed_machine_when_nothing_is_gained() {
    let shop = shop(&["add 1 A:5 or B:6 due 30", "add 2 A:5 or B:6 due 30"]);
    let lists = Lists::of(&shop, &planned_with(&shop, &["assign 1.1 B", "assign 2.1 B"]));
    let standing = ShopAtReview { shop: shop.clone(), lists };
    for method in [Method::Best, Method::Hsp] {
        let plan = planner(method, Stop::default())(&standing).unwrap();
        assert_eq!([0, 1].map(|op| machine_name(&shop, &plan, op)), ["B", "B"], "{method:?}");
    }
}

#[test]
fn a_sweeps_periods_follow_the_times_on_the_planned_machines() {
    let shop = shop(&["add 1 A:3 or B:300"]);
    let longest = ["assign 1.1 A", "assign 1.1 B"].map(|line| {
        let [first, _] = contenders(&shop, &planned_with(&shop, &[line]));
        sweep(&shop, &first, &[])[1].review.clone()
    });
    assert_eq!(longest, [Review::Every(t(1)), Review::Every(t(100))]);
}

#[test]
fn the_experiment_counts_the_queue_at_a_centre_and_none_at_a_vendor() {
    let jobs = ["add 1 A:4 V:9 due 13", "add 2 A:4 V:9 due 13", "add 3 A:4 V:9 due 13"];
    let shop = edited(shop(&jobs), &["centre A 2", "centre V unlimited"]);
    let lists = Lists::of(&shop, &in_job_order(&shop));
    let distributions = vec![Distribution::Expected];
    let design = Design { new_jobs: vec![0], distributions, ..Design::new(&shop) };
    for cell in experiment(&shop, &lists, design, 0, &Effort::new(2)).unwrap().cells {
        assert_eq!(cell.get(Statistic::MaxTardiness).mean, 4.0, "{cell:?}");
        assert_eq!(cell.get(Statistic::PercentTardy).mean.round(), 33.0, "{cell:?}");
    }
}

#[test]
fn a_completion_counts_the_changeover_what_is_needed_and_the_last_wait() {
    let jobs = ["add part A:2 family red wait 1", "add 1 +B:3 setup 1 wait 5 due 13"];
    let shop =
        edited(shop(&jobs), &["needs 1.1 part", "mounted A blue", "changeover A blue red 2"]);
    let plan = in_job_order(&shop);
    let all: Vec<_> = Procedure::all().map(|p| Contender::new("plan", &shop, &plan, p)).collect();
    let risk = risk(circumstances(&shop, Distribution::Expected), &all, &Effort::new(2)).unwrap();
    assert_eq!((risk.jobs[0].on_time, risk.jobs[0].p50), (0.0, t(14)));
    for score in risk.scores {
        assert_eq!(score.unwrap().measure(Objective::Makespan).mean, 14.0);
    }
}

/// In job order the booth changes colour three times; one change would do.
fn alternating_colours() -> Shop {
    let jobs = [
        "add 1 Booth:2 family red due 14",
        "add 2 Booth:2 family white due 15",
        "add 3 Booth:2 family red due 16",
        "add 4 Booth:2 family white due 17",
    ];
    edited(shop(&jobs), &["changeover Booth * * 4", "mounted Booth red"])
}

#[test]
fn hardening_and_reviews_group_families() {
    let shop = alternating_colours();
    let plan = in_job_order(&shop);
    let [first, _] = contenders(&shop, &plan);
    let circumstances =
        Circumstances { method: Method::Best, ..circumstances(&shop, Distribution::Expected) };
    let hardened = harden(circumstances, &first, &plan, &Effort::new(2)).unwrap();
    assert_eq!(hardened.change.mean, -3.0);

    let strict = Contender { procedure: Procedure::Strict, ..first };
    let swept = risk(circumstances, &sweep(&shop, &strict, &[t(1)]), &Effort::new(2)).unwrap();
    let late = swept.scores.iter().flatten().map(|s| s.measure(Objective::MaxTardiness).mean);
    assert_eq!(late.collect::<Vec<_>>(), [3.0, 0.0]);
}

#[test]
fn the_experiment_sets_atcs_beside_the_papers_procedures_where_there_are_changeovers() {
    let shop = alternating_colours();
    let lists = Lists::of(&shop, &in_job_order(&shop));
    let distributions = vec![Distribution::Expected];
    let design = Design { new_jobs: vec![0], distributions, ..Design::new(&shop) };
    let cells = experiment(&shop, &lists, design, 0, &Effort::new(2)).unwrap().cells;
    let late = |cell: &DesignCell| (cell.procedure, cell.get(Statistic::MaxTardiness).mean);
    assert_eq!(late(&cells[0]), (Procedure::SLACK, 3.0));
    assert_eq!(late(&cells[3]), (Procedure::Rule(Rule::Atcs), 0.0));
}

proptest! {
    #![proptest_config(seeded(15))]

    #[test]
    fn every_study_runs_on_any_shop(seed: u64, by_hsp: bool) {
        let shop = Dice::with_everything(seed).shop(4, 3, Features::Feasible);
        let shop = edited(shop, &["arrivals 1 20"]);
        let plan = in_job_order(&shop);
        let [first, _] = contenders(&shop, &plan);
        let method = if by_hsp { Method::Hsp } else { Method::Best };
        let circumstances = Circumstances { method, ..circumstances(&shop, Distribution::Uniform) };
        let effort = Effort { threads: 1, ..Effort::new(2) };
        let swept = risk(circumstances, &sweep(&shop, &first, &[t(15)]), &effort).unwrap();
        prop_assert!(swept.scores.iter().all(Result::is_ok), "{:?}", swept.scores);
        let hardened = harden(circumstances, &first, &plan, &effort).unwrap();
        prop_assert_eq!(check(&shop, &hardened.plan), Ok(()));
        prop_assert!(experiment(&shop, &first.lists, Design::new(&shop), 0, &effort).is_ok());
    }
}
