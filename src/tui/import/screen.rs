//! The mapping screen's state, and what its keys and clicks ask for.

use crossterm::event::{Event, KeyCode, KeyModifiers};
use ratatui::layout::{Position, Rect};
use unicode_width::UnicodeWidthStr;

use super::draft::{Draft, News, Topic};
use super::layout::{Areas, Window};
use super::result::Summary;
use super::rows::{self, Row, State};
use super::source::{Outcome, Reading, Source};
use crate::files::import::Answer;
use crate::tui::dialog::{is_cancel, movement};
use crate::tui::widgets;
use crate::tui::widgets::stepped;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Intent {
    /// Ask for the answer of the cursor's row, beginning with this letter.
    Change(Option<char>),
    Reset,
    NextDoubt,
    Proceed(Doubts),
    ShowResult,
    Cancel,
}

/// What is to become of the doubts that are left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Doubts {
    Settle,
    Leave,
}

/// A key in the footer, which can be clicked too.
pub struct Button {
    pub key: &'static str,
    pub label: &'static str,
    intent: Intent,
}

pub struct Screen {
    pub source: Source,
    pub draft: Draft,
    pub rows: Vec<Row>,
    pub cursor: usize,
    first_line: usize,
    /// Of the last reading, which is on show until the next has come.
    pub summary: Option<Summary>,
    reading: Option<Reading>,
    pub is_reading: bool,
    /// The user asked to go on before the reading had come.
    pub waiting: Option<Doubts>,
}

impl Screen {
    pub fn new(source: Source, draft: Draft) -> Self {
        let mut screen = Self {
            source,
            rows: rows::of(&draft),
            draft,
            cursor: 0,
            first_line: 0,
            summary: None,
            reading: None,
            is_reading: true,
            waiting: None,
        };
        screen.go_to_first_doubt();
        screen
    }

    pub fn row(&self) -> Option<&Row> {
        self.rows.get(self.cursor)
    }

    pub fn answer(&mut self, topic: &Topic, answer: Option<Answer>) {
        self.draft.answer(topic, answer);
        self.waiting = None;
        self.renew_rows();
    }

    /// Returns whether there were any.
    pub fn settle_doubts(&mut self) -> bool {
        let answers = self.draft.answers_as_read();
        for answer in &answers {
            self.draft.answers.give(answer.clone());
        }
        self.renew_rows();
        !answers.is_empty()
    }

    pub fn receive(&mut self, outcome: Outcome) -> News {
        let is_first = self.summary.is_none();
        let news = self.draft.learn(&outcome);
        self.is_reading = news == News::Suggestion;
        if !self.is_reading {
            self.summary = Some(Summary::of(&outcome, &self.draft));
            self.reading = outcome.ok();
        }
        self.renew_rows();
        if is_first {
            self.go_to_first_doubt();
        }
        news
    }

    pub fn is_readable(&self) -> bool {
        self.reading.is_some()
    }

    pub fn take_reading(&mut self) -> Option<Reading> {
        self.reading.take()
    }

    /// The cursor stays on its topic, while questions come and go above it.
    fn renew_rows(&mut self) {
        let topic = self.row().map(|row| row.topic.clone());
        self.rows = rows::of(&self.draft);
        let same = self.rows.iter().position(|row| Some(&row.topic) == topic.as_ref());
        self.cursor = same.unwrap_or(stepped(self.cursor, 0, self.rows.len()));
    }

    fn go_to_first_doubt(&mut self) {
        let may_fill_gap = |row: &Row| !self.draft.lacking.is_empty() && row.state == State::Idle;
        let is_open = |row: &Row| row.state.wants_attention() || may_fill_gap(row);
        self.cursor = self.rows.iter().position(is_open).unwrap_or(0);
    }

    /// Returns whether there is a question that stops the reading.
    pub fn go_to_obstacle(&mut self) -> bool {
        let obstacle = self.rows.iter().position(|row| row.state == State::Needed);
        self.cursor = obstacle.unwrap_or(self.cursor);
        obstacle.is_some()
    }

    pub fn go_to_next_doubt(&mut self) {
        let mut onwards = (self.cursor + 1..self.rows.len()).chain(0..self.cursor);
        let next = onwards.find(|&row| self.rows[row].state.wants_attention());
        self.cursor = next.unwrap_or(self.cursor);
    }

    pub fn count(&self, state: State) -> usize {
        self.rows.iter().filter(|row| row.state == state).count()
    }

    pub fn window(&self, list: Rect) -> Window {
        Window::new(&self.rows, self.cursor, self.first_line, list)
    }

    /// As many as fit, each with the width that it takes.
    pub fn buttons(&self, width: u16) -> Vec<(Button, usize)> {
        let button = |key, label, intent| Button { key, label, intent };
        let mut buttons = Vec::new();
        if self.is_readable() {
            buttons.push(button("enter", "accept", Intent::Proceed(Doubts::Settle)));
        }
        if !self.rows.is_empty() {
            buttons.push(button("space", "change", Intent::Change(None)));
        }
        if self.rows.iter().any(|row| row.state.wants_attention()) {
            buttons.push(button("tab", "next doubt", Intent::NextDoubt));
        }
        if self.is_readable() && self.count(State::InDoubt) > 0 {
            buttons.push(button("ctrl-o", "leave open", Intent::Proceed(Doubts::Leave)));
        }
        buttons.push(button("esc", "cancel", Intent::Cancel));
        buttons.push(button("?", "result", Intent::ShowResult));
        if self.row().is_some_and(|row| row.state == State::Answered) {
            buttons.push(button("backspace", "reset", Intent::Reset));
        }
        let mut used = 0;
        let measured = buttons.into_iter().map(|it| {
            let width = it.key.width() + it.label.width() + 3;
            (it, width)
        });
        let fits = |&(_, wanted): &(Button, usize)| {
            used += wanted;
            used <= usize::from(width) + 1
        };
        measured.take_while(fits).collect()
    }

    /// Letters begin an answer, so none of them is a command.
    pub fn handle(&mut self, event: &Event, screen: Rect) -> Option<Intent> {
        let areas = Areas::of(screen, &self.rows);
        self.first_line = self.window(areas.list).first;
        if is_cancel(event) {
            return Some(Intent::Cancel);
        }
        match letter(event) {
            Some('?') => return Some(Intent::ShowResult),
            Some(' ') => return Some(Intent::Change(None)),
            Some(letter) => return Some(Intent::Change(Some(letter))),
            None => {}
        }
        if let Some(by) = movement(event, areas.list.height.into()) {
            self.cursor = stepped(self.cursor, by, self.rows.len());
        }
        match event {
            Event::Key(key) => match (key.code, key.modifiers) {
                (KeyCode::Enter, _) => Some(Intent::Proceed(Doubts::Settle)),
                (KeyCode::Char('o'), KeyModifiers::CONTROL) => Some(Intent::Proceed(Doubts::Leave)),
                (KeyCode::Right, _) => Some(Intent::Change(None)),
                (KeyCode::Backspace | KeyCode::Delete, _) => Some(Intent::Reset),
                (KeyCode::Tab, _) => Some(Intent::NextDoubt),
                (KeyCode::F(1), _) => Some(Intent::ShowResult),
                _ => None,
            },
            Event::Mouse(mouse) if widgets::is_click(*mouse) => {
                self.click(widgets::pointed_at(*mouse), &areas)
            }
            _ => None,
        }
    }

    /// A click on the cursor's own row changes it.
    fn click(&mut self, position: Position, areas: &Areas) -> Option<Intent> {
        if areas.result.contains(position) || areas.flags.contains(position) {
            return Some(Intent::ShowResult);
        }
        if areas.footer.contains(position) {
            let mut right = 0;
            let mut buttons = self.buttons(areas.footer.width).into_iter();
            let hit = buttons.find(|(_, width)| {
                right += width;
                usize::from(position.x) < right
            });
            return hit.map(|(button, _)| button.intent);
        }
        let row = self.window(areas.list).row_at(position)?;
        let before = std::mem::replace(&mut self.cursor, row);
        (before == row).then_some(Intent::Change(None))
    }
}

/// The character that a key types, if it types one.
pub fn letter(event: &Event) -> Option<char> {
    let key = event.as_key_event().filter(|key| key.modifiers.is_empty())?;
    key.code.as_char().filter(|letter| !letter.is_control())
}
