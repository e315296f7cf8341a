//! What the workbench needs of a view.

use std::time::Duration;

use crossterm::event::MouseEvent;
use ratatui::buffer::Buffer;

use super::action::Action;
use super::chart::{Layout, Viewport};
use super::command::Commanded;
use super::desk::Desk;
use crate::shop::MachineId;

/// Animation has about 30 frames a second.
pub const FRAME: Duration = Duration::from_millis(33);

/// How good the schedule is that a view shows in place of the workspace's plan.
pub struct Headline {
    /// From the shortest to the fullest.
    pub forms: [String; 3],
    pub is_late: bool,
}

/// A view's state and behaviour. Its keys win over the global ones.
pub trait Pane: Commanded {
    /// Draws in [`Desk::body`], which may be of any size, down to nothing.
    fn draw(&self, desk: &Desk, buffer: &mut Buffer);

    /// Runs after every change while the view is on show, and before it is drawn: the place to
    /// notice a new revision of the workspace, and to start work.
    fn refresh(&mut self, desk: &Desk) -> Action;

    /// What the top line says, if not how good the workspace's plan is.
    fn headline(&self, _desk: &Desk) -> Option<Headline> {
        None
    }

    /// Runs when another view takes its place.
    fn leave(&mut self, _desk: &Desk) -> Action {
        Action::None
    }

    /// While the view moves by itself: how soon [`Pane::animate`] is to run.
    fn next_frame(&self) -> Option<Duration> {
        None
    }

    fn animate(&mut self, _desk: &Desk, _elapsed: Duration) -> Action {
        Action::None
    }

    /// The Gantt chart on show. With [`Pane::viewport`], it gets the view the keys that zoom and scroll.
    fn chart(&self, _desk: &Desk) -> Option<Layout> {
        None
    }

    fn viewport(&mut self) -> Option<&mut Viewport> {
        None
    }

    /// The machine in hand on that chart.
    fn machine(&self, desk: &Desk) -> Option<MachineId> {
        desk.selected_machine()
    }

    fn mouse(&mut self, desk: &Desk, event: MouseEvent) -> Action;
}
