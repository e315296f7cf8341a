//! Drawing the mapping screen.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::layout::{Areas, ListLine};
use super::rows::{Row, State};
use super::screen::Screen;
use super::source::Purpose;
use crate::tui::theme::Theme;
use crate::tui::widgets::{self, clip, fitted};
use crate::words::{count, printable};

/// The cursor, the row's mark, and the gap after each of the label and the value.
const MARGINS: usize = 7;
const WIDEST_HEADER: usize = 26;
/// Fits every role, so that nothing moves when one is chosen.
const ROLE_WIDTH: usize = 18;
const WIDEST_AID: usize = 22;

pub fn draw(screen: &Screen, theme: Theme, area: Rect, buffer: &mut Buffer) {
    let areas = Areas::of(area, &screen.rows);
    draw_title(screen, theme, areas.title, buffer);
    draw_list(screen, theme, areas.list, buffer);
    if let Some(row) = screen.row() {
        let title = if row.table().is_some() { &row.label } else { "About this" };
        let content = widgets::panel(buffer, areas.about, theme, title);
        draw_text(&[(row.about.as_str(), Style::new())], content, buffer);
    }
    draw_result(screen, theme, areas.result, buffer);
    let content = widgets::panel(buffer, areas.flags, theme, "As flags");
    let flags = printable(&screen.draft.answers.flags());
    let text =
        if flags.is_empty() { ("None so far.", theme.muted()) } else { (&*flags, Style::new()) };
    draw_text(&[text], content, buffer);
    widgets::line(buffer, areas.footer, 0, footer(screen, theme, areas.footer.width));
}

fn draw_title(screen: &Screen, theme: Theme, area: Rect, buffer: &mut Buffer) {
    let verb = match screen.source.purpose {
        Purpose::Open => " Open ",
        Purpose::Merge => " Update from ",
    };
    let title = Line::from(vec![
        Span::styled(verb, theme.active()),
        Span::styled(format!(" {}", screen.source.name), theme.strong()),
    ]);
    let standing = standing(screen, theme);
    let room = usize::from(area.width).saturating_sub(standing.width() + 1);
    widgets::line(buffer, area, 0, fitted(title, room));
    widgets::line(buffer, area, 0, Line::from(standing).right_aligned());
}

fn standing(screen: &Screen, theme: Theme) -> Span<'static> {
    let needed = screen.count(State::Needed);
    let doubts = screen.count(State::InDoubt);
    let (text, style) = if screen.is_reading {
        ("reading…".to_owned(), theme.warning())
    } else if needed > 0 {
        (format!("{} to answer", count(needed, "question")), theme.bad())
    } else if !screen.is_readable() {
        ("not readable yet".to_owned(), theme.bad())
    } else if doubts > 0 {
        (format!("{doubts} in doubt"), theme.warning())
    } else {
        ("ready".to_owned(), theme.good().bold())
    };
    Span::styled(text + " ", style)
}

/// The widths of the labels and of the values.
#[derive(Clone, Copy)]
struct Widths {
    label: usize,
    value: usize,
}

impl Widths {
    fn widest<'a>(rows: impl Iterator<Item = &'a Row> + Clone) -> Self {
        let label = rows.clone().map(|row| row.label.width()).max().unwrap_or(0);
        Self { label, value: rows.map(|row| value(row).width()).max().unwrap_or(0) }
    }

    fn of_columns(rows: &[Row], room: usize) -> Self {
        let widest = Self::widest(rows.iter().filter(|row| row.table().is_some()));
        let label = widest.label.min(WIDEST_HEADER).min(room / 3);
        Self { label, value: widest.value.clamp(ROLE_WIDTH, WIDEST_AID) }
    }

    fn of_questions(rows: &[Row], room: usize) -> Self {
        let widest = Self::widest(rows.iter().filter(|row| row.table().is_none()));
        let label = widest.label.min(room - widest.value.min(room * 2 / 5));
        Self { label, value: room - label }
    }
}

fn draw_list(screen: &Screen, theme: Theme, area: Rect, buffer: &mut Buffer) {
    let width = usize::from(area.width);
    let room = width.saturating_sub(MARGINS);
    let of_columns = Widths::of_columns(&screen.rows, room);
    let of_questions = Widths::of_questions(&screen.rows, room);
    let window = screen.window(area);
    for (offset, &line) in window.shown().iter().enumerate() {
        match line {
            ListLine::Heading(index) => {
                let table = screen.rows[index].table().map(printable);
                let title = table.map_or("Questions".to_owned(), |it| format!("Columns of {it}"));
                widgets::panel(buffer, widgets::row(area, offset), theme, &title);
            }
            ListLine::Row(index) => {
                let row = &screen.rows[index];
                let widths = if row.table().is_some() { of_columns } else { of_questions };
                let mut line = row_line(row, widths, theme);
                if index == screen.cursor {
                    line.spans[0] = Span::styled("▸", theme.accent());
                    line.spans[2].style = theme.cursor();
                }
                widgets::line(buffer, area, offset, fitted(line, width));
            }
        }
    }
    let last = window.shown().len().saturating_sub(1);
    if window.first > 0 {
        widgets::line(buffer, area, 0, Span::styled("↑", theme.muted()));
    }
    if window.first + window.shown().len() < window.lines.len() {
        widgets::line(buffer, area, last, Span::styled("↓", theme.muted()));
    }
}

fn value(row: &Row) -> &str {
    match row.state {
        State::Needed => "to answer",
        _ => &row.value,
    }
}

/// Room for the cursor, the mark, the label, the value and the samples.
fn row_line(row: &Row, widths: Widths, theme: Theme) -> Line<'static> {
    let (mark, style) = match row.state {
        State::Needed => ("!", theme.bad()),
        State::InDoubt => ("?", theme.warning().bold()),
        State::Warned => ("!", theme.warning()),
        State::Suggested => ("~", theme.warning()),
        State::Answered => ("✓", theme.accent()),
        State::Read => (" ", theme.good()),
        State::Idle => (" ", theme.muted()),
    };
    let label = clip(&row.label, widths.label);
    let value = clip(value(row), widths.value);
    let gap = |text: &str, width: usize| Span::raw(" ".repeat(width + 2 - text.width()));
    let mut spans = vec![Span::raw(" "), Span::styled(format!("{mark} "), style)];
    spans.extend([Span::raw(label.clone()), gap(&label, widths.label)]);
    spans.push(Span::styled(value.clone(), style));
    if !row.samples.is_empty() {
        spans.extend([gap(&value, widths.value), Span::styled(row.samples.clone(), theme.muted())]);
    }
    spans.into()
}

fn draw_result(screen: &Screen, theme: Theme, area: Rect, buffer: &mut Buffer) {
    let content = widgets::panel(buffer, area, theme, "Result");
    let Some(summary) = &screen.summary else { return };
    let (headline, rest) = if screen.is_reading {
        (theme.muted(), theme.muted())
    } else if summary.is_readable {
        (theme.good().bold(), theme.muted())
    } else {
        (theme.bad(), Style::new())
    };
    let mut paragraphs = vec![(summary.headline.as_str(), headline)];
    paragraphs.extend(summary.lines.iter().map(|line| (line.as_str(), rest)));
    if draw_text(&paragraphs, content, buffer) {
        let more = [Span::styled(" ?", theme.accent()), Span::styled(" more ", theme.muted())];
        widgets::line(buffer, area, 0, Line::from(more.to_vec()).right_aligned());
    }
}

/// Returns whether some of it found no room, which an ellipsis then shows.
fn draw_text(paragraphs: &[(&str, Style)], area: Rect, buffer: &mut Buffer) -> bool {
    let width = area.width.saturating_sub(1);
    let wrapped = paragraphs.iter().flat_map(|&(text, style)| {
        widgets::wrap(text, width).into_iter().map(move |line| Line::styled(line, style))
    });
    let height = usize::from(area.height);
    let mut lines: Vec<_> = wrapped.take(height + 1).collect();
    let is_cut = lines.len() > height;
    lines.truncate(height);
    if is_cut && let Some(last) = lines.last_mut() {
        last.push_span("…");
    }
    for (offset, line) in lines.into_iter().enumerate() {
        widgets::line(buffer, area, offset, line);
    }
    is_cut
}

fn footer(screen: &Screen, theme: Theme, width: u16) -> Line<'static> {
    let spans = screen.buttons(width).into_iter().flat_map(|(button, _)| {
        let key = Span::styled(format!(" {} ", button.key), theme.accent());
        [key, Span::raw(format!("{} ", button.label))]
    });
    spans.collect()
}
