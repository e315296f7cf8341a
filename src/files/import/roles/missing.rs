//! Columns that a table cannot do without, and what to say when they are not there.

use std::cmp::Reverse;

use super::offers;
use crate::files::import::error::ImportError;
use crate::files::import::question::{Preview, PreviewColumn, Question};
use crate::files::import::report::Report;
use crate::files::import::source::Source;
use crate::files::import::tables::Table;
use crate::files::import::vocabulary::Role::{self, Duration, Job, Machine, Part};
use crate::words::{list, suggestion};

const OF_OPERATIONS: [Role; 3] = [Job, Machine, Duration];
/// How many rows the mapping screen is given. A judgement: what a small terminal shows.
const PREVIEW_ROWS: usize = 12;
/// How many other columns a message offers for a role, beside the likeliest. A judgement.
const MOST_OTHERS: usize = 3;
/// How many headers are compared with a mistyped one. A judgement.
const MOST_COMPARED: usize = 1000;

/// Whether the table has neither the role nor what may stand in for it.
fn lacks(table: &Table, role: Role) -> bool {
    // Numbered pairs, or a column for each machine, give both machines and durations.
    let has_grid = !table.step_pairs.is_empty() || table.has(Role::MachineTime);
    let has_machines = table.has(Machine) || has_grid;
    match role {
        // Beside machines, a part makes the table one of routings.
        Job => !(table.has(Job) || has_machines && table.has(Part)),
        Duration => table.time_column().is_none() && !has_grid,
        Machine => !has_machines,
        _ => !table.has(role),
    }
}

pub fn is_operations(table: &Table) -> bool {
    !OF_OPERATIONS.into_iter().any(|role| lacks(table, role))
}

/// Every `--column` must name a column of some table.
pub fn check_mappings(source: Source, tables: &[&Table]) -> Result<(), ImportError> {
    let mut report = Report::default();
    let headers = tables.iter().flat_map(|table| &table.headers).map(|header| &*header.text);
    let headers = headers.filter(|text| !text.is_empty());
    for mapping in source.options.columns.iter().filter(|it| !it.is_remembered) {
        let name = &mapping.header;
        if tables.iter().all(|table| table.column_called(name).is_none()) {
            let all = list(headers.clone(), 20);
            let close = suggestion(name, headers.clone().take(MOST_COMPARED));
            let why = format!("--column names \"{name}\", but the headers are {all}{close}");
            report.fault(source.fault(why));
        }
    }
    report.check()
}

/// Asks about the table that comes closest to being the operations.
pub fn no_operations(tables: &[Table]) -> ImportError {
    let distance = |table: &&Table| {
        let lacking = OF_OPERATIONS.into_iter().filter(|&role| lacks(table, role)).count();
        (lacking, Reverse(table.body.len()))
    };
    let closest = tables.iter().min_by_key(distance);
    closest.map_or_else(ImportError::default, |table| columns(table, &OF_OPERATIONS))
}

/// Asks for those of the `needed` roles that the table lacks.
pub fn columns(table: &Table, needed: &[Role]) -> ImportError {
    let absent: Vec<Role> = needed.iter().copied().filter(|&role| lacks(table, role)).collect();
    let preview = Preview {
        place: table.sheet.place(),
        needed: absent.clone(),
        may_be_orders: absent.ends_with(&[Machine, Duration]),
        columns: preview(table),
    };
    let names = list(absent.iter().map(|role| role.name()), 3);
    let mut why = format!("no column was recognised as the {names}");
    if table.header_row.is_none() {
        why += ". There is no header, so \"#1\" is the first column";
    }
    why += &remedy(table, &absent);
    if preview.may_be_orders && (table.has(Role::Step) || table.has(Role::Task)) {
        why += ". If each machine has a column of times, add --column machine-time=HEADER for each";
    }
    if table.has(Job) && preview.may_be_orders {
        why += ". If these are orders, give their routings with --routings FILE";
    }
    let error = ImportError::new(table.header_place(), why);
    if preview.columns.len() < 2 { error } else { error.asking(Question::Columns(preview)) }
}

/// The likeliest column for each role, and then the others that fit.
fn remedy(table: &Table, absent: &[Role]) -> String {
    let flag = |role, column| table.answer_assigning(role, column).to_string();
    let candidates: Vec<_> =
        absent.iter().map(|&role| (role, offers::candidates(table, role))).collect();
    let mut chosen = Vec::new();
    let mut flags = Vec::new();
    for (role, columns) in &candidates {
        let Some(&column) = columns.iter().find(|column| !chosen.contains(*column)) else {
            return format!("; add one to the table, or add --column {}=HEADER", role.name());
        };
        chosen.push(column);
        flags.push(flag(*role, column));
    }
    let mut others = Vec::new();
    for (role, columns) in &candidates {
        let rest = columns.iter().filter(|column| !chosen.contains(column));
        others.extend(rest.take(MOST_OTHERS).map(|&column| flag(*role, column)));
    }
    if others.is_empty() {
        return format!("; add {}", flags.join(" "));
    }
    format!("; add {} (or else {})", flags.join(" "), others.join(" or "))
}

/// The columns that have anything in them near the top.
fn preview(table: &Table) -> Vec<PreviewColumn> {
    let column = |column: usize| PreviewColumn {
        header: table.flag_name(column),
        role: table.role_at(column).filter(|role| Role::offered().any(|r| r == *role)),
        cells: table.rows().take(PREVIEW_ROWS).map(|row| row.at(column).text.into()).collect(),
    };
    let is_filled = |c: &PreviewColumn| c.cells.iter().any(|cell| !cell.is_empty());
    let shown = (0..table.headers.len()).take(offers::MOST_COLUMNS).map(column);
    shown.filter(|column| !column.header.starts_with('#') || is_filled(column)).collect()
}
