//! Each job's route along the chart's time scale, with its real and relaxed due dates.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::draw::{mark_violation, paint};
use super::scene::Scene;
use super::windows::{label_width, padded, rule};
use crate::shop::{IdRange, OpenJobId, Shop, Time};
use crate::study::lesson::Panel;
use crate::tui::chart::WAIT;
use crate::tui::widgets::{self, cells};

const TITLES: [&str; 3] = ["due", "relaxed", "done"];
const NARROWEST_NAME: usize = 4;

/// A way to write a time.
type Form = fn(&Shop, Time) -> String;

/// How the labels are laid out. Where room is short, the dates shrink and the completion goes.
struct Columns {
    name: usize,
    dates: [usize; 3],
    form: Form,
}

impl Columns {
    fn of(scene: &Scene, page: IdRange<OpenJobId>) -> Self {
        let names = page.clone().map(|job| scene.shop.job(scene.problem.jobs[job].id).name.width());
        let name = names.max().unwrap_or(0).max(NARROWEST_NAME);
        let with = |(form, shown): (Form, usize)| {
            let widest = |column: usize| {
                let times = page.clone().filter_map(|job| dates(scene, job)[column]);
                times
                    .map(|time| form(scene.shop, time).width())
                    .fold(TITLES[column].len(), usize::max)
            };
            let dates = [0, 1, 2].map(|column| if column < shown { widest(column) + 1 } else { 0 });
            let left = label_width(scene).saturating_sub(dates.iter().sum::<usize>() + 2);
            Self { name: left.min(name + 2), dates, form }
        };
        let day: Form = |shop, time| {
            shop.brief_due_moment(time).rsplitn(2, ' ').last().unwrap_or_default().to_owned()
        };
        let choices = [
            (Shop::due_moment as Form, 3),
            (Shop::brief_due_moment, 3),
            (Shop::brief_due_moment, 2),
        ];
        choices.into_iter().map(with).find(|c| c.name >= name).unwrap_or_else(|| with((day, 2)))
    }
}

/// The job's due date, its relaxed one and its completion in the trial plan.
fn dates(scene: &Scene, job: OpenJobId) -> [Option<Time>; 3] {
    let open = &scene.problem.jobs[job];
    let done = open.completion(|task| scene.slot(task).end);
    [scene.shop.job(open.id).due, scene.run.relaxed_due(job), Some(done)]
}

pub fn draw(scene: &Scene, buffer: &mut Buffer) {
    let area = scene.area_of(Panel::Jobs);
    let theme = scene.theme;
    let page = IdRange::new(scene.page(Panel::Jobs));
    let columns = Columns::of(scene, page.clone());
    let mut titles = vec![Span::styled(padded(" Job", columns.name + 1), theme.accent())];
    let title =
        |(title, width): (&str, usize)| Span::styled(format!("{title:>width$}"), theme.muted());
    titles.extend(
        TITLES
            .into_iter()
            .zip(columns.dates)
            .filter(|&(_, width)| width > 0)
            .map(title)
            .chain([" ".into()]),
    );
    let legend = vec![Span::raw(" │due "), Span::styled("]relaxed ", theme.warning())];
    rule(scene, Panel::Jobs, titles, legend, buffer);
    for (offset, job) in page.enumerate() {
        let row = widgets::row(area, offset + 1);
        let labels = Rect { width: cells(label_width(scene)), ..row }.intersection(row);
        label(scene, job, &columns).render(labels, buffer);
        draw_route(scene, job, row, buffer);
    }
}

fn label(scene: &Scene, job: OpenJobId, columns: &Columns) -> Line<'static> {
    let theme = scene.theme;
    let open = &scene.problem.jobs[job];
    let dates @ [due, relaxed, done] = dates(scene, job);
    let is_past = |date: Option<Time>| date.is_some() && done > date;
    let (mark, style) = match (is_past(relaxed), is_past(due)) {
        (true, _) => ("!", theme.bad()),
        (_, true) => ("", theme.warning()),
        _ => ("", Style::new()),
    };
    let cell = |column: usize| {
        let text =
            dates[column].map_or_else(|| "–".to_owned(), |time| (columns.form)(scene.shop, time));
        format!("{text:>0$.0$}", columns.dates[column])
    };
    let is_focus = scene.focus.is_some_and(|task| open.tasks.contains(&task));
    let name = padded(&scene.shop.job(open.id).name, columns.name);
    Line::from(vec![
        Span::styled(if is_focus { "▸" } else { " " }, theme.accent()),
        Span::styled(name, if is_focus { theme.strong() } else { Style::new() }),
        Span::raw(cell(0)),
        Span::styled(cell(1), theme.warning()),
        Span::styled(cell(2) + mark, style),
    ])
}

fn draw_route(scene: &Scene, job: OpenJobId, row: Rect, buffer: &mut Buffer) {
    let theme = scene.theme;
    let open = &scene.problem.jobs[job];
    for task in open.tasks.clone() {
        let end = scene.slot(task).end;
        let wait = scene.problem.tasks[task].wait;
        if wait > Time::ZERO {
            paint(buffer, scene.cells_of(row, end, end + wait), Some(WAIT), theme.job(open.id));
        }
    }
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
    draw_due_dates(scene, job, row, buffer);
}

fn draw_due_dates(scene: &Scene, job: OpenJobId, row: Rect, buffer: &mut Buffer) {
    let theme = scene.theme;
    let open = &scene.problem.jobs[job];
    let dates = [
        (scene.run.relaxed_due(job), ']', theme.warning().bold()),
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
