//! Where the mapping screen's parts go, and which of its rows are on show.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};

use super::rows::Row;
use crate::tui::widgets::cells;

/// From this width on, the panels stand beside the rows.
const WIDE: u16 = 120;
const PANELS_WIDTH: u16 = 54;

/// A part that is not on show has an empty area.
#[derive(Default)]
pub struct Areas {
    pub title: Rect,
    pub list: Rect,
    pub about: Rect,
    pub result: Rect,
    pub flags: Rect,
    pub footer: Rect,
}

impl Areas {
    pub fn of(screen: Rect, rows: &[Row]) -> Self {
        let [title, body, footer] = Layout::vertical([Length(1), Fill(1), Length(1)]).areas(screen);
        if rows.is_empty() {
            return Self { title, result: body, footer, ..Self::default() };
        }
        if screen.width >= WIDE {
            let [list, panels] =
                Layout::horizontal([Fill(1), Length(PANELS_WIDTH)]).spacing(2).areas(body);
            let heights = [Length(body.height / 4), Fill(1), Length(body.height / 4)];
            let [about, result, flags] = Layout::vertical(heights).areas(panels);
            return Self { title, list, about, result, flags, footer };
        }
        let list =
            cells(lines(rows).len() + 1).min(body.height.saturating_sub(9).max(body.height / 2));
        let [list, panels] = Layout::vertical([Length(list), Fill(1)]).areas(body);
        let heights = [Length(panels.height / 4 + 1), Fill(1), Length(panels.height / 4)];
        let [about, result, flags] = Layout::vertical(heights).areas(panels);
        Self { title, list, about, result, flags, footer }
    }
}

/// Each with the row that it shows, or that it stands above.
#[derive(Clone, Copy, PartialEq)]
pub enum ListLine {
    Heading(usize),
    Row(usize),
}

pub fn lines(rows: &[Row]) -> Vec<ListLine> {
    let mut lines = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        if index == 0 || rows[index - 1].table() != row.table() {
            lines.push(ListLine::Heading(index));
        }
        lines.push(ListLine::Row(index));
    }
    lines
}

/// The lines of the list, and the first that is on show.
pub struct Window {
    pub lines: Vec<ListLine>,
    pub first: usize,
    area: Rect,
}

impl Window {
    /// Scrolled as little as shows the cursor's row, with a line on either side of it.
    pub fn new(rows: &[Row], cursor: usize, first: usize, area: Rect) -> Self {
        let lines = lines(rows);
        let height = usize::from(area.height);
        let at = lines.iter().position(|&line| line == ListLine::Row(cursor)).unwrap_or(0);
        let first = first.min(at.saturating_sub(1)).max((at + 2).saturating_sub(height));
        Self { first: first.min(at).min(lines.len().saturating_sub(height)), lines, area }
    }

    pub fn shown(&self) -> &[ListLine] {
        let end = self.lines.len().min(self.first + usize::from(self.area.height));
        &self.lines[self.first..end]
    }

    pub fn row_at(&self, position: Position) -> Option<usize> {
        if !self.area.contains(position) {
            return None;
        }
        match self.shown().get(usize::from(position.y - self.area.y))? {
            ListLine::Row(row) => Some(*row),
            ListLine::Heading(_) => None,
        }
    }
}
