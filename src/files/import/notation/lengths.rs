//! Lengths of time in cells, and their units.

use std::fmt::Display;

use super::dates::Dates;
use super::numbers::Numbers;
use crate::files::import::error::{ImportError, ambiguity};
use crate::files::import::numeral::amounts;
use crate::files::import::options::Options;
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::tables::{Cell, Table, unit_in, values};
use crate::files::import::text;
use crate::files::import::vocabulary::{Role, Unit};
use crate::shop::Time;

/// A day that elapses has 24 hours, but a day of work may not.
#[derive(Clone, Copy, PartialEq)]
pub enum TimeKind {
    Work,
    Elapsed,
}

pub struct TimeUnits {
    numbers: Numbers,
    /// The unit of a number that has none.
    bare: Unit,
    shop: Unit,
    /// The durations' unit, if that is not hours and was assumed for a column that has none.
    borrowed: Option<Unit>,
    /// Whether the durations are taken as hours only because nothing gives their unit.
    assumes_hours: bool,
}

/// A column that holds amounts of time.
struct TimeColumn<'a> {
    table: &'a Table<'a>,
    column: usize,
    unit: Option<Unit>,
}

impl TimeUnits {
    pub fn hours(numbers: Numbers) -> Self {
        Self { numbers, bare: Unit::Hours, shop: Unit::Hours, borrowed: None, assumes_hours: false }
    }

    pub fn survey(
        options: &Options,
        numbers: Numbers,
        dates: &Dates,
        tables: &[&Table],
        report: &mut Report,
    ) -> Self {
        let timed = timed_columns(tables, dates);
        let stated = options.unit.or_else(|| unit_of_durations(tables));
        if stated.is_none() {
            report.keep(check_all_hours(&timed));
        }
        let is_dated = dates.clock().is_some();
        let bare = stated.unwrap_or(Unit::Hours);
        let columns_agree = timed.iter().all(|column| column.unit.is_none_or(|unit| unit == bare));
        let keeps_unit = !is_dated && (columns_agree || options.unit.is_some());
        let shop = if keeps_unit { bare } else { Unit::Hours };
        let is_guessed = options.unit.is_none() && timed.iter().any(|column| column.unit.is_none());
        let borrowed = if is_guessed && bare != Unit::Hours { Some(bare) } else { None };

        if is_dated && !dates.are_present() && values(tables, &[Role::Due]).next().is_some() {
            report.note("Due dates are numbers: they count from the start, unless they spell a date near it.");
        }
        let has_units = is_dated || stated.is_some();
        if is_guessed && (has_units || has_units_in_cells(tables)) {
            let unit = bare.name();
            report
                .note(format!("Numbers without a unit were taken as {unit}; --unit changes that."));
        } else if has_units {
            report.note(format!("Times are shown in {}.", shop.name()));
        }
        Self { numbers, bare, shop, borrowed, assumes_hours: stated.is_none() }
    }

    pub fn borrowed(&self) -> Option<Unit> {
        self.borrowed
    }

    pub fn assumes_hours(&self) -> bool {
        self.assumes_hours
    }

    pub fn convert(
        &self,
        cell: Cell,
        number: f64,
        unit: Unit,
        measure: TimeKind,
    ) -> Result<f64, ImportError> {
        if unit == self.shop {
            return Ok(number);
        }
        if measure == TimeKind::Work && [unit, self.shop].contains(&Unit::Days) {
            return Err(cell.fault("a day of work may be 8 hours or 24; give this time in hours"));
        }
        Ok(number * unit.seconds() / self.shop.seconds())
    }

    /// In the shop's unit. `None` means that the cell is not shaped like an amount of time.
    pub fn amount(&self, cell: Cell, measure: TimeKind) -> Result<Option<f64>, ImportError> {
        let column_unit = cell.header().and_then(|header| header.unit).unwrap_or(self.bare);
        let convert = |number, unit| self.convert(cell, number, unit, measure);
        let text = text::plain(cell.text);
        if let Some(number) = self.numbers.parse(cell, &text)? {
            let beside = if number == 0.0 { None } else { unit_beside(cell)? };
            return convert(number, beside.unwrap_or(column_unit)).map(Some);
        }
        let lower = text.to_lowercase();
        if lower.contains(':')
            && let Ok(hours) = lower.trim_end_matches([' ', 'h']).parse::<Time>()
        {
            let is_under_small_unit = matches!(column_unit, Unit::Minutes | Unit::Seconds);
            if is_under_small_unit && lower.matches(':').count() == 1 && !lower.ends_with('h') {
                let why = format!("{} may be h:mm or mm:ss; write it as h:mm:ss", cell.shown());
                return Err(cell.fault(why));
            }
            return convert(hours.to_f64(), Unit::Hours).map(Some);
        }
        let Some(parts) = amounts(&lower) else { return Ok(None) };
        let mut sum = 0.0;
        for part in parts {
            let Some(number) = self.numbers.parse(cell, part.number)? else { return Ok(None) };
            sum += convert(number, part.unit)?;
        }
        Ok(Some(sum))
    }
}

/// The unit that the cell's row gives it, if the table has a column for that.
fn unit_beside(cell: Cell) -> Result<Option<Unit>, ImportError> {
    let Some(column) = cell.row.table.unit_columns.of(cell.column) else { return Ok(None) };
    let beside = cell.row.at(column);
    let why = || format!("{} is not a unit of time; write h, min or s", beside.shown());
    unit_in(beside.text).map(Some).ok_or_else(|| beside.fault(why()))
}

fn has_units_in_cells(tables: &[&Table]) -> bool {
    values(tables, &Role::LENGTHS).any(|cell| cell.text.ends_with(char::is_alphabetic))
}

fn unit_of_durations(tables: &[&Table]) -> Option<Unit> {
    tables.iter().find_map(|table| {
        table.time_columns().into_iter().find_map(|column| table.headers[column].unit)
    })
}

/// In a file without dates, moments are amounts of time too.
fn timed_columns<'a>(tables: &[&'a Table], dates: &Dates) -> Vec<TimeColumn<'a>> {
    let moments: &[Role] = if dates.are_present() { &[] } else { &Role::MOMENTS };
    let mut timed = Vec::new();
    for &table in tables {
        let moments = moments.iter().filter_map(|&role| table.column(role));
        for column in table.length_columns().chain(moments) {
            timed.push(TimeColumn { table, column, unit: table.headers[column].unit });
        }
    }
    timed
}

/// Durations without a unit are in hours, unless another column's unit puts that in doubt.
fn check_all_hours(timed: &[TimeColumn]) -> Result<(), ImportError> {
    for &TimeColumn { table, column, unit } in timed {
        if let Some(unit) = unit
            && unit != Unit::Hours
            && table.role_at(column) != Some(Role::Lead)
        {
            let label = table.label(column);
            let why = format!("{label} is in {}, but the durations have no unit", unit.name());
            return Err(which_unit(table.header_place(), why, unit, "the durations"));
        }
    }
    Ok(())
}

/// Asks whether `what` are in hours or in the `other` unit.
pub fn which_unit(place: impl Display, why: String, other: Unit, what: &str) -> ImportError {
    let choice = |unit: Unit| Answer::Unit(unit).meaning(format!("{what} are in {}", unit.name()));
    ambiguity(
        place,
        why,
        format!("What unit are {what} in?"),
        vec![choice(Unit::Hours), choice(other)],
    )
}
