//! Whether a column that has no role could change the plan.

use std::collections::{HashMap, HashSet};

use super::centres::{self, Used};
use super::contents::{self, Kind, SAMPLE};
use super::layout::Layout;
use super::setups::is_nil;
use super::times;
use crate::files::import::glossary::Glossary;
use crate::files::import::tables::Table;
use crate::files::import::text;
use crate::files::import::vocabulary::Role::{self, *};
use crate::files::import::vocabulary::values::{NO, is_among};
use crate::files::import::vocabulary::{Status as Stage, any_fits, headers, hints};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Holds {
    Numbers,
    Dates,
    Statuses,
    Machines,
    Links,
}

impl Holds {
    pub fn name(self) -> &'static str {
        ["times or counts", "dates", "statuses", "machines", "links between jobs"][self as usize]
    }
}

/// What the operations name, by which a column of any table is known to name the same.
pub struct Named<'a> {
    glossary: Glossary<'a>,
    pub machines: Used,
    pub jobs: HashSet<String>,
}

impl<'a> Named<'a> {
    pub fn of(layout: &Layout, glossary: Glossary<'a>) -> Self {
        let names = layout.job_tables().filter_map(|table| Some(table.texts(table.column(Job)?)));
        let names: HashSet<_> = names.flatten().collect();
        let jobs = names.into_iter().map(text::key).collect();
        Self { glossary, machines: centres::used_by(&layout.operations), jobs }
    }

    /// What the column holds, if that could change the plan.
    pub fn suspect(&self, table: &Table, column: usize) -> Option<Holds> {
        let header = &table.headers[column];
        let describes = any_fits(hints::DESCRIBES, &header.key);
        let is_no = |text: &str| is_nil(text) || is_among(NO, text);
        if table.texts(column).all(is_no) || is_known_to_be_idle(table, column) {
            return None;
        }
        if contents::sample(table, column).all(|text| text.starts_with('=')) {
            return (!any_fits(hints::HARMLESS, &header.key)).then_some(Holds::Numbers);
        }
        if any_fits(hints::LINK, &header.key) && !describes {
            return Some(Holds::Links);
        }
        let is_called_machine =
            header.role() == Some(Machine) || (any_fits(hints::MACHINE, &header.key) && !describes);
        match contents::kind(table, column) {
            Kind::Empty => None,
            Kind::Dates => Some(Holds::Dates),
            Kind::Numbers if header.role() != Some(Machine) => (!are_codes(table, column)
                && !times::restates(table, column))
            .then_some(Holds::Numbers),
            _ if self.are_statuses(table, column) => Some(Holds::Statuses),
            _ if header.role() == Some(Basis) => Some(Holds::Numbers),
            _ if is_called_machine || are_among(table, column, &self.machines) => {
                (!follows_machine(table, column)).then_some(Holds::Machines)
            }
            _ if are_among(table, column, &self.jobs) => {
                (!is_copy(table, column, Job)).then_some(Holds::Links)
            }
            _ => None,
        }
    }

    fn are_statuses(&self, table: &Table, column: usize) -> bool {
        let texts: HashSet<_> = table.texts(column).take(SAMPLE * 10).collect();
        let statuses: Vec<_> = texts.iter().filter_map(|it| self.glossary.status(it)).collect();
        let is_called_so = any_fits(hints::STATUS, &table.headers[column].key);
        if statuses.len() == texts.len() && statuses.iter().all(|&it| it == Stage::Open) {
            return false;
        }
        is_called_so || statuses.len() * 2 > texts.len()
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

/// Numbers that name or price things, and count or time nothing.
fn are_codes(table: &Table, column: usize) -> bool {
    let header = &table.headers[column];
    if header.role().is_some() {
        return false;
    }
    if any_fits(hints::HARMLESS, &header.key) {
        return !any_fits(hints::TIME, &header.key) && !any_fits(hints::COUNT, &header.key);
    }
    let is_called_code = headers::ID_ENDINGS.iter().any(|ending| header.key.ends_with(ending));
    let may_be_read = any_fits(hints::MACHINE, &header.key) || header.key == "number";
    let first = table.texts(column).next().and_then(|text| text.parse::<u32>().ok());
    let numbers_rows = first.is_some_and(|first| {
        let mut numbers = (first..).zip(table.texts(column));
        first <= 1 && numbers.all(|(number, text)| text.parse() == Ok(number))
    });
    let is_unnamed = header.key.is_empty() && header.unit.is_none() || header.key == "row";
    (is_called_code && !may_be_read) || (is_unnamed && numbers_rows)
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
