//! `/`: going to a job, a machine or an operation, or filtering the jobs by any detail.

use std::collections::BTreeSet;

use super::colouring::details;
use super::selection::{select_job, select_on, select_row};
use super::{PlanView, tables};
use crate::plan::JobFilter;
use crate::shop::{Naming, Shop};
use crate::tui::action::Action;
use crate::tui::desk::Desk;
use crate::tui::dialog::Prompt;
use crate::tui::edit_line::MOST_COMPLETIONS;
use crate::words::{count, suggestion};

const HINT: &str = "A job, machine or operation; or words to filter by: a customer, a part, late";

pub fn ask(view: &mut PlanView, desk: &Desk) -> Action {
    let shop = desk.shop().clone();
    let plan = desk.workspace.plan().clone();
    let hint = move |text: &str| {
        let filter = JobFilter::new(text);
        if filter.is_empty() {
            return HINT.to_owned();
        }
        let matches = filter.matches(&shop, &plan).jobs().count();
        format!("{matches} of {} · tab completes", count(shop.jobs().len(), "job"))
    };
    let prompt = Prompt::new("/", |desk, text| find(desk, text.trim()))
        .value(view.rows.filter.text())
        .hinter(hint)
        .completer(|desk, text| (0, completions(desk.shop(), text)));
    Action::ask(prompt)
}

fn names(shop: &Shop) -> impl Iterator<Item = &str> {
    shop.jobs().iter().map(|job| &*job.name).chain(shop.resource_names())
}

/// Names, and then the texts of details.
fn completions(shop: &Shop, part: &str) -> Vec<String> {
    let part = part.to_lowercase();
    let texts = shop.ops().keys().flat_map(|op| details(shop, op)).map(|(_, text)| text);
    let texts: BTreeSet<_> = texts.collect();
    let holding = names(shop).chain(texts).filter(|text| text.to_lowercase().contains(&part));
    holding.take(MOST_COMPLETIONS).map(String::from).collect()
}

/// A whole name leads to what it names. So does the part of one job's name that matches nothing
/// else. If it does, that job is selected among the hits.
fn find(desk: &Desk, text: &str) -> Result<Action, String> {
    let shop = desk.shop();
    if text.is_empty() {
        return Ok(Action::update(clear));
    }
    if let Ok(job) = shop.find_job(text) {
        return Ok(select_job(desk, job));
    }
    if let Ok(resource) = shop.find_resource(text) {
        return Ok(select_on(desk, resource));
    }
    if let Ok(op) = shop.pick_op(text, Naming::Typed) {
        return Ok(Action::select(op));
    }
    let filter = JobFilter::new(text);
    let matches: Vec<_> = filter.matches(shop, desk.workspace.plan()).jobs().collect();
    match matches[..] {
        [job] if shop.pick_job(text, Naming::Typed) == Ok(job) => Ok(select_job(desk, job)),
        [] => {
            let part = text.to_lowercase();
            let name = shop.resource_names().find(|name| name.to_lowercase().contains(&part));
            let resource = name.and_then(|name| shop.resource_named(name));
            let unknown = || filter.no_match(shop) + &suggestion(text, names(shop));
            resource.map(|resource| select_on(desk, resource)).ok_or_else(unknown)
        }
        _ => {
            let filtered = Action::update(move |view, desk| apply(view, desk, filter));
            match shop.pick_job(text, Naming::Typed) {
                Ok(named) if matches.contains(&named) => Ok(filtered.then(select_job(desk, named))),
                _ => Ok(filtered),
            }
        }
    }
}

/// Selects the first hit.
fn apply(view: &mut PlanView, desk: &Desk, filter: JobFilter) -> Action {
    view.rows.filter_by(filter);
    view.rows.refresh(&desk.workspace);
    select_row(view, desk, 0)
}

pub fn clear(view: &mut PlanView, _: &Desk) -> Action {
    view.rows.filter_by(JobFilter::default());
    Action::None
}

pub fn toggle_late_only(view: &mut PlanView, desk: &Desk) -> Action {
    let late = JobFilter::new("late");
    if view.rows.filter == late {
        clear(view, desk)
    } else if desk.workspace.measures().late == 0 {
        Action::say("No job is late")
    } else {
        apply(view, desk, late)
    }
}

pub fn has_hits(view: &PlanView, _: &Desk) -> bool {
    view.rows.is_filtered() && !view.rows.jobs.is_empty()
}

/// Goes round the jobs that match, in the table's order.
pub fn step(view: &PlanView, desk: &Desk, by: isize) -> Action {
    let hits = &view.rows.jobs;
    let from = hits.iter().position(|&job| Some(job) == desk.selected_job());
    let next = from.map_or(by.min(0), |from| from.cast_signed() + by);
    let index = next.rem_euclid(hits.len().cast_signed()).cast_unsigned();
    let job = hits[index];
    let report = format!("{} of {}: {}", index + 1, hits.len(), tables::whereabouts(desk, job));
    select_job(desk, job).then(Action::Say(report))
}
