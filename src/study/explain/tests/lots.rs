//! Splitting a lot as a remedy.

use super::*;

/// A lot that takes 2 to set up and 10 to run, on either of two mills.
fn long_lot(lines: &[&str]) -> Shop {
    edited(shop(&["add 1 Mill:10 setup 2 due 9", "centre Mill 2"]), lines)
}

impl Explained {
    fn splits(&self) -> Vec<&str> {
        self.lines().into_iter().filter(|line| line.starts_with("split")).collect()
    }
}

#[test]
fn the_least_share_or_number_of_pieces_is_split_off() {
    let found = explained(&long_lot(&[]), None);
    assert_eq!(found.splits(), ["split 1 30%"]);
    assert_eq!(found.remedy("split 1 30%").value, Value::ZERO);

    let shop = long_lot(&["quantity 1 8"]);
    let found = explained(&shop, None);
    assert_eq!(found.remedy("split 1 3").action, "Split 3 pieces off job 1, as job 1-2");
    admitted(&shop, found.remedy("split 1 3"));
}

#[test]
fn a_single_piece_or_a_lot_with_one_machine_is_not_split() {
    for line in ["quantity 1 1", "assign 1.1 Mill-1", "centre Mill unlimited"] {
        assert_eq!(explained(&long_lot(&[line]), None).splits(), [""; 0], "{line}");
    }
}

#[test]
fn a_slower_machine_gets_the_smaller_part() {
    let found = explained(&shop(&["add 1 A:10 or B:40 due 2"]), None);
    assert_eq!(found.remedy("split 1 20%").value, t(6).into());
}

#[test]
fn a_gain_is_claimed_only_if_it_stands_with_both_parts_counted() {
    let shop = long_lot(&["objective total-tardiness", "due 1 6"]);
    let found = explained(&shop, None);
    let split = found.remedy("split 1 40%");
    assert_eq!(
        split.effect(&shop, &found.plan),
        "Total tardiness 6 → 2; still 1 job late.",
        "the small part is on time"
    );

    let shop = long_lot(&["objective total-tardiness", "due 1 4", "quantity 1 2"]);
    let found = explained(&shop, None);
    assert_eq!(
        found.remedy("split 1 1").effect(&shop, &found.plan),
        "Total tardiness 8 → 6, or 3 if a split lot counts once; still 1 job late."
    );
    let found = explained(&edited(shop, &["due 1 0"]), None);
    assert!(found.remedies.iter().all(|remedy| remedy.lines != ["split 1 1"]));
}

#[test]
fn a_job_is_helped_only_as_far_as_its_later_part() {
    let found = explained(&long_lot(&["due 1 4"]), Some("1"));
    assert_eq!(found.remedy("split 1 50%").job_late_by, Some(t(3)));
}

#[test]
fn a_lot_is_worse_off_by_its_later_part() {
    let shop = long_lot(&["quantity 1 2"]);
    let present = proposal::BaseCase { shop: &shop, plan: &in_job_order(&shop) };
    let one_after_the_other = ["split 1 1", "assign 1.1 Mill-1", "assign 1-2.1 Mill-1"];
    let plan = in_job_order(&edited(shop.clone(), &one_after_the_other));
    let edits = vec![Edit::parse("split 1 1", &shop).unwrap()];
    let proposal = present.propose(ProposalKind::Resources, edits, plan).unwrap();
    assert_eq!(proposal.who_pays(), "Worse off: job 1 (+2).");
}

#[test]
fn a_needed_lot_is_split_after_the_steps_that_are_done() {
    let jobs = ["add part Saw:1 Mill:10", "add unit +Bench:1 due 8", "needs unit.1 part"];
    let shop = edited(shop(&jobs), &["centre Mill 2", "finished part.1 0 1"]);
    let found = explained(&shop, Some("unit"));
    assert_eq!(found.remedy("split part 40%").job_late_by, Some(Time::ZERO));
}
