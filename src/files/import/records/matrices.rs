//! Routes from a matrix of machines and a matrix of times.

use std::collections::HashMap;

use super::route_cells::{OptionCells, RouteCells, StepCells};
use crate::files::import::report::Report;
use crate::files::import::roles::{columns_by_machine, filled, label_column, title};
use crate::files::import::tables::{Cell, Row, Table};
use crate::files::import::text;

pub fn routes<'a>(
    machines: &'a Table,
    times: &'a Table,
    report: &mut Report,
) -> Vec<RouteCells<'a>> {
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
    let by_machine = columns_by_machine(machines, times, &times.matrix_times);
    let mut routes = Vec::new();
    for (number, row) in (1..).zip(machines.rows()) {
        let Some(name) = report.keep(name(number, row)) else { continue };
        let Some(time_row) = time_rows.remove(&text::key(&name)) else {
            let why = format!("job {name} has no row of its own in {}", title(times.sheet));
            report.fault(row.fault(why));
            continue;
        };
        let steps = steps(row, time_row, by_machine.as_ref(), report);
        routes.push(RouteCells { name, rows: vec![row, time_row], steps });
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
) -> Vec<StepCells<'a>> {
    let columns = &times.table.matrix_times;
    let option = |(index, machine): (usize, Cell<'a>)| {
        let column = by_machine.map_or(columns.get(index), |named| named.get(&machine.key()));
        let time = times.at(column.copied().unwrap_or(times.table.headers.len()));
        OptionCells { machine, time }
    };
    let options: Vec<_> = filled(machines, &machines.table.matrix_steps).map(option).collect();
    let mut used: Vec<usize> = options.iter().map(|option| option.time.column).collect();
    used.sort_unstable();
    for (_, time) in filled(times, columns) {
        if time.text != "0" && used.binary_search(&time.column).is_err() {
            report.fault(time.fault("this time has no machine"));
        }
    }
    options.into_iter().map(|option| StepCells::new(vec![option])).collect()
}
