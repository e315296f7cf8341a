//! The time axis and its grid: round numbers, or days and hours in a dated shop.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::Scale;
use crate::figures::round_step;
use crate::shop::{Clock, Shop, Time};
use crate::tui::theme::Theme;
use crate::tui::widgets::cells;

/// Steps for a dated axis, in minutes. Longer ones are whole weeks.
const CLOCK_STEPS: [i64; 10] = [1, 5, 15, 30, 60, 120, 240, 360, 720, 1440];

/// The columns that "Wed 30" and "Wed 30 Dec" take, with a gap.
const ROOM_FOR_DAY: f64 = 7.0;
const ROOM_FOR_DATE: f64 = 11.0;

struct Tick {
    time: Time,
    label: String,
    is_major: bool,
}

/// The labels go on the area's first line, and the grid behind its `rows`.
pub(super) fn draw(
    shop: &Shop,
    theme: Theme,
    scale: &Scale,
    area: Rect,
    rows: Rect,
    buffer: &mut Buffer,
) {
    let mut ticks = match shop.clock() {
        Some(clock) => clock_ticks(scale, clock),
        None => number_ticks(scale),
    };
    // Days first; and where folding puts several in one column, the last is the one that shows.
    ticks.sort_by_key(|tick| (!tick.is_major, scale.column(tick.time), -tick.time));
    let mut taken: Vec<(u16, u16)> = Vec::new();
    for Tick { time, label, is_major } in ticks {
        let Some(x) = scale.column(time) else { continue };
        let end = x + cells(label.width());
        if end > area.right() || taken.iter().any(|&(from, to)| x <= to && from <= end) {
            continue;
        }
        taken.push((x, end));
        buffer.set_string(x, area.y, label, if is_major { Style::new() } else { theme.muted() });
        // Among dates, dots would pass for closures.
        let grid = match (is_major, shop.clock()) {
            (true, _) => '│',
            (false, None) => '·',
            (false, Some(_)) => continue,
        };
        for y in rows.y..rows.bottom() {
            buffer[(x, y)].set_char(grid).set_style(theme.faint());
        }
    }
}

/// The times on show that are a whole number of steps from `origin`.
fn multiples(scale: &Scale, origin: Time, step: Time) -> impl Iterator<Item = Time> {
    let [from, to] = [0.0, f64::from(scale.width)].map(|edge| scale.time_of(edge) - origin);
    let steps = from.ticks().div_euclid(step.ticks())..=to.ticks().div_euclid(step.ticks());
    // A folded axis can hide any number of steps between two columns.
    steps.take(usize::from(scale.width) * 50).map(move |n| origin + step * n)
}

fn number_ticks(scale: &Scale) -> Vec<Tick> {
    let digits = scale.time_of(scale.width.into()).to_f64().round().to_string().len();
    let step = Time::nearest(round_step(scale.per_column() * (digits + 4) as f64).max(0.001));
    let tick = |time: Time| Tick { time, label: time.decimal(), is_major: false };
    multiples(scale, Time::ZERO, step).map(tick).collect()
}

fn clock_ticks(scale: &Scale, clock: Clock) -> Vec<Tick> {
    let least = Time::nearest(scale.per_column() * ROOM_FOR_DAY);
    let label = |time, format| clock.at(time).strftime(format).to_string();
    let monday = clock.week_start();
    let (step, format) = if least <= Time::DAY * 3 {
        (Time::DAY, "%a %-d")
    } else {
        let weeks = round_step(least.to_f64() / Time::WEEK.to_f64()).max(1.0);
        (Time::WEEK * weeks as i64, "%-d %b")
    };
    let day = |time| Tick { time, label: label(time, format), is_major: true };
    let mut ticks: Vec<Tick> = multiples(scale, monday, step).map(day).collect();
    // The left edge says which day it is, if there is room before the next one.
    let edge = scale.time_of(0.0);
    let next = ticks.iter().map(|tick| scale.position(tick.time)).find(|&position| position >= 0.5);
    match next.unwrap_or(f64::MAX) {
        ROOM_FOR_DATE.. => ticks.push(Tick { label: label(edge, "%a %-d %b"), ..day(edge) }),
        ROOM_FOR_DAY.. => ticks.push(day(edge)),
        _ => {}
    }
    if let Some(step) =
        CLOCK_STEPS.map(|minutes| Time::MINUTE * minutes).into_iter().find(|&s| s >= least)
    {
        // A folded night has no width, so its hours would label the morning.
        let is_shown = |&time: &Time| scale.position(time + Time::SECOND) > scale.position(time);
        let hour = |time| Tick { time, label: label(time, "%H:%M"), is_major: false };
        ticks.extend(multiples(scale, monday, step).filter(is_shown).map(hour));
    }
    ticks
}
