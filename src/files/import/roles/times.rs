//! Which column gives the steps their times, and what those times are for.

use std::collections::HashMap;

use super::contents::{LARGE_SAMPLE, SAMPLE, approximate_number, is_nothing};
use super::layout::Layout;
use crate::files::import::report::Report;
use crate::files::import::tables::{Row, Table};
use crate::files::import::vocabulary::Role::*;
use crate::files::import::vocabulary::{Unit, headers, hints, matches_any};
use crate::files::import::warning::Warning;
use crate::shop::Time;

/// How far a total may be off: in hours, or as a share of a total under an hour. A judgement:
/// exports often round to a hundredth of an hour, and a total may add two such figures.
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
        table.durations_include_setups |= is_called_total(table) || is_sum_with_setups(table);
        table.durations_include_setups &= table.has(Setup);
    }
    // The others are details if they agree with the one chosen. If not, they are left in doubt.
    let is_explained =
        mapped.is_some() || table.durations_include_setups || is_sum_of_pieces(table);
    for role in roles.into_iter().filter(|&role| Some(role) != chosen) {
        match table.column(role) {
            Some(column) if is_explained => table.assign(Detail, column),
            _ => table.unassign(role),
        }
    }
    take_basis(table);
    if !table.has(PieceTime) {
        table.unassign(Base);
    }
}

/// Beside a base quantity, a time is for that many pieces.
fn take_base(table: &mut Table) {
    let Some(duration) = table.column(Duration) else { return };
    let is_total = table.headers[duration].matches(headers::TOTAL);
    if table.has(Base) && !is_total && !table.is_mapped(Duration) {
        table.change_role(Duration, PieceTime);
    }
}

/// A column such as `Run method` explains only a time whose header says nothing of that.
fn take_basis(table: &mut Table) {
    let Some((basis, time)) = table.column(Basis).zip(table.time_column()) else { return };
    if table.headers[time].unit.is_none() || table.is_mapped(Basis) {
        table.headers[time].unit = Some(Unit::Hours);
    } else {
        // The time has a unit, so it was worked out from the basis and the bare standard.
        let is_bare = |&it: &usize| {
            let header = &table.headers[it];
            table.is_unassigned(it) && header.role() == Some(Duration) && header.unit.is_none()
        };
        let standard = table.own_columns.clone().find(is_bare);
        for column in standard.into_iter().chain([basis]) {
            table.assign(Detail, column);
        }
    }
}

fn is_called_total(table: &Table) -> bool {
    let Some(column) = table.column(Duration) else { return false };
    let key = &table.headers[column].key;
    let is_total = matches_any(headers::TOTAL, key) && !matches_any(headers::RUN_ALONE, key);
    is_total || matches_any(headers::WITH_SETUP, key)
}

/// Whether each duration is what its row's quantity and piece time or rate come to.
fn is_sum_of_pieces(table: &Table) -> bool {
    table.column(Duration).is_some_and(|column| is_everywhere(table, column, by_the_piece))
}

/// The same with the setup added, of which there must be some.
fn is_sum_with_setups(table: &Table) -> bool {
    let has_setups = table.rows().take(SAMPLE).any(|row| setup(row) != 0.0);
    let sum = |row| Some(by_the_piece(row)? + setup(row));
    has_setups && table.column(Duration).is_some_and(|column| is_everywhere(table, column, sum))
}

/// Whether some duration is less than its row's pieces take at their time each.
pub fn falls_short(table: &Table, durations: usize, piece_times: usize) -> bool {
    table.rows().take(SAMPLE).any(|row| {
        let pieces = row.value(Quantity).and_then(approximate_number).unwrap_or(1.0);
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

/// Whether the column equals the `sum`, up to rounding, in each sampled row that has both.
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

/// The hours that the row's quantity takes at its piece time or rate.
fn by_the_piece(row: Row) -> Option<f64> {
    let pieces = approximate_number(row.value(Quantity)?)?;
    if let Some(column) = row.table.column(PieceTime) {
        let base = row.value(Base).and_then(approximate_number).filter(|&base| base > 0.0);
        let base = base.or(row.table.headers[column].pieces).unwrap_or(1.0);
        return Some(pieces * hours(row, column)? / base);
    }
    let rate = row.value(Rate)?;
    let per_period = approximate_number(rate).filter(|&it| it > 0.0)?;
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
    Some(approximate_number(cell)? * hours_in(row.table, column))
}

/// The hours in one unit of the column.
fn hours_in(table: &Table, column: usize) -> f64 {
    let unit = table.headers[column].unit.or_else(|| table.headers[table.time_column()?].unit);
    unit.map_or(1.0, |unit| unit.seconds() / Unit::Hours.seconds())
}

/// Decides whether the columns of vendors and of lead times are read.
pub fn choose_leads(table: &mut Table, report: &mut Report) {
    if let Some(column) = table.column(Vendor)
        && !(table.has(Machine) && table.rows().any(goes_to_vendor))
    {
        table.assign(Detail, column);
    }
    let Some(column) = table.column(Lead) else { return };
    if !are_vendors_leads(table, column) {
        table.unassign(Lead);
    } else if table.headers[column].unit.is_none() {
        table.headers[column].unit = Some(Unit::Days);
        report.note(format!("The lead times in {} were taken as days.", table.label(column)));
    }
}

/// A vendor beside ordinary work may only supply its material.
fn goes_to_vendor(row: Row) -> bool {
    let Some(vendor) = row.value(Vendor) else { return false };
    let has_lead = row.value(Lead).is_some_and(|lead| !is_nothing(lead.text));
    has_lead || row.value(Machine).is_none_or(|machine| machine.key() == vendor.key())
}

/// Whether there are lead times, and they stand in for hours of work or are plainly a vendor's.
fn are_vendors_leads(table: &Table, column: usize) -> bool {
    let with_leads = || table.rows().filter(|row| !is_nothing(row.at(column).text));
    if with_leads().next().is_none() {
        return false;
    }
    let has_work =
        |row: Row| table.time_column().is_some_and(|time| !is_nothing(row.at(time).text));
    table.is_mapped(Lead)
        || table.headers[column].matches(headers::OUTSIDE)
        || with_leads().all(|row| goes_to_vendor(row) || !has_work(row))
}

/// Says whether times were taken for one piece or for all, which is the easiest thing to get wrong.
pub fn remark_on_quantities(layout: &Layout, report: &mut Report) {
    let table = &layout.operations;
    let has_quantities = layout.has_any_role(&[Quantity, Left]);
    if let Some(durations) = table.column(Duration) {
        if has_quantities && !table.has(Basis) {
            remark_on_durations(table, durations, report);
        }
        return;
    }
    if !table.has_any(&[PieceTime, Rate]) {
        return;
    }
    if !has_quantities {
        report.note("There are no quantities, so each job is one piece.");
    } else if table.has(PieceTime) {
        report.note("Each piece time was multiplied by the quantity.");
    } else {
        report.note("Each quantity was divided by its rate.");
    }
}

fn remark_on_durations(table: &Table, column: usize, report: &mut Report) {
    if !may_be_per_piece(table, column) {
        report.note(
            "Durations are for the whole quantity; a time for one piece has the role piece-time.",
        );
        return;
    }
    let why = "these times were taken for the whole quantity, but may be for one piece";
    report.warn(
        Warning::new(table.place_of_column(column), why)
            .asking(format!("Is {} for one piece or for all?", table.title(column)))
            .offering([table.answer_assigning(PieceTime, column).meaning("each is for one piece")])
            .or_as_read(table.answer_assigning(Duration, column).meaning("each is for all")),
    );
}

fn may_be_per_piece(table: &Table, column: usize) -> bool {
    let header = &table.headers[column];
    let is_total = table.durations_include_setups || header.matches(headers::TOTAL);
    if table.is_mapped(Duration) || is_total || !table.is_filled(column) {
        return false;
    }
    match grows_with_quantity(table, column) {
        Some(grows) => !grows,
        // Routings that several orders share cannot know the quantity.
        None => !table.has(Job) || header.matches(hints::MAYBE_PER_PIECE),
    }
}

/// Whether the time mostly differs where one step of one part stands with two quantities.
/// `None` if none does.
fn grows_with_quantity(table: &Table, column: usize) -> Option<bool> {
    let mut firsts = HashMap::new();
    let mut same = 0;
    let mut different = 0;
    for row in table.rows().take(LARGE_SAMPLE) {
        let Some((part, quantity)) = row.value(Part).zip(row.value(Quantity)) else { continue };
        let step = row.value(Step).or(row.value(Machine))?;
        let time = row.at(column).text;
        let first = *firsts.entry((part.text, step.text)).or_insert(row);
        if first.at(quantity.column).text == quantity.text || is_nothing(time) {
            continue;
        }
        if first.at(column).text == time {
            same += 1;
        } else {
            different += 1;
        }
    }
    if same + different == 0 { None } else { Some(different >= same) }
}
