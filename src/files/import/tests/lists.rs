//! Priority lists, read back.

use proptest::prelude::*;

use super::*;
use crate::files::export::{Content, Made, ScheduleExport};
use crate::files::import::read_lists;
use crate::plan::{Entry, Lists, Origin};
use crate::shop::{Detail, Details, JobSpec, OptionSpec, StepSpec};
use crate::testing::{Dice, dated_shop, in_job_order, seeded, shop, t};

pub const JOBS: [&str; 2] = ["add 1 A:4 B:2", "add 2 B:1 A:1"];
pub const LISTS: &str = "machine,job,step,expected_arrival\nA,1,1,0\nA,2,2,7\nB,1,2,4\nB,2,1,0\n";

fn lists(text: &str, shop: &Shop) -> Result<Lists, String> {
    read_lists(Path::new("in"), text.as_bytes(), shop, &Default::default())
        .map(|(lists, _)| lists)
        .map_err(|why| why.to_string())
}

#[test]
fn lists_are_read_as_a_table_as_printed_or_without_arrivals() {
    let shop = shop(&JOBS);
    let expected = Ok(Lists::of(&shop, &in_job_order(&shop)));
    let header = "job | step | Expected arrival";
    let printed =
        format!("# A\n{header}\n1 | 1 | 0\n2 | 2 | 7\n\n\x0c# B\n{header}\n1 | 2 | 4\n2 | 1 | 0\n");
    assert_eq!(lists(LISTS, &shop), expected);
    assert_eq!(lists(&printed, &shop), expected);
    assert_eq!(lists("job,step\n1,1\n2,2\n1,2\n2,1", &shop), expected);
    let dated = LISTS
        .replace(",7", ",Mon 4 Jan 15:00")
        .replace(",4\n", ",2027-01-04 12:00\n")
        .replace(",0", ",4.1.2027 8:00");
    assert_eq!(lists(&dated, &dated_shop(&JOBS)), expected);
}

#[test]
fn lists_that_do_not_fit_the_shop_are_refused() {
    let shop = shop(&JOBS);
    let faults = [
        (LISTS.replace("B,2,1", "A,2,1"), "line 5, column 1 \"machine\": 2.1 is on B, not A"),
        (LISTS.replace("B,2,1", "B,1,2"), "1.2 is also on line 4"),
        (LISTS.replace("B,2,1", "B,9,1"), "there is no job 9"),
        (LISTS.replace("B,2,1", "B,2,3"), "there is no step 3"),
        (LISTS.replace("B,2,1,0\n", ""), "but not 2.1"),
        ("job,step\n2,2\n1,1\n1,2\n2,1".into(), "2.2"),
        ("a,b\n1,2".into(), "lists need the columns"),
    ];
    for (text, part) in faults {
        let why = lists(&text, &shop).unwrap_err();
        assert!(why.contains(part), "{why}");
    }
}

#[test]
fn the_list_that_an_operation_is_on_chooses_its_machine() {
    let shop = shop(&["add 1 A:4 B:2", "add 2 A:1", "centre A 2"]);
    let machines = |text: &str, shop: &Shop| {
        let Lists(lists) = lists(text, shop)?;
        let name = |(machine, entry): (_, &Entry)| {
            format!("{} {}", shop.op_name(entry.op), shop.machine(machine).name)
        };
        let all = lists.iter_enumerated().flat_map(|(m, list)| list.iter().map(move |it| (m, it)));
        Ok::<_, String>(all.map(name).collect::<Vec<_>>().join(", "))
    };
    let text = "machine,job,step\nA-2,1,1\nB,1,2\nA-1,2,1";
    let expected = Ok("2.1 A-1, 1.2 B, 1.1 A-2".to_owned());
    assert_eq!(machines(text, &shop), expected);
    assert_eq!(machines("# A-2\njob,step\n1,1\n1,2\nA-1\n2,1", &shop), expected);
    let fault = |text: &str, shop| machines(text, shop).unwrap_err();
    assert!(fault("job,step\n2,1", &shop).contains("line 2: 2.1 can run on A; name its machine"));
    assert!(fault(&text.replace("A-1", "A"), &shop).contains("A is a centre"));
    let mut forbidden = shop.clone();
    forbidden.edit("forbid 1.1 A-2").unwrap();
    assert!(fault(text, &forbidden).contains("line 2: an assign or a forbid keeps 1.1 off A-2"));
}

#[test]
fn names_that_differ_only_in_their_spaces_are_not_guessed_at() {
    let shop = shop(&["add 'a b' A:1", "add 'a  b' A:1"]);
    let why = lists("job,step\na  b,1", &shop).unwrap_err();
    assert!(why.contains("cannot tell the jobs \"a b\" and \"a  b\" apart"), "{why}");
}

#[test]
fn unknown_names_are_all_counted_and_the_first_get_suggestions() {
    let shop = shop(&["add gearbox A:1"]);
    let rows: String = (0..1000).map(|number| format!("gearbox{number},1\n")).collect();
    let why = lists(&format!("job,step\n{rows}"), &shop).unwrap_err();
    assert_eq!(why.matches("did you mean gearbox?").count(), 20, "{why}");
    assert!(why.ends_with("and 980 more faults"), "{why}");
}

/// Each looks like something else: a total, a rule, a comment, a formula, a header or no value.
#[rustfmt::skip]
const MISLEADING: [&str; 40] = [
    "-A", "Total", "Grand total", "Sum:", "---", "=", "*", "# 5", "#", "#N/A", "=x", "+1", "@a",
    "'-q", "'", "=\"x\"", "\"x\"", " \"y\"", " -lead", "Job", "Job ID", "machine", "step", "Op no",
    "Expected at", "start", "n/a", "none", "-", "a, b", "a;b;c", "a|b", "=a|b", "two  spaces",
    "1.1", "1", "007", "1E+5", "Fra\u{308}se", "sep=;",
];

fn misleading_names(dice: &mut Dice, count: usize) -> Vec<&'static str> {
    let mut left = MISLEADING.to_vec();
    (0..count).map(|_| left.swap_remove(dice.below(left.len()))).collect()
}

fn misleading_details(dice: &mut Dice) -> Details {
    let count = dice.below(3);
    let headers = misleading_names(dice, count).into_iter();
    let texts = ["Total", "=x", "10", "03/04/2027", "a, b"];
    headers.map(|header| Detail::new(header.into(), dice.pick(&texts).into())).collect()
}

fn misleadingly_named_shop(dice: &mut Dice) -> Shop {
    let mut shop = if dice.one_in(2) { dated_shop(&[]) } else { shop(&[]) };
    let machines = misleading_names(dice, 5);
    for name in misleading_names(dice, 5) {
        let step = |_| {
            let first = dice.below(machines.len() - 1);
            let able = &machines[first..=first + dice.below(2)];
            let options = able.iter().map(|&machine| OptionSpec::new(machine, t(1))).collect();
            StepSpec { options, details: misleading_details(dice), ..StepSpec::default() }
        };
        let route = (0..2).map(step).collect();
        let details = misleading_details(dice);
        shop.add_job(&JobSpec { name: name.into(), route, details, ..JobSpec::default() }).unwrap();
    }
    shop
}

proptest! {
    #![proptest_config(seeded(60))]
    #[test]
    fn written_lists_read_back_whatever_the_names(seed: u64) {
        let shop = misleadingly_named_shop(&mut Dice::new(seed));
        let plan = in_job_order(&shop);
        let scenario = shop.clone().into();
        let folder = tempfile::tempdir().unwrap();
        for name in ["lists.txt", "lists.csv", "lists.tsv", "lists.xlsx", "plan.csv", "plan.xlsx"] {
            let path = folder.path().join(name);
            let schedule = ScheduleExport::new(&scenario, &plan, Made::Planned(&Origin::Hand));
            crate::files::export(&path, Content::Schedule(schedule), &[]).unwrap();
            let back = read_lists(&path, &std::fs::read(&path).unwrap(), &shop, &Default::default());
            let expected = (Lists::of(&shop, &plan), Vec::new());
            prop_assert_eq!(back.map_err(|why| why.to_string()), Ok(expected), "{}", name);
        }
    }
}
