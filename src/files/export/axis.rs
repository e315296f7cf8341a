//! A chart's time axis. In a dated shop it folds away the nights and weekends when nobody works.

use std::ops::Range;

use crate::shop::{Calendar, Clock, Time};

type Span = Range<Time>;

/// A shorter closure, such as lunch, keeps its place.
const SHORTEST_FOLD: Time = Time::units(4);
const FOLD_WIDTH: f64 = 5.0;

pub struct Axis {
    pub span: Span,
    left: f64,
    /// Pixels to a unit of time, outside the folds.
    scale: f64,
    fold_width: f64,
    /// In order, each with the time that is folded away before it.
    folds: Vec<(Span, Time)>,
}

pub struct Tick {
    pub x: f64,
    pub label: String,
    /// A day, as against an hour within it.
    pub is_major: bool,
}

impl Axis {
    /// Folds the long periods in which all of `calendars` are closed.
    pub fn new(span: Span, pixels: Range<f64>, calendars: &[&Calendar]) -> Self {
        let mut closed = if calendars.is_empty() { Vec::new() } else { vec![span.clone()] };
        for calendar in calendars {
            let within = closed.into_iter().flat_map(|closed| calendar.closures(closed));
            closed = within.filter(|closed| closed.end - closed.start >= SHORTEST_FOLD).collect();
        }
        closed.retain(|closed| *closed != span);
        let mut folds = Vec::new();
        let mut folded = Time::ZERO;
        for fold in closed {
            folds.push((fold.clone(), folded));
            folded += fold.end - fold.start;
        }
        let width = pixels.end - pixels.start;
        let count = folds.len() as f64;
        let fold_width = FOLD_WIDTH.min(width / 10.0 / count);
        let scale = (width - fold_width * count) / (span.end - span.start - folded).to_f64();
        Self { span, left: pixels.start, scale, fold_width, folds }
    }

    /// Times beyond the axis are held at its ends.
    pub fn x(&self, time: Time) -> f64 {
        let time = time.clamp(self.span.start, self.span.end);
        let begun = self.folds.partition_point(|(fold, _)| fold.start <= time);
        let (folded, folds) =
            self.folds[..begun].last().map_or((Time::ZERO, 0.0), |(fold, before)| {
                let within = time.min(fold.end) - fold.start;
                let share = within.to_f64() / (fold.end - fold.start).to_f64();
                (*before + within, (begun - 1) as f64 + share)
            });
        self.left
            + (time - self.span.start - folded).to_f64() * self.scale
            + folds * self.fold_width
    }

    pub fn folds(&self) -> impl Iterator<Item = &Span> {
        self.folds.iter().map(|(fold, _)| fold)
    }

    pub fn ticks(&self, clock: Option<Clock>) -> Vec<Tick> {
        clock.map_or_else(
            || self.numbers(),
            |clock| self.days(clock).chain(self.hours(clock)).collect(),
        )
    }

    /// Multiples of 1, 2 or 5 times a power of ten.
    fn numbers(&self) -> Vec<Tick> {
        const ROOM: f64 = 70.0;
        let length = self.span.end - self.span.start;
        let step = length.round_part(length.to_f64() * self.scale / ROOM);
        let times = self.every(step, Time::ZERO);
        let times = times.filter(|&time| time >= self.span.start);
        times.map(|time| Tick { x: self.x(time), label: time.decimal(), is_major: true }).collect()
    }

    fn days(&self, clock: Clock) -> impl Iterator<Item = Tick> {
        const ROOM: f64 = 76.0;
        const SHORT_ROOM: f64 = 48.0;
        const MOST_DAYS: i64 = 200;
        let days = (self.span.end - self.span.start).ticks() / Time::DAY.ticks();
        let (step, format) = match days / MOST_DAYS {
            0 => (Time::DAY, "%a %-d %b"),
            weeks => (Time::WEEK * weeks, "%-d %b %Y"),
        };
        let mut free_from = 0.0;
        let mut month_named = None;
        self.every(step, clock.week_start()).filter_map(move |midnight| {
            let x = self.x(midnight);
            let width = self.x(midnight + step) - x;
            if x < free_from || width <= self.fold_width {
                return None;
            }
            let day = clock.at(midnight);
            // A day that is too narrow for its month goes without, rather than hide the next day.
            let is_narrow = step == Time::DAY && (SHORT_ROOM..ROOM).contains(&width);
            let goes_without = is_narrow && month_named == Some(day.month());
            month_named = Some(day.month());
            free_from = x + if goes_without { SHORT_ROOM } else { ROOM };
            let label = day.strftime(if goes_without { "%a %-d" } else { format }).to_string();
            Some(Tick { x, label, is_major: true })
        })
    }

    fn hours(&self, clock: Clock) -> impl Iterator<Item = Tick> {
        const ROOM: f64 = 36.0;
        let step = [1, 2, 4, 6].into_iter().find(|&hours| hours as f64 * self.scale >= ROOM);
        let times =
            step.into_iter().flat_map(move |h| self.every(Time::units(h), clock.week_start()));
        let has_room = |&time: &Time| {
            self.x(time + Time::nearest(ROOM / self.scale)) - self.x(time) > ROOM * 0.9
        };
        times.filter(move |time| *time >= self.span.start && has_room(time)).map(move |time| {
            let label = clock.at(time).strftime("%H:%M").to_string();
            Tick { x: self.x(time), label, is_major: false }
        })
    }

    /// Whole steps from an origin, from the last one at or before the axis's start.
    fn every(&self, step: Time, origin: Time) -> impl Iterator<Item = Time> {
        let first = (self.span.start - origin).ticks().div_euclid(step.ticks());
        (first..).map(move |n| origin + step * n).take_while(|&time| time <= self.span.end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shop::MachineId;
    use crate::testing::{dated_shop, t};

    #[test]
    fn nights_and_weekends_fold_and_lose_their_labels() {
        let shop = dated_shop(&["add 1 M:1", "shifts all mon-fri 08:00-16:00"]);
        let axis = Axis::new(t(0)..t(176), 0.0..505.0, &[&shop.calendar(MachineId::new(0))]);
        assert_eq!([8, 24, 104, 168, 176].map(|h| axis.x(t(h))), [80.0, 85.0, 420.0, 425.0, 505.0]);
        let days = axis.ticks(shop.clock()).into_iter().filter(|tick| tick.is_major);
        let days: Vec<_> = days.map(|tick| tick.label).collect();
        assert_eq!(days[3..], ["Thu 7 Jan", "Fri 8 Jan", "Mon 11 Jan"]);
    }
}
