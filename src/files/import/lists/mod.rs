//! Priority lists from a table: a row for each operation, each machine's in order of priority.
//!
//! Where an operation has a choice of machines, the list that it is on makes that choice.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use typed_index_collections::ti_vec;

use super::cells::{self, Line};
use super::error::ImportError;
use super::notation::Notation;
use super::options::Options;
use super::report::Report;
use super::source::Source;
use super::tables::{Cell, Row, Table};
use super::vocabulary::Role;
use crate::plan::{Circle, Entry, Lists, Sequences};
use crate::shop::{Invalid, MachineId, OpId, PerMachine, Problem, Reason, Shop, TaskId, Time};
use crate::words::list;

/// A job may be left out, and is then new to the floor. Operations that have started are skipped,
/// and so are the jobs that were `removed` from the shop since the lists were made.
pub fn read_lists(
    path: &Path,
    bytes: &[u8],
    shop: &Shop,
    removed: &HashSet<Arc<str>>,
) -> Result<Lists, ImportError> {
    let source = Source { path, options: &Options::default() };
    let report = &mut Report::default();
    let sheets = cells::of_file(source, bytes, report)?;
    let mut tables: Vec<Table> = sheets.iter().map(|sheet| Table::of(sheet, &[])).collect();
    tables.retain(|table| table.has(Role::Job) && table.has(Role::Step));
    let has_arrivals = tables.iter().any(|table| table.has(Role::ExpectedArrival));
    tables.retain(|table| table.has(Role::ExpectedArrival) == has_arrivals);
    if tables.is_empty() {
        return Err(source.fault("lists need the columns machine, job, step and expected_arrival"));
    }
    tables.iter_mut().for_each(|table| table.sift(report));
    let notation = Notation::in_shop(shop, &tables.iter().collect::<Vec<_>>(), report);

    let mut lists = ti_vec![Vec::new(); shop.machines().len()];
    let mut rows: HashMap<OpId, Row> = HashMap::new();
    let is_removed = |row: Row| row.cell(Role::Job).is_some_and(|job| removed.contains(job.text));
    let restrictions = shop.restrictions();
    for (row, title) in tables.iter().flat_map(|table| titled_rows(table, shop)) {
        if is_heading(row, shop) || is_removed(row) {
            continue;
        }
        let Some(entry) = report.keep(entry(row, shop, &notation)) else { continue };
        if let Some(other) = rows.insert(entry.op, row) {
            let (op, other) = (shop.op_name(entry.op), other.seen_from(row));
            report.fault(row.fault(format!("{op} is also on {other}")));
        } else if !shop.progress().contains_key(&entry.op)
            && let Some(machine) = report.keep(machine(row, title, entry.op, shop))
        {
            if !restrictions.allow(entry.op, machine) {
                let op = shop.op_name(entry.op);
                let name = &shop.machine(machine).name;
                report.fault(row.fault(format!("an assign or a forbid keeps {op} off {name}")));
            }
            lists[machine].push(entry);
        }
    }
    if !has_arrivals {
        rank_by_start(&mut lists, shop, |op| report.keep(start(rows[&op], &notation)).flatten());
    }
    report.check()?;
    let is_listed = |job| shop.job(job).ops.clone().any(|op| rows.contains_key(&op));
    let expected =
        shop.jobs().keys().filter(|&job| is_listed(job)).flat_map(|job| shop.job(job).ops.clone());
    let absent: Vec<_> =
        expected.filter(|op| !rows.contains_key(op) && !shop.progress().contains_key(op)).collect();
    if tables.iter().flat_map(Table::rows).all(|row| is_heading(row, shop)) {
        return Err(source.fault("no rows follow the header"));
    } else if !absent.is_empty() {
        let absent = list(absent.iter().map(|&op| shop.op_name(op)), 8);
        return Err(source.fault(format!("the lists have some of a job's steps, but not {absent}")));
    }
    let (lists, problem) = (Lists(lists), Problem::of_jobs(shop, is_listed));
    if has_arrivals && keeps_orders(&lists, &problem) {
        return Ok(lists);
    }
    by_way_of_plan(&lists, shop, problem).map_err(|circle| {
        let circle = circle.describe(shop);
        source.fault(format!("by these lists, each of these must start before the next: {circle}"))
    })
}

/// A schedule's rows are in the order of its jobs. Its priorities are in its start times.
fn rank_by_start(
    lists: &mut PerMachine<Vec<Entry>>,
    shop: &Shop,
    mut start: impl FnMut(OpId) -> Option<Time>,
) {
    let overtimes = shop.overtimes();
    for (machine, list) in lists.iter_mut_enumerated() {
        let duration = |op| shop.expected_on(op, machine).map(|time| time - overtimes[op]);
        list.sort_by_cached_key(|&Entry { op, .. }| start(op).map(|start| (start, duration(op))));
    }
}

/// `None` if the table has no column of starts.
fn start(row: Row, notation: &Notation) -> Result<Option<Time>, ImportError> {
    let cell = row.table.free_column(&["start"]).map(|column| row.at(column));
    cell.map(|cell| moment(cell, notation)).transpose()
}

fn keeps_orders(Lists(lists): &Lists, problem: &Problem) -> bool {
    let mut places = HashMap::new();
    for (machine, list) in lists.iter_enumerated() {
        places.extend(list.iter().enumerate().map(|(rank, entry)| (entry.op, (machine, rank))));
    }
    let place = |task: TaskId| places.get(&problem.tasks[task].op);
    let mut orders = problem.precedences.all().iter().filter(|arc| arc.reason == Reason::Order);
    // Two machines' lists say nothing of the order between them.
    orders.all(|order| match (place(order.before), place(order.after)) {
        (Some(before), Some(after)) => before.0 != after.0 || before.1 <= after.1,
        _ => true,
    })
}

/// The lists of the plan that follows these. As in a saved plan's, an `order` outranks them.
fn by_way_of_plan(Lists(lists): &Lists, shop: &Shop, problem: Problem) -> Result<Lists, Circle> {
    let problem = problem.without_orders();
    let tasks =
        |list: &Vec<Entry>| list.iter().filter_map(|entry| problem.task_of(entry.op)).collect();
    let plan = Sequences(lists.iter().map(tasks).collect()).plan(shop, &problem)?;
    Ok(Lists::of(shop, &plan))
}

/// The title of the next machine's list.
fn is_heading(row: Row, shop: &Shop) -> bool {
    let job = row.value(Role::Job).and_then(|job| shop.job_named(job.text));
    row.line.cells().len() == 1 && job.is_none()
}

/// Each row with the machine that the last title above it, or else its sheet, names.
fn titled_rows<'a>(
    table: &'a Table,
    shop: &'a Shop,
) -> impl Iterator<Item = (Row<'a>, Option<MachineId>)> {
    let title = |line: Line| {
        if line.cells().len() > 1 {
            return None;
        }
        let (_, text) = line.cells().next()?;
        Some((line.number(), shop.machine_named(text.trim_start_matches("# "))?))
    };
    let titles: Vec<_> = table.sheet.rows().filter_map(title).collect();
    let of_sheet = table.sheet.name.as_ref().and_then(|name| shop.machine_named(name));
    table.rows().map(move |row| {
        let above = &titles[..titles.partition_point(|&(number, _)| number < row.line.number())];
        (row, above.last().map(|&(_, machine)| machine).or(of_sheet))
    })
}

fn machine(
    row: Row,
    title: Option<MachineId>,
    op: OpId,
    shop: &Shop,
) -> Result<MachineId, ImportError> {
    let can_do_it = |machine: &MachineId| shop.expected_on(op, *machine).is_some();
    let Some(cell) = row.value(Role::Machine) else {
        return shop.sole_machine(op).or(title.filter(can_do_it)).ok_or_else(|| {
            let name = shop.op_name(op);
            let able = shop.options_name(op);
            row.fault(format!("{name} can run on {able}; name its machine in a column \"machine\""))
        });
    };
    let resource = shop.find_resource(cell.text).map_err(|why| cell.fault(why))?;
    let able: Vec<_> = shop.members(resource).filter(can_do_it).collect();
    let why = match able[..] {
        [machine] => return Ok(machine),
        [] => format!("{} is on {}, not {}", shop.op_name(op), shop.options_name(op), cell.text),
        _ => {
            let members = list(able.iter().map(|&machine| &shop.machine(machine).name), 6);
            format!("{} is a centre; name one of its machines: {members}", cell.text)
        }
    };
    Err(cell.fault(why))
}

fn entry(row: Row, shop: &Shop, notation: &Notation) -> Result<Entry, ImportError> {
    let needed = |role: Role| {
        let cell = row.cell(role).filter(|cell| !cell.text.is_empty());
        cell.ok_or_else(|| row.fault(format!("the {} is missing", role.name().replace('-', " "))))
    };
    let (job, step) = (needed(Role::Job)?, needed(Role::Step)?);
    let found = shop.find_job(job.text).map_err(|why| job.fault(why))?;
    let op = shop.find_op(&format!("{}.{}", shop.job(found).name, notation.number(step)?));
    let op = op.and_then(|op| match shop.op(op).job == found {
        true => Ok(op),
        false => Err(Invalid::new(format!("{} is not a step", step.shown()))),
    });
    let op = op.map_err(|why| step.fault(why))?;
    if !row.table.has(Role::ExpectedArrival) {
        return Ok(Entry { op, expected_arrival: Time::ZERO });
    }
    let cell = needed(Role::ExpectedArrival)?;
    let expected_arrival = moment(cell, notation)?;
    shop.check_time("the expected arrival", expected_arrival).map_err(|why| cell.fault(why))?;
    Ok(Entry { op, expected_arrival })
}

fn moment(cell: Cell, notation: &Notation) -> Result<Time, ImportError> {
    notation.moment(cell, Role::ExpectedArrival).map_err(|fault| {
        // The flags that would settle it are the shop's, and do not reach the lists.
        let why = "can be read in two ways; write it like 2027-01-05 16:30 or 1.25";
        if fault.question().is_some() {
            cell.fault(format!("{} {why}", cell.shown()))
        } else {
            fault
        }
    })
}
