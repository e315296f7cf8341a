//! A list of answers, which typing narrows.

use crossterm::event::{Event, KeyCode};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::offers::Offer;
use super::screen::letter;
use crate::files::import::Answer;
use crate::tui::action::Action;
use crate::tui::desk::Desk;
use crate::tui::dialog::{Dialog, Flow, is_cancel, movement, window, window_content};
use crate::tui::widgets::{self, Column, Table, cells, clip, stepped};
use crate::words::printable;

const WIDTH: usize = 72;
const MOST_SHOWN: usize = 14;
const MOST_TEXT_LINES: usize = 4;

type Choose = Box<dyn Fn(Answer) -> Action>;

pub struct Picker {
    title: String,
    text: String,
    offers: Vec<Offer>,
    typed: String,
    cursor: usize,
    choose: Choose,
}

impl Picker {
    pub fn new(
        title: &str,
        text: &str,
        offers: Vec<Offer>,
        choose: impl Fn(Answer) -> Action + 'static,
    ) -> Self {
        Self {
            title: clip(title, WIDTH),
            text: text.to_owned(),
            offers,
            typed: String::new(),
            cursor: 0,
            choose: Box::new(choose),
        }
    }

    /// What has been typed already.
    pub fn typed(self, typed: &str) -> Self {
        Self { typed: typed.to_owned(), ..self }
    }

    /// Those whose names match best come first.
    fn matching(&self) -> Vec<&Offer> {
        let plain = |text: &str| text.to_lowercase().replace('-', " ");
        let typed = plain(&self.typed);
        let rank = |offer: &Offer| {
            let name = plain(&offer.name);
            let is_meant = plain(&offer.meaning).contains(&typed);
            let tests = [name == typed, name.starts_with(&typed), name.contains(&typed), is_meant];
            tests.into_iter().position(|passes| passes)
        };
        let mut matching: Vec<_> = self.offers.iter().filter(|it| rank(it).is_some()).collect();
        matching.sort_by_cached_key(|offer| rank(offer));
        matching
    }

    fn text_lines(&self, desk: &Desk) -> Vec<String> {
        let width = window_content(desk, WIDTH, 1).width;
        widgets::wrap(&self.text, width).into_iter().take(MOST_TEXT_LINES).collect()
    }

    /// It does not change with what is typed, so that nothing jumps.
    fn size(&self, desk: &Desk) -> (usize, usize) {
        (WIDTH, self.text_lines(desk).len() + 2 + self.offers.len().min(MOST_SHOWN))
    }

    /// The text, and the list. What is typed stands in the list's header.
    fn areas(&self, desk: &Desk, content: Rect) -> [Rect; 2] {
        let text = Constraint::Length(cells(self.text_lines(desk).len() + 1));
        Layout::vertical([text, Constraint::Min(3)]).areas(content)
    }

    fn table(&self) -> Table {
        Table { length: self.matching().len(), cursor: Some(self.cursor) }
    }
}

impl Dialog for Picker {
    fn handle(&mut self, desk: &Desk, event: &Event) -> Flow {
        if is_cancel(event) {
            return Flow::Close(Action::None);
        }
        let (width, height) = self.size(desk);
        let [_, list] = self.areas(desk, window_content(desk, width, height));
        let table = self.table();
        let chosen = match event {
            Event::Key(key) if key.code == KeyCode::Enter => Some(self.cursor),
            Event::Mouse(mouse) if widgets::is_click(*mouse) => {
                table.row_at(list, widgets::pointed_at(*mouse))
            }
            _ => None,
        };
        if let Some(offer) = chosen.and_then(|chosen| self.matching().get(chosen).copied()) {
            return Flow::Close((self.choose)(offer.answer.clone()));
        }
        if let Some(letter) = letter(event) {
            self.typed.push(letter);
            self.cursor = 0;
        } else if event.as_key_event().is_some_and(|key| key.code == KeyCode::Backspace) {
            self.typed.pop();
            self.cursor = 0;
        } else if let Some(by) = movement(event, table.page(list).len()) {
            self.cursor = stepped(self.cursor, by, table.length);
        }
        Flow::Stay
    }

    fn draw(&self, desk: &Desk, buffer: &mut Buffer) -> Option<Position> {
        let theme = desk.theme();
        let keys = "type to narrow · enter choose · esc back";
        let [text, list] =
            self.areas(desk, window(desk, buffer, &self.title, keys, self.size(desk)));
        for (offset, line) in self.text_lines(desk).into_iter().enumerate() {
            widgets::line(buffer, text, offset, line);
        }
        let matching = self.matching();
        self.table().draw(buffer, list, theme, &[Column::left(""), Column::left("")], |index| {
            let Offer { name, meaning, is_likely, .. } = matching[index];
            let style = if *is_likely { theme.good() } else { Style::new() };
            let meaning = Line::styled(printable(meaning), theme.muted());
            vec![Line::styled(printable(name), style), meaning]
        });
        if matching.is_empty() {
            widgets::line(buffer, list, 1, Line::styled(" Nothing matches.", theme.muted()));
        }
        let field = Line::from(vec![Span::styled("› ", theme.accent()), Span::raw(&self.typed)]);
        let x = list.x.saturating_add(cells(field.width())).min(list.right());
        widgets::line(buffer, list, 0, field);
        Some(Position::new(x, list.y))
    }
}
