//! Damaged files give an error or a valid shop, and never a panic.

use proptest::prelude::*;

use super::benchmarks::{BUNDLE, FLEXIBLE, GRAPH, JSON, STANDARD, TAILLARD};
use super::*;
use crate::files::import::read_lists;
use crate::plan::check;
use crate::testing::{Dice, in_job_order, seeded, shop};

const SCRAPS: &[&str] = &[
    "; or ;",
    "[]",
    "",
    "\n",
    ",",
    ";",
    "\t",
    "|",
    "\"",
    " ",
    "-1",
    "0",
    ":",
    ".",
    "#",
    "é",
    "½",
    "１",
    "\0",
    "\x1b",
    "1e308",
    "NaN",
    "99999999999999999999",
    "999999999",
    "1,250",
    "03/04/2027",
    "9999-12-31 24:00",
    "0000-01-01",
    "5 Jan",
    "46392.5",
    "2 days",
    "Total",
    "priority",
    "predecessor",
    "holidays",
    "now",
];

const RICH: &str = "Job,Step,Machine,Run (min/pc),Qty,Due date,Due time,Priority,Actual start,Actual end,Shifts,Holidays
A,10,Saw,1.5,20,13/01/2027,16:30,high,4 Jan 08:00,4 Jan 09:00,mon-fri 8-16,2027-01-06
A,20,Mill,3,20,13/01/2027,16:30,high,4 Jan 09:00,,,
B,10,Saw,0:02:30,5,14/01/2027,,low,,,,";

const CHOICES: [&str; 3] = [
    "job,step,machine,duration,members,actual start,ran on\nA,1,Mill,2,M1|M2,0,M2\nA,1,Saw,3,,,\nA,2,[Saw Oven],3,,,\nB,1,Oven,1,unlimited,0,",
    "Job,Op,M1,M2,M3\nA,1,3,-,4\nA,2,,2,0\nB,1,1,1,1",
    "Job,Machine,Time,Alt. machine,Alt. time\nA,M1|M2,3|4,Saw,5\nA,Saw,1,,",
];

const SHEETS: [&[(&str, &str)]; 6] = [
    &[
        ("Tasks", "Job,Work centre,Time\nA,Mill,1\nB,Saw,2"),
        ("Centres", "Work centre,Machines,Machine IDs\nMill,2,M1;M2\nSaw,2,"),
    ],
    &[
        ("Tasks", "Job,Machine,Time\nA,Turn,1\nB,L2,2"),
        ("Machines", "Machine,Name,Type\nL1,Old,Turn\nL2,New,Turn"),
    ],
    &[
        ("Machines", "Machine ID,Name\n1,Saw\n2,Mill"),
        ("Jobs", "Job,Due\nA,8\nB,9"),
        ("Tasks", "Task,Job,Machine,Time,Predecessor\nT2,A,2,3,T1\nT1,A,1,1,\nT3,B,1,2,"),
    ],
    &[("Machines", "Job,O1,O2\nA,Saw,Mill\nB,Mill"), ("Times", "Job,O1,O2\nA,1,2\nB,3")],
    &[
        (
            "Jobs",
            "Job,Asm,Machine,Time,Setup,Family,Wait,Needs\nA,0,Saw,1,1,red,2,B.1\nA,1,Saw,1\nB,0,Saw,2,,tan",
        ),
        ("Changeovers", ",red,tan\nnone,1,1\nred,0,2\ntan,3,0"),
        ("Machines", "Machine,Mounted\nSaw,red"),
    ],
    &[("Orders", "Order,Part,Qty\nA,Pin,2"), ("Routings", "Part,Machine,Unit time\nPin,Saw,1")],
];

/// Replaces, repeats or cuts off a few stretches, which mostly begin and end with a cell.
fn mutated(original: &[u8], dice: &mut Dice) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..=dice.below(3) {
        let is_edge = |byte: &u8| b",;\t\n :[]".contains(byte);
        let mut from = dice.below(bytes.len() + 1);
        let mut to = bytes.len().min(from + dice.below(4));
        if !dice.one_in(3) {
            from = bytes[..from].iter().rposition(is_edge).map_or(0, |at| at + 1);
            to = from + bytes[from..].iter().take_while(|byte| !is_edge(byte)).count();
        }
        let scrap = match dice.below(12) {
            0 => vec![dice.below(256) as u8],
            1 => original.iter().skip(dice.below(original.len())).take(30).copied().collect(),
            2 => {
                to = bytes.len();
                Vec::new()
            }
            _ => dice.pick(SCRAPS).into(),
        };
        bytes.splice(from..to, scrap);
    }
    bytes
}

fn is_sound(bytes: &[u8], flags: &[&str]) -> bool {
    match attempt(bytes, flags) {
        Ok(Imported { shop, .. }) => {
            let unconstrained = shop.constraints().is_empty();
            !shop.ops().is_empty() && (!unconstrained || check(&shop, &in_job_order(&shop)).is_ok())
        }
        Err(why) => why.to_string().starts_with("in") && !why.to_string().contains('\x1b'),
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn tables_and_workbooks(seed: u64) {
        let dice = &mut Dice::new(seed);
        let names = ["flat.csv", "erp-export.csv", "typed-by-hand.tsv", "dated.csv", "dated.xls", "dated.ods", "matrices.xlsx", "quarter-hours.job"];
        let files = names.map(|name| std::fs::read(sample(name)).unwrap());
        for file in files.iter().map(Vec::as_slice).chain([RICH.as_bytes(); 3]).chain(CHOICES.map(str::as_bytes)) {
            let bytes = mutated(file, dice);
            prop_assert!(is_sound(&bytes, if dice.one_in(3) { &[] } else { &START }), "{}", bytes.escape_ascii());
        }
    }

    #[test]
    fn linked_sheets(seed: u64) {
        let dice = &mut Dice::new(seed);
        let mut sheets = dice.pick(&SHEETS).to_vec();
        let at = dice.below(sheets.len());
        let text = String::from_utf8_lossy(&mutated(sheets[at].1.as_bytes(), dice)).into_owned();
        sheets[at].1 = &text;
        prop_assert!(is_sound(&super::workbooks::workbook(&sheets), &[]), "{text}");
    }

    #[test]
    fn benchmarks(seed: u64) {
        let dice = &mut Dice::new(seed);
        for text in [STANDARD, TAILLARD, BUNDLE, JSON, FLEXIBLE, GRAPH].repeat(3) {
            let bytes = mutated(text.as_bytes(), dice);
            let flag = if text == BUNDLE { "--instance=one" } else { "--due-factor=1.3" };
            prop_assert!(is_sound(&bytes, &[flag]), "{}", bytes.escape_ascii());
        }
    }

    #[test]
    fn lists(seed: u64) {
        let shop = shop(&super::lists::JOBS);
        let bytes = mutated(super::lists::LISTS.as_bytes(), &mut Dice::new(seed));
        for (machine, list) in read_lists(Path::new("in"), &bytes, &shop, &Default::default()).unwrap_or_default().0.0.iter_enumerated() {
            prop_assert!(list.iter().all(|entry| shop.expected_on(entry.op, machine).is_some()));
        }
    }
}

#[test]
fn the_files_that_are_mutated_are_valid() {
    assert_eq!(imported(RICH, &START).shop.progress().len(), 2);
    for text in CHOICES {
        imported(text, &[]);
    }
    for sheets in SHEETS {
        assert!(attempt(super::workbooks::workbook(sheets), &[]).is_ok());
    }
}
