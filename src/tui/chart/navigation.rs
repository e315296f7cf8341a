//! Zooming and scrolling by key, the same in every view that has a chart.

use super::{Layout, Viewport};
use crate::shop::Calendar;
use crate::tui::app::App;
use crate::tui::commands::Command;

#[rustfmt::skip]
pub const COMMANDS: &[Command] = &[
    Command::new("zoom-in", "+ =", "Zoom in", |app| zoom(app, 1)).when(has_chart),
    Command::new("zoom-out", "-", "Zoom out", |app| zoom(app, -1)).when(has_chart),
    Command::new("fit", "0", "Fit the whole plan", |app| change(app, |view, _| view.fit())).when(has_chart),
    Command::new("scroll-left", "< shift-left", "Scroll to earlier times", |app| scroll(app, -0.25)).when(has_chart),
    Command::new("scroll-right", "> shift-right", "Scroll to later times", |app| scroll(app, 0.25)).when(has_chart),
    Command::new("fold", "z", "Fold away the hours when the shop is closed, or show them", fold).when(has_chart),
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

fn fold(app: &mut App) {
    let (calendars, end) = (app.shop().calendars(), app.workspace.end());
    if Calendar::any_open(&calendars, end).is_always_open() {
        app.say("Nothing to fold: the shop is never closed as a whole");
    }
    change(app, |viewport, layout| viewport.toggle_folding(&layout.scale));
}
