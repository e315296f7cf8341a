//! A table with a row for each step and a column for each machine.
//!
//! A cell holds the step's time on that machine or, beside a column of durations, a mark.

use std::collections::{HashMap, HashSet};

use super::centres::repeats;
use super::missing::is_operations;
use super::order;
use super::units::take_unit_columns;
use crate::files::import::error::{ImportError, doubt};
use crate::files::import::header::Header;
use crate::files::import::options::MachineColumns;
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::tables::{Cell, Table};
use crate::files::import::text;
use crate::files::import::vocabulary::values::{CAN, CANNOT, NO, is_among};
use crate::files::import::vocabulary::{Role, any_fits, headers};

/// Finds the machines' columns, unless a table names its machines in the usual way.
pub fn take(tables: &mut [Table], report: &mut Report) {
    if tables.iter().any(|table| is_operations(table) && !table.has(Role::MachineTime)) {
        return;
    }
    let lists = tables.iter().filter(|table| table.has(Role::Machine));
    let cells = lists.flat_map(Table::rows).flat_map(|row| row.line.cells());
    let listed: HashSet<_> = cells.map(|(_, name)| text::key(name)).collect();
    for table in tables {
        let lacks_machines = !table.has(Role::Machine) && table.pairs.is_empty();
        if table.has(Role::MachineTime) || (lacks_machines && order::has_row_for_each_step(table)) {
            take_columns(table, &listed, report);
        }
    }
}

/// Takes a table with a row for each job and a column for each machine, as the user says.
pub fn take_by_job(table: &mut Table, meaning: MachineColumns) {
    let Some((jobs, machines)) = by_job(table) else { return };
    table.give(Role::Job, jobs);
    machines.into_iter().for_each(|column| table.give(Role::MachineTime, column));
    table.is_flow = meaning == MachineColumns::Route;
    keep_names_whole(table);
}

/// Asks what such a table means, if this is one.
pub fn ask_by_job(table: &Table) -> Option<ImportError> {
    by_job(table)?;
    let choices = vec![
        Answer::MachineColumns(MachineColumns::Route)
            .meaning("each job visits them from left to right"),
        Answer::MachineColumns(MachineColumns::Choice).meaning("each job needs one of them"),
    ];
    let why = "this seems to have a row for each job, and a column of times for each machine";
    Some(doubt(table.header_place(), why, "What are the machines to a job?", choices))
}

/// The column of jobs, and those of the machines.
fn by_job(table: &Table) -> Option<(usize, Vec<usize>)> {
    let is_other_kind =
        [Role::Machine, Role::Step, Role::Task, Role::Quantity].iter().any(|&it| table.has(it));
    if is_other_kind || table.time_column().is_some() || !table.pairs.is_empty() {
        return None;
    }
    let first = table.span.clone().find(|&column| table.is_filled(column))?;
    let jobs = table.column(Role::Job).or(table.column(Role::Part)).unwrap_or(first);
    let is_across =
        table.texts(jobs).any(|text| matches!(Header::of(text).numbered, Some((Role::Machine, _))));
    let machines: Vec<_> =
        table.span.clone().filter(|&it| it != jobs && may_be_one(table, it)).collect();
    (machines.len() > 1 && !is_across && !repeats(table, jobs)).then_some((jobs, machines))
}

/// Whether a cell in a machine's column says that the machine cannot do the row's step.
pub fn rules_out(cell: Cell) -> bool {
    let holds_marks = cell.row.table.time_column().is_some();
    cell.is_blank() || is_among(if holds_marks { NO } else { CANNOT }, cell.text)
}

fn take_columns(table: &mut Table, listed: &HashSet<String>, report: &mut Report) {
    let candidates: Vec<_> = (0..table.headers.len()).filter(|&c| may_be_one(table, c)).collect();
    let (certain, doubtful) = sort_out(table, &candidates, listed);
    if !table.has(Role::MachineTime) && (certain.is_empty() || candidates.len() < 2) {
        return;
    }
    for column in certain {
        table.give(Role::MachineTime, column);
    }
    for column in doubtful {
        ask_about(table, column, report);
    }
    keep_names_whole(table);
}

fn keep_names_whole(table: &mut Table) {
    for column in table.columns_with(Role::MachineTime).collect::<Vec<_>>() {
        let header = &mut table.headers[column];
        // The last letter of `Lathe D` is no unit.
        if header.machine() == header.text {
            header.unit = None;
        }
    }
    take_unit_columns(table);
}

/// A mistyped cell does not lose a column: it is reported when it is read.
fn may_be_one(table: &Table, column: usize) -> bool {
    let header = &table.headers[column];
    if !table.is_free(column)
        || header.text.is_empty()
        || header.role().is_some()
        || any_fits(headers::NOT_A_MACHINE, &header.key)
    {
        return false;
    }
    let holds_marks = table.time_column().is_some();
    let fits = |cell: &Cell| match holds_marks {
        true => is_among(CAN, cell.text),
        false => cell.text.starts_with(|c: char| c.is_ascii_digit() || c == '.'),
    };
    let cells = table.rows().map(|row| row.at(column)).filter(|&cell| !rules_out(cell));
    let fitting = cells.clone().filter(fits).count();
    fitting > 0 && fitting * 2 >= cells.count()
}

/// Parts the columns that are surely machines' from those that may hold any other numbers.
fn sort_out(
    table: &Table,
    candidates: &[usize],
    listed: &HashSet<String>,
) -> (Vec<usize>, Vec<usize>) {
    let name = |column: usize| table.headers[column].machine();
    let mut stems = HashMap::new();
    for stem in candidates.iter().filter_map(|&column| text::stem(name(column))) {
        *stems.entry(stem).or_insert(0) += 1;
    }
    let is_named_like_one = |column: usize| {
        listed.contains(&text::key(name(column)))
            || text::stem(name(column)).is_some_and(|stem| stems[stem] > 1)
            || name(column).len() == 1
    };
    let has_gaps = |column: usize| {
        table.rows().map(|row| row.at(column)).any(|cell| rules_out(cell) || cell.text == "0")
    };
    // Where the others' names give them away, a column with an odd name is in doubt.
    let goes_by_name = candidates.iter().filter(|&&column| is_named_like_one(column)).count() > 1;
    candidates.iter().partition(|&&column| match goes_by_name {
        true => is_named_like_one(column),
        false => has_gaps(column),
    })
}

fn ask_about(table: &Table, column: usize, report: &mut Report) {
    let name = table.flag_name(column);
    let choices = vec![
        Answer::column(Some(Role::MachineTime), &name).meaning("it is"),
        Answer::column(None, &name).meaning("it is not"),
    ];
    let why = format!("{} may be a machine", table.label(column));
    report.fault(doubt(table.header_place(), why, format!("Is {name} a machine?"), choices));
}
