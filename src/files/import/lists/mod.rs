//! Priority lists from a table: a row for each operation, each machine's in order of priority.
//!
//! Where an operation has a choice of machines, the list that it is on makes that choice.

mod entries;
mod names;

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use entries::{EntryReader, TitledRow, start};
use typed_index_collections::ti_vec;

use super::cells;
use super::error::ImportError;
use super::header::Header;
use super::notation::Notation;
use super::options::Options;
use super::report::Report;
use super::source::Source;
use super::tables::{Row, Table};
use super::vocabulary::Role;
use super::warning::Warning;
use crate::plan::{Cycle, Entry, Lists, Sequences};
use crate::shop::{OpId, PerMachine, Problem, Reason, Shop, TaskId, Time};
use crate::words::list;

/// Whether lists would take a column under this header for one of their own.
pub fn is_list_header(header: &str) -> bool {
    let own = [Role::Machine, Role::Job, Role::Step, Role::ExpectedArrival];
    Header::of(header).role().is_some_and(|role| own.contains(&role))
}

/// A job may be left out, and is then new to the floor. Operations that have started are skipped,
/// and so are the jobs that were `removed` from the shop since the lists were made.
pub fn read_lists(
    path: &Path,
    bytes: &[u8],
    shop: &Shop,
    removed: &HashSet<Arc<str>>,
) -> Result<(Lists, Vec<Warning>), ImportError> {
    let source = Source { path, options: &Options::default() };
    let mut report = Report::default();
    let lists = read(source, bytes, shop, removed, &mut report)?;
    // The flags that would settle them are the shop's, and do not reach the lists.
    let without_flags = |warning: Warning| Warning::new(warning.place, warning.why);
    Ok((lists, report.take_warnings().into_iter().map(without_flags).collect()))
}

fn read(
    source: Source,
    bytes: &[u8],
    shop: &Shop,
    removed: &HashSet<Arc<str>>,
    report: &mut Report,
) -> Result<Lists, ImportError> {
    let sheets = cells::of_file(source, bytes, report)?;
    let mut tables: Vec<Table> = sheets.iter().map(|sheet| Table::of(sheet, &[])).collect();
    tables.retain(|table| table.has(Role::Job) && table.has(Role::Step));
    let has_arrivals = tables.iter().any(|table| table.has(Role::ExpectedArrival));
    tables.retain(|table| table.has(Role::ExpectedArrival) == has_arrivals);
    if tables.is_empty() {
        return Err(source.fault("lists need the columns machine, job, step and expected_arrival"));
    }
    let reader = EntryReader::new(shop, removed);
    for table in &mut tables {
        reader.sift(table, report);
    }
    let notation = Notation::in_shop(shop, &tables.iter().collect::<Vec<_>>(), report);

    let Listed { mut lists, rows } = Listed::read(shop, &reader, &tables, &notation, report);
    if !has_arrivals {
        rank_by_start(&mut lists, shop, |op| report.keep(start(rows[&op], &notation)).flatten());
    }
    report.check()?;
    if tables.iter().flat_map(Table::rows).all(|row| reader.is_heading(row)) {
        return Err(source.fault("no rows follow the header"));
    }
    let is_listed = |job| shop.job(job).ops.clone().any(|op| rows.contains_key(&op));
    let listed_jobs = shop.jobs().keys().filter(|&job| is_listed(job));
    let mut absent: Vec<_> = listed_jobs.flat_map(|job| shop.job(job).ops.clone()).collect();
    absent.retain(|op| !rows.contains_key(op) && !shop.progress().contains_key(op));
    if !absent.is_empty() {
        let absent = list(absent.iter().map(|&op| shop.op_name(op)), 8);
        return Err(source.fault(format!("the lists have some of a job's steps, but not {absent}")));
    }
    let lists = Lists(lists);
    let problem = Problem::of_jobs(shop, is_listed);
    if has_arrivals && keeps_orders(&lists, &problem) {
        return Ok(lists);
    }
    by_way_of_plan(&lists, shop, problem).map_err(|cycle| {
        let cycle = cycle.describe(shop);
        source.fault(format!("by these lists, each of these must start before the next: {cycle}"))
    })
}

/// What the tables' rows hold.
struct Listed<'t> {
    /// In the order of the rows, without the operations that have started.
    lists: PerMachine<Vec<Entry>>,
    rows: HashMap<OpId, Row<'t>>,
}

impl<'t> Listed<'t> {
    fn read(
        shop: &Shop,
        reader: &EntryReader,
        tables: &'t [Table],
        notation: &Notation,
        report: &mut Report,
    ) -> Self {
        let mut lists = ti_vec![Vec::new(); shop.machines().len()];
        let mut rows: HashMap<OpId, Row> = HashMap::new();
        let restrictions = shop.restrictions();
        for TitledRow { row, title } in tables.iter().flat_map(|table| reader.titled_rows(table)) {
            if reader.is_heading(row) || reader.is_of_removed_job(row) {
                continue;
            }
            let Some(entry) = report.keep(reader.entry(row, notation)) else { continue };
            if let Some(other) = rows.insert(entry.op, row) {
                let op = shop.op_name(entry.op);
                let other = other.seen_from(row);
                report.fault(row.fault(format!("{op} is also on {other}")));
                continue;
            }
            if shop.progress().contains_key(&entry.op) {
                continue;
            }
            let Some(machine) = report.keep(reader.machine(row, title, entry.op)) else { continue };
            if !restrictions.allow(entry.op, machine) {
                let op = shop.op_name(entry.op);
                let name = &shop.machine(machine).name;
                report.fault(row.fault(format!("an assign or a forbid keeps {op} off {name}")));
            }
            lists[machine].push(entry);
        }
        Self { lists, rows }
    }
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

/// Whether no list goes against an `order` constraint.
fn keeps_orders(Lists(lists): &Lists, problem: &Problem) -> bool {
    let mut places = HashMap::new();
    for (machine, list) in lists.iter_enumerated() {
        places.extend(list.iter().enumerate().map(|(rank, entry)| (entry.op, (machine, rank))));
    }
    let place = |task: TaskId| places.get(&problem.tasks[task].op);
    let mut orders = problem.precedences.all().iter().filter(|arc| arc.reason == Reason::Order);
    // Two machines' lists say nothing of the order between them.
    orders.all(|order| match (place(order.before), place(order.after)) {
        (Some((machine, rank)), Some((later_machine, later_rank))) => {
            machine != later_machine || rank <= later_rank
        }
        _ => true,
    })
}

/// The lists of the plan that follows these. As in a saved plan's, an `order` outranks them.
fn by_way_of_plan(Lists(lists): &Lists, shop: &Shop, problem: Problem) -> Result<Lists, Cycle> {
    let problem = problem.without_orders();
    let tasks =
        |list: &Vec<Entry>| list.iter().filter_map(|entry| problem.task_of(entry.op)).collect();
    let plan = Sequences(lists.iter().map(tasks).collect()).plan(shop, &problem)?;
    Ok(Lists::of(shop, &plan))
}
