//! The lines for setups, changeovers, waits, needs and split lots.

use super::*;
use crate::shop::{Family, OpId, Problem};
use crate::testing::{Dice, Features, edited};

/// The changeover before 7.1, which is white and has a setup of 1, on E-1.
fn changeover(from: Option<&str>, lines: &[&str]) -> String {
    let shop = edited(edited(small(), &["centre E 2", "family 7.1 white", "setup 7.1 1"]), lines);
    let machine = shop.machine_named("E-1").unwrap();
    shop.changeover(machine, from.map(Family::from).as_ref(), shop.find_op("7.1").unwrap())
        .to_string()
}

fn line_of(shop: &Shop, job: &str) -> String {
    Edit::Add(shop.spec(shop.job_named(job).unwrap())).line(shop)
}

fn needs(shop: &Shop) -> Vec<String> {
    shop.needs().iter().map(|need| need.describe(shop)).collect()
}

#[test]
fn the_nearest_place_and_then_the_closest_rule_gives_a_changeover() {
    let rules = [
        "changeover all * * 2",
        "changeover all red * 3",
        "changeover all * white 4",
        "changeover all red white 5",
        "changeover E * * 6",
        "changeover E-1 * * 7",
    ];
    for count in 0..=rules.len() {
        assert_eq!(changeover(Some("red"), &rules[..count]), (count + 1).to_string());
        assert_eq!(changeover(Some("white"), &rules[..count]), "0");
    }
    assert_eq!(
        changeover(Some("white"), &["changeover E-1 * * 7", "changeover all white white 2"]),
        "2"
    );
    assert_eq!(changeover(None, &["changeover all * * 2"]), "2");
    assert_eq!(changeover(None, &["changeover all * * 2", "changeover all none * 3"]), "3");
    assert_eq!(changeover(None, &["changeover E * * 2", "changeover E * * none"]), "1");
}

#[test]
fn rules_follow_a_machine_that_becomes_a_centre() {
    let lines =
        ["family 7 red", "changeover E * * 4", "centre E 3", "changeover E-3 * * 9", "centre E 2"];
    let shop = edited(small(), &lines);
    let op = shop.find_op("7.1").unwrap();
    assert!(shop.options(op).map(|(machine, _)| shop.changeover(machine, None, op)).eq([t(4); 2]));
    let vendor = edited(shop, &["centre E unlimited"]);
    assert_eq!(vendor.changeover(vendor.first_machine(op), None, op), t(0));
}

#[test]
fn a_machine_is_set_up_for_its_last_work_unless_a_later_line_says_otherwise() {
    let mounted = |lines: &[&str]| {
        let shop = edited(edited(small(), &["family 6 red", "family 7 White"]), lines);
        shop.mounted()[shop.machine_named("E").unwrap()].as_deref().map(str::to_owned)
    };
    assert_eq!(mounted(&[]), None);
    assert_eq!(mounted(&["finished 6.1 0 2", "started 7.1 2"]).unwrap(), "White");
    assert_eq!(mounted(&["started 6.1 0", "mounted E white", "finished 6.1 2"]).unwrap(), "White");
    assert_eq!(mounted(&["mounted E white", "started 6.1 0"]).unwrap(), "red");
    assert_eq!(mounted(&["started 6.1 0", "mounted E none"]), None);
}

#[test]
fn a_machine_stays_set_up_for_what_it_really_ran() {
    let on_a = |lines: &[&str]| {
        let shop = edited(shop(&["add 1 A|B:2 family red"]), lines);
        shop.mounted()[shop.machine_named("A").unwrap()].as_deref().map(str::to_owned)
    };
    assert_eq!(on_a(&["finished 1.1 0 2 on A", "remove 1"]).unwrap(), "red");
    assert_eq!(
        on_a(&["mounted A white", "started 1.1 0 on B", "finished 1.1 0 2 on A"]).unwrap(),
        "red"
    );
}

#[test]
fn a_start_is_not_guessed_onto_one_of_two_machines_that_change_over_differently() {
    for line in ["mounted M-2 red", "changeover M-2 * * 1"] {
        let mut shop = shop(&["add 1 M:2 family red", "centre M 2", line]);
        let why = shop.edit("started 1.1 0").unwrap_err().to_string();
        assert!(why.contains("no plan says which"), "{line}: {why}");
    }
}

#[test]
fn needs_outlive_free_and_follow_their_jobs() {
    let shop =
        edited(small(), &["needs 7.2 6", "needs 7.1 3.2", "needs 7.1 6.1", "free all", "remove 3"]);
    assert_eq!(needs(&shop), ["7.1 needs 6.1", "7.2 needs job 6"]);
    assert_eq!(needs(&edited(shop.clone(), &["lift needs 7.2 6"])), ["7.1 needs 6.1"]);
    assert_eq!(needs(&edited(shop, &["needs 7.1 none"])), ["7.2 needs job 6"]);
}

#[test]
fn a_split_divides_run_times_and_keeps_setups_waits_and_lead_times_whole() {
    let job =
        "add 9 C:8 setup 1 family red wait 2 +Vendor:24 F:4 or A:6 due 60 weight 2 quantity 160";
    let shop = edited(small(), &[job, "centre Vendor unlimited"]);
    for line in ["split 9 40", "split 9 25%"] {
        let split = edited(shop.clone(), &[line]);
        assert_eq!(
            line_of(&split, "9"),
            "add 9 C:6 setup 1 family red wait 2 Vendor:24 F:3 or A:4.5 due 60 weight 2 quantity 120"
        );
        assert_eq!(
            line_of(&split, "9-2"),
            "add 9-2 C:2 setup 1 family red wait 2 Vendor:24 F:1 or A:1.5 due 60 weight 2 quantity 40"
        );
    }
}

#[test]
fn a_split_keeps_work_that_is_done_and_both_parts_are_needed() {
    let lines =
        ["needs 7.2 3", "needs 3.3 6", "firm 3", "pin 3.2 9", "started 3.1 0", "split 3 50%"];
    let shop = edited(small(), &lines);
    assert_eq!(line_of(&shop, "3"), "add 3 C:4 F:1.5 E:5 due 34");
    assert_eq!(line_of(&shop, "3-2"), "add 3-2 F:1.5 E:5 due 34");
    let expected = [
        "3.3 needs job 6",
        "7.2 needs job 3",
        "7.2 needs job 3-2",
        "3-2.1 needs 3.1",
        "3-2.2 needs job 6",
    ];
    assert_eq!(needs(&shop), expected);
    let imposed: Vec<_> = shop.constraints().iter().map(|&c| Edit::Impose(c).line(&shop)).collect();
    assert_eq!(imposed, ["firm 3", "pin 3.2 9", "firm 3-2"]);
}

#[test]
fn refusals_name_the_cause_and_change_nothing() {
    let lines = [
        "needs 7.1 3",
        "add late E:1 known 9",
        "quantity 7 10",
        "add done C:1",
        "started done.1 0",
        "overtime 6.1 20",
    ];
    let shop = edited(small(), &lines);
    for (line, cause) in [
        ("needs 3.2 7", "3.2 needs job 7, which makes a cycle: 3.2 → 3.3 → 7.1 → 7.2 → 3.2"),
        ("needs 3.1 3.1", "makes a cycle: 3.1 → 3.1"),
        ("needs 3.1 late", "job late, which is not known until 9"),
        ("needs 3.1 7.5", "job 7 has 2 steps"),
        ("needs 3.1 none", "3.1 has no such need"),
        ("wait 3.1 -1", "a wait is negative"),
        ("setup 3.1 -1", "a setup is negative"),
        ("changeover E red white -1", "a changeover is negative"),
        ("changeover E red none 1", "no changeover to none"),
        ("changeover E red white none", "there is no rule from red to white"),
        ("changeover Z red white 1", "there is no machine Z"),
        ("family 3 *", "a family cannot be named *"),
        ("split 3 40", "job 3 has no quantity"),
        ("split 7 10", "would leave none"),
        ("split 7 100%", "not a share between"),
        ("split done 50%", "every step of job done has started"),
        ("split 6 50%", "6.1 has 20 of overtime"),
    ] {
        let mut edited = shop.clone();
        let why = edited.edit(line).unwrap_err().to_string();
        assert!(why.contains(cause), "{line}: {why}");
        assert_eq!(edited, shop, "{line}");
    }
}

proptest! {
    #![proptest_config(testing::seeded(500))]
    #[test]
    fn the_solvers_tables_give_what_the_rules_give(seed: u64) {
        let shop = Dice::with_everything(seed).shop(4, 2, Features::All);
        let problem = Problem::new(&shop);
        let op = |option: &crate::shop::MachineOption| -> OpId { problem.tasks[option.task].op };
        for to in &problem.options {
            let mounted = shop.changeover(to.machine, shop.mounted()[to.machine].as_ref(), op(to));
            prop_assert_eq!(problem.changeover(problem.mounted(to.machine), to), mounted);
            for from in problem.options.iter().filter(|from| from.machine == to.machine) {
                let ruled = shop.changeover(to.machine, shop.op(op(from)).family.as_ref(), op(to));
                prop_assert_eq!(problem.changeover(from.family, to), ruled);
            }
        }
    }
}
