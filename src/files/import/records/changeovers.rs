//! The rules in a list or a matrix of changeovers.

use std::collections::HashSet;

use crate::files::import::error::ImportError;
use crate::files::import::notation::Notation;
use crate::files::import::report::Report;
use crate::files::import::tables::{Cell, Row, Table};
use crate::files::import::vocabulary::Role;
use crate::shop::{Pattern, Time};
use crate::words::suggestion;

/// How many families of one side are reported, since each is compared with all of the other side.
/// As many as a message lists.
const MOST_SUGGESTED: usize = 20;

pub struct RuleRecord<'a> {
    /// A machine, a centre or `all`, if the row names one.
    pub machine: Option<Cell<'a>>,
    pub from: Cell<'a>,
    pub to: Cell<'a>,
    /// The cell of the time.
    pub cell: Cell<'a>,
    pub time: Time,
}

pub fn is_matrix(table: &Table) -> bool {
    !table.has(Role::To)
}

pub fn rules<'a>(
    table: &'a Table,
    notation: &Notation,
    report: &mut Report,
) -> Vec<RuleRecord<'a>> {
    let header = if is_matrix(table) { table.header() } else { None };
    if let Some(header) = header {
        check_square(header, report);
    }
    let may_have_gaps = header.is_some_and(has_wildcard);
    let mut rules = Vec::new();
    for row in table.rows() {
        let Some(from) = row.cell(Role::From) else { continue };
        for cell in table.columns_with(Role::Changeover).map(|column| row.at(column)) {
            let Some(to) = header.map(|it| it.at(cell.column)).or(row.cell(Role::To)) else {
                continue;
            };
            let is_needless = from.key() == to.key() || pattern(to) == Pattern::NoFamily;
            // A line that ends early may have lost any of its cells.
            let is_cut_off = table.sheet.separator.is_some() && cell.column >= row.line.width();
            if cell.is_blank() && (is_needless || (may_have_gaps && !is_cut_off)) {
                continue;
            }
            let Some(time) = report.keep(time(cell, from, to, notation)) else { continue };
            // A square matrix with a row for none has a column for it too.
            if pattern(to) != Pattern::NoFamily || time != Time::ZERO {
                rules.push(RuleRecord { machine: row.value(Role::Machine), from, to, cell, time });
            }
        }
    }
    rules
}

fn pattern(cell: Cell) -> Pattern {
    Pattern::parse(cell.text)
}

fn time(cell: Cell, from: Cell, to: Cell, notation: &Notation) -> Result<Time, ImportError> {
    for end in [from, to] {
        if end.text.is_empty() {
            return Err(end.fault("the family is missing; write one, or * for any, or none"));
        }
    }
    if cell.is_blank() {
        return Err(cell.fault(format!("the time from {} to {} is missing", from.text, to.text)));
    }
    Time::from_f64(notation.length(cell)?).map_err(|why| cell.fault(why))
}

/// The families in a matrix's header.
fn across(header: Row<'_>) -> impl Iterator<Item = Cell<'_>> + Clone {
    header.table.columns_with(Role::Changeover).map(move |column| header.at(column))
}

/// The families at the start of its rows.
fn down(header: Row<'_>) -> impl Iterator<Item = Cell<'_>> + Clone {
    header.table.rows().filter_map(|row| row.cell(Role::From)).filter(|it| !it.text.is_empty())
}

/// With a row or a column for any family, an empty cell has something to fall back on.
fn has_wildcard(header: Row) -> bool {
    across(header).chain(down(header)).any(|cell| pattern(cell) == Pattern::Any)
}

/// A family that is on one side only is most likely mistyped.
fn check_square(header: Row, report: &mut Report) {
    let columns: Vec<_> = across(header).collect();
    let rows: Vec<_> = down(header).collect();
    check_side(&rows, &columns, "a row but no column", report);
    check_side(&columns, &rows, "a column but no row", report);
    let table = header.table;
    for row in table.rows() {
        let mut cells = row.line.cells().map(|(column, _)| row.at(column));
        let is_stray =
            |it: &Cell| table.role_at(it.column).is_none() && header.at(it.column).text.is_empty();
        if let Some(stray) = cells.find(is_stray) {
            report.fault(stray.fault(format!("no family stands above {}", stray.shown())));
        }
    }
}

fn check_side(side: &[Cell], other: &[Cell], fault: &str, report: &mut Report) {
    let known: HashSet<_> = other.iter().map(|cell| cell.key()).collect();
    let families = side.iter().filter(|&&cell| pattern(cell).family().is_some());
    for cell in families.filter(|cell| !known.contains(&cell.key())).take(MOST_SUGGESTED) {
        let close = suggestion(cell.text, other.iter().map(|cell| cell.text));
        report.fault(cell.fault(format!("the family {} has {fault}{close}", cell.shown())));
    }
}
