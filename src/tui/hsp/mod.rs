//! The HSP view.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::app::App;
use super::commands::Command;
use super::pane::Pane;

#[derive(Default)]
pub struct HspView {}

pub struct HspPane;

impl Pane for HspPane {
    fn title(&self) -> &'static str {
        "HSP"
    }

    fn commands(&self) -> &'static [Command] {
        &[]
    }

    fn draw(&self, _app: &App, _area: Rect, _buffer: &mut Buffer) {}

    fn refresh(&self, _app: &mut App) {}
}
