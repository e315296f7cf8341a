//! The second chart: a row for each job, with its steps and its due date.

use std::collections::HashMap;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::brush::{Brush, fill};
use super::lane::columns;
use super::{Bar, Look, Marker, Scale, axis, markers};
use crate::plan::Plan;
use crate::shop::{JobId, OpId, Shop, Time};
use crate::tui::theme::Theme;
use crate::tui::widgets::{self, Table, cells};

const DUE: char = '┃';

/// The axis stands where a table's header would, and the markers take the last line.
pub struct JobChart<'a> {
    pub shop: &'a Shop,
    pub plan: &'a Plan,
    pub theme: Theme,
    pub scale: &'a Scale,
    pub area: Rect,
    pub jobs: &'a [JobId],
    pub selected: Option<JobId>,
}

impl JobChart<'_> {
    fn table(&self) -> (Table, Rect) {
        let cursor = self.jobs.iter().position(|&job| Some(job) == self.selected);
        let area = Rect { height: self.area.height.saturating_sub(1), ..self.area };
        (Table { length: self.jobs.len(), cursor }, area)
    }

    pub fn draw(&self, bars: &[Bar], markers: &[Marker], buffer: &mut Buffer) {
        let (table, area) = self.table();
        let page = table.page(area);
        if self.scale.width == 0 || page.is_empty() {
            return;
        }
        let grid = Rect::new(self.scale.x, area.y + 1, self.scale.width, cells(page.len()));
        axis::draw(self.shop, self.theme, self.scale, self.area, grid, buffer);
        markers::draw(markers, self.scale, self.area, grid, buffer);
        let mut routes: HashMap<_, _> =
            self.jobs[page.clone()].iter().map(|&job| (job, Vec::new())).collect();
        for bar in bars {
            routes.entry(self.shop.op(bar.op).job).and_modify(|route| route.push(bar));
        }
        for (index, line) in page.clone().zip(grid.rows()) {
            let job = self.jobs[index];
            self.draw_name(job, table.sign(index, &page), line, buffer);
            self.draw_route(&routes[&job], line, buffer);
            self.draw_due_date(job, line, buffer);
        }
    }

    fn draw_name(&self, job: JobId, sign: &'static str, line: Rect, buffer: &mut Buffer) {
        let gutter = Rect { x: self.area.x, width: line.x - self.area.x, ..line };
        let name = widgets::clip(&self.shop.job(job).name, gutter.width.saturating_sub(2).into());
        let style = if self.selected == Some(job) {
            self.theme.accent()
        } else if self.plan.is_late(self.shop, job) {
            self.theme.bad()
        } else {
            Style::new()
        };
        let spans = vec![Span::styled(sign, self.theme.muted()), Span::styled(name, style)];
        widgets::line(buffer, gutter, 0, Line::from(spans));
    }

    /// The cells of a line that a span of time takes: at least one, if any of it is on show.
    fn cells_of(&self, line: Rect, from: Time, to: Time) -> Option<Rect> {
        let width = f64::from(line.width);
        let [from, to] = [from, to].map(|time| self.scale.position(time));
        if to < 0.0 || from > width {
            return None;
        }
        let taken = columns(from.round(), to.round(), width);
        Some(Rect { x: line.x + cells(taken.start), width: cells(taken.len()), ..line })
    }

    /// A thin line joins the steps: that is the time that the job waits.
    fn draw_route(&self, route: &[&Bar], line: Rect, buffer: &mut Buffer) {
        let [first, ..] = route else { return };
        let job = self.shop.op(first.op).job;
        let done = self.plan.completion(self.shop, job).unwrap_or(first.slot.end);
        if let Some(way) = self.cells_of(line, first.slot.start, done) {
            fill(buffer, way, '─', self.theme.faint());
        }
        let mut owners: Vec<Option<&Bar>> = vec![None; line.width.into()];
        let selected = route.iter().filter(|bar| bar.look == Look::Selected);
        for &bar in route.iter().chain(selected) {
            let Some(place) = self.cells_of(line, bar.slot.start, bar.slot.end) else { continue };
            let from = usize::from(place.x - line.x);
            owners[from..from + usize::from(place.width)].fill(Some(bar));
        }
        // The due date would cut a label in two.
        if let Some(x) = self.shop.job(job).due.and_then(|due| self.scale.column(due)) {
            owners[usize::from(x - line.x)] = None;
        }
        let mut brush = Brush::new(self.theme, self.scale);
        let mut x = line.x;
        for run in owners.chunk_by(|a, b| a.map(|bar| bar.op) == b.map(|bar| bar.op)) {
            let place = Rect { x, width: cells(run.len()), ..line };
            x = place.right();
            let Some(bar) = run[0] else { continue };
            let machine = &self.shop.machine(bar.slot.machine).name;
            let label = |width| (machine.width() <= width).then(|| machine.to_string());
            let all_run = Bar { begins: bar.slot.start, runs_from: bar.slot.start, ..*bar };
            brush.paint(&all_run, place, |_| 1, label, buffer);
        }
    }

    /// A due date outside the window is an arrow at its edge.
    fn draw_due_date(&self, job: JobId, line: Rect, buffer: &mut Buffer) {
        let Some(due) = self.shop.job(job).due else { return };
        let is_late = self.plan.is_late(self.shop, job);
        let style = if is_late { self.theme.strong() } else { self.theme.good() };
        let (x, sign) = match self.scale.column(due) {
            Some(x) => (x, DUE),
            None if self.scale.position(due) < 0.0 => (line.x, '◂'),
            None => (line.right() - 1, '▸'),
        };
        fill(buffer, Rect { x, width: 1, ..line }, sign, style);
    }

    /// The step of the job in that row which is nearest to a position.
    pub fn op_at(&self, position: Position) -> Option<OpId> {
        let (table, area) = self.table();
        let job = self.shop.job(self.jobs[table.row_at(area, position)?]);
        let time = self.scale.time_at(position.x);
        job.ops.clone().min_by_key(|&op| {
            self.plan.slot(op).map_or(Time::NEVER, |it| (it.start - time).max(time - it.end))
        })
    }
}
