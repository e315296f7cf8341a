//! Small pieces that every view draws with. All of them clip to their area.

use std::ops::Range;

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Alignment, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span, Text};
use ratatui::widgets::{Block, Borders, Paragraph, Widget, Wrap};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::theme::Theme;
use crate::figures::Figures;
use crate::words;

/// A count of cells as a coordinate.
pub fn cells(count: usize) -> u16 {
    u16::try_from(count).unwrap_or(u16::MAX)
}

/// Text cut to a width, with an ellipsis where something was lost.
pub fn clip(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    let mut used = 0;
    let kept = text.graphemes(true).take_while(|grapheme| {
        used += grapheme.width();
        used < width
    });
    kept.chain((width > 0).then_some("…")).collect()
}

/// The area's row at an offset; empty if it has no such row.
pub fn row(area: Rect, offset: usize) -> Rect {
    Rect { y: area.y.saturating_add(cells(offset)), height: 1, ..area }.intersection(area)
}

/// Draws a line in the area's row at an offset.
pub fn line<'a>(buffer: &mut Buffer, area: Rect, offset: usize, line: impl Into<Line<'a>>) {
    line.into().render(row(area, offset), buffer);
}

pub fn paragraph<'a>(buffer: &mut Buffer, area: Rect, text: impl Into<Text<'a>>) {
    Paragraph::new(text).wrap(Wrap { trim: false }).render(area, buffer);
}

/// Text broken into lines of at most this width.
pub fn wrap(text: &str, width: u16) -> Vec<String> {
    words::wrap(text, width.into())
}

/// At most so many of those lines. If text is lost, the last ends in an ellipsis and says how to get `more`.
pub fn wrap_within(text: &str, width: u16, most: usize, more: &str) -> Vec<String> {
    let mut lines = wrap(text, width);
    if lines.len() > most {
        let rest = lines.split_off(most.saturating_sub(1)).join(" ");
        let room = usize::from(width).saturating_sub(more.width() + 1);
        if most > 0 {
            lines.push(format!("{} {more}", clip(&rest, room)));
        }
    }
    lines
}

/// A table of figures as lines of at most this width.
pub fn figures(figures: &Figures, width: u16, theme: Theme) -> Vec<Line<'static>> {
    let lines =
        figures.blocks(width.into()).into_iter().flat_map(|block| block.into_iter().enumerate());
    let style = |place| if place == 0 { theme.muted() } else { Style::new() };
    lines.map(|(place, text)| Line::from(Span::styled(text, style(place)))).collect()
}

/// Tables beside each other, if they fit the width so.
pub fn abreast(tables: &[Figures], width: u16, theme: Theme) -> Option<Vec<Line<'static>>> {
    const GAP: usize = 4;
    let mut lines: Vec<Line> = Vec::new();
    for table in tables {
        let indent = lines.first().map_or(0, |titles| titles.width() + GAP);
        let added = figures(table, cells(usize::from(width).saturating_sub(indent)), theme);
        if added.len() > table.rows.len() + 1 || indent + added[0].width() > width.into() {
            return None;
        }
        lines.resize(lines.len().max(added.len()), Line::default());
        for (line, more) in lines.iter_mut().zip(added) {
            line.push_span(" ".repeat(indent - line.width()));
            line.extend(more.spans);
        }
    }
    Some(lines)
}

/// Keys with what they do, as a footer shows them.
pub fn hints<'a>(
    theme: Theme,
    hints: impl IntoIterator<Item = (String, &'a str)>,
) -> Line<'static> {
    let entry = |(keys, hint)| {
        [Span::styled(format!(" {keys} "), theme.accent()), Span::raw(format!("{hint} "))]
    };
    hints.into_iter().flat_map(entry).collect()
}

/// Where a panel's content goes: under its rule, with a margin on the left.
pub fn panel_content(area: Rect) -> Rect {
    Block::new().borders(Borders::TOP | Borders::LEFT).inner(area)
}

/// Draws a rule with a title across the top of an area, and returns the room under it.
pub fn panel(buffer: &mut Buffer, area: Rect, theme: Theme, title: &str) -> Rect {
    styled_panel(buffer, area, theme, title, theme.accent())
}

/// The same, with the title in this style.
pub fn styled_panel(
    buffer: &mut Buffer,
    area: Rect,
    theme: Theme,
    title: &str,
    style: Style,
) -> Rect {
    let title = format!(" {} ", clip(title, usize::from(area.width).saturating_sub(2)));
    let block = Block::new().borders(Borders::TOP).border_style(theme.faint());
    block.title(Span::styled(title, style)).render(area, buffer);
    panel_content(area)
}

pub struct Column {
    pub title: String,
    alignment: Alignment,
    is_spare: bool,
}

impl Column {
    pub fn left(title: impl Into<String>) -> Self {
        Self { title: title.into(), alignment: Alignment::Left, is_spare: false }
    }

    pub fn right(title: impl Into<String>) -> Self {
        Self { title: title.into(), alignment: Alignment::Right, is_spare: false }
    }

    /// Marks the column as the first to go where room is short.
    pub fn spare(self) -> Self {
        Self { is_spare: true, ..self }
    }
}

/// A table that builds only the rows on show, so that its length costs nothing. It turns a page at
/// a time, which needs no state and keeps a clicked row where it is.
pub struct Table {
    pub length: usize,
    pub cursor: Option<usize>,
}

impl Table {
    /// The rows on show under the header.
    pub fn page(&self, area: Rect) -> Range<usize> {
        let height = usize::from(area.height).saturating_sub(1);
        let first = self.cursor.unwrap_or(0).checked_div(height).unwrap_or(0) * height;
        first.min(self.length)..(first + height).min(self.length)
    }

    pub fn row_at(&self, area: Rect, position: Position) -> Option<usize> {
        if !area.contains(position) {
            return None;
        }
        let offset = position.y.checked_sub(area.y + 1)?;
        self.page(area).nth(offset.into())
    }

    /// What stands before a row: the cursor, or an arrow to more rows.
    pub fn sign(&self, index: usize, page: &Range<usize>) -> &'static str {
        if Some(index) == self.cursor {
            "▸"
        } else if index == page.start && page.start > 0 {
            "↑"
        } else if index + 1 == page.end && page.end < self.length {
            "↓"
        } else {
            " "
        }
    }

    /// Columns are as wide as what is on show. Where room is short, spare columns are left out from
    /// the right, then the widest left-aligned column is cut, and then others go from the right.
    pub fn draw<'a>(
        &self,
        buffer: &mut Buffer,
        area: Rect,
        theme: Theme,
        columns: &[Column],
        cells_of: impl Fn(usize) -> Vec<Line<'a>>,
    ) {
        let header = columns.iter().map(|column| Line::styled(&column.title, theme.muted()));
        let mut rows = vec![(None, header.collect::<Vec<_>>())];
        let page = self.page(area);
        rows.extend(page.clone().map(|index| (Some(index), cells_of(index))));
        let widest =
            |column| rows.iter().filter_map(|(_, row)| row.get(column).map(Line::width)).max();
        let wanted: Vec<usize> = (0..columns.len()).map(|c| widest(c).unwrap_or(0)).collect();
        let (widths, gap) = share_out(&wanted, columns, usize::from(area.width).saturating_sub(1));

        for (offset, (index, row_cells)) in rows.into_iter().enumerate() {
            let row = row(area, offset);
            let mut x = area.x.saturating_add(1);
            let is_cursor = index.is_some() && index == self.cursor;
            if let Some(sign) = index.map(|index| self.sign(index, &page)).filter(|&it| it != " ") {
                let style = if is_cursor { theme.accent() } else { theme.muted() };
                Span::styled(sign, style).render(row, buffer);
            }
            for ((cell, column), &width) in row_cells.into_iter().zip(columns).zip(&widths) {
                let Some(width) = width else { continue };
                let place = Rect { x, width: cells(width), ..row };
                if place.right() <= area.right() {
                    let cell = fitted(cell, width).alignment(column.alignment);
                    cell.patch_style(if is_cursor { theme.strong() } else { Style::new() })
                        .render(place, buffer);
                }
                x = place.right().saturating_add(gap);
            }
        }
    }
}

/// The width of each column that is kept, and the gap to leave between columns.
fn share_out(wanted: &[usize], columns: &[Column], room: usize) -> (Vec<Option<usize>>, u16) {
    const NARROWEST: usize = 10;
    let needed = |widths: &[Option<usize>], gap: usize| {
        widths.iter().flatten().map(|width| width + gap).sum::<usize>().saturating_sub(gap)
    };
    let mut widths: Vec<_> = wanted.iter().copied().map(Some).collect();
    for index in (0..columns.len()).rev().filter(|&index| columns[index].is_spare) {
        if needed(&widths, 1) > room {
            widths[index] = None;
        }
    }
    let excess = needed(&widths, 1).saturating_sub(room);
    let texts = widths.iter_mut().zip(columns).filter(|(_, it)| it.alignment == Alignment::Left);
    if let Some(widest) = texts.filter_map(|(width, _)| width.as_mut()).max() {
        *widest = widest.saturating_sub(excess).max(NARROWEST.min(*widest));
    }
    let gap = if needed(&widths, 2) <= room { 2 } else { 1 };
    (widths, gap)
}

/// A line cut to a width.
pub fn fitted(mut line: Line<'_>, width: usize) -> Line<'_> {
    let mut left = width;
    for span in &mut line.spans {
        span.content = clip(&span.content, left).into();
        left = left.saturating_sub(span.width());
    }
    line
}

/// The rows that a turn of the wheel moves by.
pub fn wheel_step(event: MouseEvent) -> Option<isize> {
    match event.kind {
        MouseEventKind::ScrollUp => Some(-1),
        MouseEventKind::ScrollDown => Some(1),
        _ => None,
    }
}

pub fn is_click(event: MouseEvent) -> bool {
    event.kind == MouseEventKind::Down(MouseButton::Left)
}

pub fn pointed_at(event: MouseEvent) -> Position {
    Position::new(event.column, event.row)
}

/// A cursor moved within a list, stopping at its ends.
pub fn stepped(cursor: usize, by: isize, length: usize) -> usize {
    cursor.saturating_add_signed(by).min(length.saturating_sub(1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clipping_counts_cells_and_keeps_letters_whole() {
        assert_eq!(clip("注文一二", 6), "注文…");
        assert_eq!(clip("Fra\u{308}sen", 4), "Fra\u{308}…");
        assert_eq!(clip("Saw", 3), "Saw");
        assert_eq!(clip("Saw", 0), "");
    }
}
