//! Columns that link work: within a route, between a job's assemblies, or from job to job.

use std::collections::HashSet;

use crate::files::import::tables::{Cell, Table};
use crate::files::import::vocabulary::Role;
use crate::files::import::vocabulary::values::BETWEEN_LINKS;
use crate::files::import::{numeral, text};

/// The names that a cell lists. What `is_known` as a name is not taken apart.
pub fn linked_names<'a>(cell: Cell<'a>, is_known: impl Fn(Cell) -> bool) -> Vec<Cell<'a>> {
    let mut names = vec![cell];
    for &mark in BETWEEN_LINKS {
        for name in std::mem::take(&mut names) {
            if is_known(name) {
                names.push(name);
                continue;
            }
            let parts: Vec<_> = name.text.split(mark).map(|it| cell.part(it.trim())).collect();
            // A space is more likely part of a mistyped name.
            if mark == ' ' && !parts.iter().any(|&part| is_known(part)) {
                names.push(name);
            } else {
                names.extend(parts.into_iter().filter(|part| !part.text.is_empty()));
            }
        }
    }
    names
}

/// Whether some predecessor or successor is a task of its own job. Then links order the routes.
pub fn order_routes(table: &Table) -> bool {
    let Some(column) = table.column(Role::Task).or(table.column(Role::Step)) else { return false };
    let tasks: HashSet<_> =
        table.rows_with_owner().map(|(owner, row)| (owner, row.at(column).key())).collect();
    table.rows_with_owner().any(|(owner, row)| {
        let is_own = |name: Cell| tasks.contains(&(owner, name.key()));
        let cells = [Role::Predecessor, Role::Successor].into_iter().filter_map(|it| row.value(it));
        cells.flat_map(|cell| linked_names(cell, is_own)).any(is_own)
    })
}

/// `Assembly` tells a job's parts apart if it numbers them from 0, which is the job itself.
pub fn check_assemblies(table: &mut Table) {
    let Some(column) = table.column(Role::Assembly) else { return };
    let are_numbered = table.texts(column).any(numeral::is_zero)
        && !table.texts(column).all(numeral::is_zero)
        && table.texts(column).all(|text| text::key(text).parse::<u32>().is_ok());
    if !are_numbered && !table.is_mapped(Role::Assembly) {
        table.unassign(Role::Assembly);
    }
}
