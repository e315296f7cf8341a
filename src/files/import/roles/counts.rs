//! Columns that may count or name a work centre's machines, and may as well not.

use super::centres::{has_centres, repeats};
use super::shifts::has_hours;
use crate::files::import::error::{ImportError, doubt};
use crate::files::import::figure::Figure;
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::tables::Table;
use crate::files::import::vocabulary::Role::{Count, Machine, Members};
use crate::files::import::vocabulary::headers;

/// A capacity from here on may as well be a day's hours.
const SHORTEST_DAY: f64 = 7.0;

/// Beside a step, a number of machines or of members may be how many it needs at once.
pub fn keep_in_operations(table: &mut Table) {
    for role in [Count, Members] {
        let Some(column) = table.column(role) else { continue };
        let is_number = |text: &str| Figure::of(text).is_some();
        let is_clear = role == Members && !table.texts(column).all(is_number);
        if table.is_mapped(role) || is_clear {
            continue;
        }
        table.set(role, None);
    }
}

/// What in a list of machines may mean more machines, or fewer, than it is read as.
pub fn ask_about_list(table: &Table, report: &mut Report) {
    if !has_centres(table)
        && !has_hours(table)
        && table.column(Machine).is_some_and(|column| repeats(table, column))
    {
        report.note(format!(
            "A name with several rows in {} is one machine; --column members=HEADER makes it a work centre.",
            table.sheet.place()
        ));
    }
    for (column, header) in table.headers.iter().enumerate() {
        if table.mapped.contains(&column) || !table.is_filled(column) {
            continue;
        }
        if matches!(header.numbered, Some((Machine, _))) && table.is_free(column) {
            let ignore = Answer::column(None, &table.flag_name(column));
            let why = format!(
                "{} may name a centre's machines; list them in one cell or on a row each, or add {ignore}",
                table.label(column)
            );
            report.fault(ImportError::new(table.header_place(), why));
        }
    }
    ask_about_capacity(table, report);
}

fn ask_about_capacity(table: &Table, report: &mut Report) {
    let Some(column) = table.column(Count) else { return };
    if table.is_mapped(Count) || !headers::CAPACITY.contains(&&*table.headers[column].key) {
        return;
    }
    let is_large =
        |text| matches!(Figure::of(text), Some(Figure::Clear(n, _)) if n >= SHORTEST_DAY);
    let mut cells = table.rows().map(|row| row.at(column));
    let Some(cell) = cells.find(|cell| is_large(cell.text)) else { return };
    let name = table.flag_name(column);
    let choices = vec![
        Answer::column(Some(Count), &name).meaning("it counts machines"),
        Answer::column(None, &name).meaning("each row is one machine"),
    ];
    let why = format!("a capacity of {} may be machines, hours or pieces", cell.text);
    report.fault(doubt(cell.place(), why, "Does the capacity count machines?", choices));
}
