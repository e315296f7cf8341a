//! Each job's chance and range, the histogram of maximum tardiness, and the contenders.

use crossterm::event::MouseEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::{Findings, RiskView, advice, areas, draw_why_not};
use crate::shop::{Shop, Time};
use crate::study::chance::chart::{bar, percent};
use crate::study::chance::{Estimate, JobRisk, shown_measures};
use crate::tui::action::Action;
use crate::tui::desk::Desk;
use crate::tui::replay::setup::summary;
use crate::tui::theme::Theme;
use crate::tui::widgets::{self, Column, Table, cells};

/// Chances from here up are shown as safe, and those under the second as bad.
const SAFE: f64 = 0.95;
const DOUBTFUL: f64 = 0.75;
const MOST_BINS: usize = 25;

struct Areas {
    verdict: Rect,
    table: Rect,
    ranges: Rect,
    histogram: Rect,
    contenders: Rect,
}

impl Areas {
    fn of(desk: &Desk, findings: &Findings, page: Rect) -> Self {
        let verdict = cells(advice::verdict(desk, findings, page).len());
        let [verdict, area] =
            Layout::vertical([Constraint::Length(verdict), Constraint::Fill(1)]).areas(page);
        let spare = area.height.saturating_sub(cells(findings.risk.jobs.len() + 2));
        let below = cells(findings.contenders.len() + 2)
            .max((area.height / 3).max(6))
            .max(spare)
            .min(area.height * 3 / 4);
        let [above, below] =
            Layout::vertical([Constraint::Fill(1), Constraint::Length(below)]).areas(area);
        let beside = |area, width| {
            Layout::horizontal([Constraint::Length(width), Constraint::Fill(1)]).areas(area)
        };
        let shop = &findings.shop;
        let names = shop.jobs().iter().map(|job| job.name.width()).max().unwrap_or(0).clamp(3, 16);
        let latest = findings.risk.jobs.iter().map(|risk| risk.p90).max().unwrap_or_default();
        let times = match shop.clock() {
            Some(_) => 42,
            None => (3 * (rounded(shop, latest).short().len() + 2)).max(23),
        };
        let [table, ranges] = beside(above, cells(names + 10 + times).min(area.width * 5 / 6));
        let [_, ranges] = beside(ranges, 1);
        let [histogram, contenders] = beside(below, (area.width * 3 / 10).min(44));
        Self { verdict, table, ranges, histogram, contenders }
    }
}

/// The cursor is on the selected job, but the riskiest stay on show until the user moves on.
/// Names tie the two, as the findings may be of an older shop.
fn table(view: &RiskView, desk: &Desk, findings: &Findings) -> Table {
    let job =
        desk.selected_job().and_then(|job| findings.shop.job_named(&desk.shop().job(job).name));
    let jobs = &findings.risk.jobs;
    let [.., page] = areas(desk.body);
    let first = Table { length: jobs.len(), cursor: None };
    let first_page = first.page(Areas::of(desk, findings, page).table);
    let cursor = jobs.iter().position(|risk| Some(risk.job) == job);
    Table { cursor: cursor.filter(|row| view.has_moved || first_page.contains(row)), ..first }
}

fn select(view: &mut RiskView, desk: &Desk, row: impl FnOnce(Table) -> Option<usize>) -> Action {
    let Some(findings) = &view.jobs.answer else { return Action::None };
    let row = row(table(view, desk, findings));
    let Some(risk) = row.and_then(|row| findings.risk.jobs.get(row)) else { return Action::None };
    view.has_moved = true;
    Action::Select(desk.shop().counterpart(&findings.shop, findings.shop.job(risk.job).ops.start))
}

pub fn step(view: &mut RiskView, desk: &Desk, by: isize) -> Action {
    select(view, desk, |table| {
        Some(table.cursor.map_or(0, |row| widgets::stepped(row, by, table.length)))
    })
}

pub fn mouse(view: &mut RiskView, desk: &Desk, area: Rect, event: MouseEvent) -> Action {
    let Some(findings) = &view.jobs.answer else { return Action::None };
    let Areas { table, ranges, .. } = Areas::of(desk, findings, area);
    let position = widgets::pointed_at(event);
    if widgets::is_click(event) {
        return select(view, desk, |rows| rows.row_at(table.union(ranges), position));
    }
    widgets::wheel_step(event).map_or(Action::None, |by| step(view, desk, by))
}

pub fn draw(view: &RiskView, desk: &Desk, [settings, area]: [Rect; 2], buffer: &mut Buffer) {
    let Some(findings) = &view.jobs.answer else {
        return draw_why_not(&view.jobs.why_not, area, buffer);
    };
    let theme = desk.theme();
    let areas = Areas::of(desk, findings, area);
    let first = &findings.contenders[0];
    let mut details = findings.conditions();
    if first.is_reviewed() {
        details.push(first.review.describe(&findings.shop));
    }
    widgets::line(buffer, settings, 0, summary(theme, first.label(), details));
    widgets::paragraph(buffer, areas.verdict, advice::verdict(desk, findings, area));

    let shop = &findings.shop;
    let jobs = &findings.risk.jobs;
    let table = table(view, desk, findings);
    let titles = ["on time", "due", "median", "90%"].map(Column::right);
    let columns: Vec<_> = [Column::left("job")].into_iter().chain(titles).collect();
    table.draw(buffer, areas.table, theme, &columns, |row| {
        let JobRisk { job, on_time, p50, p90, .. } = jobs[row];
        let due = shop.job(job).due;
        let chance = due.map(|_| percent(on_time)).unwrap_or_default();
        let due = due.map(|due| shop.brief_due_moment(due)).unwrap_or_default();
        let [median, late] = [p50, p90].map(|time| shop.brief_moment(rounded(shop, time)));
        let lead =
            [shop.job(job).name.to_string().into(), Line::styled(chance, style_of(theme, on_time))];
        lead.into_iter().chain([due, median, late].map(Line::from)).collect()
    });
    ranges(findings, &jobs[table.page(areas.table)], theme, areas.ranges, buffer);
    histogram(findings, theme, areas.histogram, buffer);
    contenders(findings, theme, areas.contenders, buffer);
}

/// Sampling leaves more digits than mean anything.
fn rounded(shop: &Shop, time: Time) -> Time {
    if shop.clock().is_some() {
        return time;
    }
    match time.to_f64() {
        units @ 1000.0.. => Time::nearest(units.round()),
        units @ 10.0.. => Time::nearest((units * 10.0).round() / 10.0),
        _ => time,
    }
}

fn style_of(theme: Theme, on_time: f64) -> Style {
    match on_time {
        SAFE.. => theme.good(),
        DOUBTFUL.. => theme.warning(),
        _ => theme.bad(),
    }
}

/// Each completion from its 10% to its 90%, on one scale on which the due dates line up.
fn ranges(findings: &Findings, jobs: &[JobRisk], theme: Theme, area: Rect, buffer: &mut Buffer) {
    let lateness = |risk: &JobRisk| {
        let due = findings.shop.job(risk.job).due?;
        Some([risk.p10, risk.p50, risk.p90].map(|time| (time - due).to_f64()))
    };
    let all = jobs.iter().filter_map(lateness).flatten();
    let least = all.clone().fold(0.0, f64::min);
    let most = all.fold(0.0, f64::max);
    let width = usize::from(area.width).saturating_sub(1);
    let span = f64::max(most - least, 1e-6) * 1.1;
    let column = |late: f64| ((late - least) / span * width as f64).round() as usize;
    let due = column(0.0);

    let legend = " 10% ━●━ 90%";
    let lead = if due > legend.len() { legend } else { "" };
    let tail = if lead.is_empty() { legend } else { "" };
    let header = format!("{lead:0$}due {tail}", due.saturating_sub(1));
    widgets::line(buffer, area, 0, Line::styled(header, theme.muted()));
    for (row, risk) in jobs.iter().enumerate() {
        let Some([from, median, to]) = lateness(risk).map(|times| times.map(column)) else {
            continue;
        };
        let cell = |at: usize| {
            let style =
                if at > due { theme.bad() } else { style_of(theme, risk.on_time.max(DOUBTFUL)) };
            let is_in_range = (from..=to).contains(&at);
            if at == median {
                Span::styled("●", style)
            } else if at == due && is_in_range {
                Span::raw("┿")
            } else if at == due {
                Span::styled("│", theme.muted())
            } else if is_in_range {
                Span::styled("━", style)
            } else {
                Span::raw(" ")
            }
        };
        widgets::line(buffer, area, row + 1, Line::from_iter((0..=width).map(cell)));
    }
}

fn histogram(findings: &Findings, theme: Theme, area: Rect, buffer: &mut Buffer) {
    let inside = widgets::panel(buffer, area, theme, "Max tardiness");
    let bins = findings.risk.histogram(usize::from(inside.height).min(MOST_BINS));
    let highest = bins.iter().map(|bin| bin.share).fold(0.0, f64::max);
    let labels = bins.iter().map(|bin| bin.label().chars().count()).max().unwrap_or(0);
    let width = usize::from(inside.width).saturating_sub(labels + 7);
    for (row, bin) in bins.iter().enumerate() {
        let style = if bin.to == Time::ZERO { theme.good() } else { theme.warning() };
        let figures = format!("{:>labels$} {:>4} ", bin.label(), percent(bin.share));
        let bar = Span::styled(bar(bin.share, highest, width), style);
        widgets::line(buffer, inside, row, vec![figures.into(), bar]);
    }
}

/// A paired difference, in colour only where its interval leaves out zero.
pub fn difference(theme: Theme, difference: Estimate) -> Line<'static> {
    let style = if !difference.is_clear() {
        theme.muted()
    } else if difference.mean < 0.0 {
        theme.good()
    } else {
        theme.bad()
    };
    Line::styled(format!("{difference:+}"), style)
}

fn contenders(findings: &Findings, theme: Theme, area: Rect, buffer: &mut Buffer) {
    let inside = widgets::panel(buffer, area, theme, "On the same draws, with 95% intervals");
    let measures = shown_measures(&findings.shop);
    let measures = &measures[..(usize::from(inside.width).saturating_sub(26) / 32).clamp(1, 3)];
    let mut columns = vec![Column::left(""), Column::right("none late")];
    columns.extend(
        measures.iter().flat_map(|m| [Column::right(m.label()), Column::right("difference")]),
    );
    let first = &findings.contenders[0];
    let table = Table { length: findings.contenders.len(), cursor: Some(0) };
    table.draw(buffer, inside, theme, &columns, |row| {
        let contender = &findings.contenders[row];
        let name = if contender.plan == first.plan {
            contender.procedure.to_string()
        } else {
            contender.plan.clone()
        };
        let Ok(score) = &findings.risk.scores[row] else {
            return vec![name.into(), Line::styled("halts", theme.bad())];
        };
        let figures = measures.iter().flat_map(|&measure| {
            let paired = (row > 0).then(|| difference(theme, score.difference(measure)));
            [score.measure(measure).to_string().into(), paired.unwrap_or_default()]
        });
        [name.into(), percent(score.all_on_time).into()].into_iter().chain(figures).collect()
    });
    let above = Constraint::Length(cells(table.length + 2));
    let [_, spare] = Layout::vertical([above, Constraint::Fill(1)]).areas(inside);
    advice::draw_reasons(findings, spare.inner(Margin::new(1, 0)), buffer);
}
