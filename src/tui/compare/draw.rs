//! Drawing the Compare view.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{self, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::{CompareView, ComparedPlan};
use crate::shop::Objective;
use crate::tui::action::Action;
use crate::tui::chart::{Bar, Chart, Layout, Look};
use crate::tui::desk::Desk;
use crate::tui::dialog::Notice;
use crate::tui::widgets::{self, Column, Table, cells, panel_content};

const MEASURES: [&str; 5] = ["max", "total", "weighted", "tardy", "makespan"];

/// The most that the sentence under the table takes from the chart.
const MOST_LINES: usize = 2;

/// The table, the sentence under it, and the chart.
fn areas(view: &CompareView, desk: &Desk) -> [Rect; 3] {
    let body = desk.body;
    let chart_needs = cells(view.viewport.rows(desk.shop()).lines(2) + 3).min(body.height * 3 / 5);
    let table = cells(view.rows().len() + 2).min((body.height - chart_needs).max(body.height / 2));
    let sentence = cells(sentence_lines(view, desk).len());
    layout::Layout::vertical([Length(table), Length(sentence), Fill(1)]).areas(body)
}

pub fn table(view: &CompareView, desk: &Desk) -> (Table, Rect) {
    let table = Table { length: view.rows().len(), cursor: Some(view.pair.chosen) };
    (table, panel_content(areas(view, desk)[0]))
}

pub fn layout(view: &CompareView, desk: &Desk) -> Layout {
    let end = view.rows().iter().map(|row| row.measures.get(Objective::Makespan)).max();
    let area = areas(view, desk)[2];
    let end = end.unwrap_or_default().to_time();
    let area = Rect { x: area.x, width: area.width, ..panel_content(area) };
    Layout::new(desk.shop(), area, &view.viewport, end, 1 + u16::from(view.base().is_some()))
}

pub fn draw(view: &CompareView, desk: &Desk, buffer: &mut Buffer) {
    let shop = desk.shop();
    let theme = desk.theme();
    let [top, note, bottom] = areas(view, desk);
    widgets::panel(buffer, top, theme, "Plans: tardiness against due dates, and what each uses");
    let (table, area) = table(view, desk);
    table.draw(buffer, area, theme, &columns(desk), |place| {
        cells_of(view, desk, &view.rows()[place])
    });

    let Some(row) = view.chosen() else { return };
    let base = view.base();
    widgets::paragraph(buffer, note, sentence_lines(view, desk));
    let title = match base {
        Some(base) => format!("{} as bars, over {} as lines", row.kept.name, base.kept.name),
        None => row.kept.name.clone(),
    };
    widgets::panel(buffer, bottom, theme, &title);
    let mut bars = Bar::of_plan(shop, &row.plan, desk.selected);
    let under = base.iter().flat_map(|base| Bar::all(shop, &base.plan));
    bars.extend(under.map(|bar| Bar { lane: 1, look: Look::Ghost, ..bar }));
    Chart { shop, theme, layout: &layout(view, desk), bars: &bars, markers: &[], machine: None }
        .draw(buffer);
}

fn columns(desk: &Desk) -> Vec<Column> {
    let mut columns = vec![Column::left("plan")];
    columns.extend(MEASURES.map(Column::right));
    let allowances = ["overtime", "overlap"].map(Column::right);
    if desk.derived().has_families() {
        columns.push(Column::right("changeover"));
        columns.extend(allowances.map(Column::spare));
    } else {
        columns.extend(allowances);
    }
    columns.extend([Column::right("busy"), Column::left("method")]);
    columns
}

/// The best value of each measure among the plans that fit stands out.
fn cells_of<'a>(view: &'a CompareView, desk: &'a Desk, row: &'a ComparedPlan) -> Vec<Line<'a>> {
    let theme = desk.theme();
    let kept = &row.kept;
    let style = if row.fault.is_some() { theme.muted() } else { Style::new() };
    let fitting = view.rows().iter().map(|row| &**row).filter(|row| row.fault.is_none());
    let figure = |text: String, is_beaten_by: &dyn Fn(&ComparedPlan) -> bool| {
        let is_best = row.fault.is_none() && !fitting.clone().any(is_beaten_by);
        Line::from(Span::styled(text, if is_best { theme.good().underlined() } else { style }))
    };
    let objectives = Objective::ALL.map(|objective| {
        let value = row.measures.get(objective);
        figure(value.to_string(), &|other| other.measures.get(objective) < value)
    });
    let changeover = row
        .measures
        .changeover
        .map(|total| figure(total.short(), &|other| other.measures.changeover < Some(total)));
    let measures = objectives.into_iter().chain(changeover);
    let unfit = Span::styled(if row.fault.is_some() { "✗ " } else { "" }, theme.bad());
    let rest = [
        kept.overtime.short(),
        kept.overlap.short(),
        row.utilisation.map_or_else(|| "–".to_owned(), |busy| format!("{busy:.0}%")),
        kept.origin.to_string(),
    ];
    let name = Line::from(vec![unfit, kept.name.as_str().into()]);
    [name].into_iter().chain(measures).chain(rest.map(|text| Line::styled(text, style))).collect()
}

fn sentence(view: &CompareView, desk: &Desk) -> Option<(String, Style)> {
    let row = view.chosen()?;
    if let Some(fault) = &row.fault {
        return Some((format!("{} no longer fits: {fault}", row.kept.name), desk.theme().bad()));
    }
    if let Some((base, changes)) = view.base().zip(view.comparison.as_ref()?.changes()) {
        return Some((format!("From {}: {changes}", base.kept.name), Style::new()));
    }
    let [keep, rules] = ["compare-keep", "compare-rules"].map(|name| desk.key_of(name));
    let advice =
        format!("{keep} keeps the current plan; {rules} adds the plans of HSP and every rule");
    Some((advice, desk.theme().muted()))
}

fn sentence_lines(view: &CompareView, desk: &Desk) -> Vec<Line<'static>> {
    let Some((text, style)) = sentence(view, desk) else { return Vec::new() };
    let more = format!("{} more", desk.key_of("compare-details"));
    let lines = widgets::wrap_within(&text, desk.body.width.saturating_sub(2), MOST_LINES, &more);
    lines.into_iter().map(|line| Line::styled(format!(" {line}"), style)).collect()
}

/// The cursor's row, with nothing left out for want of room.
pub fn in_full(view: &CompareView, desk: &Desk) -> Action {
    let Some(row) = view.chosen() else { return Action::None };
    let mut notice = Notice::new("Plan");
    for (column, cell) in columns(desk).iter().zip(cells_of(view, desk, row)) {
        notice = notice.entry(&column.title, &cell.to_string());
    }
    let text = sentence(view, desk).map(|(text, _)| text).unwrap_or_default();
    Action::ask(notice.text("").text(&text))
}
