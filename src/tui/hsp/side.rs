//! The column beside the chart: the ladder of modes, and the run's progress.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Sparkline, SparklineBar, Widget};

use super::scene::Scene;
use crate::shop::{Objective, Time};
use crate::solve::hsp::{Failure, Level, Outcome, Visit};
use crate::tui::widgets::{self, cells};
use crate::words;

const LADDER_ROWS: u16 = 5;
/// The ladder, and two charts with a title and a row of bars each.
pub const USUAL_ROWS: u16 = LADDER_ROWS + 4;
pub const MOST_ROWS: u16 = LADDER_ROWS + 16;

pub fn draw(scene: &Scene, buffer: &mut Buffer) {
    let side = scene.areas.side;
    let area =
        Rect { width: side.width.saturating_sub(1), height: side.height.min(MOST_ROWS), ..side };
    let has_ladder = area.height >= USUAL_ROWS || scene.hsp.visit.is_some();
    let rungs = if has_ladder { LADDER_ROWS } else { 0 };
    let spacing = u16::from(area.height >= rungs + 10);
    let each = area.height.saturating_sub(rungs + 2 * spacing) / 2;
    let rows = [rungs, each, each].map(Constraint::Length);
    let [modes, first, second] = Layout::vertical(rows).spacing(spacing).areas(area);
    ladder(scene, modes, buffer);
    by_iteration(scene).draw(scene, first, buffer);
    by_pass(scene).draw(scene, second, buffer);
}

fn ladder(scene: &Scene, area: Rect, buffer: &mut Buffer) {
    let theme = scene.theme;
    let right = |text: String, style| Line::from(Span::styled(text, style)).right_aligned();
    widgets::line(buffer, area, 0, right("backtracks".to_owned(), theme.muted()));
    widgets::line(buffer, area, 0, Span::styled(" Mode", theme.accent()));
    for level in Level::ALL {
        let (rung, backtracks) = rung(scene, scene.hsp.visit.as_ref(), level, area.width);
        widgets::line(buffer, area, level as usize + 1, right(backtracks, theme.muted()));
        widgets::line(buffer, area, level as usize + 1, rung);
    }
}

/// What became of a mode, and the backtracks that it spent.
fn rung(scene: &Scene, visit: Option<&Visit>, level: Level, width: u16) -> (Line<'static>, String) {
    let theme = scene.theme;
    let settings = scene.hsp.settings;
    let name = format!(" {:4} ", level.name());
    if let Some(failed) = visit.and_then(|visit| visit.failures.get(level as usize)) {
        let room = usize::from(width).saturating_sub(name.len() + 4);
        let why = widgets::clip(&failure(scene, &failed.why, room), room);
        (
            Line::from(vec![name.into(), Span::styled("✗ ", theme.bad()), why.into()]),
            failed.backtracks.to_string(),
        )
    } else if let Some(visit) = visit.filter(|visit| visit.has_begun() && visit.mode == level) {
        let done = if scene.hsp.is_sequencing() { "" } else { " ✓" };
        let name = Span::styled(format!("▸{} ", level.name()), theme.active());
        let spent = format!("{} of {}", visit.backtracks, settings.backtracks);
        (Line::from(vec![name, Span::styled(done, theme.good())]), spent)
    } else {
        let capped = if level > settings.cap { "not allowed" } else { "" };
        (Span::styled(name + capped, theme.muted()).into(), String::new())
    }
}

fn failure(scene: &Scene, why: &Failure, room: usize) -> String {
    let Failure::Overload(span) = why else {
        return if *why == Failure::NoSequence { "dead ends" } else { "limit spent" }.to_owned();
    };
    let ops = words::list(span.tasks.iter().map(|&task| scene.name(task)), 3);
    let work = span.work.short();
    let time = span.room.short();
    let forms = match span.tasks.len() {
        1 => [format!("no room for {ops}"), "no room".to_owned()],
        _ => [format!("{ops} need {work} in {time}"), format!("needs {work} in {time}")],
    };
    let short = || format!("{} short", (span.work - span.room).short());
    forms.into_iter().find(|form| form.chars().count() <= room).unwrap_or_else(short)
}

/// A series of bars that should fall from its first value to a floor.
struct Trend {
    title: &'static str,
    /// In its place, where there is only one row.
    word: &'static str,
    /// The labels of the top and the foot of the scale, and of the last value.
    top: String,
    foot: String,
    last: String,
    floor: Time,
    values: Vec<(Time, Style)>,
}

fn by_iteration(scene: &Scene) -> Trend {
    let tightening = &scene.hsp.tightening;
    let theme = scene.theme;
    let ended = tightening.iterations.iter().filter_map(|iteration| {
        let style = if iteration.outcome? == Outcome::Met { theme.good() } else { theme.muted() };
        Some((iteration.best?, style))
    });
    let slack = tightening.slack.map(|slack| (slack, theme.warning()));
    let title = if scene.problem.objective == Objective::Makespan {
        "Makespan by iteration"
    } else if scene.areas.side.width > 27 {
        "Max tardiness by iteration"
    } else {
        "Tardiness by iteration"
    };
    Trend {
        title,
        word: "best",
        top: tightening.slack.map_or_else(String::new, |slack| format!("SLACK {}", slack.short())),
        foot: format!("bound {}", tightening.bound.short()),
        last: tightening.value().map_or_else(|| "no plan".to_owned(), Time::short),
        floor: tightening.bound,
        values: slack.into_iter().chain(ended).collect(),
    }
}

fn by_pass(scene: &Scene) -> Trend {
    let violations = &scene.hsp.violations;
    Trend {
        title: "Violation by pass",
        word: "violation",
        top: violations.iter().max().map_or_else(String::new, |most| most.short()),
        foot: String::new(),
        last: violations.last().map_or_else(|| "–".to_owned(), |last| last.short()),
        floor: Time::ZERO,
        values: violations.iter().map(|&total| (total, scene.theme.bad())).collect(),
    }
}

impl Trend {
    /// With one row the title is a word on the left; with three the scale is labelled.
    fn draw(&self, scene: &Scene, area: Rect, buffer: &mut Buffer) {
        let muted = scene.theme.muted();
        let mut body = area;
        if area.height > 1 {
            widgets::line(
                buffer,
                area,
                0,
                Line::styled(format!(" {}", self.title), scene.theme.accent()),
            );
            body = Rect { y: area.y + 1, height: area.height - 1, ..area };
        }
        let first = self.values.first().map_or_else(String::new, |(first, _)| first.short() + " ");
        let first = if self.values.len() > 1 { first } else { String::new() };
        let (labels, foot) = match area.height {
            0 => return,
            1 => (vec![format!("{} {first}", self.word)], self.foot.as_str()),
            2 => (vec![first], self.foot.as_str()),
            _ => (vec![format!("{} ", self.top), format!("{} ", self.foot)], ""),
        };
        let last_row = usize::from(body.height - 1);
        for (label, row) in labels.iter().zip([0, last_row]) {
            widgets::line(buffer, body, row, Line::styled(format!(" {label}"), muted));
        }
        let left = cells(labels.iter().map(String::len).max().unwrap_or(0) + 1).min(body.width);
        // The foot goes whole or not at all, after the least room for the bars and the last value.
        let has_foot = (1..=usize::from(body.width - left).saturating_sub(self.last.len() + 5))
            .contains(&foot.len());
        let foot = if has_foot { format!(", {foot}") } else { String::new() };
        let gap = if self.values.is_empty() { "" } else { " " };
        let style = if self.values.is_empty() { muted } else { scene.theme.strong() };
        let end = Line::from(vec![
            Span::styled(format!("{gap}{}", self.last), style),
            Span::styled(foot, muted),
        ]);
        let room =
            (body.width - left).saturating_sub(cells(end.width())).max(3).min(body.width - left);
        let used = self.draw_bars(Rect { x: body.x + left, width: room, ..body }, buffer);
        let rest = Rect { x: body.x + left + used, width: body.width - left - used, ..body };
        widgets::line(buffer, rest, if self.values.is_empty() { 0 } else { last_row }, end);
    }

    /// Draws the latest bars that fit, wide where there is room, and returns the width used.
    fn draw_bars(&self, area: Rect, buffer: &mut Buffer) -> u16 {
        let wide =
            if self.values.len() * 2 <= usize::from(area.width) && area.height > 1 { 2 } else { 1 };
        let most =
            self.values.iter().map(|(value, _)| *value - self.floor).max().unwrap_or_default();
        let eighths = f64::from(area.height) * 8.0;
        let shown = &self.values[self.values.len().saturating_sub(area.width.into())..];
        let bars = shown.iter().flat_map(|&(value, style)| {
            let share = (value - self.floor).to_f64() / most.to_f64().max(f64::MIN_POSITIVE);
            let height = 1 + (share * (eighths - 1.0)).round() as u64;
            std::iter::repeat_n(SparklineBar::from(height).style(style), wide)
        });
        Sparkline::default().max(eighths as u64).data(bars).render(area, buffer);
        cells(shown.len() * wide)
    }
}
