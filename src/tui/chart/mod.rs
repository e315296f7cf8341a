//! The Gantt chart that every view draws: a row for each machine, or for each job.

mod axis;
mod bar;
mod brush;
pub mod days;
mod jobs;
mod labels;
mod lane;
mod layout;
mod markers;
mod rows;
mod scale;
mod strip;
mod viewport;
mod waits;

pub use bar::{Bar, CLOSED, DOWN, FROZEN, Look, MOVED, SETUP, WAIT};
pub use jobs::JobChart;
pub use layout::{Layout, op_near};
pub use markers::Marker;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;
pub use rows::{Row, RowKind, Rows};
pub use scale::Scale;
pub use strip::Strip;
pub use viewport::Viewport;

use super::theme::Theme;
use super::widgets::{self};
use crate::shop::{MachineId, Shop};

pub struct Chart<'a> {
    pub shop: &'a Shop,
    pub theme: Theme,
    pub layout: &'a Layout,
    pub bars: &'a [Bar],
    pub markers: &'a [Marker],
    /// The machine whose name stands out.
    pub machine: Option<MachineId>,
}

impl Chart<'_> {
    pub fn draw(&self, buffer: &mut Buffer) {
        let layout = self.layout;
        if layout.scale.width == 0 || layout.shown.is_empty() {
            return;
        }
        axis::draw(self.shop, self.theme, &layout.scale, layout.area, layout.grid(), buffer);
        markers::draw(self.markers, &layout.scale, layout.area, layout.grid(), buffer);
        let mut lanes = vec![vec![Vec::new(); layout.lanes.into()]; layout.shown.len()];
        for bar in self.bars {
            if let Some(offset) = layout.offset_of(bar.slot.machine) {
                lanes[offset][usize::from(bar.lane)].push(bar);
            }
        }
        let painter = lane::Painter::new(self);
        for ((row, area), lanes) in layout.on_show().zip(lanes) {
            self.draw_name(row, area, buffer);
            if row.kind != RowKind::Heading {
                painter.draw(row, area, lanes, buffer);
            }
        }
        for bar in self.bars.iter().filter(|bar| bar.shows_wait) {
            waits::draw(self, bar, buffer);
        }
    }

    fn draw_name(&self, row: &Row, cells: Rect, buffer: &mut Buffer) {
        let Layout { area, shown, rows, .. } = self.layout;
        let grid = self.layout.grid();
        let more = if cells.top() == grid.top() && shown.start > 0 {
            "↑"
        } else if cells.bottom() == grid.bottom() && shown.end < rows.all.len() {
            "↓"
        } else {
            " "
        };
        let style = if self.machine.is_some_and(|machine| row.machines.contains(&machine)) {
            self.theme.accent()
        } else if row.kind == RowKind::Heading {
            self.theme.muted()
        } else {
            Style::new()
        };
        let gutter = Rect { x: area.x, width: cells.x - area.x, ..cells };
        let name = widgets::clip(&row.label(self.shop), gutter.width.saturating_sub(2).into());
        let spans = vec![Span::styled(more, self.theme.muted()), Span::styled(name, style)];
        widgets::line(buffer, gutter, 0, spans);
    }
}
