//! Tables of changeovers: a list with a row for each rule, or a matrix with a row for each FROM.

use std::collections::HashSet;

use super::matrices::title;
use super::units::take_unit_columns;
use crate::files::import::cells::Sheet;
use crate::files::import::error::ImportError;
use crate::files::import::header::Header;
use crate::files::import::options::Mapping;
use crate::files::import::report::Report;
use crate::files::import::tables::Table;
use crate::files::import::text;
use crate::files::import::vocabulary::Role::*;
use crate::files::import::vocabulary::{headers, matches_any, sheets};

/// How far down a matrix's header may be. A judgement.
const TITLE_ROWS: usize = 10;

pub const SHAPES: &str =
    "changeovers need the columns from, to and time, or the same families across and down";

/// Takes out the tables whose sheet's name or headers say that they hold changeovers.
pub fn take<'a>(tables: &mut Vec<Table<'a>>, mappings: &[Mapping]) -> Vec<Table<'a>> {
    let mut found = Vec::new();
    for table in std::mem::take(tables) {
        if is_called_changeovers(&table)
            && let Some(changeovers) = of_sheet(table.sheet, mappings)
        {
            found.push(changeovers);
        } else {
            tables.push(table);
        }
    }
    found
}

/// `From`, `To` and `Hours` alone may as well be shifts, downtime or transport.
fn is_called_changeovers(table: &Table) -> bool {
    let Some(name) = &table.sheet.name else { return false };
    let from = table.column(From).map(|column| &table.headers[column]);
    let by_headers = from.is_some_and(|from| table.has(Setup) || from.key.contains("famil"));
    by_headers || matches_any(sheets::CHANGEOVERS, &name.to_lowercase())
}

/// The tables of a file that is there for its changeovers.
pub fn of_file<'a>(
    sheets: &'a [Sheet],
    mappings: &[Mapping],
    report: &mut Report,
) -> Result<Vec<Table<'a>>, ImportError> {
    let mut tables = Vec::new();
    for sheet in sheets {
        match of_sheet(sheet, mappings) {
            Some(table) => tables.push(table),
            None => report.note(format!("No changeovers are in {}.", sheet.place())),
        }
    }
    match sheets.first() {
        Some(first) if tables.is_empty() => Err(ImportError::new(first.place(), SHAPES)),
        _ => Ok(tables),
    }
}

fn of_sheet<'a>(sheet: &'a Sheet, mappings: &[Mapping]) -> Option<Table<'a>> {
    let mut table = list(sheet, mappings)
        .or_else(|| (0..sheet.rows().len().min(TITLE_ROWS)).find_map(|top| matrix(sheet, top)))?;
    let unit = Header::of(&title(sheet)).unit;
    for column in table.columns_with(Changeover).collect::<Vec<_>>() {
        let header = &mut table.headers[column];
        header.unit = header.unit.or(unit);
    }
    Some(table)
}

fn list<'a>(sheet: &'a Sheet, mappings: &[Mapping]) -> Option<Table<'a>> {
    let mut table = Table::of(sheet, mappings);
    if !table.has(From) || !table.has(To) {
        return None;
    }
    if !table.has(Changeover) {
        let time = table.column(Setup).or(table.column(Duration))?;
        table.assign(Changeover, time);
        take_unit_columns(&mut table);
    }
    table.retain_roles(|role| matches!(role, Machine | From | To | Changeover));
    Some(table)
}

/// A matrix has no column with the role `To`: its headers, in the row `top`, are the families.
fn matrix(sheet: &Sheet, top: usize) -> Option<Table<'_>> {
    let mut table = Table::without_roles(sheet, Some(top));
    let firsts = sheet.rows().skip(top).filter_map(|line| line.cells().next());
    let mut labels = firsts.map(|(column, _)| column).min()?;
    if table.headers[labels].role() == Some(Machine) {
        table.set(Machine, Some(labels));
        labels += 1;
    }
    let unit = table.headers.get(labels)?.unit;
    table.set(From, Some(labels));
    let down: HashSet<_> = table.texts(labels).map(text::key).collect();
    let mut is_square = false;
    for (column, family) in sheet.row(top).cells().filter(|&(column, _)| column > labels) {
        let has_row = down.contains(&text::key(family));
        is_square |= has_row;
        // A column with neither a row of its name nor any time holds remarks.
        if has_row || table.texts(column).any(text::starts_with_digit) {
            table.assign(Changeover, column);
            // The end of a family's name is no unit.
            table.headers[column].unit = unit;
        }
    }
    if is_square { Some(table) } else { None }
}

/// Where no column is called the family, it is the one whose values the changeovers name.
pub fn find_families<'a, 'b: 'a>(
    tables: impl Iterator<Item = &'a mut Table<'b>>,
    changeovers: &[Table],
) {
    let mut families = HashSet::new();
    for table in changeovers {
        for column in [From, To].into_iter().filter_map(|role| table.column(role)) {
            families.extend(table.texts(column).map(text::key));
        }
    }
    for table in tables {
        let columns = (0..table.headers.len()).filter(|&it| holds_families(table, it, &families));
        if let [column] = columns.collect::<Vec<_>>()[..] {
            table.set(Family, Some(column));
            return;
        }
    }
}

/// One family is enough under a header such as `Colour`. Parts or jobs must all be families.
fn holds_families(table: &Table, column: usize, families: &HashSet<String>) -> bool {
    let is_family = |text: &str| families.contains(&text::key(text));
    if table.is_unassigned(column) && looks_like_family(&table.headers[column]) {
        return table.texts(column).any(is_family);
    }
    matches!(table.role_at(column), Some(Part | Job))
        && table.is_filled(column)
        && table.texts(column).all(is_family)
}

pub fn looks_like_family(header: &Header) -> bool {
    header.matches(headers::LIKE_FAMILY)
}
