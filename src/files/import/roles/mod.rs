//! The third stage: what each column holds, and what the tables are to each other.
//!
//! Afterwards every row that is left is data, and every column that has a role is read.

mod alternatives;
mod centres;
mod columns;
mod counts;
mod doubts;
mod layout;
mod machine_columns;
mod matrices;
mod missing;
mod notes;
mod order;
mod rows;
mod units;
mod unsupported;

pub use layout::Layout;
pub use machine_columns::rules_out;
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
    let mut tables: Vec<Table> = sheets.iter().chain(routings).map(table).collect();
    missing::check_mappings(source, &tables)?;
    machine_columns::take(&mut tables, report);
    let first_routing = (!routings.is_empty()).then_some(sheets.len());
    let mut layout = Layout::of(tables, first_routing, report)?;
    for table in layout.tables_mut() {
        table.sift(report);
    }
    for table in layout.tables() {
        unsupported::refuse_columns(table, report);
    }
    alternatives::ask_about_the_rest(&layout.operations, report);
    counts::keep_in_operations(&mut layout.operations, report);
    for list in &layout.machines {
        counts::ask_about_list(list, report);
    }
    doubts::ask_about_due_dates(&layout, source.options, report);
    notes::parts(&layout, report);
    layout.choose_durations();
    order::choose(&mut layout.operations, report);
    notes::quantities(&layout, report);
    layout.drop_unused_columns();
    for table in layout.tables() {
        doubts::ask_about_rivals(table, report);
        notes::columns(&layout, table, report);
    }
    Ok(layout)
}
