//! The Changes view: what the floor would have to be told, and the price of telling it less.

mod actions;
mod draw;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crossterm::event::MouseEvent;
use ratatui::buffer::Buffer;

use super::action::Action;
use super::chart::{Layout, Viewport};
use super::command::{Command, HasCommands};
use super::desk::Desk;
use super::pane::Pane;
use super::worker::Worker;
use crate::plan::{ChangeCounts, ChangeList, Measures, Method, Plan, Reference, Revised, Revision};
use crate::shop::{OpId, Shop, Time, Value};
use crate::study::{self, Rung};

/// A plan that fits the shop, against the lists on the floor.
struct Alternative {
    plan: Plan,
    end: Time,
    value: Value,
    late: usize,
    newly_late: usize,
    counts: ChangeCounts,
    /// The operations that are changed or new, in the shop's order.
    touched: Vec<OpId>,
    /// When the old lists first cease to hold.
    first_change: Option<Time>,
    list: ChangeList,
}

impl Alternative {
    fn new(shop: &Shop, floor: &Reference, plan: Plan) -> Self {
        let revision = Revision::of(shop, floor, &plan);
        let touched = revision.ops.iter().filter(|(_, revised)| *revised != Revised::Shifted);
        let changed = revision.ops.iter().filter(|(_, revised)| revised.is_change());
        let felt = |&(op, _): &(OpId, _)| Some(plan.slot(op)?.start.min(floor.listing(op)?.start));
        Self {
            end: plan.end(),
            value: plan.value(shop),
            late: Measures::of(shop, &plan).late,
            newly_late: floor.newly_late(shop, &plan),
            counts: revision.counts(),
            touched: touched.map(|&(op, _)| op).collect(),
            first_change: changed.filter_map(felt).min().map(|time| time.max(shop.now())),
            list: ChangeList::of(shop, floor, &plan),
            plan,
        }
    }
}

/// What a narrow screen has under the ladder. A wide one has both.
#[derive(Clone, Copy, Default, PartialEq)]
enum Below {
    #[default]
    List,
    Chart,
}

#[derive(Default)]
pub struct ChangesView {
    /// The lists that changes are counted against, and the shop revision that they are numbered for.
    floor: Option<(Arc<Reference>, u64)>,
    /// The workspace's revision that `current` is of.
    revision: u64,
    /// The plan on show, if it fits.
    current: Option<Alternative>,
    /// Works out `current`.
    measuring: Option<Worker>,
    rungs: Vec<Alternative>,
    search: Option<Worker>,
    /// Why there are no rungs.
    failure: Option<String>,
    cursor: usize,
    /// The first instruction on show of the change list.
    scroll: usize,
    below: Below,
    viewport: Viewport,
}

impl ChangesView {
    /// The plan on show, and then the ladder.
    fn rows(&self) -> impl Iterator<Item = &Alternative> {
        self.current.iter().chain(&self.rungs)
    }

    fn chosen(&self) -> Option<&Alternative> {
        self.rows().nth(self.cursor)
    }

    fn is_on_rung(&self) -> bool {
        self.chosen().is_some() && (self.cursor > 0 || self.current.is_none())
    }

    /// The cursor stays on the rung with the same number of changes, or goes to the one below it.
    fn set_rungs(&mut self, rungs: Vec<Alternative>) {
        let first = usize::from(self.current.is_some());
        if self.is_on_rung() {
            let changed = self.rungs[self.cursor - first].counts.changed;
            let place = rungs.iter().rposition(|rung| rung.counts.changed <= changed);
            self.cursor = first + place.unwrap_or(0);
        }
        self.rungs = rungs;
    }
}

/// The ladder lasts as long as the shop and the floor's lists, so its rungs can be tried in turn.
fn refresh(view: &mut ChangesView, desk: &Desk) {
    let workspace = &desk.workspace;
    if view.revision == workspace.revision() {
        return;
    }
    let lists = Arc::new(workspace.lists_on_the_floor());
    let floor = Some((lists.clone(), workspace.shop_revision()));
    if view.floor != floor {
        let ChangesView { below, viewport, .. } = std::mem::take(view);
        *view = ChangesView { floor, below, viewport, ..Default::default() };
        if workspace.has_plan() {
            view.search = Some(search_for_rungs(desk, lists.clone()));
        }
    }
    view.revision = workspace.revision();
    let shop = desk.shop().clone();
    let plan = workspace.good_plan().cloned();
    view.measuring = Some(desk.workers.spawn(move |link| {
        let current = plan.map(|plan| Alternative::new(&shop, &lists, Plan::clone(&plan)));
        link.set(|view: &mut ChangesView| {
            view.current = current;
            view.measuring = None;
        });
    }));
}

fn search_for_rungs(desk: &Desk, floor: Arc<Reference>) -> Worker {
    let shop = desk.shop().clone();
    let options = desk.keeping(Method::Best, Reference::clone(&floor));
    desk.workers.spawn(move |link| {
        let outcome = study::ladder(&shop, &floor, &options, &link.stop, &mut |rungs| {
            let candidate = |rung: &Rung| Alternative::new(&shop, &floor, rung.plan.clone());
            let rungs = rungs.iter().map(candidate).collect();
            link.set(move |view: &mut ChangesView| view.set_rungs(rungs));
        });
        let failure = outcome.err().map(|no_plan| no_plan.to_string());
        link.set(move |view: &mut ChangesView| {
            view.failure = failure;
            view.search = None;
        });
    })
}

impl HasCommands for ChangesView {
    const COMMANDS: &'static [Command<Self>] = actions::COMMANDS;
}

impl Pane for ChangesView {
    fn draw(&self, desk: &Desk, buffer: &mut Buffer) {
        draw::draw(self, desk, buffer);
    }

    fn refresh(&mut self, desk: &Desk) -> Action {
        refresh(self, desk);
        Action::None
    }

    /// Only a finished ladder is worth keeping.
    fn leave(&mut self, _: &Desk) -> Action {
        if self.search.is_some() {
            *self = Self::default();
        }
        self.cursor = 0;
        Action::None
    }

    fn chart(&self, desk: &Desk) -> Option<Layout> {
        Some(draw::layout(self, desk))
    }

    fn viewport(&mut self) -> Option<&mut Viewport> {
        Some(&mut self.viewport)
    }

    fn mouse(&mut self, desk: &Desk, event: MouseEvent) -> Action {
        actions::mouse(self, desk, event)
    }
}
