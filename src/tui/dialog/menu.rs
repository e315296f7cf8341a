//! A question with a list of answers.

use crossterm::event::{Event, KeyCode};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::{Dialog, Flow, is_cancel, movement, window, window_content};
use crate::tui::action::Action;
use crate::tui::desk::Desk;
use crate::tui::widgets::{self, Column, Table, cells, stepped};
use crate::words::printable;

const TEXT_WIDTH: usize = 64;

struct Item {
    key: Option<char>,
    label: String,
    action: Action,
}

pub struct Menu {
    title: String,
    text: String,
    items: Vec<Item>,
    cursor: usize,
}

impl Menu {
    pub fn new(title: &str) -> Self {
        Self { title: printable(title), text: String::new(), items: Vec::new(), cursor: 0 }
    }

    /// Shown above the answers.
    pub fn text(self, text: &str) -> Self {
        Self { text: printable(text), ..self }
    }

    /// An answer, which its key picks at once.
    pub fn item(
        mut self,
        key: impl Into<Option<char>>,
        label: &str,
        action: impl Into<Action>,
    ) -> Self {
        self.items.push(Item { key: key.into(), label: printable(label), action: action.into() });
        self
    }

    /// The answer that the cursor starts on.
    pub fn cursor(self, cursor: usize) -> Self {
        Self { cursor, ..self }
    }

    /// The text's lines, and the size of the content.
    fn measure(&self, desk: &Desk) -> (Vec<String>, (usize, usize)) {
        let labels = self.items.iter().map(|item| item.label.width() + 4);
        let width = labels.fold(self.text.width().clamp(32, TEXT_WIDTH), usize::max);
        let mut text = widgets::wrap(&self.text, window_content(desk, width, 1).width);
        text.retain(|line| !line.is_empty());
        let height = text.len() + 2 + self.items.len();
        (text, (width, height))
    }

    /// The answers go under the text, but keep their room when the window is short.
    fn list(&self, content: Rect, text_lines: usize) -> (Table, Rect) {
        let above = cells(text_lines)
            .min(content.height.saturating_sub(cells(self.items.len().min(4) + 1)));
        let area = Rect { y: content.y + above, height: content.height - above, ..content };
        (Table { length: self.items.len(), cursor: Some(self.cursor) }, area)
    }
}

impl Dialog for Menu {
    fn handle(&mut self, desk: &Desk, event: &Event) -> Flow {
        if is_cancel(event) {
            return Flow::Close(Action::None);
        }
        let (text, (width, height)) = self.measure(desk);
        let (table, area) = self.list(window_content(desk, width, height), text.len());
        let chosen = match event {
            Event::Key(key) if key.code == KeyCode::Enter => Some(self.cursor),
            Event::Key(key) => key
                .code
                .as_char()
                .and_then(|typed| self.items.iter().position(|item| item.key == Some(typed))),
            Event::Mouse(mouse) if widgets::is_click(*mouse) => {
                table.row_at(area, widgets::pointed_at(*mouse))
            }
            _ => None,
        };
        if let Some(chosen) = chosen.filter(|&chosen| chosen < self.items.len()) {
            return Flow::Close(self.items.swap_remove(chosen).action);
        }
        let by = movement(event, table.page(area).len()).unwrap_or(0);
        self.cursor = stepped(self.cursor, by, self.items.len());
        Flow::Stay
    }

    fn draw(&self, desk: &Desk, buffer: &mut Buffer) -> Option<Position> {
        let (text, size) = self.measure(desk);
        let content = window(desk, buffer, &self.title, "enter choose · esc cancel", size);
        let (table, area) = self.list(content, text.len());
        for (offset, line) in text.into_iter().enumerate().take((area.y - content.y).into()) {
            widgets::line(buffer, content, offset, line);
        }
        table.draw(buffer, area, desk.theme(), &[Column::right(""), Column::left("")], |index| {
            let Item { key, label, .. } = &self.items[index];
            let key =
                Span::styled(key.map(String::from).unwrap_or_default(), desk.theme().accent());
            vec![key.into(), Line::from(label.as_str())]
        });
        None
    }
}
