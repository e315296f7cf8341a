//! Notes on how the columns were taken.

use std::collections::HashMap;

use super::layout::Layout;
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
    let mut ignored = Vec::new();
    for (column, is_filled) in filled.into_iter().enumerate() {
        match table.role_at(column).map(Role::name) {
            Some(role) if name(column).eq_ignore_ascii_case(role) => taken.push(name(column)),
            Some(role) => taken.push(format!("{} as {role}", name(column))),
            None if table.unit_columns.iter().any(|pair| pair.1 == column) => {
                taken.push(format!("{} as the unit of time", name(column)))
            }
            None if table.alternative_times.iter().any(|pair| pair.1 == column) => {
                taken.push(format!("{} as the alternative's time", name(column)))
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
    } else if layout.has_routings_file {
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
