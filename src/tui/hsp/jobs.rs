//! Each job's route along the chart's time scale, with its real and relaxed due dates.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::draw::{mark_violation, paint};
use super::scene::{Panel, Scene};
use super::windows::{label_width, padded, rule};
use crate::shop::Time;
use crate::tui::widgets::{self, cells};

/// The widths of the columns for the due date, the relaxed one and the completion.
const COLUMNS: [usize; 3] = [6, 8, 6];

pub fn draw(scene: &Scene, buffer: &mut Buffer) {
    let (area, theme) = (scene.areas.jobs, scene.theme);
    let name_width = label_width(scene).saturating_sub(COLUMNS.iter().sum::<usize>() + 2).min(17);
    let mut titles = vec![Span::styled(padded(" Job", name_width + 1), theme.accent())];
    let columns = ["due", "relaxed", "done"].into_iter().zip(COLUMNS);
    titles.extend(
        columns.map(|(title, width)| Span::styled(format!("{title:>width$}"), theme.muted())),
    );
    titles.push(" ".into());
    let legend = vec![Span::raw(" │due "), Span::styled("]relaxed ", theme.warning())];
    rule(scene, Panel::Jobs, titles, legend, buffer);
    for (offset, job) in scene.table(Panel::Jobs).page(area).enumerate() {
        let row = widgets::row(area, offset + 1);
        let labels = Rect { width: cells(label_width(scene)), ..row }.intersection(row);
        label(scene, job, name_width).render(labels, buffer);
        draw_route(scene, job, row, buffer);
    }
}

fn label(scene: &Scene, job: usize, name_width: usize) -> Line<'static> {
    let (theme, open) = (scene.theme, &scene.problem.jobs[job]);
    let record = scene.shop.job(open.id);
    let (relaxed, done) = (scene.relaxed_due(job), scene.slot(open.tasks.end - 1).end);
    let is_past = |date: Option<Time>| date.is_some_and(|date| done > date);
    let (mark, style) = match (is_past(relaxed), is_past(record.due)) {
        (true, _) => ("!", theme.bad()),
        (_, true) => ("", theme.warning()),
        _ => ("", Style::new()),
    };
    let cell = |time: Option<Time>, width: usize| {
        let text = time.map_or_else(|| "–".to_owned(), Time::short);
        format!("{:>width$}", widgets::clip(&text, width - 1))
    };
    let is_focus = scene.focus.is_some_and(|task| open.tasks.contains(&task));
    Line::from(vec![
        Span::styled(if is_focus { "▸" } else { " " }, theme.accent()),
        Span::styled(
            padded(&record.name, name_width),
            if is_focus { theme.strong() } else { Style::new() },
        ),
        Span::raw(cell(record.due, COLUMNS[0])),
        Span::styled(cell(relaxed, COLUMNS[1]), theme.warning()),
        Span::styled(cell(Some(done), COLUMNS[2]) + mark, style),
    ])
}

fn draw_route(scene: &Scene, job: usize, row: Rect, buffer: &mut Buffer) {
    let (theme, open) = (scene.theme, &scene.problem.jobs[job]);
    for (step, task) in open.tasks.clone().enumerate() {
        let slot = scene.slot(task);
        let bar = scene.cells_of(row, slot.start, slot.end);
        let style = match (theme.has_colour(), scene.focus == Some(task)) {
            (true, true) => theme.cursor(),
            (true, false) => theme.bar(open.id, if step % 2 == 0 { 0.0 } else { 0.25 }),
            (false, _) => Style::new().reversed(),
        };
        paint(buffer, bar, Some(' '), Style::reset().patch(style));
        let machine = Span::raw(&*scene.shop.machine(slot.machine).name);
        if machine.width() <= usize::from(bar.width) {
            machine.render(bar, buffer);
        }
    }
    for violation in
        open.tasks.clone().filter_map(|task| scene.hsp.trial.violation(scene.problem, task))
    {
        let start = scene.slot(violation.task).start;
        mark_violation(scene, row, start, start + violation.amount, buffer);
    }
    let dates = [
        (scene.relaxed_due(job), ']', theme.warning().bold()),
        (scene.shop.job(open.id).due, '│', theme.strong()),
    ];
    for (time, symbol, style) in dates {
        let scale = &scene.layout.scale;
        let column = time.map(|time| scale.position(time).round());
        if let Some(column) =
            column.filter(|column| (0.0..=f64::from(scale.width)).contains(column))
        {
            let cell = Rect { x: scale.x + column as u16, width: 1, ..row }.intersection(row);
            let is_on_bar = open.tasks.clone().any(|task| {
                scene.cells_of(row, scene.slot(task).start, scene.slot(task).end).intersects(cell)
            });
            paint(buffer, cell, Some(symbol), if is_on_bar { theme.strong() } else { style });
        }
    }
}
