//! The columns that make work centres: a machine's centre, a centre's members, or their count.
//!
//! Headers settle little here: `Machines` may be any of the three. What the cells hold, and which
//! of them the steps name, settles the rest.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::contents::repeats;
use crate::files::import::header::Header;
use crate::files::import::tables::Table;
use crate::files::import::vocabulary::Role::*;
use crate::files::import::vocabulary::values::{UNLIMITED, is_among};
use crate::files::import::vocabulary::{Role, headers};
use crate::files::import::{numeral, text};

/// Between the machines that one cell lists.
const MARKS: [char; 3] = ['|', ',', ';'];

/// The keys of the machines and centres that the steps name.
pub type UsedNames = HashSet<String>;

/// It is not yet known which cells are lists, so each counts both whole and in parts.
pub fn used_by(operations: &Table) -> UsedNames {
    let mut columns: Vec<_> = operations.column(Machine).into_iter().collect();
    columns.extend(operations.columns_with(Alternative));
    columns.extend(operations.step_machine_columns());
    let mut texts: HashSet<_> = columns.into_iter().flat_map(|c| operations.texts(c)).collect();
    texts.extend(operations.columns_with(MachineTime).map(|c| operations.headers[c].machine()));
    let parts = texts.iter().flat_map(|text| text.split(['|', ',', ';', '/']).map(str::trim));
    texts.iter().copied().chain(parts).map(text::key).collect()
}

pub fn has_centres(table: &Table) -> bool {
    table.has_any(&[Centre, Members, Count])
}

/// Gives the columns their roles, in a table that has neither jobs nor parts.
pub fn take_from_list(table: &mut Table, used: &UsedNames) {
    let has_machine_header = table.has(Machine);
    if !has_machine_header {
        table.set(Machine, machines_by_sheet_name(table));
    }
    if !table.has(Machine) {
        return;
    }
    table.change_role(Quantity, Count);
    take_plural(table);
    if !table.has(Members) {
        table.assign_if_vacant(Centre, centre_column(table, used));
    }
    take_lists_as_members(table, used);
    if !table.has_any(&[Centre, Members])
        && let Some(members) = member_column(table, used)
    {
        table.assign(Members, members);
    }
    if has_centres(table) {
        // The second column of machines has turned out to be the centres or the members.
        table.rivals.retain(|rival| rival.role != Machine);
    } else if !has_machine_header {
        // The sheet's name alone is too little for a list that says nothing of centres.
        table.unassign(Machine);
    }
}

/// Where each centre has one row and `Machine` lists several, the row is about the centre.
fn take_lists_as_members(table: &mut Table, used: &UsedNames) {
    if let Some(machines) = table.column(Machine)
        && let Some(centres) = table.column(Centre)
        && has_a_row_each(table, centres)
        && lists_members(table, machines, used)
    {
        table.assign(Members, machines);
        table.assign(Machine, centres);
    }
}

/// Whether some cell lists several machines. One that the steps use as a name is no list.
fn lists_members(table: &Table, column: usize, used: &UsedNames) -> bool {
    let is_list = |text: &str| text.contains(MARKS) && !used.contains(&text::key(text));
    !table.is_mapped_column(column) && table.texts(column).any(is_list)
}

/// On a sheet called Machines, the column under `ID` or `Name`.
fn machines_by_sheet_name(table: &Table) -> Option<usize> {
    let title = Header::of(table.sheet.name.as_deref()?);
    if title.role() != Some(Machine) {
        return None;
    }
    table.free_column(headers::MACHINE_CODE).or(table.free_column(headers::MACHINE_NAME))
}

/// Beside a singular header such as `Work centre`, a plural such as `Machines` holds the centre's
/// count or its members.
fn take_plural(table: &mut Table) {
    let is_plural = |&column: &usize| table.headers[column].is_plural();
    let is_unclaimed = |&it: &usize| table.headers[it].claim.is_none() && table.is_unassigned(it);
    let mut columns = naming_columns(table);
    columns.extend((0..table.headers.len()).filter(is_unclaimed).filter(is_plural));
    columns.extend(table.column(Members));
    columns.extend(table.free_column(headers::MACHINE_NAME));
    let (plural, singular): (Vec<_>, Vec<_>) = columns.into_iter().partition(is_plural);
    let Some(&centres) = singular.first() else { return };
    for column in plural {
        if let Some(role) = role_of_plural(table, column, centres)
            && !table.has(role)
        {
            table.assign(role, column);
        }
    }
    table.assign_if_vacant(Machine, Some(centres));
}

fn role_of_plural(table: &Table, column: usize, centres: usize) -> Option<Role> {
    if table.is_mapped_column(column) {
        return None;
    }
    if holds_counts(table, column) && !numbers_the_rows(table, column, centres) {
        return Some(Count);
    }
    // `Machines` beside their descriptions or their types is still the machines.
    let is_beside_centres = table.headers[centres].role() == Some(Machine);
    let lists_several = table.texts(column).any(|text| text.contains(MARKS));
    if is_beside_centres || lists_several { Some(Members) } else { None }
}

/// The columns whose headers mention machines or of centres, the best first.
fn naming_columns(table: &Table) -> Vec<usize> {
    let is_naming = |&column: &usize| {
        table.is_unassigned(column) && table.headers[column].role() == Some(Machine)
    };
    let others = (0..table.headers.len()).filter(is_naming);
    table.column(Machine).into_iter().chain(others).collect()
}

fn holds_counts(table: &Table, column: usize) -> bool {
    let is_count = |text: &str| numeral::is_number(text) || is_among(UNLIMITED, text);
    let header = &table.headers[column];
    // `Machine IDs` may be numbers too.
    let is_of_names = header.role() == Some(Members) && header.matches(headers::OF_MACHINES);
    !is_of_names && table.is_filled(column) && table.texts(column).all(is_count)
}

/// Machines 1, 2 and 3 beside names or repeated centres are not three counts.
fn numbers_the_rows(table: &Table, column: usize, beside: usize) -> bool {
    let counts_up = (1..).zip(table.texts(column)).all(|(n, text)| text.parse() == Ok(n));
    counts_up && (table.headers[beside].role() != Some(Machine) || repeats(table, beside))
}

/// The column with most of the names that steps use and that are not the listed machines' own.
/// Failing that, one under `Centre`.
fn centre_column(table: &Table, used: &UsedNames) -> Option<usize> {
    let descriptions = table.column(MachineName).or(table.free_column(headers::MACHINE_NAME));
    let machines: HashSet<_> = table.texts(table.column(Machine)?).map(text::key).collect();
    let centres_named_in = |column: usize| {
        let names = table.texts(column).flat_map(|text| text.split(MARKS));
        let keys = names.map(|name| text::key(name.trim()));
        keys.filter(|key| used.contains(key) && !machines.contains(key)).count()
    };
    let is_candidate = |&column: &usize| {
        // A cost of 2 does not name the centre 2.
        table.is_unassigned(column)
            && Some(column) != descriptions
            && (table.headers[column].role() == Some(Machine) || !holds_counts(table, column))
    };
    let candidates = (0..table.headers.len()).filter(is_candidate);
    let best = candidates.min_by_key(|&column| Reverse(centres_named_in(column)));
    best.filter(|&column| centres_named_in(column) > 0).or(table.free_column(headers::CENTRE))
}

/// The members, where the column of machines names centres that the steps use. If each centre has
/// one row, that is a column of lists. Otherwise it is one that tells the rows apart.
fn member_column(table: &Table, used: &UsedNames) -> Option<usize> {
    let centres = table.column(Machine)?;
    let is_used = table.texts(centres).any(|text| used.contains(&text::key(text)));
    if !is_used {
        return None;
    }
    let mut columns = naming_columns(table);
    if !repeats(table, centres) {
        return columns.into_iter().skip(1).find(|&column| lists_members(table, column, used));
    }
    columns.extend(table.free_column(headers::MACHINE_CODE));
    columns.extend(table.column(MachineName));
    columns.extend(table.free_column(headers::MACHINE_NAME));
    columns.into_iter().find(|&column| table.is_filled(column) && !repeats(table, column))
}

fn has_a_row_each(table: &Table, column: usize) -> bool {
    table.texts(column).count() == table.body.len() && !repeats(table, column)
}
