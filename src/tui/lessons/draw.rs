//! The lesson's panel under the view.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::script::Task;
use super::{Course, Lessons, Progress};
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
        let (lesson, theme) = (&course.lesson, desk.theme());
        let title = format!("Lesson {}: {}", course.number, lesson.title);
        let content = widgets::panel(buffer, area, theme, &title, true);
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
    }
}

/// Puts each command's key in place of its name in braces.
pub fn with_keys(desk: &Desk, text: &str) -> String {
    let parts = text.split(['{', '}']).enumerate();
    parts
        .map(|(place, part)| if place % 2 == 1 { desk.key_of(part) } else { part.to_owned() })
        .collect()
}

fn lines(desk: &Desk, course: &Course, width: u16) -> Vec<Line<'static>> {
    let (page, theme) = (course.page(), desk.theme());
    let wrap =
        |text: &str| widgets::wrap(&with_keys(desk, text), width.saturating_sub(2).min(WIDEST));
    let Progress::Done { verdict, is_right } = &course.progress else {
        let (Task::Ask(task, _) | Task::Do(task, _)) = &page.task;
        let mut lines: Vec<Line> = wrap(&page.text).into_iter().map(Line::from).collect();
        let task = wrap(task);
        lines.resize(lines.len().max(TEXT_ROWS.saturating_sub(task.len())), Line::default());
        lines.extend(task.into_iter().map(|line| Line::styled(line, theme.accent())));
        return lines;
    };
    let style = if *is_right { theme.good().bold() } else { theme.warning().bold() };
    let emphasised = |line: String| match line.strip_prefix(verdict) {
        Some(rest) => {
            Line::from(vec![Span::styled(verdict.clone(), style), Span::raw(rest.to_owned())])
        }
        None => Line::from(line),
    };
    let mut lines: Vec<Line> =
        wrap(&format!("{verdict} {}", page.then)).into_iter().map(emphasised).collect();
    lines.resize(lines.len().max(TEXT_ROWS), Line::default());
    lines
}
