//! Drawing practice: the score, the figures, and under them the conversation about them.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget};

use super::{PracticeScreen, Quiz, State};
use crate::study::practice::{Attempt, Mark, Question, QuestionPart};
use crate::tui::desk::Desk;
use crate::tui::theme::Theme;
use crate::tui::widgets::{self, cells};

/// The lines that PageUp and PageDown move by.
pub const PAGE: usize = 5;
/// The figures stay in place if that leaves the conversation so many lines.
const LEAST_CONVERSATION: usize = 6;
/// The widest table fits it, and longer lines are hard to read.
const WIDEST: u16 = 84;
/// From this width, the rules stand beside the question.
const ROOM_FOR_RULES: u16 = 120;
const PROMPT: &str = "Your answer: ";

struct Areas {
    title: Rect,
    score: Rect,
    body: Rect,
    rules: Rect,
    footer: Rect,
}

impl Areas {
    fn of(screen: Rect) -> Self {
        let [title, score, middle, footer] =
            Layout::vertical([Length(1), Length(2), Fill(1), Length(1)]).areas(screen);
        let [body, rules] = Layout::horizontal([Length(WIDEST), Fill(1)])
            .spacing(3)
            .areas(middle.inner(Margin::new(1, 0)));
        if screen.width < ROOM_FOR_RULES {
            return Self {
                title,
                score,
                body: middle.inner(Margin::new(1, 0)),
                rules: Rect::ZERO,
                footer,
            };
        }
        Self { title, score, body, rules, footer }
    }
}

/// The lines that stay in place, and those that scroll under them.
struct Body {
    pinned: Vec<Line<'static>>,
    scrolling: Vec<Line<'static>>,
    /// How many of the latter do not fit.
    hidden: usize,
}

impl PracticeScreen {
    /// Returns where the text cursor goes, if anywhere.
    pub fn draw(&self, desk: &Desk, buffer: &mut Buffer) -> Option<Position> {
        let areas = Areas::of(desk.screen);
        let State::Open(quiz) = &self.state else {
            widgets::line(buffer, areas.body, 0, "Looking for questions…");
            widgets::hints(desk.theme(), [("esc".to_owned(), "cancel")])
                .render(areas.footer, buffer);
            return None;
        };
        quiz.draw_heading(desk.theme(), &areas, buffer);
        quiz.draw_rules(desk.theme(), areas.rules, buffer);
        let Body { mut pinned, scrolling, hidden } = quiz.body(desk.theme(), areas.body);
        let scrolled_back = quiz.scrolled_back.min(hidden);
        let last_row = pinned.len() + scrolling.len() - hidden - 1;
        pinned.extend(scrolling.into_iter().skip(hidden - scrolled_back));
        Paragraph::new(pinned).render(areas.body, buffer);
        quiz.footer(desk.theme(), hidden).render(areas.footer, buffer);
        let row = widgets::row(areas.body, last_row);
        let column = PROMPT.len() + quiz.input.visual_cursor() - quiz.input_scroll(row.width);
        let cursor = Position::new(row.x.saturating_add(cells(column)), row.y);
        (quiz.is_asking() && scrolled_back == 0 && row.contains(cursor)).then_some(cursor)
    }
}

impl Quiz {
    /// How far the conversation can be scrolled.
    pub(super) fn hidden_lines(&self, desk: &Desk) -> usize {
        self.body(desk.theme(), Areas::of(desk.screen).body).hidden
    }

    fn draw_heading(&self, theme: Theme, areas: &Areas, buffer: &mut Buffer) {
        let practice = &self.practice;
        let source = match &practice.shop {
            Some(shop) => format!("on {} ", widgets::clip(shop, 20)),
            None => format!("on small shops, seed {} ", practice.seed),
        };
        Line::styled(source, theme.muted()).right_aligned().render(areas.title, buffer);
        let asked = self.attempt.as_ref().map(|attempt| attempt.question.topic);
        let question = asked.map(|topic| format!(" Question {}: {}", self.number, topic.title()));
        let name = Span::styled(" Practice ", theme.active());
        Line::from(vec![name, Span::styled(question.unwrap_or_default(), theme.strong())])
            .render(areas.title, buffer);
        let mut score = Line::default();
        let gap = if areas.score.width < ROOM_FOR_RULES { "" } else { "  " };
        for &topic in practice.topics() {
            let figure = match practice.score.marks(topic).last() {
                Some(mark) => mark_style(theme, mark),
                None => theme.muted(),
            };
            let name = if Some(topic) == asked { theme.strong() } else { theme.muted() };
            score.push_span(Span::styled(format!(" {} ", topic.name()), name));
            score.push_span(Span::styled(practice.score.fraction(topic) + gap, figure));
        }
        widgets::line(buffer, areas.score, 0, score);
    }

    fn draw_rules(&self, theme: Theme, area: Rect, buffer: &mut Buffer) {
        let Some(attempt) = &self.attempt else { return };
        let inside = widgets::panel(buffer, area, theme, "The rules");
        let paragraphs = attempt.question.topic.rules().iter();
        let lines = paragraphs
            .flat_map(|rule| [wrapped(rule, inside.width, theme.muted()), vec![Line::default()]]);
        Paragraph::new(lines.flatten().collect::<Vec<_>>()).render(inside, buffer);
    }

    fn body(&self, theme: Theme, area: Rect) -> Body {
        let Some(attempt) = &self.attempt else {
            let score = self.practice.score.summary().map(|score| format!(" {score}."));
            let text = format!("The shop has no more questions.{}", score.unwrap_or_default());
            return Body {
                pinned: Vec::new(),
                scrolling: wrapped(&text, area.width, Style::new()),
                hidden: 0,
            };
        };
        let mut pinned = figures(&attempt.question, area.width, theme);
        let mut scrolling = self.conversation(attempt, area.width, theme);
        let height = usize::from(area.height).max(1);
        if pinned.len() + LEAST_CONVERSATION > height {
            scrolling.splice(0..0, pinned.drain(..));
        }
        let hidden = (pinned.len() + scrolling.len()).saturating_sub(height);
        Body { pinned, scrolling, hidden }
    }

    fn conversation(&self, attempt: &Attempt, width: u16, theme: Theme) -> Vec<Line<'static>> {
        let mut lines = Vec::new();
        for (part, &mark) in attempt.question.parts.iter().zip(&attempt.marks) {
            lines.extend(worked(part, mark, width, theme));
        }
        let Some(part) = attempt.open_part() else { return lines };
        lines.extend(wrapped(&part.ask, width, theme.accent()));
        if attempt.has_hint {
            let verdict = attempt.wrong.as_ref().map(|wrong| format!("✗ Not {wrong}. "));
            let hint = format!("{}Hint: {}", verdict.unwrap_or_default(), part.hint);
            lines.extend(wrapped(&hint, width, theme.warning()));
        }
        if let Some(refusal) = &self.refusal {
            lines.extend(wrapped(refusal, width, theme.bad()));
        }
        let typed: String = self.input.value().chars().skip(self.input_scroll(width)).collect();
        lines.push(Line::from(vec![Span::styled(PROMPT, theme.strong()), typed.into()]));
        lines
    }

    fn input_scroll(&self, width: u16) -> usize {
        let room = usize::from(width).saturating_sub(PROMPT.len() + 1);
        self.input.visual_scroll(room).min(self.input.visual_cursor())
    }

    fn footer(&self, theme: Theme, hidden: usize) -> Line<'static> {
        let mut hints = match &self.attempt {
            None => vec![("enter", "leave")],
            Some(_) if !self.is_asking() => vec![("enter", "next question")],
            Some(_) if !self.input.value().is_empty() => vec![("enter", "answer"), ("tab", "skip")],
            Some(attempt) if attempt.has_hint => vec![("enter", "tell me"), ("tab", "skip")],
            Some(_) => vec![("enter", "hint"), ("tab", "skip")],
        };
        if hidden > 0 {
            hints.push(("↑↓", "scroll"));
        }
        if self.attempt.is_some() {
            hints.extend([("?", "rules"), ("esc", "leave")]);
        }
        widgets::hints(theme, hints.into_iter().map(|(key, hint)| (key.to_owned(), hint)))
    }
}

fn mark_style(theme: Theme, mark: Mark) -> Style {
    match mark {
        Mark::Right => theme.good().bold(),
        Mark::Hinted => theme.warning().bold(),
        Mark::Missed => theme.bad(),
    }
}

fn wrapped(text: &str, width: u16, style: Style) -> Vec<Line<'static>> {
    widgets::wrap(text, width).into_iter().map(|line| Line::styled(line, style)).collect()
}

fn figures(question: &Question, width: u16, theme: Theme) -> Vec<Line<'static>> {
    let mut lines = wrapped(&question.given, width, Style::new());
    lines.push(Line::default());
    let stacked = || {
        question.figures.iter().flat_map(|table| widgets::figures(table, width, theme)).collect()
    };
    lines.extend(widgets::abreast(&question.figures, width, theme).unwrap_or_else(stacked));
    lines.push(Line::default());
    lines
}

/// A part that is done, with its arithmetic.
fn worked(part: &QuestionPart, mark: Mark, width: u16, theme: Theme) -> Vec<Line<'static>> {
    let verdict = match mark {
        Mark::Right => format!("✓ Yes, {}.", part.answer),
        Mark::Hinted => format!("✓ Yes, {}, after the hint.", part.answer),
        Mark::Missed => format!("✗ It is {}.", part.answer),
    };
    let mut lines = wrapped(&part.ask, width, theme.muted());
    lines.push(Line::styled(verdict, mark_style(theme, mark)));
    let arithmetic =
        part.arithmetic.iter().flat_map(|line| widgets::wrap(line, width.saturating_sub(2)));
    lines.extend(arithmetic.map(|line| Line::from(format!("  {line}"))));
    lines
}
