//! What takes over the keys for a while: a prompt, a menu, or a text to read.

mod menu;
mod notice;
mod prompt;

use crossterm::event::{Event, KeyCode, KeyModifiers};
pub use menu::Menu;
pub use notice::Notice;
pub use prompt::Prompt;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Padding, Widget};

use super::action::Action;
use super::desk::Desk;
use super::widgets::{self, cells};

pub enum Flow {
    Stay,
    Close(Action),
    /// Closes, unless the action is refused.
    Submit(Action),
}

pub trait Dialog {
    /// Gets every key, paste and mouse event while it is on top.
    fn handle(&mut self, desk: &Desk, event: &Event) -> Flow;

    /// Told why what it submitted was refused.
    fn refused(&mut self, _why: String) {}

    /// Draws over the whole screen, and returns where the text cursor goes, if anywhere.
    fn draw(&self, desk: &Desk, buffer: &mut Buffer) -> Option<Position>;
}

pub fn is_cancel(event: &Event) -> bool {
    event.as_key_event().is_some_and(|key| {
        key.code == KeyCode::Esc
            || (key.code, key.modifiers) == (KeyCode::Char('c'), KeyModifiers::CONTROL)
    })
}

/// How far an event moves through a list of which `page` rows are on show.
pub fn movement(event: &Event, page: usize) -> Option<isize> {
    let page = page.cast_signed().max(1);
    match event {
        Event::Key(key) => match key.code {
            KeyCode::Up | KeyCode::Char('k') => Some(-1),
            KeyCode::Down | KeyCode::Char('j') => Some(1),
            KeyCode::PageUp => Some(-page),
            KeyCode::PageDown => Some(page),
            KeyCode::Home => Some(isize::MIN),
            KeyCode::End => Some(isize::MAX),
            _ => None,
        },
        Event::Mouse(mouse) => widgets::wheel_step(*mouse),
        _ => None,
    }
}

fn border() -> Block<'static> {
    Block::bordered().border_type(BorderType::Rounded).padding(Padding::horizontal(1))
}

fn outline(desk: &Desk, width: usize, height: usize) -> Rect {
    let width = cells(width + 4);
    let height = cells(height.saturating_add(2));
    desk.screen.centered(Constraint::Length(width), Constraint::Length(height))
}

/// The room inside a centred window whose content wants this size. It may be less.
pub fn window_content(desk: &Desk, width: usize, height: usize) -> Rect {
    border().inner(outline(desk, width, height))
}

/// Draws a centred window with its keys on the bottom edge, and returns the room inside it.
pub fn window(
    desk: &Desk,
    buffer: &mut Buffer,
    title: &str,
    keys: &str,
    (width, height): (usize, usize),
) -> Rect {
    let area = outline(desk, width, height);
    let theme = desk.theme();
    Clear.render(area, buffer);
    border()
        .border_style(theme.muted())
        .title(Span::styled(format!(" {title} "), theme.accent()))
        .title_bottom(Line::from(format!(" {keys} ")).right_aligned())
        .render(area, buffer);
    border().inner(area)
}
