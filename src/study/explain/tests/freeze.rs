use super::*;
use crate::plan::{NamedPlan, Origin, Scenario};

/// The shop with its jobs frozen in their order until a time, and then edited.
fn frozen(shop: Shop, until: i64, lines: &[&str]) -> Shop {
    let current = Some(NamedPlan::new("current", Origin::Hand, &shop, &in_job_order(&shop)));
    let mut scenario = Scenario { current, ..shop.into() };
    scenario.edit(&format!("freeze {until}")).unwrap();
    edited(scenario.shop, lines)
}

fn queue() -> Shop {
    shop(&["add 1 +A:2 due 20", "add 2 A:2 due 20", "add 3 A:2 due 20", "add 4 A:2 due 20"])
}

#[test]
fn a_freeze_that_makes_a_job_late_is_blamed_and_one_operation_thawed() {
    let shop = frozen(queue(), 8, &["due 4 2"]);
    for job in [None, Some("4")] {
        let found = explained(&shop, job);
        let cause = &found.diagnosis.causes[0].text;
        assert!(cause.starts_with("The freeze is a cause: without it, "), "{cause}");
        let first = &found.remedies[0];
        assert_eq!((&first.lines[..], first.late), (&["thaw 4.1".to_owned()][..], 0));
        assert_eq!(first.changes.changed, 1);
        admitted(&shop, first);
    }
}

#[test]
fn a_rush_job_is_let_through_and_the_frozen_work_stays_as_it_is() {
    let shop = frozen(queue(), 8, &["add rush A:1 due 3"]);
    let found = explained(&shop, None);
    assert!(found.diagnosis.summary.ends_with("That holds only while the freeze does."));
    assert_eq!(found.remedy("thaw rush.1").action, "Let rush.1 go ahead of frozen work");
}

#[test]
fn a_freeze_that_costs_nothing_is_not_blamed() {
    let found = explained(&frozen(queue(), 8, &["due 1 1"]), None);
    assert!(found.diagnosis.verdict.is_late() && !found.says("The freeze is a cause"));
    assert!(found.lines().iter().all(|line| !line.contains("thaw")), "{:?}", found.lines());
}

#[test]
fn where_many_would_have_to_be_named_the_freeze_ends_sooner() {
    let jobs: Vec<_> = (0..20).map(|job| format!("add {job} +A:1 due {}", job + 1)).collect();
    let jobs: Vec<_> = jobs.iter().map(String::as_str).collect();
    let reversed: Vec<_> = (5..20).map(|job| format!("due {job} {}", 25 - job)).collect();
    let reversed: Vec<_> = reversed.iter().map(String::as_str).collect();
    let found = explained(&frozen(shop(&jobs), 20, &reversed), None);
    assert_eq!(found.remedy("thaw from 5").cost, "15 operations thawed");
}

proptest! {
    #![proptest_config(seeded(100))]
    #[test]
    fn the_operations_to_thaw_allow_the_plan(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let free = dice.shop(5, 3, Features::Feasible);
        let Some(Solution { plan, .. }) = solved(&free) else { return Ok(()) };
        let mut shop = free.clone();
        let until = free.now() + dice.time(12);
        let Some(work) = in_job_order(&free).work_before(&free, until) else { return Ok(()) };
        shop.apply(&Edit::Freeze(until, work)).unwrap();
        let ops = thaw::to_allow(&shop, &plan, usize::MAX).unwrap();
        prop_assert_eq!(thaw::to_allow(&shop, &plan, ops.len()), Some(ops.clone()));
        prop_assert!(ops.is_empty() || thaw::to_allow(&shop, &plan, ops.len() - 1).is_none());
        for op in ops {
            shop.apply(&Edit::Thaw(crate::shop::Thaw::Op(op))).unwrap();
        }
        prop_assert_eq!(check(&shop, &plan), Ok(()));
    }
}
