//! Telling a table's data from its titles, totals and rules. Every other row must be read.

use std::collections::HashSet;

use crate::files::import::report::Report;
use crate::files::import::tables::{Cell, Row, Table};
use crate::files::import::text;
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
        match first_cell_beside(self) {
            Some(cell) => warn_of_cells_beside(cell, report),
            None => check_widths(self, report),
        }
        take_off_foot(self, report);
    }
}

fn first_cell_beside<'a>(table: &'a Table) -> Option<Cell<'a>> {
    if table.own_columns.len() == table.headers.len() {
        return None;
    }
    let mut lines = table.sheet.rows().skip(table.header_row.unwrap_or(0));
    lines.find_map(|line| {
        let (column, _) = line.cells().find(|(column, _)| !table.own_columns.contains(column))?;
        Some(Row { table, line }.at(column))
    })
}

fn warn_of_cells_beside(first: Cell, report: &mut Report) {
    let why = "and the cells with it stand beside the table, and were not read";
    report.warn(Warning::new(first.place(), format!("{} {why}", first.shown())));
}

/// Leaves out a legend or a signature under the table.
fn take_off_foot(table: &mut Table, report: &mut Report) {
    let Some(first) = start_of_foot(table) else { return };
    let rows = count(table.body.len() - first, table.sheet.row_word());
    let place = table.sheet.place_of(table.sheet.row(table.body[first]).number());
    let why = format!("left out the {rows} under the table, for want of a time");
    report.warn(Warning::new(place, why));
    table.body.truncate(first);
}

/// The foot is the last rows, past an empty one, if they have no time and none of the machines.
fn start_of_foot(table: &Table) -> Option<usize> {
    let machine = table.column(Role::Machine)?;
    let time = table.time_column()?;
    let end = table.body.len();
    let row = |index: usize| Row { table, line: table.sheet.row(table.body[index]) };
    let last_timed = (0..end).rfind(|&index| text::has_digit(row(index).at(time).text))?;
    let follows_gap = |&index: &usize| row(index).line.number() > row(index - 1).line.number() + 1;
    let first = (last_timed + 1..end).find(follows_gap)?;
    let machines: HashSet<_> = (0..first).map(|index| row(index).at(machine).key()).collect();
    let is_work = |row: Row| {
        row.value(Role::Lead).is_some()
            || row.value(Role::Machine).is_some_and(|cell| machines.contains(&cell.key()))
    };
    if (first..end).map(row).any(is_work) { None } else { Some(first) }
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
