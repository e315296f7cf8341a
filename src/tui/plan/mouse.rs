//! The mouse in the Plan view: click to select, drag to move, and the wheel.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::{Areas, Focus, edits, gantt, machines, selection, tables};
use crate::plan::Slot;
use crate::shop::{Constraint, Edit, OpId, Resource, Time};
use crate::tui::app::App;
use crate::tui::chart::Scale;
use crate::tui::editing;
use crate::tui::widgets::panel_content;

/// How the selected bar was taken hold of.
#[derive(Clone, Copy)]
pub struct Grip {
    position: Position,
    was_selected: bool,
}

#[derive(Clone, Copy)]
pub struct Drag {
    pub op: OpId,
    pub target: Target,
}

/// Where a bar would go if it were let go.
#[derive(Clone, Copy)]
pub enum Target {
    Start(Time),
    /// Another machine or centre, at a time that the re-plan chooses.
    Row(Resource),
}

pub fn handle(app: &mut App, event: MouseEvent) {
    let position = Position::new(event.column, event.row);
    let areas = Areas::of(app);
    match event.kind {
        MouseEventKind::Down(MouseButton::Left) => click(app, &areas, position),
        MouseEventKind::Drag(MouseButton::Left) => app.plan.drag = dragged_to(app, position),
        MouseEventKind::Up(MouseButton::Left) => let_go(app, position),
        _ if areas.chart.contains(position) => {
            let layout = gantt::layout(app);
            app.plan.viewport.wheel(&layout, event);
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
    if let Some(op) = op_at(app, position) {
        app.plan.grip = Some(Grip { position, was_selected: app.selected == Some(op) });
        (app.selected, app.plan.focus) = (Some(op), Focus::Chart);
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

/// Among bars that cover each other, the selected one stays in hand, so that it can be dragged.
fn op_at(app: &App, position: Position) -> Option<OpId> {
    let layout = gantt::layout(app);
    let plan = app.workspace.plan();
    let selected = app.selected.filter(|op| layout.ops_stacked_at(plan, position).contains(op));
    selected.or_else(|| layout.op_at(app.shop(), plan, position))
}

/// Another click on a selected bar goes on to the next one that runs at that time.
fn select_next_in_stack(app: &mut App, position: Position) {
    let stack = gantt::layout(app).ops_stacked_at(app.workspace.plan(), position);
    if let Some(index) = stack.iter().position(|&op| Some(op) == app.selected) {
        app.selected = Some(stack[(index + 1) % stack.len()]);
    }
}

fn dragged_to(app: &App, position: Position) -> Option<Drag> {
    let grip = app.plan.grip?.position;
    let op = app.selected?;
    let slot = app.workspace.plan().slot(op)?;
    let layout = gantt::layout(app);
    // Where nothing has a choice, a hand that strays up or down means nothing by it.
    if app.workspace.has_choice()
        && position.y != grip.y
        && let Some((row, _)) = layout.row_at(position)
        && app.shop().members(row.resource).all(|machine| machine != slot.machine)
    {
        return Some(Drag { op, target: Target::Row(row.resource) });
    }
    if position.x == grip.x {
        return None;
    }
    let scale = layout.scale;
    let start = snapped(slot.start + scale.time_at(position.x) - scale.time_at(grip.x), &scale);
    Some(Drag { op, target: Target::Start(start.max(app.shop().now())) })
}

/// The coarsest round time that a column can tell apart.
fn snapped(time: Time, scale: &Scale) -> Time {
    let steps = [60, 15, 5].map(|minutes| Time::MINUTE * minutes);
    let step = steps.into_iter().find(|step| step.to_f64() <= 4.0 * scale.per_column());
    let step = step.unwrap_or(Time::MINUTE);
    step * (time.to_f64() / step.to_f64()).round() as i64
}

fn let_go(app: &mut App, position: Position) {
    let drag = dragged_to(app, position);
    let grip = app.plan.grip.take();
    let has_dragged = app.plan.drag.take().is_some();
    match drag {
        Some(Drag { op, target: Target::Row(resource) }) => machines::assign(app, op, resource),
        Some(Drag { op, target: Target::Start(start) }) => move_in_time(app, op, start),
        None if !has_dragged && grip.is_some_and(|grip| grip.was_selected) => {
            select_next_in_stack(app, position);
        }
        None => {}
    }
}

/// A bar that was dragged past the middle of others changes places with them; any other is pinned.
fn move_in_time(app: &mut App, op: OpId, start: Time) {
    let (shop, plan) = (app.shop().clone(), app.workspace.plan().clone());
    let Some(slot) = plan.slot(op) else { return };
    if machines::refuse_started(app, op) {
        return;
    }
    match passed(app, slot, start) {
        Some(other) => edits::move_past(app, op, other),
        None if start == slot.start => {}
        None => {
            let start = shop.calendar(slot.machine).earliest_start(start, plan.expected(&shop, op));
            editing::apply_or_complain(app, &Edit::Impose(Constraint::Pin(op, start)).line(&shop));
        }
    }
}

/// The furthest operation on its list whose middle the selected one passes by starting then.
fn passed(app: &App, slot: Slot, start: Time) -> Option<OpId> {
    if app.shop().machine(slot.machine).is_unlimited {
        return None;
    }
    let (entries, table) = tables::list(app);
    let place = table.cursor?;
    let twice_middle = |op| app.workspace.plan().slot(op).map(|other| other.start + other.end);
    let end = start + slot.end - slot.start;
    let earlier = entries[..place].iter().find(|entry| twice_middle(entry.op) > Some(start * 2));
    let later = entries[place + 1..].iter().rfind(|entry| twice_middle(entry.op) < Some(end * 2));
    earlier.or(later).map(|entry| entry.op)
}
