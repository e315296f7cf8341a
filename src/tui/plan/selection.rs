//! Moving the selection, and finding a job or a machine by name.

use std::collections::HashSet;

use super::{Focus, gantt, tables};
use crate::shop::{JobId, MachineId, OpId, Resource, Time};
use crate::tui::app::App;
use crate::tui::chart::op_near;
use crate::tui::dialog::Prompt;
use crate::tui::widgets::stepped;
use crate::words::{count, suggestion};

/// Along the row on the chart; elsewhere along the job's route.
pub fn sideways(app: &mut App, by: isize) {
    if app.plan.focus == Focus::Chart { along_row(app, by) } else { along_route(app, by) }
}

pub fn vertically(app: &mut App, by: isize) {
    match app.plan.focus {
        Focus::Chart => across_rows(app, by),
        Focus::Table => through_table(app, by),
        Focus::List => along_machine(app, by),
        Focus::Imposed => choose_imposed(app, app.plan.imposed.saturating_add_signed(by)),
    }
}

pub fn along_machine(app: &mut App, by: isize) {
    if let Some(machine) = app.selected_machine() {
        along(app, &[machine], by);
    }
}

fn along_row(app: &mut App, by: isize) {
    let rows = gantt::rows(app);
    if let Some(row) = app.selected_machine().and_then(|machine| rows.of_machine(machine)) {
        along(app, &row.machines, by);
    }
}

/// Through the work of these machines, by start.
fn along(app: &mut App, machines: &[MachineId], by: isize) {
    let work = machines.iter().flat_map(|&machine| &app.workspace.by_machine()[machine]);
    let mut ops: Vec<_> = work.copied().collect();
    ops.sort_by_key(|&op| app.workspace.plan().slot(op).map(|slot| slot.start));
    let place = ops.iter().position(|&op| Some(op) == app.selected);
    let place = place.map_or(0, |place| stepped(place, by, ops.len()));
    app.selected = ops.get(place).copied().or(app.selected);
}

pub fn along_route(app: &mut App, by: isize) {
    let Some(op) = app.selected else { return };
    let ops = &app.shop().job_of(op).ops;
    app.selected = ops.clone().nth(stepped(app.shop().step(op) - 1, by, ops.len()));
}

/// Rows with nothing planned are passed over.
fn across_rows(app: &mut App, by: isize) {
    let Some(from) = app.selected_machine() else { return };
    let rows = gantt::rows(app);
    let has_work = |machine: MachineId| !app.workspace.by_machine()[machine].is_empty();
    if let Some(row) = rows.step(from, by, has_work) {
        select_among(app, &row.machines);
    }
}

/// The cursor follows the selection, so it passes over centres, and machines with nothing to select.
pub fn through_table(app: &mut App, by: isize) {
    let shop = app.shop();
    let mut used = HashSet::new();
    if app.plan.rows.shows_machines {
        used.extend(shop.ops().keys().map(|op| app.workspace.plan().machine(shop, op)));
    }
    let ids = &app.plan.rows.ids;
    let is_stop = |&row: &usize| match ids[row] {
        tables::Row::Resource(resource) => resource.machine().is_some_and(|m| used.contains(&m)),
        tables::Row::Job(_) => true,
    };
    let stops: Vec<_> = (0..ids.len()).filter(is_stop).collect();
    let from = tables::table(app).cursor.map(|cursor| stops.partition_point(|&row| row < cursor));
    if let Some(&row) = stops.get(from.map_or(0, |from| stepped(from, by, stops.len()))) {
        select_row(app, row);
    }
}

pub fn select_row(app: &mut App, row: usize) {
    match app.plan.rows.ids.get(row) {
        Some(&tables::Row::Resource(resource)) => {
            let machines: Vec<_> = app.shop().members(resource).collect();
            select_among(app, &machines);
        }
        Some(&tables::Row::Job(job)) => select_job(app, job),
        None => {}
    }
}

/// Selects the job's first step that has not finished.
fn select_job(app: &mut App, job: JobId) {
    let (shop, job) = (app.shop(), app.shop().job(job));
    let is_open = |op: &OpId| shop.progress().get(op).is_none_or(|record| record.end.is_none());
    app.selected = Some(job.ops.clone().find(is_open).unwrap_or(job.last_op()));
}

/// Selects what these machines do at the time of the present selection.
fn select_among(app: &mut App, machines: &[MachineId]) {
    let plan = app.workspace.plan();
    let slot = app.selected.and_then(|op| plan.slot(op));
    let middle = slot.map(|s| Time::from_ticks((s.start + s.end).ticks() / 2));
    let unplanned =
        || app.shop().ops().keys().find(|&op| machines.contains(&plan.machine(app.shop(), op)));
    app.selected =
        op_near(plan, machines, middle.unwrap_or_default()).or_else(unplanned).or(app.selected);
}

/// Moves the cursor among the constraints, and the selection to what that one names.
pub fn choose_imposed(app: &mut App, place: usize) {
    let shop = app.shop().clone();
    app.plan.imposed = stepped(place, 0, shop.constraints().len());
    let Some(constraint) = shop.constraints().get(app.plan.imposed) else { return };
    match (constraint.ops().next(), constraint.job(), constraint.machine()) {
        (Some(op), ..) => app.selected = Some(op),
        (_, Some(job), _) => select_job(app, job),
        (.., Some(machine)) => select_among(app, &[machine]),
        _ => {}
    }
}

pub fn next_focus(app: &mut App, by: isize) {
    let order = [Focus::Chart, Focus::Table, Focus::List, Focus::Imposed];
    let length = order.len() - usize::from(app.shop().constraints().is_empty());
    let place = order.iter().position(|&focus| focus == app.plan.focus).unwrap_or(0);
    app.plan.focus = order[(place + length).wrapping_add_signed(by) % length];
}

pub fn focus_imposed(app: &mut App) {
    if app.shop().constraints().is_empty() {
        return app.say("Nothing is imposed");
    }
    app.plan.focus = Focus::Imposed;
    choose_imposed(app, usize::MAX);
}

pub fn toggle_late_only(app: &mut App) {
    let rows = &mut app.plan.rows;
    if !rows.is_late_only && app.workspace.measures().late == 0 {
        return app.say("No job is late");
    }
    (rows.is_late_only, rows.shows_machines) = (!rows.is_late_only, false);
    rows.refresh(&app.workspace);
    through_table(app, 0);
}

pub fn toggle_machines(app: &mut App) {
    app.plan.rows.toggle_machines();
    app.plan.rows.refresh(&app.workspace);
    if app.plan.rows.shows_machines {
        // Under a centre stands its busiest machine.
        let is_machine =
            |row: &tables::Row| matches!(row, tables::Row::Resource(Resource::Machine(_)));
        select_row(app, app.plan.rows.ids.iter().position(is_machine).unwrap_or(0));
    }
}

pub fn search(app: &mut App) {
    let prompt = Prompt::new("/", |app, text| find(app, text.trim()));
    let complete =
        |app: &App, text: &str| (0, names_with(app, text).take(200).map(String::from).collect());
    app.ask(
        prompt
            .hint("A job, a machine or an operation, or part of a name · tab completes")
            .completer(complete),
    );
}

fn names(app: &App) -> impl Iterator<Item = &str> {
    let shop = app.shop();
    shop.jobs().iter().map(|job| &*job.name).chain(shop.resource_names())
}

fn names_with<'a>(app: &'a App, part: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    let part = part.to_lowercase();
    names(app).filter(move |name| name.to_lowercase().contains(&part))
}

fn find(app: &mut App, text: &str) -> Result<(), String> {
    let shop = app.shop().clone();
    match (shop.find_job(text), shop.find_resource(text), shop.find_op(text)) {
        _ if text.is_empty() => {}
        (Ok(job), ..) => select_job(app, job),
        (_, Ok(resource), _) => select_among(app, &shop.members(resource).collect::<Vec<_>>()),
        (.., Ok(op)) => app.selected = Some(op),
        _ => {
            let found: Vec<String> = names_with(app, text).map(String::from).collect();
            let unknown =
                || format!("no job or machine is called {text}{}", suggestion(text, names(app)));
            let first = found.first().ok_or_else(unknown)?;
            find(app, first)?;
            if found.len() > 1 {
                app.say(format!(
                    "{first} is the first of {} with \"{text}\"",
                    count(found.len(), "name")
                ));
            }
        }
    }
    Ok(())
}
