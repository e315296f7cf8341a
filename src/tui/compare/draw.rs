//! Drawing the Compare view.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{self, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::CompareView;
use super::Row;
use crate::plan::Changes;
use crate::shop::Objective;
use crate::tui::chart::{Bar, Chart, Layout, Look};
use crate::tui::desk::Desk;
use crate::tui::widgets::{self, Column, Table, cells, panel_content};

const MEASURES: [&str; 5] = ["max", "total", "weighted", "tardy", "makespan"];

/// The table, the sentence under it, and the chart.
fn areas(view: &CompareView, desk: &Desk) -> [Rect; 3] {
    let body = desk.body;
    let chart_needs = cells(view.viewport.rows(desk.shop()).lines(2) + 3).min(body.height * 3 / 5);
    let table = cells(view.rows.len() + 2).min((body.height - chart_needs).max(body.height / 2));
    layout::Layout::vertical([Length(table), Length(1), Fill(1)]).areas(body)
}

pub fn table(view: &CompareView, desk: &Desk) -> (Table, Rect) {
    let table = Table { length: view.rows.len(), cursor: Some(view.cursor) };
    (table, panel_content(areas(view, desk)[0]))
}

/// The cursor's plan, and the one under it if that is another.
fn overlaid(view: &CompareView) -> (Option<&Row>, Option<&Row>) {
    (view.rows.get(view.cursor), view.rows.get(view.base).filter(|_| view.base != view.cursor))
}

pub fn layout(view: &CompareView, desk: &Desk) -> Layout {
    let end = view.rows.iter().map(|row| row.measures.get(Objective::Makespan)).max();
    let (area, end) = (areas(view, desk)[2], end.unwrap_or_default().to_time());
    let area = Rect { x: area.x, width: area.width, ..panel_content(area) };
    Layout::new(desk.shop(), area, &view.viewport, end, 1 + u16::from(overlaid(view).1.is_some()))
}

pub fn draw(view: &CompareView, desk: &Desk, buffer: &mut Buffer) {
    let (shop, theme, [top, note, bottom]) = (desk.shop(), desk.theme(), areas(view, desk));
    widgets::panel(
        buffer,
        top,
        theme,
        "Plans: tardiness against due dates, and what each uses",
        false,
    );
    let (table, area) = table(view, desk);
    table
        .draw(buffer, area, theme, &columns(desk), |place| cells_of(view, desk, &view.rows[place]));

    let (Some(row), base) = overlaid(view) else { return };
    widgets::line(buffer, note, 0, sentence(desk, row, base));
    let title = match base {
        Some(base) => format!("{} as bars, over {} as lines", row.kept.name, base.kept.name),
        None => row.kept.name.clone(),
    };
    widgets::panel(buffer, bottom, theme, &title, false);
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
    if desk.workspace.has_families() {
        columns.push(Column::right("changeover"));
        columns.extend(allowances.map(Column::spare));
    } else {
        columns.extend(allowances);
    }
    columns.extend([Column::right("busy"), Column::left("method")]);
    columns
}

/// The best value of each measure among the plans that fit stands out.
fn cells_of<'a>(view: &'a CompareView, desk: &'a Desk, row: &'a Row) -> Vec<Line<'a>> {
    let (theme, kept) = (desk.theme(), &row.kept);
    let style = if row.fault.is_some() { theme.muted() } else { Style::new() };
    let fitting = view.rows.iter().filter(|row| row.fault.is_none());
    let figure = |text: String, is_beaten_by: &dyn Fn(&Row) -> bool| {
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
        kept.method.clone(),
    ];
    let name = Line::from(vec![unfit, kept.name.as_str().into()]);
    [name].into_iter().chain(measures).chain(rest.map(|text| Line::styled(text, style))).collect()
}

fn sentence(desk: &Desk, row: &Row, base: Option<&Row>) -> Line<'static> {
    let (shop, theme) = (desk.shop(), desk.theme());
    let (text, style) = match (&row.fault, base) {
        (Some(fault), _) => (format!("{} no longer fits: {fault}", row.kept.name), theme.bad()),
        (None, Some(base)) => {
            let changes = Changes::between((shop, &base.plan), (shop, &row.plan));
            (format!("From {}: {}", base.kept.name, changes.summary), Style::new())
        }
        (None, None) => {
            let (keep, rules) = (desk.key_of("compare-keep"), desk.key_of("compare-rules"));
            (
                format!(
                    "{keep} keeps the current plan; {rules} adds the plans of HSP and every rule"
                ),
                theme.muted(),
            )
        }
    };
    Line::styled(widgets::clip(&format!(" {text}"), desk.screen.width.into()), style)
}
