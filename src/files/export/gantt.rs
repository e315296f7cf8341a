//! A schedule as an SVG Gantt chart.

mod bar;
mod legend;

use std::ops::Range;

use maud::Markup;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::axis::{Axis, AxisTick};
use super::palette::{self, JOB_COLOURS};
use super::rows::{GanttBy, GanttRow, RowKind, rows};
use super::svg::{Paper, Svg};
use super::{ScheduleExport, Shown};
use crate::plan::{Plan, Preparation};
use crate::shop::{
    Calendar, Job, JobId, MachineId, OpId, PerJob, PerMachine, PerOp, Shop, Slack, Standing, Time,
};

const STYLE: &str = include_str!("gantt.css");
/// The place in the style sheet that the palette fills.
const JOB_COLOURS_MARK: &str = "/* job colours */";
/// Sizes are in pixels.
const WIDTH: f64 = 1280.0;
const MARGIN: f64 = 20.0;
/// A generous width for one column of text.
const LETTER: f64 = 7.0;
const LONGEST_NAME: usize = 28;
/// Beyond these, shifts are too thin to see, and tooltips and highlighting slow a browser down. They
/// are judgements, not measured.
const LONGEST_WITH_SHIFTS: Time = Time::units(26 * 7 * 24);
const MOST_TOOLTIPS: usize = 20_000;
const MOST_HIGHLIGHTED_JOBS: usize = 100;

#[derive(Clone, Copy, PartialEq)]
enum BarColouring {
    ByJob,
    ByStanding,
}

impl BarColouring {
    /// With more jobs than colours, a colour no longer tells a job, and so tells its standing.
    fn for_jobs(shop: &Shop, jobs: &[JobId]) -> Self {
        let has_due_dates = jobs.iter().any(|&job| shop.job(job).due.is_some());
        if jobs.len() > JOB_COLOURS.len() && has_due_dates { Self::ByStanding } else { Self::ByJob }
    }
}

struct Heading<'a> {
    title: &'a str,
    summary: String,
}

pub struct Gantt<'a> {
    shop: &'a Shop,
    plan: &'a Plan,
    /// For a chart that stands alone.
    heading: Option<Heading<'a>>,
    by: GanttBy,
    rows: Vec<GanttRow<'a>>,
    calendars: PerMachine<Calendar>,
    shows_closures: bool,
    preparations: PerOp<Preparation>,
    axis: Axis,
    slacks: PerJob<Option<Slack>>,
    /// Those that are drawn.
    jobs: Vec<JobId>,
    colouring: BarColouring,
    /// What every job's name begins with, such as `WO-`. The bars go without it.
    prefix: &'a str,
}

impl<'a> Gantt<'a> {
    pub fn new(shown: &Shown<'a>, by: GanttBy) -> Self {
        let Shown { shop, plan, .. } = *shown;
        let mut drawn = Plan::empty(shop);
        shown.slots().for_each(|(op, slot)| drawn.set(op, slot));
        let rows = rows(shop, &drawn, by);
        let calendars = shop.calendars();
        let preparations = plan.preparations(shop);
        let span = time_span(shop, &drawn, &calendars, &preparations);
        let shows_closures = shop.clock().is_none() || span.end - span.start <= LONGEST_WITH_SHIFTS;
        let folding =
            if shows_closures { folding_calendars(shop, plan, &calendars) } else { vec![] };
        let axis = Axis::new(span, left_edge(&rows)..WIDTH - MARGIN, &folding);
        let jobs: Vec<_> = shown.completions().map(|(job, _)| job).collect();
        let colouring = BarColouring::for_jobs(shop, &jobs);
        Self {
            shop,
            plan,
            heading: None,
            by,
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
    pub fn titled(schedule: ScheduleExport<'a>) -> Self {
        let shown = schedule.shown();
        let mut summary = schedule.summary();
        if let Some(note) = shown.filter_note() {
            summary += &format!(" {note}");
        }
        let heading = Some(Heading { title: &shown.shop.name, summary });
        Self { heading, ..Self::new(&shown, GanttBy::Machines) }
    }

    fn standing(&self, job: JobId) -> Standing {
        Standing::of(self.slacks[job])
    }

    /// The class that gives a job's bars their colour.
    fn colour(&self, job: JobId) -> String {
        match self.colouring {
            BarColouring::ByJob => {
                let place = self.jobs.partition_point(|&it| it < job);
                format!("c{}", place % JOB_COLOURS.len())
            }
            BarColouring::ByStanding => standing_class(self.standing(job)).to_owned(),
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

    /// What the legend calls setups and changeovers, if there are any.
    fn preparation_label(&self) -> Option<&'static str> {
        let has_setups = self.preparations.iter().any(|it| it.setup > Time::ZERO);
        let has_changeovers = self.by == GanttBy::Machines
            && self.preparations.iter().any(|it| it.changeover > Time::ZERO);
        match (has_setups, has_changeovers) {
            (true, true) => Some("setup or changeover"),
            (true, false) => Some("setup"),
            (false, true) => Some("changeover"),
            (false, false) => None,
        }
    }

    fn style(&self) -> String {
        let mut style = STYLE.replace(JOB_COLOURS_MARK, &job_colour_rules());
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
        if self.by == GanttBy::Jobs || !has_vendor {
            self.axis.folds().for_each(|fold| svg.rect("closed", self.pixels(fold), top..foot));
        }
        for tick in self.axis.ticks(self.shop.clock()) {
            self.tick(svg, &tick);
        }
    }

    fn tick(&self, svg: &mut Svg, tick: &AxisTick) {
        let style = if !tick.is_major {
            TickStyle::HOUR
        } else if self.shop.clock().is_some() {
            TickStyle::DAY
        } else {
            TickStyle::NUMBER
        };
        let top = self.top() - style.rise;
        svg.line(style.line_class, tick.x, top..self.foot());
        if tick.x + tick.label.len() as f64 * LETTER + 12.0 < WIDTH {
            svg.text(style.text_class, tick.x + 4.0, top + 10.0, &tick.label);
        }
    }

    fn row_background(&self, svg: &mut Svg, row: &GanttRow) {
        let whole = self.pixels(self.axis.span());
        let y = self.y(&row.y);
        if row.band > 0 && (!row.is_in_centre || row.kind == RowKind::Heading) {
            svg.path("minor", &format!("M{MARGIN} {:.1}H{:.1}", y.start, whole.end));
        }
        if let RowKind::Machine(machine) = row.kind {
            for closed in self.closures(machine, self.axis.span()) {
                svg.rect("closed", self.pixels(&closed), y.clone());
            }
        }
        if row.is_in_centre {
            svg.line("bracket", MARGIN + 1.0, y.clone());
        }
        let middle = y.start.midpoint(y.end);
        match row.kind {
            RowKind::Heading => svg.text("centre", MARGIN, middle, &shortened(row.name)),
            _ => svg.text("name", whole.start - 8.0, middle, &shortened(row.name)),
        }
    }

    fn is_crowded(&self) -> bool {
        self.shop.ops().len() > MOST_TOOLTIPS
    }

    fn row(&self, svg: &mut Svg, row: &GanttRow) {
        row.placed_lanes().for_each(|(ops, y)| self.lane(svg, ops, &self.y(&y)));
        if let RowKind::Job(job) = row.kind {
            self.due_date(svg, job, &self.y(&row.y));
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
    fn due_date(&self, svg: &mut Svg, job: JobId, lane: &Range<f64>) {
        let due = self.shop.job(job).due.filter(|&due| due <= self.axis.span().end);
        let Some((due, done)) = due.zip(self.plan.completion(self.shop, job)) else { return };
        if done > due {
            svg.rect("late", self.pixels(&(due..done)), late_height(lane));
        }
        let y = bar_height(lane);
        svg.diamond(self.axis.x(due), y.start.midpoint(y.end));
    }

    fn shows_now(&self) -> bool {
        self.shop.now() > self.axis.span().start
    }

    pub fn markup(&self) -> Markup {
        let mut svg = Svg::default();
        if let Some(Heading { title, summary }) = &self.heading {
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

struct TickStyle {
    line_class: &'static str,
    text_class: &'static str,
    /// How far it stands out above the rows.
    rise: f64,
}

impl TickStyle {
    const DAY: Self = Self { line_class: "major", text_class: "", rise: 32.0 };
    const HOUR: Self = Self { line_class: "minor", text_class: "hour", rise: 15.0 };
    const NUMBER: Self = Self { line_class: "major", text_class: "faint", rise: 18.0 };
}

/// From time 0, or in a dated shop from the first work, to the last completion. It is never empty.
fn time_span(
    shop: &Shop,
    drawn: &Plan,
    calendars: &PerMachine<Calendar>,
    preparations: &PerOp<Preparation>,
) -> Range<Time> {
    let beginnings = drawn.slots().map(|(op, slot)| {
        bar::changeover_span(&calendars[slot.machine], slot, preparations[op]).start
    });
    let start = match shop.clock() {
        Some(_) => beginnings.min().unwrap_or_default(),
        None => Time::ZERO,
    };
    let end = drawn.last_completion(shop);
    if end > start { start..end } else { start..start + Time::units(1) }
}

/// Where the bars begin, to the right of the rows' names.
fn left_edge(rows: &[GanttRow]) -> f64 {
    let width = |row: &GanttRow| row.name.width().min(LONGEST_NAME) + usize::from(row.is_in_centre);
    let widest = rows.iter().map(width).max().unwrap_or_default();
    MARGIN + widest as f64 * LETTER + 10.0
}

/// The classes `c0` to `c7`, four to a line.
fn job_colour_rules() -> String {
    let rule = |(class, colour)| format!(".gantt .c{class} {{ fill: {} }}", palette::css(colour));
    let rules: Vec<_> = JOB_COLOURS.into_iter().enumerate().map(rule).collect();
    rules.chunks(4).map(|line| line.join(" ")).collect::<Vec<_>>().join("\n")
}

/// The calendars that say which nights a dated chart narrows. A vendor's hours have no say.
fn folding_calendars<'a>(
    shop: &Shop,
    plan: &Plan,
    all: &'a PerMachine<Calendar>,
) -> Vec<&'a Calendar> {
    if shop.clock().is_none() {
        return Vec::new();
    }
    let work = plan.by_machine(shop);
    let counts =
        |machine: MachineId| !work[machine].is_empty() && !shop.machine(machine).is_unlimited;
    all.keys().filter(|&machine| counts(machine)).map(|machine| &all[machine]).collect()
}

/// What all the jobs' names begin with: the text before the first job's number and, if that number
/// is long, up to all but three of its digits.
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
    if name.width() <= LONGEST_NAME {
        return name.into();
    }
    let mut width = 0;
    let fits = |c: &char| {
        width += c.width().unwrap_or_default();
        width < LONGEST_NAME
    };
    name.chars().take_while(fits).chain(['…']).collect()
}
