//! A table on a page.

use maud::{Markup, html};

use super::rest;
use crate::files::export::table::{TableRow, title_case};
use crate::files::export::{Cell, Table};

/// A word up to this long, such as `192-7955`, is not broken at its hyphens.
const LONGEST_CODE: usize = 20;

/// Its first rows.
pub fn table(table: &Table, most: usize) -> Markup {
    html! {
        (with_heading(table, most, html! {}))
        (rest(table.rows.len(), most))
    }
}

/// All its rows, under a title that a browser repeats on each sheet of paper.
pub fn handout(table: &Table) -> Markup {
    let heading = html! {
        @if let Some(handout) = &table.handout {
            tr { th.title colspan=(handout.columns) { h1 { (handout.title) } p { (handout.caption) } } }
        }
    };
    with_heading(table, usize::MAX, heading)
}

fn with_heading(table: &Table, most: usize, heading: Markup) -> Markup {
    let columns = table.handout.as_ref().map_or(table.headers.len(), |handout| handout.columns);
    let headers = table.headers.iter().zip(table.numeric_columns()).take(columns);
    let text = if table.handout.is_some() { Cell::brief } else { Cell::shown };
    html! {
        table {
            thead {
                (heading)
                tr { @for (header, is_numeric) in headers {
                    th class=[is_numeric.then_some("number")] { (title_case(header)) }
                } }
            }
            tbody { @for row in table.rows.iter().take(most) {
                tr class=[row_class(row)] { @for one in &row.cells[..columns] { (cell(one, &text(one))) } }
                (details(row, columns))
                "\n"
            } }
        }
    }
}

fn row_class(row: &TableRow) -> Option<&'static str> {
    match (row.is_late, row.is_running) {
        (true, true) => Some("late running"),
        (true, false) => Some("late"),
        (false, true) => Some("running"),
        (false, false) => None,
    }
}

/// They get a line under their row, since there may be more of them than a page has room for.
fn details(row: &TableRow, columns: usize) -> Markup {
    html! {
        @if row.details.iter().next().is_some() {
            tr.details.late[row.is_late] { td colspan=(columns) {
                @for (header, text) in row.details.iter() { span { small { (header) } " " (text) } " " }
            } }
        }
    }
}

fn cell(cell: &Cell, text: &str) -> Markup {
    let is_code = text.len() <= LONGEST_CODE && !text.contains(' ');
    html! {
        @match cell {
            Cell::Chance(chance) => td.date {
                span.chance { i style=(format!("width:{:.0}%", chance * 100.0)) {} }
                (text)
            },
            Cell::Number(_) | Cell::Figure(_) | Cell::Load { .. } => td.number { (text) },
            Cell::Date(_) | Cell::Day(_) => td.date { (text) },
            Cell::Text(_) if is_code => td.code { (text) },
            Cell::Empty | Cell::Text(_) => td { (text) },
        }
    }
}
