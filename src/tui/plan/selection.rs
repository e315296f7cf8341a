//! Moving the selection.

use std::collections::HashSet;

use unicode_width::UnicodeWidthStr;

use super::rows::TableRow;
use super::{Areas, ChartOf, Focus, PlanView, gantt, tables};
use crate::shop::{Edit, JobId, MachineId, OpId, Resource, Shop, Time};
use crate::tui::action::Action;
use crate::tui::chart::op_near;
use crate::tui::desk::Desk;
use crate::tui::widgets::stepped;

/// Along the row on the chart; elsewhere along the job's route.
pub fn sideways(view: &PlanView, desk: &Desk, by: isize) -> Action {
    let is_among_machines = view.focus == Focus::Chart && view.chart == ChartOf::Machines;
    if is_among_machines { along_row(view, desk, by) } else { along_route(desk, by) }
}

pub fn vertically(view: &mut PlanView, desk: &Desk, by: isize) -> Action {
    match view.focus {
        Focus::Chart if view.chart == ChartOf::Jobs => across_jobs(view, desk, by),
        Focus::Chart => across_rows(view, desk, by),
        Focus::Table => through_table(view, desk, by),
        Focus::List => along_machine(desk, by),
        Focus::Imposed => choose_imposed(view, desk, view.imposed.saturating_add_signed(by)),
    }
}

pub fn along_machine(desk: &Desk, by: isize) -> Action {
    desk.selected_machine().map_or(Action::None, |machine| along(desk, &[machine], by))
}

fn along_row(view: &PlanView, desk: &Desk, by: isize) -> Action {
    let rows = gantt::rows(view, desk);
    let row = desk.selected_machine().and_then(|machine| rows.of_machine(machine));
    row.map_or(Action::None, |row| along(desk, &row.machines, by))
}

/// Through the work of these machines, by start.
fn along(desk: &Desk, machines: &[MachineId], by: isize) -> Action {
    let work = machines.iter().flat_map(|&machine| &desk.derived().by_machine()[machine]);
    let mut ops: Vec<_> = work.copied().collect();
    ops.sort_by_key(|&op| desk.workspace.plan().slot(op).map(|slot| slot.start));
    let place = ops.iter().position(|&op| Some(op) == desk.selected);
    let place = place.map_or(0, |place| stepped(place, by, ops.len()));
    Action::select_if_any(ops.get(place).copied())
}

pub fn along_route(desk: &Desk, by: isize) -> Action {
    let Some(op) = desk.selected else { return Action::None };
    let ops = &desk.shop().job_of(op).ops;
    Action::Select(ops.clone().nth(stepped(desk.shop().step(op) - 1, by, ops.len())))
}

/// Rows with nothing planned are passed over.
fn across_rows(view: &PlanView, desk: &Desk, by: isize) -> Action {
    let Some(from) = desk.selected_machine() else { return Action::None };
    let rows = gantt::rows(view, desk);
    let has_work = |machine: MachineId| !desk.derived().by_machine()[machine].is_empty();
    rows.step(from, by, has_work).map_or(Action::None, |row| select_among(desk, &row.machines))
}

pub fn across_jobs(view: &PlanView, desk: &Desk, by: isize) -> Action {
    let jobs = &view.rows.jobs;
    let from = jobs.iter().position(|&job| Some(job) == desk.selected_job());
    let job = jobs.get(from.map_or(0, |from| stepped(from, by, jobs.len())));
    job.map_or(Action::None, |&job| select_job(desk, job))
}

/// The cursor follows the selection, so it passes over centres, and machines with nothing to select.
pub fn through_table(view: &PlanView, desk: &Desk, by: isize) -> Action {
    let shop = desk.shop();
    let mut used = HashSet::new();
    if view.rows.shows_machines {
        used.extend(shop.ops().keys().map(|op| desk.workspace.plan().machine(shop, op)));
    }
    let ids = &view.rows.ids;
    let is_stop = |&row: &usize| match ids[row] {
        TableRow::Resource(resource) => resource.machine().is_some_and(|m| used.contains(&m)),
        TableRow::Job(_) => true,
    };
    let stops: Vec<_> = (0..ids.len()).filter(is_stop).collect();
    let from =
        tables::table(view, desk).cursor.map(|cursor| stops.partition_point(|&row| row < cursor));
    let row = stops.get(from.map_or(0, |from| stepped(from, by, stops.len())));
    row.map_or(Action::None, |&row| select_row(view, desk, row))
}

pub fn select_row(view: &PlanView, desk: &Desk, row: usize) -> Action {
    match view.rows.ids.get(row) {
        Some(&TableRow::Resource(resource)) => select_on(desk, resource),
        Some(&TableRow::Job(job)) => select_job(desk, job),
        None => Action::None,
    }
}

pub fn select_on(desk: &Desk, resource: Resource) -> Action {
    select_among(desk, &desk.shop().members(resource).collect::<Vec<_>>())
}

pub fn select_job(desk: &Desk, job: JobId) -> Action {
    Action::select(first_open_step(desk.shop(), job))
}

pub fn first_open_step(shop: &Shop, job: JobId) -> OpId {
    let job = shop.job(job);
    let is_open = |op: &OpId| !shop.is_finished(*op);
    job.ops.clone().find(is_open).unwrap_or(job.last_op())
}

/// Selects what these machines do at the time of the present selection.
fn select_among(desk: &Desk, machines: &[MachineId]) -> Action {
    let plan = desk.workspace.plan();
    let slot = desk.selected.and_then(|op| plan.slot(op));
    let middle = slot.map(|s| Time::from_ticks((s.start + s.end).ticks() / 2));
    let unplanned =
        || desk.shop().ops().keys().find(|&op| machines.contains(&plan.machine(desk.shop(), op)));
    Action::select_if_any(op_near(plan, machines, middle.unwrap_or_default()).or_else(unplanned))
}

/// Moves the cursor among the constraints, and the selection to what that one names.
pub fn choose_imposed(view: &mut PlanView, desk: &Desk, place: usize) -> Action {
    let constraints = desk.shop().constraints();
    view.imposed = stepped(place, 0, constraints.len());
    let Some(constraint) = constraints.get(view.imposed) else { return Action::None };
    let selection = match (constraint.ops().next(), constraint.job(), constraint.machine()) {
        (Some(op), ..) => Action::select(op),
        (_, Some(job), _) => select_job(desk, job),
        (.., Some(machine)) => select_among(desk, &[machine]),
        _ => Action::None,
    };
    let line = Edit::Impose(*constraint).line(desk.shop());
    let is_cut = line.width() + 4 > Areas::of(view, desk).imposed.width.into();
    if is_cut { selection.then(Action::Say(line)) } else { selection }
}

pub fn next_focus(view: &mut PlanView, desk: &Desk, by: isize) -> Action {
    let order = [Focus::Chart, Focus::Table, Focus::List, Focus::Imposed];
    let length = order.len() - usize::from(desk.shop().constraints().is_empty());
    let place = order.iter().position(|&focus| focus == view.focus).unwrap_or(0);
    view.focus = order[(place + length).wrapping_add_signed(by) % length];
    Action::None
}

pub fn focus_chart(view: &mut PlanView, _: &Desk) -> Action {
    view.focus = Focus::Chart;
    Action::None
}

pub fn sort(view: &mut PlanView, desk: &Desk) -> Action {
    view.rows.sort_by_next(&desk.workspace);
    Action::None
}

pub fn focus_imposed(view: &mut PlanView, desk: &Desk) -> Action {
    if desk.shop().constraints().is_empty() {
        return Action::say("Nothing is imposed");
    }
    view.focus = Focus::Imposed;
    choose_imposed(view, desk, usize::MAX)
}

pub fn toggle_machines(view: &mut PlanView, desk: &Desk) -> Action {
    view.rows.toggle_machines();
    view.rows.refresh(&desk.workspace);
    if !view.rows.shows_machines {
        return Action::None;
    }
    // Under a centre stands its busiest machine.
    let is_machine = |row: &TableRow| matches!(row, TableRow::Resource(Resource::Machine(_)));
    select_row(view, desk, view.rows.ids.iter().position(is_machine).unwrap_or(0))
}
