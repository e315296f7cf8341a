//! Telling a table's data from its titles, totals and rules. Every other row must be read.

use std::collections::HashSet;

use crate::files::import::report::Report;
use crate::files::import::tables::{Row, Table};
use crate::files::import::vocabulary::Role;
use crate::files::import::vocabulary::values::{TOTALS, is_among};
use crate::files::import::warning::Warning;
use crate::words::{count, named};

impl Table<'_> {
    /// Leaves only the rows of data, says what else there was, and reports rows of a wrong width.
    pub fn sift(&mut self, report: &mut Report) {
        let mut skipped: Vec<usize> = (0..self.header_row.unwrap_or(0)).collect();
        let mut body = Vec::with_capacity(self.body.len());
        for (&place, row) in self.body.iter().zip(self.rows()) {
            if is_rule(row) || repeats_header(row) {
                continue;
            }
            if is_total(row) || is_comment(row) {
                skipped.push(place);
            } else {
                body.push(place);
            }
        }
        self.body = body;
        note_skipped(self, &skipped, report);
        if !warn_of_cells_beside(self, report) {
            check_widths(self, report);
        }
        take_off_foot(self, report);
    }
}

/// Returns whether there are any.
fn warn_of_cells_beside(table: &Table, report: &mut Report) -> bool {
    if table.span.len() == table.headers.len() {
        return false;
    }
    let lines = table.sheet.rows().skip(table.header_row.unwrap_or(0));
    let mut cells =
        lines.flat_map(|line| line.cells().map(move |(column, _)| Row { table, line }.at(column)));
    let Some(first) = cells.find(|cell| !table.span.contains(&cell.column)) else { return false };
    let why = format!(
        "{} and the cells with it stand beside the table, and were not read",
        first.shown()
    );
    report.warn(Warning::new(first.place(), why));
    true
}

/// Past an empty row, last rows with no time and none of the machines are a legend or a signature.
fn take_off_foot(table: &mut Table, report: &mut Report) {
    let Some((machine, time)) = table.column(Role::Machine).zip(table.time_column()) else {
        return;
    };
    let row = |place: usize| Row { table, line: table.sheet.row(table.body[place]) };
    let has_time = |place: usize| row(place).at(time).text.contains(|c: char| c.is_ascii_digit());
    let Some(last) = (0..table.body.len()).rev().find(|&place| has_time(place)) else { return };
    let is_set_off = |&place: &usize| row(place).line.number() > row(place - 1).line.number() + 1;
    let Some(first) = (last + 1..table.body.len()).find(is_set_off) else { return };
    let machines: HashSet<_> = (0..first).map(|place| row(place).at(machine).key()).collect();
    let is_work = |place: usize| {
        let cell = row(place).at(machine);
        let has_lead = row(place).value(Role::Lead).is_some();
        has_lead || (!cell.is_blank() && machines.contains(&cell.key()))
    };
    if (first..table.body.len()).any(is_work) {
        return;
    }
    let rows = count(table.body.len() - first, table.sheet.row_word());
    let place = table.sheet.place_of(row(first).line.number());
    report.warn(Warning::new(
        place,
        format!("left out the {rows} under the table, for want of a time"),
    ));
    table.body.truncate(first);
}

fn note_skipped(table: &Table, skipped: &[usize], report: &mut Report) {
    if skipped.is_empty() {
        return;
    }
    let numbers = skipped.iter().map(|&row| table.sheet.row(row).number());
    let rows = named(table.sheet.row_word(), numbers, 6);
    let opening = match &table.sheet.name {
        Some(name) => format!("In sheet {name}, skipped"),
        None => "Skipped".to_owned(),
    };
    report.note(format!("{opening} as titles, totals or comments: {rows}."));
}

/// A separator within a cell, such as a decimal comma, pushes every later cell along.
fn check_widths(table: &Table, report: &mut Report) {
    let Some(separator) = table.sheet.separator else { return };
    let Some(header) = table.header_row else { return };
    let width = table.sheet.row(header).width();
    let narrowest = table.rows().map(|row| row.line.width()).min().unwrap_or(0);
    for row in table.rows() {
        let found = row.line.width();
        let overflows = row.line.cells().last().is_some_and(|(column, _)| column >= width);
        let why = if separator == b' ' && found != width {
            "with spaces between them, none can be empty or hold one"
        } else if separator == b',' && (overflows || found > width.max(narrowest)) {
            "a cell that holds a comma needs quotes around it"
        } else if overflows {
            "give every column a header"
        } else {
            continue;
        };
        report.fault(row.fault(format!("there are {found} cells under {width} headers; {why}")));
    }
}

fn repeats_header(row: Row) -> bool {
    let table = row.table;
    table.header_row.is_some_and(|header| table.sheet.row(header).cells().eq(row.line.cells()))
}

/// `-----`, or Markdown's `:--` and fences.
fn is_rule(row: Row) -> bool {
    row.cells().all(|(_, text)| text.chars().all(|c| "-=_:+`* ".contains(c)))
}

fn is_comment(row: Row) -> bool {
    let is_marked = row.line.text(0).starts_with("# ");
    is_marked && (row.line.cells().len() == 1 || row.value(Role::Duration).is_none())
}

/// An operation always has a machine, and a total has none.
fn is_total(row: Row) -> bool {
    let Some((column, text)) = row.cells().next() else { return false };
    let is_word = |text: &str| is_among(TOTALS, text);
    let text = text.trim_end_matches(':');
    match row.cell(Role::Machine) {
        Some(machine) if machine.column != column => {
            machine.text.is_empty() && text.split(' ').any(is_word)
        }
        _ => is_word(text),
    }
}
