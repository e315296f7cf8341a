//! The days of a dated shop that a chart can be set to.

use std::ops::Range;

use crate::shop::{Calendar, PerMachine, Shop, Time};

/// How far ahead a working day is looked for.
const MOST_DAYS: i64 = 60;
/// From this many columns a chart opens on a day more, at about the same scale.
const WIDE: u16 = 100;

pub fn has_shifts(shop: &Shop) -> bool {
    shop.shifts().is_some() || shop.machines().iter().any(|machine| machine.shifts.is_some())
}

/// When any machine is open, to a week after `end`. A vendor that never closes does not count.
pub fn opening_hours(shop: &Shop, end: Time) -> Calendar {
    let mut calendars: PerMachine<Calendar> = PerMachine::new();
    for (machine, calendar) in shop.machines().iter().zip(shop.calendars()) {
        if !machine.is_unlimited && calendars.last() != Some(&calendar) {
            calendars.push(calendar);
        }
    }
    if calendars.is_empty() {
        return Calendar::default();
    }
    Calendar::any_open(&calendars, end + Time::WEEK)
}

/// Those that are near enough to show. The first may begin at the shop's start.
fn working_days(shop: &Shop) -> Option<impl Iterator<Item = Range<Time>>> {
    if shop.machines().iter().all(|machine| machine.is_unlimited) {
        return None;
    }
    let clock = shop.clock()?;
    let horizon = clock.midnight(clock.at(shop.now()).date()) + Time::DAY * MOST_DAYS;
    let near = shop.working_days()?.take_while(move |day| day.start < horizon);
    Some(near.map(|day| day.start.max(Time::ZERO)..day.end))
}

/// In the evening or on a day off, the next working day.
pub fn today(shop: &Shop) -> Option<Range<Time>> {
    working_days(shop)?.next()
}

/// The week of [`today`], from Monday.
pub fn this_week(shop: &Shop) -> Option<Range<Time>> {
    let origin = shop.clock()?.week_start();
    let weeks = (today(shop)?.start - origin).ticks() / Time::WEEK.ticks();
    let monday = origin + Time::WEEK * weeks;
    Some(monday.max(Time::ZERO)..monday + Time::WEEK)
}

/// Whether a dated plan that ends then spans more than a week.
pub fn is_long(shop: &Shop, end: Time) -> bool {
    shop.clock().is_some() && end > Time::WEEK
}

/// What a chart of this width opens on, if the plan is long.
pub fn next_few(shop: &Shop, end: Time, width: u16) -> Option<Range<Time>> {
    if !is_long(shop, end) {
        return None;
    }
    let days: Vec<_> = working_days(shop)?.take(if width < WIDE { 3 } else { 4 }).collect();
    let span = days.first()?.start..days.last()?.end;
    (span.start < end).then_some(span)
}
