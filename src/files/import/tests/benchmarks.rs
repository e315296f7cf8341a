//! The standard format and its relatives.

use super::*;

pub const STANDARD: &str = "# a comment\n2 3\n0 5 2 10\n1 7 0 1 1 0 -1 -1\n";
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
    refuses("1 2 1.5\n2 2 1 5 2 6 1 1 3\n", &[], &["alternative machines"]);
}

#[test]
fn job_shop_libs_json_keeps_its_dates() {
    let shop = imported(JSON, &[]).shop;
    assert_eq!(lines(&shop), ["1 M1:3 M0:4 due 12 release 1", "2 M1:5 due 20"]);
    let imposed: Vec<_> = shop.constraints().iter().map(|&c| Edit::Impose(c).line(&shop)).collect();
    assert_eq!(imposed, ["after 1.2 6", "by 2.1 15"]);
    assert_eq!(imported(format!(r#"{{"a": {JSON}, "b": {JSON}}}"#), &["--instance=b"]).shop, shop);
    refuses(JSON.replace("[[1]]", "[[0, 1]]"), &[], &["job 2", "alternative machines"]);
    refuses(JSON.replace("[5]", "[5, 6]"), &[], &["job 2", "differ in length"]);
    refuses(JSON.replace("[5]", "[\"x\"]"), &[], &["line 1"]);
    refuses(r#"{"jobs": []}"#, &[], &["duration_matrix"]);
}

#[test]
fn lekins_work_centres_are_single_machines_without_setups() {
    let folder = tempfile::tempdir().unwrap();
    let with_machines = |text: &str| {
        std::fs::write(folder.path().join("a.mch"), format!("Ordinary:\nWorkcenter: Saw\n{text}"))
            .unwrap();
        let jobs = b"Shop: Job\nJob: A\n Oper: Saw;3;A";
        read(&folder.path().join("a.job"), jobs, &Options::default()).map_err(|e| e.to_string())
    };
    let shop = with_machines("Release: 4").unwrap().shop;
    assert_eq!(Edit::Impose(shop.constraints()[0]).line(&shop), "down Saw 0 4");
    assert!(
        with_machines("Machine: a\nMachine: b").unwrap_err().contains("line 4: work centre Saw")
    );
    assert!(with_machines("Setup: A;B;2").unwrap_err().contains("setups"));
    refuses("Shop: Job\nJob: A\n Due: x\n Oper: Saw;3;A", &[], &["line 3: job A"]);
}
