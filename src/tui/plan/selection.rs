//! Moving the selection, and finding a job or a machine by name.

use std::collections::HashSet;

use super::PlanView;
use super::{Focus, gantt, tables};
use crate::shop::{JobId, MachineId, OpId, Resource, Time};
use crate::tui::action::Action;
use crate::tui::chart::op_near;
use crate::tui::desk::Desk;
use crate::tui::dialog::Prompt;
use crate::tui::widgets::stepped;
use crate::words::{count, suggestion};

/// Along the row on the chart; elsewhere along the job's route.
pub fn sideways(view: &PlanView, desk: &Desk, by: isize) -> Action {
    if view.focus == Focus::Chart { along_row(view, desk, by) } else { along_route(desk, by) }
}

pub fn vertically(view: &mut PlanView, desk: &Desk, by: isize) -> Action {
    match view.focus {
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
    let work = machines.iter().flat_map(|&machine| &desk.workspace.by_machine()[machine]);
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
    let has_work = |machine: MachineId| !desk.workspace.by_machine()[machine].is_empty();
    rows.step(from, by, has_work).map_or(Action::None, |row| select_among(desk, &row.machines))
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
        tables::Row::Resource(resource) => resource.machine().is_some_and(|m| used.contains(&m)),
        tables::Row::Job(_) => true,
    };
    let stops: Vec<_> = (0..ids.len()).filter(is_stop).collect();
    let from =
        tables::table(view, desk).cursor.map(|cursor| stops.partition_point(|&row| row < cursor));
    let row = stops.get(from.map_or(0, |from| stepped(from, by, stops.len())));
    row.map_or(Action::None, |&row| select_row(view, desk, row))
}

pub fn select_row(view: &PlanView, desk: &Desk, row: usize) -> Action {
    match view.rows.ids.get(row) {
        Some(&tables::Row::Resource(resource)) => select_on(desk, resource),
        Some(&tables::Row::Job(job)) => select_job(desk, job),
        None => Action::None,
    }
}

fn select_on(desk: &Desk, resource: Resource) -> Action {
    select_among(desk, &desk.shop().members(resource).collect::<Vec<_>>())
}

/// Selects the job's first step that has not finished.
fn select_job(desk: &Desk, job: JobId) -> Action {
    let shop = desk.shop();
    let job = shop.job(job);
    let is_open = |op: &OpId| shop.progress().get(op).is_none_or(|record| record.end.is_none());
    Action::select(job.ops.clone().find(is_open).unwrap_or(job.last_op()))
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
    match (constraint.ops().next(), constraint.job(), constraint.machine()) {
        (Some(op), ..) => Action::select(op),
        (_, Some(job), _) => select_job(desk, job),
        (.., Some(machine)) => select_among(desk, &[machine]),
        _ => Action::None,
    }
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

pub fn toggle_late_only(view: &mut PlanView, desk: &Desk) -> Action {
    let rows = &mut view.rows;
    if !rows.is_late_only && desk.workspace.measures().late == 0 {
        return Action::say("No job is late");
    }
    rows.is_late_only ^= true;
    rows.shows_machines = false;
    rows.refresh(&desk.workspace);
    through_table(view, desk, 0)
}

pub fn toggle_machines(view: &mut PlanView, desk: &Desk) -> Action {
    view.rows.toggle_machines();
    view.rows.refresh(&desk.workspace);
    if !view.rows.shows_machines {
        return Action::None;
    }
    // Under a centre stands its busiest machine.
    let is_machine = |row: &tables::Row| matches!(row, tables::Row::Resource(Resource::Machine(_)));
    select_row(view, desk, view.rows.ids.iter().position(is_machine).unwrap_or(0))
}

pub fn search() -> Action {
    let complete =
        |desk: &Desk, text: &str| (0, names_with(desk, text).take(200).map(String::from).collect());
    let prompt = Prompt::new("/", |desk, text| find(desk, text.trim()))
        .hint("A job, a machine or an operation, or part of a name · tab completes")
        .completer(complete);
    Action::ask(prompt)
}

fn names(desk: &Desk) -> impl Iterator<Item = &str> {
    let shop = desk.shop();
    shop.jobs().iter().map(|job| &*job.name).chain(shop.resource_names())
}

fn names_with<'a>(desk: &'a Desk, part: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    let part = part.to_lowercase();
    names(desk).filter(move |name| name.to_lowercase().contains(&part))
}

fn find(desk: &Desk, text: &str) -> Result<Action, String> {
    let shop = desk.shop();
    Ok(match (shop.find_job(text), shop.find_resource(text), shop.find_op(text)) {
        _ if text.is_empty() => Action::None,
        (Ok(job), ..) => select_job(desk, job),
        (_, Ok(resource), _) => select_on(desk, resource),
        (.., Ok(op)) => Action::select(op),
        _ => {
            let found: Vec<String> = names_with(desk, text).map(String::from).collect();
            let unknown =
                || format!("no job or machine is called {text}{}", suggestion(text, names(desk)));
            let first = found.first().ok_or_else(unknown)?;
            let selected = find(desk, first)?;
            if found.len() == 1 {
                return Ok(selected);
            }
            let names = count(found.len(), "name");
            selected.then(Action::say(format!("{first} is the first of {names} with \"{text}\"")))
        }
    })
}
