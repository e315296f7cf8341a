//! The Plan view: the Gantt chart, the tables beside it, and the keys that edit what is selected.

mod colouring;
mod details;
mod edits;
mod facts;
mod freeze;
mod gantt;
mod imposed;
mod keys;
mod layout;
mod list;
mod machines;
mod messages;
mod mouse;
mod overview;
mod routing;
mod rows;
mod search;
mod selection;
mod tables;
#[cfg(test)]
mod tests;

use std::ops::Range;

use colouring::Colouring;
use crossterm::event::MouseEvent;
pub use gantt::LEGEND;
use layout::Areas;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use rows::{Field, TableRows};

use super::action::Action;
use super::chart::{Layout, Viewport};
use super::command::{Command, HasCommands};
use super::desk::Desk;
use super::pane::Pane;
use super::theme::{Theme, has_more_jobs_than_colours};
use super::widgets;
use crate::shop::{OpId, Time};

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

/// What the chart has a row for.
#[derive(Clone, Copy, Debug, PartialEq)]
enum ChartOf {
    Machines,
    Jobs,
}

pub struct PlanView {
    chart: ChartOf,
    viewport: Viewport,
    /// The chart of jobs opens on the whole plan, where the due dates are.
    jobs_viewport: Viewport,
    colouring: Colouring,
    focus: Focus,
    rows: TableRows,
    /// The cursor among the constraints.
    imposed: usize,
    grip: Option<mouse::Grip>,
    drag: Option<mouse::Drag>,
    /// The selection that was last scrolled into view, and the index of its row.
    revealed: Option<(OpId, usize)>,
    /// The selection that the view made itself, for as long as it stands.
    suggested: Option<OpId>,
}

impl Default for PlanView {
    fn default() -> Self {
        Self {
            chart: ChartOf::Machines,
            viewport: Viewport::ahead(),
            jobs_viewport: Viewport::default(),
            colouring: Colouring::default(),
            focus: Focus::default(),
            rows: TableRows::default(),
            imposed: 0,
            grip: None,
            drag: None,
            revealed: None,
            suggested: None,
        }
    }
}

impl PlanView {
    /// Shows the machines over a span of time.
    pub fn look_at(&mut self, span: Range<Time>) {
        self.chart = ChartOf::Machines;
        self.focus = Focus::Chart;
        self.viewport.show(span);
        self.revealed = None;
        self.suggested = None;
    }

    /// Draws the rule above one of the panels that can have the focus, and returns the room under it.
    fn panel(
        &self,
        focus: Focus,
        title: &str,
        theme: Theme,
        area: Rect,
        buffer: &mut Buffer,
    ) -> Rect {
        let style = if self.focus == focus { theme.active() } else { theme.accent() };
        widgets::styled_panel(buffer, area, theme, title, style)
    }

    fn viewport_mut(&mut self) -> &mut Viewport {
        if self.chart == ChartOf::Jobs { &mut self.jobs_viewport } else { &mut self.viewport }
    }

    /// Until the user selects or edits, the first row is selected, and the chart stays on today.
    fn suggest(&mut self, desk: &Desk) -> Action {
        let shop = desk.shop();
        if self.suggested.is_none() && has_more_jobs_than_colours(shop) {
            self.rows.sort_by(Some(Field::Slack));
            self.rows.refresh(&desk.workspace);
        }
        let first = self.rows.jobs.first().copied().or(shop.jobs().keys().next());
        self.suggested = first.map(|job| selection::first_open_step(shop, job));
        Action::Select(self.suggested)
    }

    /// Scrolls to the selection when it has changed, or gone to another row.
    fn reveal_selection(&mut self, desk: &Desk) {
        let Some(slot) = desk.selected.and_then(|op| desk.workspace.plan().slot(op)) else {
            return;
        };
        let wanted = desk.selected.zip(gantt::rows(self, desk).index_of(slot.machine));
        if self.revealed != wanted {
            let layout = gantt::layout(self, desk);
            self.viewport_mut().reveal(&layout, slot);
            self.revealed = wanted;
        }
    }
}

fn turn_chart(view: &mut PlanView, _: &Desk) -> Action {
    view.chart = if view.chart == ChartOf::Jobs { ChartOf::Machines } else { ChartOf::Jobs };
    view.revealed = None;
    Action::None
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
        let layout = gantt::layout(self, desk);
        overview::draw(self, desk, &layout.scale, areas.overview, buffer);
        gantt::draw(self, desk, &layout, buffer);
        tables::draw(self, desk, areas.table, buffer);
        list::draw(self, desk, areas.list, buffer);
        imposed::draw(self, desk, areas.imposed, buffer);
        details::draw(desk, areas.details, buffer);
    }

    fn refresh(&mut self, desk: &Desk) -> Action {
        self.rows.refresh(&desk.workspace);
        self.colouring.refresh(desk);
        let constraints = desk.shop().constraints().len();
        self.imposed = widgets::stepped(self.imposed, 0, constraints);
        if constraints == 0 && self.focus == Focus::Imposed {
            self.focus = Focus::Chart;
        }
        let is_untouched = desk.workspace.steps() == 0 && self.suggested.is_some();
        if desk.selected.is_none() || is_untouched && desk.selected == self.suggested {
            return self.suggest(desk);
        }
        if desk.selected != self.suggested {
            self.suggested = None;
            self.reveal_selection(desk);
        }
        Action::None
    }

    fn chart(&self, desk: &Desk) -> Option<Layout> {
        Some(gantt::layout(self, desk))
    }

    fn viewport(&mut self) -> Option<&mut Viewport> {
        Some(self.viewport_mut())
    }

    fn mouse(&mut self, desk: &Desk, event: MouseEvent) -> Action {
        mouse::handle(self, desk, event)
    }
}
