//! What in a table a user may have meant otherwise, as the finished shop shows.

use crate::files::import::coverage::{Coverage, ShopRead};
use crate::files::import::error::ImportError;
use crate::files::import::notation::{Notation, which_unit};
use crate::files::import::numeral;
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::roles::Layout;
use crate::files::import::source::Source;
use crate::files::import::tables::Table;
use crate::files::import::vocabulary::{Role, Unit};
use crate::files::import::warning::Warning;
use crate::shop::{Shop, Time};
use crate::words::{count, list, named};

/// Excel's day numbers from 2010 to 2050, and dates such as 20270105.
const LOST_DATES: [std::ops::Range<f64>; 2] = [40_180.0..54_800.0, 20_100_101.0..20_500_101.0];

/// In hours. If most steps are longer, the times may be minutes. A judgement: two shifts.
const LONG_STEP: f64 = 16.0;

pub fn review(
    read: &ShopRead,
    source: Source,
    layout: &Layout,
    notation: &Notation,
    report: &mut Report,
) -> Result<(), ImportError> {
    let ShopRead { shop, coverage } = read;
    check_unit_of_due_dates(source, notation, shop)?;
    check_unit_of_durations(layout, notation, shop, report);
    report.note(format!("Machines: {}.", list(shop.machines().iter().map(|m| &m.name), 16)));
    note_due_dates(layout, shop, report);
    if !coverage.done.is_empty() {
        let ops = count(coverage.done.len(), "operation");
        report.note(format!("Partly done, so only the rest is planned: {ops}."));
    }
    // A merge places work and sets now by the scenario, and says so itself.
    if source.options.merging.is_none() {
        note_progress(shop, coverage, report);
    }
    Ok(())
}

/// Where no job could ever be on time, the due dates cannot be in the unit of the durations.
fn check_unit_of_due_dates(
    source: Source,
    notation: &Notation,
    shop: &Shop,
) -> Result<(), ImportError> {
    let Some(unit) = notation.borrowed_unit() else { return Ok(()) };
    let mut dues =
        shop.jobs().iter_enumerated().filter_map(|(id, job)| Some((id, job.due?))).peekable();
    if dues.peek().is_none() || dues.any(|(job, due)| due >= shop.work(job)) {
        return Ok(());
    }
    let why = format!("the durations are in {}, but the due dates seem not to be", unit.name());
    Err(which_unit(source.path.display(), why, unit, "the due dates"))
}

/// Odoo and ERPNext give minutes without saying so. Against dates, that is a plan 60 times too
/// long.
fn check_unit_of_durations(layout: &Layout, notation: &Notation, shop: &Shop, report: &mut Report) {
    let table = &layout.operations;
    let Some(column) = table.time_column() else { return };
    let is_own_export = table.has(Role::ShopStart);
    if shop.clock().is_none() || !notation.assumes_hours() || is_own_export {
        return;
    }
    let long = shop.ops().iter().filter(|op| op.expected().to_f64() > LONG_STEP).count();
    if long * 2 <= shop.ops().len() || !table.texts(column).all(numeral::is_number) {
        return;
    }
    let why = format!("these times have no unit; as hours, most steps take over {LONG_STEP} h");
    report.warn(
        Warning::new(table.place_of_column(column), why)
            .asking(format!("What unit is {} in?", table.title(column)))
            .offering([Answer::Unit(Unit::Minutes).meaning("they are minutes")])
            .or_as_read(Answer::Unit(Unit::Hours).meaning("they are hours")),
    );
}

fn note_progress(shop: &Shop, coverage: &Coverage, report: &mut Report) {
    let started = shop.progress().len();
    if started == 0 {
        return;
    }
    let guessed = coverage.unplaced.keys().filter(|op| !shop.progress()[op].is_instant());
    let guessed = list(guessed.map(|&op| shop.op_name(op)), 6);
    if !guessed.is_empty() {
        report.note(format!(
            "No column \"ran on\" names the machine of {guessed}, so a free one was taken."
        ));
    }
    let finished = shop.progress().values().filter(|record| record.end.is_some()).count();
    let running = started - finished;
    let finished = count(finished, "operation");
    let now = shop.moment(shop.now());
    report.note(format!("Progress: {finished} finished and {running} running. Now is {now}."));
}

fn note_due_dates(layout: &Layout, shop: &Shop, report: &mut Report) {
    let dues: Vec<_> = shop.jobs().iter().filter_map(|job| job.due).collect();
    if dues.is_empty() {
        return;
    }
    if dues.len() < shop.jobs().len() {
        let undated = shop.jobs().iter().filter(|job| job.due.is_none()).map(|job| &job.name);
        report.note(format!("No due date for {}.", named("job", undated, 6)));
    }
    if shop.clock().is_none() {
        if LOST_DATES.iter().any(|range| dues.iter().all(|due| range.contains(&due.to_f64()))) {
            report.note(
                "The due dates may be dates that lost their format; --start reads them as such.",
            );
        }
        return;
    }
    let overdue = dues.iter().filter(|&&due| due < Time::ZERO).count();
    if overdue > 0 {
        report.note(format!("Overdue when the shop starts: {}.", count(overdue, "job")));
    }
    // A table with the shop's start is one that isp wrote, and means its times.
    if layout.tables().iter().any(|table| !table.has(Role::ShopStart) && is_due_at_midnight(table))
    {
        report.note(
            "Every due date is at 00:00, the start of its day. A date alone would mean the end.",
        );
    }
}

fn is_due_at_midnight(table: &Table) -> bool {
    let Some(column) = table.column(Role::Due) else { return false };
    let midnights = [" 00:00", "T00:00", " 0:00", "12:00:00 AM"];
    let is_midnight = |text: &str| midnights.iter().any(|midnight| text.contains(midnight));
    table.is_filled(column) && table.texts(column).all(is_midnight)
}
