//! Who chooses the machine on the floor.

use super::*;
use crate::testing::{edited, in_job_order, shop};

/// The replay of a plan that has all the known work on A.
fn under(procedure: Procedure, lines: &[&str]) -> String {
    let shop = shop(lines);
    let known = shop.jobs().keys().filter(|&job| shop.is_known(job));
    let on_a: Vec<_> = known.map(|job| format!("assign {}.1 A", shop.job(job).name)).collect();
    let on_a: Vec<_> = on_a.iter().map(String::as_str).collect();
    let plan = in_job_order(&edited(shop.clone(), &on_a));
    placed(&shop, &recorded(&shop, procedure, &plan).outcome)
}

#[test]
fn listed_work_stays_on_its_planned_machine_and_a_rule_uses_any_that_is_free() {
    let lines = ["add 1 A|B:4 due 4", "add 2 A|B:3 due 9"];
    for procedure in [Procedure::Ip1, Procedure::Ip2] {
        assert_eq!(under(procedure, &lines), "1.1 on A 0–4, 2.1 on A 4–7");
    }
    assert_eq!(under(Procedure::SLACK, &lines), "1.1 on A 0–4, 2.1 on B 0–3");
}

#[test]
fn a_new_job_joins_the_option_where_it_should_end_soonest() {
    let with = |new| under(Procedure::Ip2, &["add 1 A:4 or B:4", new]);
    assert_eq!(with("add new A:1 or B:3 known 1"), "1.1 on A 0–4, new.1 on B 1–4");
    assert_eq!(with("add new A:1 or B:5 known 1"), "1.1 on A 0–4, new.1 on A 4–5");
}

#[test]
fn an_unlimited_centre_has_hours_but_no_queue() {
    let lines = ["add 1 A:4", "add 2 A:3 release 1", "centre A unlimited", "down A 2 5"];
    for procedure in Procedure::all() {
        assert_eq!(under(procedure, &lines), "1.1 on A 0–7, 2.1 on A 1–7", "{procedure}");
    }
}
