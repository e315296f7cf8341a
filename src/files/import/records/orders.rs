//! Joining orders to their routes.

use std::collections::{HashMap, HashSet};

use super::route_cells::{RouteCells, StepCells};
use crate::files::import::report::Report;
use crate::files::import::roles::{Layout, lists_every_job};
use crate::files::import::tables::{Row, Table};
use crate::files::import::text;
use crate::files::import::vocabulary::Role;
use crate::shop::MAX_OPERATIONS;
use crate::words::named;

/// A job whose cells have been found, but not yet read.
pub struct JobCells<'a> {
    pub name: &'a str,
    /// Every row that may give its due date and the like; never none.
    pub rows: Vec<Row<'a>>,
    pub steps: &'a [StepCells<'a>],
}

impl<'a> JobCells<'a> {
    /// Its rows in tables of orders, and any heading above its steps.
    pub fn rows_without_steps(&self) -> impl Iterator<Item = Row<'a>> {
        let place = |row: Row| (std::ptr::from_ref(row.table.sheet), row.line.number());
        let of_steps: HashSet<_> = self.steps.iter().flat_map(StepCells::rows).map(place).collect();
        self.rows.iter().copied().filter(move |&row| !of_steps.contains(&place(row)))
    }
}

/// Every order must find a route, and every job's route an order.
pub fn orders<'a>(
    layout: &'a Layout,
    routes: &'a [RouteCells],
    report: &mut Report,
) -> Vec<JobCells<'a>> {
    let mut tables = layout.orders.iter();
    let mut orders = if layout.owner == Role::Part
        && let Some(table) = tables.next()
    {
        by_part(table, routes, report)
    } else {
        let own = |route: &'a RouteCells| JobCells {
            name: &route.name,
            rows: route.rows.clone(),
            steps: &route.steps,
        };
        routes.iter().map(own).collect()
    };
    for table in tables {
        add_rows(&mut orders, table, report);
    }
    let mut operations = 0;
    for order in &orders {
        operations += order.steps.len();
        if operations > MAX_OPERATIONS {
            let why = format!("a shop holds at most {MAX_OPERATIONS} operations");
            report.fault(order.rows[0].fault(why));
            return Vec::new();
        }
    }
    orders
}

/// An order for each row, with the routing of its part.
fn by_part<'a>(
    table: &'a Table,
    routes: &'a [RouteCells],
    report: &mut Report,
) -> Vec<JobCells<'a>> {
    let indexes: HashMap<_, usize> =
        routes.iter().map(|route| text::key(&route.name)).zip(0..).collect();
    let mut orders = Vec::new();
    let mut seen = HashMap::new();
    let mut is_used = vec![false; routes.len()];
    for row in table.rows() {
        let Some((job, part)) = row.cell(Role::Job).zip(row.cell(Role::Part)) else { continue };
        let name = report.keep(job.name("job"));
        let part_name = report.keep(part.name("part"));
        let Some((name, part_name)) = name.zip(part_name) else { continue };
        if let Some(other) = seen.insert(job.key(), job.row) {
            report.fault(job.fault(format!("job {name} is also on {}", other.seen_from(job.row))));
        } else if let Some(&route) = indexes.get(&part.key()) {
            is_used[route] = true;
            orders.push(JobCells { name, rows: vec![job.row], steps: &routes[route].steps });
        } else {
            report.fault(part.fault(format!("job {name}: there is no routing for {part_name}")));
        }
    }
    let unused = routes.iter().zip(is_used).filter(|(_, is_used)| !is_used);
    let unused: Vec<_> = unused.map(|(route, _)| &route.name).collect();
    if !unused.is_empty() {
        report.note(format!("No order needs the {}.", named("part", unused, 6)));
    }
    orders
}

/// Gives each order its rows of a further table.
fn add_rows<'a>(orders: &mut [JobCells<'a>], table: &'a Table, report: &mut Report) {
    let indexes: HashMap<_, _> =
        orders.iter().map(|order| text::key(order.name)).zip(0..).collect();
    let mut is_listed = vec![false; orders.len()];
    for cell in table.rows().filter_map(|row| row.cell(Role::Job)) {
        let Some(name) = report.keep(cell.name("job")) else { continue };
        match indexes.get(&cell.key()) {
            Some(&index) => {
                orders[index].rows.push(cell.row);
                is_listed[index] = true;
            }
            None => report.fault(cell.fault(format!("job {name} has no operations"))),
        }
    }
    if !lists_every_job(table) {
        return;
    }
    for (order, _) in orders.iter().zip(is_listed).filter(|(_, is_listed)| !is_listed) {
        let why = format!("job {} is not in {}", order.name, table.sheet.place());
        report.fault(order.rows[0].fault(why));
    }
}
