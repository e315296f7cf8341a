//! Whether a column that has no role could change the plan.

use std::collections::{HashMap, HashSet};

use super::centres::{self, Used};
use super::contents::{self, Kind, SAMPLE};
use super::layout::Layout;
use super::marks::{is_called_open, marks_urgent};
use super::progress::has_letters;
use super::setups::is_nil;
use super::times;
use crate::files::import::figure::Figure;
use crate::files::import::glossary::Glossary;
use crate::files::import::phrase;
use crate::files::import::tables::Table;
use crate::files::import::text;
use crate::files::import::vocabulary::Role::{self, *};
use crate::files::import::vocabulary::values::{NO, is_among};
use crate::files::import::vocabulary::{Status as Stage, Urgency, any_fits, hints};

/// No count in a shop has as many figures throughout, nor has the number of a spreadsheet's day.
const SHORTEST_CODE: usize = 7;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Holds {
    Numbers,
    Dates,
    Statuses,
    Priorities,
    Vendors,
    Machines,
    Links,
}

impl Holds {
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

/// What the operations name, by which a column of any table is known to name the same.
pub struct Named<'a> {
    glossary: Glossary<'a>,
    pub machines: Used,
    pub jobs: HashSet<String>,
    has_weights: bool,
    has_quantities: bool,
}

impl<'a> Named<'a> {
    pub fn of(layout: &Layout, glossary: Glossary<'a>) -> Self {
        let names = layout.job_tables().filter_map(|table| Some(table.texts(table.column(Job)?)));
        let names: HashSet<_> = names.flatten().collect();
        let jobs = names.into_iter().map(text::key).collect();
        let has = |role| layout.job_tables().any(|table| table.has(role));
        Self {
            glossary,
            machines: centres::used_by(&layout.operations),
            jobs,
            has_weights: has(Weight) || has(Priority),
            has_quantities: has(Quantity),
        }
    }

    /// What the column holds, if that could change the plan.
    pub fn suspect(&self, table: &Table, column: usize) -> Option<Holds> {
        let header = &table.headers[column];
        let describes = any_fits(hints::DESCRIBES, &header.key);
        let is_no = |text: &str| is_nil(text) || is_among(NO, text);
        if is_called_open(header) && contents::are_marks(table, column) {
            // Under `Active`, it is a no that matters.
            return table.texts(column).any(is_no).then_some(Holds::Statuses);
        }
        if table.texts(column).all(is_no) || is_neutral_factor(table, column) {
            return None;
        }
        if is_known_to_be_idle(table, column) {
            // `Stage` may name the operation and `Material` the part, or they may be statuses.
            let may_be_status = matches!(header.role(), Some(Task | Step | Part));
            return (may_be_status && self.are_statuses(table, column)).then_some(Holds::Statuses);
        }
        if contents::sample(table, column).all(|text| text.starts_with('=')) {
            return (!header.is_called_harmless()).then_some(Holds::Numbers);
        }
        if any_fits(hints::LINK, &header.key) && !describes {
            return Some(Holds::Links);
        }
        let is_called_machine =
            header.role() == Some(Machine) || (any_fits(hints::MACHINE, &header.key) && !describes);
        match contents::kind(table, column) {
            Kind::Empty => None,
            Kind::Dates => Some(Holds::Dates),
            Kind::Numbers if header.key.ends_with("status") || header.role() == Some(Status) => {
                Some(Holds::Statuses)
            }
            Kind::Numbers if header.role() != Some(Machine) => {
                self.may_count(table, column).then_some(Holds::Numbers)
            }
            _ if self.are_statuses(table, column) => Some(Holds::Statuses),
            _ if mark_vendors(table, column) => Some(Holds::Vendors),
            _ if self.are_priorities(table, column) => Some(Holds::Priorities),
            _ if header.role() == Some(Basis) => Some(Holds::Numbers),
            _ if is_called_machine || are_among(table, column, &self.machines) => {
                (!follows_machine(table, column)).then_some(Holds::Machines)
            }
            _ if are_among(table, column, &self.jobs) => {
                (!is_copy(table, column, Job)).then_some(Holds::Links)
            }
            _ => in_other_notation(table, column),
        }
    }

    /// Whether a column of numbers may time or count something that no other column does.
    fn may_count(&self, table: &Table, column: usize) -> bool {
        let may_be_lot = !self.has_quantities
            && any_fits(hints::MAYBE_NO_MEASURE, &table.headers[column].key)
            && contents::are_whole(table, column);
        let may_be_weight =
            !self.has_weights && any_fits(hints::PENALTY, &table.headers[column].key);
        may_be_lot || may_be_weight || !(are_codes(table, column) || restates_times(table, column))
    }

    fn are_priorities(&self, table: &Table, column: usize) -> bool {
        let texts: HashSet<_> = table.texts(column).take(SAMPLE * 10).collect();
        let known: Vec<_> = texts.iter().filter_map(|it| self.glossary.urgency(it)).collect();
        let header = &table.headers[column];
        if marks_urgent(header) {
            return true;
        }
        let are_words =
            known.len() * 2 > texts.len() && known.iter().any(|&it| it < Urgency::Normal);
        !self.has_weights && (are_words || any_fits(hints::PRIORITY, &header.key))
    }

    fn are_statuses(&self, table: &Table, column: usize) -> bool {
        let texts: HashSet<_> = table.texts(column).take(SAMPLE * 10).collect();
        let statuses: Vec<_> = texts.iter().filter_map(|it| self.glossary.status(it)).collect();
        let is_called_so = any_fits(hints::STATUS, &table.headers[column].key);
        if statuses.len() == texts.len() && statuses.iter().all(|&it| it == Stage::Open) {
            return false;
        }
        let has_hold = texts.iter().any(|text| any_fits(hints::HELD, &phrase::key(text)));
        let are_letters = texts.len() > 1 && has_letters(table, column);
        is_called_so || has_hold || are_letters || statuses.len() * 2 > texts.len()
    }
}

/// What is recognised, and left unread for a reason that the summary or the manual gives.
fn is_known_to_be_idle(table: &Table, column: usize) -> bool {
    let header = &table.headers[column];
    match header.role() {
        Some(Queue | ExpectedArrival | Part | MachineName) => true,
        Some(Job) => table.has(Job) && contents::kind(table, column) != Kind::Dates,
        Some(Task | Step) => {
            table.has(Step) || table.has(Task) || contents::kind(table, column) == Kind::Text
        }
        Some(Priority) => table.has(Weight),
        Some(role) => is_copy(table, column, role),
        None => false,
    }
}

/// Unless lead times have made vendors of them, such steps would queue for a machine.
fn mark_vendors(table: &Table, column: usize) -> bool {
    let says_so = |key: &str| any_fits(hints::OUTSIDE, key);
    let texts: HashSet<_> = table.texts(column).take(SAMPLE * 10).collect();
    let is_marked = texts.len() > 1 && says_so(&table.headers[column].key);
    let has_vendors = table.has(Lead) || table.has(Vendor);
    table.time_column().is_some()
        && !has_vendors
        && (is_marked || texts.iter().any(|text| says_so(&phrase::key(text))))
}

/// A count may equal the times by chance.
fn restates_times(table: &Table, column: usize) -> bool {
    let header = &table.headers[column];
    let is_count = header.role() == Some(Count)
        || any_fits(hints::COUNT, &header.key)
        || any_fits(hints::FACTORS, &header.key);
    !is_count && times::restates(table, column)
}

/// A crew of 1, or an efficiency of 100%.
fn is_neutral_factor(table: &Table, column: usize) -> bool {
    let key = &table.headers[column].key;
    let may_be_percent = !key.contains("size") && !key.contains("grosse");
    let is_neutral = |text: &str| match Figure::of(text.trim_end_matches(['%', ' '])) {
        Some(Figure::Clear(100.0, _)) => may_be_percent,
        Some(Figure::Clear(number, _) | Figure::Either { point: number, .. }) => {
            number <= 1.0 && number.fract() == 0.0
        }
        None => false,
    };
    any_fits(hints::FACTORS, key) && table.texts(column).all(is_neutral)
}

/// Such as `2027-W03` under `Delivery week`, or `12 pcs` under `Qty made`.
fn in_other_notation(table: &Table, column: usize) -> Option<Holds> {
    let key = &table.headers[column].key;
    let texts = contents::sample(table, column);
    let with_figures = texts.clone().filter(|text| text.contains(|c: char| c.is_ascii_digit()));
    if with_figures.count() * 2 <= texts.count() {
        return None;
    }
    if any_fits(hints::DATE, key) {
        return Some(Holds::Dates);
    }
    let is_length = table.headers[column].role().is_some_and(|role| Role::LENGTHS.contains(&role));
    (is_length || any_fits(hints::TIME, key) || any_fits(hints::COUNT, key))
        .then_some(Holds::Numbers)
}

/// Numbers that name or price things, and count or time nothing.
fn are_codes(table: &Table, column: usize) -> bool {
    let header = &table.headers[column];
    if header.role().is_some() {
        return false;
    }
    if header.is_called_harmless() {
        return true;
    }
    let is_long = |text: &str| text.len() >= SHORTEST_CODE && text.parse::<u64>().is_ok();
    let is_code = header.is_code || contents::sample(table, column).all(is_long);
    let may_be_read =
        [hints::MACHINE, hints::TIME, hints::COUNT].iter().any(|it| any_fits(it, &header.key))
            || header.unit.is_some()
            || header.key == "number";
    let first = table.texts(column).next().and_then(|text| text.parse::<u32>().ok());
    let numbers_rows = first.is_some_and(|first| {
        let mut numbers = (first..).zip(table.texts(column));
        first <= 1 && numbers.all(|(number, text)| text.parse() == Ok(number))
    });
    let is_unnamed = header.key.is_empty() && header.unit.is_none() || header.key == "row";
    (is_code && !may_be_read) || (is_unnamed && numbers_rows)
}

/// Whether most of the column's cells are words among these keys.
pub fn are_among(table: &Table, column: usize, keys: &HashSet<String>) -> bool {
    let texts = contents::sample(table, column);
    let is_named =
        |text: &&str| text.split(['|', ';', ',']).any(|it| keys.contains(&text::key(it.trim())));
    texts.clone().filter(is_named).count() * 2 > texts.count()
}

/// Whether the row's machine settles the column, as it does its department, and no cell names
/// another machine.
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
