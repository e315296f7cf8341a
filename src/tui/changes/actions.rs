//! What can be done in the Changes view.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::Below;
use super::draw::{self, Areas};
use crate::tui::app::App;
use crate::tui::commands::Command;
use crate::tui::pane::View;
use crate::tui::widgets::stepped;
use crate::tui::{editing, file};

#[rustfmt::skip]
pub const COMMANDS: &[Command] = &[
    Command::new("changes-take", "enter", "Take this rung's plan", take)
        .hint("take").when(|app| app.changes.is_on_rung()),
    Command::new("changes-up", "up k", "Preview the rung above", |app| step(app, -1)).hint("preview"),
    Command::new("changes-down", "down j", "Preview the rung below", |app| step(app, 1)).hint("preview"),
    Command::new("changes-panel", "tab", "On a narrow screen, show the chart or the change list", turn)
        .hint("chart/list").when(|app| !draw::is_wide(app)),
    Command::new("changes-export", "e", "Export the change list of the current plan", file::export_change_list).hint("export"),
    Command::new("changes-issue", "i", "Mark the current plan as issued, without exporting lists", issue).hint("issued"),
    Command::new("changes-page-up", "pageup", "A page up the change list", |app| page(app, -1)),
    Command::new("changes-page-down", "space pagedown", "A page down the change list", |app| page(app, 1)),
    Command::new("changes-back", "esc", "Go back to the Plan view", |app| app.show(View::Plan))
        .hint("back").when(|app| !app.planner.is_searching()),
];

fn step(app: &mut App, by: isize) {
    let view = &mut app.changes;
    view.cursor = stepped(view.cursor, by, view.rows().count());
    view.scroll = 0;
}

fn turn(app: &mut App) {
    app.changes.below = match app.changes.below {
        Below::List => Below::Chart,
        Below::Chart => Below::List,
    };
}

fn page(app: &mut App, by: isize) {
    let lines = Areas::of(app).list.height.saturating_sub(2).max(1);
    scroll(app, by * lines as isize);
}

fn scroll(app: &mut App, by: isize) {
    app.changes.scroll = stepped(app.changes.scroll, by, draw::hidden_lines(app) + 1);
}

fn take(app: &mut App) {
    let Some(rung) = app.changes.chosen() else { return };
    match editing::apply_with_plan(app, &[], rung.plan.clone(), "ladder") {
        Ok(()) => app.changes.cursor = 0,
        Err(why) => app.complain(why),
    }
}

fn issue(app: &mut App) {
    if let Some(trouble) = app.workspace.trouble() {
        return app.complain(format!("Nothing to issue: {}", trouble.headline()));
    }
    app.workspace.issue(&app.workspace.current());
    app.say("Marked as issued: changes are now counted against this plan");
}

pub fn mouse(app: &mut App, event: MouseEvent) {
    let areas = Areas::of(app);
    let position = Position::new(event.column, event.row);
    match event.kind {
        MouseEventKind::Down(MouseButton::Left) => {
            if let Some(row) = draw::table(app).row_at(areas.table(), position) {
                step(app, row as isize - app.changes.cursor as isize);
            }
        }
        _ if areas.chart.contains(position) => {
            let layout = draw::layout(app);
            app.changes.viewport.wheel(&layout, event);
        }
        MouseEventKind::ScrollUp => scroll(app, -1),
        MouseEventKind::ScrollDown => scroll(app, 1),
        _ => {}
    }
}
