//! Two sheets with a row for each job: one gives its machines in order, the other their times.

use std::collections::HashMap;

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
    report: &mut Report,
) -> Result<Option<(Table<'a>, Table<'a>)>, ImportError> {
    let is_called = |table: &Table, words: &[&str]| {
        let name = title(table.sheet).to_lowercase();
        !table.has(Role::Machine) && !table.has(Role::Due) && words.iter().any(|w| name.contains(w))
    };
    let times = tables.iter().position(|table| is_called(table, &TIMES));
    let machines = tables.iter().position(|t| is_called(t, &MACHINES) && !is_called(t, &TIMES));
    let Some((machines, times)) =
        machines.zip(times).map(|(m, t)| (tables[m].sheet, tables[t].sheet))
    else {
        return Ok(None);
    };
    tables.retain(|table| ![machines, times].iter().any(|&s| std::ptr::eq(s, table.sheet)));

    // Only among the times can labels be told from values.
    let is_word = |text: &str| !text.starts_with(|c: char| c.is_ascii_digit());
    let (top, left) = (top_row(times), left_column(times));
    let corner = times.row(top).text(left);
    let has_header = corner.is_empty() || times.row(top).cells().skip(1).any(|(_, t)| is_word(t));
    let has_header = has_header || owner_named(corner).is_some();
    let below = times.rows().nth(top + usize::from(has_header)).map_or("", |line| line.text(left));
    let has_labels = corner.is_empty() || owner_named(corner).is_some() || is_word(below);
    let [machines, mut times] = [machines, times].map(|sheet| {
        let mut table = Table::bare(sheet, has_header.then(|| top_row(sheet)));
        let owner = owner_named(corner).unwrap_or(Role::Job);
        table.set(owner, has_labels.then(|| left_column(sheet)));
        table
    });
    times.matrix_of_times = step_columns(&times);
    let unit = super::headers::Header::of(&title(times.sheet)).unit;
    times.headers.iter_mut().for_each(|header| header.unit = header.unit.or(unit));
    let is_step = |c: &usize| machines.headers[*c].text.contains(|c: char| c.is_ascii_digit());
    if let Some(column) = step_columns(&machines).find(|c| has_header && !is_step(c)) {
        let why = format!("{} is not a numbered step, such as \"Step 1\"", machines.label(column));
        return Err(ImportError::new(machines.header_place(), why));
    }
    report.note(format!(
        "Took each row of {} as a job's machines, in order, and of {} as their times.",
        title(machines.sheet),
        title(times.sheet)
    ));
    Ok(Some((machines, times)))
}

fn owner_named(header: &str) -> Option<Role> {
    let role = super::headers::Header::of(header).role?.0;
    matches!(role, Role::Job | Role::Part).then_some(role)
}

fn top_row(sheet: &Sheet) -> usize {
    sheet.rows().position(|line| line.cells().len() > 1).unwrap_or(0)
}

fn left_column(sheet: &Sheet) -> usize {
    let firsts = sheet.rows().skip(top_row(sheet)).filter_map(|line| line.cells().next());
    firsts.map(|(column, _)| column).min().unwrap_or(0)
}

fn label_column(table: &Table) -> Option<usize> {
    table.column(Role::Job).or(table.column(Role::Part))
}

fn step_columns(table: &Table) -> std::ops::Range<usize> {
    label_column(table).map_or_else(|| left_column(table.sheet), |c| c + 1)..table.headers.len()
}

pub fn routes<'a>(machines: &'a Table, times: &'a Table, report: &mut Report) -> Vec<Route<'a>> {
    let name = |(number, row): (usize, Row)| match label_column(row.table) {
        Some(column) => row.at(column).name("job").map(str::to_owned),
        None => Ok(number.to_string()),
    };
    let mut time_rows = HashMap::new();
    for (number, row) in (1..).zip(times.rows()) {
        let Some(name) = report.keep(name((number, row))) else { continue };
        if time_rows.insert(text::key(&name), row).is_some() {
            report.fault(row.fault(format!("job {name} has a second row")));
        }
    }
    let columns = Columns::of(machines, times, report);
    let mut routes = Vec::new();
    for (number, row) in (1..).zip(machines.rows()) {
        let Some(name) = report.keep(name((number, row))) else { continue };
        let Some(time_row) = time_rows.remove(&text::key(&name)) else {
            let why = format!("job {name} has no row of its own in {}", title(times.sheet));
            report.fault(row.fault(why));
            continue;
        };
        let steps = columns.steps(row, time_row, report);
        routes.push(Route { name, rows: vec![row], steps });
    }
    let mut left: Vec<Row> = time_rows.into_values().collect();
    left.sort_by_key(|row| row.line.number());
    for row in left {
        report.fault(row.fault(format!("this job has no row in {}", title(machines.sheet))));
    }
    routes
}

struct Columns {
    /// The first column of steps in each matrix.
    first: [usize; 2],
    /// Where the times have a column for each machine, and not for each step.
    by_machine: Option<HashMap<String, usize>>,
}

impl Columns {
    fn of(machines: &Table, times: &Table, report: &mut Report) -> Self {
        let keys = |table: &Table| -> HashMap<String, usize> {
            step_columns(table).map(|c| (text::key(&table.headers[c].text), c)).collect()
        };
        let (steps, named) = (keys(machines), keys(times));
        let first = [machines, times].map(|table| step_columns(table).start);
        let mut used = machines.rows().flat_map(|row| filled(row, first[0]));
        let by_machine = !steps.keys().all(|key| named.contains_key(key))
            && used.all(|cell| named.contains_key(&cell.key()));
        if by_machine {
            report.note(format!("{} has a column for each machine.", title(times.sheet)));
        }
        Self { first, by_machine: by_machine.then_some(named) }
    }

    fn steps<'a>(&self, row: Row<'a>, times: Row<'a>, report: &mut Report) -> Vec<Step<'a>> {
        let step = |machine: Cell<'a>| {
            let by_name =
                self.by_machine.as_ref().and_then(|named| named.get(&machine.key()).copied());
            let column = by_name.unwrap_or(machine.column - self.first[0] + self.first[1]);
            Step { machine, time: times.at(column) }
        };
        let steps: Vec<Step> = filled(row, self.first[0]).map(step).collect();
        let mut used: Vec<usize> = steps.iter().map(|step| step.time.column).collect();
        used.sort_unstable();
        for time in filled(times, self.first[1]) {
            if time.text != "0" && used.binary_search(&time.column).is_err() {
                report.fault(time.fault("this time has no machine"));
            }
        }
        steps
    }
}

fn filled(row: Row<'_>, from: usize) -> impl Iterator<Item = Cell<'_>> {
    let cells = row.line.cells().map(move |(column, text)| Cell { row, column, text });
    cells.filter(move |cell| cell.column >= from && !cell.is_blank())
}
