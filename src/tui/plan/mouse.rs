//! The mouse in the Plan view: click to select, drag to move, and the wheel.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::{Areas, Focus, edits, gantt, selection, tables};
use crate::shop::{Constraint, Edit, OpId, Time};
use crate::tui::app::App;
use crate::tui::editing;
use crate::tui::widgets::panel_content;

#[derive(Clone, Copy)]
pub struct Drag {
    pub op: OpId,
    /// Where the bar would start if it were let go.
    pub start: Time,
}

pub fn handle(app: &mut App, event: MouseEvent) {
    let position = Position::new(event.column, event.row);
    let areas = Areas::of(app);
    match event.kind {
        MouseEventKind::Down(MouseButton::Left) => click(app, &areas, position),
        MouseEventKind::Drag(MouseButton::Left) => app.plan.drag = dragged_to(app, event.column),
        MouseEventKind::Up(MouseButton::Left) => let_go(app, event.column),
        _ if areas.chart.contains(position) => {
            let (layout, machines) = (gantt::layout(app), app.shop().machines().len());
            app.plan.viewport.wheel(&layout, machines, event);
        }
        MouseEventKind::ScrollUp | MouseEventKind::ScrollDown => {
            let by = if event.kind == MouseEventKind::ScrollUp { -1 } else { 1 };
            if areas.table.contains(position) {
                selection::through_table(app, by);
            } else if areas.list.contains(position) {
                selection::along_machine(app, by);
            }
        }
        _ => {}
    }
}

fn click(app: &mut App, areas: &Areas, position: Position) {
    let (entries, list) = tables::list(app);
    let (imposed, imposed_area) = tables::imposed(app, areas.imposed);
    let on_list = list.row_at(panel_content(areas.list), position).map(|row| entries[row].op);
    (app.plan.grip, app.plan.drag) = (None, None);
    if let Some(op) = gantt::layout(app).op_near(app.workspace.plan(), position) {
        (app.selected, app.plan.focus) = (Some(op), Focus::Chart);
        app.plan.grip = Some(position.x);
    } else if let Some(op) = on_list {
        (app.selected, app.plan.focus) = (Some(op), Focus::List);
    } else if let Some(row) = tables::table(app).row_at(panel_content(areas.table), position) {
        app.plan.focus = Focus::Table;
        selection::select_row(app, row);
    } else if let Some(row) = imposed.row_at(imposed_area, position) {
        app.plan.focus = Focus::Imposed;
        selection::choose_imposed(app, row);
    }
}

/// The start snaps to the coarsest round time that a column can tell apart.
fn dragged_to(app: &App, column: u16) -> Option<Drag> {
    let grip = app.plan.grip.filter(|&grip| grip != column)?;
    let (op, scale) = (app.selected?, gantt::layout(app).scale);
    let slot = app.workspace.plan().slot(op)?;
    let start = slot.start + scale.time_at(column) - scale.time_at(grip);
    let steps = [60, 15, 5].map(|minutes| Time::MINUTE * minutes);
    let step = steps.into_iter().find(|step| step.to_f64() <= 4.0 * scale.per_column());
    let step = step.unwrap_or(Time::MINUTE);
    let start = step * (start.to_f64() / step.to_f64()).round() as i64;
    Some(Drag { op, start: start.max(app.shop().now()) })
}

/// A bar that was dragged past the middle of others changes places with them; any other is pinned.
fn let_go(app: &mut App, column: u16) {
    let drag = dragged_to(app, column);
    (app.plan.grip, app.plan.drag) = (None, None);
    let (shop, plan) = (app.shop().clone(), app.workspace.plan().clone());
    let Some((Drag { op, start }, slot)) = drag.and_then(|d| Some((d, plan.slot(d.op)?))) else {
        return;
    };
    let (entries, table) = tables::list(app);
    let Some(place) = table.cursor else {
        return app.complain(format!("{} has started, so it cannot move", shop.op_name(op)));
    };
    let twice_middle = |op| plan.slot(op).map(|other| other.start + other.end);
    let end = start + slot.end - slot.start;
    let earlier = entries[..place].iter().find(|entry| twice_middle(entry.op) > Some(start * 2));
    let later = entries[place + 1..].iter().rfind(|entry| twice_middle(entry.op) < Some(end * 2));
    match earlier.or(later).map(|entry| entry.op) {
        Some(other) => edits::move_past(app, op, other),
        None if start == slot.start => {}
        None => {
            let start = shop.calendar(slot.machine).earliest_start(start, shop.op(op).expected());
            editing::apply_or_complain(app, &Edit::Impose(Constraint::Pin(op, start)).line(&shop));
        }
    }
}
