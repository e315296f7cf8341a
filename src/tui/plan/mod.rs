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
use ratatui::layout::Rect;

use super::app::App;
use super::chart::{Layout, Viewport};
use super::commands::Command;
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
fn reveal_selection(app: &mut App) {
    let Some(slot) = app.selected.and_then(|op| app.workspace.plan().slot(op)) else { return };
    let wanted = app.selected.zip(gantt::rows(app).index_of(slot.machine));
    if app.plan.revealed != wanted {
        let layout = gantt::layout(app);
        app.plan.viewport.reveal(&layout, slot);
        app.plan.revealed = wanted;
    }
}

pub struct PlanPane;

impl Pane for PlanPane {
    fn title(&self) -> &'static str {
        "Plan"
    }

    fn commands(&self) -> &'static [Command] {
        keys::COMMANDS
    }

    fn draw(&self, app: &App, area: Rect, buffer: &mut Buffer) {
        if app.shop().jobs().is_empty() {
            return messages::draw_welcome(app, area, buffer);
        }
        let areas = Areas::of(app);
        widgets::paragraph(buffer, areas.banner, messages::banner(app));
        gantt::draw(app, buffer);
        tables::draw_table(app, areas.table, buffer);
        tables::draw_list(app, areas.list, buffer);
        tables::draw_imposed(app, areas.imposed, buffer);
        details::draw(app, areas.details, buffer);
    }

    fn refresh(&self, app: &mut App) {
        app.plan.rows.refresh(&app.workspace);
        let constraints = app.shop().constraints().len();
        app.plan.imposed = widgets::stepped(app.plan.imposed, 0, constraints);
        if constraints == 0 && app.plan.focus == Focus::Imposed {
            app.plan.focus = Focus::Chart;
        }
        if app.selected.is_none() && !app.shop().ops().is_empty() {
            app.selected = Some(OpId::new(0));
        }
        reveal_selection(app);
    }

    fn chart(&self, app: &App) -> Option<Layout> {
        Some(gantt::layout(app))
    }

    fn viewport<'a>(&self, app: &'a mut App) -> Option<&'a mut Viewport> {
        Some(&mut app.plan.viewport)
    }

    fn mouse(&self, app: &mut App, event: MouseEvent) {
        mouse::handle(app, event);
    }
}
