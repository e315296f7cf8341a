//! The Compare view: the current plan and the kept ones side by side, and two of them overlaid.

mod actions;
mod draw;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use actions::keep;
use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::app::App;
use super::chart::{Layout, Viewport};
use super::commands::Command;
use super::pane::Pane;
use super::widgets::stepped;
use super::worker::Worker;
use crate::plan::{Measures, NamedPlan, Plan, Usage, check};
use crate::shop::{MachineId, Shop};

/// A plan as it stands against today's shop. The first row is the current plan.
struct Row {
    kept: NamedPlan,
    plan: Plan,
    measures: Measures,
    /// Over all machines that have a queue, in percent.
    utilisation: Option<f64>,
    /// Why it no longer fits.
    fault: Option<String>,
}

impl Row {
    fn new(shop: &Shop, kept: NamedPlan) -> Self {
        let plan = kept.plan(shop);
        let fault = || check(shop, &plan).err().map(|fault| fault.why);
        Self {
            measures: Measures::of(shop, &plan),
            utilisation: Usage::overall_utilisation(&Usage::of(shop, &plan)),
            fault: lost_machine(shop, &kept).or_else(fault),
            plan,
            kept,
        }
    }
}

/// Work on a machine that is gone or unable drops out of a kept plan, and the check would only
/// call it unplanned.
fn lost_machine(shop: &Shop, kept: &NamedPlan) -> Option<String> {
    kept.jobs.iter().find_map(|planned| {
        let ops = shop.job(shop.job_named(&planned.name)?).ops.clone();
        let mut steps = ops.zip(&planned.steps);
        let (op, step) = steps.find(|(op, step)| shop.machine_for(*op, &step.machine).is_none())?;
        let why = match shop.resource_named(&step.machine) {
            Some(_) => "can no longer do it",
            None => "is gone",
        };
        Some(format!("it has {} on {}, which {why}", shop.op_name(op), step.machine))
    })
}

#[derive(Default)]
pub struct CompareView {
    rows: Vec<Row>,
    /// The workspace's revision and shop revision that the rows are of.
    made_for: (u64, u64),
    cursor: usize,
    /// The row that the cursor's is overlaid with.
    base: usize,
    viewport: Viewport,
    filling: Option<Worker>,
}

pub struct ComparePane;

impl Pane for ComparePane {
    fn title(&self) -> &'static str {
        "Compare"
    }

    fn commands(&self) -> &'static [Command] {
        actions::COMMANDS
    }

    fn draw(&self, app: &App, _: Rect, buffer: &mut Buffer) {
        draw::draw(app, buffer);
    }

    fn refresh(&self, app: &mut App) {
        let (view, workspace) = (&mut app.compare, &app.workspace);
        let (shop, wanted) = (workspace.shop(), (workspace.revision(), workspace.shop_revision()));
        if view.made_for == wanted {
            return;
        }
        // While a search streams plans in, only the first row changes.
        let mut old = std::mem::take(&mut view.rows);
        old.retain(|_| view.made_for.1 == wanted.1);
        let current = workspace.current();
        let row = |kept: &NamedPlan| {
            let same = old.iter().position(|row| Arc::ptr_eq(&row.kept.jobs, &kept.jobs));
            same.map_or_else(|| Row::new(shop, kept.clone()), |place| old.swap_remove(place))
        };
        view.rows = [&current].into_iter().chain(workspace.plans()).map(row).collect();
        let is_first_look = view.made_for == (0, 0);
        view.cursor = stepped(view.cursor, is_first_look.into(), view.rows.len());
        view.base = stepped(view.base, 0, view.rows.len());
        view.made_for = wanted;
    }

    fn chart(&self, app: &App) -> Option<Layout> {
        Some(draw::layout(app))
    }

    fn viewport<'a>(&self, app: &'a mut App) -> Option<&'a mut Viewport> {
        Some(&mut app.compare.viewport)
    }

    fn machine(&self, app: &App) -> Option<MachineId> {
        let row = app.compare.rows.get(app.compare.cursor)?;
        Some(row.plan.slot(app.selected?)?.machine)
    }

    fn mouse(&self, app: &mut App, event: MouseEvent) {
        let (position, layout) = (Position::new(event.column, event.row), draw::layout(app));
        if event.kind != MouseEventKind::Down(MouseButton::Left) {
            return app.compare.viewport.wheel(&layout, event);
        }
        let (table, area) = draw::table(app);
        let shop = app.workspace.shop();
        let view = &mut app.compare;
        view.cursor = table.row_at(area, position).unwrap_or(view.cursor);
        let clicked =
            view.rows.get(view.cursor).and_then(|row| layout.op_at(shop, &row.plan, position));
        app.selected = clicked.or(app.selected);
    }
}
