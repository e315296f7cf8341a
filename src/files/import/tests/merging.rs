//! Tomorrow's export in today's scenario.

use proptest::prelude::*;

use super::*;
use crate::files::import::merge;
use crate::plan::{NamedPlan, Scenario};
use crate::shop::{JobId, OpId};
use crate::testing::{Dice, Features, dated_shop, in_job_order, seeded, t};

fn planned(shop: Shop) -> Scenario {
    let plan = NamedPlan::new("monday", "hand", &shop, &in_job_order(&shop));
    Scenario { current: Some(plan.clone()), plans: vec![plan], ..shop.into() }
}

fn today() -> Scenario {
    planned(dated_shop(&[
        "add A Saw:1 Mill:2 due 9",
        "add B Saw:1 Mill:3 due 9",
        "add C Mill:1 due 9",
        "shifts all mon-fri 8-16",
        "holiday 6 Jan",
        "objective tardy-jobs",
        "pin A.2 3",
        "firm C",
        "after B.2 5",
        "finished A.1 0 1",
    ]))
}

fn imposed(shop: &Shop) -> Vec<String> {
    shop.constraints().iter().map(|&constraint| Edit::Impose(constraint).line(shop)).collect()
}

#[test]
fn what_the_export_does_not_know_is_kept_and_the_changes_are_listed() {
    let today = today();
    let text =
        "job,machine,duration,due,actual start\nD,Drill,1,9\nB,SAW,1,12,1\nB,Mill,3\nA,Mill,2,9";
    let options = Options::default().for_merging_into(&today.shop);
    let export = read(Path::new("in"), text.as_bytes(), &options).unwrap().shop;
    let merged = merge(&today, &export).unwrap();
    let notes = [
        "Merged 3 jobs: 1 new, 1 changed and 1 vanished.",
        "New: D.",
        "Changed: B (due Mon 4 Jan 20:00).",
        "Vanished, and removed: C.",
        "New machines: Drill.",
        "Lifted, as they no longer apply: firm C.",
    ];
    assert_eq!(merged.notes, notes);
    let (old, shop) = (&today.shop, &merged.scenario.shop);
    assert_eq!(imposed(shop), ["pin A.2 2027-01-04 11:00", "after B.2 2027-01-04 13:00"]);
    assert_eq!(
        (shop.shifts(), shop.holidays(), shop.objective),
        (old.shifts(), old.holidays(), old.objective)
    );
    assert_eq!(
        shop.progress().keys().map(|&op| shop.op_name(op)).collect::<Vec<_>>(),
        ["B.1", "A.1"]
    );
    assert_eq!(merged.scenario.plans[0].plan(shop).slots().count(), 4);
}

#[test]
fn constraints_and_plans_follow_a_step_whose_number_changes() {
    let today = today();
    let merged = merge(&today, &dated_shop(&["add B Mill:3 due 9"])).unwrap().scenario;
    assert_eq!(imposed(&merged.shop), ["after B.1 2027-01-04 13:00"]);
    let before = today.plans[0].plan(&today.shop).slot(OpId::new(3));
    assert_eq!(merged.plans[0].plan(&merged.shop).slot(OpId::new(0)), before);
}

#[test]
fn an_export_with_a_later_start_is_put_on_the_shops_clock() {
    let text = "job,machine,duration,due\nC,Mill,1,2027-01-05 10:00";
    let export = imported(text, &["--start", "2027-01-05 08:00"]).shop;
    let shop = merge(&today(), &export).unwrap().scenario.shop;
    assert_eq!(
        (shop.job(JobId::new(0)).due, shop.job(JobId::new(0)).release, shop.now()),
        (Some(t(26)), t(0), t(24))
    );
    assert!(merge(&Scenario::default(), &export).is_err());
}

proptest! {
    #![proptest_config(seeded(64))]
    #[test]
    fn merging_a_shop_into_itself_changes_nothing(seed: u64) {
        let today = planned(Dice::new(seed).shop(6, 4, Features::Feasible));
        prop_assert_eq!(merge(&today, &today.shop).unwrap().scenario, today);
    }
}
