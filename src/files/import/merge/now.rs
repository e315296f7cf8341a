//! What time it is once an export is merged.

use jiff::ToSpan;

use super::export::Export;
use super::summary::MergeSummary;
use crate::files::import::question::Answer;
use crate::files::import::warning::Warning;
use crate::plan::Scenario;
use crate::shop::{Shop, Time};

/// Progress without clock times cannot move now. `--start` does, or else the report's own date.
pub fn after(today: &Shop, export: Export, offset: Time) -> Time {
    let records = export.shop.progress().iter();
    let timed = records.filter(|(op, _)| !export.coverage.untimed.contains(op));
    let by_records = timed.map(|(_, record)| record.latest() + offset).fold(today.now(), Time::max);
    let stated = export.shop.now() + offset;
    if stated > by_records {
        return stated;
    }
    by_records.max(printed(today, export).unwrap_or_default())
}

/// When the report was printed, if its progress has no other time.
fn printed(shop: &Shop, export: Export) -> Option<Time> {
    if !has_untimed_progress(export) {
        return None;
    }
    Some(shop.clock()?.time_of(export.coverage.printed?))
}

fn has_untimed_progress(export: Export) -> bool {
    !export.coverage.untimed.is_empty() || !export.coverage.done.is_empty()
}

pub fn note(today: &Shop, export: Export, merged: &Shop) -> Option<String> {
    if merged.now() == today.now() {
        return None;
    }
    let is_printed = printed(today, export) == Some(merged.now());
    let source =
        if is_printed { ", when the export was printed; --start sets another time" } else { "" };
    Some(format!("Now is {}{source}.", merged.moment(merged.now())))
}

/// For work that would seem to have been done in no time since the last export.
pub fn warning(
    today: &Scenario,
    export: Export,
    merged: &Shop,
    summary: &MergeSummary,
) -> Option<Warning> {
    let then = today.last_export.as_ref().map_or(today.shop.now(), |last| last.now);
    let has_news = has_untimed_progress(export) && summary.finished + summary.started > 0;
    if !has_news || merged.now() > then || printed(merged, export).is_some() {
        return None;
    }
    let now = merged.moment(merged.now());
    let why = format!("its progress has no clock times, and now is still {now}");
    let Some(clock) = merged.clock() else {
        return Some(Warning::new(
            export.path.display(),
            format!("{why}; edit now before merging"),
        ));
    };
    let next_day = clock.at(merged.now()).date().saturating_add(1.day());
    let start = Answer::Start(next_day.to_datetime(clock.start().time()));
    Some(
        Warning::new(export.path.display(), why)
            .offering([start.meaning("if it is the next day's")]),
    )
}
