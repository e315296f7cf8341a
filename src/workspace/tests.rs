use proptest::prelude::*;

use super::*;
use crate::files::scenario;
use crate::plan::{Origin, Plan};
use crate::shop::Shop;
use crate::testing::{self, Dice, Features, in_job_order, shop, t};

fn planned(shop: Shop) -> Workspace {
    let mut workspace = Workspace::new(shop.clone().into());
    workspace.edit_with_plan::<&str>(&[], in_job_order(&shop), Origin::Hand).unwrap();
    workspace.mark_saved();
    workspace
}

fn two_jobs() -> Workspace {
    planned(shop(&["add 1 A:4 B:2 due 9", "add 2 B:3 A:1 due 9"]))
}

#[test]
fn a_moved_operation_takes_its_dependants_along() {
    let mut workspace = two_jobs();
    workspace.move_past(2.into(), 1.into()).unwrap();
    let starts: Vec<_> = workspace.plan().slots().map(|(_, slot)| slot.start).collect();
    assert_eq!(starts, [t(0), t(4), t(0), t(4)]);
    assert_eq!(workspace.undo().unwrap(), "order 2.1 1.2");
    assert!(!workspace.is_modified());
}

#[test]
fn a_move_into_a_cycle_is_refused_by_name() {
    let mut workspace = two_jobs();
    let why = workspace.move_past(3.into(), 0.into()).unwrap_err().to_string();
    assert_eq!(why, "that would make a cycle: 1.1 → 1.2 → 2.1 → 2.2 → 1.1");
    assert!(!workspace.is_modified());
}

#[test]
fn a_plan_that_does_not_fit_stays_on_show_and_reopens_with_its_trouble() {
    let mut workspace = two_jobs();
    let plan = workspace.plan().clone();
    workspace.edit(&["pin 1.1 1"]).unwrap();
    assert_eq!(workspace.plan(), &plan);
    assert!(workspace.trouble().unwrap().why().contains("1.1 is pinned at 1"));
    assert!(workspace.keep_current("bad").is_err());

    let reopened = Workspace::new(workspace.scenario());
    assert_eq!(reopened.plan(), &plan);
    assert_eq!(reopened.trouble(), workspace.trouble());
}

#[test]
fn several_lines_apply_together_or_not_at_all() {
    let mut workspace = two_jobs();
    assert!(workspace.edit(&["due 1 5", "due 9 5"]).is_err());
    let empty = Plan::empty(workspace.shop());
    assert!(workspace.edit_with_plan(&["due 1 5"], empty, Origin::Hand).is_err());
    assert!(!workspace.is_modified());
}

#[test]
fn only_a_satisfied_edit_that_allows_nothing_better_leaves_the_plan_undisturbed() {
    let after = |lines: &[&str]| {
        let mut workspace = two_jobs();
        for line in lines {
            workspace.edit(&[line]).unwrap();
        }
        workspace.is_undisturbed()
    };
    assert!(after(&["pin 1.1 0"]) && after(&["due 1 8"]) && after(&["down A 20 30"]));
    assert!(!after(&["pin 1.1 1"]) && !after(&["due 1 5"]), "the plan breaks it, or gets worse");
    assert!(!after(&["due 2 12"]) && !after(&["by 2.1 6", "by 2.1 9"]), "these may help");
}

proptest! {
    #![proptest_config(testing::seeded(100))]
    #[test]
    fn a_move_in_a_list_is_retimed_round_changeovers_waits_and_needs(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let mut workspace = planned(dice.shop(5, 3, Features::Feasible));
        let lists = workspace.derived().lists().0.clone();
        for (machine, list) in lists.iter_enumerated() {
            if let [first, .., last] = list[..] && !workspace.shop().machine(machine).is_unlimited {
                match workspace.move_past(last.op, first.op) {
                    Ok(()) => prop_assert_eq!(workspace.derived().lists().0[machine][0].op, last.op),
                    Err(why) => prop_assert!(why.to_string().contains("cycle"), "{why}"),
                }
            }
        }
    }

    #[test]
    fn a_save_keeps_the_plan_and_its_trouble_after_any_edits(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let mut workspace = planned(dice.shop(5, 3, Features::Feasible));
        for _ in 0..10 {
            _ = workspace.edit(&[dice.edit(workspace.shop()).line(workspace.shop())]);
            let text = scenario::write(&workspace.scenario());
            let reopened = Workspace::new(scenario::read(&text, "", None).unwrap());
            prop_assert_eq!(reopened.plan(), workspace.plan());
            prop_assert_eq!(reopened.trouble(), workspace.trouble());
        }
    }

    #[test]
    fn undo_and_redo_retrace_any_edits(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let mut workspace = planned(dice.shop(5, 3, Features::Feasible));
        let now = |workspace: &Workspace| (workspace.scenario(), workspace.plan().clone());
        let mut history = vec![now(&workspace)];
        for _ in 0..15 {
            let line = dice.edit(workspace.shop()).line(workspace.shop());
            let done = if dice.one_in(6) { workspace.keep_current(&line) } else { workspace.edit(&[line]).map(drop) };
            history.extend(done.ok().map(|()| now(&workspace)));
        }
        for earlier in history.iter().rev().skip(1) {
            workspace.undo();
            prop_assert_eq!(&now(&workspace), earlier);
        }
        prop_assert!(!workspace.is_modified());
        for later in &history[1..] {
            workspace.redo();
            prop_assert_eq!(&now(&workspace), later);
        }
    }
}

#[test]
fn undo_forgets_its_oldest_steps_when_it_is_full() {
    let mut workspace = two_jobs();
    workspace.history.limit_to(4000);
    let remarks = (10..60).map(|due| workspace.edit(&[format!("due 1 {due}")]).unwrap()).last();
    assert_eq!(workspace.steps(), 51);
    let undone: Vec<_> = std::iter::from_fn(|| workspace.undo()).collect();
    assert!((2..20).contains(&undone.len()), "{undone:?}");
    assert_eq!(undone[0], "due 1 59");
    assert_eq!(workspace.shop().job(0.into()).due, Some(t(59 - undone.len() as i64)));
    let said = format!("Undo is full, and keeps the last {} steps.", undone.len());
    assert_eq!(remarks.unwrap(), [said]);

    workspace.history.limit_to(0);
    workspace.edit(&["due 1 5"]).unwrap();
    assert_eq!(workspace.undo().unwrap(), "due 1 5", "the last step is always kept");
    assert_eq!(workspace.undo(), None);
}
