//! The load table on a page, shaded.

use maud::{Markup, html};

use super::rest;
use crate::files::export::load::{Shade, tenths};
use crate::files::export::table::title_case;
use crate::files::export::{ShownLoad, palette};
use crate::shop::Time;
use crate::study::load::LoadCell;
use crate::words::count;

/// More columns than fit across a page go on in a further table.
const MOST_ACROSS: usize = 12;

pub fn grid(load: &ShownLoad, most_rows: usize) -> Markup {
    let columns = load.grid_columns();
    let tables = columns.len().div_ceil(MOST_ACROSS).max(1);
    let across = columns.len().div_ceil(tables).max(1);
    html! {
        p { (load.caption(&columns)) }
        p.key { @for (shade, label) in Shade::KEY { span style=(background(shade)) { (label) } " " } }
        @for block in columns.chunks(across) {
            figure { table.load {
                thead { tr {
                    th { (title_case(load.row_header())) }
                    @for &column in block { th { (load.table.columns[column].label()) } }
                } }
                tbody { @for &row in load.rows.iter().take(most_rows) {
                    tr {
                        th { (load.name(row)) }
                        @for &column in block { (cell(load.table.cell(row, column))) }
                    }
                    "\n"
                } }
            } }
        }
        (rest(load.rows.len(), most_rows))
    }
}

fn cell(LoadCell { period, due, due_jobs }: LoadCell) -> Markup {
    html! {
        td style=(background(Shade::of(period.share()))) {
            @match period.capacity {
                Some(Time::ZERO) => span { "closed" },
                Some(open) => {
                    b { (period.percent()) }
                    span { (tenths(period.load)) " of " (tenths(open)) }
                }
                None => span { (tenths(period.load)) },
            }
            @if due_jobs > 0 { small title=(count(due_jobs, "job")) { "due " (tenths(due)) " (" (due_jobs) ")" } }
        }
    }
}

fn background(shade: Shade) -> String {
    format!("background:{}", palette::css(shade.colour()))
}
