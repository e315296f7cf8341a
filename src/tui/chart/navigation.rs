//! Zooming, scrolling and folding, the same in every view that has a chart.

use std::collections::BTreeSet;

use ratatui::layout::Position;

use super::{Layout, Viewport};
use crate::shop::{Calendar, Resource};
use crate::tui::app::App;
use crate::tui::commands::Command;

#[rustfmt::skip]
pub const COMMANDS: &[Command] = &[
    Command::new("zoom-in", "+ =", "Zoom in", |app| zoom(app, 1)).when(has_chart),
    Command::new("zoom-out", "-", "Zoom out", |app| zoom(app, -1)).when(has_chart),
    Command::new("fit", "0", "Fit the whole plan", |app| change(app, |view, _| view.fit())).when(has_chart),
    Command::new("scroll-left", "< shift-left", "Scroll to earlier times", |app| scroll(app, -0.25)).when(has_chart),
    Command::new("scroll-right", "> shift-right", "Scroll to later times", |app| scroll(app, 0.25)).when(has_chart),
    Command::new("scroll-up", "{", "Scroll to the machines above", |app| scroll_rows(app, -1)).when(has_chart),
    Command::new("scroll-down", "}", "Scroll to the machines below", |app| scroll_rows(app, 1)).when(has_chart),
    Command::new("fold", "z", "Fold away the hours when the shop is closed, or show them", fold).when(has_chart),
    Command::new("fold-centre", "Z", "Fold the machine's centre to one row, or unfold it; outside a centre, all of them", fold_centre)
        .hint("fold").when(|app| !app.shop().centres().is_empty() && has_chart(app)),
];

fn has_chart(app: &App) -> bool {
    app.view.pane().chart(app).is_some()
}

fn change(app: &mut App, change: impl FnOnce(&mut Viewport, &Layout)) {
    let pane = app.view.pane();
    if let Some(layout) = pane.chart(app)
        && let Some(viewport) = pane.viewport(app)
    {
        change(viewport, &layout);
    }
}

fn zoom(app: &mut App, steps: i32) {
    let selected = app.selected.and_then(|op| app.workspace.plan().slot(op));
    let around = selected.map_or(app.shop().now(), |slot| slot.start);
    change(app, |viewport, layout| viewport.zoom(&layout.scale, steps, around));
}

fn scroll(app: &mut App, share: f64) {
    change(app, |viewport, layout| viewport.scroll(&layout.scale, share));
}

/// By half of the rows on show.
fn scroll_rows(app: &mut App, direction: isize) {
    change(app, |viewport, layout| {
        viewport.scroll_rows(layout, direction * layout.shown.len().div_ceil(2).cast_signed());
    });
}

fn fold(app: &mut App) {
    let (calendars, end) = (app.shop().calendars(), app.workspace.end());
    if Calendar::any_open(&calendars, end).is_always_open() {
        app.say("Nothing to fold: the shop is never closed as a whole");
    }
    change(app, |viewport, layout| viewport.toggle_folding(&layout.scale));
}

fn fold_centre(app: &mut App) {
    let machine = app.view.pane().machine(app);
    change(app, |viewport, layout| {
        let row = machine.and_then(|machine| layout.rows.of_machine(machine));
        let centres = match row.and_then(|row| row.centre.clone()) {
            Some(centre) => BTreeSet::from([centre]),
            None => layout.rows.all.iter().filter_map(|row| row.centre.clone()).collect(),
        };
        viewport.toggle_centres(centres);
    });
    if let Some(machine) = machine {
        change(app, |viewport, layout| viewport.reveal_machine(layout, machine));
    }
}

/// Folds or unfolds the centre whose name was clicked. Says whether there was one.
pub fn click_centre(app: &mut App, position: Position) -> bool {
    let Some(layout) = app.view.pane().chart(app) else { return false };
    let Some((row, cells)) = layout.row_at(position) else { return false };
    let is_on_name = position.x < cells.x && matches!(row.resource, Resource::Centre(_));
    if is_on_name {
        change(app, |viewport, _| viewport.toggle_centres(row.centre.iter().cloned().collect()));
    }
    is_on_name
}
