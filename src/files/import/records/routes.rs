//! Gathering rows into routes.

use std::collections::{HashMap, HashSet};

use super::machine_lists::{MachineLists, named_in};
use super::route_cells::{OptionCells, RouteCells, StepCells};
use super::statuses::Statuses;
use super::{branches, matrices, repeats, sequence};
use crate::files::import::options::Options;
use crate::files::import::report::Report;
use crate::files::import::roles::{Layout, rules_out};
use crate::files::import::tables::{Cell, Row, StepColumns, Table};
use crate::files::import::vocabulary::values::{NO, YES, is_among};
use crate::files::import::vocabulary::{Role, Status};
use crate::files::import::{numeral, text};
use crate::words::count;

pub struct Routes<'a> {
    /// The route of each job or part, with its steps in order.
    pub all: Vec<RouteCells<'a>>,
    /// How the file lists machines in a cell.
    pub lists: MachineLists,
}

pub fn routes<'a>(
    layout: &'a Layout,
    options: &Options,
    statuses: &Statuses,
    report: &mut Report,
) -> Routes<'a> {
    let table = &layout.operations;
    if let Some(times) = &layout.times {
        return with_lists_spelt_out(matrices::routes(table, times, report), layout, report);
    }
    let mut routes = gather(table, layout.owner, report);
    drop_cancelled(&mut routes, table, statuses, report);
    repeats::settle(&mut routes, table, options.repeated_rows, report);
    let mut routes = with_lists_spelt_out(routes, layout, report);
    put_in_order(&mut routes.all, layout, report);
    routes
}

fn with_lists_spelt_out<'a>(
    mut all: Vec<RouteCells<'a>>,
    layout: &Layout,
    report: &mut Report,
) -> Routes<'a> {
    let lists = MachineLists::survey(declared_names(layout, &all), &all);
    lists.spell_out(&mut all, report);
    Routes { all, lists }
}

/// Where links order the routes, a cancelled step stays and takes no time, since links lead through
/// it. A job whose steps are all cancelled keeps them too, and is closed later.
fn drop_cancelled(
    routes: &mut [RouteCells],
    table: &Table,
    statuses: &Statuses,
    report: &mut Report,
) {
    if !statuses.are_given() || table.is_ordered_by_links {
        return;
    }
    let stands = |step: &StepCells| statuses.of_step(step.row()) != Status::Cancelled;
    let mut dropped = 0;
    for route in routes.iter_mut().filter(|route| route.steps.iter().any(stands)) {
        dropped += route.steps.extract_if(.., |step| !stands(step)).count();
    }
    if dropped > 0 {
        report.note(format!("Left out {}.", count(dropped, "cancelled step")));
    }
}

/// The keys of the machines and centres that have a row or a column of their own.
fn declared_names(layout: &Layout, routes: &[RouteCells]) -> HashSet<String> {
    let mut named = HashSet::new();
    if !layout.machines.is_empty() {
        named.extend(named_in(routes).map(|cell| cell.text));
    }
    let operations = &layout.operations;
    let mut cells = Vec::new();
    for row in layout.machines.iter().flat_map(Table::rows) {
        cells.extend(row.value(Role::Machine));
        cells.extend(row.value(Role::MachineName));
        // Otherwise this may list several groups that the machine is in.
        cells.extend(row.value(Role::Centre).filter(|centre| named.contains(centre.text)));
    }
    for row in operations.rows() {
        if row.value(Role::Members).or(row.value(Role::Count)).is_some() {
            cells.extend(row.value(Role::Machine));
        }
        cells.extend(row.value(Role::RanOn));
    }
    let headers = operations.columns_with(Role::MachineTime).map(|c| &operations.headers[c]);
    let headers = headers.map(|header| text::key(header.machine()));
    cells.into_iter().map(Cell::key).chain(headers).collect()
}

fn put_in_order(routes: &mut [RouteCells], layout: &Layout, report: &mut Report) {
    let table = &layout.operations;
    let has_order = table.is_ordered_by_links || table.has(Role::Step) || table.has(Role::Stage);
    if !has_order && routes.iter().any(is_scattered) {
        report.note("Rows of different jobs are mixed, and each route follows their order; --column step=HEADER gives another.");
    }
    for route in routes {
        let owner = format!("{} {}", layout.owner.name(), route.name);
        let order = |steps: &mut Vec<StepCells>, report: &mut Report| {
            if table.is_ordered_by_links {
                sequence::follow_links(steps, &owner, report);
            } else if table.has(Role::Step) {
                sequence::sort(steps, &owner, report);
            } else if table.has(Role::Task) {
                sequence::join_by_name(steps, &owner, report);
            }
        };
        if table.has(Role::Stage) {
            order(&mut route.steps, report);
            report.keep(branches::by_stage(&mut route.steps, &owner));
        } else if table.has(Role::Assembly) {
            branches::by_assembly(&mut route.steps, &owner, report, order);
        } else {
            order(&mut route.steps, report);
        }
    }
}

fn is_scattered(route: &RouteCells) -> bool {
    route.rows.array_windows().any(|[a, b]| !a.line.is_just_above(b.line))
}

/// The steps are in the order of their rows.
fn gather<'a>(table: &'a Table, owner: Role, report: &mut Report) -> Vec<RouteCells<'a>> {
    let kind = owner.name();
    let names = table.rows().filter_map(|row| row.cell(owner));
    // A blank can mean "as above" only where names are not repeated.
    let mut seen = HashSet::new();
    let fills_down = names.clone().all(|name| name.text.is_empty() || seen.insert(name.text));
    let mut routes = Vec::<RouteCells>::new();
    let mut indexes = HashMap::new();
    let mut current = None;
    for cell in names {
        if cell.text.is_empty() && fills_down && current.is_some() {
            report.note(format!("An empty {kind} cell was taken to repeat the one above."));
        } else {
            let Some(name) = report.keep(cell.name(kind)) else { continue };
            let index = *indexes.entry(cell.key()).or_insert(routes.len());
            if index == routes.len() {
                routes.push(RouteCells { name: name.into(), rows: Vec::new(), steps: Vec::new() });
            } else if routes[index].name != name {
                report.note("Names that differ only in letter case were taken as one.");
            }
            current = Some(index);
        }
        let Some(route) = current.map(|index| &mut routes[index]) else { continue };
        let mut steps = steps_in(cell.row, report);
        // Anywhere else an empty step is kept, so that it is reported.
        let may_be_heading = fills_down && route.rows.is_empty();
        if may_be_heading || !table.step_pairs.is_empty() {
            steps.retain(|step| !step.is_blank());
        }
        route.rows.push(cell.row);
        for step in steps {
            if step.options.is_empty() {
                report.fault(cell.row.fault("no machine can do this step").about(&route.name));
            } else {
                route.steps.push(step);
            }
        }
    }
    routes
}

/// One step, unless the row is a whole job.
fn steps_in<'a>(row: Row<'a>, report: &mut Report) -> Vec<StepCells<'a>> {
    let table = row.table;
    if table.is_flow_shop {
        return in_machine_columns(row, report)
            .into_iter()
            .map(|it| StepCells::new(vec![it]))
            .collect();
    }
    if table.has(Role::MachineTime) {
        return vec![StepCells::new(in_machine_columns(row, report))];
    }
    if let Some(machine) = row.cell(Role::Machine)
        && let Some(time) = table.time_column()
    {
        return vec![StepCells::new(with_alternatives(machine, row.at(time)))];
    }
    let option =
        |pair: &StepColumns| OptionCells { machine: row.at(pair.machine), time: row.at(pair.time) };
    table.step_pairs.iter().map(|pair| StepCells::new(vec![option(pair)])).collect()
}

/// The row's own option, and then those in its columns of alternatives.
fn with_alternatives<'a>(machine: Cell<'a>, time: Cell<'a>) -> Vec<OptionCells<'a>> {
    let row = machine.row;
    let vendor = if machine.is_blank() { row.value(Role::Vendor) } else { None };
    let mut options = vec![OptionCells { machine: vendor.unwrap_or(machine), time }];
    for other in row.values(Role::Alternative) {
        // Only where machines are numbers does `0` name one.
        if is_among(NO, other.text) && !numeral::is_number(machine.text) {
            continue;
        }
        let own_time = row.table.alternative_times.of(other.column).map(|column| row.at(column));
        let time = own_time.filter(|cell| !cell.is_blank()).unwrap_or(time);
        options.push(OptionCells { machine: other, time });
    }
    options
}

fn in_machine_columns<'a>(row: Row<'a>, report: &mut Report) -> Vec<OptionCells<'a>> {
    let table = row.table;
    let shared_time = table.time_column().map(|column| row.at(column));
    let mut options = Vec::new();
    for cell in table.columns_with(Role::MachineTime).map(|column| row.at(column)) {
        if rules_out(cell) {
            continue;
        }
        if shared_time.is_some() && !is_among(YES, cell.text) {
            report.fault(cell.fault(format!("{} is not a mark such as x or yes", cell.shown())));
        }
        let machine = cell.part(table.headers[cell.column].machine());
        options.push(OptionCells { machine, time: shared_time.unwrap_or(cell) });
    }
    let is_zero = |it: &OptionCells| numeral::is_zero(it.time.text);
    if options.iter().any(is_zero) && !options.iter().all(is_zero) {
        report.note("A 0 beside other times was taken to mean that the machine cannot do it.");
        options.retain(|option| !is_zero(option));
    }
    options
}
