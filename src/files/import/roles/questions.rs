//! Columns whose role only the user can settle.

use super::layout::Layout;
use crate::files::import::error::ambiguity;
use crate::files::import::options::Options;
use crate::files::import::report::Report;
use crate::files::import::tables::{Rival, Table};
use crate::files::import::vocabulary::{Role, headers};

/// Without due dates the objective changes, so a header that comes close is not just ignored.
pub fn ask_about_due_dates(layout: &Layout, options: &Options, report: &mut Report) {
    if options.due_factor.is_some() || layout.job_tables().any(|table| table.has(Role::Due)) {
        return;
    }
    let close = layout.job_tables().find_map(|table| Some((table, column_like_due(table)?)));
    let Some((table, column)) = close else { return };
    let choices = vec![
        table.answer_assigning(Role::Due, column).meaning("it does"),
        table.answer_ignoring(column).meaning("there are none"),
    ];
    let why = format!("{} may hold the due dates", table.label(column));
    report.fault(ambiguity(table.header_place(), why, "Are these the due dates?", choices));
}

fn column_like_due(table: &Table) -> Option<usize> {
    (0..table.headers.len()).find(|&column| {
        table.is_unassigned(column)
            && table.headers[column].matches(headers::LIKE_DUE)
            && table.is_filled(column)
    })
}

/// Reports each role that two columns could have.
pub fn ask_about_rivals(table: &Table, report: &mut Report) {
    for &Rival { role, column: rival } in &table.rivals {
        let Some(column) = table.column(role) else { continue };
        let choice = |column| {
            let first = table.texts(column).next().unwrap_or_default();
            table.answer_assigning(role, column).meaning(format!("{first}, ..."))
        };
        let name = role.name();
        let [a, b] = [column, rival].map(|column| table.label(column));
        report.fault(ambiguity(
            table.header_place(),
            format!("both {a} and {b} could have the role {name}"),
            format!("Which column has the role {name}?"),
            vec![choice(column), choice(rival)],
        ));
    }
}
