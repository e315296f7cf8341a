//! What the workbench needs of a view.

use std::time::Duration;

use crossterm::event::MouseEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::app::App;
use super::chart::{Layout, Viewport};
use super::commands::Command;
use super::{changes, compare, hsp, plan, replay, risk, why};
use crate::shop::MachineId;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum View {
    #[default]
    Plan,
    Hsp,
    Replay,
    Risk,
    Compare,
    Changes,
    Why,
}

impl View {
    pub const ALL: [Self; 7] =
        [Self::Plan, Self::Hsp, Self::Replay, Self::Risk, Self::Compare, Self::Changes, Self::Why];

    /// The command that shows it.
    pub fn command(self) -> &'static str {
        match self {
            Self::Plan => "show-plan",
            Self::Hsp => "show-hsp",
            Self::Replay => "show-replay",
            Self::Risk => "show-risk",
            Self::Compare => "show-compare",
            Self::Changes => "show-changes",
            Self::Why => "show-why",
        }
    }

    pub fn pane(self) -> &'static dyn Pane {
        match self {
            Self::Plan => &plan::PlanPane,
            Self::Hsp => &hsp::HspPane,
            Self::Replay => &replay::ReplayPane,
            Self::Risk => &risk::RiskPane,
            Self::Compare => &compare::ComparePane,
            Self::Changes => &changes::ChangesPane,
            Self::Why => &why::WhyPane,
        }
    }
}

/// A view's behaviour. Its state is a field of [`App`], and its area is [`App::body`].
pub trait Pane {
    fn title(&self) -> &'static str;

    /// Its part of the command table. These keys win over the global ones.
    fn commands(&self) -> &'static [Command];

    /// The area may be of any size, down to nothing.
    fn draw(&self, app: &App, area: Rect, buffer: &mut Buffer);

    /// Runs after every change while the view is on show, and before it is drawn: the place to
    /// notice a new revision of the workspace, and to start work.
    fn refresh(&self, app: &mut App);

    /// Runs when another view takes its place.
    fn leave(&self, _app: &mut App) {}

    /// While this holds, [`Pane::animate`] runs about 30 times a second.
    fn is_animating(&self, _app: &App) -> bool {
        false
    }

    fn animate(&self, _app: &mut App, _elapsed: Duration) {}

    /// The Gantt chart on show. With [`Pane::viewport`], it gets the view the keys that zoom and scroll.
    fn chart(&self, _app: &App) -> Option<Layout> {
        None
    }

    fn viewport<'a>(&self, _app: &'a mut App) -> Option<&'a mut Viewport> {
        None
    }

    /// The machine in hand on that chart.
    fn machine(&self, app: &App) -> Option<MachineId> {
        app.selected_machine()
    }

    fn mouse(&self, _app: &mut App, _event: MouseEvent) {}
}
