//! A text to read and scroll.

use crossterm::event::{Event, KeyCode};
use ratatui::buffer::Buffer;
use ratatui::layout::Position;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::{Dialog, Flow, is_cancel, movement, window, window_content};
use crate::figures::Figures;
use crate::tui::action::Action;
use crate::tui::desk::Desk;
use crate::tui::widgets::{self, cells, stepped};
use crate::words::printable;

const WIDEST: usize = 96;

enum Block {
    Heading(String),
    Text(String),
    Figures(Figures),
    Entry(String, String),
}

pub struct Notice {
    title: String,
    blocks: Vec<Block>,
    scroll: usize,
}

impl Notice {
    pub fn new(title: &str) -> Self {
        Self { title: printable(title), blocks: Vec::new(), scroll: 0 }
    }

    pub fn heading(mut self, heading: &str) -> Self {
        self.blocks.push(Block::Heading(printable(heading)));
        self
    }

    pub fn text(mut self, text: &str) -> Self {
        self.blocks.extend(text.split('\n').map(|line| Block::Text(printable(line))));
        self
    }

    pub fn figures(mut self, figures: Figures) -> Self {
        self.blocks.push(Block::Figures(figures));
        self
    }

    /// A term with its meaning beside it.
    pub fn entry(mut self, term: &str, meaning: &str) -> Self {
        self.blocks.push(Block::Entry(printable(term), printable(meaning)));
        self
    }

    fn lines(&self, desk: &Desk) -> Vec<Line<'static>> {
        let width = window_content(desk, WIDEST, 1).width;
        let theme = desk.theme();
        let terms = self.blocks.iter().filter_map(|block| match block {
            Block::Entry(term, _) => Some(term.width() + 2),
            _ => None,
        });
        let indent = terms.max().unwrap_or(0).min(usize::from(width) / 3);
        let mut lines = Vec::new();
        for block in &self.blocks {
            match block {
                Block::Heading(heading) => {
                    if !lines.is_empty() {
                        lines.push(Line::default());
                    }
                    lines.push(Line::styled(heading.clone(), theme.strong()));
                }
                Block::Text(text) => {
                    lines.extend(widgets::wrap(text, width).into_iter().map(Line::from));
                }
                Block::Figures(figures) => lines.extend(widgets::figures(figures, width, theme)),
                Block::Entry(term, meaning) => {
                    let mut term = Span::styled(term.clone(), theme.accent());
                    if term.width() >= indent {
                        lines.push(std::mem::take(&mut term).into());
                    }
                    for text in widgets::wrap(meaning, width - cells(indent)) {
                        let gap = " ".repeat(indent.saturating_sub(term.width()));
                        lines.push(Line::from(vec![
                            std::mem::take(&mut term),
                            (gap + &text).into(),
                        ]));
                    }
                }
            }
        }
        lines
    }
}

impl Dialog for Notice {
    fn handle(&mut self, desk: &Desk, event: &Event) -> Flow {
        let length = self.lines(desk).len();
        let page = usize::from(window_content(desk, WIDEST, length).height);
        if let Some(by) = movement(event, page.saturating_sub(1)) {
            self.scroll = stepped(self.scroll, by, length - page + 1);
        }
        let code = event.as_key_event().map(|key| key.code);
        let closes = matches!(code, Some(KeyCode::Enter | KeyCode::Char('q' | '?')));
        if closes || is_cancel(event) { Flow::Close(Action::None) } else { Flow::Stay }
    }

    fn draw(&self, desk: &Desk, buffer: &mut Buffer) -> Option<Position> {
        let lines = self.lines(desk);
        let width =
            lines.iter().map(Line::width).max().unwrap_or(0).max(self.title.width()).max(24);
        let hidden = lines.len() - usize::from(window_content(desk, width, lines.len()).height);
        let keys = if hidden == 0 {
            "esc close"
        } else if self.scroll < hidden {
            "↓ more · esc close"
        } else {
            "↑ back · esc close"
        };
        let area = window(desk, buffer, &self.title, keys, (width, lines.len()));
        let shown = lines.into_iter().skip(self.scroll.min(hidden)).take(area.height.into());
        shown.enumerate().for_each(|(offset, line)| widgets::line(buffer, area, offset, line));
        None
    }
}
