//! What a reader asks. An error spells the answers as flags, and the workbench offers them.

use std::fmt;
use std::path::PathBuf;

use jiff::civil::DateTime;

use super::numeral::Decimal;
use super::options::{
    Definition, FaultyJobs, MachineColumns, Mapping, Options, PriorityOrder, Repeats, WhichDue,
    value_name,
};
use super::vocabulary::{Role, Unit};
use crate::shop::Week;
use crate::shop::dates::DateOrder;

#[derive(Clone, Debug, PartialEq)]
pub enum Question {
    /// What do these columns hold?
    Columns(Preview),
    /// When does the shop start? With the file's earliest date, where that is known.
    Start(Option<DateTime>),
    Choose {
        prompt: String,
        why: String,
        choices: Vec<Choice>,
    },
}

impl Question {
    pub(super) fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Choose { prompt, .. }, Self::Choose { prompt: other, .. }) => prompt == other,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

/// The top of a table, with the roles that its headers claim.
#[derive(Clone, Debug, PartialEq)]
pub struct Preview {
    pub place: String,
    /// The roles that it cannot do without.
    pub needed: Vec<Role>,
    /// Whether it would do as it is, given a file of routings.
    pub may_be_orders: bool,
    pub columns: Vec<PreviewColumn>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PreviewColumn {
    /// As a [`Mapping`] would name it.
    pub header: String,
    pub role: Option<Role>,
    pub cells: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    pub answer: Answer,
    /// What it would mean for this file.
    pub meaning: String,
}

/// `--unit hours (they are in hours) or --unit minutes (...)`.
pub(super) fn flags(choices: &[Choice]) -> String {
    let flags: Vec<_> =
        choices.iter().map(|it| format!("{} ({})", it.answer, it.meaning)).collect();
    flags.join(" or ")
}

/// Prints as the flag that says the same.
#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Column(Mapping),
    Routings(PathBuf),
    Machines(PathBuf),
    Sheets(Vec<String>),
    SkipSheet(String),
    Word(Definition),
    DueDates(WhichDue),
    RepeatedRows(Repeats),
    MachineColumns(MachineColumns),
    FaultyJobs(FaultyJobs),
    Instance(String),
    Start(DateTime),
    Shifts(Week),
    DateOrder(DateOrder),
    Decimal(Decimal),
    Unit(Unit),
    Priority(PriorityOrder),
}

impl Answer {
    pub(super) fn column(role: Option<Role>, header: &str) -> Self {
        Self::Column(Mapping::new(role, header))
    }

    pub(super) fn meaning(self, meaning: impl fmt::Display) -> Choice {
        Choice { answer: self, meaning: meaning.to_string() }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&match self {
            Self::Column(Mapping { role, header, .. }) => {
                format!("--column {}={}", role.map_or("ignore", Role::name), shell_word(header))
            }
            Self::Sheets(names) => {
                let flags = names.iter().map(|name| format!("--sheet {}", shell_word(name)));
                flags.collect::<Vec<_>>().join(" ")
            }
            Self::Routings(path) => format!("--routings {}", shell_word(&path.to_string_lossy())),
            Self::Machines(path) => format!("--machines {}", shell_word(&path.to_string_lossy())),
            Self::SkipSheet(name) => format!("--skip-sheet {}", shell_word(name)),
            Self::Word(Definition { word, sense }) => {
                format!("--word {}={}", shell_word(word), sense.name())
            }
            Self::DueDates(which) => format!("--due-dates {}", value_name(which)),
            Self::RepeatedRows(how) => format!("--repeated-rows {}", value_name(how)),
            Self::MachineColumns(what) => format!("--machine-columns {}", value_name(what)),
            Self::FaultyJobs(what) => format!("--faulty-jobs {}", value_name(what)),
            Self::Instance(name) => format!("--instance {}", shell_word(name)),
            Self::Start(start) => format!("--start \"{}\"", start.strftime("%F %R")),
            Self::Shifts(week) => format!("--shifts \"{week}\""),
            Self::DateOrder(order) => format!("--date-order {}", value_name(order)),
            Self::Decimal(mark) => format!("--decimal {}", value_name(mark)),
            Self::Unit(unit) => format!("--unit {}", value_name(unit)),
            Self::Priority(end) => format!("--priority {}", value_name(end)),
        })
    }
}

/// A word of the file, quoted so that it is safe to paste into a shell.
fn shell_word(text: &str) -> String {
    if text.chars().all(|c| c.is_alphanumeric() || "-_./".contains(c)) {
        text.to_owned()
    } else if text.contains(['"', '$', '`', '\\', '!']) {
        format!("'{}'", text.replace('\'', r"'\''"))
    } else {
        format!("\"{text}\"")
    }
}

impl Options {
    /// The last answer on a subject stands.
    pub fn accept(&mut self, answer: Answer) {
        match answer {
            Answer::Column(mapping) => {
                self.columns.retain(|older| older.header != mapping.header);
                self.columns.push(mapping);
            }
            Answer::Sheets(names) => self.sheets = names,
            Answer::Routings(path) => self.routings = Some(path),
            Answer::Machines(path) => self.machines = Some(path),
            Answer::SkipSheet(name) => self.skipped_sheets.push(name),
            Answer::Word(gloss) => {
                self.words.retain(|older| older.word != gloss.word);
                self.words.push(gloss);
            }
            Answer::DueDates(which) => self.due_dates = Some(which),
            Answer::RepeatedRows(how) => self.repeated_rows = Some(how),
            Answer::MachineColumns(what) => self.machine_columns = Some(what),
            Answer::FaultyJobs(what) => self.faulty_jobs = Some(what),
            Answer::Instance(name) => self.instance = Some(name),
            Answer::Start(start) => self.start = Some(start),
            Answer::Shifts(week) => self.shifts = Some(week),
            Answer::DateOrder(order) => self.date_order = Some(order),
            Answer::Decimal(mark) => self.decimal = Some(mark),
            Answer::Unit(unit) => self.unit = Some(unit),
            Answer::Priority(end) => self.priority = Some(end),
        }
    }
}
