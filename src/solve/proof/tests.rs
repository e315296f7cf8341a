use std::cell::Cell;

use proptest::prelude::*;

use super::conflict::keeping;
use super::oracle::{all_plans, optimum, optimum_at, tiny_shop};
use super::refutation::core;
use super::*;
use crate::plan::{Plan, Sequences, check};
use crate::shop::{Constraint, Edit, Objective, OpId, Problem, Shop, StepOption, Time, Value};
use crate::testing::{Dice, Features, dated_shop, edited, seeded, shop, t};

const NEVER_STOP: &dyn Fn() -> bool = &|| false;

fn paper(lines: &[&str]) -> Shop {
    edited(crate::files::builtin("paper").unwrap().shop, lines)
}

/// A tiny shop with more constraints and tighter due dates than usual, so that they interact.
fn crowded_shop(seed: u64) -> Shop {
    let mut dice = Dice::with_everything(seed);
    let mut shop = tiny_shop(&mut dice, Features::All);
    for _ in 0..dice.below(5) {
        _ = shop.impose(dice.constraint(&shop));
    }
    if dice.one_in(4) {
        let op = dice.key(shop.ops());
        let StepOption { resource, expected, .. } = dice.pick(&shop.op(op).options);
        shop.apply(&Edit::Option(op, resource, Some(expected + Time::MINUTE * 30))).unwrap();
    }
    for job in shop.jobs().keys() {
        if dice.one_in(2) {
            shop.edit(&format!("due {} {}", shop.job(job).name, shop.work(job) + dice.time(4)))
                .unwrap();
        }
    }
    shop
}

/// The value of the exact search's plan, once it has passed the check, and what the search proved.
fn searched(shop: &Shop, best: Option<Value>) -> (Option<Value>, Option<Value>) {
    let problem = Problem::new(shop);
    let Exact { schedule, complete, bound } = exact(&problem, best, 100_000, NEVER_STOP);
    assert!(complete);
    let plan = schedule.map(|schedule| Plan::of_schedule(shop, &problem, &schedule));
    if let Some(plan) = &plan {
        assert_eq!(check(shop, plan), Ok(()));
    }
    (plan.map(|plan| plan.value(shop)), bound)
}

fn proved_optimum(shop: &Shop, best: Option<Value>) -> Option<Value> {
    searched(shop, best).0
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn bounds_searches_and_conflicts_agree_with_brute_force(seed: u64) {
        let shop = crowded_shop(seed);
        let problem = Problem::new(&shop);
        let finest = optimum(&shop);
        let coarse = optimum_at(&shop, problem.grain);
        let (found, bound) = searched(&shop, None);
        prop_assert_eq!(found, coarse);
        prop_assert!(bound <= finest);
        prop_assert_eq!(bound == found, finest == coarse || coarse.is_none());
        prop_assert_eq!(conflict(&shop, NEVER_STOP).is_some(), finest.is_none());
        if let Some(optimum) = coarse {
            prop_assert!(Some(lower_bound(&problem)) <= finest);
            prop_assert_eq!(proved_optimum(&shop, Some(optimum)), None);
            let just_above = optimum + Value::from_raw(1);
            prop_assert_eq!(proved_optimum(&shop, Some(just_above)), Some(optimum));
        }
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_prover_that_is_often_interrupted_climbs_to_the_optimum_and_no_further(seed: u64) {
        let shop = crowded_shop(seed);
        let problem = Problem::new(&shop);
        let plans = all_plans(&shop, problem.grain);
        let Some(worst) = plans.iter().max_by_key(|plan| plan.value(&shop)) else { return Ok(()) };
        let worst = Sequences::of(&problem, worst).unwrap().schedule(&problem).unwrap();
        let finest = optimum(&shop);
        let mut prover = Prover::new(&problem);
        prover.beat(&worst);
        for turn in 0.. {
            let calls = Cell::new(0);
            let stop = || calls.replace(calls.get() + 1) > turn;
            prover.advance(if turn % 4 == 3 { Aim::Optimum } else { Aim::Bound }, 1, &stop);
            prop_assert!(prover.result().bound <= finest);
            if prover.is_over() {
                break;
            }
        }
        let Exact { schedule, complete, .. } = prover.result();
        prop_assert!(complete);
        let value = schedule.unwrap_or(worst).value(&problem);
        prop_assert_eq!(Some(value), optimum_at(&shop, problem.grain));
    }

    #[test]
    fn the_deadlines_of_a_core_are_enough_to_leave_no_plan(seed: u64) {
        let mut shop = crowded_shop(seed);
        for job in shop.jobs().keys() {
            _ = shop.impose(Constraint::Firm(job));
        }
        let problem = Problem::new(&shop);
        if let Some(tasks) = core(&problem, 100_000, NEVER_STOP) {
            let used: Vec<_> = tasks.iter().map(|&task| problem.job_of(task).id).collect();
            shop.lift(|it| matches!(it, Constraint::Firm(job) if !used.contains(&job)));
            prop_assert_eq!(optimum(&shop), None);
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_conflict_needs_every_one_of_its_constraints(seed: u64) {
        let shop = crowded_shop(seed);
        if let Some(Conflict { constraints, .. }) = conflict(&shop, NEVER_STOP) {
            prop_assert_eq!(optimum(&keeping(&shop, &constraints)), None);
            for spared in 0..constraints.len() {
                let rest = [&constraints[..spared], &constraints[spared + 1..]].concat();
                prop_assert!(optimum(&keeping(&shop, &rest)).is_some());
            }
        }
    }
}

#[test]
fn the_papers_example_has_its_known_optima() {
    for (lines, value) in [
        (&[][..], 0),
        (&["pin 6.1 0"], 10),
        (&["due 6 30"], 6),
        (&["due 6 30", "relax 6 10"], 4),
        (&["order 6.1 7.1"], 6),
        (&["down E 10 20"], 4),
        (&["down E 10 20", "overtime 6.1 4"], 3),
    ] {
        assert_eq!(proved_optimum(&paper(lines), None), Some(t(value).into()), "{lines:?}");
    }
}

#[test]
fn one_machine_bounds_every_objective() {
    let mut shop =
        shop(&["add 1 A:4 due 4 weight 3", "add 2 A:4 due 4 weight 3", "add 3 A:4 due 5"]);
    let bounds = Objective::ALL.map(|objective| {
        shop.objective = objective;
        lower_bound(&Problem::new(&shop)).to_f64()
    });
    assert_eq!(bounds, [7.0, 11.0, 19.0, 2.0, 12.0]);
}

#[test]
fn the_bound_counts_the_night_that_work_must_wait_through() {
    let shop = dated_shop(&["add 1 M:5 due 8", "add 2 M:5 due 8", "shifts all daily 08:00-16:00"]);
    assert_eq!(lower_bound(&Problem::new(&shop)), t(18).into());
}

#[test]
fn a_closure_further_down_the_route_bounds_the_sums_too() {
    let mut shop =
        shop(&["add 1 A:4 B:1 due 8", "add 2 A:4 +C:1 due 8", "down B 8 30", "down C 8 30"]);
    shop.objective = Objective::TotalTardiness;
    assert_eq!(lower_bound(&Problem::new(&shop)), t(23).into());
}

#[test]
fn an_overload_names_its_machine_and_period() {
    let shop = paper(&["due 6 30"]);
    let found = overloads(&Problem::new(&shop), Time::ZERO);
    assert_eq!(found[0].need(&shop), "40 on E between 0 and 34");
}

#[test]
fn a_search_that_is_cut_short_claims_nothing() {
    let problem = Problem::new(&paper(&["pin 6.1 0"]));
    assert!(!exact(&problem, None, 3, NEVER_STOP).complete);
    assert!(!exact(&problem, None, u64::MAX, &|| true).complete);
    assert_eq!(exact(&problem, None, 40, NEVER_STOP), exact(&problem, None, 40, NEVER_STOP));
}

#[test]
fn conflicts_are_told_in_the_shops_terms() {
    for (lines, why) in [
        (&["pin 6.1 0", "pin 7.1 10"][..], "6.1 pinned at 0 holds E until 22; 7.1 is pinned at 10"),
        (&["due 6 20", "firm 6"], "job 6 needs 25, but it is firm and due at 20"),
        (&["down E 10 20", "pin 6.1 12"], "6.1 is pinned at 12, but E is down from 10 to 20"),
        (&["pin 6.1 2", "now 5"], "6.1 is pinned at 2, but it is already 5"),
        (
            &["release 6 4", "by 6.1 3"],
            "6.1 starts no later than 3, but job 6 is not released until 4",
        ),
        (&["started 6.1 0", "pin 7.1 9"], "7.1 is pinned at 9, but 6.1 is running on E until 22"),
        (
            &["order 6.2 1.2", "order 1.4 6.1"],
            "the orders make a cycle: 1.2 → 1.3 → 1.4 → 6.1 → 6.2 → 1.2",
        ),
        (
            &["after 7.1 3", "pin 7.3 10"],
            "7.3 is pinned at 10, but it must follow 7.1 and 7.2, so it cannot start before 12",
        ),
        (
            &["down E 0 30", "firm 6"],
            "job 6 needs 25 and cannot be done before 55 (E is down from 0 to 30), but it is firm and due at 50",
        ),
        (
            &["due 6 36", "firm 3", "firm 6", "firm 7"],
            "3.3, 6.1 and 7.1 need 37 on E between 0 and 34, because jobs 3, 6 and 7 must be on time",
        ),
    ] {
        let shop = paper(&[&["after 4.1 1", "order 3.1 2.1"], lines].concat());
        assert_eq!(conflict(&shop, NEVER_STOP).unwrap().why, why);
    }
}

#[test]
fn a_conflict_is_picked_out_of_many_constraints() {
    let mut shop = shop(&["add 0 A:2 B:2 C:2"]);
    for job in 1..120 {
        shop.edit(&format!("add {job} A:2 B:2 C:2")).unwrap();
        shop.edit(&format!("pin {job}.2 {}", 10 * job)).unwrap();
    }
    assert_eq!(conflict(&shop, NEVER_STOP), None);
    shop.edit("pin 0.2 1001").unwrap();
    let pins = [Constraint::Pin(OpId::new(301), t(1000)), Constraint::Pin(OpId::new(1), t(1001))];
    assert_eq!(conflict(&shop, NEVER_STOP).unwrap().constraints, pins);
}

#[test]
fn a_collision_says_why_neither_can_go_first() {
    let shop = shop(&["add P Saw:4 due 20", "add Q Saw:2 +Mill:3 due 8", "pin P.1 0", "firm Q"]);
    assert_eq!(
        conflict(&shop, NEVER_STOP).unwrap().why,
        "P.1 pinned at 0 holds Saw until 4; Q.1 must start by 3 (job Q is firm, is due at 8 and \
         needs 5 from there), and if it went first, P.1 could not start until 2"
    );
}

#[test]
fn a_few_jobs_that_conflict_are_named_rather_than_many_that_overload_a_machine() {
    // Each machine has room for these, but whichever goes first, one of them waits too long.
    let mut shop = shop(&["add a A:1 B:1 due 10", "add b A:4 B:4 due 13", "add c A:4 B:4 due 13"]);
    shop.edit("release a 1").unwrap();
    shop.edit("due a 6").unwrap();
    for job in 0..31 {
        shop.edit(&format!("add {job} +D:2 due 61")).unwrap();
    }
    for job in shop.jobs().keys() {
        shop.impose(Constraint::Firm(job)).unwrap();
    }
    let Conflict { constraints, why } = conflict(&shop, NEVER_STOP).unwrap();
    assert_eq!(constraints.len(), 3, "{why}");
    assert_eq!(
        why,
        "no order of work keeps all of these: jobs a, b and c must be on time; the time to spare \
         is 3 for job a, 5 for job b and 5 for job c; at the tightest, a.1, b.1 and c.1 \
         need 9 on A between 0 and 9"
    );
}

#[test]
fn an_overload_is_told_with_the_fewest_jobs_that_make_it() {
    let mut shop = shop(&[]);
    for job in 0..35 {
        let work = if job < 4 { 20 } else { 2 };
        shop.edit(&format!("add {job} A:{work} due 61")).unwrap();
        shop.edit(&format!("firm {job}")).unwrap();
    }
    assert_eq!(
        conflict(&shop, NEVER_STOP).unwrap().why,
        "0.1, 1.1, 2.1 and 3.1 need 80 on A between 0 and 61, because jobs 0, 1, 2 and 3 must be on time"
    );
}

#[test]
fn a_shop_too_large_to_encode_is_not_claimed_to_be_anything() {
    let mut shop = shop(&[]);
    for job in 0..600 {
        shop.edit(&format!("add {job} A:{} due {}", 1 + job % 7, job % 50)).unwrap();
    }
    shop.objective = Objective::TotalTardiness;
    let found = exact(&Problem::new(&shop), None, u64::MAX, NEVER_STOP);
    assert!(!found.complete && found.schedule.is_none());
}
