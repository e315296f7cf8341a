//! What cannot be read is refused, since leaving it out would make every plan wrong.

use super::changeovers::SHAPES;
use super::setups::is_nil;
use crate::files::import::error::{ImportError, doubt};
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::tables::Table;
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
        let why = format!(
            "{feature} are not supported{shapes}; to go without, name the other sheets with --sheet"
        );
        report.fault(ImportError::new(table.sheet.place(), why));
    }
}
