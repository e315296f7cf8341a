//! A schedule as an SVG Gantt chart.

mod bar;
mod legend;

use std::ops::Range;

use maud::Markup;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::axis::Axis;
use super::rows::{Kind, Row, Rows, rows};
use super::svg::{Paper, Svg};
use super::{Schedule, Shown};
use crate::plan::{Plan, Preparation};
use crate::shop::{
    Calendar, Job, JobId, MachineId, OpId, PerJob, PerMachine, PerOp, Shop, Slack, Standing, Time,
};

/// Its bar colours are the workbench's, which colour-blind people can tell apart.
const STYLE: &str = include_str!("gantt.css");
/// With more jobs than this, a colour no longer tells a job, and tells its standing.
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

#[derive(Clone, Copy, PartialEq)]
enum Colouring {
    ByJob,
    ByStanding,
}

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
    slacks: PerJob<Option<Slack>>,
    /// Those that are drawn.
    jobs: Vec<JobId>,
    colouring: Colouring,
    /// What every job's name begins with, such as `WO-`. The bars go without it.
    prefix: &'a str,
}

impl<'a> Gantt<'a> {
    pub fn new(shown: &Shown<'a>, kind: Rows) -> Self {
        let Shown { shop, plan, .. } = *shown;
        let mut drawn = Plan::empty(shop);
        shown.slots().for_each(|(op, slot)| drawn.set(op, slot));
        let rows = rows(shop, &drawn, kind);
        let calendars = shop.calendars();
        let preparations = plan.preparations(shop);
        let beginnings = drawn.slots().map(|(op, slot)| {
            bar::changeover_span(&calendars[slot.machine], slot, preparations[op]).start
        });
        let first = if shop.clock().is_some() { beginnings.min() } else { None };
        let start = first.unwrap_or_default();
        let end = drawn.last_completion(shop);
        let span = start..if end > start { end } else { start + Time::units(1) };

        let shows_closures = shop.clock().is_none() || span.end - span.start <= LONGEST_WITH_SHIFTS;
        let at_work = if shows_closures { keeping_hours(shop, plan, &calendars) } else { vec![] };
        let indent = |row: &Row| usize::from(row.is_in_centre);
        let names = rows.iter().map(|row| row.name.width().min(LONGEST_NAME) + indent(row)).max();
        let left = MARGIN + names.unwrap_or_default() as f64 * LETTER + 10.0;
        let axis = Axis::new(span, left..WIDTH - MARGIN, &at_work);
        let jobs: Vec<_> = shown.completions().map(|(job, _)| job).collect();
        let has_due_dates = jobs.iter().any(|&job| shop.job(job).due.is_some());
        let colouring = if jobs.len() > COLOURS && has_due_dates {
            Colouring::ByStanding
        } else {
            Colouring::ByJob
        };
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
            slacks: plan.slacks(shop),
            jobs,
            colouring,
            prefix: prefix(shop),
        }
    }

    /// The chart as a file of its own.
    pub fn titled(schedule: Schedule<'a>) -> Self {
        let shown = schedule.shown();
        let summary = [Some(schedule.summary()), shown.filter_note()].into_iter().flatten();
        let heading = Some((&*shown.shop.name, summary.collect::<Vec<_>>().join(" ")));
        Self { heading, ..Self::new(&shown, Rows::Machines) }
    }

    fn standing(&self, job: JobId) -> Standing {
        Standing::of(self.slacks[job])
    }

    /// The class that gives a job's bars their colour.
    fn colour(&self, job: JobId) -> String {
        match self.colouring {
            Colouring::ByJob => format!("c{}", self.jobs.partition_point(|&it| it < job) % COLOURS),
            Colouring::ByStanding => standing_class(self.standing(job)).to_owned(),
        }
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

    fn style(&self) -> String {
        let mut style = STYLE.to_owned();
        if self.shop.jobs().len() <= MOST_HIGHLIGHTED_JOBS {
            for job in 0..self.shop.jobs().len() {
                style +=
                    &format!(".gantt:has(.j{job}:hover) .bar:not(.j{job}) {{ opacity: .2 }}\n");
            }
        }
        style
    }

    fn background(&self, svg: &mut Svg) {
        let top = self.top();
        let foot = self.foot();
        self.rows.iter().for_each(|row| self.row_background(svg, row));
        // A vendor may be at work through a fold. Each machine has shaded its own closures.
        let has_vendor = self.shop.machines().iter().any(|machine| machine.is_unlimited);
        if self.kind == Rows::Jobs || !has_vendor {
            self.axis.folds().for_each(|fold| svg.rect("closed", self.pixels(fold), top..foot));
        }
        for tick in self.axis.ticks(self.shop.clock()) {
            let (line_class, text_class, rise) = match (tick.is_major, self.shop.clock()) {
                (true, Some(_)) => ("major", "", 32.0),
                (true, None) => ("major", "faint", 18.0),
                (false, _) => ("minor", "hour", 15.0),
            };
            svg.line(line_class, tick.x, top - rise..foot);
            if tick.x + tick.label.len() as f64 * LETTER + 12.0 < WIDTH {
                svg.text(text_class, tick.x + 4.0, top - rise + 10.0, &tick.label);
            }
        }
    }

    fn row_background(&self, svg: &mut Svg, row: &Row) {
        let whole = self.pixels(&self.axis.span);
        let y = self.y(&row.y);
        if row.band > 0 && (!row.is_in_centre || row.kind == Kind::Heading) {
            svg.path("minor", &format!("M{MARGIN} {:.1}H{:.1}", y.start, whole.end));
        }
        if let Kind::Machine(machine) = row.kind {
            for closed in self.closures(machine, &self.axis.span) {
                svg.rect("closed", self.pixels(&closed), y.clone());
            }
        }
        if row.is_in_centre {
            svg.line("bracket", MARGIN + 1.0, y.clone());
        }
        let middle = y.start.midpoint(y.end);
        match row.kind {
            Kind::Heading => svg.text("centre", MARGIN, middle, &shortened(row.name)),
            _ => svg.text("name", whole.start - 8.0, middle, &shortened(row.name)),
        }
    }

    fn is_crowded(&self) -> bool {
        self.shop.ops().len() > MOST_TOOLTIPS
    }

    fn row(&self, svg: &mut Svg, row: &Row) {
        row.placed_lanes().for_each(|(ops, y)| self.lane(svg, ops, &self.y(&y)));
        if let Kind::Job(job) = row.kind {
            self.promise(svg, job, &self.y(&row.y));
        }
    }

    fn lane(&self, svg: &mut Svg, ops: &[OpId], lane: &Range<f64>) {
        let mut drawn_to = 0.0;
        for (op, slot) in ops.iter().filter_map(|&op| Some((op, self.plan.slot(op)?))) {
            // A crowded chart leaves out the bars that would add less than a pixel.
            let x = self.pixels(&(slot.start..slot.end));
            if !self.is_crowded() || x.end > drawn_to + 1.0 {
                drawn_to = x.end;
                self.bar(svg, op, slot, lane);
            }
        }
    }

    /// A job's due date, and the stretch by which it is missed.
    fn promise(&self, svg: &mut Svg, job: JobId, lane: &Range<f64>) {
        let due = self.shop.job(job).due.filter(|&due| due <= self.axis.span.end);
        let Some((due, done)) = due.zip(self.plan.completion(self.shop, job)) else { return };
        if done > due {
            svg.rect("late", self.pixels(&(due..done)), late_height(lane));
        }
        let y = bar_height(lane);
        svg.diamond(self.axis.x(due), y.start.midpoint(y.end));
    }

    fn shows_now(&self) -> bool {
        self.shop.now() > self.axis.span.start
    }

    pub fn markup(&self) -> Markup {
        let mut svg = Svg::default();
        if let Some((title, summary)) = &self.heading {
            svg.text("title", MARGIN, 34.0, title);
            svg.text("faint", MARGIN, 54.0, summary);
        }
        self.background(&mut svg);
        self.rows.iter().for_each(|row| self.row(&mut svg, row));
        if self.shows_now() {
            svg.line("now", self.axis.x(self.shop.now()), self.top()..self.foot());
        }
        let height = self.legend(&mut svg) + 16.0;
        let style = &self.style();
        svg.on(Paper { class: "gantt", label: "Gantt chart", width: WIDTH, height, style })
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

/// What all the jobs' names begin with: that before the first one's number, and of a long number
/// all but three digits. What is left of two names then still differs.
fn prefix(shop: &Shop) -> &str {
    const DIGITS_KEPT: usize = 3;
    const LONGEST_WHOLE_NUMBER: usize = 4;
    let first = shop.jobs().first().map_or("", |job| &job.name);
    let letters = first.find(|c: char| c.is_ascii_digit()).unwrap_or_default();
    let digits = first[letters..].bytes().take_while(u8::is_ascii_digit).count();
    let spare = if digits > LONGEST_WHOLE_NUMBER { digits - DIGITS_KEPT } else { 0 };
    let is_shared = |prefix: &&str| {
        let goes_on =
            |job: &Job| job.name.strip_prefix(prefix).is_some_and(|rest| !rest.is_empty());
        prefix.len() > 1 && shop.jobs().iter().all(goes_on)
    };
    (letters..=letters + spare).rev().map(|end| &first[..end]).find(is_shared).unwrap_or_default()
}

fn standing_class(standing: Standing) -> &'static str {
    match standing {
        Standing::Late => "is-late",
        Standing::Tight => "is-tight",
        Standing::Comfortable => "is-comfortable",
        Standing::NoDueDate => "is-undated",
    }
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
