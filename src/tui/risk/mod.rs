//! The Risk view.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::app::App;
use super::commands::Command;
use super::pane::Pane;

#[derive(Default)]
pub struct RiskView {}

pub struct RiskPane;

impl Pane for RiskPane {
    fn title(&self) -> &'static str {
        "Risk"
    }

    fn commands(&self) -> &'static [Command] {
        &[]
    }

    fn draw(&self, _app: &App, _area: Rect, _buffer: &mut Buffer) {}

    fn refresh(&self, _app: &mut App) {}
}
