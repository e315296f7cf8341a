use proptest::prelude::*;

use super::step::Ending;
use super::*;
use crate::floor::{self};
use crate::plan::{Plan, Rule, check};
use crate::shop::{Constraint, Objective, Shop, Time, Value};
use crate::solve::proof::oracle::optimum_at;
use crate::testing::{self, Dice, Features, edited, shop, t};

fn paper(edits: &[&str]) -> Shop {
    edited(crate::files::builtin("paper").unwrap().shop, edits)
}

/// HSP's plan, once it has passed the check.
fn planned(shop: &Shop) -> Option<Plan> {
    let problem = Problem::new(shop);
    let plan = Plan::of_schedule(shop, &problem, &tighten(&problem, &|| false)?);
    assert_eq!(check(shop, &plan), Ok(()));
    Some(plan)
}

fn start(shop: &Shop, job: &str, step: usize) -> Time {
    let op = shop.op_at(shop.job_named(job).unwrap(), step).unwrap();
    planned(shop).unwrap().slot(op).unwrap().start
}

fn go(run: &mut Run, until: Until) {
    run.forward(until);
    run.work(&|| false);
}

fn back(run: &mut Run, size: Stride) {
    run.back(size);
    run.work(&|| false);
}

fn state(run: &Run) -> String {
    format!("{} {:?} {:?}", run.number(), run.step(), run.hsp())
}

/// Every job visits every machine, and is due soon after its own work is done.
fn dense(dice: &mut Dice, size: usize) -> Shop {
    let mut shop = shop(&[]);
    for job in 0..size {
        let mut machines: Vec<usize> = (0..size).collect();
        let mut step = |_| (machines.swap_remove(dice.below(machines.len())), 1 + dice.below(30));
        let route: Vec<_> = (0..size).map(&mut step).collect();
        let due = route.iter().map(|(_, time)| time).sum::<usize>() * 13 / 10;
        let route: Vec<_> = route.iter().map(|(m, time)| format!("M{m}:{time}")).collect();
        shop.edit(&format!("add J{job} +{} due {due}", route.join(" +"))).unwrap();
    }
    shop
}

fn any_intervention(dice: &mut Dice, problem: &Problem) -> Intervention {
    let task = dice.key(&problem.tasks);
    let time = dice.time(30);
    let changes = [
        Intervention::Force(task, dice.pick(&Side::BOTH), time),
        Intervention::Lift(task),
        Intervention::Choose(task),
        Intervention::Choose(task),
        Intervention::Visit(dice.key(&problem.calendars)),
        Intervention::Cap(dice.pick(&Level::ALL)),
        Intervention::Backtracks(dice.below(3)),
        Intervention::Priority(dice.pick(&Priority::ALL)),
        Intervention::Target(time),
    ];
    dice.pick(&changes)
}

#[test]
fn the_papers_example_goes_from_ten_late_to_on_time() {
    let mut run = Run::new(&paper(&[])).unwrap();
    assert_eq!(run.step(), &Step::Began { value: Some(t(10)) });
    go(&mut run, Until::End);
    assert_eq!(run.step(), &Step::Finished(Ending::Optimal));
    assert_eq!(planned(run.shop()).unwrap().value(run.shop()), Value::ZERO);
}

#[test]
fn a_plan_is_found_where_slacks_breaks_a_constraint() {
    let mut mended = 0;
    for seed in 0..20 {
        let mut dice = Dice::with_everything(seed);
        let shop = dense(&mut dice, 5);
        let known = planned(&shop).unwrap();
        let mut pinned = shop.clone();
        for (op, slot) in known.slots().filter(|&(op, _)| shop.next(op).is_none()) {
            let constraint = dice.pick(&[Constraint::Pin, Constraint::By]);
            pinned.impose(constraint(op, slot.start)).unwrap();
        }
        if Run::new(&pinned).unwrap().step() == &(Step::Began { value: None }) {
            assert!(planned(&pinned).is_some(), "seed {seed}");
            mended += 1;
        }
    }
    assert!(mended >= 3, "SLACK failed on only {mended}");
}

#[test]
fn constraints_that_conflict_are_proved_to() {
    for edits in [["pin 6.1 0", "pin 7.1 10"], ["due 6 20", "firm 6"]] {
        let mut run = Run::new(&paper(&edits)).unwrap();
        go(&mut run, Until::End);
        assert_eq!((run.step(), run.best()), (&Step::Finished(Ending::Impossible), None));
    }
}

#[test]
fn a_force_by_hand_is_kept_unless_the_due_dates_forbid_it() {
    let jobs = ["add 1 A:2 B:2 due 20", "add 2 A:3 due 10"];
    let with = |force| shop(&[jobs[0], jobs[1], force]);
    assert_eq!(start(&with("force 1.2 after 12"), "1", 2), t(12));
    assert_eq!(start(&with("force 1.1 by 0"), "1", 1), t(0));
    assert!(start(&with("force 1.2 after 30"), "1", 2) <= t(18));
}

#[test]
fn a_stopped_run_still_has_slacks_plan() {
    let problem = Problem::new(&paper(&[]));
    assert_eq!(tighten(&problem, &|| true).unwrap().value(&problem), t(10).into());
}

#[test]
fn an_empty_shop_has_an_empty_plan() {
    assert_eq!(tighten(&Problem::new(&shop(&[])), &|| false), Some(Schedule::default()));
}

#[test]
fn the_overlaps_of_a_near_miss_would_meet_its_target() {
    let mut checked = 0;
    for seed in 0..16 {
        let mut run = Run::new(&dense(&mut Dice::with_everything(seed), 5)).unwrap();
        while !run.hsp().is_finished() && run.hsp().near_miss.is_none() {
            go(&mut run, Until::EndOf(Stride::Iteration));
        }
        let Some(miss) = &run.hsp().near_miss else { continue };
        let Some(overlaps) = miss.overlaps(run.problem()) else { continue };
        let mut shop = run.shop().clone();
        for overlap in overlaps {
            shop.impose(overlap).unwrap();
        }
        let plan = run.plan_of(&miss.starts);
        assert_eq!(check(&shop, &plan), Ok(()));
        assert!(plan.value(&shop) <= miss.target.into());
        assert!(run.near_miss(9).unwrap().contains("could overlap"));
        checked += 1;
    }
    assert!(checked >= 3, "only {checked} near misses");
}

#[test]
fn a_long_run_keeps_few_checkpoints_and_can_still_go_back() {
    let mut run = Run::new(&dense(&mut Dice::new(1), 8)).unwrap();
    (0..5).for_each(|_| go(&mut run, Until::EndOf(Stride::Pass)));
    let number = run.number();
    let early = state(&run);
    go(&mut run, Until::End);
    assert!(run.number() > 10_000 && run.checkpoints() <= 48, "{} steps", run.number());
    run.back_to(number);
    while run.is_busy() {
        run.work(&|| true);
    }
    assert_eq!(state(&run), early);
}

proptest! {
    #![proptest_config(testing::seeded(250))]

    #[test]
    fn plans_pass_the_check_and_are_never_worse_than_slacks(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let features = dice.pick(&[Features::Plain, Features::Feasible]);
        let mut shop = dice.shop(6, 4, features);
        shop.objective = dice.pick(&Objective::ALL);
        let problem = Problem::new(&shop);
        let slack = floor::dispatch(&problem, Rule::Slack).unwrap().value(&problem);
        prop_assert!(planned(&shop).unwrap().value(&shop) <= slack);
    }

    #[test]
    fn proofs_and_plans_agree_with_brute_force(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let mut shop = dice.shop(3, 2, Features::All);
        (0..3).for_each(|_| _ = shop.impose(dice.constraint(&shop)));
        prop_assume!(shop.ops().len() <= 7);
        let optimum = optimum_at(&shop, Problem::new(&shop).grain);
        prop_assert_eq!(planned(&shop).is_some(), optimum.is_some());
        if let Some(optimum) = optimum {
            let mut run = Run::new(&shop).unwrap();
            go(&mut run, Until::End);
            let bound = Value::from(run.hsp().tightening.bound);
            prop_assert!(bound <= optimum || run.problem().had_choice);
        }
    }
}

proptest! {
    #![proptest_config(testing::seeded(100))]

    #[test]
    fn stepping_gives_the_plan_of_a_full_speed_run(seed: u64) {
        let shop = Dice::with_everything(seed).shop(5, 3, Features::All);
        let Ok(mut run) = Run::new(&shop) else { return Ok(()) };
        while !run.hsp().is_finished() {
            go(&mut run, Until::EndOf(Stride::Step));
            prop_assert!(run.sentence().ends_with('.'));
        }
        prop_assert_eq!(run.best(), planned(&shop));
    }

    #[test]
    fn going_back_retraces_every_stride_and_intervention(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let mut run = Run::new(&dice.shop(6, 3, Features::Feasible)).unwrap();
        prop_assume!(!run.problem().tasks.is_empty());
        let size = dice.pick(&[Stride::Step, Stride::Machine, Stride::Pass, Stride::Iteration]);
        let mut trail = Vec::new();
        for _ in 0..12 {
            let number = run.number();
            let before = state(&run);
            if dice.one_in(3) {
                _ = run.intervene(any_intervention(&mut dice, run.problem()));
            } else {
                go(&mut run, Until::EndOf(size));
            }
            if run.number() > number { trail.push(before); }
        }
        for before in trail.into_iter().rev() {
            back(&mut run, size);
            prop_assert_eq!(state(&run), before);
        }
    }

    #[test]
    fn no_intervention_leads_to_an_invalid_plan_or_a_false_proof(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let shop = dice.shop(6, 3, Features::Feasible);
        let mut run = Run::new(&shop).unwrap();
        prop_assume!(!run.problem().tasks.is_empty());
        for _ in 0..30 {
            (0..dice.below(6)).for_each(|_| go(&mut run, Until::EndOf(Stride::Step)));
            _ = run.intervene(any_intervention(&mut dice, run.problem()));
            prop_assert!(run.sentence().ends_with('.'));
        }
        go(&mut run, Until::End);
        prop_assert_eq!(check(&shop, &run.best().unwrap()), Ok(()));
        prop_assert!(Value::from(run.hsp().tightening.bound) <= planned(&shop).unwrap().value(&shop));
    }
}
