//! A schedule as an SVG Gantt chart.

mod bar;

use std::fmt::{self, Display, Formatter};
use std::ops::Range;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Schedule;
use super::axis::Axis;
use super::markup::{diamond, line, rect, text};
use super::rows::{Kind, MOST_LANES, Row, Rows, rows};
use crate::plan::{Plan, Preparation};
use crate::shop::{Calendar, Job, JobId, MachineId, OpId, PerMachine, PerOp, Shop, Time};

/// Its bar colours are the workbench's, which colour-blind people can tell apart.
const STYLE: &str = include_str!("gantt.css");
const STYLE_OF_CENTRES: &str = "\
.gantt .centre { font-weight: 650; dominant-baseline: central }
.gantt .bracket { stroke: #9aa5b1; stroke-width: 2 }
";
const STYLE_OF_PREPARATIONS: &str = ".gantt .setup, .gantt .changeover { opacity: .45 }\n";
const WIDTH: f64 = 1280.0;
const MARGIN: f64 = 20.0;
/// A generous width for one column of text.
const LETTER: f64 = 7.0;
const LONGEST_NAME: usize = 28;
/// Beyond these, shifts are too thin to see, and tooltips and highlighting slow a browser down.
const LONGEST_WITH_SHIFTS: Time = Time::units(26 * 7 * 24);
const MOST_TOOLTIPS: usize = 20_000;
const MOST_HIGHLIGHTED_JOBS: usize = 100;

pub struct Gantt<'a> {
    shop: &'a Shop,
    plan: &'a Plan,
    /// A title and a line under it, for a chart that stands alone.
    heading: Option<(&'a str, String)>,
    kind: Rows,
    rows: Vec<Row<'a>>,
    calendars: PerMachine<Calendar>,
    shows_closures: bool,
    preparations: PerOp<Preparation>,
    axis: Axis,
    /// What every job's name begins with, such as `WO-`. The bars go without it.
    prefix: &'a str,
}

impl<'a> Gantt<'a> {
    pub fn new(Schedule { scenario, plan, .. }: Schedule<'a>, kind: Rows) -> Self {
        let shop = &scenario.shop;
        let rows = rows(shop, plan, kind);
        let calendars = shop.calendars();
        let preparations = plan.preparations(shop);
        let beginnings = plan.slots().map(|(op, slot)| {
            bar::changeover_span(&calendars[slot.machine], slot, preparations[op]).start
        });
        let first = if shop.clock().is_some() { beginnings.min() } else { None };
        let start = first.unwrap_or_default();
        let end = plan.completions(shop).map(|(_, done)| done).fold(plan.end(), Time::max);
        let span = start..if end > start { end } else { start + Time::units(1) };

        let shows_closures = shop.clock().is_none() || span.end - span.start <= LONGEST_WITH_SHIFTS;
        let at_work = if shows_closures { keeping_hours(shop, plan, &calendars) } else { vec![] };
        let indent = |row: &Row| usize::from(row.is_in_centre);
        let names = rows.iter().map(|row| row.name.width().min(LONGEST_NAME) + indent(row)).max();
        let left = MARGIN + names.unwrap_or_default() as f64 * LETTER + 10.0;
        let axis = Axis::new(span, left..WIDTH - MARGIN, &at_work);
        Self {
            shop,
            plan,
            heading: None,
            kind,
            rows,
            calendars,
            shows_closures,
            preparations,
            axis,
            prefix: prefix(shop),
        }
    }

    /// The chart as a file of its own.
    pub fn titled(schedule: Schedule<'a>) -> Self {
        let heading = Some((&*schedule.scenario.shop.name, schedule.summary()));
        Self { heading, ..Self::new(schedule, Rows::Machines) }
    }

    fn top(&self) -> f64 {
        if self.heading.is_some() { 104.0 } else { 38.0 }
    }

    fn foot(&self) -> f64 {
        self.top() + self.rows.last().map_or(0.0, |row| row.y.end)
    }

    /// Where a row or a lane stands on the paper.
    fn y(&self, within_rows: &Range<f64>) -> Range<f64> {
        self.top() + within_rows.start..self.top() + within_rows.end
    }

    fn pixels(&self, span: &Range<Time>) -> Range<f64> {
        self.axis.x(span.start)..self.axis.x(span.end)
    }

    /// Those that are drawn.
    fn closures(&self, machine: MachineId, within: &Range<Time>) -> Vec<Range<Time>> {
        if !self.shows_closures {
            return Vec::new();
        }
        self.calendars[machine].closures(within.clone()).collect()
    }

    /// What the legend calls the quiet parts of bars, if there are any.
    fn preparation_label(&self) -> Option<&'static str> {
        let has_setups = self.preparations.iter().any(|it| it.setup > Time::ZERO);
        let has_changeovers = self.kind == Rows::Machines
            && self.preparations.iter().any(|it| it.changeover > Time::ZERO);
        match (has_setups, has_changeovers) {
            (true, true) => Some("setup or changeover"),
            (true, false) => Some("setup"),
            (false, true) => Some("changeover"),
            (false, false) => None,
        }
    }

    fn style(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "<style>\n{STYLE}")?;
        if self.rows.iter().any(|row| row.is_in_centre) {
            f.write_str(STYLE_OF_CENTRES)?;
        }
        if self.preparation_label().is_some() {
            f.write_str(STYLE_OF_PREPARATIONS)?;
        }
        let jobs = self.shop.jobs().len();
        for job in (0..jobs).filter(|_| jobs <= MOST_HIGHLIGHTED_JOBS) {
            writeln!(f, ".gantt:has(.j{job}:hover) .bar:not(.j{job}) {{ opacity: .2 }}")?;
        }
        writeln!(f, "</style>")
    }

    fn background(&self, f: &mut Formatter) -> fmt::Result {
        let (top, foot) = (self.top(), self.foot());
        self.rows.iter().try_for_each(|row| self.row_background(f, row))?;
        // A vendor may be at work through a fold. Each machine has shaded its own closures.
        let has_vendor = self.shop.machines().iter().any(|machine| machine.is_unlimited);
        if self.kind == Rows::Jobs || !has_vendor {
            self.axis
                .folds()
                .try_for_each(|fold| rect(f, "closed", self.pixels(fold), top..foot))?;
        }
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

    fn row_background(&self, f: &mut Formatter, row: &Row) -> fmt::Result {
        let whole = self.pixels(&self.axis.span);
        let y = self.y(&row.y);
        if row.band.is_multiple_of(2) {
            rect(f, "stripe", whole.clone(), y.clone())?;
        }
        if let Kind::Machine(machine) = row.kind {
            for closed in self.closures(machine, &self.axis.span) {
                rect(f, "closed", self.pixels(&closed), y.clone())?;
            }
        }
        if row.is_in_centre {
            line(f, "bracket", MARGIN + 1.0, y.clone())?;
        }
        let middle = y.start.midpoint(y.end);
        match row.kind {
            Kind::Heading => text(f, "centre", MARGIN, middle, &shortened(row.name)),
            _ => text(f, "name", whole.start - 8.0, middle, &shortened(row.name)),
        }
    }

    fn is_crowded(&self) -> bool {
        self.shop.ops().len() > MOST_TOOLTIPS
    }

    fn row(&self, f: &mut Formatter, row: &Row) -> fmt::Result {
        row.placed_lanes().try_for_each(|(ops, y)| self.lane(f, ops, &self.y(&y)))?;
        match row.kind {
            Kind::Job(job) => self.promise(f, job, &self.y(&row.y)),
            _ => Ok(()),
        }
    }

    fn lane(&self, f: &mut Formatter, ops: &[OpId], lane: &Range<f64>) -> fmt::Result {
        let mut drawn_to = 0.0;
        for (op, slot) in ops.iter().filter_map(|&op| Some((op, self.plan.slot(op)?))) {
            // A crowded chart leaves out the bars that would add less than a pixel.
            let x = self.pixels(&(slot.start..slot.end));
            if !self.is_crowded() || x.end > drawn_to + 1.0 {
                drawn_to = x.end;
                self.bar(f, op, slot, lane)?;
            }
        }
        Ok(())
    }

    /// A job's due date, and the stretch by which it is missed.
    fn promise(&self, f: &mut Formatter, job: JobId, lane: &Range<f64>) -> fmt::Result {
        let due = self.shop.job(job).due.filter(|&due| due <= self.axis.span.end);
        let Some((due, done)) = due.zip(self.plan.completion(self.shop, job)) else {
            return Ok(());
        };
        if done > due {
            rect(f, "late", self.pixels(&(due..done)), late_height(lane))?;
        }
        let y = bar_height(lane);
        diamond(f, self.axis.x(due), y.start.midpoint(y.end))
    }

    /// Explains only the marks that the chart has.
    fn legend(&self, f: &mut Formatter) -> fmt::Result {
        let (shop, y) = (self.shop, self.foot() + 22.0);
        let by_job = self.kind == Rows::Jobs;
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
        if let Some(label) = self.preparation_label() {
            entry(f, label).and_then(|x| rect(f, "setup", x..x + 16.0, y - 7.0..y - 1.0))?;
        }
        if by_job && shop.ops().iter().any(|op| op.wait > Time::ZERO) {
            entry(f, "wait").and_then(|x| bar::wait_marks(f, &(x..x + 16.0), y - 4.0))?;
        }
        let is_folded = self.axis.folds().next().is_some();
        let closes = |machine| !self.closures(machine, &self.axis.span).is_empty();
        if is_folded || !by_job && self.calendars.keys().any(closes) {
            let label = if is_folded { "closed; nights are narrowed" } else { "closed" };
            entry(f, label).and_then(|x| rect(f, "closed", x..x + 16.0, y - 10.0..y + 2.0))?;
        }
        if shop.now() > self.axis.span.start {
            entry(f, "now").and_then(|x| line(f, "now", x + 12.0, y - 11.0..y + 3.0))?;
            line(f, "now", self.axis.x(shop.now()), self.top()..self.foot())?;
        }
        if self.rows.iter().any(|row| row.lanes.len() == MOST_LANES) {
            entry(f, &format!("past {MOST_LANES} at once, bars overlap"))?;
        }
        if !by_job && !self.prefix.is_empty() {
            entry(f, &format!("job names begin with {}", self.prefix))?;
        }
        Ok(())
    }
}

impl Display for Gantt<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let height = self.foot() + 38.0;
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
        self.rows.iter().try_for_each(|row| self.row(f, row))?;
        self.legend(f)?;
        writeln!(f, "</svg>")
    }
}

/// The calendars that say which nights a dated chart narrows. A vendor's hours have no say.
fn keeping_hours<'a>(shop: &Shop, plan: &Plan, all: &'a PerMachine<Calendar>) -> Vec<&'a Calendar> {
    if shop.clock().is_none() {
        return Vec::new();
    }
    let work = plan.by_machine(shop);
    let counts =
        |machine: MachineId| !work[machine].is_empty() && !shop.machine(machine).is_unlimited;
    all.keys().filter(|&machine| counts(machine)).map(|machine| &all[machine]).collect()
}

/// What stands before the number in the first job's name, if all the names begin so.
fn prefix(shop: &Shop) -> &str {
    let first = shop.jobs().first().map_or("", |job| &job.name);
    let prefix = &first[..first.find(|c: char| c.is_ascii_digit()).unwrap_or_default()];
    let is_shared = |job: &Job| job.name.strip_prefix(prefix).is_some_and(|rest| !rest.is_empty());
    if prefix.len() > 1 && shop.jobs().iter().all(is_shared) { prefix } else { "" }
}

fn bar_height(lane: &Range<f64>) -> Range<f64> {
    let height = lane.end - lane.start;
    lane.start + height * 0.1..lane.start + height * 0.8
}

fn late_height(lane: &Range<f64>) -> Range<f64> {
    let height = lane.end - lane.start;
    lane.start + height * 0.85..lane.start + height * 0.93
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
