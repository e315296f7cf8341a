//! A chart's time axis. In a dated shop it folds away the nights and weekends when nobody works.

use std::ops::Range;

use crate::shop::{Calendar, Clock, Time};

/// A shorter closure, such as lunch, keeps its place.
const SHORTEST_FOLD: Time = Time::units(4);
/// In pixels. The folds together take at most a tenth of the axis.
const FOLD_WIDTH: f64 = 5.0;

pub struct Axis {
    span: Range<Time>,
    left: f64,
    /// Pixels to a unit of time, outside the folds.
    scale: f64,
    fold_width: f64,
    /// In order.
    folds: Vec<Fold>,
}

/// A closure that is drawn narrow.
struct Fold {
    span: Range<Time>,
    /// The length of the folds before it.
    folded_before: Time,
}

pub struct AxisTick {
    pub x: f64,
    pub label: String,
    /// A day, as against an hour within it.
    pub is_major: bool,
}

impl Axis {
    /// Folds the long periods in which all of `calendars` are closed.
    pub fn new(span: Range<Time>, pixels: Range<f64>, calendars: &[&Calendar]) -> Self {
        let mut closed = if calendars.is_empty() { Vec::new() } else { vec![span.clone()] };
        for calendar in calendars {
            let within = closed.into_iter().flat_map(|closed| calendar.closures(closed));
            closed = within.filter(|closed| closed.end - closed.start >= SHORTEST_FOLD).collect();
        }
        closed.retain(|closed| *closed != span);
        let mut folds = Vec::new();
        let mut folded = Time::ZERO;
        for fold in closed {
            folds.push(Fold { span: fold.clone(), folded_before: folded });
            folded += fold.end - fold.start;
        }
        let width = pixels.end - pixels.start;
        let count = folds.len() as f64;
        let fold_width = FOLD_WIDTH.min(width / 10.0 / count);
        let scale = (width - fold_width * count) / (span.end - span.start - folded).to_f64();
        Self { span, left: pixels.start, scale, fold_width, folds }
    }

    pub fn span(&self) -> &Range<Time> {
        &self.span
    }

    /// Times beyond the axis are held at its ends.
    pub fn x(&self, time: Time) -> f64 {
        let time = time.clamp(self.span.start, self.span.end);
        let begun = self.folds.partition_point(|fold| fold.span.start <= time);
        let Some(Fold { span, folded_before }) = self.folds[..begun].last() else {
            return self.left + (time - self.span.start).to_f64() * self.scale;
        };
        let within = time.min(span.end) - span.start;
        let folds_passed = (begun - 1) as f64 + within.to_f64() / (span.end - span.start).to_f64();
        let unfolded = time - self.span.start - *folded_before - within;
        self.left + unfolded.to_f64() * self.scale + folds_passed * self.fold_width
    }

    pub fn folds(&self) -> impl Iterator<Item = &Range<Time>> {
        self.folds.iter().map(|fold| &fold.span)
    }

    pub fn ticks(&self, clock: Option<Clock>) -> Vec<AxisTick> {
        let Some(clock) = clock else { return self.numbers() };
        let mut ticks = self.days(clock);
        ticks.extend(self.hours(clock));
        ticks
    }

    /// Multiples of 1, 2 or 5 times a power of ten.
    fn numbers(&self) -> Vec<AxisTick> {
        const ROOM: f64 = 70.0;
        let length = self.span.end - self.span.start;
        let step = length.round_part(length.to_f64() * self.scale / ROOM);
        let times = self.every(step, Time::ZERO);
        let times = times.filter(|&time| time >= self.span.start);
        times
            .map(|time| AxisTick { x: self.x(time), label: time.decimal(), is_major: true })
            .collect()
    }

    /// A long axis goes by weeks.
    fn days(&self, clock: Clock) -> Vec<AxisTick> {
        /// The pixels that a label needs with its month, and without.
        const ROOM: f64 = 76.0;
        const SHORT_ROOM: f64 = 48.0;
        const MOST_DAYS: i64 = 200;
        let days = (self.span.end - self.span.start).ticks() / Time::DAY.ticks();
        let weeks_a_step = days / MOST_DAYS;
        let is_daily = weeks_a_step == 0;
        let step = if is_daily { Time::DAY } else { Time::WEEK * weeks_a_step };
        let format = if is_daily { "%a %-d %b" } else { "%-d %b %Y" };
        let mut ticks = Vec::new();
        let mut free_from = 0.0;
        let mut month_named = None;
        for midnight in self.every(step, clock.week_start()) {
            let x = self.x(midnight);
            let width = self.x(midnight + step) - x;
            if x < free_from || width <= self.fold_width {
                continue;
            }
            let day = clock.at(midnight);
            // A day that is too narrow for its month goes without, rather than hide the next day.
            let is_narrow = is_daily && (SHORT_ROOM..ROOM).contains(&width);
            let goes_without = is_narrow && month_named == Some(day.month());
            month_named = Some(day.month());
            free_from = x + if goes_without { SHORT_ROOM } else { ROOM };
            let label = day.strftime(if goes_without { "%a %-d" } else { format }).to_string();
            ticks.push(AxisTick { x, label, is_major: true });
        }
        ticks
    }

    /// None if even every sixth hour would be crowded.
    fn hours(&self, clock: Clock) -> Vec<AxisTick> {
        const ROOM: f64 = 36.0;
        let is_wide_enough = |&hours: &i64| hours as f64 * self.scale >= ROOM;
        let Some(hours) = [1, 2, 4, 6].into_iter().find(is_wide_enough) else { return Vec::new() };
        // A label must not run into a fold, or off the end.
        let label_length = Time::nearest(ROOM / self.scale);
        let has_room = |time: Time| self.x(time + label_length) - self.x(time) > ROOM * 0.9;
        let tick = |time| AxisTick {
            x: self.x(time),
            label: clock.at(time).strftime("%H:%M").to_string(),
            is_major: false,
        };
        let times = self.every(Time::units(hours), clock.week_start());
        times.filter(|&time| time >= self.span.start && has_room(time)).map(tick).collect()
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
