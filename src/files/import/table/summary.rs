//! Notes on how a table was taken, and on what in it a user may have meant otherwise.

use std::collections::HashMap;

use super::layout::Layout;
use super::{Role, Table};
use crate::files::import::{Answer, Report};
use crate::shop::dates::Spelling;
use crate::shop::{Shop, Time};
use crate::words::{count, list, named};

const DONE: [&str; 9] = [
    "done",
    "complete",
    "completed",
    "finished",
    "closed",
    "cancelled",
    "fertig",
    "erledigt",
    "abgeschlossen",
];
/// Excel's day numbers from 2010 to 2050, and dates such as 20270105.
const LOST_DATES: [std::ops::Range<f64>; 2] = [40_180.0..54_800.0, 20_100_101.0..20_500_101.0];

/// How each column was taken, and which were not.
pub fn columns(table: &Table, names_file: bool, report: &mut Report) {
    let name = |column: usize| match &*table.headers[column].text {
        "" => format!("#{}", column + 1),
        text => text.to_owned(),
    };
    let mut filled = vec![false; table.headers.len()];
    table.rows().flat_map(|row| row.line.cells()).for_each(|(column, _)| filled[column] = true);
    for (first, second) in table.pairs.iter().chain(&table.clock_columns) {
        (filled[*first], filled[*second]) = (false, false);
    }
    table.matrix_steps.iter().chain(&table.matrix_times).for_each(|&column| filled[column] = false);
    let (mut taken, mut ignored) = (Vec::new(), Vec::new());
    for (column, is_filled) in filled.into_iter().enumerate() {
        match table.role_at(column).map(Role::name) {
            Some(role) if name(column).eq_ignore_ascii_case(role) => taken.push(name(column)),
            Some(role) => taken.push(format!("{} as {role}", name(column))),
            None if table.unit_columns.iter().any(|pair| pair.1 == column) => {
                taken.push(format!("{} as the unit of time", name(column)))
            }
            None if is_filled => ignored.push(name(column)),
            None => {}
        }
    }
    taken.extend(table.clock_columns.iter().map(|&(_, c)| format!("{} as a time of day", name(c))));
    if !table.pairs.is_empty() {
        taken.push(format!("{} of machine and duration", count(table.pairs.len(), "pair")));
    }
    for (columns, what) in
        [(&table.matrix_steps, "machines in route order"), (&table.matrix_times, "their times")]
    {
        if let Some((&first, &last)) = columns.first().zip(columns.last()) {
            taken.push(format!("{} to {} as {what}", name(first), name(last)));
        }
    }
    let sheet = table.sheet.name.as_ref().map(|name| format!(" of sheet {name}"));
    let of = sheet.or(names_file.then(|| format!(" of {}", table.sheet.file))).unwrap_or_default();
    let ignored = match ignored.is_empty() {
        true => String::new(),
        false => format!(" Ignored: {}.", list(ignored, 12)),
    };
    report.note(format!("Columns{of}: {}.{ignored}", taken.join(", ")));
}

/// The lines of a sales order would be chained into one route.
pub fn parts(layout: &Layout, report: &mut Report) {
    let mut parts = HashMap::new();
    let mut cells =
        layout.operations.rows().filter_map(|row| row.value(Role::Job).zip(row.value(Role::Part)));
    if let Some((job, _)) =
        cells.find(|(job, part)| *parts.entry(job.text).or_insert(part.text) != part.text)
    {
        report.note(format!(
            "Job {} names several parts, but its rows were taken as one route.",
            job.text
        ));
    }
}

/// Whether times are for one piece or for all of them is the easiest thing to get wrong.
pub fn quantities(layout: &Layout, per_piece: bool, report: &mut Report) {
    let operations = &layout.operations;
    let has_quantities = layout.orders.iter().chain([operations]).any(|t| t.has(Role::Quantity));
    match operations.column(Role::Duration) {
        _ if per_piece && has_quantities => {
            report.note("Each piece time was multiplied by the quantity.")
        }
        _ if per_piece => report.note("There are no quantities, so each job is one piece."),
        Some(column) if has_quantities => {
            let flag = Answer::column(Some(Role::PieceTime), &operations.flag_name(column));
            report.note(format!("Durations are for the whole quantity; if not, add {flag}."));
        }
        _ => {}
    }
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
    let started = shop.progress().len();
    if started > 0 {
        let finished = shop.progress().values().filter(|record| record.end.is_some()).count();
        let (done, now) = (count(finished, "operation"), shop.moment(shop.now()));
        report.note(format!(
            "Progress: {done} finished and {} running. Now is {now}.",
            started - finished
        ));
    }
    for table in layout.tables().into_iter().filter(|table| !table.has(Role::ActualEnd)) {
        let is_status =
            |&c: &usize| table.headers[c].role.is_some_and(|role| role.0 == Role::Status);
        let statuses =
            (0..table.headers.len()).filter(is_status).take(1).flat_map(|c| table.texts(c));
        let done =
            statuses.filter(|status| DONE.iter().any(|d| d.eq_ignore_ascii_case(status))).count();
        if done > 0 {
            let rows = count(done, "row");
            report.note(format!(
                "The status marks {rows} as over, but without an actual end that work is planned."
            ));
        }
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
