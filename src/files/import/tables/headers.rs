//! Finding a sheet's header among its titles.

use super::aside;
use super::names::is_called;
use super::table::Table;
use crate::files::import::cells::{Line, Sheet};
use crate::files::import::header::known_headers;
use crate::files::import::options::Mapping;
use crate::files::import::vocabulary::{Role, Unit};
use crate::files::import::{numeral, text};

/// How far down the header may be. A judgement.
const TITLE_ROWS: usize = 50;
/// One known word may as well be part of a title.
const FEWEST_KNOWN_HEADERS: usize = 2;

/// The sheet's table, in which no column has a role yet.
pub fn find<'a>(sheet: &'a Sheet, mappings: &[Mapping]) -> Table<'a> {
    let mut table = Table::without_roles(sheet, header_row(sheet, mappings));
    aside::set_apart(&mut table, mappings);
    take_units_row(&mut table);
    table
}

/// The first row with the most known headers. Failing that, the first that is two thirds as full
/// as the fullest, unless it holds a number.
fn header_row(sheet: &Sheet, mappings: &[Mapping]) -> Option<usize> {
    let top = || sheet.rows().take(TITLE_ROWS);
    let known: Vec<_> = top().map(|line| known_or_mapped(sheet, line, mappings)).collect();
    let most = *known.iter().max()?;
    if most >= FEWEST_KNOWN_HEADERS {
        return known.iter().position(|&count| count == most);
    }
    let fullest = top().map(|line| line.cells().len()).max()?;
    let row = top().position(|line| line.cells().len() * 3 >= fullest * 2)?;
    let has_number = sheet.row(row).cells().any(|(_, text)| numeral::is_number(text));
    if has_number { None } else { Some(row) }
}

/// How many of the row's cells are headers that the vocabulary or `--column` knows.
fn known_or_mapped(sheet: &Sheet, line: Line, mappings: &[Mapping]) -> usize {
    let is_mapped =
        |text: &&str| mappings.iter().any(|it| is_called(text, without_sheet(sheet, it)));
    let (mapped, others): (Vec<_>, Vec<_>) =
        line.cells().map(|(_, text)| text).partition(is_mapped);
    mapped.len() + known_headers(others.into_iter())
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
    let has_digits = line.cells().any(|(_, text)| text::has_digit(text));
    let is_length = |column: usize| table.headers[column].role().is_some_and(Role::is_length);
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
