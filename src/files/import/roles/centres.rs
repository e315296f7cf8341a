//! The columns that make work centres: a machine's centre, a centre's members, or their count.
//!
//! Headers settle little here: `Machines` may be any of the three. What the cells hold, and which
//! of them the steps name, settles the rest.

use std::cmp::Reverse;
use std::collections::HashSet;

use crate::files::import::figure::Figure;
use crate::files::import::header::Header;
use crate::files::import::tables::Table;
use crate::files::import::text;
use crate::files::import::vocabulary::Role::*;
use crate::files::import::vocabulary::values::{UNLIMITED, is_among};
use crate::files::import::vocabulary::{any_fits, headers};

const MARKS: [char; 3] = ['|', ',', ';'];

/// The keys of what the steps name.
pub type Used = HashSet<String>;

pub fn used_by(operations: &Table) -> Used {
    let mut columns: Vec<_> = operations.column(Machine).into_iter().collect();
    columns.extend(operations.columns_with(Alternative));
    columns.extend(operations.pairs.iter().map(|&(machine, _)| machine));
    columns.extend(&operations.matrix_steps);
    let mut texts: HashSet<_> = columns.into_iter().flat_map(|c| operations.texts(c)).collect();
    texts.extend(operations.columns_with(MachineTime).map(|c| operations.headers[c].machine()));
    let parts = texts.iter().flat_map(|text| text.split(['|', ',', ';', '/']).map(str::trim));
    texts.iter().copied().chain(parts).map(text::key).collect()
}

pub fn has_centres(table: &Table) -> bool {
    [Centre, Members, Count].into_iter().any(|role| table.has(role))
}

/// Gives the columns their roles, in a table that speaks of neither jobs nor parts.
pub fn take_from_list(table: &mut Table, used: &Used) {
    let is_named_by_sheet = !table.has(Machine) && take_machines_by_sheet(table);
    if !table.has(Machine) {
        return;
    }
    table.recast(Quantity, Count);
    take_plural(table);
    if !table.has(Members) {
        table.offer(Centre, centre_column(table, used));
    }
    if let Some((machines, centres)) = table.column(Machine).zip(table.column(Centre))
        && has_a_row_each(table, centres)
        && lists_members(table, machines, used)
    {
        table.give(Members, machines);
        table.give(Machine, centres);
    }
    if !table.has(Centre)
        && !table.has(Members)
        && let Some(members) = member_column(table, used)
    {
        table.give(Members, members);
    }
    if has_centres(table) {
        table.rivals.retain(|&(role, _)| role != Machine);
    } else if is_named_by_sheet {
        table.set(Machine, None);
    }
}

/// Beside a column of centres, even `Machine` may list several, unless steps name them so.
fn lists_members(table: &Table, column: usize, used: &Used) -> bool {
    let is_list = |text: &str| text.contains(MARKS) && !used.contains(&text::key(text));
    !table.mapped.contains(&column) && table.texts(column).any(is_list)
}

/// On a sheet called Machines, `ID` or `Name` says enough.
fn take_machines_by_sheet(table: &mut Table) -> bool {
    let title = Header::of(table.sheet.name.as_deref().unwrap_or_default());
    if title.role() == Some(Machine) {
        let code = table.free_column(headers::MACHINE_CODE);
        table.set(Machine, code.or(table.free_column(headers::MACHINE_NAME)));
    }
    table.has(Machine)
}

/// Beside `Work centre`, `Machines` holds a count or the members.
fn take_plural(table: &mut Table) {
    let is_plural = |column: usize| table.headers[column].is_plural();
    let mut columns = naming_columns(table);
    let has_no_claim = |&column: &usize| table.headers[column].claim.is_none();
    let unknown = (0..table.headers.len()).filter(has_no_claim);
    columns.extend(unknown.filter(|&column| table.is_free(column) && is_plural(column)));
    columns.extend(table.column(Members));
    columns.extend(table.free_column(headers::MACHINE_NAME));
    let (plural, singular): (Vec<_>, Vec<_>) = columns.into_iter().partition(|&c| is_plural(c));
    let Some(&centre) = singular.first() else { return };
    // `Machines` beside their descriptions or their types is still the machines.
    let lists_several = |column: usize| table.texts(column).any(|text| text.contains(MARKS));
    let names_centres = table.headers[centre].role() == Some(Machine);
    let role = |column: usize| {
        if table.mapped.contains(&column) {
            None
        } else if holds_counts(table, column) && !numbers_the_rows(table, column, centre) {
            Some((Count, column))
        } else {
            (names_centres || lists_several(column)).then_some((Members, column))
        }
    };
    let roles: Vec<_> = plural.into_iter().filter_map(role).collect();
    for (role, column) in roles {
        if !table.has(role) {
            table.give(role, column);
        }
    }
    table.offer(Machine, Some(centre));
}

/// The columns whose headers speak of machines or of centres, the best first.
fn naming_columns(table: &Table) -> Vec<usize> {
    let is_naming =
        |&column: &usize| table.is_free(column) && table.headers[column].role() == Some(Machine);
    let others = (0..table.headers.len()).filter(is_naming);
    table.column(Machine).into_iter().chain(others).collect()
}

pub(super) fn holds_counts(table: &Table, column: usize) -> bool {
    let is_count = |text: &str| Figure::of(text).is_some() || is_among(UNLIMITED, text);
    let header = &table.headers[column];
    let is_of_names = header.role() == Some(Members) && any_fits(headers::OF_MACHINES, &header.key);
    !is_of_names && table.is_filled(column) && table.texts(column).all(is_count)
}

/// Machines 1, 2 and 3 beside names or repeated centres are not three counts.
fn numbers_the_rows(table: &Table, column: usize, beside: usize) -> bool {
    let counts_up = (1..).zip(table.texts(column)).all(|(n, text)| text.parse() == Ok(n));
    counts_up && (table.headers[beside].role() != Some(Machine) || repeats(table, beside))
}

/// The column with most of the names that steps use and that are no machine's.
fn centre_column(table: &Table, used: &Used) -> Option<usize> {
    let names = table.column(MachineName).or(table.free_column(headers::MACHINE_NAME));
    let own = table.column(Machine).into_iter().flat_map(|column| table.texts(column));
    let own: HashSet<_> = own.map(text::key).collect();
    let uses = |column: usize| {
        let keys = table.texts(column).flat_map(|text| text.split(MARKS));
        let keys = keys.map(|text| text::key(text.trim()));
        keys.filter(|key| used.contains(key) && !own.contains(key)).count()
    };
    // A cost of 2 does not name the centre 2.
    let may_name = |&column: &usize| {
        table.headers[column].role() == Some(Machine) || !holds_counts(table, column)
    };
    let free = (0..table.headers.len()).filter(|&c| table.is_free(c) && Some(c) != names);
    let best = free.filter(may_name).map(|column| (uses(column), Reverse(column))).max();
    let named = best.filter(|&(uses, _)| uses > 0).map(|(_, Reverse(column))| column);
    named.or(table.free_column(headers::CENTRE))
}

/// Beside work centres that the steps name: a column of lists, or one that tells their rows apart.
fn member_column(table: &Table, used: &Used) -> Option<usize> {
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

pub(super) fn repeats(table: &Table, column: usize) -> bool {
    let mut seen = HashSet::new();
    table.texts(column).any(|text| !seen.insert(text::key(text)))
}
