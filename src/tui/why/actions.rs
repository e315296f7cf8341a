//! What the Why view's keys and clicks do.

use std::cmp::Reverse;

use crossterm::event::MouseEvent;
use ratatui::layout::Position;

use super::draw::{self, Areas};
use super::{Tab, WhyView, chart, study, tables};
use crate::plan::Origin;
use crate::shop::JobId;
use crate::shop::edit::completions;
use crate::study::explain::Customer;
use crate::tui::action::Action;
use crate::tui::desk::Desk;
use crate::tui::dialog::Prompt;
use crate::tui::edit_line::MOST_COMPLETIONS;
use crate::tui::view::View;
use crate::tui::widgets;

pub fn apply(view: &mut WhyView, _: &Desk) -> Action {
    let Some(proposal) = view.previewed() else { return Action::None };
    let origin = if view.tab == Tab::Quote { Origin::Quote } else { Origin::Remedy };
    Action::take_plan(proposal.lines.clone(), proposal.plan.clone(), origin)
}

pub fn back(view: &mut WhyView, _: &Desk) -> Action {
    if view.previewed().is_none() {
        return Action::Show(View::Plan);
    }
    view.cursor = None;
    Action::None
}

pub fn turn(view: &mut WhyView, by: isize) -> Action {
    let place = (view.tab as isize + by).rem_euclid(Tab::ALL.len() as isize);
    show(view, Tab::ALL[place.unsigned_abs()]);
    Action::None
}

fn show(view: &mut WhyView, tab: Tab) {
    view.tab = tab;
    view.cursor = None;
}

/// From no row, a step down reaches the first.
pub fn step(view: &mut WhyView, desk: &Desk, by: isize) -> Action {
    let rows = view.study.as_ref().map_or(0, |study| study.rows(view.tab));
    if rows == 0 {
        return Action::None;
    }
    match view.cursor {
        Some(0) if by == -1 && view.previewed().is_some() => back(view, desk),
        Some(row) => choose(view, desk, widgets::stepped(row, by, rows)),
        None => choose(view, desk, widgets::stepped(0, by.saturating_sub(1), rows)),
    }
}

pub fn page(view: &mut WhyView, desk: &Desk, by: isize) -> Action {
    let rows = Areas::of(view, desk).table.height.saturating_sub(1).max(1);
    step(view, desk, by * rows as isize)
}

/// The walk starts at the job's completion, where the question does.
pub fn walk(view: &mut WhyView, desk: &Desk, by: isize) -> Action {
    if view.tab == Tab::Chain && view.cursor.is_some() {
        return step(view, desk, by);
    }
    show(view, Tab::Chain);
    step(view, desk, if by < 0 { isize::MAX } else { 1 })
}

fn choose(view: &mut WhyView, desk: &Desk, row: usize) -> Action {
    view.cursor = Some(row);
    let Some(study) = &view.study else { return Action::None };
    match view.tab {
        Tab::Chain => {
            let op = study.diagnosis.chain[row].op;
            chart::reveal(view, desk, op);
            Action::select(op)
        }
        Tab::Load => {
            chart::reveal_resource(view, desk, study.resources[row]);
            Action::None
        }
        _ => Action::None,
    }
}

pub fn explain(view: &mut WhyView, desk: &Desk, job: Option<JobId>) -> Action {
    view.job = job.map(|job| desk.shop().job(job).name.to_string());
    if job == desk.selected_job() {
        return Action::None;
    }
    Action::select_if_any(job.map(|job| desk.shop().job(job).last_op()))
}

/// Whether the view is on a job, and no other has been selected since.
pub fn is_on_selected(view: &WhyView, desk: &Desk) -> bool {
    let selected = desk.selected_job().map(|job| &*desk.shop().job(job).name);
    view.job.is_some() && (selected.is_none() || selected == view.job.as_deref())
}

/// Without a selection, the job whose chain is on show.
fn job_in_hand(view: &WhyView, desk: &Desk) -> Option<JobId> {
    let selected = desk.selected_job().filter(|&job| desk.shop().is_known(job));
    selected.or_else(|| view.study.as_ref()?.diagnosis.job)
}

pub fn explain_selected(view: &mut WhyView, desk: &Desk) -> Action {
    explain(view, desk, job_in_hand(view, desk))
}

/// Goes round the late jobs from the latest down.
pub fn next_late(view: &mut WhyView, desk: &Desk, by: isize) -> Action {
    let shop = desk.shop();
    let plan = desk.workspace.plan();
    let mut late: Vec<_> = shop.jobs().keys().collect();
    late.retain(|&job| plan.is_late(shop, job));
    late.sort_by_key(|&job| Reverse(plan.tardiness(shop, job)));
    if late.is_empty() {
        return Action::say("Nothing is late");
    }
    let current = view.job.as_ref().and_then(|name| shop.job_named(name));
    let place = late.iter().position(|&job| Some(job) == current);
    let next = place.map_or(by.min(0), |place| place as isize + by).rem_euclid(late.len() as isize);
    explain(view, desk, Some(late[next.unsigned_abs()]))
}

pub fn ask_for_quote(view: &mut WhyView, desk: &Desk) -> Action {
    let submit = |desk: &Desk, text: &str| {
        let customer = Customer::parse(text, desk.shop()).map_err(|why| why.to_string())?;
        Ok(Action::update(|view, desk| study::quote(view, desk, customer)))
    };
    // The first word may be a job; the rest are as in an `add` line.
    let complete = |desk: &Desk, text: &str| {
        let verb = if text.contains(' ') { "add " } else { "due " };
        let found = completions(&format!("{verb}{text}"), desk.shop(), MOST_COMPLETIONS);
        (found.start.saturating_sub(verb.len()), found.words)
    };
    let name = job_in_hand(view, desk).map(|job| desk.shop().job(job).name.to_string());
    let hint = format!(
        "A job, a part and a quantity, or a rush job like {} · tab completes",
        tables::rush_example(desk.shop())
    );
    let prompt = Prompt::new("quote ", submit).value(&name.unwrap_or_default());
    Action::ask(prompt.hint(&hint).completer(complete))
}

pub fn mouse(view: &mut WhyView, desk: &Desk, event: MouseEvent) -> Action {
    let areas = Areas::of(view, desk);
    let position = widgets::pointed_at(event);
    if widgets::is_click(event) {
        return click(view, desk, &areas, position);
    }
    if areas.chart.contains(position) {
        chart::wheel(view, desk, event);
        return Action::None;
    }
    widgets::wheel_step(event).map_or(Action::None, |by| step(view, desk, by))
}

fn click(view: &mut WhyView, desk: &Desk, areas: &Areas, position: Position) -> Action {
    if let Some(tab) = draw::tab_at(view, desk, areas.tabs, position) {
        show(view, tab);
        Action::None
    } else if let Some(row) = tables::row_at(view, areas.table, position) {
        choose(view, desk, row)
    } else {
        Action::select_if_any(chart::op_at(view, desk, position))
    }
}
