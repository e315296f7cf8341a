//! Hours that are given day by day or shift by shift, and the weeks that they add up to.

use std::collections::HashMap;

use super::machine_lists::machine_names;
use crate::files::import::error::ImportError;
use crate::files::import::hours::{self, OpenHours, WeeklyPeriod};
use crate::files::import::report::Report;
use crate::files::import::roles::{Layout, has_hours, is_nothing};
use crate::files::import::tables::{Cell, Row, Table};
use crate::files::import::vocabulary::Role;
use crate::files::import::vocabulary::hours::{AND, CLOSED};
use crate::files::import::vocabulary::values::{NO, YES, is_among};
use crate::files::import::warning::Warning;
use crate::files::import::{numeral, text};
use crate::shop::Week;

/// The working periods in all the rows that are about one machine or one shift.
pub struct WeeklyHours<'a> {
    /// A cell of the first of those rows.
    pub cell: Cell<'a>,
    spans: Vec<WeeklyPeriod>,
}

impl WeeklyHours<'_> {
    pub fn week(&self) -> Result<Week, ImportError> {
        hours::week(&self.spans).map_err(|why| self.cell.row.fault(why))
    }
}

#[derive(Default)]
pub struct HoursTables<'a> {
    /// In the order of the rows.
    pub of_machines: Vec<WeeklyHours<'a>>,
    /// Of all the shifts together.
    pub of_shop: Option<WeeklyHours<'a>>,
    /// By the key of the shift's name.
    named: HashMap<String, Vec<WeeklyPeriod>>,
}

impl<'a> HoursTables<'a> {
    /// A day that is given as a number of hours begins at the minute `usual_start`.
    pub fn read(layout: &'a Layout, usual_start: u32, report: &mut Report) -> Self {
        let mut tables = Self::default();
        let mut indexes = HashMap::new();
        let lists = layout.machines.iter().filter(|table| has_hours(table));
        for row in lists.flat_map(Table::rows) {
            let spans = spans(row, usual_start, report);
            let Some(cell) = machine_names(row).next() else { continue };
            if !has_entry(row) {
                continue;
            }
            let index = *indexes.entry(cell.key()).or_insert(tables.of_machines.len());
            match tables.of_machines.get_mut(index) {
                Some(hours) => hours.spans.extend(spans),
                None => tables.of_machines.push(WeeklyHours { cell, spans }),
            }
        }
        for row in layout.shifts.iter().flat_map(Table::rows) {
            let spans = spans(row, usual_start, report);
            if let Some(name) = row.value(Role::Shift) {
                tables.named.entry(name.key()).or_default().extend(&spans);
            }
            let cell = row.at(row.table.own_columns.start);
            tables
                .of_shop
                .get_or_insert(WeeklyHours { cell, spans: Vec::new() })
                .spans
                .extend(spans);
        }
        tables
    }

    /// The hours in a cell: the names of shifts, or a week spelt out.
    pub fn week_in(&self, cell: Cell) -> Result<Week, ImportError> {
        let shift = |name: &str| self.named.get(&text::key(name));
        let names =
            if shift(cell.text).is_some() { vec![cell.text] } else { text::split(cell.text, AND) };
        let Some(unknown) = names.iter().find(|name| shift(name).is_none()) else {
            let spans: Vec<_> = names.into_iter().filter_map(shift).flatten().copied().collect();
            return hours::week(&spans).map_err(|why| cell.fault(why));
        };
        cell.text.parse().map_err(|why| {
            if self.named.is_empty() {
                return cell.fault(why);
            }
            cell.fault(format!("there is no shift \"{unknown}\" on the sheet of shifts"))
        })
    }
}

/// Whether the row gives any hours. One that does not leaves its machine those of the shop.
fn has_entry(row: Row) -> bool {
    row.value(Role::Opens).is_some() || row.values(Role::Weekday).next().is_some()
}

fn spans(row: Row, usual_start: u32, report: &mut Report) -> Vec<WeeklyPeriod> {
    let ranges = report.keep(ranges(row)).unwrap_or_default();
    let mut spans = Vec::new();
    if !row.table.has(Role::Weekday) {
        for day in days(row, report) {
            spans.extend(ranges.iter().map(|hours| hours.on(day)));
        }
    }
    for cell in row.values(Role::Weekday) {
        spans.extend(of_weekday(cell, &ranges, usual_start, report));
    }
    spans
}

/// The row's own start and end, or the ranges in one cell.
fn ranges(row: Row) -> Result<Vec<OpenHours>, ImportError> {
    let Some(opens) = row.value(Role::Opens).filter(|cell| !is_among(CLOSED, cell.text)) else {
        return Ok(Vec::new());
    };
    let Some(closes) = row.cell(Role::Closes) else {
        return hours::ranges(opens.text).ok_or_else(|| not_hours(opens));
    };
    let minute = |cell: Cell| {
        let why = || format!("{} is not a time of day; write it like 07:30", cell.shown());
        hours::minute_of_day(cell.text).ok_or_else(|| cell.fault(why()))
    };
    Ok(vec![OpenHours { opens: minute(opens)?, closes: minute(closes)? }])
}

fn days(row: Row, report: &mut Report) -> Vec<usize> {
    let Some(cell) = row.value(Role::Days) else {
        if has_entry(row) {
            let why = "hours that name no days were taken for Monday to Friday";
            report.warn(Warning::new(row.table.sheet.place(), why));
        }
        return (0..5).collect();
    };
    let why = || cell.fault(format!("{} are not days; write them like Mon-Fri", cell.shown()));
    report.keep(row.table.day_names.days(cell.text).ok_or_else(why)).unwrap_or_default()
}

/// A weekday's cell holds its hours, their number, or a mark that the row's own `ranges` apply.
fn of_weekday(
    cell: Cell,
    ranges: &[OpenHours],
    usual_start: u32,
    report: &mut Report,
) -> Vec<WeeklyPeriod> {
    let Some(day) = cell.header().and_then(|header| cell.row.table.day_names.day_of(header)) else {
        report.fault(cell.fault("the header names no day of the week"));
        return Vec::new();
    };
    let on_day = |ranges: &[OpenHours]| ranges.iter().map(|hours| hours.on(day)).collect();
    if is_nothing(cell.text) || is_among(CLOSED, cell.text) || is_among(NO, cell.text) {
        return Vec::new();
    }
    if !ranges.is_empty() && is_among(YES, cell.text) {
        return on_day(ranges);
    }
    if let Some(ranges) = hours::ranges(cell.text) {
        return on_day(&ranges);
    }
    let Some(length @ 0.1..=24.0) = numeral::unambiguous(cell.text) else {
        report.fault(not_hours(cell));
        return Vec::new();
    };
    if ranges.is_empty() {
        report.note("Days given as a number of hours begin at the time of day of the start.");
    }
    let opens = ranges.first().map_or(usual_start, |range| range.opens);
    on_day(&[OpenHours::lasting(opens, length)])
}

fn not_hours(cell: Cell) -> ImportError {
    cell.fault(format!("{} are not hours; write them like 08:00-12:00, 13:00-17:00", cell.shown()))
}
