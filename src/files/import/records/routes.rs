//! Gathering rows into routes.

use std::collections::{HashMap, HashSet};

use super::route::{Route, Step};
use super::{matrices, sequence};
use crate::files::import::error::ImportError;
use crate::files::import::report::Report;
use crate::files::import::roles::{Layout, is_linked};
use crate::files::import::tables::{Cell, Row, Table};
use crate::files::import::vocabulary::Role;

/// The route of each job or part, in order.
pub fn routes<'a>(layout: &'a Layout, report: &mut Report) -> Vec<Route<'a>> {
    let table = &layout.operations;
    if let Some(times) = &layout.times {
        return matrices::routes(table, times, report);
    }
    let mut routes = gather(table, layout.owner, report);
    let linked = is_linked(table);
    if linked && !table.has(Role::Task) {
        let why = "there are links, but no column of the tasks they name; add --column task=HEADER";
        report.fault(ImportError::new(table.header_place(), why));
        return routes;
    }
    if !linked && !table.has(Role::Step) && routes.iter().any(is_scattered) {
        report.note("Rows of different jobs are mixed, and each route follows their order; --column step=HEADER gives another.");
    }
    let tasks = table.rows().filter_map(|row| row.value(Role::Task)).map(Cell::key).collect();
    for route in &mut routes {
        let owner = format!("{} {}", layout.owner.name(), route.name);
        if linked {
            if let Some(steps) = report.keep(sequence::chain(&route.steps, &owner, &tasks)) {
                route.steps = steps;
            }
        } else if table.has(Role::Step) {
            sequence::sort(&mut route.steps, &owner, report);
        }
    }
    routes
}

fn is_scattered(route: &Route) -> bool {
    route.rows.array_windows().any(|[a, b]| !a.line.is_just_above(b.line))
}

fn gather<'a>(table: &'a Table, owner: Role, report: &mut Report) -> Vec<Route<'a>> {
    let names = table.rows().filter_map(|row| row.cell(owner));
    // A blank can mean "as above" only where names are not repeated.
    let mut seen = HashSet::new();
    let fills_down = names.clone().all(|name| name.text.is_empty() || seen.insert(name.text));
    let mut routes = Vec::<Route>::new();
    let mut places = HashMap::new();
    let mut current = None;
    for cell in names {
        let row = cell.row;
        if cell.text.is_empty() && fills_down && current.is_some() {
            report
                .note(format!("An empty {} cell was taken to repeat the one above.", owner.name()));
        } else {
            let Some(name) = report.keep(cell.name(owner.name())) else { continue };
            let place = *places.entry(cell.key()).or_insert(routes.len());
            match routes.get(place) {
                None => routes.push(Route { name: name.into(), rows: vec![], steps: vec![] }),
                Some(route) if route.name == name => {}
                Some(_) => report.note("Names that differ only in letter case were taken as one."),
            }
            current = Some(place);
        }
        let Some(route) = current.map(|place| &mut routes[place]) else { continue };
        let may_be_heading = fills_down && route.rows.is_empty();
        route.rows.push(row);
        // Anywhere else an empty step is kept, so that it is reported.
        let may_be_empty = may_be_heading || !table.pairs.is_empty();
        for step in steps_in(row) {
            let is_empty = step.machine.is_blank() && step.time.is_blank();
            if !(is_empty && may_be_empty) {
                route.steps.push(step);
            }
        }
    }
    routes
}

fn steps_in(row: Row<'_>) -> impl Iterator<Item = Step<'_>> {
    let table = row.table;
    let time = table.column(Role::Duration).or(table.column(Role::PieceTime));
    let columns =
        table.column(Role::Machine).zip(time).into_iter().chain(table.pairs.iter().copied());
    columns.map(move |(machine, time)| Step { machine: row.at(machine), time: row.at(time) })
}
