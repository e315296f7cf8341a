//! The lines that give and take a choice of machines.

use super::*;
use crate::shop::OpId;
use crate::testing::edited;

/// "E-1:10 E-2:10".
fn options(shop: &Shop, op: &str) -> String {
    let options = shop.options(shop.find_op(op).unwrap());
    let words = options.map(|(machine, time)| format!("{}:{time}", shop.machine(machine).name));
    words.collect::<Vec<_>>().join(" ")
}

fn imposed(shop: &Shop) -> Vec<String> {
    shop.constraints().iter().map(|&constraint| Edit::Impose(constraint).line(shop)).collect()
}

#[test]
fn lines_give_a_step_its_options() {
    for (lines, expected) in [
        (&["centre E 2"][..], "E-1:10 E-2:10"),
        (&["center E 3", "centre E 2"], "E-1:10 E-2:10"),
        (&["centre E VF2-A VF2-B"], "VF2-A:10 VF2-B:10"),
        (&["centre E 2", "centre E unlimited"], "E:10"),
        (&["option 3.3 A 7"], "E:10 A:7"),
        (&["option 3.3 A 7", "time 3.3 5"], "E:5 A:5"),
        (&["option 3.3 A 7", "option 3.3 E none"], "A:7"),
        (&["centre E 3", "option 3.3 E-2 none"], "E-1:10 E-3:10"),
        (&["centre E 2", "option 3.3 E-2 12"], "E-1:10 E-2:12"),
    ] {
        assert_eq!(options(&edited(small(), lines), "3.3"), expected, "{lines:?}");
    }
}

#[test]
fn a_new_job_names_a_centre_or_a_list_unless_a_machine_has_that_name() {
    let shop =
        edited(small(), &["centre E 2", "add rush E:3 A|D:2", "machine A|D", "add next A|D:2"]);
    assert_eq!(options(&shop, "rush.1"), "E-1:3 E-2:3");
    assert_eq!(options(&shop, "rush.2"), "A:2 D:2");
    assert_eq!(options(&shop, "next.1"), "A|D:2");
}

#[test]
fn members_inherit_their_centres_hours_and_lines_on_it_reach_them_all() {
    let mut shop = edited(small(), &["down E 1 2", "centre E 2", "down E 5 6", "down E-2 8 9"]);
    let shared = ["down E-1 1 2", "down E-2 1 2", "down E-1 5 6", "down E-2 5 6"];
    assert_eq!(imposed(&shop), [&shared[..], &["down E-2 8 9"]].concat());
    shop.edit("free E").unwrap();
    assert_eq!(imposed(&shop), [""; 0]);
}

#[test]
fn progress_says_where_work_ran_or_takes_it_from_the_plan() {
    let shop = edited(small(), &["option 6.1 D 20"]);
    let ran_on = |edit: Edit| match edit {
        Edit::Progress(_, Some(record)) => shop.machine(record.machine).name.to_string(),
        other => panic!("{other:?}"),
    };
    assert_eq!(ran_on(Edit::parse("finished 6.1 0 9 on D", &shop).unwrap()), "D");
    let planned = |_: OpId| shop.machine_named("D");
    assert_eq!(
        ran_on(
            Edit::parse_planned(
                "started 6.1 0",
                &shop,
                Planned { machine: &planned, ..Planned::NOTHING }
            )
            .unwrap()
        ),
        "D"
    );
    let why = Edit::parse("started 6.1 0", &shop).unwrap_err().to_string();
    assert!(why.contains("no plan says which"), "{why}");
}

#[test]
fn refusals_name_the_cause_and_change_nothing() {
    let shop = edited(small(), &["centre E 2", "assign 7.1 E-2", "forbid 3.3 E-1"]);
    for (line, cause) in [
        ("centre A 0", "from 1 to 100 machines"),
        ("centre A 2.5", "from 1 to 100 machines"),
        ("centre Mills A A", "A is named twice"),
        ("centre Mills A E-1", "it is in E"),
        ("centre E-1 2", "E-1 is a machine of the centre E"),
        ("centre E 1", "7.1 is assigned to E-2; lift that first"),
        ("assign 3.1 E", "3.1 cannot be done on E, only on C"),
        ("forbid 3.3 E-2", "no machine would be left for 3.3"),
        ("option 3.1 C none", "the only machine for 3.1"),
        ("option 3.1 A -1", "no time to count"),
        ("started 6.1 0 on A", "6.1 cannot be done on A"),
        ("started 6.1 0 on E", "E is a centre; name one of its machines"),
    ] {
        let mut edited = shop.clone();
        let why = edited.edit(line).unwrap_err().to_string();
        assert!(why.contains(cause), "{line}: {why}");
        assert_eq!(edited, shop, "{line}");
    }
}
