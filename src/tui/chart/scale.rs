//! The map between times and columns.

use std::ops::Range;

use crate::shop::{Calendar, Time};

/// Times laid over the columns from `x`.
pub struct Scale {
    pub x: u16,
    pub width: u16,
    pub(super) start: f64,
    pub(super) length: f64,
    /// The length of the whole plan along the axis.
    pub(super) whole: f64,
    /// With closures folded away, the axis runs in this calendar's working time.
    pub(super) fold: Option<Calendar>,
}

impl Scale {
    pub(super) fn along(&self, time: Time) -> f64 {
        self.fold.as_ref().map_or(time, |fold| fold.worked(time)).to_f64()
    }

    /// How many columns from the left edge a time is; outside 0 to the width if it is not on show.
    pub fn position(&self, time: Time) -> f64 {
        (self.along(time) - self.start) / self.length * f64::from(self.width)
    }

    /// The screen column in which work that starts at a time begins.
    pub fn column(&self, time: Time) -> Option<u16> {
        let position = self.position(time).round();
        let is_shown = self.width > 0 && (0.0..=f64::from(self.width)).contains(&position);
        is_shown.then(|| self.x + (position as u16).min(self.width - 1))
    }

    pub(super) fn time_of(&self, position: f64) -> Time {
        let along = Time::nearest(self.start + position * self.per_column());
        self.fold.as_ref().map_or(along, |fold| fold.resumes_at(along))
    }

    /// The time in the middle of a screen column.
    pub fn time_at(&self, column: u16) -> Time {
        self.time_of(f64::from(column) - f64::from(self.x) + 0.5)
    }

    /// The times that a screen column covers.
    pub fn span_at(&self, column: u16) -> Range<Time> {
        let position = f64::from(column) - f64::from(self.x);
        self.time_of(position)..self.time_of(position + 1.0)
    }

    /// Where a time lies in the whole plan, from 0 to 1.
    pub(super) fn share_of_whole(&self, time: Time) -> f64 {
        self.along(time) / self.whole
    }

    /// The units of time that one column spans.
    pub fn per_column(&self) -> f64 {
        self.length / f64::from(self.width.max(1))
    }

    /// For each column, whether a machine is closed for most of the time that it shows. Where a
    /// column spans a shift or more, shading the nights would hide everything.
    pub(super) fn closed_cells(&self, calendar: &Calendar) -> Vec<bool> {
        let spans_a_shift = self.per_column() >= 8.0;
        let least_open = if spans_a_shift { 0.05 } else { 0.5 };
        let is_closed = |column: u16| {
            let span = self.span_at(self.x + column);
            let worked = calendar.working_between(span.start, span.end).to_f64();
            worked < self.per_column() * least_open
        };
        (0..self.width).map(|column| !calendar.is_always_open() && is_closed(column)).collect()
    }
}
