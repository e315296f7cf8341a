//! The tables that a shop and its schedule make.

use super::{Cell, Table};
use crate::plan::{Entry, Lists, Measures, Plan};
use crate::shop::edit::exact_moment;
use crate::shop::{Job, Machine, Objective, OpId, Shop, Time, Weight};

/// The plain table, one row an operation, with only the columns that the shop needs.
pub fn shop(shop: &Shop) -> Table {
    const ALWAYS: [&str; 4] = ["job", "step", "machine", "duration"];
    const OF_JOBS: [&str; 7] =
        ["actual", "release", "due", "weight", "known", "actual_start", "actual_end"];
    const OF_THE_SHOP: [&str; 5] = ["machine_shifts", "shop_start", "now", "shifts", "holidays"];
    let mut table = Table::new("Operations", [&ALWAYS[..], &OF_JOBS, &OF_THE_SHOP].concat());
    // A workbook cannot tell midnight from a bare date, which may be read as the day's end.
    let at = |time| match Cell::moment(shop, time) {
        Cell::Date(at) if at == at.start_of_day() => exact_moment(shop, time).into(),
        cell => cell,
    };
    let any = |differs: fn(&Job) -> bool| shop.jobs().iter().any(differs);
    let releases = any(|job| job.release != Time::ZERO);
    let weights = any(|job| job.weight != Weight::ONE);
    let arrivals = any(|job| job.known != Time::ZERO);
    for (id, op) in shop.ops().iter_enumerated() {
        let (job, machine, progress) =
            (shop.job_of(id), shop.machine_of(id), shop.progress().get(&id));
        let cells = [
            Cell::from(&*job.name),
            shop.step(id).into(),
            Cell::from(&*machine.name),
            op.expected().into(),
            op.actual.into(),
            releases.then(|| at(job.release)).into(),
            Cell::due(shop, job.due),
            weights.then(|| job.weight.to_f64()).into(),
            arrivals.then(|| at(job.known)).into(),
            progress.map(|record| at(record.start)).into(),
            progress.and_then(|record| record.end).map(at).into(),
            machine.shifts.as_ref().map(ToString::to_string).into(),
        ];
        table.row(
            cells
                .into_iter()
                .chain((id == OpId::new(0)).then(|| settings(shop)).into_iter().flatten()),
        );
    }
    table.without_empty(|header| !ALWAYS.contains(&header))
}

/// What holds for the whole shop, which the table's first row carries.
fn settings(shop: &Shop) -> [Cell; 4] {
    let holidays: Vec<_> = shop.holidays().iter().map(ToString::to_string).collect();
    [
        shop.clock().map(|clock| Cell::Date(clock.start())).into(),
        (shop.now() != Time::ZERO).then(|| Cell::moment(shop, shop.now())).into(),
        shop.shifts().map(ToString::to_string).into(),
        (!holidays.is_empty()).then(|| holidays.join(" ")).into(),
    ]
}

/// One row an operation, in route order.
pub fn operations(shop: &Shop, plan: &Plan) -> Table {
    let headers = ["job", "step", "machine", "start", "end", "due", "tardiness"];
    let mut table = Table::new("Schedule", headers);
    for (op, slot) in plan.slots() {
        let (job, tardiness) = (shop.job_of(op), plan.tardiness(shop, shop.op(op).job));
        let cells = [
            Cell::from(&*job.name),
            shop.step(op).into(),
            Cell::from(&*shop.machine(slot.machine).name),
            Cell::moment(shop, slot.start),
            Cell::moment(shop, slot.end),
            Cell::due(shop, job.due),
            tardiness.into(),
        ];
        table.marked_row(tardiness > Time::ZERO, cells);
    }
    table
}

/// One row for each planned job, in the shop's order.
pub fn jobs(shop: &Shop, plan: &Plan) -> Table {
    let mut table = Table::new("Jobs", ["job", "due", "completion", "tardiness", "slack"]);
    for (job, completion) in plan.completions(shop) {
        let job = shop.job(job);
        let tardiness = job.tardiness(completion);
        let cells = [
            Cell::from(&*job.name),
            Cell::due(shop, job.due),
            Cell::moment(shop, completion),
            job.due.map(|_| tardiness).into(),
            job.due.filter(|&due| completion <= due).map(|due| due - completion).into(),
        ];
        table.marked_row(tardiness > Time::ZERO, cells);
    }
    table.without_empty(|header| ["due", "tardiness", "slack"].contains(&header))
}

pub fn measures(shop: &Shop, plan: &Plan) -> Table {
    let measures = Measures::of(shop, plan);
    let mut table = Table::new("Measures", ["measure", "value"]);
    for objective in Objective::ALL {
        table.row([objective.label().into(), measures.get(objective).into()]);
    }
    table
}

const LIST_HEADERS: [&str; 9] =
    ["machine", "job", "step", "expected_arrival", "start", "end", "duration", "due", "next"];

/// A dispatch list for each machine that has work left, highest priority first.
pub fn lists(shop: &Shop, plan: &Plan) -> Vec<Table> {
    let (Lists(lists), durations) = (Lists::of(shop, plan), plan.durations(shop));
    let at = |time| Cell::moment(shop, time);
    let list = |(machine, entries): (&Machine, Vec<Entry>)| {
        let mut table = Table::new(&machine.name, LIST_HEADERS);
        for Entry { op, expected_arrival } in entries {
            let cells = [
                Cell::from(&*machine.name),
                Cell::from(&*shop.job_of(op).name),
                shop.step(op).into(),
                at(expected_arrival),
                plan.slot(op).map(|slot| at(slot.start)).into(),
                plan.slot(op).map(|slot| at(slot.end)).into(),
                durations[op].into(),
                Cell::due(shop, shop.job_of(op).due),
                shop.next(op).map(|next| &*shop.machine_of(next).name).into(),
            ];
            table.marked_row(plan.tardiness(shop, shop.op(op).job) > Time::ZERO, cells);
        }
        table
    };
    shop.machines().iter().zip(lists).filter(|(_, entries)| !entries.is_empty()).map(list).collect()
}

/// Every machine's dispatch list, one after another.
pub fn all_lists(shop: &Shop, plan: &Plan) -> Table {
    let rows = lists(shop, plan).into_iter().flat_map(|list| list.rows).collect();
    Table { rows, ..Table::new("Dispatch lists", LIST_HEADERS) }
}

/// What a printed list says of itself.
pub fn list_caption(shop: &Shop) -> String {
    let as_of = match shop.clock() {
        Some(clock) => format!(" as of {}", clock.exact(shop.now())),
        None if shop.now() > Time::ZERO => format!(" as of time {}", shop.now()),
        None => String::new(),
    };
    format!("Dispatch list for {}{as_of}. Highest priority first.", shop.name)
}

/// Each machine's operations in the order in which they start.
pub fn starts(shop: &Shop, plan: &Plan) -> Table {
    let mut table = Table::new("Machines", ["machine", "operation", "start", "end"]);
    let ops = plan.by_machine(shop).into_iter().flatten();
    for (op, slot) in ops.filter_map(|op| Some((op, plan.slot(op)?))) {
        table.row([
            Cell::from(&*shop.machine(slot.machine).name),
            shop.op_name(op).into(),
            Cell::moment(shop, slot.start),
            Cell::moment(shop, slot.end),
        ]);
    }
    table
}
