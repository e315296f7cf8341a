//! Which part of the chart is on show.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use crossterm::event::{KeyModifiers, MouseEvent, MouseEventKind};

use super::{Layout, RowKind, Rows, Scale, days};
use crate::plan::Slot;
use crate::shop::{MachineId, Shop, Time};

const ZOOM_STEP: f64 = 1.5;
/// The narrowest window, in units of time.
const CLOSEST: f64 = 0.01;

#[derive(Clone, Debug, Default)]
enum Window {
    #[default]
    Whole,
    /// The next few days of a long plan, and all of any other.
    Ahead,
    Times(Range<Time>),
    /// In the axis's own units, which leave out what is folded away.
    Stretch {
        start: f64,
        length: f64,
    },
}

#[derive(Clone, Debug, Default)]
pub struct Viewport {
    window: Window,
    pub(super) first_row: usize,
    /// By name, since an edit can renumber them.
    folded_centres: BTreeSet<Arc<str>>,
    /// Whether the times at which every machine is closed are left out, if the user has said.
    /// Otherwise they are where there are shifts, since nights would take most of the room.
    is_folded: Option<bool>,
}

impl Viewport {
    /// One that opens a long plan on the next few days.
    pub fn ahead() -> Self {
        Self { window: Window::Ahead, ..Self::default() }
    }

    pub(super) fn scale(&self, shop: &Shop, x: u16, width: u16, end: Time) -> Scale {
        let is_folded = self.is_folded.unwrap_or_else(|| days::has_shifts(shop));
        let fold = is_folded.then(|| days::opening_hours(shop, end));
        let along = |time| fold.as_ref().map_or(time, |fold| fold.worked(time)).to_f64();
        let whole = along(end).max(CLOSEST);
        let between = |span: Range<Time>| {
            let start = along(span.start);
            (start, (along(span.end) - start).max(CLOSEST))
        };
        let (start, length) = match &self.window {
            Window::Whole => (0.0, whole),
            Window::Ahead => days::next_few(shop, end, width).map_or((0.0, whole), between),
            Window::Times(span) => between(span.clone()),
            &Window::Stretch { start, length } => (start, length),
        };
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
        self.window = Window::Whole;
    }

    pub fn show(&mut self, span: Range<Time>) {
        self.window = Window::Times(span);
    }

    pub fn toggle_folding(&mut self, scale: &Scale) {
        self.is_folded = Some(scale.fold.is_none());
        if let Window::Stretch { .. } = self.window {
            self.show(scale.time_of(0.0)..scale.time_of(scale.width.into()));
        }
    }

    fn set(&mut self, scale: &Scale, start: f64, length: f64) {
        self.window = if length >= scale.whole * 0.999 {
            Window::Whole
        } else {
            Window::Stretch { start: start.clamp(0.0, scale.whole - length), length }
        };
    }

    /// Puts the middle of the window at a share of the whole plan.
    pub fn centre_on(&mut self, scale: &Scale, share: f64) {
        self.set(scale, share * scale.whole - scale.length / 2.0, scale.length);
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
        let is_under_heading = row > 0 && layout.rows.all[row - 1].kind == RowKind::Heading;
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
