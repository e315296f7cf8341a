//! The Replay view.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::app::App;
use super::commands::Command;
use super::pane::Pane;

#[derive(Default)]
pub struct ReplayView {}

pub struct ReplayPane;

impl Pane for ReplayPane {
    fn title(&self) -> &'static str {
        "Replay"
    }

    fn commands(&self) -> &'static [Command] {
        &[]
    }

    fn draw(&self, _app: &App, _area: Rect, _buffer: &mut Buffer) {}

    fn refresh(&self, _app: &mut App) {}
}
