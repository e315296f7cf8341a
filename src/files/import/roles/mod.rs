//! The third stage: what each column holds, and what the tables are to each other.
//!
//! Afterwards every row that is left is data, and every column that has a role is read.

mod columns;
mod doubts;
mod layout;
mod matrices;
mod missing;
mod notes;
mod order;
mod rows;
mod units;
mod unsupported;

pub use layout::Layout;
pub use matrices::{columns_by_machine, filled, label_column, title};
pub use order::{is_linked, step_number};

use crate::files::import::cells::Sheet;
use crate::files::import::error::ImportError;
use crate::files::import::report::Report;
use crate::files::import::source::Source;
use crate::files::import::tables::Table;

/// `routings` are the sheets of a second file, if there is one.
pub fn assign<'a>(
    source: Source,
    sheets: &'a [Sheet],
    routings: &'a [Sheet],
    report: &mut Report,
) -> Result<Layout<'a>, ImportError> {
    let table = |sheet| Table::of(sheet, &source.options.columns);
    let tables: Vec<Table> = sheets.iter().chain(routings).map(table).collect();
    missing::check_mappings(source, &tables)?;
    let first_routing = (!routings.is_empty()).then_some(sheets.len());
    let mut layout = Layout::of(tables, first_routing, report)?;
    for table in layout.tables_mut() {
        table.sift(report);
    }
    for table in layout.tables() {
        unsupported::refuse_columns(table, report);
    }
    doubts::ask_about_due_dates(&layout, source.options, report);
    notes::parts(&layout, report);
    layout.choose_durations();
    order::choose(&mut layout.operations);
    notes::quantities(&layout, report);
    layout.drop_unused_columns();
    for table in layout.tables() {
        doubts::ask_about_rivals(table, report);
        notes::columns(&layout, table, report);
    }
    Ok(layout)
}
