//! Frozen work, under every method.

use super::*;
use crate::plan::{NamedPlan, Origin, Scenario};
use crate::testing::in_job_order;

/// The shop after these edits, which go by the plan.
fn frozen(shop: &Shop, plan: &Plan, lines: &[&str]) -> Shop {
    let current = Some(NamedPlan::new("current", Origin::Hand, shop, plan));
    let mut scenario = Scenario { current, ..shop.clone().into() };
    for line in lines {
        scenario.edit(line).unwrap();
    }
    scenario.shop
}

/// Three jobs in turn on A, from 0 to 12, of which the last would rather be first.
fn queue(lines: &[&str]) -> Shop {
    let shop = shop(&["add 1 A:4 due 99", "add 2 A:4 due 99", "add 3 A:4 due 4"]);
    frozen(&shop, &in_job_order(&shop), lines)
}

#[test]
fn frozen_work_stays_ahead_until_it_is_thawed() {
    for (lines, value) in [
        (&["freeze 5"][..], 8),
        (&["freeze 4"], 4),
        (&["freeze 5", "down A 0 3"], 11),
        (&["freeze 5", "freeze none"], 0),
        (&["freeze 5", "lift frozen before 5"], 0),
        (&["freeze 5", "thaw from 4"], 4),
        (&["freeze 5", "free 2.1"], 4),
        (&["freeze 5", "assign 1.1 A"], 4),
        (&["freeze 5", "free A"], 0),
        (&["freeze 5", "remove 1"], 4),
        (&["freeze 5", "centre A 2"], 0),
        (&["freeze 9", "centre A 2"], 8),
        (&["freeze 9", "centre A 2", "forbid 3.1 A-1"], 0),
        (&["freeze 9", "thaw 3.1"], 0),
        (&["freeze 5", "order 3.1 2.1"], 0),
    ] {
        let solution = run(&queue(lines), &by(Method::Best)).unwrap();
        assert_eq!((solution.value, solution.optimal), (t(value).into(), true), "{lines:?}");
    }
}

#[test]
fn the_check_names_the_frozen_work_that_a_plan_passes() {
    let free = run(&queue(&[]), &by(Method::Best)).unwrap().plan;
    let fault = check(&queue(&["freeze 1"]), &free).unwrap_err();
    assert_eq!(fault.why, "3.1 goes ahead of 1.1, which is frozen");
}

#[test]
fn a_conflict_names_the_freeze() {
    let Err(NoPlan::Conflict(conflict)) = run(&queue(&["freeze 5", "firm 3"]), &by(Method::Best))
    else {
        panic!("job 3 cannot be on time");
    };
    assert!(conflict.constraints.contains(&Constraint::Freeze(t(5))));
    assert!(conflict.why.contains("work planned before 5 is frozen"), "{}", conflict.why);
}

#[test]
fn a_freeze_needs_a_plan_and_a_thaw_a_freeze() {
    assert!(queue(&[]).edit("freeze 5").unwrap_err().to_string().contains("no current plan"));
    assert!(queue(&[]).edit("thaw 1.1").unwrap_err().to_string().contains("nothing is frozen"));
}

#[test]
fn a_saved_freeze_needs_no_plan() {
    let shop = queue(&["freeze 9", "free 2.1"]);
    let text = crate::files::scenario::write(&shop.clone().into());
    assert!(text.contains("version: 2"));
    assert_eq!(crate::files::scenario::read(&text, "test", None).unwrap().shop, shop);
}

proptest! {
    #![proptest_config(testing::seeded(300))]

    #[test]
    fn every_method_keeps_a_freeze_and_the_search_finds_what_brute_force_finds(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let before = tiny_shop(&mut dice, Features::Feasible);
        let problem = Problem::new(&before);
        let old = dice.sequences(&problem).plan(&before, &problem).unwrap();
        let until = old.slot(dice.key(before.ops())).unwrap().start + t(1);
        let mut shop = frozen(&before, &old, &[&format!("freeze {until}")]);
        prop_assert_eq!(check(&shop, &old), Ok(()));
        if dice.one_in(3) {
            let op = before.op_name(dice.key(before.ops()));
            shop.edit(&format!("free {op}")).unwrap();
        }
        _ = shop.apply(&dice.edit(&before));
        let optimum = optimum_at(&shop, Problem::new(&shop).grain);
        let can_fail = Problem::new(&shop).options.iter().any(|option| !option.latest.is_never());
        let searches = [by(Method::Best), briefly(Method::Tabu, 1500), from(&old.carried(&before, &shop))];
        for options in searches.into_iter().chain([by(Method::Hsp), by(Method::Rule(Rule::Atcs))]) {
            let is_search = matches!(options.method, Method::Best | Method::Tabu);
            match run(&shop, &options) {
                Ok(solution) => {
                    prop_assert!(Some(solution.bound) <= optimum);
                    prop_assert!(!is_search || Some(solution.value) == optimum, "{}", options.method);
                }
                Err(NoPlan::Conflict(_)) => prop_assert_eq!(optimum, None),
                Err(failure) => prop_assert!(can_fail && !is_search, "{}", failure),
            }
        }
    }
}
