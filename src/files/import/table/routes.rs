//! Gathering rows into routes, and putting each route in order.

use std::collections::{HashMap, HashSet};

use super::layout::Layout;
use super::numbers::Figure;
use super::{Cell, Role, Row, Table, matrices};
use crate::files::import::{Answer, ImportError, Report, text};

/// The operations of a job or of a part.
pub struct Route<'a> {
    pub name: String,
    /// Every row that speaks of it; never none.
    pub rows: Vec<Row<'a>>,
    pub steps: Vec<Step<'a>>,
}

#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub machine: Cell<'a>,
    pub time: Cell<'a>,
}

impl<'a> Step<'a> {
    pub fn row(self) -> Row<'a> {
        self.machine.row
    }
}

/// Leaves the columns that set the order of a route: links, or step numbers, or none.
pub fn choose_order(table: &mut Table) {
    for link in [Role::Predecessor, Role::Successor] {
        let filled = table.column(link).filter(|&column| table.texts(column).next().is_some());
        table.set(link, filled.filter(|_| table.pairs.is_empty()));
    }
    if table.has(Role::Predecessor) || table.has(Role::Successor) {
        table.recast(Role::Step, Role::Task);
        table.set(Role::Step, None);
        return;
    }
    // `Operation` and `Step` may hold numbers or descriptions.
    for role in [Role::Step, Role::Task] {
        let is_numbered = |&column: &usize| {
            let cells = table.rows().map(|row| row.at(column)).filter(|cell| !cell.is_blank());
            let prefixes: Vec<_> = cells.take(100).map(|cell| Some(step_number(cell)?.0)).collect();
            let first = prefixes.iter().flatten().next();
            let alike = prefixes.iter().flatten().filter(|&prefix| Some(prefix) == first).count();
            table.is_mapped(role)
                || alike * 2 > prefixes.len()
                || (role == Role::Step && first == Some(&""))
        };
        table.set(role, table.column(role).filter(is_numbered).filter(|_| table.pairs.is_empty()));
    }
    table.recast(Role::Task, Role::Step);
    table.set(Role::Task, None);
}

/// `20`, `0020`, `OP-20`, `20 Deburr` or `WO7-20`: what stands before the number, and the number.
fn step_number(cell: Cell<'_>) -> Option<(&str, f64)> {
    let job = cell.row.cell(Role::Job).map_or("", |job| job.text);
    let joints: &[char] =
        if job.contains(char::is_alphabetic) { &['-', '_', '/', '.'] } else { &['-', '_', '/'] };
    let own = cell.text.strip_prefix(job).filter(|_| !job.is_empty());
    let text = own.and_then(|rest| rest.strip_prefix(joints)).unwrap_or(cell.text);
    let (prefix, rest) = text.split_at(text.find(char::is_numeric)?);
    let figure = if prefix.is_empty() { rest.split(' ').next()? } else { rest };
    match Figure::of(&text::plain(figure)).filter(|_| prefix != "-")? {
        Figure::Clear(number, _) | Figure::Either { point: number, .. } => Some((prefix, number)),
    }
}

pub fn of<'a>(layout: &'a Layout, report: &mut Report) -> Vec<Route<'a>> {
    let table = &layout.operations;
    if let Some(times) = &layout.times {
        return matrices::routes(table, times, report);
    }
    let mut routes = gather(table, layout.owner, report);
    let linked = table.has(Role::Predecessor) || table.has(Role::Successor);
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
            let chain = chain(&route.steps, &owner, &tasks);
            route.steps = report.keep(chain).unwrap_or_else(|| route.steps.clone());
        } else if table.has(Role::Step) {
            sort(&mut route.steps, &owner, report);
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
    let (mut routes, mut places) = (Vec::<Route>::new(), HashMap::new());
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
        let steps = steps_in(row).filter(|step| {
            let is_empty = step.machine.is_blank() && step.time.is_blank();
            !is_empty || (table.pairs.is_empty() && !may_be_heading)
        });
        route.steps.extend(steps);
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

fn sort(steps: &mut Vec<Step>, owner: &str, report: &mut Report) {
    let mut numbered = Vec::with_capacity(steps.len());
    for &step in steps.iter() {
        let Some(cell) = step.row().cell(Role::Step) else { return };
        match step_number(cell) {
            Some((_, number)) => numbered.push((number, cell, step)),
            None if cell.text.is_empty() => {
                report.fault(cell.fault(format!("{owner}: the step is missing")))
            }
            None => {
                report.fault(cell.fault(format!("{owner}: {} is not a step number", cell.shown())))
            }
        }
    }
    numbered.sort_by(|a, b| a.0.total_cmp(&b.0));
    for [(a, _, first), (b, cell, second)] in numbered.array_windows() {
        if a == b {
            report.fault(duplicate(*cell, owner, *first, *second));
        }
    }
    if numbered.len() == steps.len() {
        *steps = numbered.into_iter().map(|(.., step)| step).collect();
    }
}

fn duplicate(cell: Cell, owner: &str, first: Step, second: Step) -> ImportError {
    let other = first.row().seen_from(second.row());
    let mut why = format!("{owner} has a duplicate step {}, here and on {other}", cell.text);
    if first.machine.key() != second.machine.key() {
        why += "; if these are alternative machines, that is not supported";
    }
    if cell.header().and_then(|header| header.role).is_some_and(|role| role.0 == Role::Task) {
        let ignore = Answer::column(None, &cell.row.table.flag_name(cell.column));
        why += &format!("; {ignore} takes the rows in their order");
    }
    cell.fault(why)
}

/// Follows the links between a route's tasks, which must make one line.
fn chain<'a>(
    steps: &[Step<'a>],
    owner: &str,
    all: &HashSet<String>,
) -> Result<Vec<Step<'a>>, ImportError> {
    let mut places = HashMap::new();
    for (place, &step) in steps.iter().enumerate() {
        let Some(task) = step.row().cell(Role::Task) else { continue };
        task.name("task")?;
        if let Some(other) = places.insert(task.key(), place) {
            return Err(duplicate(task, owner, steps[other], step));
        }
    }
    let (mut next, mut previous) = (vec![None; steps.len()], vec![None; steps.len()]);
    for (place, step) in steps.iter().enumerate() {
        for role in [Role::Predecessor, Role::Successor] {
            let Some(cell) = step.row().value(role) else { continue };
            let Some(other) = linked(cell, owner, &places, all)? else { continue };
            let (from, to) =
                if role == Role::Predecessor { (other, place) } else { (place, other) };
            if next[from].replace(to).is_some_and(|n| n != to)
                || previous[to].replace(from).is_some_and(|p| p != from)
            {
                let why = format!(
                    "{owner} branches here; assemblies and parallel steps are not supported"
                );
                return Err(cell.fault(why));
            }
        }
    }
    let mut firsts = (0..steps.len()).filter(|&place| previous[place].is_none());
    let line: Vec<Step> =
        std::iter::successors(firsts.next(), |&place| next[place]).map(|p| steps[p]).collect();
    match firsts.next() {
        Some(second) => {
            let other = line[0].row().seen_from(steps[second].row());
            let why = format!(
                "{owner} begins both here and on {other}; parallel steps are not supported"
            );
            Err(steps[second].row().fault(why))
        }
        None if line.len() < steps.len() => {
            Err(steps[0].row().fault(format!("the links of {owner} run in a circle")))
        }
        None => Ok(line),
    }
}

fn linked(
    cell: Cell,
    owner: &str,
    own: &HashMap<String, usize>,
    all: &HashSet<String>,
) -> Result<Option<usize>, ImportError> {
    let key = cell.key();
    let why = match own.get(&key) {
        Some(&place) => return Ok(Some(place)),
        None if key == "0" || key == "-1" => return Ok(None),
        None if all.contains(&key) => "is a task of another job; assemblies are not supported",
        None if key.contains([',', ';', ' ', '|']) => {
            "names several tasks; assemblies are not supported"
        }
        None => "is not a task",
    };
    Err(cell.fault(format!("{owner}: {} {why}", cell.shown())))
}
