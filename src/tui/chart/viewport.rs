//! Which part of the chart is on show, and the map between times and columns.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use crossterm::event::{KeyModifiers, MouseEvent, MouseEventKind};

use super::{Kind, Layout, Rows};
use crate::plan::Slot;
use crate::shop::{Calendar, MachineId, Shop, Time};

const ZOOM_STEP: f64 = 1.5;
/// The narrowest window, in units of time.
const CLOSEST: f64 = 0.01;

#[derive(Clone, Debug, Default)]
pub struct Viewport {
    /// The start and the length of the window along the axis; none while it fits the whole plan.
    window: Option<(f64, f64)>,
    pub(super) first_row: usize,
    /// By name, since an edit can renumber them.
    folded_centres: BTreeSet<Arc<str>>,
    /// Whether the times at which every machine is closed are left out, if the user has said.
    /// Otherwise they are where the shop has shifts, since nights would take most of the room.
    is_folded: Option<bool>,
}

/// Times laid over the columns from `x`.
pub struct Scale {
    pub x: u16,
    pub width: u16,
    start: f64,
    length: f64,
    /// The length of the whole plan along the axis.
    whole: f64,
    /// With closures folded away, the axis runs in this calendar's working time.
    fold: Option<Calendar>,
}

impl Viewport {
    pub(super) fn scale(&self, shop: &Shop, x: u16, width: u16, end: Time) -> Scale {
        let is_folded = self.is_folded.unwrap_or(shop.shifts().is_some());
        let fold = is_folded.then(|| Calendar::any_open(&shop.calendars(), end));
        let whole = fold.as_ref().map_or(end, |fold| fold.worked(end)).to_f64().max(CLOSEST);
        let (start, length) = self.window.unwrap_or((0.0, whole));
        Scale { x, width, start, length, whole, fold }
    }

    pub fn rows(&self, shop: &Shop) -> Rows {
        Rows::new(shop, &self.folded_centres)
    }

    /// A fresh viewport in which the same centres are folded.
    pub fn renewed(&self) -> Self {
        Self { folded_centres: self.folded_centres.clone(), ..Self::default() }
    }

    /// Folds these centres or, if all of them are folded, unfolds them.
    pub fn toggle_centres(&mut self, centres: BTreeSet<Arc<str>>) {
        if centres.is_subset(&self.folded_centres) {
            self.folded_centres.retain(|centre| !centres.contains(centre));
        } else {
            self.folded_centres.extend(centres);
        }
    }

    pub fn fit(&mut self) {
        self.window = None;
    }

    pub fn toggle_folding(&mut self, scale: &Scale) {
        (self.is_folded, self.window) = (Some(scale.fold.is_none()), None);
    }

    fn set(&mut self, scale: &Scale, start: f64, length: f64) {
        let fits = length >= scale.whole * 0.999;
        self.window = (!fits).then(|| (start.clamp(0.0, scale.whole - length), length));
    }

    /// Zooms in by this many steps, or out, keeping a time where it is on the screen.
    pub fn zoom(&mut self, scale: &Scale, steps: i32, around: Time) {
        let share = scale.position(around) / f64::from(scale.width.max(1));
        let share = if (0.0..=1.0).contains(&share) { share } else { 0.5 };
        let length = (scale.length / ZOOM_STEP.powi(steps)).max(CLOSEST);
        self.set(scale, scale.start + share * (scale.length - length), length);
    }

    /// Scrolls by a share of the window.
    pub fn scroll(&mut self, scale: &Scale, share: f64) {
        self.set(scale, scale.start + share * scale.length, scale.length);
    }

    pub fn scroll_rows(&mut self, layout: &Layout, by: isize) {
        self.first_row = layout.shown.start.saturating_add_signed(by);
    }

    /// Scrolls until some of a slot is on show.
    pub fn reveal(&mut self, layout: &Layout, slot: Slot) {
        self.reveal_machine(layout, slot.machine);
        let scale = &layout.scale;
        if scale.position(slot.end) < 1.0 || scale.position(slot.start) + 1.0 > scale.width.into() {
            self.set(scale, scale.along(slot.start) - scale.length / 3.0, scale.length);
        }
    }

    /// A centre's first machine brings the centre's name along.
    pub fn reveal_machine(&mut self, layout: &Layout, machine: MachineId) {
        let Some(row) = layout.rows.index_of(machine) else { return };
        let is_under_heading = row > 0 && layout.rows.all[row - 1].kind == Kind::Heading;
        let top = row - usize::from(is_under_heading);
        self.first_row =
            layout.shown.start.min(top).max(layout.first_that_reaches(row + 1).min(row));
    }

    /// The wheel scrolls the machines if some are hidden, and else the time; with Shift always the
    /// time. With Ctrl or Alt, or over the axis, it zooms.
    pub fn wheel(&mut self, layout: &Layout, event: MouseEvent) {
        let (by, is_sideways) = match event.kind {
            MouseEventKind::ScrollUp => (-1, false),
            MouseEventKind::ScrollDown => (1, false),
            MouseEventKind::ScrollLeft => (-1, true),
            MouseEventKind::ScrollRight => (1, true),
            _ => return,
        };
        let zooms = event.modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT);
        let is_sideways = is_sideways || event.modifiers.contains(KeyModifiers::SHIFT);
        let has_all_machines = layout.shown.len() == layout.rows.all.len();
        if zooms || !is_sideways && event.row == layout.area.y {
            self.zoom(&layout.scale, -by, layout.scale.time_at(event.column));
        } else if is_sideways || has_all_machines {
            self.scroll(&layout.scale, f64::from(by) / 8.0);
        } else {
            self.scroll_rows(layout, by as isize * 2);
        }
    }
}

impl Scale {
    fn along(&self, time: Time) -> f64 {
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

    /// The units of time that one column spans.
    pub fn per_column(&self) -> f64 {
        self.length / f64::from(self.width.max(1))
    }

    /// For each column, whether a machine is closed for most of the time that it shows. Where a
    /// column spans a day or more, shading the nights would hide everything.
    pub(super) fn closed_cells(&self, calendar: &Calendar) -> Vec<bool> {
        let is_closed = |column: u16| {
            let span = self.span_at(self.x + column);
            let worked = calendar.working_between(span.start, span.end).to_f64();
            worked < self.per_column() * if self.per_column() < 8.0 { 0.5 } else { 0.05 }
        };
        (0..self.width).map(|column| !calendar.is_always_open() && is_closed(column)).collect()
    }
}
