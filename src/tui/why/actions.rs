//! What the Why view's keys and clicks do.

use std::cmp::Reverse;

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::draw::{self, Areas};
use super::{Tab, chart, study, tables};
use crate::shop::edit::completions;
use crate::shop::{JobId, Time};
use crate::study::explain::Customer;
use crate::tui::app::App;
use crate::tui::dialog::Prompt;
use crate::tui::pane::View;
use crate::tui::{editing, widgets};

const MOST_COMPLETIONS: usize = 200;

pub fn apply(app: &mut App) {
    let Some(proposal) = app.why.previewed() else { return };
    let (lines, plan) = (proposal.lines.clone(), proposal.plan.clone());
    let method = if app.why.tab == Tab::Quote { "quote" } else { "remedy" };
    if let Err(why) = editing::apply_with_plan(app, &lines, plan, method) {
        app.complain(why);
    }
}

pub fn back(app: &mut App) {
    if app.why.previewed().is_some() {
        app.why.cursor = None;
    } else {
        app.show(View::Plan);
    }
}

pub fn turn(app: &mut App, by: isize) {
    let place = (app.why.tab as isize + by).rem_euclid(Tab::ALL.len() as isize);
    show(app, Tab::ALL[place.unsigned_abs()]);
}

fn show(app: &mut App, tab: Tab) {
    (app.why.tab, app.why.cursor) = (tab, None);
}

/// From no row, a step down reaches the first.
pub fn step(app: &mut App, by: isize) {
    let rows = app.why.study.as_ref().map_or(0, |study| study.rows(app.why.tab));
    match app.why.cursor {
        _ if rows == 0 => {}
        Some(0) if by == -1 && app.why.previewed().is_some() => app.why.cursor = None,
        Some(row) => choose(app, widgets::stepped(row, by, rows)),
        None => choose(app, widgets::stepped(0, by.saturating_sub(1), rows)),
    }
}

pub fn page(app: &mut App, by: isize) {
    let rows = Areas::of(app, app.body()).table.height.saturating_sub(1).max(1);
    step(app, by * rows as isize);
}

/// The walk starts at the job's completion, where the question does.
pub fn walk(app: &mut App, by: isize) {
    if app.why.tab == Tab::Chain && app.why.cursor.is_some() {
        step(app, by);
    } else {
        show(app, Tab::Chain);
        step(app, if by < 0 { isize::MAX } else { 1 });
    }
}

fn choose(app: &mut App, row: usize) {
    app.why.cursor = Some(row);
    let Some(study) = &app.why.study else { return };
    match app.why.tab {
        Tab::Chain => {
            let op = study.diagnosis.chain[row].op;
            app.selected = Some(op);
            chart::reveal(app, op);
        }
        Tab::Load => chart::reveal_resource(app, study.resources[row]),
        _ => {}
    }
}

pub fn explain(app: &mut App, job: Option<JobId>) {
    app.why.job = job.map(|job| app.shop().job(job).name.to_string());
    if job.is_some() && job != app.selected_job() {
        app.selected = job.map(|job| app.shop().job(job).last_op());
    }
}

/// Whether the view is on a job, and no other has been selected since.
pub fn is_on_selected(app: &App) -> bool {
    let selected = app.selected_job().map(|job| &*app.shop().job(job).name);
    app.why.job.is_some() && (selected.is_none() || selected == app.why.job.as_deref())
}

/// Without a selection, the job whose chain is on show.
fn job_in_hand(app: &App) -> Option<JobId> {
    let selected = app.selected_job().filter(|&job| app.shop().is_known(job));
    selected.or_else(|| app.why.study.as_ref()?.diagnosis.job)
}

pub fn explain_selected(app: &mut App) {
    explain(app, job_in_hand(app));
}

/// Goes round the late jobs from the latest down.
pub fn next_late(app: &mut App, by: isize) {
    let (shop, plan) = (app.shop(), app.workspace.plan());
    let mut late: Vec<_> = shop.jobs().keys().collect();
    late.retain(|&job| plan.tardiness(shop, job) > Time::ZERO);
    late.sort_by_key(|&job| Reverse(plan.tardiness(shop, job)));
    if late.is_empty() {
        return app.say("Nothing is late");
    }
    let current = app.why.job.as_ref().and_then(|name| shop.job_named(name));
    let place = late.iter().position(|&job| Some(job) == current);
    let next = place.map_or(by.min(0), |place| place as isize + by).rem_euclid(late.len() as isize);
    explain(app, Some(late[next.unsigned_abs()]));
}

pub fn ask_for_quote(app: &mut App) {
    let submit = |app: &mut App, text: &str| {
        let customer = Customer::parse(text, app.shop()).map_err(|why| why.to_string())?;
        if app.why.study.is_none() || app.planner.is_searching() {
            return Err("a quote needs a finished plan".to_owned());
        }
        study::quote(app, customer);
        Ok(())
    };
    // The first word may be a job; the rest are as in an `add` line.
    let complete = |app: &App, text: &str| {
        let verb = if text.contains(' ') { "add " } else { "due " };
        let (at, words) = completions(&format!("{verb}{text}"), app.shop(), MOST_COMPLETIONS);
        (at.saturating_sub(verb.len()), words)
    };
    let name = job_in_hand(app).map(|job| app.shop().job(job).name.to_string());
    let hint =
        format!("A job, or a rush job like {} · tab completes", tables::rush_example(app.shop()));
    let prompt = Prompt::new("quote ", submit).value(&name.unwrap_or_default());
    app.ask(prompt.hint(&hint).completer(complete));
}

pub fn mouse(app: &mut App, event: MouseEvent) {
    let (areas, position) = (Areas::of(app, app.body()), Position::new(event.column, event.row));
    let row = tables::row_at(app, areas.table, position);
    match event.kind {
        MouseEventKind::Down(MouseButton::Left) => {
            if let Some(tab) = draw::tab_at(app, areas.tabs, position) {
                show(app, tab);
            } else if let Some(row) = row {
                choose(app, row);
            } else if let Some(op) = chart::op_at(app, position) {
                app.selected = Some(op);
            }
        }
        _ if areas.chart.contains(position) => chart::wheel(app, event),
        MouseEventKind::ScrollUp => step(app, -1),
        MouseEventKind::ScrollDown => step(app, 1),
        _ => {}
    }
}
