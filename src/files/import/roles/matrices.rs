//! Two sheets with a row for each job: one gives its machines in order, the other their times.

use std::collections::HashMap;

use crate::files::import::cells::Sheet;
use crate::files::import::error::ImportError;
use crate::files::import::header::Header;
use crate::files::import::tables::{Cell, Row, Table};
use crate::files::import::text;
use crate::files::import::vocabulary::{Role, any_fits, sheets};

/// What stands around the values, in both matrices alike.
#[derive(Clone, Copy)]
struct Margins {
    has_header: bool,
    /// A column of jobs.
    has_labels: bool,
}

/// The sheet's name, or else its file's.
pub fn title(sheet: &Sheet) -> String {
    let file = || std::path::Path::new(&sheet.file).file_stem()?.to_str().map(str::to_owned);
    sheet.name.clone().or_else(file).unwrap_or_default()
}

/// Takes out the matrix of machines and the matrix of times, which their names give away.
pub fn take<'a>(
    tables: &mut Vec<Table<'a>>,
) -> Result<Option<(Table<'a>, Table<'a>)>, ImportError> {
    let is_called = |table: &Table, patterns| {
        !table.has(Role::Machine) && any_fits(patterns, &title(table.sheet).to_lowercase())
    };
    let may_be_times = |table: &Table| is_called(table, sheets::TIME_MATRIX);
    let times = tables.iter().find(|table| may_be_times(table) && !table.has(Role::Due));
    let machines = tables
        .iter()
        .find(|table| is_called(table, sheets::MACHINE_MATRIX) && !may_be_times(table));
    let (Some(machines), Some(times)) = (machines, times) else { return Ok(None) };
    let machine_sheet = machines.sheet;
    let time_sheet = times.sheet;
    tables.retain(|table| {
        !std::ptr::eq(table.sheet, machine_sheet) && !std::ptr::eq(table.sheet, time_sheet)
    });

    let margins = margins(time_sheet);
    let (mut machines, steps) = matrix(machine_sheet, margins);
    let (mut times, columns) = matrix(time_sheet, margins);
    machines.matrix_steps = in_step_order(&machines, steps);
    if machines.matrix_steps.is_empty() {
        let why = "the headers must be numbered steps, such as \"Step 1\"";
        return Err(ImportError::new(machines.header_place(), why));
    }
    times.matrix_times = match columns_by_machine(&machines, &times, &columns) {
        Some(_) => columns,
        None => in_step_order(&times, columns),
    };
    let unit = Header::of(&title(times.sheet)).unit;
    times.headers.iter_mut().for_each(|header| header.unit = header.unit.or(unit));
    Ok(Some((machines, times)))
}

/// Only among times can labels be told from values.
fn margins(times: &Sheet) -> Margins {
    let is_word = |text: &str| !text.starts_with(|c: char| c.is_ascii_digit());
    let top = times.row(top_row(times));
    let left = left_column(times);
    let names_jobs = top
        .cells()
        .any(|(_, text)| matches!(Header::of(text).role(), Some(Role::Job | Role::Part)));
    if names_jobs || top.text(left).is_empty() {
        return Margins { has_header: true, has_labels: true };
    }
    let has_header = top.cells().skip(1).any(|(_, text)| is_word(text));
    let first = times.rows().nth(top_row(times) + usize::from(has_header));
    let has_labels = first.is_some_and(|line| is_word(line.text(left)));
    Margins { has_header, has_labels }
}

fn top_row(sheet: &Sheet) -> usize {
    let fullest = sheet.rows().map(|line| line.cells().len()).max().unwrap_or(0);
    sheet.rows().position(|line| line.cells().len() >= fullest.min(2)).unwrap_or(0)
}

fn left_column(sheet: &Sheet) -> usize {
    let firsts = sheet.rows().skip(top_row(sheet)).filter_map(|line| line.cells().next());
    firsts.map(|(column, _)| column).min().unwrap_or(0)
}

/// The table, and the columns that do not speak of the job as a whole.
fn matrix(sheet: &Sheet, margins: Margins) -> (Table<'_>, Vec<usize>) {
    let mut table = Table::bare(sheet, margins.has_header.then(|| top_row(sheet)));
    let roles = [Role::Job, Role::Part, Role::Release, Role::Due, Role::Weight, Role::Priority];
    for role in roles {
        let has_role = |header: &Header| header.role() == Some(role);
        table.set(role, table.headers.iter().position(has_role));
    }
    let left = left_column(sheet);
    if margins.has_labels && label_column(&table).is_none() && table.role_at(left).is_none() {
        table.set(Role::Job, Some(left));
    }
    let others = (left..table.headers.len()).filter(|&c| table.role_at(c).is_none()).collect();
    (table, others)
}

pub fn label_column(table: &Table) -> Option<usize> {
    table.column(Role::Job).or(table.column(Role::Part))
}

/// Where there are headers, the columns whose header has a number, by that number.
fn in_step_order(table: &Table, mut columns: Vec<usize>) -> Vec<usize> {
    let number = |&column: &usize| {
        let mut runs = table.headers[column].text.split(|c: char| !c.is_ascii_digit());
        runs.find_map(|digits| digits.parse::<u32>().ok())
    };
    if table.header_row.is_some() {
        columns.retain(|column| number(column).is_some());
        columns.sort_by_key(number);
    }
    columns
}

/// Each machine's column, where the times have one for each machine and not for each step.
pub fn columns_by_machine(
    machines: &Table,
    times: &Table,
    columns: &[usize],
) -> Option<HashMap<String, usize>> {
    let key = |table: &Table, column: usize| text::key(&table.headers[column].text);
    let named: HashMap<_, _> = columns.iter().map(|&column| (key(times, column), column)).collect();
    let steps = &machines.matrix_steps;
    let same_headers = steps.iter().all(|&column| named.contains_key(&key(machines, column)));
    let mut used = machines.rows().flat_map(|row| filled(row, steps));
    (!same_headers && used.all(|(_, cell)| named.contains_key(&cell.key()))).then_some(named)
}

/// The cells that are not blank, with their places among the columns.
pub fn filled<'a>(row: Row<'a>, columns: &[usize]) -> impl Iterator<Item = (usize, Cell<'a>)> {
    let cells = columns.iter().map(move |&column| row.at(column)).enumerate();
    cells.filter(|(_, cell)| !cell.is_blank())
}
