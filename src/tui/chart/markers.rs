//! Moments marked across a chart.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::Scale;
use crate::shop::Time;
use crate::tui::widgets::cells;

/// A line down the chart, behind the bars, with a label under it. Earlier markers' labels win.
pub struct Marker {
    pub time: Time,
    pub label: String,
    pub style: Style,
}

/// A marker outside the window keeps its label, at the edge, with an arrow. `rows` are the
/// cells that the lines cross, within the chart's `area`.
pub(super) fn draw(markers: &[Marker], scale: &Scale, area: Rect, rows: Rect, buffer: &mut Buffer) {
    let line = Rect { y: rows.bottom(), height: 1, ..area }.intersection(area);
    let mut taken: Vec<Rect> = Vec::new();
    for Marker { time, label, style } in markers {
        let column = scale.column(*time);
        let x =
            column.unwrap_or(if scale.position(*time) < 0.0 { rows.x } else { rows.right() - 1 });
        let sign = column.map_or(if x == rows.x { "◂" } else { "▸" }, |_| "▲");
        if column.is_some() {
            for y in rows.y..rows.bottom() {
                buffer[(x, y)].set_char('┊').set_style(*style);
            }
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
        if let Some((place, text)) = [right].into_iter().chain(left).chain([bare]).find(is_free) {
            Span::styled(text, *style).render(place, buffer);
            taken.push(Rect { x: place.x.saturating_sub(1), width: place.width + 2, ..place });
        }
    }
}
