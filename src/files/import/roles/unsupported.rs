//! What cannot be read is refused, since leaving it out would make every plan wrong.

use super::changeovers::SHAPES;
use super::contents::is_nothing;
use crate::files::import::error::{ImportError, ambiguity};
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::tables::{Cell, Row, Table, letters};
use crate::files::import::vocabulary::{Role, matches_any, sheets};

/// A setup belongs to a step. Beside an order or a machine, it does not say to which.
pub fn refuse_columns(tables: &[Table], report: &mut Report) {
    for table in tables {
        let mut cells = table.rows().filter_map(|row| row.value(Role::Setup));
        let Some(cell) = cells.find(|cell| !is_nothing(cell.text)) else { continue };
        let why = "setups are read only beside their steps";
        report.fault(table.fault_unless_ignored(cell.column, cell.place(), why));
    }
}

/// Refuses a sheet whose name says that it holds something which cannot be read.
pub fn refuse_sheet(table: &Table, report: &mut Report) {
    let Some(name) = &table.sheet.name else { return };
    let is_called = |patterns| matches_any(patterns, &name.to_lowercase());
    let Some((feature, _)) = sheets::UNSUPPORTED.iter().find(|(_, words)| is_called(words)) else {
        return;
    };
    // A sheet called Setup may as well hold the workbook's own settings, as names and values.
    if table.rows().all(|row| row.line.cells().len() <= 2) {
        return;
    }
    let mut why = format!("{feature} are not supported");
    if is_called(sheets::CHANGEOVERS) {
        why += &format!(" ({SHAPES})");
    }
    let prompt = format!("What should become of the sheet {name}?");
    let choices = vec![Answer::SkipSheet(name.clone()).meaning("plan without it")];
    report.fault(ambiguity(table.sheet.place(), why, prompt, choices));
}

/// A script writes a formula without working it out, and no reader should guess its value.
pub fn refuse_bare_formulas(table: &Table, report: &mut Report) {
    let header_number = table.header().map(|header| header.line.number());
    for line in table.sheet.rows() {
        for column in line.bare_formulas() {
            if header_number == Some(line.number()) || may_be_read(table, column) {
                report.fault(has_no_value(Row { table, line }.at(column)));
            }
        }
    }
}

fn may_be_read(table: &Table, column: usize) -> bool {
    let has_role = table.role_at(column).is_some_and(|role| role != Role::Detail);
    has_role || (table.is_unassigned(column) && table.headers[column].claim.is_some())
}

fn has_no_value(formula: Cell) -> ImportError {
    formula.fault(format!(
        "the formula {} in {}{} has no stored value; open the workbook in a spreadsheet and \
         save it, or write values in place of formulas",
        formula.shown(),
        letters(formula.column),
        formula.row.line.number()
    ))
}
