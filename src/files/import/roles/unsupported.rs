//! What cannot be read is refused, since leaving it out would make every plan wrong.

use super::changeovers::SHAPES;
use super::setups::is_nil;
use crate::files::import::error::doubt;
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::tables::{Row, Table, letters};
use crate::files::import::vocabulary::{Role, any_fits, sheets};

/// A setup belongs to a step. Beside an order or a machine, it does not say to which.
pub fn refuse_columns(tables: &[Table], report: &mut Report) {
    for table in tables {
        let mut cells = table.rows().filter_map(|row| row.value(Role::Setup));
        let Some(cell) = cells.find(|cell| !is_nil(cell.text)) else { continue };
        let header = table.flag_name(cell.column);
        let choices = vec![Answer::column(None, &header).meaning("plan without it")];
        let prompt = format!("What should become of the column {header}?");
        report.fault(doubt(
            cell.place(),
            "setups are read only beside their steps",
            prompt,
            choices,
        ));
    }
}

pub fn refuse_sheet(table: &Table, report: &mut Report) {
    let name = table.sheet.name.as_deref().unwrap_or_default().to_lowercase();
    let found = sheets::UNSUPPORTED.iter().find(|(_, patterns)| any_fits(patterns, &name));
    let Some((feature, _)) = found else { return };
    // A sheet called Setup may as well hold the workbook's own settings.
    if table.rows().any(|row| row.line.cells().len() >= 3) {
        let shapes = if any_fits(sheets::CHANGEOVERS, &name) {
            format!(" ({SHAPES})")
        } else {
            String::new()
        };
        let why = format!("{feature} are not supported{shapes}");
        let name = table.sheet.name.clone().unwrap_or_default();
        let prompt = format!("What should become of the sheet {name}?");
        let choices = vec![Answer::SkipSheet(name).meaning("plan without it")];
        report.fault(doubt(table.sheet.place(), why, prompt, choices));
    }
}

/// A script writes a formula without working it out, and no reader should guess its value.
pub fn refuse_bare_formulas(table: &Table, report: &mut Report) {
    for (line, column) in table.sheet.bare_formulas() {
        let is_header = table.header().is_some_and(|header| header.line.number() == line.number());
        let has_role = table.role_at(column).is_some_and(|role| role != Role::Detail);
        let may_get_one = table.is_free(column) && table.headers[column].claim.is_some();
        if !is_header && !has_role && !may_get_one {
            continue;
        }
        let cell = Row { table, line }.at(column);
        report.fault(cell.fault(format!(
            "the formula {} in {}{} has no stored value; open the workbook in a spreadsheet and \
             save it, or write values in place of formulas",
            cell.shown(),
            letters(column),
            line.number()
        )));
    }
}
