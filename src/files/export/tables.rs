//! The tables that a schedule makes.

use super::details::RowDetails;
use super::wording::instruction;
use super::{Cell, Table};
use crate::plan::{Entry, Lists, Measures, Plan};
use crate::shop::{MachineId, Objective, Shop, Time};

pub const CHANGEOVER_TIME: &str = "changeover time";
const LIST_HEADERS: [&str; 9] =
    ["machine", "job", "step", "expected_arrival", "start", "end", "duration", "due", "next"];
/// The column that says what to do before the run. A plan with nothing to say there has none.
const PREPARATION: &str = "first";

/// One row an operation, in route order.
pub fn operations(shop: &Shop, plan: &Plan) -> Table {
    let headers = ["job", "step", "machine", "start", "end", "due", "tardiness", PREPARATION];
    let preparations = plan.preparations(shop);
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
            instruction(shop, op, preparations[op]).into(),
        ];
        table.detailed_row(cells, RowDetails::of_step(shop, op)).is_late = tardiness > Time::ZERO;
    }
    table.without_empty(|header| header == PREPARATION)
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
        table.detailed_row(cells, RowDetails::of_job(job)).is_late = tardiness > Time::ZERO;
    }
    table.without_empty(|header| ["due", "tardiness", "slack"].contains(&header))
}

pub fn measures(shop: &Shop, plan: &Plan) -> Table {
    let measures = Measures::of(shop, plan);
    let mut table = Table::new("Measures", ["measure", "value"]);
    for objective in Objective::ALL {
        table.row([objective.label().into(), measures.get(objective).into()]);
    }
    if let Some(total) = measures.changeover {
        table.row([CHANGEOVER_TIME.into(), total.into()]);
    }
    table
}

/// The machines in the order of a chart: a centre's stand together.
pub(super) fn machines_by_centre(shop: &Shop) -> impl Iterator<Item = MachineId> {
    shop.resources().flat_map(|resource| shop.members(resource))
}

/// A dispatch list for each machine that has work left, highest priority first.
pub fn lists(shop: &Shop, plan: &Plan) -> Vec<(MachineId, Table)> {
    let Lists(lists) = Lists::of(shop, plan);
    let durations = plan.durations(shop);
    let at = |time| Cell::moment(shop, time);
    let name = |machine| &*shop.machine(machine).name;
    let preparations = plan.preparations(shop);
    let instruction = |op| instruction(shop, op, preparations[op]);
    // Every list has the same columns, so that they read back as one table.
    let has_instructions = lists.iter().flatten().any(|entry| instruction(entry.op).is_some());
    let headers = LIST_HEADERS.into_iter().chain(has_instructions.then_some(PREPARATION));
    let list = |machine| {
        let mut table = Table::new(name(machine), headers.clone());
        for &Entry { op, expected_arrival } in &lists[machine] {
            let cells = [
                Cell::from(name(machine)),
                Cell::from(&*shop.job_of(op).name),
                shop.step(op).into(),
                at(expected_arrival),
                plan.slot(op).map(|slot| at(slot.start)).into(),
                plan.slot(op).map(|slot| at(slot.end)).into(),
                durations[op].into(),
                Cell::due(shop, shop.job_of(op).due),
                shop.next(op).map(|next| name(plan.machine(shop, next))).into(),
                instruction(op).into(),
            ];
            let row = table.detailed_row(cells, RowDetails::of_step(shop, op));
            row.is_late = plan.tardiness(shop, shop.op(op).job) > Time::ZERO;
        }
        (machine, table)
    };
    machines_by_centre(shop).filter(|&machine| !lists[machine].is_empty()).map(list).collect()
}

/// Every machine's dispatch list, one after another.
pub fn all_lists(shop: &Shop, plan: &Plan) -> Table {
    let mut all = Table::new("Dispatch lists", LIST_HEADERS);
    for (_, list) in lists(shop, plan) {
        all.headers = list.headers;
        all.rows.extend(list.rows);
    }
    all
}

/// " as of 2027-01-05 08:00", unless the shop has neither dates nor a past.
pub(super) fn as_of(shop: &Shop) -> String {
    match shop.clock() {
        Some(clock) => format!(" as of {}", clock.exact(shop.now())),
        None if shop.now() > Time::ZERO => format!(" as of time {}", shop.now()),
        None => String::new(),
    }
}

/// What a machine's printed list says of itself.
pub fn list_caption(shop: &Shop, machine: MachineId) -> String {
    let order = if shop.machine(machine).is_unlimited {
        "There is no queue: nothing waits for the work above it."
    } else {
        "Highest priority first."
    };
    format!("Dispatch list for {}{}. {order}", shop.name, as_of(shop))
}

/// Each machine's operations in the order in which they start.
pub fn starts(shop: &Shop, plan: &Plan) -> Table {
    let mut table = Table::new("Machines", ["machine", "operation", "start", "end", PREPARATION]);
    let preparations = plan.preparations(shop);
    let work = plan.by_machine(shop);
    let ops = machines_by_centre(shop).flat_map(|machine| &work[machine]);
    for (op, slot) in ops.filter_map(|&op| Some((op, plan.slot(op)?))) {
        table.row([
            Cell::from(&*shop.machine(slot.machine).name),
            shop.op_name(op).into(),
            Cell::moment(shop, slot.start),
            Cell::moment(shop, slot.end),
            instruction(shop, op, preparations[op]).into(),
        ]);
    }
    table.without_empty(|header| header == PREPARATION)
}
