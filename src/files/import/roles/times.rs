//! Which column gives the steps their times, and what those times are for.

use std::collections::HashMap;

use super::contents::{self, Kind, SAMPLE, rough_number};
use super::setups::is_nil;
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::tables::{Row, Table};
use crate::files::import::vocabulary::Role::*;
use crate::files::import::vocabulary::{Unit, any_fits, headers, hints};
use crate::files::import::warning::Warning;
use crate::shop::Time;

/// Exports round their totals, often to a hundredth of an hour.
const ROUNDING: f64 = 0.02;

/// Leaves one of durations, piece times and rates: the user's choice, or else the most direct.
pub fn choose(table: &mut Table) {
    if let Some(rate) = table.column(Rate) {
        table.headers[rate].unit.get_or_insert(Unit::Hours);
    }
    take_base(table);
    let roles = [Duration, PieceTime, Rate];
    let mapped = roles.into_iter().rev().find(|&role| table.is_mapped(role));
    let filled = roles.into_iter().find(|&it| table.column(it).is_some_and(|c| table.is_filled(c)));
    let chosen = mapped.or(filled).or(table.time_column().and_then(|it| table.role_at(it)));
    if chosen == Some(Duration) {
        table.holds_setups |= is_called_total(table) || adds_up(table, Setups::Within);
        table.holds_setups &= table.has(Setup);
    }
    let is_explained = mapped.is_some() || table.holds_setups || adds_up(table, Setups::Apart);
    for role in roles.into_iter().filter(|&role| Some(role) != chosen) {
        match table.column(role) {
            Some(column) if is_explained => table.give(Detail, column),
            _ => table.set(role, None),
        }
    }
    take_basis(table);
    if !table.has(PieceTime) {
        table.set(Base, None);
    }
}

/// Beside a base quantity, a time is for that many pieces.
fn take_base(table: &mut Table) {
    let Some(duration) = table.column(Duration) else { return };
    let is_total = any_fits(headers::TOTAL, &table.headers[duration].key);
    if table.has(Base) && !is_total && !table.is_mapped(Duration) {
        table.recast(Duration, PieceTime);
    }
}

/// A column such as `Run method` explains only a time whose header says nothing of that.
fn take_basis(table: &mut Table) {
    let Some((basis, time)) = table.column(Basis).zip(table.time_column()) else { return };
    if table.headers[time].unit.is_none() || table.is_mapped(Basis) {
        table.headers[time].unit = Some(Unit::Hours);
    } else {
        // The hours were worked out from these.
        let is_bare = |&it: &usize| {
            let header = &table.headers[it];
            table.is_free(it) && header.role() == Some(Duration) && header.unit.is_none()
        };
        let standard = table.span.clone().find(is_bare);
        standard.into_iter().chain([basis]).for_each(|column| table.give(Detail, column));
    }
}

fn is_called_total(table: &Table) -> bool {
    let Some(column) = table.column(Duration) else { return false };
    let key = &table.headers[column].key;
    let is_total = any_fits(headers::TOTAL, key) && !any_fits(headers::RUN_ALONE, key);
    is_total || any_fits(headers::WITH_SETUP, key)
}

#[derive(Clone, Copy, PartialEq)]
enum Setups {
    Within,
    Apart,
}

/// Whether each duration is what its row's quantity and piece time or rate come to.
fn adds_up(table: &Table, setups: Setups) -> bool {
    let mut rows = table.rows().take(SAMPLE);
    if setups == Setups::Within && rows.all(|row| setup(row) == 0.0) {
        return false;
    }
    let sum =
        |row| Some(by_the_piece(row)? + if setups == Setups::Within { setup(row) } else { 0.0 });
    table.column(Duration).is_some_and(|column| is_everywhere(table, column, sum))
}

/// Whether some duration is less than its row's pieces take at their time each.
pub fn falls_short(table: &Table, durations: usize, piece_times: usize) -> bool {
    table.rows().take(SAMPLE).any(|row| {
        let pieces = row.value(Quantity).and_then(rough_number).unwrap_or(1.0);
        let times = hours(row, durations).zip(hours(row, piece_times));
        times.is_some_and(|(duration, each)| duration < pieces * each * (1.0 - ROUNDING))
    })
}

/// Whether a column only restates the steps' times, with or without their setups.
pub fn restates(table: &Table, column: usize) -> bool {
    let run = |row: Row| by_the_piece(row).or_else(|| hours(row, table.column(Duration)?));
    is_everywhere(table, column, run)
        || is_everywhere(table, column, |row| Some(run(row)? + setup(row)))
        || is_everywhere(table, column, |row| Some(run(row)? - setup(row)))
}

fn is_everywhere<'a>(
    table: &'a Table,
    column: usize,
    sum: impl Fn(Row<'a>) -> Option<f64>,
) -> bool {
    let pairs = table.rows().take(SAMPLE).filter_map(|row| hours(row, column).zip(sum(row)));
    let pairs: Vec<_> = pairs.collect();
    let is_close = |&(a, b): &(f64, f64)| (a - b).abs() <= ROUNDING * a.abs().min(1.0);
    !pairs.is_empty() && pairs.iter().all(is_close)
}

fn by_the_piece(row: Row) -> Option<f64> {
    let pieces = rough_number(row.value(Quantity)?)?;
    if let Some(column) = row.table.column(PieceTime) {
        let base = row.value(Base).and_then(rough_number).filter(|&base| base > 0.0);
        let base = base.or(row.table.headers[column].pieces).unwrap_or(1.0);
        return Some(pieces * hours(row, column)? / base);
    }
    let rate = row.value(Rate)?;
    let per_period = rough_number(rate).filter(|&it| it > 0.0)?;
    Some(pieces / per_period * hours_in(row.table, rate.column))
}

fn setup(row: Row) -> f64 {
    row.table.column(Setup).and_then(|column| hours(row, column)).unwrap_or_default()
}

fn hours(row: Row, column: usize) -> Option<f64> {
    let cell = row.at(column);
    if cell.text.contains(':') {
        return cell.text.parse::<Time>().ok().map(Time::to_f64);
    }
    Some(rough_number(cell)? * hours_in(row.table, column))
}

fn hours_in(table: &Table, column: usize) -> f64 {
    let unit = table.headers[column].unit.or_else(|| table.headers[table.time_column()?].unit);
    unit.map_or(1.0, |unit| unit.seconds() / Unit::Hours.seconds())
}

/// A lead time is read where it stands in for hours of work, or is plainly a vendor's.
pub fn choose_leads(table: &mut Table, report: &mut Report) {
    let is_outside = |row: Row| {
        let Some(vendor) = row.value(Vendor) else { return false };
        let has_lead = row.value(Lead).is_some_and(|lead| !is_nil(lead.text));
        has_lead || row.value(Machine).is_none_or(|machine| machine.key() == vendor.key())
    };
    if let Some(column) = table.column(Vendor)
        && !(table.has(Machine) && table.rows().any(is_outside))
    {
        table.give(Detail, column);
    }
    let Some(column) = table.column(Lead) else { return };
    let has_work = |row: Row| table.time_column().is_some_and(|time| !is_nil(row.at(time).text));
    let mut rows = table.rows().filter(|row| !is_nil(row.at(column).text)).peekable();
    let is_used = rows.peek().is_some();
    let is_clear = table.is_mapped(Lead)
        || any_fits(headers::OUTSIDE, &table.headers[column].key)
        || rows.all(|row| is_outside(row) || !has_work(row));
    drop(rows);
    if !is_used || !is_clear {
        table.set(Lead, None);
    } else if table.headers[column].unit.is_none() {
        table.headers[column].unit = Some(Unit::Days);
        report.note(format!("The lead times in {} were taken as days.", table.label(column)));
    }
}

/// Whether times are for one piece or for all of them is the easiest thing to get wrong.
pub fn remark_on_quantities(table: &Table, has_quantities: bool, report: &mut Report) {
    let Some(column) = table.column(Duration) else {
        match (table.has(PieceTime), table.has(Rate), has_quantities) {
            (true, _, true) => report.note("Each piece time was multiplied by the quantity."),
            (_, true, true) => report.note("Each quantity was divided by its rate."),
            (false, false, _) => {}
            _ => report.note("There are no quantities, so each job is one piece."),
        }
        return;
    };
    if !has_quantities || table.has(Basis) {
        return;
    }
    let header = &table.headers[column];
    let is_suspect = match grows_with_quantity(table, column) {
        Some(grows) => !grows,
        // Routings that several orders share cannot know the quantity.
        None => !table.has(Job) || any_fits(hints::MAYBE_PER_PIECE, &header.key),
    };
    let is_settled =
        table.is_mapped(Duration) || table.holds_setups || any_fits(headers::TOTAL, &header.key);
    if is_settled || !is_suspect || contents::kind(table, column) == Kind::Empty {
        return report.note(
            "Durations are for the whole quantity; a time for one piece has the role piece-time.",
        );
    }
    let name = table.flag_name(column);
    let why = "these times were taken for the whole quantity, but may be for one piece";
    report.warn(
        Warning::new(table.place_of_column(column), why)
            .asking(format!("Is {} for one piece or for all?", table.title(column)))
            .offering([Answer::column(Some(PieceTime), &name).meaning("each is for one piece")])
            .or_as_read(Answer::column(Some(Duration), &name).meaning("each is for all")),
    );
}

/// `None` unless the same step of the same part stands with two quantities.
fn grows_with_quantity(table: &Table, column: usize) -> Option<bool> {
    let mut firsts = HashMap::new();
    let mut votes = [0; 2];
    for row in table.rows().take(SAMPLE * 10) {
        let Some((part, quantity)) = row.value(Part).zip(row.value(Quantity)) else { continue };
        let step = row.value(Step).or(row.value(Machine))?;
        let time = row.at(column).text;
        let &mut first = firsts.entry((part.text, step.text)).or_insert((quantity.text, time));
        if first.0 != quantity.text && !is_nil(time) {
            votes[usize::from(first.1 != time)] += 1;
        }
    }
    let [same, different] = votes;
    (same + different > 0).then_some(different >= same)
}
