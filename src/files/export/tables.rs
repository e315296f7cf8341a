//! The tables that a schedule makes.

use super::details::RowDetails;
use super::wording::instruction;
use super::{Cell, Shown, Table};
use crate::plan::{Measures, Plan, Whereabouts};
use crate::shop::{JobId, MachineId, Objective, Shop, Time, Topic};

pub const CHANGEOVER_TIME: &str = "changeover time";
/// The column that says what to do before the run. A plan with nothing to say there has none.
pub(super) const PREPARATION: &str = "first";
/// Room or lateness in working time. Without shifts, the columns by the clock say the same.
const WORKING_SLACK: &str = "in working time";
/// Only the jobs that a filter has picked out have these.
const WHEREABOUTS: [&str; 2] = ["now", "next"];

/// One row an operation, in route order.
pub fn operations(shown: &Shown) -> Table {
    let Shown { shop, plan, .. } = *shown;
    let own = ["job", "step", "machine", "start", "end", "due", "tardiness", PREPARATION];
    let mut headers = Vec::from(own);
    if shown.is_filtered() {
        headers.extend(WHEREABOUTS);
        headers.push("completion");
    }
    let preparations = plan.preparations(shop);
    let mut table = Table::new("Schedule", headers);
    for (id, completion) in shown.completions() {
        let job = shop.job(id);
        let tardiness = job.tardiness(completion);
        let of_job = whereabouts(shown, id).into_iter().chain([Cell::moment(shop, completion)]);
        for (op, slot) in job.ops.clone().filter_map(|op| Some((op, plan.slot(op)?))) {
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
            let cells = cells.into_iter().chain(of_job.clone());
            let row = table.detailed_row(cells, RowDetails::of_step(shop, op));
            row.is_late = tardiness > Time::ZERO;
        }
    }
    table.without_empty(|header| header == PREPARATION)
}

/// One row for each planned job, in the shop's order.
pub fn jobs(shown: &Shown) -> Table {
    let Shown { shop, plan, .. } = *shown;
    let own = ["job", "due", "completion", "tardiness", "slack", WORKING_SLACK];
    let mut table = Table::new("Jobs", own.into_iter().chain(WHEREABOUTS));
    let slacks = plan.slacks(shop);
    for (id, completion) in shown.completions() {
        let job = shop.job(id);
        let tardiness = job.tardiness(completion);
        let cells = [
            Cell::from(&*job.name),
            Cell::due(shop, job.due),
            Cell::moment(shop, completion),
            job.due.map(|_| tardiness).into(),
            job.due.filter(|&due| completion <= due).map(|due| due - completion).into(),
            slacks[id].filter(|slack| slack.is_in_shifts()).map(|slack| slack.to_string()).into(),
        ];
        let cells = cells.into_iter().chain(whereabouts(shown, id));
        let row = table.detailed_row(cells, RowDetails::of_job(job));
        row.is_late = tardiness > Time::ZERO;
    }
    table.without_empty(|header| !["job", "completion"].contains(&header))
}

/// The same for people, who count in working time where there are shifts. Jobs that a filter has
/// picked out show their part.
pub fn jobs_in_words(shown: &Shown) -> Table {
    let mut table = jobs(shown);
    let has_due_date = |&(job, _): &(JobId, Time)| shown.shop.job(job).due.is_some();
    let with_due_dates = shown.completions().filter(has_due_date).count();
    let filled = |column| table.column(column).filter(|cell| **cell != Cell::Empty).count();
    let working_slack = table.headers.iter().position(|header| header == WORKING_SLACK);
    if working_slack.is_some_and(|column| filled(column) == with_due_dates) {
        table = table.without(|header| ["tardiness", "slack"].contains(&header));
    }
    if shown.is_filtered() {
        table.headers.insert(1, "part".to_owned());
        for (row, (job, _)) in table.rows.iter_mut().zip(shown.completions()) {
            row.cells.insert(1, shown.shop.job(job).details.about(Topic::Part).into());
        }
    }
    table.without_empty(|header| header == "part")
}

fn whereabouts(shown: &Shown, job: JobId) -> [Cell; 2] {
    if !shown.is_filtered() {
        return [Cell::Empty, Cell::Empty];
    }
    let found = Whereabouts::of(shown.shop, shown.plan, job);
    [found.place.text(shown.shop).into(), found.next_text(shown.shop).into()]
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

/// Each machine's operations in the order in which they start.
pub fn starts(shown: &Shown) -> Table {
    let Shown { shop, plan, .. } = *shown;
    let mut table = Table::new("Machines", ["machine", "operation", "start", "end", PREPARATION]);
    let preparations = plan.preparations(shop);
    let work = plan.by_machine(shop);
    let ops = machines_by_centre(shop).flat_map(|machine| &work[machine]);
    let slots = ops.filter_map(|&op| Some((op, plan.slot(op)?)));
    // Whoever asks for some jobs or days asks what is to come.
    let hides_the_past = shown.is_filtered() || shown.until.is_some();
    let slots = slots.filter(|&(op, _)| !(hides_the_past && shop.is_finished(op)));
    for (op, slot) in slots.filter(|(op, slot)| shown.is_listed(*op, slot.machine, slot.start)) {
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
