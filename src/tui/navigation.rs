//! Zooming, scrolling and folding, the same in every view that has a chart.

use std::collections::BTreeSet;
use std::ops::Range;

use ratatui::layout::Position;

use super::action::Action;
use super::chart::{Layout, Viewport, days};
use super::command::Command;
use super::desk::Desk;
use super::pane::Pane;
use crate::shop::{Resource, Shop, Time};

/// They apply while the view has a chart on show.
#[rustfmt::skip]
pub const COMMANDS: &[Command<dyn Pane>] = &[
    Command::new("zoom-in", "+ =", "Zoom in", |pane, desk| zoom(pane, desk, 1)),
    Command::new("zoom-out", "-", "Zoom out", |pane, desk| zoom(pane, desk, -1)),
    Command::new("fit", "0", "Fit the whole plan", |pane, desk| change(pane, desk, |viewport, _| viewport.fit())),
    Command::new("today", ".", "Show today", |pane, desk| show(pane, desk, days::today)).when(is_dated),
    Command::new("this-week", ",", "Show this week", |pane, desk| show(pane, desk, days::this_week)).when(is_dated),
    Command::new("scroll-left", "< shift-left", "Scroll to earlier times", |pane, desk| scroll(pane, desk, -0.25)),
    Command::new("scroll-right", "> shift-right", "Scroll to later times", |pane, desk| scroll(pane, desk, 0.25)),
    Command::new("scroll-up", "{", "Scroll to the machines above", |pane, desk| scroll_rows(pane, desk, -1)),
    Command::new("scroll-down", "}", "Scroll to the machines below", |pane, desk| scroll_rows(pane, desk, 1)),
    Command::new("fold", "z", "Fold away the hours when the shop is closed, or show them", fold),
    Command::new("fold-centre", "Z", "Fold the machine's centre to one row, or unfold it; outside a centre, all of them", fold_centre)
        .hint("fold").when(|_, desk| desk.shop().centres().iter().any(|centre| centre.members.len() > 1)),
];

fn change(pane: &mut dyn Pane, desk: &Desk, change: impl FnOnce(&mut Viewport, &Layout)) -> Action {
    if let Some(layout) = pane.chart(desk)
        && let Some(viewport) = pane.viewport()
    {
        change(viewport, &layout);
    }
    Action::None
}

fn is_dated(_: &dyn Pane, desk: &Desk) -> bool {
    desk.shop().clock().is_some()
}

fn show(pane: &mut dyn Pane, desk: &Desk, span: fn(&Shop) -> Option<Range<Time>>) -> Action {
    match span(desk.shop()) {
        Some(span) => change(pane, desk, |viewport, _| viewport.show(span)),
        None => Action::say("No machine is open in the next two months"),
    }
}

fn zoom(pane: &mut dyn Pane, desk: &Desk, steps: i32) -> Action {
    let selected = desk.selected.and_then(|op| desk.workspace.plan().slot(op));
    let around = selected.map_or(desk.shop().now(), |slot| slot.start);
    change(pane, desk, |viewport, layout| viewport.zoom(&layout.scale, steps, around))
}

fn scroll(pane: &mut dyn Pane, desk: &Desk, share: f64) -> Action {
    change(pane, desk, |viewport, layout| viewport.scroll(&layout.scale, share))
}

/// By half of the rows on show.
fn scroll_rows(pane: &mut dyn Pane, desk: &Desk, direction: isize) -> Action {
    change(pane, desk, |viewport, layout| {
        let half = layout.on_show().count().div_ceil(2);
        viewport.scroll_rows(layout, direction * half.cast_signed());
    })
}

fn fold(pane: &mut dyn Pane, desk: &Desk) -> Action {
    if days::opening_hours(desk.shop(), desk.derived().end()).is_always_open() {
        return Action::say("Nothing to fold: the shop is never closed as a whole");
    }
    change(pane, desk, |viewport, layout| viewport.toggle_folding(&layout.scale))
}

fn fold_centre(pane: &mut dyn Pane, desk: &Desk) -> Action {
    let machine = pane.machine(desk);
    let folded = change(pane, desk, |viewport, layout| {
        let row = machine.and_then(|machine| layout.rows.of_machine(machine));
        let centres = match row.and_then(|row| row.centre.clone()) {
            Some(centre) => BTreeSet::from([centre]),
            None => layout.rows.all.iter().filter_map(|row| row.centre.clone()).collect(),
        };
        viewport.toggle_centres(centres);
    });
    let Some(machine) = machine else { return folded };
    change(pane, desk, |viewport, layout| viewport.reveal_machine(layout, machine))
}

/// Folds or unfolds the centre whose name was clicked, if there is one.
pub fn click_centre(pane: &mut dyn Pane, desk: &Desk, position: Position) -> Option<Action> {
    let layout = pane.chart(desk)?;
    let (row, cells) = layout.row_at(position)?;
    if position.x >= cells.x || !matches!(row.resource, Resource::Centre(_)) {
        return None;
    }
    let centre = row.centre.iter().cloned().collect();
    Some(change(pane, desk, |viewport, _| viewport.toggle_centres(centre)))
}
