//! The third stage: what each column holds, and what the tables are to each other.
//!
//! [`assign`] goes through these steps:
//!
//! | Step | Modules |
//! |---|---|
//! | Each table's columns get roles, from `--column`, their headers and their cells | `columns`, and one for each topic, such as `setups` |
//! | The tables are told apart: operations, orders, machines, shifts, changeovers | `layout`, `matrices`, `centres`, `shifts`, `changeovers` |
//! | Titles, totals and comments are taken out | `rows` |
//! | What only the user can settle becomes a question | `missing`, `questions`, `counts`, `unsupported` |
//! | Of the columns that could give a time or an order, one is chosen | `times`, `route_order`, `prune` |
//! | A column that is left becomes a detail, with a warning if it could change the plan | `unread`, `suspects`, `offers` |
//!
//! Afterwards every row that is left is data, and every column that has a role is read.

mod alternatives;
mod centres;
mod changeovers;
mod columns;
mod contents;
mod counts;
mod layout;
mod links;
mod machine_columns;
mod marks;
mod matrices;
mod missing;
mod notes;
mod offers;
mod progress;
mod prune;
mod questions;
mod route_order;
mod rows;
mod setups;
mod shifts;
mod suspects;
mod times;
mod units;
mod unread;
mod unsupported;

use std::collections::HashMap;

pub use contents::is_nothing;
pub use layout::{LINKS, Layout, OF_A_JOB, lists_every_job};
pub use links::linked_names;
pub use machine_columns::rules_out;
pub use marks::{marked_status, marks_urgent};
pub use matrices::{columns_by_machine, filled, label_column, title};
pub use progress::has_status_letters;
pub use route_order::step_number;
pub use shifts::has_hours;

use crate::files::import::cells::Sheet;
use crate::files::import::error::ImportError;
use crate::files::import::glossary::Glossary;
use crate::files::import::options::Options;
use crate::files::import::report::Report;
use crate::files::import::source::Source;
use crate::files::import::tables::Table;
use crate::files::import::text;

/// The sheets of the file, and of those that flags name.
pub struct Sheets {
    /// With those of `--machines`.
    pub own: Vec<Sheet>,
    pub routings: Vec<Sheet>,
    pub changeovers: Vec<Sheet>,
}

pub fn assign<'a>(
    source: Source,
    sheets: &'a Sheets,
    report: &mut Report,
) -> Result<Layout<'a>, ImportError> {
    let options = source.options;
    let mut layout = lay_out(source, sheets, report)?;
    for table in layout.tables_mut() {
        table.sift(report);
    }
    ask_about_the_unclear(&mut layout, options, report);
    choose_columns(&mut layout, options, report);
    notes::setups(&layout, report);
    unread::judge(&mut layout, Glossary(&options.words), report);
    for table in layout.tables() {
        questions::ask_about_rivals(table, report);
        notes::columns(&layout, table, report);
    }
    report.set_columns(layout.tables().into_iter().flat_map(notes::uses).collect());
    Ok(layout)
}

fn lay_out<'a>(
    source: Source,
    sheets: &'a Sheets,
    report: &mut Report,
) -> Result<Layout<'a>, ImportError> {
    let mappings = &source.options.columns;
    let table = |sheet| Table::of(sheet, mappings);
    let mut tables: Vec<Table> = sheets.own.iter().map(table).collect();
    let mut routings: Vec<Table> = sheets.routings.iter().map(table).collect();
    let mut changeovers = changeovers::of_file(&sheets.changeovers, mappings, report)?;
    let all: Vec<_> = tables.iter().chain(&routings).chain(&changeovers).collect();
    missing::check_mappings(source, &all)?;
    for tables in [&mut tables, &mut routings] {
        changeovers.extend(changeovers::take(tables, mappings));
    }
    let first_routing = if routings.is_empty() { None } else { Some(tables.len()) };
    tables.extend(routings);
    if tables.is_empty()
        && let Some(table) = changeovers.first()
    {
        let why = "there are changeovers, but no operations";
        return Err(ImportError::new(table.sheet.place(), why));
    }
    find_shared_headers(&mut tables);
    for table in &mut tables {
        assign_shop_roles(table, source.options);
    }
    machine_columns::take(&mut tables, report);
    // If no layout is found, these are the columns to choose from.
    report.set_columns(tables.iter().flat_map(notes::uses).collect());
    let mut layout = Layout::of(tables, first_routing, report)?;
    layout.changeovers = changeovers;
    // Nothing else is worth reporting until the workbook has been recalculated.
    let mut formulas = Report::default();
    for table in layout.tables() {
        unsupported::refuse_bare_formulas(table, &mut formulas);
    }
    formulas.check()?;
    Ok(layout)
}

/// The roles that only a shop's own tables have, some of which depend on flags.
fn assign_shop_roles(table: &mut Table, options: &Options) {
    marks::take_urgent_marks(table);
    progress::check_percentages(table);
    progress::take_statuses(table, Glossary(&options.words));
    if let Some(meaning) = options.machine_columns {
        machine_columns::take_by_job(table, meaning);
    }
}

/// Marks the headers that several sheets have, since `--column` must then name the sheet too.
fn find_shared_headers(tables: &mut [Table]) {
    if tables.len() < 2 {
        return;
    }
    let mut uses = HashMap::<_, usize>::new();
    for header in tables.iter().flat_map(|table| &table.headers) {
        *uses.entry(text::key(&header.text)).or_default() += 1;
    }
    for table in tables {
        let is_shared = |&column: &usize| uses[&text::key(&table.headers[column].text)] > 1;
        table.shared_headers = table.own_columns.clone().filter(is_shared).collect();
        table.is_one_of_several = true;
    }
}

fn ask_about_the_unclear(layout: &mut Layout, options: &Options, report: &mut Report) {
    unsupported::refuse_columns(&layout.orders, report);
    unsupported::refuse_columns(&layout.machines, report);
    layout.find_families();
    alternatives::ask_about_the_rest(&layout.operations, report);
    counts::check_in_operations(&mut layout.operations);
    for list in &layout.machines {
        counts::ask_about_list(list, report);
    }
    questions::ask_about_due_dates(layout, options, report);
    notes::parts(layout, report);
}

/// Of the columns that could serve, leaves those that will.
fn choose_columns(layout: &mut Layout, options: &Options, report: &mut Report) {
    progress::check_start_dates(layout, options);
    times::choose(&mut layout.operations);
    times::choose_leads(&mut layout.operations, report);
    route_order::choose(&mut layout.operations, report);
    times::remark_on_quantities(layout, report);
    prune::drop_unused_roles(layout);
    progress::find_job_level_columns(&mut layout.operations);
}
