//! Columns that give a row's step further machines, and their times there.

use super::route_order;
use crate::files::import::error::ambiguity;
use crate::files::import::report::Report;
use crate::files::import::tables::Table;
use crate::files::import::vocabulary::values::{NO, YES, is_among};
use crate::files::import::vocabulary::{Role, headers};

/// Finds the alternative machines, and pairs them with their times if each has a column of those.
pub fn take(table: &mut Table) {
    // Where a row is one step, `Machine 2` and `Time 2` cannot be the next.
    if !table.step_pairs.is_empty() && route_order::has_row_for_each_step(table) {
        take_pairs(table);
    }
    for column in 0..table.headers.len() {
        if table.is_unassigned(column) && names_machines(table, column) {
            let is_first = !table.has(Role::Machine) && table.step_pairs.is_empty();
            table.assign(if is_first { Role::Machine } else { Role::Alternative }, column);
        }
    }
    let machines: Vec<_> = table.columns_with(Role::Alternative).collect();
    let times: Vec<_> = (0..table.headers.len()).filter(|&c| holds_times(table, c)).collect();
    if table.alternative_times.is_empty() && times.len() == machines.len() {
        for (machine, time) in machines.into_iter().zip(times) {
            table.alternative_times.add(machine, time);
        }
    }
}

/// Makes the first pair the step's machine and duration, and the others its alternatives.
fn take_pairs(table: &mut Table) {
    let pairs = std::mem::take(&mut table.step_pairs);
    let Some((first, others)) = pairs.split_first() else { return };
    table.assign(Role::Machine, first.machine);
    table.assign(Role::Duration, first.time);
    for pair in others {
        table.assign(Role::Alternative, pair.machine);
        table.alternative_times.add(pair.machine, pair.time);
    }
}

fn names_machines(table: &Table, column: usize) -> bool {
    let header = &table.headers[column];
    header.of_alternative == Some(Role::Machine)
        || (headers::OPTION.contains(&&*header.key)
            && table.is_filled(column)
            && !table.texts(column).any(is_label))
}

/// What tells one option from another without naming a machine: `2`, `B` or `yes`.
fn is_label(text: &str) -> bool {
    text.len() == 1 || text.parse::<f64>().is_ok() || is_among(YES, text) || is_among(NO, text)
}

/// `Alt. time`, or `Time 2` beside `Time`. Its times must be of the first option's kind.
fn holds_times(table: &Table, column: usize) -> bool {
    let header = &table.headers[column];
    let kind = table.time_column().and_then(|time| table.role_at(time));
    let role = header.of_alternative.or(header.numbered_role());
    role.is_some() && role == kind && table.is_unassigned(column)
}

/// Refuses each column that seems to be about alternatives and is not read. A plan without a
/// step's other machines, or with their times left out, would be wrong.
pub fn ask_about_the_rest(table: &Table, report: &mut Report) {
    if !table.has(Role::Machine) {
        return;
    }
    for column in (0..table.headers.len()).filter(|&column| is_unread_alternative(table, column)) {
        let mut cells = table.cells_in(column);
        let Some(cell) = cells.find(|cell| !cell.is_blank() && !is_among(NO, cell.text)) else {
            continue;
        };
        let mut choices = Vec::new();
        if table.headers[column].of_alternative.is_none() {
            let answer = table.answer_assigning(Role::Alternative, column);
            choices.push(answer.meaning("it names machines that can do the step too"));
        }
        choices.push(table.answer_ignoring(column).meaning("plan without it"));
        let why = "this may speak of alternative machines";
        let prompt = format!("What should become of the column {}?", table.flag_name(column));
        report.fault(ambiguity(cell.place(), why, prompt, choices));
    }
}

fn is_unread_alternative(table: &Table, column: usize) -> bool {
    let header = &table.headers[column];
    let is_second_machine = header.numbered_role() == Some(Role::Machine);
    (is_second_machine || header.role() == Some(Role::Alternative))
        && table.is_unassigned(column)
        && !table.alternative_times.includes(column)
        && !table.own_setups.includes(column)
        && !numbers_options(table, column)
}

/// `Alternative`, where each option has a row and this counts them.
fn numbers_options(table: &Table, column: usize) -> bool {
    headers::OPTION.contains(&&*table.headers[column].key) && route_order::repeats_a_step(table)
}
