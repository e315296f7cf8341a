//! Re-planning a saved plan: limits on changes, the ladder, issued lists and the change list.

use super::Desk;

const REVERSED: &str = "--edit 'due 1 4' --edit 'due 2 3' --edit 'due 3 2' --edit 'due 4 1'";

/// Four jobs that are on time in their order, saved as `shop.ron` together with these files.
fn planned(outputs: &str) -> Desk {
    let desk = Desk::default();
    desk.write("shop.csv", "job,machine,duration,due\n1,A,1,1\n2,A,1,2\n3,A,1,3\n4,A,1,4\n");
    desk.ok(&format!("solve shop.csv --objective total-tardiness -o shop.ron {outputs}"));
    desk
}

fn value_and_changes(answer: &serde_json::Value) -> (f64, u64) {
    (answer["value"].as_f64().unwrap(), answer["changes"]["changed"].as_u64().unwrap())
}

#[test]
fn the_ladder_has_what_each_limit_gives() {
    let desk = planned("");
    let answer = desk.json(&format!("solve shop.ron {REVERSED} --ladder"));
    let rungs: Vec<_> =
        answer["ladder"].as_array().unwrap().iter().map(value_and_changes).collect();
    assert_eq!(rungs, [(4.0, 0), (2.0, 1), (1.0, 2), (0.0, 3)]);
    for (value, most) in rungs {
        let limited = desk.json(&format!("solve shop.ron {REVERSED} --max-changes {most}"));
        assert_eq!(value_and_changes(&limited), (value, most));
        assert_eq!(limited["optimal"], true);
    }
}

#[test]
fn changes_add_up_from_the_issued_lists_until_new_ones_are_written() {
    let desk = planned("-o lists.txt");
    desk.ok(&format!("solve shop.ron {REVERSED} -o shop.ron"));
    let again = desk.ok("solve shop.ron --change-list changes.csv -o lists.txt -o shop.ron");
    assert!(again.contains("Against the issued lists: 3 changes"), "{again}");
    assert_eq!(desk.read("changes.csv").matches("\nA,move,").count(), 3);
    assert_eq!(value_and_changes(&desk.json("solve shop.ron")), (0.0, 0));
}

#[test]
fn without_lists_changes_count_from_the_saved_plan() {
    let desk = planned("");
    desk.ok(&format!("solve shop.ron {REVERSED} -o shop.ron"));
    assert_eq!(value_and_changes(&desk.json("solve shop.ron")), (0.0, 0));
}

#[test]
fn an_issued_job_that_an_export_drops_is_struck_from_the_list() {
    let desk = planned("-o lists.txt");
    desk.write("next.csv", "job,machine,duration,due\n1,A,1,1\n2,A,1,2\n4,A,1,4\n");
    desk.ok("solve shop.ron --merge next.csv --change-list changes.txt");
    assert!(desk.read("changes.txt").contains("A\n  Strike 3.1: it is no longer to be done."));
}

#[test]
fn there_must_be_a_plan_to_count_changes_against() {
    let desk = Desk::default();
    for flag in ["--max-changes 1", "--ladder", "--change-list changes.txt"] {
        desk.fails(&format!("solve paper {flag}"), 2, "counts changes to a saved plan");
    }
}

#[test]
fn a_freeze_outlasts_a_save_and_a_merge() {
    let desk = planned("");
    desk.ok("solve shop.ron --edit 'freeze 2' -o shop.ron");
    desk.write(
        "next.csv",
        "job,machine,duration,due\n0,A,1,1\n1,A,1,9\n2,A,1,9\n3,A,1,9\n4,A,1,9\n",
    );
    assert_eq!(desk.json("solve shop.ron --merge next.csv")["value"], 2.0);
    assert_eq!(desk.json("solve shop.ron --merge next.csv --edit 'freeze none'")["value"], 0.0);
}

#[test]
fn edits_go_by_the_named_plan_in_every_command() {
    let desk = Desk::default();
    desk.ok("solve paper --method spt -o other.ron");
    for command in ["solve", "explain", "load", "replay", "risk --reps 5", "experiment --reps 2"] {
        let answer = |shop: &str| {
            let flags = "--plan figure-1 --edit 'freeze 20' --edit 'due 6 45'";
            let mut answer = desk.json(&format!("{command} {shop} {flags}"));
            for timed in ["seconds", "improvements", "found_after"] {
                answer[timed].take();
            }
            answer
        };
        assert_eq!(answer("other.ron"), answer("paper"), "{command}");
    }
}

#[test]
fn naming_a_kept_plan_leaves_the_current_one_to_compare_with() {
    let desk = Desk::default();
    desk.ok("solve paper --method spt -o other.ron");
    let answer = desk.json("risk other.ron --plan figure-1 --plan current --reps 5");
    assert_eq!(answer["contenders"][1]["plan"], "current");
}
