//! What is on show for the present step, and where. Drawing, keys and the mouse share it.

use std::borrow::Cow;
use std::ops::Range;

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout as Split, Position, Rect};
use unicode_width::UnicodeWidthStr;

use super::cache::{Cache, Extent};
use super::{HspView, State, side, windows};
use crate::plan::Slot;
use crate::shop::{MachineId, Shop, TaskId, Time};
use crate::solve::hsp::{self, Assigned, Column, Contender, Hsp, Run, Step, Visit, Working};
use crate::study::lesson::Panel;
use crate::tui::chart::{Layout, Rows};
use crate::tui::desk::Desk;
use crate::tui::theme::Theme;
use crate::tui::widgets::{self, Table, cells};

const MOST_TEXT_ROWS: usize = 5;
/// From the top down.
pub const PANELS: [Panel; 3] = [Panel::Table, Panel::Windows, Panel::Jobs];

/// The panel that the step has most to say in.
pub fn suiting(run: &Run) -> Panel {
    if run.machine().is_some() { Panel::Table } else { Panel::Jobs }
}

/// The labels of each panel are under the side column, and its bars under the chart's.
#[derive(Default)]
pub struct Areas {
    pub side: Rect,
    pub heading: Rect,
    pub chart: Rect,
    pub violations: Rect,
    /// Each with its rule on top. Those that are not on show are empty.
    panels: [Rect; PANELS.len()],
    /// Empty while the table has the same figures.
    pub numbers: Rect,
    /// Empty in a shop with no changeover, wait or need.
    pub routing: Rect,
    pub text: Rect,
}

pub struct Scene<'a> {
    pub view: &'a HspView,
    pub desk: &'a Desk,
    pub theme: Theme,
    pub run: &'a Run,
    pub cache: &'a Cache,
    pub hsp: &'a Hsp,
    pub shop: &'a Shop,
    pub problem: &'a Assigned,
    pub areas: Areas,
    pub layout: Layout,
    /// The panel that the keys move in.
    pub panel: Panel,
    pub focus: Option<TaskId>,
    /// The machine whose operations are on show, and their figures.
    pub machine: MachineId,
    figures: Cow<'a, hsp::Table>,
    pub commentary: Commentary,
}

/// What is said of the step, in lines.
pub struct Commentary {
    pub sentence: Vec<String>,
    /// Or a near miss.
    pub remark: Vec<String>,
}

impl<'a> Scene<'a> {
    /// None until there is a run with work in it.
    pub fn of(view: &'a HspView, desk: &'a Desk) -> Option<Self> {
        let area = desk.body;
        let State::Ready(run, cache) = &view.state else { return None };
        if view.shop_revision != desk.workspace.shop_revision() {
            return None;
        }
        let shop = run.shop();
        let problem = run.problem();
        let first_used = problem.options.first()?.machine;
        let selected = desk.selected.and_then(|op| problem.task_of(op));
        let picked = if view.has_picked { selected } else { None };
        let wanted = picked.or(subject(run, cache));
        let machine = match (picked, run.machine()) {
            (None, Some(in_hand)) => in_hand,
            _ => wanted.or(selected).map_or(first_used, |task| problem.machine(task)),
        };
        let figures = match &cache.step.table {
            Some(table) if table.machine == machine => Cow::Borrowed(table),
            _ => Cow::Owned(hsp::Table::of(run, machine)),
        };
        let focus = match run.machine() {
            Some(_) => wanted
                .or(selected.filter(|&task| problem.machine(task) == machine))
                .or(figures.rows.first().map(|row| row.task)),
            None => wanted.or(selected),
        };
        let panel = view.panel.unwrap_or(suiting(run));
        let commentary = commentary(desk, run, cache, area);
        let focus_row = focus.and_then(|task| figures.place_of(task));
        let areas = areas(run, &cache.extent, area, panel, focus_row, &commentary);
        let end = cache.extent.horizon.max(cache.trial.end);
        Some(Self {
            view,
            desk,
            theme: desk.theme(),
            run,
            cache,
            hsp: run.hsp(),
            shop,
            problem,
            layout: Layout::new(shop, areas.chart, &view.viewport, end, 1),
            areas,
            panel,
            focus,
            machine,
            figures,
            commentary,
        })
    }

    pub fn working(&self) -> Working<'_> {
        Working { run: self.run, table: &self.figures }
    }

    pub fn rows(&self) -> &[Contender] {
        &self.figures.rows
    }

    /// A figure, unless a lesson is asking for it.
    pub fn unless_concealed(&self, task: TaskId, column: Column, figure: String) -> String {
        let is_asked = self.view.concealed.as_ref().is_some_and(|concealed| {
            concealed.op == self.problem.tasks[task].op && concealed.columns.contains(&column)
        });
        if is_asked { "?".to_owned() } else { figure }
    }

    pub fn name(&self, task: TaskId) -> String {
        self.shop.op_name(self.problem.tasks[task].op)
    }

    /// Where the trial plan has a task.
    pub fn slot(&self, task: TaskId) -> Slot {
        self.problem.slot(task, self.hsp.trial.starts()[task])
    }

    /// The machine in hand, if its windows are the ones on show.
    pub fn visit(&self) -> Option<&'a Visit> {
        self.hsp.visit.as_ref().filter(|visit| visit.machine == self.machine)
    }

    pub fn area_of(&self, panel: Panel) -> Rect {
        self.areas.panels[panel as usize]
    }

    /// The panel's rows under their titles. Only the table has a rule above those, and it does
    /// without if it then fits whole.
    pub fn rows_area(&self, panel: Panel) -> Rect {
        let area = self.area_of(panel);
        let fits_only_bare = usize::from(area.height) == self.rows().len() + 1;
        let rule = u16::from(panel == Panel::Table && !fits_only_bare).min(area.height);
        Rect { y: area.y + rule, height: area.height - rule, ..area }
    }

    pub fn table(&self, panel: Panel) -> Table {
        if panel == Panel::Jobs {
            let cursor = self.focus.map(|task| self.problem.tasks[task].job.index());
            return Table { length: self.problem.jobs.len(), cursor };
        }
        let forcing = if let Step::Forced(force) = self.run.step() { Some(force.by) } else { None };
        let cursor =
            [self.focus, forcing].into_iter().flatten().find_map(|it| self.figures.place_of(it));
        Table { length: self.rows().len(), cursor }
    }

    /// The rows on show. They turn a page at a time, and the last page is a full one.
    pub fn page(&self, panel: Panel) -> Range<usize> {
        let area = self.rows_area(panel);
        let end = self.table(panel).page(area).end;
        end.saturating_sub(usize::from(area.height).saturating_sub(1))..end
    }

    pub fn task_in_row(&self, panel: Panel, row: usize) -> Option<TaskId> {
        match panel {
            Panel::Table | Panel::Windows => self.rows().get(row).map(|row| row.task),
            Panel::Jobs => self.problem.jobs.raw.get(row).map(|job| job.tasks.start),
        }
    }

    pub fn task_at(&self, position: Position) -> Option<TaskId> {
        if self.layout.row_at(position).is_some() {
            let op = self.layout.op_at(self.shop, &self.cache.trial.plan, position)?;
            return self.problem.task_of(op);
        }
        PANELS.into_iter().find_map(|panel| {
            let page = self.page(panel);
            let shown = Table { length: page.len(), cursor: None };
            self.task_in_row(panel, page.start + shown.row_at(self.rows_area(panel), position)?)
        })
    }

    /// The cells of a row that a span of time covers: at least one, if any of it is on show.
    pub fn cells_of(&self, row: Rect, from: Time, to: Time) -> Rect {
        let scale = &self.layout.scale;
        let width = f64::from(scale.width);
        let [left, right] = [from, to].map(|time| scale.position(time).round());
        if right < 0.0 || left > width || scale.width == 0 {
            return Rect::ZERO;
        }
        let left = left.clamp(0.0, width - 1.0);
        let cells = (right.min(width) - left).max(1.0) as u16;
        Rect { x: scale.x + left as u16, width: cells, ..row }.intersection(row)
    }
}

/// The task that the step is about, or the first that a near miss leaves in violation.
fn subject(run: &Run, cache: &Cache) -> Option<TaskId> {
    match run.step() {
        step @ Step::GaveUp(_) => step.task().or(cache.trial.violations.first().map(|it| it.task)),
        step => step.task(),
    }
}

fn commentary(desk: &Desk, run: &Run, cache: &Cache, area: Rect) -> Commentary {
    let width = area.width.saturating_sub(2);
    let more = match run.step() {
        Step::Began { .. } if run.problem().had_choice => Some(format!(
            "HSP only sequences: it takes its machines from {} (press {}).",
            if desk.workspace.has_plan() { "the current plan" } else { "that plan" },
            desk.key_of("hsp-about")
        )),
        Step::Began { .. } => Some(format!(
            "The outline is the paper's and the details are our reconstruction (press {}).",
            desk.key_of("hsp-about")
        )),
        Step::GaveUp(_) | Step::Finished(_) => run.near_miss(usize::from(width / 36).max(1)),
        _ => cache.step.remark.clone(),
    };
    let rest = format!("({})", desk.key_of("hsp-working"));
    let sentence = widgets::wrap_within(&cache.step.sentence, width, MOST_TEXT_ROWS - 1, &rest);
    let left = MOST_TEXT_ROWS - sentence.len();
    let remark = more.map_or_else(Vec::new, |more| widgets::wrap_within(&more, width, left, &rest));
    Commentary { sentence, remark }
}

/// The chart keeps one size through a run: the panels give way to a long sentence.
fn areas(
    run: &Run,
    extent: &Extent,
    area: Rect,
    panel: Panel,
    focus_row: Option<usize>,
    commentary: &Commentary,
) -> Areas {
    let shop = run.shop();
    let bounds_width = extent.widest_name + 6 * (7 + shop.moment(extent.horizon).width());
    let numbers = 1 + u16::from(bounds_width > area.width.into());
    let routing = u16::from(extent.has_routing);
    let room = area.height.saturating_sub(numbers + routing + 3);

    // The table's rule takes the row of the numbers, which it makes needless unless they are dates.
    let has_dates = shop.clock().is_some() || run.problem().has_closures;
    let windows = cells(extent.longest_sequence + 1);
    let table = windows.saturating_add(u16::from(has_dates));
    let jobs = cells(run.problem().jobs.len() + 1);
    let least_top = cells(Rows::unfolded(shop).lines(1) + 3).max(side::USUAL_ROWS);
    let wanted = [
        table.saturating_add(windows.max(jobs)),
        table.saturating_add(windows).saturating_add(jobs),
    ];
    let fitting = wanted.into_iter().take_while(|&rows| least_top.saturating_add(rows) <= room);
    let (more_panels, below) =
        (1..).zip(fitting).last().unwrap_or((0, table.max(jobs).min(room / 2)));
    let most = room - below;
    let least = if more_panels > 0 { side::MOST_ROWS } else { side::USUAL_ROWS };
    let top = (Layout::height_within(shop, 1, most.saturating_sub(1)) + 1).max(least).min(most);

    let others = PANELS.into_iter().filter(|&other| other != panel).take(more_panels);
    let shown: Vec<Panel> = others.chain([panel]).collect();
    let is_in_table = shown.contains(&Panel::Table) && focus_row.is_some();
    let numbers = if is_in_table && !has_dates { 0 } else { numbers };
    let text =
        cells((commentary.sentence.len() + commentary.remark.len()).clamp(2, MOST_TEXT_ROWS));
    let rows = [Length(top), Length(1), Fill(1), Length(numbers), Length(routing), Length(text)];
    let [top, violations, below, numbers, routing, text] = Split::vertical(rows).areas(area);
    let heights = [windows.saturating_add(1), windows, jobs];
    let side_width = side_width(shop, extent.widest_name, area.width);
    let [side, right] = Split::horizontal([Length(side_width), Fill(1)]).areas(top);
    let [heading, chart] = Split::vertical([Length(1), Fill(1)]).areas(right);
    let panels = stacked(below, &shown, heights);
    Areas { side, heading, chart, violations, panels, numbers, routing, text }
}

/// Each panel that is shown gets its height, as far as the area reaches.
fn stacked(mut area: Rect, shown: &[Panel], heights: [u16; PANELS.len()]) -> [Rect; PANELS.len()] {
    PANELS.map(|panel| {
        let height =
            if shown.contains(&panel) { heights[panel as usize].min(area.height) } else { 0 };
        let taken = Rect { height, ..area };
        area = Rect { y: area.y + height, height: area.height - height, ..area };
        taken
    })
}

/// The panels' labels stand under the side column and the machines' names, and need room for an
/// operation's `name`.
fn side_width(shop: &Shop, name: usize, width: u16) -> u16 {
    let machines = Rows::unfolded(shop).widest_label(shop);
    let labels = cells((name + windows::LABELS).saturating_sub(machines + 2));
    let usual = (width / if shop.clock().is_some() { 3 } else { 4 }).clamp(26, 48);
    usual.max(labels.min(width / 5 * 2)).min(width / 2)
}
