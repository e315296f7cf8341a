//! What a user can tell the readers. Each field but `merging` is also a flag.

use std::collections::HashMap;
use std::path::PathBuf;
use std::str::FromStr;

use clap::ValueEnum;
use encoding_rs::Encoding;
use jiff::civil::DateTime;

use super::numeral::Decimal;
use super::text;
use super::vocabulary::{Role, Sense, Unit};
use crate::shop::dates::{self, DateOrder};
use crate::shop::{Invalid, Members, Week};
use crate::words::{list, suggestion};

#[derive(Clone, Debug, Default, PartialEq, clap::Args)]
#[group(id = "import")]
pub struct Options {
    /// Make each job due at its release plus F times its work, rounded down
    #[arg(long, value_name = "F", value_parser = factor, allow_negative_numbers = true)]
    pub due_factor: Option<f64>,
    /// A table of routings, joined to the orders by part
    #[arg(long, value_name = "FILE")]
    pub routings: Option<PathBuf>,
    /// A table of changeovers: from, to and time, or a matrix with a row for each from
    #[arg(long, value_name = "FILE")]
    pub changeovers: Option<PathBuf>,
    /// A table of machines, work centres and their hours, or LEKIN's .mch
    #[arg(long, value_name = "FILE")]
    pub machines: Option<PathBuf>,
    /// Say what a column holds, as in due="Ship by" or detail=Setup (repeatable)
    #[arg(long = "column", value_name = "ROLE=HEADER")]
    pub columns: Vec<Mapping>,
    /// Read only this sheet of a workbook (repeatable)
    #[arg(long = "sheet", value_name = "NAME")]
    pub sheets: Vec<String>,
    /// Leave this sheet of a workbook out (repeatable)
    #[arg(long = "skip-sheet", value_name = "NAME")]
    pub skipped_sheets: Vec<String>,
    /// Say what a status or a priority means, as in Parked=cancelled or AOG=urgent (repeatable)
    #[arg(long = "word", value_name = "WORD=MEANING")]
    pub words: Vec<Definition>,
    /// Which counts where a job's rows give different due dates
    #[arg(long, value_name = "WHICH", ignore_case = true)]
    pub due_dates: Option<WhichDue>,
    /// How often to count an operation that a report repeats, say for each of its materials
    #[arg(long, value_name = "HOW", ignore_case = true)]
    pub repeated_rows: Option<Repeats>,
    /// What columns of machines are, where each job has one row
    #[arg(long, value_name = "WHAT", ignore_case = true)]
    pub machine_columns: Option<MachineColumns>,
    /// What to do about jobs with a row that cannot be read [default: refuse]
    #[arg(long, value_name = "WHAT", ignore_case = true)]
    pub faulty_jobs: Option<FaultyJobs>,
    /// The instance to take from a bundle of benchmarks
    #[arg(long, value_name = "NAME")]
    pub instance: Option<String>,
    /// When a dated shop starts, as in "2027-01-04 08:00"
    #[arg(long, value_name = "DATETIME", value_parser = dates::flag)]
    pub start: Option<DateTime>,
    /// Weekly hours, as in "mon-fri 08:00-12:00,12:30-16:30"
    #[arg(long, value_name = "SPEC")]
    pub shifts: Option<Week>,
    /// How to read a date such as 03/04/2027
    #[arg(long, value_name = "ORDER", ignore_case = true)]
    pub date_order: Option<DateOrder>,
    /// The decimal mark in a number such as 1,250
    #[arg(long, value_name = "MARK", ignore_case = true)]
    pub decimal: Option<Decimal>,
    /// The unit of a table's times where neither cell nor header gives one
    #[arg(long, value_name = "UNIT", ignore_case = true)]
    pub unit: Option<Unit>,
    /// Which end of a priority column matters most
    #[arg(long, value_name = "END", ignore_case = true)]
    pub priority: Option<PriorityOrder>,
    /// The code page of a text file, such as windows-1250
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<&'static Encoding>,
    #[arg(skip)]
    pub merging: Option<Merging>,
}

/// What a reader needs to know of the scenario that its file is to be merged into.
#[derive(Clone, Debug, PartialEq)]
pub struct Merging {
    /// By the keys of their names.
    pub centres: HashMap<String, Members>,
    pub has_hours: bool,
    /// Whether `--sheet` comes from an earlier export, so that this one need not have the sheets.
    pub remembers_sheets: bool,
}

impl Options {
    /// The further files that are read with the first.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.routings.iter().chain(&self.changeovers).chain(&self.machines).cloned()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum PriorityOrder {
    LowFirst,
    HighFirst,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum WhichDue {
    Earliest,
    Latest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Repeats {
    Once,
    Each,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum MachineColumns {
    /// Each job visits them from left to right
    Route,
    /// Each job needs one of them
    Choice,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum FaultyJobs {
    Refuse,
    Skip,
}

/// `WORD=MEANING`.
#[derive(Clone, Debug, PartialEq)]
pub struct Definition {
    pub word: String,
    pub sense: Sense,
}

impl FromStr for Definition {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let (word, name) = text
            .rsplit_once('=')
            .ok_or_else(|| Invalid::new("write WORD=MEANING, as in Parked=cancelled"))?;
        let name = dashed(name);
        let Some(sense) = Sense::all().find(|sense| sense.name() == name) else {
            let all = list(Sense::all().map(Sense::name), usize::MAX);
            return Err(Invalid::new(format!("\"{name}\" is not a meaning; they are {all}")));
        };
        Ok(Self { word: text::tidy(word).into_owned(), sense })
    }
}

/// As it is written after its flag.
pub(super) fn value_name(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

fn dashed(name: &str) -> String {
    name.trim().to_lowercase().replace(['_', ' '], "-")
}

/// `ROLE=HEADER`. In place of a header, `#3` is the third column. `Sheet!` may stand before either.
#[derive(Clone, Debug, PartialEq)]
pub struct Mapping {
    /// `None` ignores the column.
    pub role: Option<Role>,
    pub header: String,
    /// Whether it comes from an earlier export, so that this one need not have the column.
    pub is_remembered: bool,
}

impl Mapping {
    pub fn new(role: Option<Role>, header: &str) -> Self {
        Self { role, header: header.to_owned(), is_remembered: false }
    }
}

impl FromStr for Mapping {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let parts = text.split_once('=').filter(|(_, header)| !header.trim().is_empty());
        let (name, header) =
            parts.ok_or_else(|| Invalid::new("write ROLE=HEADER, as in due=\"Ship by\""))?;
        let name = dashed(name);
        let role = Role::offered().find(|role| role.name() == name);
        if role.is_none() && name != "ignore" {
            let names = || Role::offered().map(Role::name).chain(["ignore"]);
            let all = list(names(), usize::MAX);
            let close = suggestion(&name, names());
            return Err(Invalid::new(format!("\"{name}\" is not a role; they are {all}{close}")));
        }
        Ok(Self::new(role, header.trim()))
    }
}

fn factor(text: &str) -> Result<f64, Invalid> {
    check_factor(text.parse().map_err(|_| Invalid::new("write a number such as 1.3"))?)
}

pub(super) fn check_factor(factor: f64) -> Result<f64, Invalid> {
    if !(0.0..=1e6).contains(&factor) {
        return Err(Invalid::new(format!("a due factor runs from 0 to 1000000, not {factor}")));
    }
    Ok(factor)
}

fn encoding(label: &str) -> Result<&'static Encoding, Invalid> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| Invalid::new("write a name such as utf-8, windows-1252 or shift_jis"))
}
