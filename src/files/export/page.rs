//! Self-contained HTML: the report, the load table, and papers for the floor laid out for printing.

mod load;
mod report;
mod table;

use maud::{DOCTYPE, Markup, PreEscaped, html};
pub use report::report;

use super::dispatch::Dispatch;
use super::wording::machine_heading;
use super::{Shown, ShownLoad, Table, change_list};
use crate::files::markup::document;
use crate::plan::ChangeList;
use crate::shop::Shop;

const STYLE: &str = include_str!("page.css");

/// Each machine's list prints on sheets of its own, with its name at the head of each.
pub fn lists(shown: &Shown) -> String {
    let dispatch = Dispatch::of(shown);
    let body = html! {
        @for (_, list) in dispatch.handouts() {
            section.sheet { (table::handout(&without_needless_details(list, &dispatch))) }
        }
        @if dispatch.lists().is_empty() { p { "There is no work to list." } }
    };
    page(&format!("{}: dispatch lists", shown.shop.name), body)
}

/// A line of details under each row doubles a list's length.
fn without_needless_details(mut list: Table, dispatch: &Dispatch) -> Table {
    if dispatch.names_the_work() {
        list.rows.iter_mut().for_each(|row| row.details = Default::default());
    }
    list
}

pub fn changes(shop: &Shop, ChangeList(machines): &ChangeList) -> String {
    let body = html! {
        h1 { "Changes" }
        p { (change_list::caption(shop)) }
        @for (machine, instructions) in machines {
            h2 { (machine_heading(shop, *machine)) }
            ol { @for instruction in instructions { li { (instruction.text) "." } } }
        }
        @if machines.is_empty() { p { (change_list::NO_CHANGES) } }
    };
    page(&format!("{}: changes", shop.name), body)
}

pub fn load(load: &ShownLoad) -> String {
    let title = format!("{}: load", load.shop.name);
    page(&title, html! { h1 { (title) } (load::grid(load, usize::MAX)) })
}

fn page(title: &str, body: Markup) -> String {
    document(html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy"
                    content="default-src 'none'; style-src 'unsafe-inline'";
                title { (title) }
                style { (PreEscaped(STYLE)) }
            }
            body {
                (body)
                footer { "Made with isp " (env!("CARGO_PKG_VERSION")) }
            }
        }
        "\n"
    })
}

/// What follows a table or a list that is cut short.
fn rest(all: usize, shown: usize) -> Markup {
    html! { @if all > shown { p { "And " (all - shown) " more." } } }
}
