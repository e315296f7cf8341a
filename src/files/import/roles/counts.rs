//! Columns that may count or name a work centre's machines, and may as well not.

use super::centres::has_centres;
use super::contents::repeats;
use super::shifts::has_hours;
use crate::files::import::error::{ImportError, ambiguity};
use crate::files::import::numeral;
use crate::files::import::report::Report;
use crate::files::import::tables::Table;
use crate::files::import::vocabulary::Role::{Count, Machine, Members};
use crate::files::import::vocabulary::headers;

/// A capacity this large may be a day's hours. A judgement: few working days are shorter.
const SHORTEST_DAY: f64 = 7.0;

/// In the table of operations, a number of machines may be how many a step needs at once. So only
/// `--column` makes numbers there a centre's count or members.
pub fn check_in_operations(table: &mut Table) {
    if !table.is_mapped(Count) {
        table.unassign(Count);
    }
    if let Some(members) = table.column(Members)
        && !table.is_mapped(Members)
        && table.texts(members).all(numeral::is_number)
    {
        table.unassign(Members);
    }
}

/// Reports what in a list of machines may mean more machines, or fewer, than it is read as.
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
        if header.numbered_role() == Some(Machine)
            && table.is_unassigned(column)
            && table.is_filled(column)
        {
            let ignore = table.answer_ignoring(column);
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
    let is_large = |text| numeral::unambiguous(text).is_some_and(|number| number >= SHORTEST_DAY);
    let Some(cell) = table.cells_in(column).find(|cell| is_large(cell.text)) else { return };
    let choices = vec![
        table.answer_assigning(Count, column).meaning("it counts machines"),
        table.answer_ignoring(column).meaning("each row is one machine"),
    ];
    let why = format!("a capacity of {} may be machines, hours or pieces", cell.text);
    report.fault(ambiguity(cell.place(), why, "Does the capacity count machines?", choices));
}
