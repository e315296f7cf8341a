//! Two sheets with a row for each job: one gives its machines in order, the other their times.

use std::collections::HashMap;

use crate::files::import::cells::Sheet;
use crate::files::import::error::ImportError;
use crate::files::import::header::Header;
use crate::files::import::tables::{Cell, Row, Table};
use crate::files::import::text;
use crate::files::import::vocabulary::{Role, matches_any, sheets};

/// What stands around the values, in both matrices alike.
#[derive(Clone, Copy)]
struct MatrixLabels {
    has_header: bool,
    /// A column of jobs.
    has_labels: bool,
}

/// The sheet's name, or else its file's.
pub fn title(sheet: &Sheet) -> String {
    let file = || std::path::Path::new(&sheet.file).file_stem()?.to_str().map(str::to_owned);
    sheet.name.clone().or_else(file).unwrap_or_default()
}

pub struct Matrices<'a> {
    pub machines: Table<'a>,
    pub times: Table<'a>,
}

/// Takes out the matrix of machines and the matrix of times, which are known by their sheets'
/// names.
pub fn take<'a>(tables: &mut Vec<Table<'a>>) -> Result<Option<Matrices<'a>>, ImportError> {
    let is_called = |table: &Table, patterns| {
        !table.has(Role::Machine) && matches_any(patterns, &title(table.sheet).to_lowercase())
    };
    let may_be_times = |table: &Table| is_called(table, sheets::TIME_MATRIX);
    let is_machines =
        |table: &&Table| is_called(table, sheets::MACHINE_MATRIX) && !may_be_times(table);
    let Some(machines) = tables.iter().find(is_machines) else { return Ok(None) };
    let is_times = |table: &&Table| may_be_times(table) && !table.has(Role::Due);
    let Some(times) = tables.iter().find(is_times) else { return Ok(None) };
    let matrices = read(machines.sheet, times.sheet)?;
    tables
        .retain(|it| !it.is_on_sheet_of(&matrices.machines) && !it.is_on_sheet_of(&matrices.times));
    Ok(Some(matrices))
}

fn read<'a>(machines: &'a Sheet, times: &'a Sheet) -> Result<Matrices<'a>, ImportError> {
    let margins = margins(times);
    let mut machines = matrix(machines, margins);
    let mut times = matrix(times, margins);
    machines.matrix_steps = in_step_order(&machines, value_columns(&machines));
    if machines.matrix_steps.is_empty() {
        let why = "the headers must be numbered steps, such as \"Step 1\"";
        return Err(ImportError::new(machines.header_place(), why));
    }
    let columns = value_columns(&times);
    times.matrix_times = match columns_by_machine(&machines, &times, &columns) {
        Some(_) => columns,
        None => in_step_order(&times, columns),
    };
    let unit = Header::of(&title(times.sheet)).unit;
    for header in &mut times.headers {
        header.unit = header.unit.or(unit);
    }
    Ok(Matrices { machines, times })
}

/// Found in the matrix of times, since only there can a label be told from a value.
fn margins(times: &Sheet) -> MatrixLabels {
    let is_word = |text: &str| !text::starts_with_digit(text);
    let top = times.row(top_row(times));
    let left = left_column(times);
    let names_jobs = top
        .cells()
        .any(|(_, text)| matches!(Header::of(text).role(), Some(Role::Job | Role::Part)));
    if names_jobs || top.text(left).is_empty() {
        return MatrixLabels { has_header: true, has_labels: true };
    }
    let has_header = top.cells().skip(1).any(|(_, text)| is_word(text));
    let first = times.rows().nth(top_row(times) + usize::from(has_header));
    let has_labels = first.is_some_and(|line| is_word(line.text(left)));
    MatrixLabels { has_header, has_labels }
}

fn top_row(sheet: &Sheet) -> usize {
    let fullest = sheet.rows().map(|line| line.cells().len()).max().unwrap_or(0);
    sheet.rows().position(|line| line.cells().len() >= fullest.min(2)).unwrap_or(0)
}

fn left_column(sheet: &Sheet) -> usize {
    let firsts = sheet.rows().skip(top_row(sheet)).filter_map(|line| line.cells().next());
    firsts.map(|(column, _)| column).min().unwrap_or(0)
}

/// The table, with roles for the columns that are about a whole job.
fn matrix(sheet: &Sheet, margins: MatrixLabels) -> Table<'_> {
    let header_row = if margins.has_header { Some(top_row(sheet)) } else { None };
    let mut table = Table::without_roles(sheet, header_row);
    let roles = [Role::Job, Role::Part, Role::Release, Role::Due, Role::Weight, Role::Priority];
    for role in roles {
        let has_role = |header: &Header| header.role() == Some(role);
        table.set(role, table.headers.iter().position(has_role));
    }
    let left = left_column(sheet);
    if margins.has_labels && label_column(&table).is_none() && table.role_at(left).is_none() {
        table.set(Role::Job, Some(left));
    }
    table
}

fn value_columns(matrix: &Table) -> Vec<usize> {
    let columns = left_column(matrix.sheet)..matrix.headers.len();
    columns.filter(|&column| matrix.role_at(column).is_none()).collect()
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
    let has_every_machine = used.all(|(_, cell)| named.contains_key(&cell.key()));
    if has_every_machine && !same_headers { Some(named) } else { None }
}

/// The cells that are not blank, with their indexes among the columns.
pub fn filled<'a>(row: Row<'a>, columns: &[usize]) -> impl Iterator<Item = (usize, Cell<'a>)> {
    let cells = columns.iter().map(move |&column| row.at(column)).enumerate();
    cells.filter(|(_, cell)| !cell.is_blank())
}
