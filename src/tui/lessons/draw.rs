//! The lesson's panel under the view.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Widget};

use super::{Course, Lessons, PageState};
use crate::tui::desk::Desk;
use crate::tui::widgets::{self, cells};

/// The rows under the rule. Every page fits them at 80 columns, so the view keeps its size.
pub const TEXT_ROWS: usize = 4;
/// Longer lines are hard to read.
const WIDEST: u16 = 110;

impl Lessons {
    /// The rows that the lesson needs under the view.
    pub fn height(&self, desk: &Desk) -> u16 {
        let course = self.course.as_ref();
        course.map_or(0, |course| cells(lines(desk, course, desk.screen.width).len() + 1))
    }

    pub fn draw(&self, desk: &Desk, area: Rect, buffer: &mut Buffer) {
        let Some(course) = &self.course else { return };
        let lesson = &course.lesson;
        let theme = desk.theme();
        let title = match course.number {
            Some(number) => format!("Lesson {number}: {}", lesson.title),
            None => format!("Lesson: {}", lesson.title),
        };
        let content = widgets::styled_panel(buffer, area, theme, &title, theme.active());
        let place = format!(" {} of {} ", course.page + 1, lesson.pages.len());
        if title.len() + place.len() + 2 < usize::from(area.width) {
            widgets::line(
                buffer,
                area,
                0,
                Line::from(Span::styled(place, theme.muted())).right_aligned(),
            );
        }
        for (offset, line) in lines(desk, course, area.width).into_iter().enumerate() {
            widgets::line(buffer, content, offset, line);
        }
        if course.is_asking() {
            let footer =
                widgets::row(desk.screen, usize::from(desk.screen.height).saturating_sub(1));
            Clear.render(footer, buffer);
            question_keys(desk).render(footer, buffer);
        }
    }
}

/// At a question, the letters in the usual footer would only begin the answer.
fn question_keys(desk: &Desk) -> Line<'static> {
    let last_key = |name| desk.settings.keymap.key_names(name).pop().unwrap_or_default();
    let commands =
        [("lesson-skip", "skip"), ("lesson-back", "previous"), ("lesson-leave", "leave")];
    let mut line = Line::from(" Type your answer. ");
    line.extend(
        widgets::hints(desk.theme(), commands.map(|(name, hint)| (last_key(name), hint))).spans,
    );
    line
}

/// Puts each command's key in place of its name in braces.
pub fn with_keys(desk: &Desk, text: &str) -> String {
    let parts = text.split(['{', '}']).enumerate();
    parts
        .map(|(place, part)| if place % 2 == 1 { desk.key_of(part) } else { part.to_owned() })
        .collect()
}

fn lines(desk: &Desk, course: &Course, width: u16) -> Vec<Line<'static>> {
    let page = course.page();
    let theme = desk.theme();
    let width = width.saturating_sub(2).min(WIDEST);
    let wrap = |text: &str, style| with_terms(&with_keys(desk, text), width, style);
    if let PageState::Done { verdict, is_right } = &course.page_state {
        let mut lines =
            wrap(&format!("*{}* {}", verdict.replace('*', "×"), page.then), Style::new());
        if let Some(first) = lines.first_mut().and_then(|line| line.spans.first_mut()) {
            first.style = if *is_right { theme.good().bold() } else { theme.warning().bold() };
        }
        lines.resize(lines.len().max(TEXT_ROWS), Line::default());
        return lines;
    }
    let mut task = wrap(page.task.text(), theme.accent());
    if let (PageState::Hinted(wrong), Some(hint)) = (&course.page_state, &page.hint) {
        let verdict = format!("✗ Not {}. {hint}", wrong.replace(['*', '{', '}'], ""));
        task.splice(0..0, wrap(&verdict, theme.warning()));
    }
    let mut lines = wrap(&page.text, Style::new());
    lines.resize(lines.len().max(TEXT_ROWS.saturating_sub(task.len())), Line::default());
    lines.extend(task);
    lines
}

/// Wraps a text, with each `*term*` in bold.
fn with_terms(text: &str, width: u16, style: Style) -> Vec<Line<'static>> {
    /// It takes no room on a line.
    const MARK: &str = "\u{2060}";
    let mut is_term = false;
    let mut lines = Vec::new();
    for text in widgets::wrap(&text.replace('*', MARK), width) {
        let mut line = Line::default();
        for (place, piece) in text.split(MARK).enumerate() {
            if place > 0 {
                is_term = !is_term;
            }
            if !piece.is_empty() {
                line.push_span(Span::styled(
                    piece.to_owned(),
                    if is_term { style.bold() } else { style },
                ));
            }
        }
        lines.push(line);
    }
    lines
}
