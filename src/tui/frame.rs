//! The whole screen: how good the plan is on top, the view, and what can be pressed at the foot.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Paragraph, Widget};
use unicode_width::UnicodeWidthStr;

use super::desk::Desk;
use super::keys::Binding;
use super::theme::has_more_jobs_than_colours;
use super::view::View;
use super::widgets::{self, cells};
use crate::shop::Value;
use crate::study::explain::amount;
use crate::words::count;

const MOST_STATUS_LINES: usize = 4;
/// Below this width the Changes and Load views have tabs only while they are on show.
const ROOM_FOR_ALL_TABS: u16 = 120;

/// The commands for finding one's way in a plan, as the footer names them.
const LOOKING: [(&str, &str); 10] = [
    ("next-hit", "hits"),
    ("previous-hit", "hits"),
    ("find", "filter"),
    ("job-chart", "jobs"),
    ("colour", "colour"),
    ("show-load", "load"),
    ("today", "day/week/all"),
    ("this-week", "day/week/all"),
    ("fit", "day/week/all"),
    ("next-panel", "panel"),
];

pub struct Areas {
    top: Rect,
    pub body: Rect,
    pub lesson: Rect,
    status: Rect,
    footer: Rect,
}

impl Areas {
    /// A lesson's text takes the place of the status line until there is something to say.
    pub fn new(screen: Rect, lesson: u16) -> Self {
        let lesson = lesson.min(screen.height / 2);
        let heights = [1, lesson.max(1), 1].map(Constraint::Length);
        let rows = [heights[0], Constraint::Fill(1), heights[1], heights[2]];
        let [top, body, below, footer] = Layout::vertical(rows).areas(screen);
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

/// All that stands around the view.
pub struct Frame<'a> {
    pub desk: &'a Desk,
    /// How many the last table left open.
    pub warnings: usize,
}

impl Frame<'_> {
    pub fn draw(&self, areas: &Areas, available: &[&Binding], buffer: &mut Buffer) {
        self.draw_top(areas.top, buffer);
        self.draw_status(areas.status, buffer);
        footer(self.desk, available, areas.footer.width).render(areas.footer, buffer);
    }

    /// The shop's name, a tab for each view, and the verdict: each as full as the width allows.
    fn top_line(&self) -> (Vec<Span<'static>>, Line<'static>) {
        let (theme, width) = (self.desk.theme(), usize::from(self.desk.screen.width));
        let modified = if self.desk.workspace.is_modified() { "*" } else { "" };
        let name =
            format!(" {}{modified} ", widgets::clip(&self.desk.shop().name, (width / 8).max(8)));
        let tabs = |are_named: bool| {
            let tabs = views_with_tabs(self.desk).map(|view| {
                let key = self.desk.key_of(&view.command());
                let title = view.title();
                match (view == self.desk.view, are_named) {
                    (true, _) => {
                        Span::styled(format!(" {key} {title} "), theme.accent().reversed())
                    }
                    (false, true) => Span::styled(format!(" {key} {title} "), theme.muted()),
                    (false, false) => Span::styled(format!(" {key} "), theme.muted()),
                }
            });
            let name = Span::styled(name.clone(), theme.strong());
            [name].into_iter().chain(tabs).collect::<Vec<_>>()
        };
        let choices = [(true, 3), (true, 2), (true, 1), (true, 0), (false, 1), (false, 0)];
        // While the gap closes, the bound matters more than the names of the views.
        let least_detail = u8::from(self.desk.prover.is_working());
        let mut lines = choices
            .into_iter()
            .filter(|&(_, detail)| detail >= least_detail)
            .chain([(false, 0)])
            .map(|(are_named, detail)| (tabs(are_named), self.warned_verdict(detail)));
        let fits = |(left, right): &(Vec<Span>, Line)| {
            left.iter().map(Span::width).sum::<usize>() + right.width() <= width
        };
        lines.find(fits).unwrap_or_else(|| (Vec::new(), self.warned_verdict(0)))
    }

    fn draw_top(&self, area: Rect, buffer: &mut Buffer) {
        let (tabs, verdict) = self.top_line();
        Line::from(tabs).render(area, buffer);
        verdict.right_aligned().render(area, buffer);
    }

    pub fn tab_at(&self, position: Position) -> Option<View> {
        if position.y != self.desk.screen.y {
            return None;
        }
        let mut right = 0;
        let place = self.top_line().0.iter().position(|span| {
            right += span.width();
            usize::from(position.x) < right
        });
        views_with_tabs(self.desk).nth(place?.checked_sub(1)?)
    }

    pub fn are_warnings_at(&self, position: Position) -> bool {
        let Some(warnings) = self.warnings() else { return false };
        let left = usize::from(self.desk.screen.width).saturating_sub(self.top_line().1.width());
        position.y == self.desk.screen.y
            && (left..left + warnings.width()).contains(&position.x.into())
    }

    fn warnings(&self) -> Option<Span<'static>> {
        let open = self.warnings;
        let style = self.desk.theme().warning().reversed();
        (open > 0).then(|| Span::styled(format!(" {} ", count(open, "warning")), style))
    }

    /// A plan is only as good as the reading of its shop, so open warnings stand before the verdict.
    fn warned_verdict(&self, detail: u8) -> Line<'static> {
        let verdict = verdict(self.desk, detail);
        let Some(warnings) = self.warnings() else { return verdict };
        let spans = verdict.spans.into_iter().map(|span| {
            let style = verdict.style.patch(span.style);
            span.style(style)
        });
        [warnings, " ".into()].into_iter().chain(spans).collect()
    }

    /// What the status line says when there is no news: where the plan came from, and how sure it is.
    /// It has as many whole parts as fit.
    fn standing(&self) -> String {
        let workspace = &self.desk.workspace;
        let mut parts = Vec::new();
        if self.warnings > 0 {
            parts.push(format!("{} shows the warnings", self.desk.key_of("warnings")));
        }
        if let Some(better) = self.desk.better_plan() {
            let value = amount(self.desk.shop(), better.value);
            parts.push(format!(
                "A plan of {value} exists: {} goes to it",
                self.desk.key_of("replan")
            ));
        }
        if let Some(changes) = workspace.changes_since_issue() {
            let changes = count(changes.changed, "change");
            parts.push(format!("{changes} since issue ({})", self.desk.key_of("show-changes")));
        }
        if self.desk.view == View::Plan && self.desk.shop().ignores_weights() {
            parts.push(format!(
                "Priorities are ignored: {} counts them",
                self.desk.key_of("priorities")
            ));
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
            parts.extend(changeovers(self.desk));
        }
        if self.desk.is_searching() {
            parts.push(format!("{} stops the search", self.desk.key_of("stop")));
        } else if !self.desk.planner.is_automatic {
            parts.push("re-planning after edits is off".to_owned());
        }
        if workspace.is_modified() {
            parts.push(format!(
                "{} undoes · {} saves",
                self.desk.key_of("undo"),
                self.desk.key_of("save")
            ));
        } else if workspace.has_plan() {
            parts.push(format!("{} exports", self.desk.key_of("export")));
        }
        let mut line = String::new();
        for part in parts {
            let longer =
                if line.is_empty() { format!(" {part}") } else { format!("{line} · {part}") };
            if longer.width() <= self.desk.screen.width.into() {
                line = longer;
            }
        }
        line
    }

    /// A long message grows upwards over the view.
    fn draw_status(&self, row: Rect, buffer: &mut Buffer) {
        let Some(status) = &self.desk.status else {
            if !self.desk.is_lent() {
                Line::styled(self.standing(), self.desk.theme().muted()).render(row, buffer);
            }
            return;
        };
        let style = if status.is_error { self.desk.theme().bad() } else { Style::new() };
        let lines = widgets::wrap(&status.text, row.width.saturating_sub(2));
        let lines: Vec<_> =
            lines.iter().map(|line| Line::styled(format!(" {line}"), style)).collect();
        let height = cells(lines.len().min(MOST_STATUS_LINES)).min(row.bottom());
        let area = Rect { y: row.bottom() - height, height, ..row }.intersection(self.desk.screen);
        Clear.render(area, buffer);
        Paragraph::new(lines).render(area, buffer);
    }
}

fn views_with_tabs(desk: &Desk) -> impl Iterator<Item = View> {
    let has_all = desk.screen.width >= ROOM_FOR_ALL_TABS;
    let has_tab = move |view: &View| {
        has_all || *view == desk.view || !matches!(view, View::Changes | View::Load)
    };
    View::ALL.into_iter().filter(has_tab)
}

/// How good the plan is. With more `detail`, also its bound, who is late, and its changeovers.
fn verdict(desk: &Desk, detail: u8) -> Line<'static> {
    let (workspace, theme) = (&desk.workspace, desk.theme());
    let is_searching = desk.is_searching();
    match workspace.trouble() {
        _ if desk.shop().jobs().is_empty() => return Line::styled("no jobs yet ", theme.muted()),
        Some(_) if is_searching => return Line::styled("planning… ", theme.warning()),
        Some(trouble) => return Line::styled(format!("{} ", trouble.headline()), theme.bad()),
        None => {}
    }
    let (value, measures) = (workspace.value(), workspace.measures());
    let style = if measures.late > 0 { theme.bad() } else { theme.good().bold() };
    let mut spans = vec![Span::styled(figure(desk), style)];
    // Among many jobs, how many are late matters more than a bound that has stopped moving.
    let counts_late = detail > 1
        || detail == 1
            && measures.late > 0
            && !desk.prover.is_working()
            && has_more_jobs_than_colours(desk.shop());
    match workspace.bound() {
        _ if is_searching && detail == 0 => spans.push(Span::styled("…", theme.warning())),
        _ if detail == 0 || detail == 1 && counts_late => {}
        bound if value <= bound.unwrap_or(Value::ZERO) => spans.push(", optimal".into()),
        bound => spans.extend(bound.map(|bound| format!(", bound {bound}").into())),
    }
    if counts_late {
        spans.push(format!(" · {} of {} late", measures.late, measures.jobs).into());
    }
    if detail > 2 {
        spans.extend(changeovers(desk).map(|total| format!(" · {total}").into()));
    }
    if is_searching && detail > 0 {
        spans.push(Span::styled(" · searching…", theme.warning()));
    } else if desk.prover.is_working() && detail > 0 {
        spans.push(Span::styled(" · proving…", theme.muted()));
    }
    spans.push(" ".into());
    spans.into()
}

fn figure(desk: &Desk) -> String {
    format!("{} {}", desk.shop().objective.label(), amount(desk.shop(), desk.workspace.value()))
}

fn changeovers(desk: &Desk) -> Option<String> {
    Some(format!("changeovers {}", desk.shop().length(desk.workspace.measures().changeover?)))
}

/// The commands for the footer, each with its word. In a plan of many jobs, looking comes first.
fn hinted<'a>(desk: &Desk, available: &[&'a Binding]) -> Vec<(&'a Binding, &'static str)> {
    let mut hinted: Vec<_> = available.iter().map(|&binding| (binding, binding.hint)).collect();
    if desk.view == View::Plan && !desk.is_lent() && has_more_jobs_than_colours(desk.shop()) {
        let rank = |binding: &Binding| LOOKING.iter().position(|(name, _)| *name == binding.name);
        for (binding, hint) in &mut hinted {
            *hint = rank(binding).map_or(*hint, |rank| LOOKING[rank].1);
        }
        hinted.sort_by_key(|(binding, _)| rank(binding).unwrap_or(LOOKING.len()));
    }
    hinted.retain(|(_, hint)| !hint.is_empty());
    hinted
}

/// As many hints as fit, and always those for help and quitting.
fn footer(desk: &Desk, available: &[&Binding], width: u16) -> Line<'static> {
    let keymap = &desk.settings.keymap;
    let mut hints: Vec<(String, &str)> = Vec::new();
    for (command, hint) in hinted(desk, available) {
        let Some(&key) = keymap.keys(command.name).first() else { continue };
        if keymap.find(available, key).is_some_and(|won| won.name != command.name) {
            continue;
        }
        match hints.last_mut() {
            Some((keys, last)) if *last == hint => {
                let is_word = |keys: &str| {
                    keys.len() > 1
                        && keys.chars().all(|c| c.is_ascii_lowercase() || c == '/' || c == '-')
                };
                let key = key.to_string();
                *keys += if is_word(keys) || is_word(&key) { "/" } else { "" };
                *keys += &key;
            }
            _ => hints.push((key.to_string(), hint)),
        }
    }
    hints.extend(
        [("undo", "undo"), ("command", "command")].map(|(name, hint)| (desk.key_of(name), hint)),
    );
    let entry = |(keys, hint): (String, &str)| {
        [Span::styled(format!(" {keys} "), desk.theme().accent()), Span::raw(format!("{hint} "))]
    };
    let always = ["help", "quit"].map(|name| entry((desk.key_of(name), name)));
    let mut used: usize = always.iter().flatten().map(Span::width).sum();
    let fitting = hints.into_iter().map(entry).take_while(|entry| {
        used += entry.iter().map(Span::width).sum::<usize>();
        used <= usize::from(width) + 1
    });
    fitting.chain(always).flatten().collect()
}
