//! What can be done in the Changes view.

use crossterm::event::MouseEvent;

use super::draw::{self, Areas};
use super::{Below, ChangesView};
use crate::plan::Origin;
use crate::tui::action::Action;
use crate::tui::command::Command;
use crate::tui::desk::{Change, Desk};
use crate::tui::file;
use crate::tui::view::View;
use crate::tui::widgets::{is_click, pointed_at, stepped, wheel_step};

#[rustfmt::skip]
pub const COMMANDS: &[Command<ChangesView>] = &[
    Command::new("changes-take", "enter", "Take this rung's plan", take)
        .hint("take").when(|view, _| view.is_on_rung()),
    Command::new("changes-up", "up k", "Preview the rung above", |view, _| step(view, -1)).hint("preview"),
    Command::new("changes-down", "down j", "Preview the rung below", |view, _| step(view, 1)).hint("preview"),
    Command::new("changes-panel", "tab", "On a narrow screen, show the chart or the change list", turn)
        .hint("chart/list").when(|_, desk| !draw::is_wide(desk)),
    Command::new("changes-export", "e", "Export the change list of the current plan", |_, desk| file::export_change_list(desk)).hint("export"),
    Command::new("changes-issue", "i", "Mark the current plan as issued, without exporting lists", issue).hint("issued"),
    Command::new("changes-page-up", "pageup", "A page up the change list", |view, desk| page(view, desk, -1)),
    Command::new("changes-page-down", "space pagedown", "A page down the change list", |view, desk| page(view, desk, 1)),
    Command::new("changes-back", "esc", "Go back to the Plan view", |_, _| Action::Show(View::Plan))
        .hint("back").when(|_, desk| !desk.is_searching()),
];

fn step(view: &mut ChangesView, by: isize) -> Action {
    view.cursor = stepped(view.cursor, by, view.rows().count());
    view.scroll = 0;
    Action::None
}

fn turn(view: &mut ChangesView, _: &Desk) -> Action {
    view.below = match view.below {
        Below::List => Below::Chart,
        Below::Chart => Below::List,
    };
    Action::None
}

fn page(view: &mut ChangesView, desk: &Desk, by: isize) -> Action {
    scroll(view, desk, by * draw::page(view, desk).shown.max(1).cast_signed())
}

fn scroll(view: &mut ChangesView, desk: &Desk, by: isize) -> Action {
    let last = view.scroll + draw::page(view, desk).hidden;
    view.scroll = stepped(view.scroll, by, last + 1);
    Action::None
}

fn take(view: &mut ChangesView, _: &Desk) -> Action {
    let Some(rung) = view.chosen() else { return Action::None };
    Action::take_plan(Vec::new(), rung.plan.clone(), Origin::Ladder)
        .then(Action::set(|view: &mut ChangesView| view.cursor = 0))
}

fn issue(_: &mut ChangesView, desk: &Desk) -> Action {
    if let Some(trouble) = desk.workspace.trouble() {
        return Action::refuse(format!("Nothing to issue: {}", trouble.headline()));
    }
    Action::from(Change::Issue(desk.workspace.current()))
        .then(Action::say("Marked as issued: changes are now counted against this plan"))
}

pub fn mouse(view: &mut ChangesView, desk: &Desk, event: MouseEvent) -> Action {
    let areas = Areas::of(view, desk);
    let position = pointed_at(event);
    if is_click(event) {
        let row = draw::table(view).row_at(areas.table(), position);
        return row.map_or(Action::None, |row| step(view, row as isize - view.cursor as isize));
    }
    if areas.chart.contains(position) {
        let layout = draw::layout(view, desk);
        view.viewport.wheel(&layout, event);
        return Action::None;
    }
    wheel_step(event).map_or(Action::None, |by| scroll(view, desk, by))
}
