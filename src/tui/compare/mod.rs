//! The Compare view: the current plan and the kept ones side by side, and two of them overlaid.

mod actions;
mod draw;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use actions::keep;
use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Position;

use super::action::Action;
use super::chart::{Layout, Viewport};
use super::command::{Command, HasCommands};
use super::desk::Desk;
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

impl HasCommands for CompareView {
    const COMMANDS: &'static [Command<Self>] = actions::COMMANDS;
}

impl Pane for CompareView {
    fn draw(&self, desk: &Desk, buffer: &mut Buffer) {
        draw::draw(self, desk, buffer);
    }

    fn refresh(&mut self, desk: &Desk) -> Action {
        let workspace = &desk.workspace;
        let wanted = (workspace.revision(), workspace.shop_revision());
        if self.made_for == wanted {
            return Action::None;
        }
        // While a search streams plans in, only the first row changes.
        let mut old = std::mem::take(&mut self.rows);
        old.retain(|_| self.made_for.1 == wanted.1);
        let current = workspace.current();
        let row = |kept: &NamedPlan| {
            let same = old.iter().position(|row| Arc::ptr_eq(&row.kept.jobs, &kept.jobs));
            same.map_or_else(|| Row::new(desk.shop(), kept.clone()), |place| old.swap_remove(place))
        };
        self.rows = [&current].into_iter().chain(workspace.plans()).map(row).collect();
        let is_first_look = self.made_for == (0, 0);
        self.cursor = stepped(self.cursor, is_first_look.into(), self.rows.len());
        self.base = stepped(self.base, 0, self.rows.len());
        self.made_for = wanted;
        Action::None
    }

    fn chart(&self, desk: &Desk) -> Option<Layout> {
        Some(draw::layout(self, desk))
    }

    fn viewport(&mut self) -> Option<&mut Viewport> {
        Some(&mut self.viewport)
    }

    fn machine(&self, desk: &Desk) -> Option<MachineId> {
        Some(self.rows.get(self.cursor)?.plan.slot(desk.selected?)?.machine)
    }

    fn mouse(&mut self, desk: &Desk, event: MouseEvent) -> Action {
        let layout = draw::layout(self, desk);
        if event.kind != MouseEventKind::Down(MouseButton::Left) {
            self.viewport.wheel(&layout, event);
            return Action::None;
        }
        let position = Position::new(event.column, event.row);
        let (table, area) = draw::table(self, desk);
        self.cursor = table.row_at(area, position).unwrap_or(self.cursor);
        let row = self.rows.get(self.cursor);
        Action::select_if_any(row.and_then(|row| layout.op_at(desk.shop(), &row.plan, position)))
    }
}
