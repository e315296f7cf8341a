use proptest::prelude::*;

use super::*;
use crate::files::builtin;
use crate::plan::{Measures, NamedPlan, Origin, Scenario, check};
use crate::shop::{JobId, Objective, OpId, Problem, Time};
use crate::testing::{self, Dice, Features, in_job_order, t};

const VERSION_1: &str = include_str!("../../../tests/data/scenario-v1.ron");
const VERSION_2: &str = include_str!("../../../tests/data/scenario-v2.ron");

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
    assert_eq!((plans[0].origin.name(), &*plans[0].jobs[0].name), ("hand", "since removed"));
    assert_eq!(parse(&write(&scenario)), Ok(scenario));
}

#[test]
fn version_2_still_opens() {
    let scenario = parse(VERSION_2).unwrap();
    let Scenario { shop, current, .. } = &scenario;
    let name = |machine| &*shop.machine(machine).name;
    let op = |text| shop.find_op(text).unwrap();
    let options =
        |text| shop.options(op(text)).map(|(m, time)| (name(m), time)).collect::<Vec<_>>();
    assert_eq!(options("1.1"), [("Mill-1", t(2)), ("Mill-2", t(2))]);
    assert_eq!(options("2.1"), [("Okuma", t(1)), ("Fräse 2", t(3)), ("Saw", Time::MINUTE * 80)]);
    assert!(shop.machine(shop.machine_named("Plating").unwrap()).is_unlimited);
    let ran_on: Vec<_> = shop.progress().values().map(|record| name(record.machine)).collect();
    assert_eq!(ran_on, ["Mill-2", "Plating", "Okuma"]);
    let allowed = |text| shop.allowed(op(text)).into_iter().map(name).collect::<Vec<_>>();
    assert_eq!(allowed("3.1"), ["Mill-2"]);
    assert_eq!(allowed("3.2"), ["Fräse 2"]);
    assert_eq!(shop.frozen().map(|frozen| frozen.op).collect::<Vec<_>>(), [op("3.1")]);
    assert_eq!(shop.goals()[shop.job_named("5").unwrap()], Some(t(28)));
    let plan = current.as_ref().unwrap().plan(shop);
    assert_eq!(check(shop, &plan), Ok(()));
    assert_eq!(name(plan.machine(shop, op("4.1"))), "Mill-2");
    assert_eq!(parse(&write(&scenario)), Ok(scenario));
}

#[test]
fn version_2_has_setups_changeovers_waits_and_needs() {
    let Scenario { shop, current, .. } = &parse(VERSION_2).unwrap();
    let op = |text| shop.find_op(text).unwrap();
    let machine = |name| shop.machine_named(name).unwrap();
    let setups = ["Saw", "Okuma"].map(|name| shop.setup_on(op("5.1"), machine(name)).to_f64());
    assert_eq!(setups, [0.5, 0.25]);
    assert_eq!(shop.job_of(op("5.1")).quantity, "12.5".parse().ok());
    assert_eq!(shop.needed_by(op("5.1")).collect::<Vec<_>>(), ["1.1", "4.1", "6.1"].map(op));
    let mounted = shop.mounted();
    let first = |name| shop.changeover(machine(name), mounted[machine(name)].as_ref(), op("5.2"));
    assert_eq!(["Mill-1", "Mill-2"].map(first), [t(1), Time::MINUTE * 40]);
    assert_eq!(mounted[machine("Mill-2")].as_deref(), Some("white"), "though work started there");
    let plan = current.as_ref().unwrap().plan(shop);
    assert_eq!(plan.by_machine(shop)[machine("Saw")], ["7.1", "6.1", "5.1"].map(op));
    assert_eq!(plan.completion(shop, shop.op(op("5.1")).job), Some(t(10) + Time::MINUTE * 50));
}

#[test]
fn version_2_has_lots_and_the_last_export() {
    let Scenario { shop, last_export, .. } = &parse(VERSION_2).unwrap();
    let op = |text| shop.find_op(text).unwrap();
    let lot = shop.job_of(op("7.1")).lot.as_ref().unwrap();
    assert_eq!((&*lot.name, lot.share.to_f64()), ("6", 0.25));
    assert_eq!(shop.op(op("2.1")).done.spent, Time::MINUTE * 30);
    let export = last_export.as_ref().unwrap();
    let jobs = export.jobs.iter().map(|job| format!("{}:{}", job.name, job.route.len()));
    assert_eq!(jobs.collect::<Vec<_>>(), ["1:2", "2:2", "4:1", "5:2", "6:1", "8:1"]);
    assert_eq!([export.jobs[0].due, export.jobs[1].due], [Some(t(14)), Some(t(10))]);
    assert_eq!((export.needs.len(), export.plant.centres.len()), (1, 1));
}

#[test]
fn a_saved_flag_that_is_none_is_refused_with_its_line() {
    let text = "(version: 2,\nlast_export: (jobs: [], flags: [\"--colour red\"]))";
    let why = parse(text).unwrap_err().to_string();
    assert!(why.starts_with("line 2: last_export, flags:") && why.contains("--colour"), "{why}");
}

#[test]
fn a_save_has_the_oldest_version_that_holds_the_shop() {
    let version = |line| {
        let text = write(&testing::shop(&["add 1 A:1 B:1", line]).into());
        text.lines().nth(1).unwrap().trim().to_owned()
    };
    assert_eq!(version("pin 1.1 0"), "version: 1,");
    let choices = ["centre A 1", "centre A unlimited", "option 1.1 B 2", "assign 1.1 A"];
    let changeovers = ["setup 1.1 1", "family 1 red", "changeover A * * 1", "mounted A none"];
    let assemblies = ["wait 1.1 1", "needs 1.2 1.1", "quantity 1 5", "split 1 50%"];
    for line in [&choices[..], &changeovers, &assemblies].concat() {
        assert_eq!(version(line), "version: 2,", "{line}");
    }
    let with_turn =
        r#"(version: 1, plans: [(name: "p", jobs: [(job: 1, steps: [("A", 0, 0, 1)])])])"#;
    assert!(write(&parse(with_turn).unwrap()).contains("version: 2,"));
}

#[test]
fn a_centre_may_stand_for_its_machines_in_the_list() {
    let text = r#"(version: 2, machines: ["Mill", "Saw"], centres: [(name: "Mill", count: 2)])"#;
    let edited = testing::shop(&["machine Mill", "machine Saw", "centre Mill 2"]);
    assert_eq!(parse(text).unwrap().shop, edited);
}

#[test]
fn an_edit_line_starts_work_where_the_current_plan_has_it() {
    let shop = parse(&VERSION_2.replace("edits: [", "edits: [\"started 4.1 3\",")).unwrap().shop;
    let machine = shop.progress()[&shop.find_op("4.1").unwrap()].machine;
    assert_eq!(&*shop.machine(machine).name, "Mill-2");
}

#[test]
fn a_fault_in_a_choice_of_machines_names_its_place() {
    const MILL: &str = r#"(machine: "Mill", duration: 1)"#;
    #[rustfmt::skip]
    let cases = [
        ("count: 2", "cuont: 2", "line 7: a centre has no field \"cuont\"; did you mean count?"),
        ("count: 2", "count: 1.5", "line 7: centre Mill, count: 1.5 is neither a whole number"),
        ("count: 2", "count: 0", "line 7: centre Mill: a centre has from 1 to 100 machines"),
        ("count: 2", "count: 3", "line 7: centre Mill: Mill is not among the machines"),
        (", count: 2", "", "line 7: centre Mill: give it either \"count\" or \"machines\""),
        ("\"Lathes\", m", "\"Mill\", m", "line 8: centres: Mill is listed twice"),
        ("[\"Okuma\"", "[\"Okume\"", "line 8: centre Lathes: Okume is not among the machines; did"),
        ("[\"Okuma\"", "[\"Mill-1\"", "line 8: centre Lathes: Mill-1 cannot be a machine of Lathes"),
        (", on: \"Mill-2\"", "", "line 13: job 1, step 1: it has a choice of machines, so"),
        ("on: \"Mill-2\"", "on: \"Mill\"", "line 13: job 1, step 1, on: Mill is a centre"),
        ("on: \"Okuma\"", "on: \"Mill-1\"", "line 17: 2.1 cannot be done on Mill-1"),
        ("started: 1, ", "", "line 17: job 2, step 1: \"on\" needs \"started\""),
        ("(\"Fräse 2\", 3)", "(\"Frase 2\", 3)", "line 17: job 2, step 1: Frase 2 is not among"),
        ("(\"Fräse 2\", 3)", "(\"Saw\", 3)", "line 16: job 2: a step names Saw twice"),
        ("(\"Fräse 2\", 3)", "(\"Fräse 2\", -3)", "line 17: job 2, step 1, duration: it is negative"),
        ("(options:", "(duration: 1, options:", "line 17: job 2, step 1: a step with \"options\""),
        (MILL, "(options: [])", "line 20: job 3, step 1: its list of options is empty"),
        (MILL, "(duration: 1)", "line 21: job 3, step 1: a step needs the field \"machine\""),
    ];
    for (good, bad, message) in cases {
        let error = parse(&VERSION_2.replacen(good, bad, 1)).unwrap_err().to_string();
        assert!(error.starts_with(message), "{bad}: {error}");
    }
}

#[test]
fn a_fault_in_a_routing_names_its_place() {
    const RULE: &str = r#""Mill-2", from: "*""#;
    #[rustfmt::skip]
    let cases = [
        ("quantity: 12.5", "quantity: 0", "line 27: job 5, quantity: a quantity runs from"),
        ("setup: 0.5", "setup: -1", "line 28: job 5, step 1, setup: it is negative"),
        ("2, 0.25)", "2, -1)", "line 28: job 5, step 1, setup: it is negative"),
        ("2, 0.25)", ")", "line 28: expected a machine and a duration"),
        ("wait: 2", "wait: -2", "line 28: job 5, step 1, wait: it is negative"),
        ("\"1.1\"", "\"9\"", "line 28: job 5, step 1, needs: there is no job 9"),
        ("\"1.1\"", "\"1.3\"", "line 28: job 5, step 1, needs: job 1 has 2 steps"),
        ("family: \"white\"", "needs: [5]", "line 32: 6.1 needs job 5, which makes a cycle"),
        ("family: \"white\"", "family: \"*\"", "line 32: job 6, step 1, family: * stands only in"),
        ("time: 4", "time: -4", "line 39: the changeover from white to *: a changeover is negative"),
        ("time: 4", "tiem: 4", "line 39: a changeover has no field \"tiem\"; did you mean time?"),
        ("to: \"*\"", "to: \"none\"", "line 39: the changeover from white to none: there is no"),
        (RULE, "\"Mill\", from: \"none\"", "line 41: the changeover from none to red: it is listed"),
        (RULE, "\"Oven\", from: \"*\"", "line 41: changeovers: there is no machine Oven"),
        ("(\"Saw\", \"red\")", "(\"Mill\", \"red\")", "line 43: mounted, Mill-2: it is listed twice"),
        ("2, 2, 1)", "2, 2, 0.5)", "line 59: plan current, job 6: a turn is a whole number"),
    ];
    for (good, bad, message) in cases {
        let error = parse(&VERSION_2.replacen(good, bad, 1)).unwrap_err().to_string();
        assert!(error.starts_with(message), "{bad}: {error}");
    }
}

#[test]
fn a_need_of_a_job_that_is_named_like_a_step_comes_back() {
    let jobs = ["add 1 A:1 A:1", "add 1.1 A:1", "add 2 A:1", "add 3 A:1"];
    let shop = testing::edited(testing::shop(&jobs), &["needs 2.1 1.1", "needs 3.1 '1.1'"]);
    assert_eq!(parse(&write(&shop.clone().into())).unwrap().shop, shop);
}

#[test]
fn ten_thousand_rules_and_needs_come_back() {
    let rule = |n| format!("(from: \"f{}\", to: \"f{}\", time: {n}),", n / 100, n % 100);
    let step = |n| format!("(machine: \"A\", duration: 1, needs: [\"J.{}\"])", n + 1);
    let job = |n| format!("(name: \"J.{n}\", route: [{}]),", step(n));
    let rules: String = (0..10_000).map(rule).collect();
    let jobs: String = (0..10_000).map(job).collect();
    let last = r#"(name: "J.10000", route: [(machine: "A", duration: 1)])"#;
    let scenario = parse(&format!("(version: 2, changeovers: [{rules}], jobs: [{jobs}{last}])"));
    let scenario = scenario.unwrap();
    assert_eq!(scenario.shop.needs().len(), 10_000);
    assert_eq!(scenario.shop.changeover_rules()[&None].iter().count(), 10_000);
    assert!(parse(&write(&scenario)) == Ok(scenario));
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
        (", duration: 0.125", "", "line 18: job 2, step 1: a step needs the field \"duration\""),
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
        ("version: 1", "version: 3", "it has format version 3, and this isp reads up to version 2"),
        ("version: 1", "setups: {1: 2}, version: 4", "it has format version 4"),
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
    assert!(is_scenario(b"(last_export: (jobs: []), version: 2)"), "any field may come first");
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
        let mut dice = Dice::with_everything(seed);
        let mut shop = dice.awkwardly_named_shop();
        let plan = NamedPlan::new("a \"b\" \\", Origin::Hand, &shop, &in_job_order(&shop));
        let flags = vec!["--column due=Ship \"by\"".to_owned()];
        let last_export = dice.one_in(2).then(|| crate::plan::LastExport::of(&shop, flags).into());
        for _ in 0..dice.below(40) {
            _ = shop.apply(&dice.edit(&shop));
        }
        let current = dice.one_in(2).then(|| plan.clone());
        let scenario = Scenario { shop, about: "two\n// lines".into(), current, plans: vec![plan], last_export };
        let text = write(&scenario);
        prop_assert!(is_scenario(text.as_bytes()) && !has_comments(text.as_bytes()));
        prop_assert_eq!(parse(&text), Ok(scenario));
    }

    #[test]
    fn a_saved_plan_keeps_its_machines_and_turns(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let shop = dice.shop(5, 3, Features::Feasible);
        let problem = Problem::new(&shop);
        let plan = dice.sequences(&problem).plan(&shop, &problem).unwrap();
        let current = Some(NamedPlan::new("current", Origin::Hand, &shop, &plan));
        let reopened = parse(&write(&Scenario { current, ..shop.clone().into() })).unwrap();
        prop_assert_eq!(&reopened.shop, &shop);
        prop_assert_eq!(reopened.current.unwrap().plan(&reopened.shop), plan);
    }
}

proptest! {
    #![proptest_config(testing::seeded(2000))]
    #[test]
    fn a_damaged_file_is_refused_or_is_a_valid_scenario(seed: u64) {
        let mut dice = Dice::new(seed);
        let whole = dice.pick(&[VERSION_1, VERSION_2]);
        match parse(&mutated(whole, &mut dice)) {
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

#[test]
fn brackets_without_end_get_no_advice_for_programmers() {
    let text = format!("(version: 1, now: {}{})", "[".repeat(300), "]".repeat(300));
    let why = parse(&text).unwrap_err().to_string();
    assert_eq!(why, "line 1: brackets are nested too deeply; look for some that are not closed");
}
