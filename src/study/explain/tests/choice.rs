//! Explanations in shops with centres, options and vendors.

use super::*;
use crate::plan::Sequences;
use crate::study::explain::expediting::Expediting;

/// Three jobs for two mills, of which one must be 4 late.
fn two_mills(lines: &[&str]) -> Shop {
    let jobs = ["add 1 Mill:4 due 4", "add 2 Mill:4 due 4", "add 3 Mill:4 due 4", "centre Mill 2"];
    edited(shop(&jobs), lines)
}

#[test]
fn a_centre_is_short_as_a_whole_and_another_machine_clears_it() {
    let shop = two_mills(&[]);
    let found = explained(&shop, None);
    assert!(found.says("Mill is 4 short: jobs 1, 2 and 3 need 12 on Mill between 0 and 4"));
    let mill = shop.resource_named("Mill").unwrap();
    assert_eq!(found.diagnosis.bottleneck, Some(mill));
    assert_eq!(found.diagnosis.load_note(&shop, mill), "2 machines, bottleneck, 4 short");
    let whole = found.diagnosis.loads.whole(mill);
    assert_eq!((whole.load, whole.capacity), (t(12), Some(t(16))));

    let remedy = found.remedy("centre Mill 3");
    assert_eq!((remedy.value, &*remedy.cost), (Value::ZERO, "1 more machine"));
    assert_eq!(remedy.action, "Add a machine to Mill, making 3");
    admitted(&shop, remedy);
}

#[test]
fn machines_in_no_centre_are_short_together() {
    let shop = shop(&["add 1 A|B:4 due 4", "add 2 A|B:4 due 4", "add 3 A:3 due 4"]);
    let found = explained(&shop, None);
    assert!(found.says("A and B together are 3 short: jobs 1, 2 and 3 need 11"));
    let b = shop.resource_named("B").unwrap();
    assert!(found.diagnosis.load_note(&shop, b).ends_with("A and B together are 3 short"));
}

#[test]
fn a_wait_at_a_centre_is_told_as_this_plans() {
    let shop = two_mills(&[]);
    let found = explained_plan(&shop, in_job_order(&shop), Value::ZERO, Some("3"));
    assert!(found.says("In this plan it waits 4 for Mill, behind job 1 (4) on Mill-1."));
    assert_eq!(found.remedy("centre Mill 3").job_late_by, Some(Time::ZERO));
}

#[test]
fn a_long_job_is_measured_on_its_quickest_machines() {
    let found = explained(&shop(&["add 1 A:9 or B:6 due 4"]), None);
    assert!(found.says("Job 1 needs 6 on its quickest machines; it is due at 4, so 2 late"));
}

#[test]
fn a_vendor_has_no_queue_is_no_bottleneck_and_works_no_overtime() {
    let jobs = ["add 1 A:1 V:20 due 15", "add 2 A:1 V:20 due 15", "centre V unlimited"];
    let shop = edited(dated_shop(&jobs), &["shifts V daily 08:00-20:00", "after 2.2 3"]);
    let found = explained(&shop, None);
    assert_eq!(found.diagnosis.bottleneck, shop.resource_named("A"));
    assert!(!found.says("for V"));
    let whole = found.diagnosis.loads.whole(shop.resource_named("V").unwrap());
    assert_eq!((whole.load, whole.capacity), (t(40), None));
    assert!(!found.remedies.is_empty());
    for line in found.lines() {
        let at_vendor = ["overtime 1.2", "overtime 2.2", "overlap", "shift V", "centre V"];
        assert!(!at_vendor.iter().any(|start| line.starts_with(start)), "{line}");
    }
}

#[test]
fn the_chain_crosses_a_vendor_without_queueing_there() {
    let shop = shop(&["add 1 A:2 V:5", "add 2 A:2 V:9 +B:1", "centre V unlimited"]);
    assert_eq!(
        chain_of(&shop, "2"),
        [
            "1.1 starts at once",
            "2.1 waits for 1.1 to leave A",
            "2.2 follows its job's step on A",
            "2.3 follows its job's step on V"
        ]
    );
}

#[test]
fn the_chain_follows_an_order_to_the_planned_machine() {
    let shop = shop(&["add 1 A:9 or B:5", "add 2 +C:1 due 1", "order 1.1 2.1"]);
    assert_eq!(chain_of(&shop, "2"), ["1.1 starts at once", "2.1 waits for 1.1 to end on B"]);
    assert!(explained(&shop, None).says("On the critical chain, 1.1 ends before 2.1 starts."));
    let running = edited(shop, &["started 1.1 0 on A"]);
    assert_eq!(
        chain_of(&running, "2"),
        ["1.1 has already started", "2.1 waits for 1.1 to end on A"]
    );
}

#[test]
fn the_chain_ends_among_ordered_operations_of_no_length() {
    let shop = shop(&["add 1 A:0", "add 2 A:0", "order 2.1 1.1"]);
    assert_eq!(chain_of(&shop, "1"), ["2.1 starts at once", "1.1 waits for 2.1 to leave A"]);
}

#[test]
fn an_assign_or_a_forbid_is_named_and_can_be_lifted() {
    let shop = two_mills(&["remove 3", "assign 1.1 Mill-1", "forbid 2.1 Mill-2"]);
    let found = explained(&shop, None);
    assert!(found.says("Mill-1 is 4 short") && found.says("1.1 is assigned to Mill-1"));
    assert_eq!(found.diagnosis.bottleneck, shop.resource_named("Mill"));
    for line in ["lift assign 1.1 Mill-1", "lift forbid 2.1 Mill-2"] {
        let remedy = found.remedy(line);
        assert_eq!((remedy.kind, remedy.value), (ProposalKind::Constraints, Value::ZERO));
    }
}

#[test]
fn a_lone_bottleneck_is_doubled_only_in_a_shop_that_has_a_choice() {
    let plain = shop(&["add 1 Saw:4 Mill:1 due 5", "add 2 Saw:4 Mill:1 due 6"]);
    assert!(!explained(&plain, None).lines().contains(&"centre Saw 2"));
    let shop = edited(plain, &["centre Mill 2"]);
    let found = explained(&shop, None);
    let remedy = found.remedy("centre Saw 2");
    assert_eq!((remedy.value, admitted(&shop, remedy)), (Value::ZERO, remedy.shop.clone()));
}

#[test]
fn a_machine_that_has_the_next_members_name_is_not_passed_off_as_new() {
    let found = explained(&two_mills(&["machine Mill-3"]), None);
    assert!(!found.lines().contains(&"centre Mill 3"));
}

#[test]
fn an_extra_shift_is_tried_on_a_member_and_on_the_whole_centre() {
    let jobs = ["add 1 Mill:10 due 10", "add 2 Mill:10 due 10", "centre Mill 2"];
    let shop = edited(dated_shop(&jobs), &["shifts all mon-fri 08:00-16:00"]);
    let evening = "2027-01-04 16:00 2027-01-04 18:00";
    let found = explained(&shop, None);
    let remedy = found.remedy(&format!("shift Mill {evening}"));
    assert_eq!((remedy.value, &*remedy.cost), (Value::ZERO, "2 extra shifts (4 h)"));
    admitted(&shop, remedy);

    let one_job = explained(&edited(shop, &["remove 2"]), None);
    assert_eq!(one_job.remedy(&format!("shift Mill-1 {evening}")).cost, "1 extra shift (2 h)");
    assert!(!one_job.lines().iter().any(|line| line.starts_with("shift Mill 2")));
}

#[test]
fn a_rush_job_is_quoted_through_centres_and_options() {
    let jobs = ["add 1 Saw:2 due 2", "add 2 +Mill:9 due 9", "add 3 +A:9 due 9", "machine B"];
    let shop = edited(shop(&jobs), &["centre Mill 2"]);
    let quote = quoted(&shop, &in_job_order(&shop), "rush Saw:1 Mill:3 A|B:2").unwrap();
    assert_eq!(quote.harmless.proposal.lines, ["add rush Saw:1 Mill:3 A|B:2 due 8"]);
    assert_eq!((quote.at_any_cost.completion, quote.at_any_cost.proved), (t(6), true));
    assert_eq!(quote.at_any_cost.proposal.who_pays(), "Worse off: job 1 (+1).");
}

#[test]
fn insertion_takes_the_gap_on_the_busier_machine() {
    let shop = shop(&["add 1 A:20 release 3", "add 2 +B:9", "add rush A|B:3"]);
    let problem = Problem::new(&shop);
    let plan = in_job_order(&edited(shop.clone(), &["assign rush.1 B"]));
    let rush = shop.job_named("rush").unwrap();
    let expediting =
        Expediting::new(&shop, &[rush], t(3), |job| plan.completion(&shop, job)).unwrap();
    let posed = Problem::new(&expediting.shop);
    let sequences = Sequences::of(&problem, &plan).unwrap();
    let tasks = expediting.tasks_to_move(&posed, &sequences);
    let inserted = solve::insert(&posed, sequences, &tasks, &|| false);
    let inserted = inserted.unwrap().plan(&shop, &problem).unwrap();
    let completions: Vec<_> = inserted.completions(&shop).map(|(_, done)| done).collect();
    assert_eq!(completions, [t(23), t(9), t(3)]);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn an_overload_holds_under_any_choice_of_machines(seed: u64) {
        let mut shop = Dice::with_everything(seed).shop(8, 3, Features::Feasible);
        for job in shop.jobs().keys() {
            shop.edit(&format!("due {} {}", shop.job(job).name, shop.work(job))).unwrap();
        }
        let diagnosis = Diagnosis::of_plan(&shop, &in_job_order(&shop), Value::ZERO);
        let problem = Problem::new(&shop);
        for overload in &diagnosis.overloads {
            let mut least = Time::ZERO;
            for op in overload.tasks.iter().map(|&task| problem.tasks[task].op) {
                let allowed = shop.allowed(op);
                prop_assert!(allowed.iter().all(|machine| overload.machines.contains(machine)));
                let quickest = allowed.iter().filter_map(|&machine| shop.expected_on(op, machine)).min();
                least += quickest.unwrap() - shop.overtime(op);
            }
            prop_assert!(overload.work == least && overload.room < least);
        }
        let mut named = diagnosis.bottleneck.iter().flat_map(|&resource| shop.members(resource));
        prop_assert!(named.all(|machine| !shop.machine(machine).is_unlimited));
    }
}
