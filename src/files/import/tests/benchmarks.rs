//! The standard format and its relatives.

use super::*;

pub const STANDARD: &str = "# a comment\n2 3\n0 5 2 10\n1 7 0 1 1 0 -1 -1\n";
pub const FLEXIBLE: &str = "2 2 1.33\n2 2 1 5 2 6 1 1 3\n1 1 2 7\n";
pub const GRAPH: &str = "3 1 2\n0 1\n2 0 5 1 6\n1 0 3\n1 1 7\n";
pub const TAILLARD: &str =
    "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound
 2 2 840 398 12 10\nTimes\n 5 6\n 7 8\nMachines\n 2 1\n 1 2\n";
pub const BUNDLE: &str =
    "Two instances, 1994.\n +++\n instance one\n +++\n A 1x2 instance\n 1 2\n 0 1 1 2
 +++\n instance two\n +++\n Another\n 1 1\n 0 9\n+++ EOF +++\n";
pub const JSON: &str = r#"{"name": "tiny", "duration_matrix": [[3, 4], [5]], "machines_matrix": [[[1], [0]], [[1]]],
 "release_dates_matrix": [[1, 6], [0]], "due_dates_matrix": [[null, 12], [null]],
 "deadlines_matrix": [[null, null], [20]], "metadata": {}}"#;

#[test]
fn the_standard_format_may_be_ragged_and_revisit_machines() {
    reads(STANDARD, &[], &["1 M0:5 M2:10", "2 M1:7 M0:1 M1:0"]);
    reads("1 2\n1 5 2 6", &[], &["1 M1:5 M2:6"]);
}

#[test]
fn a_due_factor_is_floored_exactly_and_brings_weights() {
    let text = format!("8 1\n{}", "0 100\n".repeat(8));
    let shop = imported(&text, &["--due-factor=1.15"]).shop;
    assert_eq!(lines(&shop)[0], "1 M0:100 due 115 weight 4");
    let weights: Vec<_> = shop.jobs().iter().map(|job| job.weight.to_string()).collect();
    assert_eq!(weights.concat(), "44222221");
    reads(
        "job,machine,duration,release\nA,Saw,7,0.5",
        &["--due-factor=1.3"],
        &["A Saw:7 due 9.5 release 0.5"],
    );
}

#[test]
fn taillards_layout_is_read_with_or_without_its_labels() {
    let jobs = ["1 M1:5 M0:6", "2 M0:7 M1:8"];
    reads(TAILLARD, &[], &jobs);
    reads("2 2\n5 6\n7 8\n2 1\n1 2", &[], &jobs);
    reads(TAILLARD.replace('5', "4") + TAILLARD, &["--instance=2"], &jobs);
}

#[test]
fn a_bundle_lists_its_instances() {
    refuses(BUNDLE, &[], &["2 instances", "--instance", "one and two"]);
    refuses(BUNDLE, &["--instance=twoo"], &["did you mean two?"]);
    reads(BUNDLE, &["--instance=TWO"], &["1 M0:9"]);
    assert_eq!(imported(BUNDLE, &["--instance=one"]).shop.name, "one");
}

#[test]
fn bad_and_absurd_benchmarks_name_their_line() {
    refuses(
        "2 2\n0 1 5 1\n0 1 1\n",
        &[],
        &["line 2: job 1: there is no machine \"5\"", "line 3: job 2"],
    );
    refuses("3 2\n0 1\n", &[], &["line 1", "3 lines"]);
    refuses("1 1\n0 -4\n", &[], &["line 2", "negative"]);
    refuses("1 1\n0 99999999999999999999\n", &[], &["line 2", "limit"]);
    refuses("4000000000 4000000000\n0 1\n", &[], &["line 1", "count of jobs"]);
    refuses("1 900000\n0 1\n", &[], &["absurd"]);
}

#[test]
fn a_flexible_shop_is_read_in_each_dialect() {
    let from_one = ["1 M1:5 or M2:6 M1:3", "2 M2:7"];
    let texts = [
        FLEXIBLE.to_owned(),
        FLEXIBLE.replace(' ', "\t"),
        FLEXIBLE.replace(" 1.33", ""),
        FLEXIBLE.replace("6 1 1", "6\n1 1"),
    ];
    for text in texts {
        reads(text, &[], &from_one);
    }
    let from_zero = ["1 M0:5 or M1:6 M0:3", "2 M1:7"];
    reads("2 2\n2 2 0 5 1 6 1 0 3\n1 1 1 7", &[], &from_zero);
    reads(GRAPH, &[], &from_zero);
    reads(GRAPH.replace("\n0 1\n", "\n0 1 0\n"), &[], &from_zero);
}

#[test]
fn a_damaged_flexible_shop_gets_its_own_faults() {
    refuses(FLEXIBLE.replace("1 1 3", "1 1"), &[], &["line 2: job 1: step 2: it ends before"]);
    refuses(FLEXIBLE.replace("2 7", "2 7 9"), &[], &["line 3: job 2", "1 number over"]);
    refuses(FLEXIBLE.replace("2 7", "3 7"), &[], &["line 3: job 2: there is no machine \"3\""]);
    refuses(FLEXIBLE.replace("2 6", "1 6"), &[], &["line 2", "names M1 twice"]);
}

#[test]
fn lines_that_fit_both_formats_are_not_guessed_at() {
    refuses("1 3\n1 1 2 3", &[], &["line 1", "fit both"]);
    reads("1 3 1\n1 1 2 3", &[], &["1 M2:3"]);
    reads("1 3\n1 1 2 3 -1 -1", &[], &["1 M1:1 M2:3"]);
    // The usual job shop, in which every job visits every machine.
    reads("1 2\n1 1 0 3", &[], &["1 M1:1 M0:3"]);
    reads("2 2 55\n0 5 1 6\n1 7 0 8", &[], &["1 M0:5 M1:6", "2 M1:7 M0:8"]);
    refuses("1\t2\t3\n4\t5\t6", &[], &["no header"]);
}

#[test]
fn a_graph_is_cut_into_chains_joined_by_needs() {
    let graph = |arcs| format!("3 2 1\n{arcs}\n1 0 1\n1 0 2\n1 0 3");
    reads(graph("2 0\n0 1"), &[], &["1 M0:3 M0:1 M0:2"]);
    let merging = imported(graph("0 2\n1 2"), &[]).shop;
    assert_eq!(lines(&merging), ["1 M0:1 M0:3", "2 M0:2"]);
    assert_eq!(needs(&merging), ["1.2 needs job 2"]);
    let splitting = imported(graph("1 0\n1 2"), &[]).shop;
    assert_eq!(lines(&splitting), ["1 M0:2 M0:1", "2 M0:3"]);
    assert_eq!(needs(&splitting), ["2.1 needs 1.1"]);
    refuses(graph("0 1\n1 0"), &[], &["line 2", "cycle"]);
    refuses(graph("0 1\n1 3"), &[], &["line 3", "from 0 to 2"]);
}

#[test]
fn job_shop_libs_json_keeps_its_dates() {
    let shop = imported(JSON, &[]).shop;
    assert_eq!(lines(&shop), ["1 M1:3 M0:4 due 12 release 1", "2 M1:5 due 20"]);
    let imposed: Vec<_> = shop.constraints().iter().map(|&c| Edit::Impose(c).line(&shop)).collect();
    assert_eq!(imposed, ["after 1.2 6", "by 2.1 15"]);
    assert_eq!(imported(format!(r#"{{"a": {JSON}, "b": {JSON}}}"#), &["--instance=b"]).shop, shop);
    refuses(JSON.replace("[5]", "[5, 6]"), &[], &["job 2", "differ in length"]);
    refuses(JSON.replace("[5]", "[\"x\"]"), &[], &["line 1"]);
    refuses(r#"{"jobs": []}"#, &[], &["duration_matrix"]);
}

#[test]
fn json_gives_several_machines_one_duration_or_one_each() {
    let json =
        |times| format!(r#"{{"duration_matrix": [[{times}]], "machines_matrix": [[[0, 2]]]}}"#);
    reads(json("4"), &[], &["1 M0|M2:4"]);
    reads(json("[4, 5]"), &[], &["1 M0:4 or M2:5"]);
    refuses(json("[4]"), &[], &["job 1", "2 machines, but 1 duration"]);
    let uneven = JSON.replace("[[1]]", "[[0, 1]]").replace("[5]", "[[5, 6]]");
    refuses(uneven, &[], &["job 2", "deadline"]);
}

#[test]
fn lekins_work_centres_have_machines_releases_and_setups() {
    let folder = tempfile::tempdir().unwrap();
    let with_machines = |text: &str| {
        std::fs::write(folder.path().join("a.mch"), format!("Ordinary:\nWorkcenter: Saw\n{text}"))
            .unwrap();
        let jobs = b"Shop: Job\nJob: A\n Oper: Saw;3;A";
        read(&folder.path().join("a.job"), jobs, &Options::default()).map_err(|e| e.to_string())
    };
    let shop = with_machines("Release: 4").unwrap().shop;
    assert_eq!(Edit::Impose(shop.constraints()[0]).line(&shop), "down Saw 0 4");
    let shop = with_machines("Release: 1\nMachine: a\nMachine: b\nRelease: 4").unwrap().shop;
    assert_eq!(centres(&shop), ["Saw: a b"]);
    let down: Vec<_> = shop.constraints().iter().map(|&c| Edit::Impose(c).line(&shop)).collect();
    assert_eq!(down, ["down a 0 1", "down b 0 4"]);
    assert_eq!(lines(&shop), ["A Saw:3"]);
    let shop = with_machines("Status: B\nSetup: A;B;2 B;A;4").unwrap().shop;
    assert_eq!(routings(&shop), ["A.1 Saw:0+3 A"]);
    assert_eq!(rules(&shop), ["Saw A B 2", "Saw B A 4"]);
    assert_eq!(mounted(&shop), ["Saw B"]);
    assert!(!with_machines("Status: B\nSetup: A;B;0").unwrap().shop.has_families());
    assert!(with_machines("Setup: A;B").unwrap_err().contains("line 3"));
    refuses("Shop: Job\nJob: A\n Due: x\n Oper: Saw;3;A", &[], &["line 3: job A"]);
}
