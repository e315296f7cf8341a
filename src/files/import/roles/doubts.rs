//! Columns whose role only the user can settle.

use super::layout::Layout;
use crate::files::import::error::doubt;
use crate::files::import::options::Options;
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::tables::Table;
use crate::files::import::vocabulary::{Role, any_fits, headers};

/// Without due dates the objective changes, so a header that comes close is not just ignored.
pub fn ask_about_due_dates(layout: &Layout, options: &Options, report: &mut Report) {
    if options.due_factor.is_some() || layout.job_tables().any(|table| table.has(Role::Due)) {
        return;
    }
    let close = layout.job_tables().find_map(|table| Some((table, column_like_due(table)?)));
    let Some((table, column)) = close else { return };
    let header = table.flag_name(column);
    let choices = vec![
        Answer::column(Some(Role::Due), &header).meaning("it does"),
        Answer::column(None, &header).meaning("there are none"),
    ];
    let why = format!("{} may hold the due dates", table.label(column));
    report.fault(doubt(table.header_place(), why, "Are these the due dates?", choices));
}

fn column_like_due(table: &Table) -> Option<usize> {
    (0..table.headers.len()).find(|&column| {
        table.is_free(column)
            && any_fits(headers::LIKE_DUE, &table.headers[column].key)
            && table.is_filled(column)
    })
}

/// Reports each role that two columns could have.
pub fn ask_about_rivals(table: &Table, report: &mut Report) {
    for &(role, rival) in &table.rivals {
        let Some(column) = table.column(role) else { continue };
        let choice = |column| {
            let first = table.texts(column).next().unwrap_or_default();
            Answer::column(Some(role), &table.flag_name(column)).meaning(format!("{first}, ..."))
        };
        let name = role.name();
        let [a, b] = [column, rival].map(|column| table.label(column));
        report.fault(doubt(
            table.header_place(),
            format!("both {a} and {b} could have the role {name}"),
            format!("Which column has the role {name}?"),
            vec![choice(column), choice(rival)],
        ));
    }
}
