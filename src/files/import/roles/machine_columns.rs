//! A table with a row for each step and a column for each machine.
//!
//! A cell holds the step's time on that machine or, beside a column of durations, a mark.

use std::collections::{HashMap, HashSet};

use super::contents::repeats;
use super::missing::is_operations;
use super::route_order;
use super::units::take_unit_columns;
use crate::files::import::error::{ImportError, ambiguity};
use crate::files::import::header::Header;
use crate::files::import::options::MachineColumns;
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::tables::{Cell, Table};
use crate::files::import::text;
use crate::files::import::vocabulary::values::{CANNOT, NO, YES, is_among};
use crate::files::import::vocabulary::{Role, headers};

/// Finds the machines' columns, unless a table names its machines in the usual way.
pub fn take(tables: &mut [Table], report: &mut Report) {
    if tables.iter().any(|table| is_operations(table) && !table.has(Role::MachineTime)) {
        return;
    }
    let lists = tables.iter().filter(|table| table.has(Role::Machine));
    let cells = lists.flat_map(Table::rows).flat_map(|row| row.line.cells());
    let listed: HashSet<_> = cells.map(|(_, name)| text::key(name)).collect();
    for table in tables {
        let lacks_machines = !table.has(Role::Machine) && table.step_pairs.is_empty();
        if table.has(Role::MachineTime)
            || (lacks_machines && route_order::has_row_for_each_step(table))
        {
            take_columns(table, &listed, report);
        }
    }
}

/// Takes a table with a row for each job and a column for each machine, as the user says.
pub fn take_by_job(table: &mut Table, meaning: MachineColumns) {
    let Some(grid) = JobGrid::of(table) else { return };
    table.assign(Role::Job, grid.jobs);
    for column in grid.machines {
        table.assign(Role::MachineTime, column);
    }
    table.is_flow_shop = meaning == MachineColumns::Route;
    settle_units(table);
}

/// Asks what such a table means, if this is one.
pub fn ask_by_job(table: &Table) -> Option<ImportError> {
    JobGrid::of(table)?;
    let choices = vec![
        Answer::MachineColumns(MachineColumns::Route)
            .meaning("each job visits them from left to right"),
        Answer::MachineColumns(MachineColumns::Choice).meaning("each job needs one of them"),
    ];
    let why = "this seems to have a row for each job, and a column of times for each machine";
    Some(ambiguity(table.header_place(), why, "What are the machines to a job?", choices))
}

/// The columns of a table with a row for each job and a column for each machine.
struct JobGrid {
    jobs: usize,
    machines: Vec<usize>,
}

impl JobGrid {
    fn of(table: &Table) -> Option<Self> {
        let is_other_kind = table.has_any(&[Role::Machine, Role::Step, Role::Task, Role::Quantity]);
        if is_other_kind || table.time_column().is_some() || !table.step_pairs.is_empty() {
            return None;
        }
        let first = table.own_columns.clone().find(|&column| table.is_filled(column))?;
        let jobs = table.column(Role::Job).or(table.column(Role::Part)).unwrap_or(first);
        let is_machine = |text| Header::of(text).numbered_role() == Some(Role::Machine);
        let is_transposed = table.texts(jobs).any(is_machine);
        let others = table.own_columns.clone().filter(|&column| column != jobs);
        let machines: Vec<_> = others.filter(|&column| may_be_machine(table, column)).collect();
        if machines.len() < 2 || is_transposed || repeats(table, jobs) {
            return None;
        }
        Some(Self { jobs, machines })
    }
}

/// Whether a cell in a machine's column says that the machine cannot do the row's step.
pub fn rules_out(cell: Cell) -> bool {
    let holds_marks = cell.row.table.time_column().is_some();
    cell.is_blank() || is_among(if holds_marks { NO } else { CANNOT }, cell.text)
}

/// `listed` are the keys of all the cells in the lists of machines.
fn take_columns(table: &mut Table, listed: &HashSet<String>, report: &mut Report) {
    let candidates: Vec<_> =
        (0..table.headers.len()).filter(|&c| may_be_machine(table, c)).collect();
    let certain = certain_machines(table, &candidates, listed);
    if !table.has(Role::MachineTime) && (certain.is_empty() || candidates.len() < 2) {
        return;
    }
    for column in candidates {
        if certain.contains(&column) {
            table.assign(Role::MachineTime, column);
        } else {
            ask_about(table, column, report);
        }
    }
    settle_units(table);
}

fn settle_units(table: &mut Table) {
    for column in table.columns_with(Role::MachineTime).collect::<Vec<_>>() {
        let header = &mut table.headers[column];
        // The last letter of `Lathe D` is no unit.
        if header.machine() == header.text {
            header.unit = None;
        }
    }
    take_unit_columns(table);
}

/// Half of its cells must fit, so that a mistyped one is reported and does not lose the column.
fn may_be_machine(table: &Table, column: usize) -> bool {
    let header = &table.headers[column];
    if !table.is_unassigned(column)
        || header.text.is_empty()
        || header.role().is_some()
        || header.matches(headers::NOT_A_MACHINE)
    {
        return false;
    }
    let holds_marks = table.time_column().is_some();
    let is_time = |text: &str| text::starts_with_digit(text) || text.starts_with('.');
    let fits =
        |cell: &Cell| if holds_marks { is_among(YES, cell.text) } else { is_time(cell.text) };
    let cells = table.cells_in(column).filter(|&cell| !rules_out(cell));
    let fitting = cells.clone().filter(fits).count();
    fitting > 0 && fitting * 2 >= cells.count()
}

/// The candidates that are named like machines, if several are. Otherwise, those with gaps.
fn certain_machines(
    table: &Table,
    candidates: &[usize],
    listed: &HashSet<String>,
) -> HashSet<usize> {
    let name = |column: usize| table.headers[column].machine();
    let mut stems = HashMap::new();
    for stem in candidates.iter().filter_map(|&column| text::stem(name(column))) {
        *stems.entry(stem).or_insert(0) += 1;
    }
    let is_named_like_one = |&column: &usize| {
        listed.contains(&text::key(name(column)))
            || text::stem(name(column)).is_some_and(|stem| stems[stem] > 1)
            || name(column).len() == 1
    };
    let by_name: HashSet<_> = candidates.iter().copied().filter(is_named_like_one).collect();
    if by_name.len() > 1 {
        return by_name;
    }
    let is_gap = |cell: Cell| rules_out(cell) || cell.text == "0";
    candidates.iter().copied().filter(|&column| table.cells_in(column).any(is_gap)).collect()
}

fn ask_about(table: &Table, column: usize, report: &mut Report) {
    let name = table.flag_name(column);
    let choices = vec![
        table.answer_assigning(Role::MachineTime, column).meaning("it is"),
        table.answer_ignoring(column).meaning("it is not"),
    ];
    let why = format!("{} may be a machine", table.label(column));
    report.fault(ambiguity(table.header_place(), why, format!("Is {name} a machine?"), choices));
}
