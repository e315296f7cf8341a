//! A schedule as an SVG Gantt chart.

use std::fmt::{self, Display, Formatter};
use std::ops::Range;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Schedule;
use super::axis::Axis;
use super::markup::{diamond, escaped, line, rect, text, upright_text};
use crate::plan::{Plan, Slot};
use crate::shop::{Calendar, Job, JobId, MachineId, OpId, PerMachine, Shop, Time};

/// Its bar colours are the workbench's, which colour-blind people can tell apart.
const STYLE: &str = include_str!("gantt.css");
const COLOURS: usize = 8;
const WIDTH: f64 = 1280.0;
const MARGIN: f64 = 20.0;
/// A generous width for one column of text.
const LETTER: f64 = 7.0;
const LONGEST_NAME: usize = 28;
/// Beyond these, shifts are too thin to see, and tooltips and highlighting slow a browser down.
const LONGEST_WITH_SHIFTS: Time = Time::units(26 * 7 * 24);
const MOST_TOOLTIPS: usize = 20_000;
const MOST_HIGHLIGHTED_JOBS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rows {
    Machines,
    Jobs,
}

pub struct Gantt<'a> {
    shop: &'a Shop,
    plan: &'a Plan,
    /// A title and a line under it, for a chart that stands alone.
    heading: Option<(&'a str, String)>,
    rows: Vec<Row<'a>>,
    /// Empty if closures are not drawn.
    calendars: PerMachine<Calendar>,
    axis: Axis,
    row_height: f64,
    /// What every job's name begins with, such as `WO-`. The bars go without it.
    prefix: &'a str,
}

struct Row<'a> {
    name: &'a str,
    ops: Vec<OpId>,
    /// In a chart of machines, the row's place is its machine.
    job: Option<JobId>,
}

impl<'a> Gantt<'a> {
    pub fn new(Schedule { scenario, plan, .. }: Schedule<'a>, kind: Rows) -> Self {
        let shop = &scenario.shop;
        let rows = rows(shop, plan, kind);
        let first =
            plan.slots().map(|(_, slot)| slot.start).min().filter(|_| shop.clock().is_some());
        let start = first.unwrap_or_default();
        let span = start..if plan.end() > start { plan.end() } else { start + Time::units(1) };

        let shows_closures = shop.clock().is_none() || span.end - span.start <= LONGEST_WITH_SHIFTS;
        let calendars = if shows_closures { shop.calendars() } else { PerMachine::new() };
        let at_work = calendars.iter().zip(plan.by_machine(shop));
        let at_work = at_work.filter(|(_, ops)| shop.clock().is_some() && !ops.is_empty());
        let at_work: Vec<_> = at_work.map(|(calendar, _)| calendar).collect();
        let names = rows.iter().map(|row| row.name.width().min(LONGEST_NAME)).max();
        let left = MARGIN + names.unwrap_or_default() as f64 * LETTER + 10.0;
        let axis = Axis::new(span, left..WIDTH - MARGIN, &at_work);
        let row_height = match rows.len() {
            0..=16 if kind == Rows::Machines => 44.0,
            0..=16 => 32.0,
            17..=60 => 22.0,
            _ => 14.0,
        };
        Self { shop, plan, heading: None, rows, calendars, axis, row_height, prefix: prefix(shop) }
    }

    /// The chart as a file of its own.
    pub fn titled(schedule: Schedule<'a>) -> Self {
        let heading = Some((&*schedule.scenario.shop.name, schedule.summary()));
        Self { heading, ..Self::new(schedule, Rows::Machines) }
    }

    /// The top of a row, or with the number of rows, the foot of the last.
    fn y(&self, row: usize) -> f64 {
        let above = if self.heading.is_some() { 104.0 } else { 38.0 };
        above + row as f64 * self.row_height
    }

    fn pixels(&self, span: &Range<Time>) -> Range<f64> {
        self.axis.x(span.start)..self.axis.x(span.end)
    }

    fn style(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "<style>\n{STYLE}")?;
        let jobs = self.shop.jobs().len();
        for job in (0..jobs).filter(|_| jobs <= MOST_HIGHLIGHTED_JOBS) {
            writeln!(f, ".gantt:has(.j{job}:hover) .bar:not(.j{job}) {{ opacity: .2 }}")?;
        }
        writeln!(f, "</style>")
    }

    fn background(&self, f: &mut Formatter) -> fmt::Result {
        let (whole, top, foot) = (self.pixels(&self.axis.span), self.y(0), self.y(self.rows.len()));
        for (place, row) in self.rows.iter().enumerate() {
            let y = self.y(place)..self.y(place + 1);
            if place % 2 == 0 {
                rect(f, "stripe", whole.clone(), y.clone())?;
            }
            let calendar = self.calendars.get(MachineId::new(place)).filter(|_| row.job.is_none());
            for closed in calendar.iter().flat_map(|c| c.closures(self.axis.span.clone())) {
                rect(f, "closed", self.pixels(&closed), y.clone())?;
            }
            text(f, "name", whole.start - 8.0, y.start.midpoint(y.end), &shortened(row.name))?;
        }
        self.axis.folds().try_for_each(|fold| rect(f, "closed", self.pixels(fold), top..foot))?;
        for tick in self.axis.ticks(self.shop.clock()) {
            let (line_class, text_class, rise) = match (tick.is_major, self.shop.clock()) {
                (true, Some(_)) => ("major", "", 32.0),
                (true, None) => ("major", "faint", 18.0),
                (false, _) => ("minor", "hour", 15.0),
            };
            line(f, line_class, tick.x, top - rise..foot)?;
            if tick.x + tick.label.len() as f64 * LETTER + 12.0 < WIDTH {
                text(f, text_class, tick.x + 4.0, top - rise + 10.0, &tick.label)?;
            }
        }
        Ok(())
    }

    fn row(&self, f: &mut Formatter, place: usize, row: &Row) -> fmt::Result {
        let is_crowded = self.shop.ops().len() > MOST_TOOLTIPS;
        let mut drawn_to = 0.0;
        for (op, slot) in row.ops.iter().filter_map(|&op| Some((op, self.plan.slot(op)?))) {
            // A crowded chart leaves out the bars that would add less than a pixel.
            let x = self.pixels(&(slot.start..slot.end));
            if !is_crowded || x.end > drawn_to + 1.0 {
                drawn_to = x.end;
                self.bar(f, op, slot, place, is_crowded)?;
            }
        }
        row.job.map_or(Ok(()), |job| self.promise(f, job, place))
    }

    fn bar(
        &self,
        f: &mut Formatter,
        op: OpId,
        slot: Slot,
        place: usize,
        is_crowded: bool,
    ) -> fmt::Result {
        let (job, by_machine) = (self.shop.op(op).job, self.rows[place].job.is_none());
        let is_done = self.shop.progress().get(&op).is_some_and(|record| record.end.is_some());
        let done = if is_done { " done" } else { "" };
        write!(f, "<g class=\"bar j{} c{}{done}\">", job.index(), job.index() % COLOURS)?;
        if !is_crowded {
            write!(f, "<title>{}</title>", escaped(&self.tooltip(op, slot)))?;
        }
        let y = self.bar_height(place);
        let (middle, pieces) = (y.start.midpoint(y.end), self.worked_pieces(slot));
        for [before, after] in pieces.array_windows() {
            rect(f, "pause", before.end..after.start, middle - 1.0..middle + 1.0)?;
        }
        pieces.iter().try_for_each(|piece| rect(f, "", with_gap(piece), y.clone()))?;
        if by_machine && self.plan.tardiness(self.shop, job) > Time::ZERO {
            pieces
                .iter()
                .try_for_each(|piece| rect(f, "late", with_gap(piece), self.late_height(place)))?;
        }
        let name = if by_machine {
            &self.shop.job(job).name[self.prefix.len()..]
        } else {
            &self.shop.machine(slot.machine).name
        };
        let widest = pieces.iter().max_by(|a, b| (a.end - a.start).total_cmp(&(b.end - b.start)));
        widest.map_or(Ok(()), |x| label(f, name, x, &y))?;
        writeln!(f, "</g>")
    }

    fn bar_height(&self, place: usize) -> Range<f64> {
        self.y(place) + self.row_height * 0.1..self.y(place) + self.row_height * 0.8
    }

    fn late_height(&self, place: usize) -> Range<f64> {
        self.y(place) + self.row_height * 0.85..self.y(place) + self.row_height * 0.93
    }

    /// Work pauses over closures.
    fn worked_pieces(&self, slot: Slot) -> Vec<Range<f64>> {
        let calendar = self.calendars.get(slot.machine);
        let (mut pieces, mut from) = (Vec::new(), slot.start);
        for closed in calendar.iter().flat_map(|calendar| calendar.closures(slot.start..slot.end)) {
            pieces.push(from..closed.start);
            from = closed.end;
        }
        pieces.retain(|piece| !piece.is_empty());
        pieces.iter().chain([&(from..slot.end)]).map(|piece| self.pixels(piece)).collect()
    }

    fn tooltip(&self, op: OpId, slot: Slot) -> String {
        let (shop, job) = (self.shop, self.shop.job_of(op));
        let (start, end) = (shop.moment(slot.start), shop.moment(slot.end));
        let due = job.due.map_or(String::new(), |due| format!("\nDue {}", shop.due_moment(due)));
        let late = match self.plan.tardiness(shop, shop.op(op).job) {
            Time::ZERO => String::new(),
            late => format!(", {} late", shop.length(late)),
        };
        format!("{} on {}\n{start} to {end}{due}{late}", shop.op_name(op), shop.machine_of(op).name)
    }

    /// A job's due date, and the stretch by which it is missed.
    fn promise(&self, f: &mut Formatter, job: JobId, place: usize) -> fmt::Result {
        let due = self.shop.job(job).due.filter(|&due| due <= self.axis.span.end);
        let Some((due, done)) = due.zip(self.plan.completion(self.shop, job)) else {
            return Ok(());
        };
        if done > due {
            rect(f, "late", self.pixels(&(due..done)), self.late_height(place))?;
        }
        let y = self.bar_height(place);
        diamond(f, self.axis.x(due), y.start.midpoint(y.end))
    }

    /// Explains only the marks that the chart has.
    fn legend(&self, f: &mut Formatter) -> fmt::Result {
        let (shop, y) = (self.shop, self.y(self.rows.len()) + 22.0);
        let by_job = self.rows.iter().any(|row| row.job.is_some());
        let mut x = self.axis.x(self.axis.span.start);
        let mut entry = |f: &mut Formatter, label: &str| {
            let at = x;
            x += 44.0 + label.width() as f64 * 6.4;
            text(f, "faint", at + 22.0, y, label).map(|()| at)
        };
        if by_job && shop.jobs().iter().any(|job| job.due.is_some()) {
            entry(f, "due date").and_then(|x| diamond(f, x + 10.0, y - 4.0))?;
        }
        if shop.jobs().keys().any(|job| self.plan.tardiness(shop, job) > Time::ZERO) {
            let label = if by_job { "time late" } else { "the job is late" };
            entry(f, label).and_then(|x| rect(f, "late", x..x + 16.0, y - 6.0..y - 2.5))?;
        }
        let is_folded = self.axis.folds().next().is_some();
        let closes =
            |calendar: &Calendar| calendar.closures(self.axis.span.clone()).next().is_some();
        if is_folded || !by_job && self.calendars.iter().any(closes) {
            let label = if is_folded { "closed; nights are narrowed" } else { "closed" };
            entry(f, label).and_then(|x| rect(f, "closed", x..x + 16.0, y - 10.0..y + 2.0))?;
        }
        if shop.now() > self.axis.span.start {
            entry(f, "now").and_then(|x| line(f, "now", x + 12.0, y - 11.0..y + 3.0))?;
            line(f, "now", self.axis.x(shop.now()), self.y(0)..self.y(self.rows.len()))?;
        }
        if !by_job && !self.prefix.is_empty() {
            entry(f, &format!("job names begin with {}", self.prefix))?;
        }
        Ok(())
    }
}

impl Display for Gantt<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let height = self.y(self.rows.len()) + 38.0;
        writeln!(
            f,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"gantt\" role=\"img\" \
             aria-label=\"Gantt chart\" width=\"{WIDTH}\" height=\"{height}\" viewBox=\"0 0 {WIDTH} {height}\">"
        )?;
        self.style(f)?;
        rect(f, "paper", 0.0..WIDTH, 0.0..height)?;
        if let Some((title, summary)) = &self.heading {
            text(f, "title", MARGIN, 34.0, title)?;
            text(f, "faint", MARGIN, 54.0, summary)?;
        }
        self.background(f)?;
        self.rows.iter().enumerate().try_for_each(|(place, row)| self.row(f, place, row))?;
        self.legend(f)?;
        writeln!(f, "</svg>")
    }
}

fn rows<'a>(shop: &'a Shop, plan: &Plan, kind: Rows) -> Vec<Row<'a>> {
    if kind == Rows::Machines {
        let machines = shop.machines().iter().zip(plan.by_machine(shop));
        return machines
            .map(|(machine, ops)| Row { name: &machine.name, ops, job: None })
            .collect();
    }
    let row = |(id, _)| Row {
        name: &shop.job(id).name,
        ops: shop.job(id).ops.clone().collect(),
        job: Some(id),
    };
    plan.completions(shop).map(row).collect()
}

/// What stands before the number in the first job's name, if all the names begin so.
fn prefix(shop: &Shop) -> &str {
    let first = shop.jobs().first().map_or("", |job| &job.name);
    let prefix = &first[..first.find(|c: char| c.is_ascii_digit()).unwrap_or_default()];
    let is_shared = |job: &Job| job.name.strip_prefix(prefix).is_some_and(|rest| !rest.is_empty());
    if prefix.len() > 1 && shop.jobs().iter().all(is_shared) { prefix } else { "" }
}

/// Writes a name on a bar: level if it fits, or else upright, or else not at all.
fn label(f: &mut Formatter, name: &str, x: &Range<f64>, y: &Range<f64>) -> fmt::Result {
    const SMALL_LETTER: f64 = 6.0;
    const SMALL_HEIGHT: f64 = 9.0;
    let (letters, width, height) = (name.width() as f64, x.end - x.start, y.end - y.start);
    let (x, y) = (x.start.midpoint(x.end - 1.0), y.start.midpoint(y.end));
    if letters * LETTER + 3.0 <= width {
        text(f, "", x, y, name)
    } else if letters * SMALL_LETTER <= height && width >= SMALL_HEIGHT {
        upright_text(f, x, y, name)
    } else {
        Ok(())
    }
}

fn shortened(name: &str) -> String {
    let mut width = 0;
    let fits = |c: &char| {
        width += c.width().unwrap_or_default();
        width < LONGEST_NAME
    };
    if name.width() <= LONGEST_NAME {
        name.into()
    } else {
        name.chars().take_while(fits).chain(['…']).collect()
    }
}

/// Neighbouring bars are parted by a hair, and even one of no length can be seen.
fn with_gap(x: &Range<f64>) -> Range<f64> {
    let width = x.end - x.start;
    x.start..x.start + if width > 4.0 { width - 1.0 } else { width.max(0.8) }
}
