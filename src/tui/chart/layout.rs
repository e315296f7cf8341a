//! Where everything on a chart is. Drawing and the mouse work from the same layout.

use std::cmp::Reverse;
use std::ops::Range;

use ratatui::layout::{Position, Rect};

use super::rows::{Row, RowKind, Rows};
use super::{Bar, Scale, Viewport};
use crate::plan::{Plan, Slot};
use crate::shop::{MachineId, OpId, Shop, Time};
use crate::tui::widgets::cells;

/// The axis above the rows and the line of markers below them.
const FRAME_LINES: u16 = 2;
const TALLEST_LANE: u16 = 4;

pub struct Layout {
    pub area: Rect,
    pub scale: Scale,
    pub rows: Rows,
    pub lanes: u16,
    lane_height: u16,
    /// The indices of the rows on show.
    pub(super) shown: Range<usize>,
    /// The cells of each of those, right of the names.
    areas: Vec<Rect>,
}

impl Layout {
    /// `end` is the last time that a fitted viewport shows.
    pub fn new(shop: &Shop, area: Rect, viewport: &Viewport, end: Time, lanes: u16) -> Self {
        // Folding leaves the time axis where it is.
        let labels = Rows::unfolded(shop).widest_label(shop);
        Self::with_labels(shop, area, viewport, end, lanes, labels)
    }

    /// With room on the left for names of this width.
    pub fn with_labels(
        shop: &Shop,
        area: Rect,
        viewport: &Viewport,
        end: Time,
        lanes: u16,
        labels: usize,
    ) -> Self {
        let gutter = cells(labels + 3).min(area.width / 5 + 2).min(area.width);
        let width = (area.width - gutter).saturating_sub(1);
        let rows = viewport.rows(shop);
        let mut layout = Self {
            area,
            scale: viewport.scale(shop, area.x + gutter, width, end),
            lane_height: lane_height(&rows, lanes, area.height),
            rows,
            lanes,
            shown: 0..0,
            areas: Vec::new(),
        };
        layout.show_from(viewport.first_row.min(layout.first_that_reaches(layout.rows.all.len())));
        layout
    }

    fn show_from(&mut self, first: usize) {
        let top = self.area.y + 1;
        let mut used = 0;
        for row in &self.rows.all[first..] {
            let height = self.height_of(row);
            if height > self.room() - used {
                break;
            }
            self.areas.push(Rect::new(self.scale.x, top + used, self.scale.width, height));
            used += height;
        }
        self.shown = first..first + self.areas.len();
    }

    /// The height, at most `room`, that leaves no line unused while no centre is folded.
    pub fn height_within(shop: &Shop, lanes: u16, room: u16) -> u16 {
        Self::height_for(&Rows::unfolded(shop), lanes, room)
    }

    /// The same for these rows.
    pub fn height_for(rows: &Rows, lanes: u16, room: u16) -> u16 {
        let lane_height = lane_height(rows, lanes, room);
        let lines = cells(rows.lines(lanes * lane_height)).max(lane_height);
        lines.saturating_add(FRAME_LINES).min(room)
    }

    fn room(&self) -> u16 {
        self.area.height.saturating_sub(FRAME_LINES)
    }

    fn height_of(&self, row: &Row) -> u16 {
        if row.kind == RowKind::Heading { 1 } else { self.lanes * self.lane_height }
    }

    /// The highest row from which all those before `end` fit.
    pub(super) fn first_that_reaches(&self, end: usize) -> usize {
        let mut used = 0;
        let fitting = self.rows.all[..end].iter().rev().take_while(|row| {
            used += usize::from(self.height_of(row));
            used <= self.room().into()
        });
        end - fitting.count()
    }

    /// The index of the highest row on show.
    pub fn first_row(&self) -> usize {
        self.shown.start
    }

    /// The rows on show, each with its cells right of the names.
    pub fn on_show(&self) -> impl Iterator<Item = (&Row, Rect)> {
        self.rows.all[self.shown.clone()].iter().zip(self.areas.iter().copied())
    }

    /// Where a machine's row stands among those on show.
    pub(super) fn offset_of(&self, machine: MachineId) -> Option<usize> {
        let index = self.rows.index_of(machine)?;
        self.shown.contains(&index).then(|| index - self.shown.start)
    }

    /// The cells of all rows on show.
    pub(super) fn grid(&self) -> Rect {
        let height = self.areas.iter().map(|area| area.height).sum();
        Rect::new(self.scale.x, self.area.y + 1, self.scale.width, height)
    }

    /// One lane of the cells of a row that has bars.
    pub(super) fn lane_in(&self, row: Rect, lane: u16) -> Rect {
        Rect { y: row.y + lane * self.lane_height, height: self.lane_height, ..row }
    }

    /// The lane that shows a machine's work, alone or with its centre's; empty if none is on show.
    pub fn lane_showing(&self, machine: MachineId, lane: u16) -> Rect {
        self.offset_of(machine).map_or(Rect::ZERO, |offset| self.lane_in(self.areas[offset], lane))
    }

    /// The same, but empty also if the machine is folded away.
    pub fn lane(&self, machine: MachineId, lane: u16) -> Rect {
        match self.rows.of_machine(machine) {
            Some(row) if row.kind != RowKind::Folded => self.lane_showing(machine, lane),
            _ => Rect::ZERO,
        }
    }

    /// The row at a position, its name included, and that row's cells.
    pub fn row_at(&self, position: Position) -> Option<(&Row, Rect)> {
        if !self.area.contains(position) {
            return None;
        }
        self.on_show().find(|(_, area)| (area.top()..area.bottom()).contains(&position.y))
    }

    /// The operation of a plan whose bar is under a position, or nearest to it in that row.
    pub fn op_at(&self, shop: &Shop, plan: &Plan, position: Position) -> Option<OpId> {
        self.changeover_at(shop, plan, position).or_else(|| self.op_near(plan, position))
    }

    /// In a shared row, work that runs there comes before a changeover.
    fn changeover_at(&self, shop: &Shop, plan: &Plan, position: Position) -> Option<OpId> {
        let (row, _) = self.row_at(position)?;
        if !self.ops_stacked_at(plan, position).is_empty() {
            return None;
        }
        let time = self.scale.time_at(position.x);
        let mut bars = Bar::all(shop, plan).filter(|bar| row.machines.contains(&bar.slot.machine));
        bars.find(|bar| (bar.begins..bar.slot.start).contains(&time)).map(|bar| bar.op)
    }

    /// The same by slots alone.
    fn op_near(&self, plan: &Plan, position: Position) -> Option<OpId> {
        let (row, _) = self.row_at(position)?;
        let nearest = || op_near(plan, &row.machines, self.scale.time_at(position.x));
        self.ops_stacked_at(plan, position).first().copied().or_else(nearest)
    }

    /// In a shared row, all that runs in a position's column, with the bar that shows there first.
    pub fn ops_stacked_at(&self, plan: &Plan, position: Position) -> Vec<OpId> {
        let Some((row, area)) = self.row_at(position).filter(|(row, _)| row.is_shared()) else {
            return Vec::new();
        };
        let mut work: Vec<_> = work_on(plan, &row.machines).collect();
        work.sort_by_key(|&(op, slot)| stacking_order(op, slot));
        let lines = if row.kind == RowKind::Unlimited { self.lane_height } else { 1 };
        let pointed = usize::from((position.y - area.y) % lines);
        let tracks = tracks(work.iter().map(|&(_, slot)| slot), lines);

        let span = self.scale.span_at(position.x);
        let time = self.scale.time_at(position.x);
        let mut stacked: Vec<_> = work.into_iter().zip(tracks).rev().collect();
        stacked.retain(|((_, slot), _)| slot.start < span.end && span.start <= slot.end);
        stacked.sort_by_key(|&((_, slot), track)| {
            (track != pointed, !(slot.start..slot.end).contains(&time))
        });
        stacked.into_iter().map(|((op, _), _)| op).collect()
    }
}

fn lane_height(rows: &Rows, lanes: u16, height: u16) -> u16 {
    let headings = rows.headings();
    let room = height.saturating_sub(FRAME_LINES).saturating_sub(cells(headings));
    (room / cells(rows.lines(lanes) - headings).max(1)).clamp(1, TALLEST_LANE)
}

fn work_on(plan: &Plan, machines: &[MachineId]) -> impl Iterator<Item = (OpId, Slot)> {
    plan.slots().filter(|(_, slot)| machines.contains(&slot.machine))
}

/// The operation on any of these machines that runs at a time, or nearest to it.
pub fn op_near(plan: &Plan, machines: &[MachineId], time: Time) -> Option<OpId> {
    let distance = |slot: Slot| (slot.start - time).max(time - slot.end);
    work_on(plan, machines).min_by_key(|&(_, slot)| distance(slot)).map(|(op, _)| op)
}

/// Bars that overlap lie like roof tiles, the later on top, so that each one's start shows.
pub(super) fn stacking_order(op: OpId, slot: Slot) -> impl Ord {
    (slot.start, Reverse(slot.end), op)
}

/// For slots in stacking order, the line of a lane that each takes: the highest that is free, or
/// else the one that will be free first.
pub(super) fn tracks(slots: impl Iterator<Item = Slot>, lines: u16) -> Vec<usize> {
    let mut free_from = vec![Time::ZERO; lines.into()];
    let track_of = |slot: Slot| {
        let soonest = (0..free_from.len()).min_by_key(|&track| free_from[track].max(slot.start));
        let track = soonest.unwrap_or(0);
        free_from[track] = free_from[track].max(slot.end);
        track
    };
    slots.map(track_of).collect()
}
