//! The Compare view: the current plan and the kept ones side by side, and two of them overlaid.

mod actions;
mod comparison;
mod draw;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use actions::keep;
use comparison::{ComparedPlan, Comparison, Pair};
use crossterm::event::MouseEvent;
use ratatui::buffer::Buffer;

use super::action::Action;
use super::chart::{Layout, Viewport};
use super::command::{Command, HasCommands};
use super::desk::Desk;
use super::pane::Pane;
use super::widgets::stepped;
use super::worker::Worker;
use crate::shop::MachineId;
use crate::tui::widgets;

#[derive(Default)]
pub struct CompareView {
    /// The last stays on show while the next is worked out, unless the shop has changed.
    comparison: Option<Comparison>,
    /// The workspace's revision that was last asked about.
    revision: u64,
    comparing: Option<Worker>,
    pair: Pair,
    viewport: Viewport,
    filling: Option<Worker>,
}

impl CompareView {
    fn rows(&self) -> &[Arc<ComparedPlan>] {
        self.comparison.as_ref().map_or(&[], |comparison| &comparison.rows)
    }

    fn chosen(&self) -> Option<&ComparedPlan> {
        self.rows().get(self.pair.chosen).map(Arc::as_ref)
    }

    fn base(&self) -> Option<&ComparedPlan> {
        self.comparison.as_ref()?.base()
    }

    fn compare_again(&mut self, desk: &Desk) {
        self.revision = desk.workspace.revision();
        self.comparison.take_if(|comparison| !Arc::ptr_eq(&comparison.shop, desk.shop()));
        let earlier = self.rows().to_vec();
        let shop = desk.shop().clone();
        let snapshot = desk.workspace.snapshot();
        let kept = desk.workspace.plans().to_vec();
        self.comparing = Some(desk.workers.spawn(move |link| {
            let plans = [snapshot.current()].into_iter().chain(kept).collect();
            let comparison = Comparison::new(shop, plans, &earlier);
            link.set(|view: &mut Self| view.comparison = Some(comparison));
        }));
    }
}

impl HasCommands for CompareView {
    const COMMANDS: &'static [Command<Self>] = actions::COMMANDS;
}

impl Pane for CompareView {
    fn draw(&self, desk: &Desk, buffer: &mut Buffer) {
        draw::draw(self, desk, buffer);
    }

    fn refresh(&mut self, desk: &Desk) -> Action {
        let length = desk.workspace.plans().len() + 1;
        let is_first_look = self.comparing.is_none();
        self.pair.chosen = stepped(self.pair.chosen, is_first_look.into(), length);
        self.pair.base = stepped(self.pair.base, 0, length);
        if is_first_look || self.revision != desk.workspace.revision() {
            self.compare_again(desk);
        }
        if let Some(comparison) = &mut self.comparison {
            comparison.overlay(self.pair);
        }
        Action::None
    }

    fn chart(&self, desk: &Desk) -> Option<Layout> {
        Some(draw::layout(self, desk))
    }

    fn viewport(&mut self) -> Option<&mut Viewport> {
        Some(&mut self.viewport)
    }

    fn machine(&self, desk: &Desk) -> Option<MachineId> {
        Some(self.chosen()?.plan.slot(desk.selected?)?.machine)
    }

    fn mouse(&mut self, desk: &Desk, event: MouseEvent) -> Action {
        let layout = draw::layout(self, desk);
        if !widgets::is_click(event) {
            self.viewport.wheel(&layout, event);
            return Action::None;
        }
        let position = widgets::pointed_at(event);
        let (table, area) = draw::table(self, desk);
        self.pair.chosen = table.row_at(area, position).unwrap_or(self.pair.chosen);
        let row = self.chosen();
        Action::select_if_any(row.and_then(|row| layout.op_at(desk.shop(), &row.plan, position)))
    }
}
