//! Lessons and the glossary.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::app::App;
use super::commands::Command;

#[derive(Default)]
pub struct Lessons {}

/// These win over every view's keys, so each needs a `when`.
pub const COMMANDS: &[Command] = &[];

/// Offers the list of lessons.
pub fn choose(_app: &mut App) {}

/// `isp learn`: the named lesson, or the list.
pub fn start(_app: &mut App, _lesson: Option<&str>) -> Result<(), String> {
    Ok(())
}

/// Ends any lesson, and brings the user's own workspace back.
pub fn leave(_app: &mut App) {}

/// Whether the workspace on show is a lesson's.
pub fn is_running(_app: &App) -> bool {
    false
}

pub fn glossary(_app: &mut App) {}

/// The rows that the lesson needs under the view.
pub fn height(_app: &App, _width: u16) -> u16 {
    0
}

pub fn draw(_app: &App, _area: Rect, _buffer: &mut Buffer) {}

/// Runs after every change, once the view has refreshed.
pub fn refresh(_app: &mut App) {}
