use proptest::prelude::*;

use super::*;
use crate::files::builtin;
use crate::plan::{Measures, NamedPlan, Scenario, check};
use crate::shop::{JobId, Objective, OpId, Time};
use crate::testing::{self, Dice, in_job_order, t};

const VERSION_1: &str = include_str!("../../../tests/data/scenario-v1.ron");

fn parse(text: &str) -> Result<Scenario, ScenarioError> {
    read(text, "test", None)
}

#[test]
fn version_1_still_opens() {
    let scenario = parse(VERSION_1).unwrap();
    let Scenario { shop, current, plans, .. } = &scenario;
    assert_eq!((&*shop.name, shop.objective), ("Version 1", Objective::WeightedTardiness));
    assert_eq!((shop.machines().len(), shop.ops().len(), shop.constraints().len()), (3, 5, 13));
    assert_eq!((shop.now(), shop.progress().len(), shop.holidays().len()), (t(2), 2, 1));
    assert_eq!(
        shop.job(JobId::new(0)).due,
        Some(t(40)),
        "a due date without a time is the end of the day"
    );
    assert_eq!(shop.job(JobId::new(2)).known, t(64), "and a release is its start");
    assert_eq!(shop.op(OpId::new(1)).expected(), Time::MINUTE * 80);
    assert_eq!(check(shop, &current.as_ref().unwrap().plan(shop)), Ok(()));
    assert_eq!((&*plans[0].method, &*plans[0].jobs[0].name), ("hand", "since removed"));
    assert_eq!(parse(&write(&scenario)), Ok(scenario));
}

#[test]
fn a_save_is_laid_out_as_the_paper_was_by_hand() {
    let by_hand = include_str!("../../../scenarios/paper.ron").replace("\r\n", "\n");
    assert_eq!(write(&builtin("paper").unwrap()), by_hand);
}

#[test]
fn nearly_everything_can_be_left_out() {
    let text = "(version: 1, jobs: [(name: 7, route: [(machine: \"A\", duration: /* h */ 2 )])])";
    assert_eq!(parse(text).unwrap().shop, testing::shop(&["add 7 A:2"]));
}

#[test]
fn an_error_names_its_line_and_its_job_or_field() {
    for (good, bad, message) in [
        (
            "weight: 2.5",
            "wieght: 2",
            "line 13: a job has no field \"wieght\"; did you mean weight?",
        ),
        ("duration: 0.125", "duration: -1", "line 18: job 2, step 1, duration: it is negative"),
        ("duration: 0.125", "duration: [1]", "line 18: job 2, step 1, duration: expected a number"),
        (", duration: 0.125", "", "line 18: a step needs the field \"duration\""),
        (
            "\"Saw\", duration: 4",
            "\"Sew\", duration: 4",
            "line 22: job 3, step 1: Sew is not among",
        ),
        ("name: \"3\"", "name: \"2\"", "line 21: there is already a job 2"),
        ("due: \"2027-01-05\"", "due:\n\"whenever\"", "line 14: job WO 1, due: "),
        ("firm 2", "firm 9", "line 43: edits: \"firm 9\": there is no job 9"),
        ("started: \"2027-01-04 08:00\",", "", "line 14: job WO 1, step 1: \"finished\" needs"),
        ("(\"Saw\", 0, 3)", "(\"Saw\", 0, 1e99)", "line 51: plan last week, job since removed: "),
        ("\"Idle\"],", "\"Idle\"]", "line 12: expected comma"),
        (
            "name: \"V",
            "name:\u{a0}\"V",
            "line 4: expected string at column 10; the line has the inv",
        ),
        (VERSION_1, "// nothing\n", "line 2: the file is empty"),
        ("version: 1", "version: 2", "it has format version 2"),
        ("version: 1", "setups: {1: 2}, version: 3", "it has format version 3"),
    ] {
        let error = parse(&VERSION_1.replacen(good, bad, 1)).unwrap_err().to_string();
        assert!(error.starts_with(message), "{bad}: {error}");
    }
}

#[test]
fn a_scenario_is_known_by_its_content_in_any_marked_encoding() {
    let old_mac = VERSION_1.replace('\n', "\r").into_bytes();
    let utf16 = format!("\u{feff}{VERSION_1}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [VERSION_1.into(), format!("\u{feff}{VERSION_1}").into_bytes(), utf16, old_mac] {
        assert!(is_scenario(&bytes) && has_comments(&bytes));
        assert_eq!(decode(&bytes).unwrap(), VERSION_1);
    }
    assert!(!is_scenario(b"(Export of Monday)\njob,machine,duration"));
    let error = decode(b"(\nname: \"Fr\xe4se\")").unwrap_err();
    assert!(error.to_string().starts_with("line 2: this is not UTF-8"), "{error}");
}

#[test]
fn slashes_in_strings_are_not_comments() {
    assert!(!has_comments(br##"(a: "http://x", b: "\"//", c: r#"" // "#, d: r"\", e: "/*")"##));
    assert!(has_comments(br#"(a: "\\" /* here */)"#));
}

/// Cuts, repeats or replaces a few runs of characters.
fn mutated(text: &str, dice: &mut Dice) -> String {
    const PIECES: [&str; 16] = [
        "",
        "\"",
        "(",
        ")",
        "[",
        ",",
        ":",
        "-",
        "9999999999",
        "1e308",
        "NaN",
        "/*",
        "\\",
        "é",
        ".",
        "\u{1b}",
    ];
    let mut chars: Vec<char> = text.chars().collect();
    for _ in 0..=dice.below(2) {
        let at = dice.below(chars.len());
        let run = at..(at + dice.pick(&[0, 1, 1, 4, 60])).min(chars.len());
        let new: Vec<char> = match dice.below(3) {
            0 => chars[run.clone()].repeat(2),
            1 => dice.below(10).to_string().chars().collect(),
            _ => dice.pick(&PIECES).chars().collect(),
        };
        chars.splice(run, new);
    }
    chars.into_iter().collect()
}

proptest! {
    #![proptest_config(testing::seeded(200))]
    #[test]
    fn any_edited_shop_is_equal_once_saved_and_reopened(seed: u64) {
        let mut dice = Dice::new(seed);
        let mut shop = dice.awkwardly_named_shop();
        let plan = NamedPlan::new("a \"b\" \\", "hand", &shop, &in_job_order(&shop));
        for _ in 0..dice.below(40) {
            _ = shop.apply(&dice.edit(&shop));
        }
        let current = dice.one_in(2).then(|| plan.clone());
        let scenario = Scenario { shop, about: "two\n// lines".into(), current, plans: vec![plan] };
        let text = write(&scenario);
        prop_assert!(is_scenario(text.as_bytes()) && !has_comments(text.as_bytes()));
        prop_assert_eq!(parse(&text), Ok(scenario));
    }
}

proptest! {
    #![proptest_config(testing::seeded(2000))]
    #[test]
    fn a_damaged_file_is_refused_or_is_a_valid_scenario(seed: u64) {
        match parse(&mutated(VERSION_1, &mut Dice::new(seed))) {
            Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
            Ok(scenario) => {
                for plan in scenario.current.iter().map(|plan| plan.plan(&scenario.shop)) {
                    _ = (check(&scenario.shop, &plan), Measures::of(&scenario.shop, &plan));
                }
                prop_assert_eq!(parse(&write(&scenario)), Ok(scenario));
            }
        }
    }
}
