//! Two sheets with a row for each job: one gives its machines in order, the other their times.

use std::collections::HashMap;

use super::headers::Header;
use super::routes::{Route, Step};
use super::{Cell, Role, Row, Table};
use crate::files::import::sheet::Sheet;
use crate::files::import::{ImportError, Report, text};

const TIMES: [&str; 5] = ["time", "duration", "processing", "zeit", "dauer"];
const MACHINES: [&str; 6] = ["machine", "sequence", "rout", "maschine", "folge", "plan"];

fn title(sheet: &Sheet) -> String {
    let file = || std::path::Path::new(&sheet.file).file_stem()?.to_str().map(str::to_owned);
    sheet.name.clone().or_else(file).unwrap_or_default()
}

/// Takes out the matrix of machines and the matrix of times, which their names give away.
pub fn take<'a>(
    tables: &mut Vec<Table<'a>>,
) -> Result<Option<(Table<'a>, Table<'a>)>, ImportError> {
    let is_called = |table: &Table, words: &[&str]| {
        let name = title(table.sheet).to_lowercase();
        !table.has(Role::Machine) && words.iter().any(|word| name.contains(word))
    };
    let times = tables.iter().find(|t| is_called(t, &TIMES) && !t.has(Role::Due));
    let machines = tables.iter().find(|t| is_called(t, &MACHINES) && !is_called(t, &TIMES));
    let Some(sheets) = machines.zip(times).map(|(machines, times)| [machines.sheet, times.sheet])
    else {
        return Ok(None);
    };
    tables.retain(|table| !sheets.iter().any(|&sheet| std::ptr::eq(sheet, table.sheet)));

    let (has_header, has_labels) = shape(sheets[1]);
    let [(mut machines, steps), (mut times, columns)] =
        sheets.map(|s| matrix(s, has_header, has_labels));
    machines.matrix_steps = in_step_order(&machines, steps);
    if machines.matrix_steps.is_empty() {
        let why = "the headers must be numbered steps, such as \"Step 1\"";
        return Err(ImportError::new(machines.header_place(), why));
    }
    times.matrix_times = match by_machine(&machines, &times, &columns) {
        Some(_) => columns,
        None => in_step_order(&times, columns),
    };
    let unit = Header::of(&title(times.sheet)).unit;
    times.headers.iter_mut().for_each(|header| header.unit = header.unit.or(unit));
    Ok(Some((machines, times)))
}

/// Whether there is a header, and a column of jobs. Only among times can labels be told from values.
fn shape(times: &Sheet) -> (bool, bool) {
    let is_word = |text: &str| !text.starts_with(|c: char| c.is_ascii_digit());
    let (top, left) = (times.row(top_row(times)), left_column(times));
    let names_jobs = top
        .cells()
        .any(|(_, text)| matches!(Header::of(text).role, Some((Role::Job | Role::Part, _))));
    if names_jobs || top.text(left).is_empty() {
        return (true, true);
    }
    let has_header = top.cells().skip(1).any(|(_, text)| is_word(text));
    let first = times.rows().nth(top_row(times) + usize::from(has_header));
    (has_header, first.is_some_and(|line| is_word(line.text(left))))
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
fn matrix(sheet: &Sheet, has_header: bool, has_labels: bool) -> (Table<'_>, Vec<usize>) {
    let mut table = Table::bare(sheet, has_header.then(|| top_row(sheet)));
    let roles = [Role::Job, Role::Part, Role::Release, Role::Due, Role::Weight, Role::Priority];
    for role in roles {
        let has_role = |header: &Header| header.role.is_some_and(|named| named.0 == role);
        table.set(role, table.headers.iter().position(has_role));
    }
    let left = left_column(sheet);
    if has_labels && label_column(&table).is_none() && table.role_at(left).is_none() {
        table.set(Role::Job, Some(left));
    }
    let others = (left..table.headers.len()).filter(|&c| table.role_at(c).is_none()).collect();
    (table, others)
}

fn label_column(table: &Table) -> Option<usize> {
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
fn by_machine(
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
fn filled<'a>(row: Row<'a>, columns: &[usize]) -> impl Iterator<Item = (usize, Cell<'a>)> {
    let cells = columns.iter().map(move |&column| row.at(column)).enumerate();
    cells.filter(|(_, cell)| !cell.is_blank())
}

pub fn routes<'a>(machines: &'a Table, times: &'a Table, report: &mut Report) -> Vec<Route<'a>> {
    let name = |number: usize, row: Row| match label_column(row.table) {
        Some(column) => row.at(column).name("job").map(str::to_owned),
        None => Ok(number.to_string()),
    };
    let mut time_rows = HashMap::new();
    for (number, row) in (1..).zip(times.rows()) {
        let Some(name) = report.keep(name(number, row)) else { continue };
        if time_rows.insert(text::key(&name), row).is_some() {
            report.fault(row.fault(format!("job {name} has a second row")));
        }
    }
    let by_machine = by_machine(machines, times, &times.matrix_times);
    let mut routes = Vec::new();
    for (number, row) in (1..).zip(machines.rows()) {
        let Some(name) = report.keep(name(number, row)) else { continue };
        let Some(time_row) = time_rows.remove(&text::key(&name)) else {
            let why = format!("job {name} has no row of its own in {}", title(times.sheet));
            report.fault(row.fault(why));
            continue;
        };
        let steps = steps(row, time_row, by_machine.as_ref(), report);
        routes.push(Route { name, rows: vec![row, time_row], steps });
    }
    let mut left: Vec<Row> = time_rows.into_values().collect();
    left.sort_by_key(|row| row.line.number());
    for row in left {
        report.fault(row.fault(format!("this job has no row in {}", title(machines.sheet))));
    }
    routes
}

fn steps<'a>(
    machines: Row<'a>,
    times: Row<'a>,
    by_machine: Option<&HashMap<String, usize>>,
    report: &mut Report,
) -> Vec<Step<'a>> {
    let columns = &times.table.matrix_times;
    let step = |(place, machine): (usize, Cell<'a>)| {
        let column = by_machine.map_or(columns.get(place), |named| named.get(&machine.key()));
        Step { machine, time: times.at(column.copied().unwrap_or(times.table.headers.len())) }
    };
    let steps: Vec<Step> = filled(machines, &machines.table.matrix_steps).map(step).collect();
    let mut used: Vec<usize> = steps.iter().map(|step| step.time.column).collect();
    used.sort_unstable();
    for (_, time) in filled(times, columns) {
        if time.text != "0" && used.binary_search(&time.column).is_err() {
            report.fault(time.fault("this time has no machine"));
        }
    }
    steps
}
