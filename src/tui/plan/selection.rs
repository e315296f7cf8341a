//! Moving the selection, and finding a job or a machine by name.

use super::{Focus, tables};
use crate::shop::{JobId, MachineId, OpId, Time};
use crate::tui::app::App;
use crate::tui::chart::op_near;
use crate::tui::dialog::Prompt;
use crate::tui::widgets::stepped;
use crate::words::{count, suggestion};

/// Along the machine on the chart; elsewhere along the job's route.
pub fn sideways(app: &mut App, by: isize) {
    if app.plan.focus == Focus::Chart { along_machine(app, by) } else { along_route(app, by) }
}

pub fn vertically(app: &mut App, by: isize) {
    match app.plan.focus {
        Focus::Chart => across_machines(app, by),
        Focus::Table => through_table(app, by),
        Focus::List => along_machine(app, by),
        Focus::Imposed => choose_imposed(app, app.plan.imposed.saturating_add_signed(by)),
    }
}

pub fn along_machine(app: &mut App, by: isize) {
    let Some(op) = app.selected else { return };
    let ops = &app.workspace.by_machine()[app.shop().first_machine(op)];
    let place = ops.iter().position(|&other| other == op).map_or(0, |p| stepped(p, by, ops.len()));
    app.selected = ops.get(place).copied().or(app.selected);
}

pub fn along_route(app: &mut App, by: isize) {
    let Some(op) = app.selected else { return };
    let ops = &app.shop().job_of(op).ops;
    app.selected = ops.clone().nth(stepped(app.shop().step(op) - 1, by, ops.len()));
}

/// Machines with nothing planned are passed over.
fn across_machines(app: &mut App, by: isize) {
    let Some(op) = app.selected else { return };
    let (lists, from) = (app.workspace.by_machine(), app.shop().first_machine(op));
    let used: Vec<_> = lists.keys().filter(|&m| m == from || !lists[m].is_empty()).collect();
    let to = used[stepped(used.partition_point(|&machine| machine < from), by, used.len())];
    if to != from {
        select_machine(app, to);
    }
}

pub fn through_table(app: &mut App, by: isize) {
    let table = tables::table(app);
    select_row(app, table.cursor.map_or(0, |cursor| stepped(cursor, by, table.length)));
}

pub fn select_row(app: &mut App, row: usize) {
    match app.plan.rows.ids.get(row) {
        Some(&tables::Row::Machine(machine)) => select_machine(app, machine),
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

/// Selects what the machine does at the time of the present selection.
fn select_machine(app: &mut App, machine: MachineId) {
    let plan = app.workspace.plan();
    let slot = app.selected.and_then(|op| plan.slot(op));
    let middle = slot.map(|s| Time::from_ticks((s.start + s.end).ticks() / 2));
    let unplanned =
        || app.shop().ops().keys().find(|&op| app.shop().expected_on(op, machine).is_some());
    app.selected =
        op_near(plan, machine, middle.unwrap_or_default()).or_else(unplanned).or(app.selected);
}

/// Moves the cursor among the constraints, and the selection to what that one names.
pub fn choose_imposed(app: &mut App, place: usize) {
    let shop = app.shop().clone();
    app.plan.imposed = stepped(place, 0, shop.constraints().len());
    let Some(constraint) = shop.constraints().get(app.plan.imposed) else { return };
    match (constraint.ops().next(), constraint.job(), constraint.machine()) {
        (Some(op), ..) => app.selected = Some(op),
        (_, Some(job), _) => select_job(app, job),
        (.., Some(machine)) => select_machine(app, machine),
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
        select_row(app, 0);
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
    shop.jobs().iter().map(|job| &*job.name).chain(shop.machines().iter().map(|m| &*m.name))
}

fn names_with<'a>(app: &'a App, part: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    let part = part.to_lowercase();
    names(app).filter(move |name| name.to_lowercase().contains(&part))
}

fn find(app: &mut App, text: &str) -> Result<(), String> {
    let shop = app.shop().clone();
    match (shop.find_job(text), shop.find_machine(text), shop.find_op(text)) {
        _ if text.is_empty() => {}
        (Ok(job), ..) => select_job(app, job),
        (_, Ok(machine), _) => select_machine(app, machine),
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
