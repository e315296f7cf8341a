//! The whole screen: how good the plan is on top, the view, and what can be pressed at the foot.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Paragraph, Widget};

use super::app::App;
use super::pane::View;
use super::widgets::{self, cells};
use super::{ascii, commands, import, lessons, prover};
use crate::shop::Value;
use crate::study::explain::amount;
use crate::words::count;

const MOST_STATUS_LINES: usize = 4;
/// Below this width the Changes view has a tab only while it is on show.
const ROOM_FOR_ALL_TABS: u16 = 120;

pub struct Areas {
    top: Rect,
    pub body: Rect,
    lesson: Rect,
    status: Rect,
    footer: Rect,
}

impl Areas {
    /// A lesson's text takes the place of the status line until there is something to say.
    pub fn of(app: &App) -> Self {
        let lesson = lessons::height(app, app.screen.width).min(app.screen.height / 2);
        let heights = [1, lesson.max(1), 1].map(Constraint::Length);
        let rows = [heights[0], Constraint::Fill(1), heights[1], heights[2]];
        let [top, body, below, footer] = Layout::vertical(rows).areas(app.screen);
        let status = Rect { y: below.y.saturating_sub(lesson.min(1)), ..widgets::row(below, 0) };
        Self {
            top,
            body,
            lesson: Rect { height: lesson.min(below.height), ..below },
            status,
            footer,
        }
    }
}

/// Returns where the text cursor goes, if anywhere.
pub fn draw(app: &App, buffer: &mut Buffer) -> Option<Position> {
    match &app.import.screen {
        Some(mapping) => import::draw(mapping, app.theme(), app.screen, buffer),
        None => draw_workbench(app, buffer),
    }
    let cursor = app.dialogs.last().and_then(|dialog| dialog.draw(app, buffer));
    if app.settings.ascii {
        ascii::restrict(buffer);
    }
    cursor
}

fn draw_workbench(app: &App, buffer: &mut Buffer) {
    let areas = Areas::of(app);
    draw_top(app, areas.top, buffer);
    app.view.pane().draw(app, areas.body, buffer);
    lessons::draw(app, areas.lesson, buffer);
    draw_status(app, areas.status, buffer);
    footer(app, areas.footer.width).render(areas.footer, buffer);
}

fn views_with_tabs(app: &App) -> impl Iterator<Item = View> {
    let has_all = app.screen.width >= ROOM_FOR_ALL_TABS || app.view == View::Changes;
    View::ALL.into_iter().filter(move |&view| has_all || view != View::Changes)
}

/// The shop's name, a tab for each view, and the verdict: each as full as the width allows.
fn top_line(app: &App) -> (Vec<Span<'static>>, Line<'static>) {
    let (theme, width) = (app.theme(), usize::from(app.screen.width));
    let modified = if app.workspace.is_modified() { "*" } else { "" };
    let name = format!(" {}{modified} ", widgets::clip(&app.shop().name, (width / 8).max(8)));
    let tabs = |are_named: bool| {
        let tabs = views_with_tabs(app).map(|view| {
            let key = app.key_of(view.command());
            let title = view.pane().title();
            match (view == app.view, are_named) {
                (true, _) => Span::styled(format!(" {key} {title} "), theme.accent().reversed()),
                (false, true) => Span::styled(format!(" {key} {title} "), theme.muted()),
                (false, false) => Span::styled(format!(" {key} "), theme.muted()),
            }
        });
        let name = Span::styled(name.clone(), theme.strong());
        [name].into_iter().chain(tabs).collect::<Vec<_>>()
    };
    let choices = [(true, 3), (true, 2), (true, 1), (true, 0), (false, 1), (false, 0)];
    // While the gap closes, the bound matters more than the names of the views.
    let least_detail = u8::from(app.prover.is_working());
    let mut lines = choices
        .into_iter()
        .filter(|&(_, detail)| detail >= least_detail)
        .map(|(are_named, detail)| (tabs(are_named), warned_verdict(app, detail)));
    let fits = |(left, right): &(Vec<Span>, Line)| {
        left.iter().map(Span::width).sum::<usize>() + right.width() <= width
    };
    lines.find(fits).unwrap_or_else(|| (Vec::new(), warned_verdict(app, 0)))
}

fn draw_top(app: &App, area: Rect, buffer: &mut Buffer) {
    let (tabs, verdict) = top_line(app);
    Line::from(tabs).render(area, buffer);
    verdict.right_aligned().render(area, buffer);
}

pub fn tab_at(app: &App, position: Position) -> Option<View> {
    if position.y != app.screen.y {
        return None;
    }
    let mut right = 0;
    let place = top_line(app).0.iter().position(|span| {
        right += span.width();
        usize::from(position.x) < right
    });
    views_with_tabs(app).nth(place?.checked_sub(1)?)
}

pub fn are_warnings_at(app: &App, position: Position) -> bool {
    let Some(warnings) = warnings(app) else { return false };
    let left = usize::from(app.screen.width).saturating_sub(top_line(app).1.width());
    position.y == app.screen.y && (left..left + warnings.width()).contains(&position.x.into())
}

fn warnings(app: &App) -> Option<Span<'static>> {
    let open = import::warnings(app).len();
    let style = app.theme().warning().reversed();
    (open > 0).then(|| Span::styled(format!(" {} ", count(open, "warning")), style))
}

/// A plan is only as good as the reading of its shop, so open warnings stand before the verdict.
fn warned_verdict(app: &App, detail: u8) -> Line<'static> {
    let verdict = verdict(app, detail);
    let Some(warnings) = warnings(app) else { return verdict };
    let spans = verdict.spans.into_iter().map(|span| {
        let style = verdict.style.patch(span.style);
        span.style(style)
    });
    [warnings, " ".into()].into_iter().chain(spans).collect()
}

/// How good the plan is. With more `detail`, also its bound, who is late, and its changeovers.
fn verdict(app: &App, detail: u8) -> Line<'static> {
    let (workspace, theme) = (&app.workspace, app.theme());
    let is_searching = app.planner.is_searching();
    match workspace.trouble() {
        _ if app.shop().jobs().is_empty() => return Line::styled("no jobs yet ", theme.muted()),
        Some(_) if is_searching => return Line::styled("planning… ", theme.warning()),
        Some(trouble) => return Line::styled(format!("{} ", trouble.headline()), theme.bad()),
        None => {}
    }
    let (value, measures) = (workspace.value(), workspace.measures());
    let style = if measures.late > 0 { theme.bad() } else { theme.good().bold() };
    let figure = format!("{} {}", app.shop().objective.label(), amount(app.shop(), value));
    let mut spans = vec![Span::styled(figure, style)];
    match workspace.bound() {
        _ if is_searching && detail == 0 => spans.push(Span::styled("…", theme.warning())),
        _ if detail == 0 => {}
        bound if value <= bound.unwrap_or(Value::ZERO) => spans.push(", optimal".into()),
        bound => spans.extend(bound.map(|bound| format!(", bound {bound}").into())),
    }
    if detail > 1 {
        spans.push(format!(" · {} of {} late", measures.late, measures.jobs).into());
    }
    if detail > 2 {
        spans.extend(changeovers(app).map(|total| format!(" · {total}").into()));
    }
    if is_searching && detail > 0 {
        spans.push(Span::styled(" · searching…", theme.warning()));
    } else if app.prover.is_working() && detail > 0 {
        spans.push(Span::styled(" · proving…", theme.muted()));
    }
    spans.push(" ".into());
    spans.into()
}

fn changeovers(app: &App) -> Option<String> {
    Some(format!("changeovers {}", app.shop().length(app.workspace.measures().changeover?)))
}

/// What the status line says when there is no news: where the plan came from, and how sure it is.
fn standing(app: &App) -> String {
    let workspace = &app.workspace;
    let mut parts = Vec::new();
    if !import::warnings(app).is_empty() {
        parts.push(format!("{} shows the warnings", app.key_of("warnings")));
    }
    if let Some(better) = prover::better_plan(app) {
        let value = amount(app.shop(), better.value);
        parts.push(format!("A plan of {value} exists: {} goes to it", app.key_of("replan")));
    }
    if let Some(changes) = workspace.changes_since_issue() {
        let changes = count(changes.changed, "change");
        parts.push(format!("{changes} since issue ({})", app.key_of("show-changes")));
    }
    if app.view == View::Plan && app.shop().ignores_weights() {
        parts.push(format!("Priorities are ignored: {} counts them", app.key_of("priorities")));
    }
    if workspace.has_plan() {
        parts.push(match workspace.method() {
            "best" => "Plan by the prover".to_owned(),
            source @ ("remedy" | "quote") => format!("Plan from a {source}"),
            "ladder" => "Plan from the ladder".to_owned(),
            method => format!("Plan by {method}"),
        });
    }
    if let Some(bound) = workspace.bound().filter(|_| workspace.good_plan().is_some()) {
        let value = workspace.value();
        parts.push(match 100.0 * (value - bound).to_f64() / value.to_f64() {
            _ if value <= bound => "proved optimal".to_owned(),
            gap => format!("bound {bound}, gap {:.1}%", gap.max(0.1)),
        });
    }
    if workspace.good_plan().is_some() {
        parts.extend(changeovers(app));
    }
    if app.planner.is_searching() {
        parts.push(format!("{} stops the search", app.key_of("stop")));
    } else if !app.planner.is_automatic {
        parts.push("re-planning after edits is off".to_owned());
    }
    if workspace.is_modified() {
        parts.push(format!("{} undoes · {} saves", app.key_of("undo"), app.key_of("save")));
    } else if workspace.has_plan() {
        parts.push(format!("{} exports", app.key_of("export")));
    }
    format!(" {}", parts.join(" · "))
}

/// A long message grows upwards over the view.
fn draw_status(app: &App, row: Rect, buffer: &mut Buffer) {
    let Some(status) = &app.status else {
        if !lessons::is_running(app) {
            Line::styled(standing(app), app.theme().muted()).render(row, buffer);
        }
        return;
    };
    let style = if status.is_error { app.theme().bad() } else { Style::new() };
    let lines = widgets::wrap(&status.text, row.width.saturating_sub(2));
    let lines: Vec<_> = lines.iter().map(|line| Line::styled(format!(" {line}"), style)).collect();
    let height = cells(lines.len().min(MOST_STATUS_LINES)).min(row.bottom());
    let area = Rect { y: row.bottom() - height, height, ..row }.intersection(app.screen);
    Clear.render(area, buffer);
    Paragraph::new(lines).render(area, buffer);
}

/// As many hints as fit, and always those for help and quitting.
fn footer(app: &App, width: u16) -> Line<'static> {
    let keymap = &app.settings.keymap;
    let mut hints: Vec<(String, &str)> = Vec::new();
    let available: Vec<_> = commands::available(app).collect();
    for command in available.iter().filter(|command| !command.hint.is_empty()) {
        let Some(&key) = keymap.keys(command).first() else { continue };
        if keymap.find(available.iter().copied(), key).is_some_and(|won| won.name != command.name) {
            continue;
        }
        match hints.last_mut() {
            Some((keys, hint)) if *hint == command.hint => {
                let is_word = |keys: &str| keys.len() > 1 && keys.is_ascii();
                let key = key.to_string();
                *keys += if is_word(keys) || is_word(&key) { "/" } else { "" };
                *keys += &key;
            }
            _ => hints.push((key.to_string(), command.hint)),
        }
    }
    hints.extend(
        [("undo", "undo"), ("command", "command")].map(|(name, hint)| (app.key_of(name), hint)),
    );
    let entry = |(keys, hint): (String, &str)| {
        [Span::styled(format!(" {keys} "), app.theme().accent()), Span::raw(format!("{hint} "))]
    };
    let always = ["help", "quit"].map(|name| entry((app.key_of(name), name)));
    let mut used: usize = always.iter().flatten().map(Span::width).sum();
    let fitting = hints.into_iter().map(entry).take_while(|entry| {
        used += entry.iter().map(Span::width).sum::<usize>();
        used <= usize::from(width) + 1
    });
    fitting.chain(always).flatten().collect()
}
