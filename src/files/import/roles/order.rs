//! The columns that put a route in order.

use crate::files::import::figure::Figure;
use crate::files::import::tables::{Cell, Table};
use crate::files::import::text;
use crate::files::import::vocabulary::Role;

/// How many cells show whether a column holds step numbers.
const SAMPLE: usize = 100;

/// Leaves the columns that set the order of a route: links, or step numbers, or none.
pub fn choose(table: &mut Table) {
    // Where one row is a whole job, its columns are in order already.
    if !table.pairs.is_empty() {
        for role in [Role::Predecessor, Role::Successor, Role::Step, Role::Task] {
            table.set(role, None);
        }
        return;
    }
    for link in [Role::Predecessor, Role::Successor] {
        table.set(link, table.column(link).filter(|&column| table.is_filled(column)));
    }
    if is_linked(table) {
        table.recast(Role::Step, Role::Task);
        table.set(Role::Step, None);
        return;
    }
    for role in [Role::Step, Role::Task] {
        if !table.is_mapped(role) && !holds_step_numbers(table, role) {
            table.set(role, None);
        }
    }
    table.recast(Role::Task, Role::Step);
    table.set(Role::Task, None);
}

pub fn is_linked(table: &Table) -> bool {
    table.has(Role::Predecessor) || table.has(Role::Successor)
}

/// `Operation` and `Step` may hold numbers or descriptions.
fn holds_step_numbers(table: &Table, role: Role) -> bool {
    let cells = table.rows().filter_map(|row| row.value(role)).take(SAMPLE);
    let prefixes: Vec<_> = cells.map(|cell| step_number(cell).map(|(prefix, _)| prefix)).collect();
    let Some(&first) = prefixes.iter().flatten().next() else { return false };
    let alike = prefixes.iter().filter(|&&prefix| prefix == Some(first)).count();
    alike * 2 > prefixes.len() || (role == Role::Step && first.is_empty())
}

/// `20`, `0020`, `OP-20`, `20 Deburr` or `WO7-20`: what stands before the number, and the number.
pub fn step_number(cell: Cell<'_>) -> Option<(&str, f64)> {
    let text = without_job(cell).unwrap_or(cell.text);
    let (prefix, rest) = text.split_at(text.find(char::is_numeric)?);
    if prefix == "-" {
        return None;
    }
    let figure = if prefix.is_empty() { rest.split(' ').next()? } else { rest };
    match Figure::of(&text::plain(figure))? {
        Figure::Clear(number, _) | Figure::Either { point: number, .. } => Some((prefix, number)),
    }
}

/// The `20` of `WO7-20`, in a row of the job WO7.
fn without_job(cell: Cell<'_>) -> Option<&str> {
    let job = cell.row.cell(Role::Job)?.text;
    if job.is_empty() {
        return None;
    }
    // After a job that is a number, a point may be a decimal point.
    let joints: &[char] =
        if job.contains(char::is_alphabetic) { &['-', '_', '/', '.'] } else { &['-', '_', '/'] };
    cell.text.strip_prefix(job)?.strip_prefix(joints)
}
