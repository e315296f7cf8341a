//! What a shop cannot hold is refused, since leaving it out would make every plan wrong.

use super::missing::{is_operations, lacks};
use crate::files::import::error::{ImportError, doubt};
use crate::files::import::figure::Figure;
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::tables::Table;
use crate::files::import::vocabulary::{Role, any_fits, sheets};

pub fn refuse_columns(table: &Table, report: &mut Report) {
    let mut refuse = |role, feature| {
        report.keep(check_column(table, role, feature));
    };
    if !table.is_mapped(Role::Setup) {
        refuse(Role::Setup, "setups");
    }
    refuse(Role::Parent, "assemblies");
    let lists_orders = table.has(Role::Job) && lacks(table, Role::Machine);
    if lists_orders {
        refuse(Role::Predecessor, "assemblies and other links between jobs");
    }
}

/// A column that holds nothing but zeros does not use the feature.
fn check_column(table: &Table, role: Role, feature: &str) -> Result<(), ImportError> {
    let is_harmless = |text: &str| {
        matches!(Figure::of(text), Some(Figure::Clear(0.0, _)))
            || !text.contains(|c: char| c != '0' && c.is_alphanumeric())
    };
    let mut cells = table.rows().filter_map(|row| row.value(role));
    let Some(cell) = cells.find(|cell| !is_harmless(cell.text)) else { return Ok(()) };
    let header = table.flag_name(cell.column);
    let mut choices = Vec::new();
    if role == Role::Setup && is_operations(table) {
        choices.push(Answer::column(Some(Role::Setup), &header).meaning("add it to each duration"));
    }
    choices.push(Answer::column(None, &header).meaning("plan without it"));
    let prompt = format!("What should become of the column {header}?");
    Err(doubt(cell.place(), format!("{feature} are not supported"), prompt, choices))
}

pub fn refuse_sheet(table: &Table, report: &mut Report) {
    let name = table.sheet.name.as_deref().unwrap_or_default().to_lowercase();
    let found = sheets::UNSUPPORTED.iter().find(|(_, patterns)| any_fits(patterns, &name));
    let Some((feature, _)) = found else { return };
    // A sheet called Setup may as well hold the workbook's own settings.
    if table.rows().any(|row| row.line.cells().len() >= 3) {
        let why = format!(
            "{feature} are not supported; to go without, name the other sheets with --sheet"
        );
        report.fault(ImportError::new(table.sheet.place(), why));
    }
}
