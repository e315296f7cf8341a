//! One line to type at the foot of the screen, with history, completion and errors in place.

use crossterm::event::{Event, KeyCode};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Paragraph, Widget};
use tui_input::backend::crossterm::to_input_request;
use tui_input::{Input, InputRequest};
use unicode_width::UnicodeWidthStr;

use super::{Dialog, Flow, is_cancel};
use crate::tui::action::Action;
use crate::tui::desk::Desk;
use crate::tui::widgets::{self, cells};
use crate::words::printable;

/// A refusal is shown above the line, which stays open.
type Submit = Box<dyn FnMut(&Desk, &str) -> Result<Action, String>>;
/// Gives the byte at which the last word starts, and what that word could be.
type Completer = Box<dyn Fn(&Desk, &str) -> (usize, Vec<String>)>;

pub struct Prompt {
    label: String,
    input: Input,
    /// The value is as it was offered, so that typing replaces it.
    is_offered: bool,
    submit: Submit,
    hinter: Box<dyn Fn(&str) -> String>,
    completer: Option<Completer>,
    completing: Option<Completing>,
    history: Vec<String>,
    recalled: usize,
    error: Option<String>,
}

struct Completing {
    stem: String,
    words: Vec<String>,
    chosen: usize,
}

impl Prompt {
    pub fn new(
        label: &str,
        submit: impl FnMut(&Desk, &str) -> Result<Action, String> + 'static,
    ) -> Self {
        Self {
            label: printable(label),
            input: Input::default(),
            is_offered: false,
            submit: Box::new(submit),
            hinter: Box::new(|_| String::new()),
            completer: None,
            completing: None,
            history: Vec::new(),
            recalled: 0,
            error: None,
        }
    }

    /// A value to accept, edit or type over.
    pub fn value(self, value: &str) -> Self {
        Self { is_offered: !value.is_empty(), ..self.text(value) }
    }

    /// Text to go on typing after.
    pub fn text(self, text: &str) -> Self {
        Self { input: printable(text).into(), ..self }
    }

    pub fn hint(self, hint: &str) -> Self {
        let hint = printable(hint);
        self.hinter(move |_| hint.clone())
    }

    /// A hint that follows what is typed.
    pub fn hinter(self, hinter: impl Fn(&str) -> String + 'static) -> Self {
        Self { hinter: Box::new(hinter), ..self }
    }

    pub fn completer(
        self,
        completer: impl Fn(&Desk, &str) -> (usize, Vec<String>) + 'static,
    ) -> Self {
        Self { completer: Some(Box::new(completer)), ..self }
    }

    /// Earlier lines, oldest first.
    pub fn history(self, history: Vec<String>) -> Self {
        Self { recalled: history.len(), history, ..self }
    }

    fn complete(&mut self, desk: &Desk, by: isize) {
        if let Some(completing) = &mut self.completing {
            let length = completing.words.len();
            completing.chosen = (completing.chosen + length).wrapping_add_signed(by) % length;
        } else if let Some(completer) = &self.completer {
            let (at, words) = completer(desk, self.input.value());
            let stem = self.input.value()[..at].to_owned();
            self.completing = (!words.is_empty()).then_some(Completing { stem, words, chosen: 0 });
        }
        if let Some(Completing { stem, words, chosen }) = &self.completing {
            self.input = printable(&format!("{stem}{}", words[*chosen])).into();
        }
        self.completing.take_if(|completing| completing.words.len() == 1);
    }

    fn recall(&mut self, by: isize) {
        if !self.history.is_empty() {
            self.recalled = widgets::stepped(self.recalled, by, self.history.len() + 1);
            self.input = self.history.get(self.recalled).cloned().unwrap_or_default().into();
        }
    }

    fn edit(&mut self, request: InputRequest) {
        if self.is_offered && matches!(request, InputRequest::InsertChar(_)) {
            self.input.reset();
        }
        self.is_offered = false;
        self.input.handle(request);
    }

    /// The error, the completions or the hint.
    fn above(&self, desk: &Desk) -> Vec<Line<'static>> {
        let theme = desk.theme();
        let width = desk.screen.width.saturating_sub(2);
        let (text, style) = match (&self.error, &self.completing) {
            (Some(error), _) => (error.clone(), theme.bad()),
            (None, Some(Completing { words, chosen, .. })) => {
                let shown = words.iter().enumerate().skip(chosen.saturating_sub(3));
                let spans = shown.flat_map(|(place, word)| {
                    let style = if place == *chosen { theme.cursor() } else { theme.muted() };
                    [Span::raw(" "), Span::styled(printable(word), style), Span::raw(" ")]
                });
                return vec![spans.collect()];
            }
            (None, None) => ((self.hinter)(self.input.value()), theme.muted()),
        };
        let lines = text.lines().flat_map(|line| widgets::wrap(&printable(line), width));
        lines.map(|line| Line::styled(format!(" {line}"), style)).collect()
    }
}

impl Dialog for Prompt {
    fn handle(&mut self, desk: &Desk, event: &Event) -> Flow {
        let code = event.as_key_event().map(|key| key.code);
        if event.is_mouse() {
            return Flow::Stay;
        }
        if is_cancel(event) {
            return Flow::Close(Action::None);
        }
        if !matches!(code, Some(KeyCode::Tab | KeyCode::BackTab)) {
            self.completing = None;
        }
        self.error = None;
        match (code, event) {
            (Some(KeyCode::Enter), _) => match (self.submit)(desk, self.input.value()) {
                Ok(action) => return Flow::Submit(action),
                Err(why) => self.error = Some(why),
            },
            (Some(KeyCode::Tab), _) => self.complete(desk, 1),
            (Some(KeyCode::BackTab), _) => self.complete(desk, -1),
            (Some(KeyCode::Up), _) => self.recall(-1),
            (Some(KeyCode::Down), _) => self.recall(1),
            (_, Event::Paste(text)) => {
                let chars = text.trim_end().chars().map(|c| if c.is_control() { ' ' } else { c });
                chars.for_each(|c| self.edit(InputRequest::InsertChar(c)));
            }
            _ => {
                if let Some(request) = to_input_request(event) {
                    self.edit(request);
                }
            }
        }
        self.is_offered = false;
        Flow::Stay
    }

    fn refused(&mut self, why: String) {
        self.error = Some(why);
        self.is_offered = false;
    }

    fn draw(&self, desk: &Desk, buffer: &mut Buffer) -> Option<Position> {
        let above = self.above(desk);
        let height = cells(above.len().max(1) + 1).min(desk.screen.height);
        let area = Rect { y: desk.screen.bottom() - height, height, ..desk.screen };
        Clear.render(area, buffer);
        Paragraph::new(above).render(Rect { height: height.saturating_sub(1), ..area }, buffer);

        let row = widgets::row(area, usize::from(height).saturating_sub(1));
        let label = widgets::clip(&format!(" {}", self.label), usize::from(row.width) * 2 / 3);
        let indent = cells(label.width());
        Span::styled(label, desk.theme().accent()).render(row, buffer);
        let field = Rect { x: row.x + indent, width: row.width - indent, ..row };
        let scroll = self.input.visual_scroll(usize::from(field.width).saturating_sub(1));
        let style = if self.is_offered { desk.theme().cursor() } else { Style::new() };
        let value = Span::styled(self.input.value(), style);
        Paragraph::new(value).scroll((0, cells(scroll))).render(field, buffer);
        Some(Position::new(
            field.x + cells(self.input.visual_cursor().saturating_sub(scroll)),
            field.y,
        ))
    }
}
