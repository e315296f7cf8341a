//! Whether a column that has no role could change the plan.

use std::collections::{HashMap, HashSet};

use super::centres::{self, UsedNames};
use super::contents::{self, ContentType, is_nothing};
use super::layout::Layout;
use super::marks::{is_called_open, marks_urgent};
use super::progress::has_status_letters;
use super::times;
use crate::files::import::glossary::Glossary;
use crate::files::import::tables::Table;
use crate::files::import::vocabulary::Role::{self, *};
use crate::files::import::vocabulary::values::{NO, is_among};
use crate::files::import::vocabulary::{self, Urgency, hints, matches_any};
use crate::files::import::{numeral, phrase, text};

/// Numbers that all have so many digits are codes: no count in a shop is as large, nor is a
/// spreadsheet's number for a day. A judgement.
const SHORTEST_CODE: usize = 7;

/// What an unread column seems to hold, of the things that could change a plan.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Suspicion {
    Numbers,
    Dates,
    Statuses,
    Priorities,
    Vendors,
    Machines,
    Links,
}

impl Suspicion {
    pub fn name(self) -> &'static str {
        match self {
            Self::Numbers => "times or counts",
            Self::Dates => "dates",
            Self::Statuses => "statuses",
            Self::Priorities => "priorities",
            Self::Vendors => "marks of work that goes outside",
            Self::Machines => "machines",
            Self::Links => "links between jobs",
        }
    }
}

/// Judges unread columns, by their headers and by what the operations name.
pub struct Screening<'a> {
    glossary: Glossary<'a>,
    pub machines: UsedNames,
    pub jobs: HashSet<String>,
    has_weights: bool,
    has_quantities: bool,
}

impl<'a> Screening<'a> {
    pub fn of(layout: &Layout, glossary: Glossary<'a>) -> Self {
        let names = layout.job_tables().filter_map(|table| Some(table.texts(table.column(Job)?)));
        let names: HashSet<_> = names.flatten().collect();
        let jobs = names.into_iter().map(text::key).collect();

        Self {
            glossary,
            machines: centres::used_by(&layout.operations),
            jobs,
            has_weights: layout.has_any_role(&[Weight, Priority]),
            has_quantities: layout.has_role(Quantity),
        }
    }

    /// What the column holds, if that could change the plan.
    pub fn suspect(&self, table: &Table, column: usize) -> Option<Suspicion> {
        let header = &table.headers[column];
        let is_no = |text: &str| is_nothing(text) || is_among(NO, text);
        if is_called_open(header) && contents::are_yes_or_no(table, column) {
            // Under `Active`, it is a no that matters.
            return if table.texts(column).any(is_no) { Some(Suspicion::Statuses) } else { None };
        }
        if table.texts(column).all(is_no) || is_neutral_factor(table, column) {
            return None;
        }
        if is_redundant(table, column) {
            // `Stage` may name the operation and `Material` the part, or they may be statuses.
            let may_be_status = matches!(header.role(), Some(Task | Step | Part));
            return if may_be_status && self.are_statuses(table, column) {
                Some(Suspicion::Statuses)
            } else {
                None
            };
        }
        let are_formulas = contents::sample(table, column).all(|text| text.starts_with('='));
        if are_formulas {
            return if header.is_measure_or_name() { None } else { Some(Suspicion::Numbers) };
        }
        if header.matches(hints::LINK) && !header.matches(hints::DESCRIBES) {
            return Some(Suspicion::Links);
        }
        match contents::kind(table, column) {
            ContentType::Empty => None,
            ContentType::Dates => Some(Suspicion::Dates),
            ContentType::Numbers => self.suspect_numbers(table, column),
            ContentType::Text => self.suspect_words(table, column),
        }
    }

    fn suspect_numbers(&self, table: &Table, column: usize) -> Option<Suspicion> {
        let header = &table.headers[column];
        if header.key.ends_with("status") || header.role() == Some(Status) {
            return Some(Suspicion::Statuses);
        }
        if header.role() == Some(Machine) {
            return self.suspect_words(table, column);
        }
        if self.may_count(table, column) { Some(Suspicion::Numbers) } else { None }
    }

    fn suspect_words(&self, table: &Table, column: usize) -> Option<Suspicion> {
        let header = &table.headers[column];
        if self.are_statuses(table, column) {
            return Some(Suspicion::Statuses);
        }
        if mark_vendors(table, column) {
            return Some(Suspicion::Vendors);
        }
        if self.are_priorities(table, column) {
            return Some(Suspicion::Priorities);
        }
        if header.role() == Some(Basis) {
            return Some(Suspicion::Numbers);
        }
        let is_called_machine = header.role() == Some(Machine)
            || (header.matches(hints::MACHINE) && !header.matches(hints::DESCRIBES));
        if is_called_machine || are_among(table, column, &self.machines) {
            return if follows_machine(table, column) { None } else { Some(Suspicion::Machines) };
        }
        if are_among(table, column, &self.jobs) {
            return if is_copy(table, column, Job) { None } else { Some(Suspicion::Links) };
        }
        in_other_notation(table, column)
    }

    /// Whether a column of numbers may time or count something that no other column does.
    fn may_count(&self, table: &Table, column: usize) -> bool {
        let may_be_lot = !self.has_quantities
            && table.headers[column].matches(hints::MAYBE_NO_MEASURE)
            && contents::are_whole(table, column);
        let may_be_weight = !self.has_weights && table.headers[column].matches(hints::PENALTY);
        may_be_lot || may_be_weight || !(are_codes(table, column) || restates_times(table, column))
    }

    fn are_priorities(&self, table: &Table, column: usize) -> bool {
        let texts = contents::distinct_texts(table, column);
        let known: Vec<_> = texts.iter().filter_map(|it| self.glossary.urgency(it)).collect();
        let header = &table.headers[column];
        if marks_urgent(header) {
            return true;
        }
        let are_words =
            known.len() * 2 > texts.len() && known.iter().any(|&it| it < Urgency::Normal);
        !self.has_weights && (are_words || header.matches(hints::PRIORITY))
    }

    fn are_statuses(&self, table: &Table, column: usize) -> bool {
        let texts = contents::distinct_texts(table, column);
        let statuses: Vec<_> = texts.iter().filter_map(|it| self.glossary.status(it)).collect();
        let is_called_so = table.headers[column].matches(hints::STATUS);
        if statuses.len() == texts.len()
            && statuses.iter().all(|&it| it == vocabulary::Status::Open)
        {
            return false;
        }
        let has_hold = texts.iter().any(|text| matches_any(hints::HELD, &phrase::key(text)));
        let are_letters = texts.len() > 1 && has_status_letters(table, column);
        is_called_so || has_hold || are_letters || statuses.len() * 2 > texts.len()
    }
}

/// Whether the header is known, and the plan has no use for the column or has the same from
/// another.
fn is_redundant(table: &Table, column: usize) -> bool {
    let header = &table.headers[column];
    match header.role() {
        Some(Queue | ExpectedArrival | Part | MachineName) => true,
        Some(Job) => table.has(Job) && contents::kind(table, column) != ContentType::Dates,
        Some(Task | Step) => {
            table.has(Step) || table.has(Task) || contents::kind(table, column) == ContentType::Text
        }
        Some(Priority) => table.has(Weight),
        Some(role) => is_copy(table, column, role),
        None => false,
    }
}

/// Whether the column marks steps as going outside. With no lead times or vendors to say so too,
/// such steps would queue for a machine.
fn mark_vendors(table: &Table, column: usize) -> bool {
    let says_so = |key: &str| matches_any(hints::OUTSIDE, key);
    let texts = contents::distinct_texts(table, column);
    let is_marked = texts.len() > 1 && says_so(&table.headers[column].key);
    let has_vendors = table.has(Lead) || table.has(Vendor);
    table.time_column().is_some()
        && !has_vendors
        && (is_marked || texts.iter().any(|text| says_so(&phrase::key(text))))
}

/// Whether the column only repeats the steps' times. A count that equals them does so by chance.
fn restates_times(table: &Table, column: usize) -> bool {
    let header = &table.headers[column];
    let is_count = header.role() == Some(Count)
        || header.matches(hints::COUNT)
        || header.matches(hints::FACTORS);
    !is_count && times::restates(table, column)
}

/// A crew of 1, or an efficiency of 100%.
fn is_neutral_factor(table: &Table, column: usize) -> bool {
    let key = &table.headers[column].key;
    // A lot size of 100 is no percentage.
    let may_be_percent = !key.contains("size") && !key.contains("grosse");
    let is_neutral = |text: &str| {
        let text = text.trim_end_matches(['%', ' ']);
        let is_one_or_unset = |number: f64| number <= 1.0 && number.fract() == 0.0;
        numeral::approximate(text).is_some_and(is_one_or_unset)
            || (may_be_percent && numeral::unambiguous(text) == Some(100.0))
    };
    matches_any(hints::FACTORS, key) && table.texts(column).all(is_neutral)
}

/// Dates or amounts that are written in a way that no role reads: `2027-W03` under `Delivery week`,
/// or `12 pcs` under `Qty made`.
fn in_other_notation(table: &Table, column: usize) -> Option<Suspicion> {
    let header = &table.headers[column];
    let texts = contents::sample(table, column);
    let with_digits = texts.clone().filter(|text| text::has_digit(text));
    if with_digits.count() * 2 <= texts.count() {
        return None;
    }
    if header.matches(hints::DATE) {
        return Some(Suspicion::Dates);
    }
    let is_time = header.role().is_some_and(Role::is_length) || header.matches(hints::TIME);
    if is_time || header.matches(hints::COUNT) { Some(Suspicion::Numbers) } else { None }
}

/// Numbers that name or price things, and count or time nothing.
fn are_codes(table: &Table, column: usize) -> bool {
    let header = &table.headers[column];
    if header.role().is_some() {
        return false;
    }
    if header.is_measure_or_name() {
        return true;
    }
    let is_long = |text: &str| text.len() >= SHORTEST_CODE && text.parse::<u64>().is_ok();
    let is_code = header.is_code || contents::sample(table, column).all(is_long);
    let may_be_read =
        [hints::MACHINE, hints::TIME, hints::COUNT].iter().any(|it| header.matches(it))
            || header.unit.is_some()
            || header.key == "number";
    let is_unnamed = (header.key.is_empty() && header.unit.is_none()) || header.key == "row";
    (is_code && !may_be_read) || (is_unnamed && numbers_rows(table, column))
}

/// Whether the column counts up from 0 or from 1.
fn numbers_rows(table: &Table, column: usize) -> bool {
    let counts_from = |first: u32| {
        (first..).zip(table.texts(column)).all(|(number, text)| text.parse() == Ok(number))
    };
    counts_from(0) || counts_from(1)
}

/// Whether most of the column's cells are words among these keys.
pub fn are_among(table: &Table, column: usize, keys: &HashSet<String>) -> bool {
    let texts = contents::sample(table, column);
    let is_named =
        |text: &&str| text.split(['|', ';', ',']).any(|it| keys.contains(&text::key(it.trim())));
    texts.clone().filter(is_named).count() * 2 > texts.count()
}

/// Whether the column only describes the row's machine, as its department does: each machine has
/// one value, and none is another machine's name.
fn follows_machine(table: &Table, column: usize) -> bool {
    let Some(machines) = table.column(Machine) else { return false };
    let all: HashSet<_> = table.texts(machines).collect();
    let mut seen = HashMap::new();
    table.rows().filter(|row| !row.at(column).is_blank()).all(|row| {
        let machine = row.at(machines).text;
        let text = row.at(column).text;
        (text == machine || !all.contains(text)) && *seen.entry(machine).or_insert(text) == text
    })
}

fn is_copy(table: &Table, column: usize, role: Role) -> bool {
    let Some(original) = table.column(role).filter(|&it| it != column) else { return false };
    table
        .rows()
        .all(|row| row.at(column).is_blank() || row.at(column).text == row.at(original).text)
}
