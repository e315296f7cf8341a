//! Drawing the Load view: the shaded table, and the work in the cursor's cell.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::{LoadView, Sheet};
use crate::shop::{OpId, Shop, Time};
use crate::study::load::{LoadCell, Period};
use crate::tui::desk::Desk;
use crate::tui::phrases;
use crate::tui::theme::{Theme, Tint};
use crate::tui::widgets::{self, Column, Table, cells};
use crate::words::count;

/// With a column between cells, five days fit 80 columns.
const CELL: Rect = Rect::new(0, 0, 13, 2);
const LONGEST_NAME: usize = 20;
/// The least that the work under the table gets: a rule, a sentence, a header and three rows.
const WORK_HEIGHT: u16 = 7;
/// From this share of its hours, a period has no room to speak of.
const FULL: f64 = 0.9;

/// The page of the table that holds the cursor.
struct Grid {
    title: Rect,
    /// The cells, right of the names and under the periods.
    cells: Rect,
    work: Rect,
    rows: Range<usize>,
    /// Indices among the columns on show.
    columns: Range<usize>,
}

impl Grid {
    fn of(view: &LoadView, sheet: &Sheet, desk: &Desk) -> Self {
        let rows = &sheet.table.rows;
        let room = desk.body.height.saturating_sub(WORK_HEIGHT + 2);
        let down = usize::from(room / CELL.height).clamp(1, rows.len());
        let heights = [Length(1), Length(1), Length(cells(down) * CELL.height), Fill(1)];
        let [title, _, table, work] = Layout::vertical(heights).areas(desk.body);
        let names = rows.iter().map(|&row| desk.shop().resource_name(row).width()).max();
        let names = cells(names.unwrap_or(0).min(LONGEST_NAME) + 2);
        let [_, cells] = Layout::horizontal([Length(names), Fill(1)]).areas(table);
        let across = usize::from(cells.width / (CELL.width + 1)).max(1);
        Self {
            title,
            cells,
            work,
            rows: page(view.row, down, rows.len()),
            columns: page(sheet.index_at(view.time), across, sheet.columns.len()),
        }
    }

    fn cell(&self, row: usize, index: usize) -> Rect {
        let x = self.cells.x + cells(index - self.columns.start) * (CELL.width + 1);
        let y = self.cells.y + cells(row - self.rows.start) * CELL.height;
        Rect { x, y, ..CELL }.intersection(self.cells)
    }
}

fn page(cursor: usize, size: usize, length: usize) -> Range<usize> {
    let first = cursor / size * size;
    first..(first + size).min(length)
}

/// How far down and to the right of the cursor the cell at a position is.
pub fn steps_to(view: &LoadView, desk: &Desk, position: Position) -> Option<(isize, isize)> {
    let sheet = view.sheet()?;
    let grid = Grid::of(view, sheet, desk);
    let mut all = grid.rows.clone().flat_map(|row| grid.columns.clone().map(move |it| (row, it)));
    let (row, index) = all.find(|&(row, index)| grid.cell(row, index).contains(position))?;
    let offset = |to: usize, from: usize| to.cast_signed() - from.cast_signed();
    Some((offset(row, view.row), offset(index, sheet.index_at(view.time))))
}

pub fn draw(view: &LoadView, desk: &Desk, buffer: &mut Buffer) {
    let Some(sheet) = view.sheet() else {
        return widgets::line(buffer, desk.body, 0, " The shop has no machines yet.");
    };
    let theme = desk.theme();
    let grid = Grid::of(view, sheet, desk);
    let cursor = sheet.index_at(view.time);
    let emphasis = |is_cursor| if is_cursor { theme.accent() } else { Style::new() };
    widgets::panel(buffer, grid.title, theme, &title(desk, sheet, &grid));
    for index in grid.columns.clone() {
        let header =
            Rect { y: grid.title.bottom(), height: 1, ..grid.cell(grid.rows.start, index) };
        let bucket = sheet.bucket(index);
        let label = if bucket.label().width() < header.width.into() {
            bucket.label()
        } else {
            bucket.short_label()
        };
        let label = Line::styled(format!(" {label}"), emphasis(index == cursor));
        widgets::line(buffer, header.intersection(desk.body), 0, label);
    }
    for row in grid.rows.clone() {
        let first = grid.cell(row, grid.columns.start);
        let place = Rect { x: desk.body.x, width: grid.cells.x - desk.body.x, ..first };
        let name = desk.shop().resource_name(sheet.table.rows[row]);
        let name = format!(" {}", widgets::clip(name, LONGEST_NAME));
        widgets::line(buffer, place, 0, Line::styled(name, emphasis(row == view.row)));
        for index in grid.columns.clone() {
            let is_cursor = (row, index) == (view.row, cursor);
            let lines = cell_lines(desk, sheet, row, sheet.columns[index]);
            let place = grid.cell(row, index);
            for (offset, line) in lines.into_iter().enumerate() {
                widgets::line(buffer, place, offset, line);
            }
            if is_cursor && !place.is_empty() {
                buffer[(place.x, place.y)]
                    .set_char('▸')
                    .set_style(Style::reset().patch(theme.active()));
            }
        }
    }
    draw_work(view, sheet, desk, grid.work, buffer);
}

fn title(desk: &Desk, sheet: &Sheet, grid: &Grid) -> String {
    let what = if desk.shop().clock().is_some() { "Hours" } else { "Time" };
    let mut title = format!("{what} planned/open, and the work that is due");
    let hidden = [
        ("←", grid.columns.start),
        ("→", sheet.columns.len() - grid.columns.end),
        ("↑", grid.rows.start),
        ("↓", sheet.table.rows.len() - grid.rows.end),
    ];
    for (arrow, more) in hidden.into_iter().filter(|&(_, more)| more > 0) {
        title += &format!(" · {arrow} {more} more");
    }
    title
}

fn figure(time: Time) -> String {
    phrases::figure(time.to_f64())
}

/// How full it is, shaded; and what is due, marked if any of that is planned to be late.
fn cell_lines(desk: &Desk, sheet: &Sheet, row: usize, column: usize) -> [Line<'static>; 2] {
    let theme = desk.theme();
    let LoadCell { period, due, due_jobs } = sheet.table.cell(row, column);
    let width = usize::from(CELL.width) - 1;
    let percent = period.percent();
    let beside = width.saturating_sub(percent.width());
    let hours = |figure: fn(Time) -> String| match period.capacity {
        Some(Time::ZERO) => String::new(),
        Some(open) => format!("{}/{}", figure(period.load), figure(open)),
        None => figure(period.load),
    };
    let rounded = format!("≈{}", hours(|time| time.to_f64().round().to_string()));
    let forms = [hours(figure), rounded];
    let hours = forms.into_iter().find(|form| form.width() < beside).unwrap_or_default();
    let text = format!("{percent}{hours:>beside$}");
    let (shade, style) = shading(theme, &period);
    let planned = Line::from(Span::styled(format!("{shade}{text}"), style));
    let is_late = |op: OpId| desk.workspace.plan().is_late(desk.shop(), desk.shop().op(op).job);
    let due = if due_jobs == 0 {
        Line::default()
    } else if sheet.table.due_ops(row, column).any(is_late) {
        Line::styled(format!("! due {}", figure(due)), theme.bad())
    } else {
        Line::styled(format!("due {}", figure(due)), theme.muted())
    };
    [planned, due.right_aligned()]
}

/// Without shades of colour, a symbol does the shading.
fn shading(theme: Theme, period: &Period) -> (char, Style) {
    let Some(share) = period.share().filter(|&share| share > 0.0) else {
        return (' ', theme.muted());
    };
    let is_full = share >= FULL;
    if theme.can_fade() {
        let (tint, fade) =
            if is_full { (Tint::Tight, 0.25) } else { (Tint::Calm, 0.9 - 0.9 * share) };
        return (' ', theme.fill(tint, fade as f32));
    }
    match share {
        FULL.. => ('█', theme.warning().bold()),
        0.5.. => ('▒', Style::new()),
        _ => ('░', Style::new()),
    }
}

fn summary(shop: &Shop, LoadCell { period, due, due_jobs }: LoadCell) -> String {
    let mut text = format!("{} planned", shop.length(period.load));
    if period.changeovers > Time::ZERO {
        text += &format!(", {} of it changeovers,", shop.length(period.changeovers));
    }
    match period.capacity {
        Some(open) => {
            let free = shop.length((open - period.load).max(Time::ZERO));
            text += &format!(" of {} open: {free} free.", shop.length(open));
        }
        None => text += ", with no limit.",
    }
    if due_jobs > 0 {
        text += &format!(" Due: {}, with {} here.", count(due_jobs, "job"), shop.length(due));
    }
    text
}

fn draw_work(view: &LoadView, sheet: &Sheet, desk: &Desk, area: Rect, buffer: &mut Buffer) {
    let shop = desk.shop();
    let theme = desk.theme();
    let index = sheet.index_at(view.time);
    let name = shop.resource_name(sheet.table.rows[view.row]);
    let title = format!("{name}, {}", sheet.bucket(index).label());
    let content = widgets::panel(buffer, area, theme, &title);
    let cell = sheet.table.cell(view.row, sheet.columns[index]);
    let summary = widgets::wrap(&summary(shop, cell), content.width);
    let [above, below] = Layout::vertical([Length(cells(summary.len())), Fill(1)]).areas(content);
    widgets::paragraph(buffer, above, summary.into_iter().map(Line::from).collect::<Vec<_>>());
    let work = view.work(sheet);
    if work.is_empty() {
        return;
    }
    let [start, end, due, slack] = ["start", "end", "job due", "slack"].map(Column::right);
    let columns = [Column::left("op"), Column::left("machine"), start, end, due.spare(), slack];
    Table { length: work.len(), cursor: None }.draw(buffer, below, theme, &columns, |row| {
        let op = work[row];
        let Some(slot) = desk.workspace.plan().slot(op) else { return Vec::new() };
        let due = shop.job_of(op).due.map(|due| phrases::due_day(shop, due));
        vec![
            shop.op_name(op).into(),
            (*shop.machine(slot.machine).name).into(),
            shop.brief_moment(slot.start).into(),
            shop.brief_moment(slot.end).into(),
            due.unwrap_or_default().into(),
            phrases::slack_cell(theme, desk.derived().slacks()[shop.op(op).job]),
        ]
    });
}
