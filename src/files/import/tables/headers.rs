//! Finding a sheet's header among its titles.

use std::cmp::Reverse;

use super::aside;
use super::names::is_called;
use super::table::Table;
use crate::files::import::cells::{Line, Sheet};
use crate::files::import::figure::Figure;
use crate::files::import::header::known_headers;
use crate::files::import::options::Mapping;
use crate::files::import::vocabulary::{Role, Unit};

/// How far down the header may be.
const TITLE_ROWS: usize = 50;

/// The sheet's table, in which no column has a role yet.
pub fn find<'a>(sheet: &'a Sheet, mappings: &[Mapping]) -> Table<'a> {
    let mut table = Table::bare(sheet, header_row(sheet, mappings));
    aside::set_apart(&mut table, mappings);
    take_units_row(&mut table);
    table
}

/// The first row with the most known headers or, without any, the first that is nearly full.
fn header_row(sheet: &Sheet, mappings: &[Mapping]) -> Option<usize> {
    let merit = |line: Line| {
        let texts = line.cells().map(|(_, text)| text);
        let is_mapped = |text: &&str| {
            mappings.iter().any(|mapping| is_called(text, without_sheet(sheet, mapping)))
        };
        known_headers(texts.clone().filter(|text| !is_mapped(text)))
            + texts.filter(is_mapped).count()
    };
    let top = sheet.rows().take(TITLE_ROWS).enumerate();
    let (merit, Reverse(best)) =
        top.clone().map(|(row, line)| (merit(line), Reverse(row))).max()?;
    if merit >= 2 {
        return Some(best);
    }
    let fullest = top.clone().map(|(_, line)| line.cells().len()).max()?;
    let (row, line) = top.clone().find(|(_, line)| line.cells().len() * 3 >= fullest * 2)?;
    line.cells().all(|(_, text)| Figure::of(text).is_none()).then_some(row)
}

fn without_sheet<'a>(sheet: &Sheet, mapping: &'a Mapping) -> &'a str {
    let header = mapping.header.as_str();
    let rest = sheet.name.as_deref().and_then(|name| header.strip_prefix(name)?.strip_prefix('!'));
    rest.unwrap_or(header)
}

/// Some exports give the units a row of their own.
fn take_units_row(table: &mut Table) {
    if table.header_row.is_none() {
        return;
    }
    let Some(&first) = table.body.first() else { return };
    let line = table.sheet.row(first);
    let has_digits = line.cells().any(|(_, text)| text.contains(|c: char| c.is_ascii_digit()));
    let is_length = |column: usize| {
        table.headers[column].role().is_some_and(|role| Role::LENGTHS.contains(&role))
    };
    let has_units = line.cells().any(|(column, text)| is_length(column) && unit_in(text).is_some());
    if has_digits || !has_units {
        return;
    }
    for (column, text) in line.cells() {
        let header = &mut table.headers[column];
        header.unit = unit_in(text).or(header.unit);
    }
    table.body.remove(0);
}

/// The unit in a cell that holds nothing else, such as `[min]`.
pub fn unit_in(text: &str) -> Option<Unit> {
    Unit::named(&text.trim_matches(['(', ')', '[', ']', '.']).to_lowercase())
}
