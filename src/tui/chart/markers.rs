//! Moments marked across a chart.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::Scale;
use crate::plan::Plan;
use crate::shop::{JobId, Shop, Time};
use crate::tui::theme::Theme;
use crate::tui::widgets::cells;

/// A line down the chart, behind the bars, with a label under it. Earlier markers' labels win.
pub struct Marker {
    pub time: Time,
    pub label: String,
    pub style: Style,
}

impl Marker {
    /// A job's due date, in the colour of whether the plan keeps it.
    pub fn due(shop: &Shop, plan: &Plan, job: JobId, theme: Theme) -> Option<Self> {
        let time = shop.job(job).due?;
        let label = format!("job {} due {}", shop.job(job).name, shop.due_moment(time));
        let style = if plan.is_late(shop, job) { theme.bad() } else { theme.good() };
        Some(Self { time, label, style })
    }

    /// The ways to write it under column `x`, the best first.
    fn labellings(&self, x: u16, sign: &str, line: Rect) -> Vec<(Rect, String)> {
        let label = &self.label;
        let width = cells(label.width() + 2);
        let mut ways = vec![(Rect { x, width, ..line }, format!("{sign} {label}"))];
        if let Some(x) = (x + 1).checked_sub(width) {
            ways.push((Rect { x, width, ..line }, format!("{label} {sign}")));
        }
        ways.push((Rect { x, width: 1, ..line }, sign.to_owned()));
        ways
    }
}

/// A marker outside the window keeps its label, at the edge, with an arrow. `rows` are the
/// cells that the lines cross, within the chart's `area`.
pub(super) fn draw(markers: &[Marker], scale: &Scale, area: Rect, rows: Rect, buffer: &mut Buffer) {
    let line = Rect { y: rows.bottom(), height: 1, ..area }.intersection(area);
    let mut taken: Vec<Rect> = Vec::new();
    for marker in markers {
        let column = scale.column(marker.time);
        if let Some(x) = column {
            for y in rows.y..rows.bottom() {
                buffer[(x, y)].set_char('┊').set_style(marker.style);
            }
        }
        let ways = match column {
            Some(x) => marker.labellings(x, "▲", line),
            None if scale.position(marker.time) < 0.0 => marker.labellings(rows.x, "◂", line),
            None => marker.labellings(rows.right() - 1, "▸", line),
        };
        let is_free = |(place, _): &(Rect, String)| {
            place.intersection(line) == *place && !taken.iter().any(|it| it.intersects(*place))
        };
        if let Some((place, text)) = ways.into_iter().find(is_free) {
            Span::styled(text, marker.style).render(place, buffer);
            taken.push(Rect { x: place.x.saturating_sub(1), width: place.width + 2, ..place });
        }
    }
}
