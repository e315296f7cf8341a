//! One morning's orders, as many systems and languages export them.

use super::*;
use crate::files::import::Taken;
use crate::shop::OpId;

/// The cells of the five rows, which `{NAME}` stands for. `{a|b|c|d|e}` spells them out.
const FIELDS: &[(&str, &str)] = &[
    ("job", "W1|W1|W2|W2|W3"),
    ("job once", "W1||W2||W3"),
    ("step", "10|20|10|20|10"),
    ("task", "Cut|Face|Cut|Slot|Cut"),
    ("machine", "SAW|MILL|SAW|MILL|SAW"),
    ("part", "P-7|P-7|P-8|P-8|P-9"),
    ("qty", "10|10|20|20|5"),
    ("done", "0|0|20|5|0"),
    ("left", "10|10|0|15|5"),
    ("setup min", "30|60|15|45|30"),
    ("setup h", "0.5|1|0.25|0.75|0.5"),
    ("piece min", "6|12|3|9|6"),
    ("piece h", "0.1|0.2|0.05|0.15|0.1"),
    ("run min", "60|120|60|180|30"),
    ("run h", "1|2|1|3|0.5"),
    ("total h", "1.5|3|1.25|3.75|1"),
    ("spent h", "0|0|1.1|0.8|0"),
    ("iso", "2027-01-15|2027-01-15|2027-01-20|2027-01-20|2027-01-22"),
    ("dmy", "15/01/2027|15/01/2027|20/01/2027|20/01/2027|22/01/2027"),
    ("mdy", "1/15/2027|1/15/2027|1/20/2027|1/20/2027|1/22/2027"),
    ("day", "15|15|20|20|22"),
    ("planned", "2027-01-05|2027-01-06|2027-01-04|2027-01-07|2027-01-08"),
    ("money", "12.5|40.25|8.75|61.5|3.5"),
];

/// What is left to do, and when it is due.
const OPEN: [&str; 3] = ["W1 SAW 0.5+1 due 280", "W1 MILL 1+2 due 280", "W2 MILL 0+2.25 due 400"];

fn table(header: &str, pattern: &str) -> String {
    let mut text = header.to_owned();
    for row in 0..5 {
        text.push('\n');
        for (place, part) in pattern.split(['{', '}']).enumerate() {
            if place % 2 == 0 {
                text += part;
                continue;
            }
            let cells = FIELDS.iter().find(|field| field.0 == part).map_or(part, |field| field.1);
            let cell = cells.split('|').nth(row).unwrap_or_else(|| panic!("no field {part}"));
            text += &if header.contains(';') { cell.replace('.', ",") } else { cell.to_owned() };
        }
    }
    text
}

fn open_work(shop: &Shop) -> Vec<String> {
    let is_open = |op: &OpId| shop.progress().get(op).is_none_or(|record| record.end.is_none());
    let line = |op: OpId| {
        let job = shop.job(shop.op(op).job);
        let option = &shop.op(op).options[0];
        let machine = shop.resource_name(option.resource);
        let due = job.due.unwrap_or_default();
        format!("{} {machine} {}+{} due {due}", job.name, option.setup, option.expected)
    };
    shop.ops().keys().filter(is_open).map(line).collect()
}

/// What is wrong with the reading of one block of `dialects.txt`.
fn check(block: &str) -> Result<(), String> {
    let mut lines = block.lines().filter(|line| !line.starts_with('#'));
    let text = table(lines.next().unwrap(), lines.next().unwrap());
    let mut flags = START.map(str::to_owned).to_vec();
    let read = |flags: &[String]| attempt(&text, &Vec::from_iter(flags.iter().map(String::as_str)));
    let mut doubted = Vec::new();
    for line in lines {
        if let Some(header) = line.strip_prefix("? ") {
            doubted.push(header);
            continue;
        }
        let said = match read(&flags) {
            Ok(imported) => imported.warnings.iter().map(|it| format!("{it}\n")).collect(),
            Err(why) => why.to_string(),
        };
        if !said.contains(line) {
            return Err(format!("{line} is not offered in: {said}"));
        }
        flags.push(line.replacen(' ', "=", 1).replace('"', ""));
    }
    let imported = read(&flags).map_err(|why| why.to_string())?;
    let in_doubt = imported.columns.iter().filter(|column| column.taken == Taken::InDoubt);
    let offers = imported.warnings.iter().flat_map(|warning| &warning.choices);
    let adds_time = |flag: String| flag.contains("setup=") || flag.contains("wait=");
    let is_right = open_work(&imported.shop) == OPEN
        && in_doubt.map(|column| &*column.header).eq(doubted.iter().copied())
        && imported.warnings.len() == doubted.len()
        && !offers.map(|choice| choice.answer.to_string()).any(adds_time);
    let warnings = Vec::from_iter(imported.warnings.iter().map(ToString::to_string));
    let found = [open_work(&imported.shop), imported.notes, warnings].concat();
    if is_right { Ok(()) } else { Err(found.join("\n")) }
}

#[test]
fn every_dialect_gives_the_same_open_work() {
    let blocks = include_str!("dialects.txt").split("\n\n").skip(1);
    let fault = |block: &str| Some(format!("{}\n{}", block.lines().next()?, check(block).err()?));
    let faults: Vec<_> = blocks.filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}
