//! The Plan view: the Gantt chart, the tables beside it, and the keys that edit what is selected.

mod details;
mod edits;
mod facts;
mod freeze;
mod gantt;
mod keys;
mod layout;
mod machines;
mod messages;
mod mouse;
mod routing;
mod selection;
mod tables;
#[cfg(test)]
mod tests;

use crossterm::event::MouseEvent;
pub use gantt::LEGEND;
use layout::Areas;
use ratatui::buffer::Buffer;

use super::action::Action;
use super::chart::{Layout, Viewport};
use super::command::{Command, HasCommands};
use super::desk::Desk;
use super::pane::Pane;
use super::widgets;
use crate::shop::OpId;

/// What the up and down keys move through.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Focus {
    #[default]
    Chart,
    /// The table of jobs, or of machines.
    Table,
    List,
    Imposed,
}

#[derive(Default)]
pub struct PlanView {
    viewport: Viewport,
    focus: Focus,
    rows: tables::Rows,
    /// The cursor among the constraints.
    imposed: usize,
    grip: Option<mouse::Grip>,
    drag: Option<mouse::Drag>,
    /// The selection that was last scrolled into view, and the index of its row.
    revealed: Option<(OpId, usize)>,
}

/// Scrolls to the selection when it has changed, or gone to another row.
fn reveal_selection(view: &mut PlanView, desk: &Desk) {
    let Some(slot) = desk.selected.and_then(|op| desk.workspace.plan().slot(op)) else { return };
    let wanted = desk.selected.zip(gantt::rows(view, desk).index_of(slot.machine));
    if view.revealed != wanted {
        let layout = gantt::layout(view, desk);
        view.viewport.reveal(&layout, slot);
        view.revealed = wanted;
    }
}

impl HasCommands for PlanView {
    const COMMANDS: &'static [Command<Self>] = keys::COMMANDS;
}

impl Pane for PlanView {
    fn draw(&self, desk: &Desk, buffer: &mut Buffer) {
        if desk.shop().jobs().is_empty() {
            return messages::draw_welcome(desk, desk.body, buffer);
        }
        let areas = Areas::of(self, desk);
        widgets::paragraph(buffer, areas.banner, messages::banner(desk));
        gantt::draw(self, desk, buffer);
        tables::draw_table(self, desk, areas.table, buffer);
        tables::draw_list(self, desk, areas.list, buffer);
        tables::draw_imposed(self, desk, areas.imposed, buffer);
        details::draw(desk, areas.details, buffer);
    }

    fn refresh(&mut self, desk: &Desk) -> Action {
        self.rows.refresh(&desk.workspace);
        let constraints = desk.shop().constraints().len();
        self.imposed = widgets::stepped(self.imposed, 0, constraints);
        if constraints == 0 && self.focus == Focus::Imposed {
            self.focus = Focus::Chart;
        }
        if desk.selected.is_none() {
            return Action::Select(desk.shop().ops().keys().next());
        }
        reveal_selection(self, desk);
        Action::None
    }

    fn chart(&self, desk: &Desk) -> Option<Layout> {
        Some(gantt::layout(self, desk))
    }

    fn viewport(&mut self) -> Option<&mut Viewport> {
        Some(&mut self.viewport)
    }

    fn mouse(&mut self, desk: &Desk, event: MouseEvent) -> Action {
        mouse::handle(self, desk, event)
    }
}
