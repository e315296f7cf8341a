//! Telling a table's data from its titles, totals and rules. Every other row must be read.

use super::{Role, Row, Table};
use crate::files::import::Report;
use crate::words::named;

const TOTALS: [&str; 9] = [
    "total",
    "totals",
    "subtotal",
    "grand total",
    "sum",
    "summe",
    "gesamt",
    "gesamtsumme",
    "zwischensumme",
];

impl Table<'_> {
    /// Leaves only the rows of data, says what else there was, and reports rows of a wrong width.
    pub fn sift(&mut self, report: &mut Report) {
        let mut skipped: Vec<usize> = (0..self.header_row.unwrap_or(0)).collect();
        let mut body = Vec::with_capacity(self.body.len());
        for (&place, row) in self.body.iter().zip(self.rows()) {
            if !is_rule(row) && !self.repeats_header(row) {
                if is_total(row) || is_comment(row) { &mut skipped } else { &mut body }.push(place);
            }
        }
        self.body = body;
        if !skipped.is_empty() {
            let numbers = skipped.iter().map(|&row| self.sheet.row(row).number());
            let rows = named(self.sheet.row_word(), numbers, 6);
            report.note(format!(
                "{}kipped as titles, totals or comments: {rows}.",
                self.opening("S")
            ));
        }
        self.check_widths(report);
    }

    /// Starts a note with the sheet's name, if it has one, and then with this capital.
    pub(super) fn opening(&self, capital: &str) -> String {
        let in_sheet = |name| format!("In sheet {name}, {}", capital.to_lowercase());
        self.sheet.name.as_ref().map_or_else(|| capital.to_owned(), in_sheet)
    }

    fn repeats_header(&self, row: Row) -> bool {
        self.header_row.is_some_and(|header| self.sheet.row(header).cells().eq(row.line.cells()))
    }

    /// A separator within a cell, such as a decimal comma, pushes every later cell along.
    fn check_widths(&self, report: &mut Report) {
        let Some((separator, header)) = self.sheet.separator.zip(self.header_row) else { return };
        let width = self.sheet.row(header).width();
        let narrowest = self.rows().map(|row| row.line.width()).min().unwrap_or(0);
        for row in self.rows() {
            let found = row.line.width();
            let overflows = row.line.cells().last().is_some_and(|(column, _)| column >= width);
            let why = match separator {
                b' ' if found != width => "with spaces between them, none can be empty or hold one",
                b',' if overflows || found > width.max(narrowest) => {
                    "a cell that holds a comma needs quotes around it"
                }
                _ if overflows => "give every column a header",
                _ => continue,
            };
            report
                .fault(row.fault(format!("there are {found} cells under {width} headers; {why}")));
        }
    }
}

/// `-----`, or Markdown's `:--` and fences.
fn is_rule(row: Row) -> bool {
    row.line.cells().all(|(_, text)| text.chars().all(|c| "-=_:+`* ".contains(c)))
}

fn is_comment(row: Row) -> bool {
    let is_marked = row.line.text(0).starts_with("# ");
    is_marked && (row.line.cells().len() == 1 || row.value(Role::Duration).is_none())
}

/// An operation always has a machine, and a total has none.
fn is_total(row: Row) -> bool {
    let Some((column, text)) = row.line.cells().next() else { return false };
    let is_word = |text: &str| TOTALS.iter().any(|total| total.eq_ignore_ascii_case(text));
    let text = text.trim_end_matches(':');
    match row.cell(Role::Machine) {
        Some(machine) if machine.column != column => {
            machine.text.is_empty() && text.split(' ').any(is_word)
        }
        _ => is_word(text),
    }
}
