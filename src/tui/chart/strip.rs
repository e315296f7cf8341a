//! The whole plan in one line, with the part that the chart shows.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::Scale;
use crate::shop::{Shop, Time};
use crate::tui::theme::Theme;
use crate::tui::widgets::cells;

const NAMES_ITS_ENDS: u16 = 32;

pub struct Strip<'a> {
    scale: &'a Scale,
    /// The first and the last day, each with its area.
    ends: [(String, Rect); 2],
    track: Rect,
}

impl<'a> Strip<'a> {
    pub fn new(shop: &Shop, scale: &'a Scale, end: Time, area: Rect) -> Self {
        let label = |time: Time| {
            if area.width < NAMES_ITS_ENDS {
                return " ".to_owned();
            }
            match shop.clock() {
                Some(clock) => clock.at(time).strftime(" %-d %b ").to_string(),
                None => format!(" {} ", time.short()),
            }
        };
        let [first, last] = [Time::ZERO, end].map(label);
        let width = |label: &str| Constraint::Length(cells(label.width()));
        let [left, track, right] =
            Layout::horizontal([width(&first), Constraint::Fill(1), width(&last)]).areas(area);
        Self { scale, ends: [(first, left), (last, right)], track }
    }

    /// `missed` has the due dates of the late jobs.
    pub fn draw(&self, theme: Theme, missed: impl Iterator<Item = Time>, buffer: &mut Buffer) {
        let Some(last) = usize::from(self.track.width).checked_sub(1) else { return };
        let column = |share: f64| ((share * f64::from(self.track.width)) as usize).min(last);
        let Scale { start, length, whole, .. } = *self.scale;
        let window = column(start / whole)..=column((start + length * 0.999) / whole);
        let plain = |index| {
            if window.contains(&index) {
                Span::styled("━", theme.accent())
            } else {
                Span::styled("─", theme.faint())
            }
        };
        let mut spans: Vec<_> = (0..=last).map(plain).collect();
        for due in missed {
            let index = column(self.scale.share_of_whole(due));
            let sign = if window.contains(&index) { "┿" } else { "┼" };
            spans[index] = Span::styled(sign, theme.bad());
        }
        Line::from(spans).render(self.track, buffer);
        for (label, area) in &self.ends {
            Span::styled(label, theme.muted()).render(*area, buffer);
        }
    }

    /// The share of the whole plan that lies before a position on the strip.
    pub fn share_at(&self, position: Position) -> Option<f64> {
        let share = || (f64::from(position.x - self.track.x) + 0.5) / f64::from(self.track.width);
        self.track.contains(position).then(share)
    }
}
