//! The third stage: what each column holds, and what the tables are to each other.
//!
//! Afterwards every row that is left is data, and every column that has a role is read.

mod alternatives;
mod centres;
mod changeovers;
mod columns;
mod counts;
mod doubts;
mod layout;
mod links;
mod machine_columns;
mod matrices;
mod missing;
mod notes;
mod order;
mod rows;
mod setups;
mod units;
mod unsupported;

pub use layout::{Layout, lists_every_job};
pub use links::linked_names;
pub use machine_columns::rules_out;
pub use matrices::{columns_by_machine, filled, label_column, title};
pub use order::step_number;
pub use setups::durations_hold_setups;

use crate::files::import::cells::Sheet;
use crate::files::import::error::ImportError;
use crate::files::import::report::Report;
use crate::files::import::source::Source;
use crate::files::import::tables::Table;

/// `routings` and `changeovers` are the sheets of the files that those flags name.
pub fn assign<'a>(
    source: Source,
    sheets: &'a [Sheet],
    routings: &'a [Sheet],
    changeovers: &'a [Sheet],
    report: &mut Report,
) -> Result<Layout<'a>, ImportError> {
    let mappings = &source.options.columns;
    let table = |sheet| Table::of(sheet, mappings);
    let mut tables: Vec<Table> = sheets.iter().map(table).collect();
    let mut routings: Vec<Table> = routings.iter().map(table).collect();
    let mut changeovers = changeovers::of_file(changeovers, mappings, report)?;
    missing::check_mappings(
        source,
        &tables.iter().chain(&routings).chain(&changeovers).collect::<Vec<_>>(),
    )?;
    for tables in [&mut tables, &mut routings] {
        changeovers.extend(changeovers::take(tables, mappings));
    }
    let first_routing = (!routings.is_empty()).then_some(tables.len());
    tables.extend(routings);
    if let (None, Some(table)) = (tables.first(), changeovers.first()) {
        return Err(ImportError::new(
            table.sheet.place(),
            "there are changeovers, but no operations",
        ));
    }
    machine_columns::take(&mut tables, report);
    let mut layout = Layout::of(tables, first_routing, report)?;
    layout.changeovers = changeovers;
    for table in layout.tables_mut() {
        table.sift(report);
    }
    unsupported::refuse_columns(&layout.orders, report);
    unsupported::refuse_columns(&layout.machines, report);
    layout.find_families();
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
    notes::setups(&layout, report);
    for table in layout.tables() {
        doubts::ask_about_rivals(table, report);
        notes::columns(&layout, table, report);
    }
    Ok(layout)
}
