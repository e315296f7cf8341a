//! How good the plan is: in brief on the top line, and at more length on the status line.

use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::Frame;
use crate::plan::{Method, Origin};
use crate::shop::Value;
use crate::solve::Optimality;
use crate::study::explain::amount;
use crate::tui::desk::Desk;
use crate::tui::pane::Headline;
use crate::tui::theme::has_more_jobs_than_colours;
use crate::tui::view::View;
use crate::words::{capitalised, count};

/// A better plan is not worth a word unless it gains this share of the value.
const LEAST_GAIN: f64 = 0.001;

/// The last thing that a verdict has room for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// How many jobs are late, in place of the value.
    CountOnly,
    Value,
    Bound,
    LateJobs,
    Changeovers,
}

pub fn brief(desk: &Desk, detail: Detail) -> Line<'static> {
    let workspace = &desk.workspace;
    let theme = desk.theme();
    if desk.shop().jobs().is_empty() {
        return Line::styled("no jobs yet ", theme.muted());
    }
    match workspace.trouble() {
        Some(_) if desk.is_searching() => Line::styled("planning… ", theme.warning()),
        Some(trouble) => Line::styled(format!("{} ", trouble.headline()), theme.bad()),
        None => figures(desk, detail).into_iter().chain([work(desk, detail), " ".into()]).collect(),
    }
}

pub fn of_view(desk: &Desk, headline: &Headline, detail: Detail) -> Line<'static> {
    let [short, longer, full] = &headline.forms;
    let form = match detail {
        Detail::CountOnly | Detail::Value => short,
        Detail::Bound => longer,
        Detail::LateJobs | Detail::Changeovers => full,
    };
    let style = if headline.is_late { desk.theme().bad() } else { desk.theme().good().bold() };
    Span::styled(format!("{form} "), style).into()
}

fn figures(desk: &Desk, detail: Detail) -> Vec<Span<'static>> {
    let shop = desk.shop();
    let value = desk.workspace.value();
    let measures = desk.workspace.measures();
    let style = if measures.late > 0 { desk.theme().bad() } else { desk.theme().good().bold() };
    let mut spans = vec![Span::styled(objective(desk), style)];
    let bound = proof(value, desk.workspace.bound());
    let count = format!("{} of {} late", measures.late, measures.jobs);
    let late = format!(" · {count}");
    // Among many jobs, how many are late matters more than a bound that has stopped moving.
    let late_comes_first =
        measures.late > 0 && !desk.prover.is_working() && has_more_jobs_than_colours(shop);
    match detail {
        Detail::CountOnly => return vec![Span::styled(count, style)],
        Detail::Value => {}
        Detail::Bound => spans.push(if late_comes_first { late } else { bound }.into()),
        Detail::LateJobs | Detail::Changeovers => spans.extend([bound.into(), late.into()]),
    }
    if detail == Detail::Changeovers {
        spans.extend(changeovers(desk).map(|total| format!(" · {total}").into()));
    }
    spans
}

fn objective(desk: &Desk) -> String {
    format!("{} {}", desk.shop().objective.label(), amount(desk.shop(), desk.workspace.value()))
}

fn proof(value: Value, bound: Option<Value>) -> String {
    let optimality = Optimality { value, bound: bound.unwrap_or(Value::ZERO) };
    if bound.is_none() && !optimality.is_proved() {
        return String::new();
    }
    format!(", {}", optimality.brief())
}

/// What the solver is doing.
fn work(desk: &Desk, detail: Detail) -> Span<'static> {
    let has_room = detail > Detail::Value;
    if desk.is_searching() {
        Span::styled(if has_room { " · searching…" } else { "…" }, desk.theme().warning())
    } else if desk.prover.is_working() && has_room {
        Span::styled(" · proving…", desk.theme().muted())
    } else {
        Span::default()
    }
}

fn changeovers(desk: &Desk) -> Option<String> {
    Some(format!("changeovers {}", desk.shop().length(desk.workspace.measures().changeover?)))
}

/// What the status line says when there is no news: where the plan came from, and how sure it is.
/// It has as many whole parts as fit. `on_top` is how much the top line says.
pub fn standing(frame: &Frame, on_top: Detail) -> String {
    let desk = frame.desk;
    let mut line = String::new();
    for part in [pointers(frame), provenance(frame, on_top), reminders(desk)].concat() {
        let longer = if line.is_empty() { format!(" {part}") } else { format!("{line} · {part}") };
        if longer.width() <= desk.screen.width.into() {
            line = longer;
        }
    }
    line
}

/// What the user may have missed, each with its key.
fn pointers(frame: &Frame) -> Vec<String> {
    let desk = frame.desk;
    let mut parts = Vec::new();
    if frame.warnings > 0 {
        parts.push(format!("{} shows the warnings", desk.key_of("warnings")));
    }
    let gain = |value: Value| 1.0 - value.to_f64() / desk.workspace.value().to_f64();
    if let Some(better) = desk.better_plan()
        && gain(better.value) >= LEAST_GAIN
    {
        let value = amount(desk.shop(), better.value);
        parts.push(format!("A plan of {value} exists: {} goes to it", desk.key_of("replan")));
    }
    if let Some(changes) = desk.workspace.changes_since_issue() {
        let changes = count(changes.changed, "change");
        parts.push(format!("{changes} since issue ({})", desk.key_of("show-changes")));
    }
    if desk.view == View::Plan && desk.shop().ignores_weights() {
        parts.push(format!("Priorities are ignored: {} counts them", desk.key_of("priorities")));
    }
    parts
}

/// Where the plan came from, and how good it is.
fn provenance(frame: &Frame, on_top: Detail) -> Vec<String> {
    let workspace = &frame.desk.workspace;
    let mut parts = Vec::new();
    if workspace.good_plan().is_some() && on_top == Detail::CountOnly {
        parts.push(capitalised(&objective(frame.desk)));
    }
    if workspace.has_plan() {
        parts.push(match workspace.origin() {
            Origin::Method(Method::Best) => "Plan by the prover".to_owned(),
            origin @ (Origin::Remedy | Origin::Quote) => format!("Plan from a {origin}"),
            Origin::Ladder => "Plan from the ladder".to_owned(),
            origin => format!("Plan by {origin}"),
        });
    }
    if workspace.good_plan().is_none() {
        return parts;
    }
    // Beside a view's own headline, this plan's bound would read as that schedule's.
    if frame.headline.is_none()
        && let Some(bound) = workspace.bound()
    {
        parts.push(Optimality { value: workspace.value(), bound }.with_gap());
    }
    parts.extend(changeovers(frame.desk));
    parts
}

fn reminders(desk: &Desk) -> Vec<String> {
    let mut parts = Vec::new();
    if desk.is_searching() {
        parts.push(format!("{} stops the search", desk.key_of("stop")));
    } else if !desk.planner.is_automatic {
        parts.push("re-planning after edits is off".to_owned());
    }
    if desk.workspace.is_modified() {
        parts.push(format!("{} undoes · {} saves", desk.key_of("undo"), desk.key_of("save")));
    } else if desk.workspace.has_plan() {
        parts.push(format!("{} exports", desk.key_of("export")));
    }
    parts
}
