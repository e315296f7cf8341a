//! The Plan view.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::app::App;
use super::commands::Command;
use super::pane::Pane;

#[derive(Default)]
pub struct PlanView {}

pub struct PlanPane;

impl Pane for PlanPane {
    fn title(&self) -> &'static str {
        "Plan"
    }

    fn commands(&self) -> &'static [Command] {
        &[]
    }

    fn draw(&self, _app: &App, _area: Rect, _buffer: &mut Buffer) {}

    fn refresh(&self, _app: &mut App) {}
}
pub const LEGEND: &[(&str, &str)] = &[];
