//! Notes on how the columns were taken.

use std::collections::HashMap;

use super::changeovers::looks_like_family;
use super::layout::Layout;
use super::setups::durations_hold_setups;
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::tables::Table;
use crate::files::import::vocabulary::Role;
use crate::words::{count, list};

/// How each column was taken, and which were not.
pub fn columns(layout: &Layout, table: &Table, report: &mut Report) {
    let name = |column: usize| match &*table.headers[column].text {
        "" => format!("#{}", column + 1),
        text => text.to_owned(),
    };
    let mut filled = vec![false; table.headers.len()];
    table.rows().flat_map(|row| row.line.cells()).for_each(|(column, _)| filled[column] = true);
    for &(first, second) in table.pairs.iter().chain(&table.clock_columns) {
        filled[first] = false;
        filled[second] = false;
    }
    table.matrix_steps.iter().chain(&table.matrix_times).for_each(|&column| filled[column] = false);
    let mut taken = Vec::new();
    let is_matrix_of_changeovers = table.has(Role::Changeover) && !table.has(Role::To);
    if is_matrix_of_changeovers {
        taken.push("changeovers from the row's family to the column's".to_owned());
    }
    let mut ignored = Vec::new();
    for (column, is_filled) in filled.into_iter().enumerate() {
        match table.role_at(column).map(Role::name) {
            Some(_) if is_matrix_of_changeovers => {}
            Some(role) if table.column(Role::Family) == Some(column) && role != "family" => {
                taken.push(format!("{} as {role} and family", name(column)))
            }
            Some(role) if name(column).eq_ignore_ascii_case(role) => taken.push(name(column)),
            Some(role) => taken.push(format!("{} as {role}", name(column))),
            None if table.unit_columns.iter().any(|pair| pair.1 == column) => {
                taken.push(format!("{} as the unit of time", name(column)))
            }
            None if table.alternative_times.iter().any(|pair| pair.1 == column) => {
                taken.push(format!("{} as the alternative's time", name(column)))
            }
            None if table.own_setups.iter().any(|pair| pair.1 == column) => {
                taken.push(format!("{} as its machine's setup", name(column)))
            }
            None if is_filled => ignored.push(name(column)),
            None => {}
        }
    }
    taken.extend(table.clock_columns.iter().map(|&(_, c)| format!("{} as a time of day", name(c))));
    if !table.pairs.is_empty() {
        taken.push(format!("{} of machine and duration", count(table.pairs.len(), "pair")));
    }
    for (columns, what) in
        [(&table.matrix_steps, "machines in route order"), (&table.matrix_times, "their times")]
    {
        if let Some((&first, &last)) = columns.first().zip(columns.last()) {
            taken.push(format!("{} to {} as {what}", name(first), name(last)));
        }
    }
    let of = if let Some(name) = &table.sheet.name {
        format!(" of sheet {name}")
    } else if layout.has_routings_file || table.has(Role::Changeover) {
        format!(" of {}", table.sheet.file)
    } else {
        String::new()
    };
    let ignored = if ignored.is_empty() {
        String::new()
    } else {
        format!(" Ignored: {}.", list(ignored, 12))
    };
    report.note(format!("Columns{of}: {}.{ignored}", taken.join(", ")));
}

/// The lines of a sales order would be chained into one route.
pub fn parts(layout: &Layout, report: &mut Report) {
    let mut parts = HashMap::new();
    let mut cells =
        layout.operations.rows().filter_map(|row| row.value(Role::Job).zip(row.value(Role::Part)));
    if let Some((job, _)) =
        cells.find(|(job, part)| *parts.entry(job.text).or_insert(part.text) != part.text)
    {
        report.note(format!(
            "Job {} names several parts, but its rows were taken as one route.",
            job.text
        ));
    }
}

/// Whether times are for one piece or for all of them is the easiest thing to get wrong.
pub fn quantities(layout: &Layout, report: &mut Report) {
    let operations = &layout.operations;
    let per_piece = operations.has(Role::PieceTime);
    let has_quantities = layout.job_tables().any(|table| table.has(Role::Quantity));
    if per_piece && has_quantities {
        report.note("Each piece time was multiplied by the quantity.");
    } else if per_piece {
        report.note("There are no quantities, so each job is one piece.");
    } else if has_quantities && let Some(column) = operations.column(Role::Duration) {
        let flag = Answer::column(Some(Role::PieceTime), &operations.flag_name(column));
        report.note(format!("Durations are for the whole quantity; if not, add {flag}."));
    }
}

/// How setups, families and queue times were taken, where a user may have meant otherwise.
pub fn setups(layout: &Layout, report: &mut Report) {
    let operations = &layout.operations;
    if durations_hold_setups(operations) {
        report.note("The durations are totals, so each run time is the duration less the setup.");
    }
    for (column, header) in operations.headers.iter().enumerate() {
        if header.role() == Some(Role::Queue) && is_unread(operations, column) {
            let label = operations.label(column);
            report.note(format!("The queue time in {label} was not read: the plan works it out."));
        }
    }
    if !operations.has(Role::Setup) {
        return;
    }
    if layout.job_tables().any(|table| table.has(Role::Family)) {
        report.note("A step that follows one of its family needs no setup.");
    } else {
        layout.job_tables().for_each(|table| suggest_family(table, report));
    }
}

fn suggest_family(table: &Table, report: &mut Report) {
    let may_be = |&it: &usize| looks_like_family(&table.headers[it]) && is_unread(table, it);
    if let Some(column) = (0..table.headers.len()).find(may_be) {
        let label = table.label(column);
        let flag = Answer::column(Some(Role::Family), &table.flag_name(column));
        report.note(format!(
            "Every step does its setup. If those alike in {label} share one, add {flag}."
        ));
    }
}

fn is_unread(table: &Table, column: usize) -> bool {
    table.is_free(column) && table.is_filled(column)
}
