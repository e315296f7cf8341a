//! Random shops on which bounds are compared with brute force.

use super::oracle::tiny_shop;
use crate::plan::{NamedPlan, Origin, Scenario, Timing};
use crate::shop::{Edit, Problem, Shop, StepOption, Time};
use crate::testing::{Dice, Features};

/// A tiny shop with any of the model's features, whose jobs have so little slack that queues make
/// them late.
pub fn late_shop(dice: &mut Dice) -> Shop {
    let features = dice.pick(&[Features::Feasible, Features::All]);
    let mut shop = tiny_shop(dice, features);
    for _ in 0..dice.below(3) {
        _ = shop.impose(dice.constraint(&shop));
    }
    if dice.one_in(4) {
        let op = dice.key(shop.ops());
        let StepOption { resource, expected, .. } = dice.pick(&shop.op(op).options);
        _ = shop.apply(&Edit::Option(op, resource, Some(expected + Time::MINUTE * 30)));
    }
    for job in shop.jobs().keys() {
        if !dice.one_in(4) {
            shop.apply(&Edit::Due(job, Some(shop.work(job) + dice.time(4)))).unwrap();
        }
    }
    if dice.one_in(8) {
        shop.edit("buffer all 2").unwrap();
    }
    if dice.one_in(8) { partly_frozen(dice, shop) } else { shop }
}

fn partly_frozen(dice: &mut Dice, shop: Shop) -> Shop {
    let problem = Problem::new(&shop);
    if Timing::without_queues(&problem).is_err() {
        return shop;
    }
    let plan = dice.sequences(&problem).plan(&shop, &problem).unwrap();
    let current = Some(NamedPlan::new("", Origin::Hand, &shop, &plan));
    let mut scenario = Scenario { current, ..shop.into() };
    _ = scenario.edit(&format!("freeze {}", scenario.shop.now() + dice.time(8)));
    scenario.shop
}
