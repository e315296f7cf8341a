//! What in a table a user may have meant otherwise, as the finished shop shows.

use crate::files::import::error::ImportError;
use crate::files::import::notation::{Notation, which_unit};
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::roles::Layout;
use crate::files::import::source::Source;
use crate::files::import::tables::Table;
use crate::files::import::vocabulary::Role;
use crate::files::import::vocabulary::values::{DONE, is_among};
use crate::shop::dates::Spelling;
use crate::shop::{Shop, Time};
use crate::words::{count, list, named};

/// Excel's day numbers from 2010 to 2050, and dates such as 20270105.
const LOST_DATES: [std::ops::Range<f64>; 2] = [40_180.0..54_800.0, 20_100_101.0..20_500_101.0];

/// Where no job could ever be on time, the due dates cannot be in the unit of the durations.
pub fn check_unit_of_due_dates(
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

pub fn remark(layout: &Layout, shop: &Shop, report: &mut Report) {
    report.note(format!("Machines: {}.", list(shop.machines().iter().map(|m| &m.name), 16)));
    let undated: Vec<_> = shop.jobs().iter().filter(|job| job.due.is_none()).collect();
    if undated.len() == shop.jobs().len() {
        layout.tables().iter().for_each(|table| suggest_due_column(table, report));
    } else if !undated.is_empty() {
        report
            .note(format!("No due date for {}.", named("job", undated.iter().map(|j| &j.name), 6)));
    }
    due_dates(layout, shop, report);
    progress(shop, report);
    for table in layout.tables() {
        statuses(table, report);
    }
}

fn progress(shop: &Shop, report: &mut Report) {
    let started = shop.progress().len();
    if started == 0 {
        return;
    }
    let finished = shop.progress().values().filter(|record| record.end.is_some()).count();
    let running = started - finished;
    let finished = count(finished, "operation");
    let now = shop.moment(shop.now());
    report.note(format!("Progress: {finished} finished and {running} running. Now is {now}."));
}

fn statuses(table: &Table, report: &mut Report) {
    if table.has(Role::ActualEnd) {
        return;
    }
    let column = table.headers.iter().position(|header| header.role() == Some(Role::Status));
    let Some(column) = column else { return };
    let done = table.texts(column).filter(|status| is_among(DONE, status)).count();
    if done > 0 {
        let rows = count(done, "row");
        report.note(format!(
            "The status marks {rows} as over, but without an actual end that work is planned."
        ));
    }
}

fn suggest_due_column(table: &Table, report: &mut Report) {
    let holds_dates = |&column: &usize| {
        let first = table.rows().next().map_or("", |row| row.at(column).text);
        table.role_at(column).is_none() && Spelling::of(first).is_some()
    };
    for column in (0..table.headers.len()).filter(holds_dates).take(2) {
        let flag = Answer::column(Some(Role::Due), &table.flag_name(column));
        report.note(format!("If the due dates are in {}, add {flag}.", table.label(column)));
    }
}

fn due_dates(layout: &Layout, shop: &Shop, report: &mut Report) {
    let mut dues = shop.jobs().iter().filter_map(|job| job.due).peekable();
    if dues.peek().is_none() {
        return;
    }
    if shop.clock().is_none() {
        if LOST_DATES.iter().any(|range| dues.clone().all(|due| range.contains(&due.to_f64()))) {
            report.note(
                "The due dates may be dates that lost their format; --start reads them as such.",
            );
        }
        return;
    }
    let overdue = dues.filter(|&due| due < Time::ZERO).count();
    if overdue > 0 {
        report.note(format!("Overdue when the shop starts: {}.", count(overdue, "job")));
    }
    for table in layout.tables().into_iter().filter(|table| !table.has(Role::ShopStart)) {
        let mut texts = table.column(Role::Due).into_iter().flat_map(|c| table.texts(c)).peekable();
        let is_midnight = |text: &str| {
            [" 00:00", "T00:00", " 0:00", "12:00:00 AM"].iter().any(|t| text.contains(t))
        };
        if texts.peek().is_some() && texts.all(is_midnight) {
            report.note("Every due date is at 00:00, the start of its day. A date alone would mean the end.");
        }
    }
}
