//! The mouse in the Plan view: click to select, drag to move, and the wheel.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::{
    Areas, ChartOf, Focus, PlanView, edits, gantt, imposed, list, machines, overview, selection,
    tables,
};
use crate::plan::Slot;
use crate::shop::{Constraint, Edit, OpId, Resource, Time};
use crate::tui::action::Action;
use crate::tui::chart::Scale;
use crate::tui::desk::Desk;
use crate::tui::widgets::{panel_content, pointed_at, wheel_step};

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

pub fn handle(view: &mut PlanView, desk: &Desk, event: MouseEvent) -> Action {
    let position = pointed_at(event);
    let areas = Areas::of(view, desk);
    match event.kind {
        MouseEventKind::Down(MouseButton::Left) => click(view, desk, &areas, position),
        MouseEventKind::Drag(MouseButton::Left) => {
            view.drag = dragged_to(view, desk, position);
            Action::None
        }
        MouseEventKind::Up(MouseButton::Left) => let_go(view, desk, position),
        _ => wheel(view, desk, &areas, event),
    }
}

fn wheel(view: &mut PlanView, desk: &Desk, areas: &Areas, event: MouseEvent) -> Action {
    let position = pointed_at(event);
    let step = wheel_step(event);
    if areas.chart.contains(position) {
        if view.chart == ChartOf::Jobs
            && event.modifiers.is_empty()
            && let Some(by) = step
        {
            return selection::across_jobs(view, desk, by);
        }
        let layout = gantt::layout(view, desk);
        view.viewport_mut().wheel(&layout, event);
        return Action::None;
    }
    match step {
        Some(by) if areas.table.contains(position) => selection::through_table(view, desk, by),
        Some(by) if areas.list.contains(position) => selection::along_machine(desk, by),
        _ => Action::None,
    }
}

fn click(view: &mut PlanView, desk: &Desk, areas: &Areas, position: Position) -> Action {
    let (entries, list) = list::entries(desk);
    let (imposed, imposed_area) = imposed::table(view, desk, areas.imposed);
    view.grip = None;
    view.drag = None;
    if areas.overview.contains(position) {
        overview::click(view, desk, areas.overview, position);
        Action::None
    } else if view.chart == ChartOf::Jobs && areas.chart.contains(position) {
        view.focus = Focus::Chart;
        let layout = gantt::layout(view, desk);
        Action::select_if_any(gantt::job_chart(view, desk, &layout).op_at(position))
    } else if let Some(op) = op_at(view, desk, position) {
        view.grip = Some(Grip { position, was_selected: desk.selected == Some(op) });
        view.focus = Focus::Chart;
        Action::select(op)
    } else if let Some(row) = list.row_at(panel_content(areas.list), position) {
        view.focus = Focus::List;
        Action::select(entries[row].op)
    } else if let Some(row) = tables::table(view, desk).row_at(panel_content(areas.table), position)
    {
        view.focus = Focus::Table;
        selection::select_row(view, desk, row)
    } else if let Some(row) = imposed.row_at(imposed_area, position) {
        view.focus = Focus::Imposed;
        selection::choose_imposed(view, desk, row)
    } else {
        Action::None
    }
}

/// Among bars that cover each other, the selected one stays in hand, so that it can be dragged.
fn op_at(view: &PlanView, desk: &Desk, position: Position) -> Option<OpId> {
    let layout = gantt::layout(view, desk);
    let plan = desk.workspace.plan();
    let selected = desk.selected.filter(|op| layout.ops_stacked_at(plan, position).contains(op));
    selected.or_else(|| layout.op_at(desk.shop(), plan, position))
}

/// Another click on a selected bar goes on to the next one that runs at that time.
fn select_next_in_stack(view: &PlanView, desk: &Desk, position: Position) -> Action {
    let stack = gantt::layout(view, desk).ops_stacked_at(desk.workspace.plan(), position);
    let index = stack.iter().position(|&op| Some(op) == desk.selected);
    Action::select_if_any(index.map(|index| stack[(index + 1) % stack.len()]))
}

fn dragged_to(view: &PlanView, desk: &Desk, position: Position) -> Option<Drag> {
    let grip = view.grip?.position;
    let op = desk.selected?;
    let slot = desk.workspace.plan().slot(op)?;
    let layout = gantt::layout(view, desk);
    // Where nothing has a choice, a hand that strays up or down means nothing by it.
    if desk.derived().has_choice()
        && position.y != grip.y
        && let Some((row, _)) = layout.row_at(position)
        && desk.shop().members(row.resource).all(|machine| machine != slot.machine)
    {
        return Some(Drag { op, target: Target::Row(row.resource) });
    }
    if position.x == grip.x {
        return None;
    }
    let scale = layout.scale;
    let start = snapped(slot.start + scale.time_at(position.x) - scale.time_at(grip.x), &scale);
    Some(Drag { op, target: Target::Start(start.max(desk.shop().now())) })
}

/// The coarsest round time that a column can tell apart.
fn snapped(time: Time, scale: &Scale) -> Time {
    let steps = [60, 15, 5].map(|minutes| Time::MINUTE * minutes);
    let step = steps.into_iter().find(|step| step.to_f64() <= 4.0 * scale.per_column());
    let step = step.unwrap_or(Time::MINUTE);
    step * (time.to_f64() / step.to_f64()).round() as i64
}

fn let_go(view: &mut PlanView, desk: &Desk, position: Position) -> Action {
    let drag = dragged_to(view, desk, position);
    let grip = view.grip.take();
    let has_dragged = view.drag.take().is_some();
    match drag {
        Some(Drag { op, target: Target::Row(resource) }) => machines::assign(desk, op, resource),
        Some(Drag { op, target: Target::Start(start) }) => move_in_time(desk, op, start),
        None if !has_dragged && grip.is_some_and(|grip| grip.was_selected) => {
            select_next_in_stack(view, desk, position)
        }
        None => Action::None,
    }
}

/// A bar that was dragged past the middle of others changes places with them; any other is pinned.
fn move_in_time(desk: &Desk, op: OpId, start: Time) -> Action {
    let shop = desk.shop();
    let plan = desk.workspace.plan();
    let Some(slot) = plan.slot(op) else { return Action::None };
    if let Some(refusal) = machines::refusal_if_started(desk, op) {
        return refusal;
    }
    match passed(desk, slot, start) {
        Some(other) => edits::move_past(desk, op, other),
        None if start == slot.start => Action::None,
        None => {
            let start = shop.calendar(slot.machine).earliest_start(start, plan.expected(shop, op));
            Action::edit(Edit::Impose(Constraint::Pin(op, start)).line(shop))
        }
    }
}

/// The furthest operation on its list whose middle the selected one passes by starting then.
fn passed(desk: &Desk, slot: Slot, start: Time) -> Option<OpId> {
    if desk.shop().machine(slot.machine).is_unlimited {
        return None;
    }
    let (entries, table) = list::entries(desk);
    let place = table.cursor?;
    let twice_middle = |op| desk.workspace.plan().slot(op).map(|other| other.start + other.end);
    let end = start + slot.end - slot.start;
    let earlier = entries[..place].iter().find(|entry| twice_middle(entry.op) > Some(start * 2));
    let later = entries[place + 1..].iter().rfind(|entry| twice_middle(entry.op) < Some(end * 2));
    earlier.or(later).map(|entry| entry.op)
}
