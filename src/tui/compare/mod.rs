//! The Compare view.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::app::App;
use super::commands::Command;
use super::pane::Pane;

#[derive(Default)]
pub struct CompareView {}

pub struct ComparePane;

impl Pane for ComparePane {
    fn title(&self) -> &'static str {
        "Compare"
    }

    fn commands(&self) -> &'static [Command] {
        &[]
    }

    fn draw(&self, _app: &App, _area: Rect, _buffer: &mut Buffer) {}

    fn refresh(&self, _app: &mut App) {}
}
