//! One machine's operations, each in its three nested windows on the chart's time scale.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::draw::paint;
use super::scene::Scene;
use crate::shop::{TaskId, Time};
use crate::solve::hsp::{Candidacy, Column, Contender, Defeat, Failure, Level, Step, Window};
use crate::study::lesson::Panel;
use crate::tui::chart::SETUP;
use crate::tui::widgets::{self, cells};
use crate::words::ordinal;

const PLACE_WIDTH: usize = 4;
const CLASS_WIDTH: usize = 8;
const PRIORITY_WIDTH: usize = 8;
/// The columns, with the cursor and the gaps.
pub const LABELS: usize = PLACE_WIDTH + CLASS_WIDTH + PRIORITY_WIDTH + 4;

pub fn draw(scene: &Scene, buffer: &mut Buffer) {
    let area = scene.area_of(Panel::Windows);
    let name_width = label_width(scene).saturating_sub(LABELS).min(20);
    let machine =
        widgets::clip(&scene.shop.machine(scene.machine).name, name_width + PLACE_WIDTH - 2);
    let theme = scene.theme;
    let mut titles = vec![
        Span::styled(
            padded(&format!(" On {machine}"), name_width + PLACE_WIDTH + 3),
            theme.accent(),
        ),
        Span::styled(
            format!("{:CLASS_WIDTH$}{:>PRIORITY_WIDTH$} ", "class", "priority"),
            theme.muted(),
        ),
    ];
    titles.extend(contested_place(scene).map(|place| Span::styled(place + " ", theme.muted())));
    let legend = vec![
        Span::raw(" [firm] "),
        Span::styled("(pseudo) ", theme.warning()),
        Span::styled("━soft ", theme.good()),
        Span::styled("─mode ", theme.accent().not_bold()),
    ];
    rule(scene, Panel::Windows, titles, legend, buffer);
    for (offset, place) in scene.page(Panel::Windows).enumerate() {
        let row = widgets::row(area, offset + 1);
        let contender = &scene.rows()[place];
        let labels = Rect { width: cells(label_width(scene)), ..row }.intersection(row);
        label(scene, contender, place, name_width).render(labels, buffer);
        draw_windows(scene, contender, row, buffer);
    }
}

/// "to go 2nd", while the classes on show are for one place.
pub fn contested_place(scene: &Scene) -> Option<String> {
    let table = scene.working().table;
    let has_candidates =
        table.rows.iter().any(|row| matches!(row.candidacy, Candidacy::Candidate(_)));
    let is_contest = has_candidates || matches!(scene.run.step(), Step::Placed { .. });
    (is_contest && table.is_provisional)
        .then(|| format!("to go {}", ordinal(table.contested() + 1)))
}

/// The room left of the time scale, less a column for a bracket.
pub fn label_width(scene: &Scene) -> usize {
    usize::from(scene.layout.scale.x - scene.areas.side.x).saturating_sub(1)
}

/// Text cut or filled to a width.
pub fn padded(text: &str, width: usize) -> String {
    let text = widgets::clip(text, width);
    let fill = " ".repeat(width.saturating_sub(Span::raw(&text).width()));
    text + &fill
}

/// A panel's rule: its columns' titles, which rows are on show, and a legend on the right.
pub fn rule(
    scene: &Scene,
    panel: Panel,
    titles: Vec<Span>,
    mut legend: Vec<Span>,
    buffer: &mut Buffer,
) {
    let area = scene.area_of(panel);
    let table = scene.table(panel);
    let page = scene.page(panel);
    let is_paged = page.len() < table.length && !page.is_empty();
    if is_paged {
        let rows = format!(" {}–{} of {} ", page.start + 1, page.end, table.length);
        legend.insert(0, Span::styled(rows, scene.theme.muted()));
    }
    let row = widgets::row(area, 0);
    paint(buffer, row, Some('─'), scene.theme.faint());
    let width = |spans: &[Span]| spans.iter().map(Span::width).sum::<usize>();
    if width(&titles) + width(&legend) > usize::from(row.width) {
        legend.truncate(usize::from(is_paged));
    }
    for line in [Line::from(legend).right_aligned(), Line::from(titles)] {
        let unstyled = line
            .spans
            .iter()
            .map(|span| Span::styled(span.content.clone(), Style::reset().patch(span.style)));
        Line { spans: unstyled.collect(), ..line }.render(row, buffer);
    }
}

fn is_overloaded(scene: &Scene, task: TaskId) -> bool {
    matches!(
        scene.run.step(),
        Step::Failed { why: Failure::Overload(span), .. } | Step::GaveUp(Defeat::Overloaded(_, span))
            if span.tasks.contains(&task)
    )
}

fn is_winner(scene: &Scene, row: &Contender) -> bool {
    matches!(scene.run.step(), Step::Placed { task, .. } if *task == row.task)
}

/// The row's class, or why it has none.
pub fn class(scene: &Scene, row: &Contender) -> (&'static str, Style) {
    let theme = scene.theme;
    let has_failed = matches!(scene.run.step(), Step::Failed { .. } | Step::GaveUp(_));
    if is_overloaded(scene, row.task) {
        return ("✗ clash", theme.bad());
    }
    let name = row.candidacy.name();
    match row.candidacy {
        Candidacy::Placed(_) if is_winner(scene, row) => (name, theme.accent()),
        Candidacy::Candidate(_) => (name, theme.strong()),
        Candidacy::Tried => ("✗ tried", theme.bad()),
        Candidacy::NoFit if has_failed => ("", Style::new()),
        _ => (name, theme.muted()),
    }
}

fn label(scene: &Scene, row: &Contender, place: usize, name_width: usize) -> Line<'static> {
    let theme = scene.theme;
    let is_winner = is_winner(scene, row);
    let (class, style) = class(scene, row);
    let class = scene.unless_concealed(row.task, Column::Class, class.to_owned());
    let priority = scene.unless_concealed(row.task, Column::Priority, row.priority.short());
    let is_focus = scene.focus == Some(row.task);
    let place = match row.start {
        Some(_) if place < 99 => ordinal(place + 1),
        Some(_) => (place + 1).to_string(),
        None => String::new(),
    };
    let has_rank = matches!(row.candidacy, Candidacy::Candidate(_)) || is_winner;
    Line::from(vec![
        Span::styled(if is_focus { "▸" } else { " " }, theme.accent()),
        Span::styled(
            padded(&scene.name(row.task), name_width) + " ",
            if is_focus { theme.strong() } else { Style::new() },
        ),
        Span::styled(
            padded(&place, PLACE_WIDTH + 1),
            if is_winner { style } else { theme.muted() },
        ),
        Span::styled(padded(&class, CLASS_WIDTH), style),
        Span::styled(
            format!("{priority:>PRIORITY_WIDTH$}"),
            if has_rank { style } else { theme.muted() },
        ),
    ])
}

/// When the changeover to a placed task begins, if it has one after the task placed before it.
fn changeover_start(scene: &Scene, task: TaskId, start: Time) -> Option<Time> {
    let problem = scene.problem;
    let above = scene.rows().iter().map(|row| row.task).take_while(|&other| other != task);
    let from = problem.family_after(scene.machine, above.last());
    let begins = problem.free_by(start, from, problem.option(task));
    (begins < start).then_some(begins)
}

/// A window is drawn over all the time that the operation may occupy, so it ends one duration
/// after the latest start.
fn draw_windows(scene: &Scene, contender: &Contender, row: Rect, buffer: &mut Buffer) {
    let &Contender { task, bounds, start, .. } = contender;
    let theme = scene.theme;
    let end = |start: Time| scene.problem.end(task, start);
    let span =
        |w: Window| if w.is_empty() { Rect::ZERO } else { scene.cells_of(row, w.from, end(w.to)) };
    let mode =
        scene.visit().filter(|visit| visit.has_begun()).map_or(Level::Free, |visit| visit.mode);
    paint(buffer, span(bounds.firm), Some('·'), theme.faint());
    paint(buffer, span(bounds.window(mode)), Some('─'), theme.accent().not_bold());
    paint(buffer, span(bounds.soft), Some('━'), theme.good());

    let at = start.unwrap_or(scene.slot(task).start);
    let bar = scene.cells_of(row, at, end(at));
    let job = scene.shop.op(scene.problem.tasks[task].op).job;
    let style = match start {
        Some(_) if theme.has_colour() => theme.bar(job, 0.0),
        Some(_) => Style::new().reversed(),
        None if theme.can_fade() => Style { fg: None, ..theme.bar(job, 0.75) },
        None => Style::new().underlined(),
    };
    paint(buffer, bar, None, style);

    if let Some(from) = start.and_then(|start| changeover_start(scene, task, start)) {
        let cells = scene.cells_of(row, from, at);
        let before_bar = if bar.is_empty() { cells.width } else { bar.x.saturating_sub(cells.x) };
        paint(buffer, Rect { width: before_bar, ..cells }, Some(SETUP), theme.job(job));
    }
    draw_brackets(scene, contender, bar, row, buffer);
}

/// Around the firm window, and the pseudo one where it differs.
fn draw_brackets(scene: &Scene, contender: &Contender, bar: Rect, row: Rect, buffer: &mut Buffer) {
    let &Contender { task, bounds, start, .. } = contender;
    let theme = scene.theme;
    let end = |start: Time| scene.problem.end(task, start);
    let mut bracket = |time: Time, offset: f64, symbol: char, style: Style| {
        let scale = &scene.layout.scale;
        let column = scale.position(time).round() + offset;
        if (-1.0..=f64::from(scale.width)).contains(&column) {
            let cell =
                Rect { x: (f64::from(scale.x) + column) as u16, width: 1, ..row }.intersection(row);
            let is_on_bar = start.is_some() && bar.intersects(cell);
            paint(buffer, cell, Some(symbol), if is_on_bar { theme.strong() } else { style });
        }
    };
    let plain = Style::new().fg(Color::Reset).bold();
    bracket(bounds.firm.from, -1.0, '[', plain);
    bracket(end(bounds.firm.to), 0.0, ']', plain);
    if bounds.pseudo.from != bounds.firm.from {
        bracket(bounds.pseudo.from, -1.0, '(', theme.warning().bold());
    }
    if bounds.pseudo.to != bounds.firm.to {
        bracket(end(bounds.pseudo.to), 0.0, ')', theme.warning().bold());
    }
}
