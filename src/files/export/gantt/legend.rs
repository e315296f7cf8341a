//! The key under a chart. It explains only the marks that the chart has.

use unicode_width::UnicodeWidthStr;

use super::bar::wait_marks;
use super::{BarColouring, Gantt, MARGIN, WIDTH, standing_class};
use crate::files::export::rows::{GanttBy, MOST_LANES};
use crate::files::export::svg::Svg;
use crate::shop::{Standing, Time};
use crate::words::count;

const LINE_HEIGHT: f64 = 20.0;
const SAMPLE_WIDTH: f64 = 16.0;

enum Sample {
    Block { class: &'static str, height: f64 },
    Diamond,
    Wait,
    Now,
    Nothing,
}

struct LegendEntry {
    sample: Sample,
    label: String,
}

impl Gantt<'_> {
    /// Returns the height at which its last line stands.
    pub(super) fn legend(&self, svg: &mut Svg) -> f64 {
        let left = self.axis.x(self.axis.span().start);
        let mut x = left;
        let mut y = self.foot() + 22.0;
        for LegendEntry { sample, label } in self.entries() {
            let indent = if matches!(sample, Sample::Nothing) { 0.0 } else { SAMPLE_WIDTH + 6.0 };
            let width = indent + label.width() as f64 * 6.6;
            if x > left && x + width > WIDTH - MARGIN {
                x = left;
                y += LINE_HEIGHT;
            }
            sample.draw(svg, x, y - 4.0);
            svg.text("faint", x + indent, y, &label);
            x += width + 20.0;
        }
        y
    }

    fn entries(&self) -> Vec<LegendEntry> {
        let shop = self.shop;
        let by_job = self.by == GanttBy::Jobs;
        let jobs_that_are =
            |standing| self.jobs.iter().filter(|&&job| self.standing(job) == standing).count();
        let mut entries = Vec::new();
        let mut add =
            |sample, label: &str| entries.push(LegendEntry { sample, label: label.to_owned() });
        if self.colouring == BarColouring::ByStanding {
            for standing in Standing::ALL {
                let jobs = jobs_that_are(standing);
                if jobs > 0 || standing != Standing::NoDueDate {
                    let label = format!("{}: {}", standing.label(), count(jobs, "job"));
                    add(Sample::Block { class: standing_class(standing), height: 12.0 }, &label);
                }
            }
        }
        if by_job && jobs_that_are(Standing::NoDueDate) < self.jobs.len() {
            add(Sample::Diamond, "due date");
        }
        if jobs_that_are(Standing::Late) > 0 && (by_job || self.colouring == BarColouring::ByJob) {
            let label = if by_job { "time late" } else { "the job is late" };
            add(Sample::Block { class: "late", height: 3.5 }, label);
        }
        if let Some(label) = self.preparation_label() {
            add(Sample::Block { class: "setup", height: 6.0 }, label);
        }
        if by_job && shop.ops().iter().any(|op| op.wait > Time::ZERO) {
            add(Sample::Wait, "wait");
        }
        let is_folded = self.axis.folds().next().is_some();
        let closes = |machine| !self.closures(machine, self.axis.span()).is_empty();
        if is_folded || (!by_job && self.calendars.keys().any(closes)) {
            let label = if is_folded { "closed; nights are narrowed" } else { "closed" };
            add(Sample::Block { class: "closed", height: 12.0 }, label);
        }
        if self.shows_now() {
            add(Sample::Now, "now");
        }
        if self.rows.iter().any(|row| row.lanes.len() == MOST_LANES) {
            add(Sample::Nothing, &format!("past {MOST_LANES} at once, bars overlap"));
        }
        if !by_job && !self.prefix.is_empty() {
            add(Sample::Nothing, &format!("job names begin with {}", self.prefix));
        }
        entries
    }
}

impl Sample {
    fn draw(&self, svg: &mut Svg, left: f64, middle: f64) {
        let x = left..left + SAMPLE_WIDTH;
        match *self {
            Self::Block { class, height } => {
                svg.rect(class, x, middle - height / 2.0..middle + height / 2.0);
            }
            Self::Diamond => svg.diamond(left + 10.0, middle),
            Self::Wait => wait_marks(svg, &x, middle),
            Self::Now => svg.line("now", left + 12.0, middle - 7.0..middle + 7.0),
            Self::Nothing => {}
        }
    }
}
