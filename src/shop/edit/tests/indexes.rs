//! What is kept beside the shop's data for speed answers as the data itself would.

use crate::shop::{Edit, Progress, Removals, Rules, Shop};
use crate::testing::{Dice, Features, edited, orders, shop, t};

fn shops() -> impl Iterator<Item = (Shop, Dice)> {
    (0..150).map(|seed| {
        let mut dice = Dice::with_everything(seed);
        (dice.shop(5, 3, Features::All), dice)
    })
}

#[test]
fn a_record_is_judged_alone_as_it_is_among_all() {
    let mut taken = 0;
    let mut refused = 0;
    for (mut shop, mut dice) in shops() {
        for _ in 0..40 {
            let op = dice.below(shop.ops().len()).into();
            let start = t(dice.below(12) as i64);
            let end = (dice.below(4) > 0).then(|| start + t(dice.below(3) as i64));
            let machines = shop.allowed(op);
            let machine = machines[dice.below(machines.len())];
            let record = (dice.below(6) > 0).then_some(Progress { machine, start, end });

            let mut all = shop.progress().clone();
            all.remove(&op);
            all.extend(record.map(|record| (op, record)));
            let mut expected = shop.clone();
            let verdict = expected.set_progress(all).map_err(|(_, why)| why);
            assert_eq!(shop.apply(&Edit::Progress(op, record)), verdict);
            assert_eq!(shop, expected);
            *(if verdict.is_ok() { &mut taken } else { &mut refused }) += 1;
        }
    }
    assert!(taken > 500 && refused > 500, "{taken} and {refused}");
}

#[test]
fn edits_keep_the_indexes_in_step() {
    for (mut shop, mut dice) in shops() {
        for _ in 0..30 {
            if shop.jobs().is_empty() {
                break;
            }
            let edit = dice.edit(&shop);
            if let Edit::Impose(new) = edit {
                let replaced = shop.constraints().iter().copied().filter(|&it| new.replaces(it));
                assert_eq!(shop.imposed.replaced_by(new), Vec::from_iter(replaced));
            }
            _ = shop.apply(&edit);

            let ruled = shop.changeover_rules().values().flat_map(Rules::families);
            let of_steps = shop.ops().iter().filter_map(|op| op.family.as_ref());
            let families = std::collections::BTreeSet::from_iter(ruled.chain(of_steps));
            assert_eq!(shop.families(), Vec::from_iter(families));
            for needed in shop.ops().keys() {
                let needs = shop.needs().iter().filter(|need| need.needed == needed);
                assert!(shop.needing(needed).eq(needs.map(|need| need.op)));
            }
            for (job, it) in shop.jobs().iter_enumerated() {
                assert_eq!(shop.find_job(&it.name), Ok(job));
                assert!(shop.jobs_with_part(&it.name).contains(&job));
            }
        }
    }
}

#[test]
fn letter_case_stops_being_free_once_it_tells_two_jobs_apart() {
    let mut shop = shop(&["add Pump A:1", "due PUMP 4", "add Gear A:1", "due gear 4"]);
    shop.edit("add pump A:1").unwrap();
    assert!(shop.edit("due PUMP 5").is_err());
    shop.edit("remove Pump").unwrap();
    shop.edit("due PUMP 5").unwrap();
}

#[test]
fn jobs_removed_together_leave_what_they_would_one_by_one() {
    let lines =
        ["add 1 A:1", "add 2 A:1 +B:2", "add 3 B:1", "add 4 A:3 B:1", "pin 4.2 9", "needs 4.1 2"];
    let mut together = shop(&lines);
    let mut removals = Removals::default();
    assert!(removals.take("remove 3", &mut together) && removals.take("remove 1", &mut together));
    assert!(!removals.take("remove 3", &mut together), "it is for the caller to refuse");
    assert_eq!(together, shop(&["add 2 A:1 B:2", "add 4 A:3 B:1", "pin 4.2 9", "needs 4.1 2"]));
}

#[test]
fn the_orders_of_a_part_follow_jobs_that_come_and_go() {
    let names = |shop: &Shop| {
        Vec::from_iter(shop.orders_of("p-1").into_iter().map(|job| shop.job(job).name.to_string()))
    };
    let before = orders();
    assert_eq!(names(&before), ["WO-101", "WO-102"]);
    let grown = edited(before.clone(), &["add R part P-1 quantity 5"]);
    assert_eq!(names(&grown), ["WO-101", "WO-102", "R"]);
    assert_eq!(names(&edited(grown, &["remove WO-101"])), ["WO-102", "R"]);
    assert_eq!(names(&before), ["WO-101", "WO-102"]);
}
