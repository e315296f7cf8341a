//! Drawing the Changes view: the ladder, and the chosen plan's change list and chart.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{self, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::{Alternative, Below, ChangesView};
use crate::plan::{Action, issued};
use crate::study::explain::amount;
use crate::tui::chart::{Bar, Chart, Layout, Look, MOVED};
use crate::tui::desk::Desk;
use crate::tui::widgets::{self, Column, Table, cells, panel_content};
use crate::words::capitalised;

/// From this width the change list stands beside the ladder, and the chart is always there.
const WIDE: u16 = 136;
const LADDER_WIDTH: u16 = 72;
/// Its rule, its header, the current plan and the most rungs, so that nothing moves as they come.
const LADDER_HEIGHT: u16 = 9;

/// Of the list and the chart, one may be empty.
pub struct Areas {
    ladder: Rect,
    pub list: Rect,
    pub chart: Rect,
}

pub fn is_wide(desk: &Desk) -> bool {
    desk.screen.width >= WIDE
}

impl Areas {
    pub fn of(view: &ChangesView, desk: &Desk) -> Self {
        let body = desk.body;
        let split = |top| layout::Layout::vertical([Length(top), Fill(1)]).areas(body);
        if is_wide(desk) {
            let [top, chart] = split(LADDER_HEIGHT.max(body.height * 2 / 5));
            let columns = layout::Layout::horizontal([Length(LADDER_WIDTH), Fill(1)]).spacing(1);
            let [ladder, list] = columns.areas(top);
            return Self { ladder, list, chart };
        }
        let [ladder, below] = split(LADDER_HEIGHT);
        match view.below {
            Below::List => Self { ladder, list: below, chart: Rect::ZERO },
            Below::Chart => Self { ladder, list: Rect::ZERO, chart: below },
        }
    }

    pub fn table(&self) -> Rect {
        panel_content(self.ladder)
    }
}

pub fn table(view: &ChangesView) -> Table {
    Table { length: view.rows().count(), cursor: Some(view.cursor) }
}

pub fn layout(view: &ChangesView, desk: &Desk) -> Layout {
    let end = view.rows().map(|row| row.end).fold(desk.shop().now(), Ord::max);
    let area = Areas::of(view, desk).chart;
    let area = Rect { x: area.x, width: area.width, ..panel_content(area) };
    Layout::new(desk.shop(), area, &view.viewport, end, 1)
}

pub fn draw(view: &ChangesView, desk: &Desk, buffer: &mut Buffer) {
    let areas = Areas::of(view, desk);
    draw_ladder(view, desk, areas.ladder, buffer);
    if let Some(chosen) = view.chosen() {
        draw_list(view, desk, chosen, areas.list, buffer);
        draw_chart(view, desk, chosen, areas.chart, buffer);
    }
}

fn draw_ladder(view: &ChangesView, desk: &Desk, area: Rect, buffer: &mut Buffer) {
    let theme = desk.theme();
    let against = match issued(desk.workspace.plans()) {
        Some(_) => "the issued lists",
        None => "the plan before the last edit",
    };
    let searching = if view.search.is_some() { " · searching…" } else { "" };
    let title = format!("The price of calm, against {against}{searching}");
    let content = widgets::panel(buffer, area, theme, &title);
    let rows: Vec<_> = view.rows().collect();
    if rows.is_empty() {
        let text = match &view.failure {
            Some(why) => Line::styled(format!("{}.", capitalised(why)), theme.bad()),
            None if view.measuring.is_some() => Line::styled("Counting changes…", theme.muted()),
            None => Line::styled("There is no plan yet.", theme.muted()),
        };
        return widgets::paragraph(buffer, content, text);
    }
    let columns = [
        Column::left(""),
        Column::right("changes"),
        Column::right(desk.shop().objective.label()),
        Column::right("late"),
        Column::right("newly late"),
        Column::right("first change").spare(),
    ];
    table(view).draw(buffer, content, theme, &columns, |place| {
        let name = match &view.current {
            Some(_) if place == 0 => Line::from("current"),
            Some(current) if rows[place].value < current.value => {
                Line::styled("better", theme.good())
            }
            _ => Line::default(),
        };
        [name].into_iter().chain(figures(view, desk, rows[place])).collect()
    });
}

fn figures(view: &ChangesView, desk: &Desk, row: &Alternative) -> [Line<'static>; 5] {
    let shop = desk.shop();
    let theme = desk.theme();
    let is_best = view.rows().all(|other| other.value >= row.value);
    let first_change = row.first_change.map(|time| shop.brief_moment(time));
    [
        row.counts.changed.to_string().into(),
        Line::styled(amount(shop, row.value), if is_best { theme.good() } else { Style::new() }),
        row.late.to_string().into(),
        Line::styled(
            row.newly_late.to_string(),
            if row.newly_late > 0 { theme.bad() } else { theme.muted() },
        ),
        first_change.unwrap_or_else(|| "–".to_owned()).into(),
    ]
}

/// The part of the change list that is on show.
pub struct Page {
    lines: Vec<Line<'static>>,
    /// How many instructions it has whole, and how many follow them.
    pub shown: usize,
    pub hidden: usize,
}

/// The instructions under each other, with each machine's name beside its first. Machines whose
/// order stays come last.
pub fn page(view: &ChangesView, desk: &Desk) -> Page {
    let area = panel_content(Areas::of(view, desk).list);
    let theme = desk.theme();
    let name = |machine| &*desk.shop().machine(machine).name;
    let mut machines: Vec<_> = view.chosen().iter().flat_map(|chosen| &chosen.list.0).collect();
    machines.sort_by_key(|(_, instructions)| instructions[0].action == Action::Shift);
    let widest = machines.iter().map(|(machine, _)| name(*machine).width()).max().unwrap_or(0);
    let indent = (widest + 2).min(usize::from(area.width) / 3);
    let all = machines.iter().flat_map(|(machine, list)| list.iter().map(|it| (*machine, it)));
    let rest = all.skip(view.scroll);
    let mut page = Page { lines: Vec::new(), shown: 0, hidden: rest.clone().count() };
    let mut named = None;
    for (machine, instruction) in rest {
        let texts = widgets::wrap(&instruction.text, area.width - cells(indent));
        if page.shown > 0 && page.lines.len() + texts.len() > area.height.into() {
            break;
        }
        let style = if instruction.action == Action::Shift { theme.muted() } else { Style::new() };
        for text in texts {
            let is_first = named.replace(machine) != Some(machine);
            let label =
                widgets::clip(if is_first { name(machine) } else { "" }, indent.saturating_sub(1));
            let gap = " ".repeat(indent.saturating_sub(label.width()));
            let spans = [Span::styled(label, theme.accent()), Span::styled(gap + &text, style)];
            page.lines.push(Line::from_iter(spans));
        }
        page.shown += 1;
        page.hidden -= 1;
    }
    page
}

fn draw_list(
    view: &ChangesView,
    desk: &Desk,
    chosen: &Alternative,
    area: Rect,
    buffer: &mut Buffer,
) {
    let Page { mut lines, hidden, .. } = page(view, desk);
    let more = format!(" {}: {hidden} more ", desk.key_of("changes-page-down"));
    let phrase = chosen.counts.phrase();
    let mut title = format!("Change list: {phrase}");
    if title.width() + 2 + more.width() > area.width.into() {
        title = phrase;
    }
    let content = widgets::panel(buffer, area, desk.theme(), &title);
    if lines.is_empty() {
        lines.push(Line::styled("Every list is as it was.", desk.theme().muted()));
    }
    for (offset, line) in lines.into_iter().enumerate() {
        widgets::line(buffer, content, offset, line);
    }
    if hidden > 0 {
        widgets::line(buffer, area, 0, Line::styled(more, desk.theme().accent()).right_aligned());
    }
}

fn draw_chart(
    view: &ChangesView,
    desk: &Desk,
    chosen: &Alternative,
    area: Rect,
    buffer: &mut Buffer,
) {
    let shop = desk.shop();
    let theme = desk.theme();
    widgets::panel(buffer, area, theme, "Changed and new work is lit");
    let restyled = |bar: Bar| match chosen.touched.binary_search(&bar.op) {
        Ok(_) => Bar { look: Look::Lit, mark: Some(MOVED), ..bar },
        Err(_) => Bar { look: Look::Dim, ..bar },
    };
    let bars: Vec<_> = Bar::all(shop, &chosen.plan).map(restyled).collect();
    Chart { shop, theme, layout: &layout(view, desk), bars: &bars, markers: &[], machine: None }
        .draw(buffer);
}
