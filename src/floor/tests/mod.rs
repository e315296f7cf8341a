mod changeovers;
mod choice;
mod constraints;
mod draws;
mod hours;
mod paper;
mod properties;

use super::*;
use crate::plan::{Lists, Plan, Rule, check_replay};
use crate::shop::{Problem, Shop};

fn by_slack(shop: &Shop) -> Option<Plan> {
    let problem = Problem::new(shop);
    Some(Plan::of_schedule(shop, &problem, &dispatch(&problem, Rule::Slack).ok()?))
}

fn reviewer(at_review: &ShopAtReview) -> Option<Plan> {
    by_slack(&at_review.shop)
}

/// A replay that has passed the check.
fn checked(shop: &Shop, procedure: Procedure, plan: &Plan, conditions: &Conditions) -> Replay {
    let run = replay(shop, procedure, &Lists::of(shop, plan), conditions, 0, &reviewer).unwrap();
    assert_eq!(check_replay(&run.shop, &run.outcome, &run.worked), Ok(()), "{procedure}");
    run
}

fn recorded(shop: &Shop, procedure: Procedure, plan: &Plan) -> Replay {
    checked(shop, procedure, plan, &Conditions::new(Times::Recorded))
}

/// "1.1 on A 0–4, 2.1 on B 4–7".
fn placed(shop: &Shop, plan: &Plan) -> String {
    let slots = plan.slots().map(|(op, slot)| {
        let machine = &shop.machine(slot.machine).name;
        format!("{} on {machine} {}–{}", shop.op_name(op), slot.start, slot.end)
    });
    slots.collect::<Vec<_>>().join(", ")
}

/// "1.1 0–4, 2.1 4–7".
fn spans(shop: &Shop, plan: &Plan) -> String {
    let spans = plan.slots().map(|(op, s)| format!("{} {}–{}", shop.op_name(op), s.start, s.end));
    spans.collect::<Vec<_>>().join(", ")
}
