//! The Gantt chart that every view draws: a row for each machine, a colour for each job.

mod axis;
mod bar;
mod lane;
mod layout;
mod rows;
mod viewport;
mod waits;

pub use bar::{Bar, FROZEN, Look, MOVED, SETUP, WAIT};
pub use layout::{Layout, op_near};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;
use ratatui::widgets::Widget;
pub use rows::{Kind, Row, Rows};
use unicode_width::UnicodeWidthStr;
pub use viewport::{Scale, Viewport};

use super::theme::Theme;
use super::widgets::{self, cells};
use crate::shop::{MachineId, Shop, Time};

/// A line down the chart, behind the bars, with a label under it. Earlier markers' labels win.
pub struct Marker {
    pub time: Time,
    pub label: String,
    pub style: Style,
}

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
        axis::draw(self, buffer);
        self.draw_markers(buffer);
        let mut lanes = vec![vec![Vec::new(); layout.lanes.into()]; layout.shown.len()];
        for bar in self.bars {
            if let Some(offset) = layout.offset_of(bar.slot.machine) {
                lanes[offset][usize::from(bar.lane)].push(bar);
            }
        }
        let painter = lane::Painter::new(self);
        for ((row, area), lanes) in layout.on_show().zip(lanes) {
            self.draw_name(row, area, buffer);
            if row.kind != Kind::Heading {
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
        } else if row.kind == Kind::Heading {
            self.theme.muted()
        } else {
            Style::new()
        };
        let gutter = Rect { x: area.x, width: cells.x - area.x, ..cells };
        let name = widgets::clip(&row.label(self.shop), gutter.width.saturating_sub(2).into());
        let spans = vec![Span::styled(more, self.theme.muted()), Span::styled(name, style)];
        widgets::line(buffer, gutter, 0, spans);
    }

    /// A marker outside the window keeps its label, at the edge, with an arrow.
    fn draw_markers(&self, buffer: &mut Buffer) {
        let (rows, scale) = (self.layout.grid(), &self.layout.scale);
        let line =
            Rect { y: rows.bottom(), height: 1, ..self.layout.area }.intersection(self.layout.area);
        let mut taken: Vec<Rect> = Vec::new();
        for Marker { time, label, style } in self.markers {
            let column = scale.column(*time);
            let x = column.unwrap_or(if scale.position(*time) < 0.0 {
                rows.x
            } else {
                rows.right() - 1
            });
            let sign = column.map_or(if x == rows.x { "◂" } else { "▸" }, |_| "▲");
            for y in (rows.y..rows.bottom()).filter(|_| column.is_some()) {
                buffer[(x, y)].set_char('┊').set_style(*style);
            }
            let width = cells(label.width() + 2);
            let right = (Rect { x, width, ..line }, format!("{sign} {label}"));
            let left = (x + 1)
                .checked_sub(width)
                .map(|x| (Rect { x, width, ..line }, format!("{label} {sign}")));
            let bare = (Rect { x, width: 1, ..line }, sign.to_owned());
            let is_free = |(place, _): &(Rect, String)| {
                place.intersection(line) == *place && !taken.iter().any(|t| t.intersects(*place))
            };
            if let Some((place, text)) = [right].into_iter().chain(left).chain([bare]).find(is_free)
            {
                Span::styled(text, *style).render(place, buffer);
                taken.push(Rect { x: place.x.saturating_sub(1), width: place.width + 2, ..place });
            }
        }
    }
}
