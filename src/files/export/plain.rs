//! A shop as the plain table, which reads back as that shop.

use super::{Cell, Table};
use crate::shop::edit::exact_moment;
use crate::shop::{Job, OpId, Shop, Time, Weight};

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
