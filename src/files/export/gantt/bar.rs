//! One operation's bar.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::{BarColouring, Gantt, LETTER, bar_height, late_height};
use crate::files::export::rows::GanttBy;
use crate::files::export::svg::Svg;
use crate::files::export::wording::instruction;
use crate::plan::{Preparation, Slot};
use crate::shop::{Calendar, MachineId, OpId, Standing, Time};

impl Gantt<'_> {
    pub(super) fn bar(&self, svg: &mut Svg, op: OpId, slot: Slot, lane: &Range<f64>) {
        let job = self.shop.op(op).job;
        let done = if self.shop.is_finished(op) { " done" } else { "" };
        let class = format!("bar j{} {}{done}", job.index(), self.colour(job));
        let tooltip = if self.is_crowded() { None } else { Some(self.tooltip(op, slot)) };
        svg.group(&class, tooltip.as_deref(), |svg| self.shapes(svg, op, slot, lane));
    }

    fn shapes(&self, svg: &mut Svg, op: OpId, slot: Slot, lane: &Range<f64>) {
        let job = self.shop.op(op).job;
        let by_machine = self.by == GanttBy::Machines;
        let y = bar_height(lane);
        let middle = y.start.midpoint(y.end);
        let whole = self.worked_pieces(slot.machine, slot.start..slot.end);
        for [before, after] in whole.array_windows() {
            svg.rect("pause", before.end..after.start, middle - 1.0..middle + 1.0);
        }
        let calendar = &self.calendars[slot.machine];
        let setup = setup_span(calendar, slot, self.preparations[op]);
        self.preparation(svg, "setup", slot.machine, &setup, &y);
        let wait = self.shop.op(op).wait;
        // A changeover takes only the machine's time, and a wait only the job's.
        if by_machine {
            let changeover = changeover_span(calendar, slot, self.preparations[op]);
            self.preparation(svg, "changeover", slot.machine, &changeover, &y);
        } else if wait > Time::ZERO {
            let end = (slot.end + wait).min(self.axis.span().end);
            wait_marks(svg, &self.pixels(&(slot.end..end)), middle);
        }
        let run = self.worked_pieces(slot.machine, setup.end..slot.end);
        for piece in &run {
            svg.rect("", with_gap(piece), y.clone());
        }
        let is_late = self.standing(job) == Standing::Late;
        if by_machine && is_late && self.colouring == BarColouring::ByJob {
            for piece in &whole {
                svg.rect("late", with_gap(piece), late_height(lane));
            }
        }
        let name = if by_machine {
            &self.shop.job(job).name[self.prefix.len()..]
        } else {
            &self.shop.machine(slot.machine).name
        };
        let widest = run.iter().max_by(|a, b| (a.end - a.start).total_cmp(&(b.end - b.start)));
        if let Some(x) = widest {
            label(svg, name, x, &y);
        }
    }

    /// A setup or a changeover. It is paler and lower than a run, so that it shows without colour too.
    fn preparation(
        &self,
        svg: &mut Svg,
        class: &str,
        machine: MachineId,
        span: &Range<Time>,
        bar: &Range<f64>,
    ) {
        let inset = (bar.end - bar.start) / 4.0;
        for piece in self.worked_pieces(machine, span.clone()) {
            if !piece.is_empty() {
                svg.rect(class, piece, bar.start + inset..bar.end - inset);
            }
        }
    }

    /// Work pauses over closures.
    fn worked_pieces(&self, machine: MachineId, span: Range<Time>) -> Vec<Range<f64>> {
        let mut pieces = Vec::new();
        let mut from = span.start;
        for closed in self.closures(machine, &span) {
            pieces.push(from..closed.start);
            from = closed.end;
        }
        pieces.retain(|piece| !piece.is_empty());
        // The last piece stays even if it is empty, so that work of no length has a bar.
        pieces.push(from..span.end);
        pieces.iter().map(|piece| self.pixels(piece)).collect()
    }

    fn tooltip(&self, op: OpId, slot: Slot) -> String {
        let shop = self.shop;
        let job = self.shop.job_of(op);
        let start = shop.moment(slot.start);
        let end = shop.moment(slot.end);
        let due = job.due.map_or(String::new(), |due| format!("\nDue {}", shop.due_moment(due)));
        let late = match self.slacks[shop.op(op).job] {
            Some(slack) if slack.is_late() || slack.is_in_shifts() => format!(", {slack}"),
            _ => String::new(),
        };
        let machine = &shop.machine(slot.machine).name;
        let first = instruction(shop, op, self.preparations[op]);
        let first = first.map_or(String::new(), |first| format!("\nFirst {first}"));
        let wait = match shop.op(op).wait {
            Time::ZERO => String::new(),
            wait => format!("\nThen it waits {}", shop.short_length(wait)),
        };
        format!("{} on {machine}\n{start} to {end}{first}{wait}{due}{late}", shop.op_name(op))
    }
}

/// The working time just before the start; empty if there is no changeover.
pub fn changeover_span(calendar: &Calendar, slot: Slot, preparation: Preparation) -> Range<Time> {
    match preparation.changeover {
        Time::ZERO => slot.start..slot.start,
        changeover => calendar.latest_start(slot.start, changeover)..slot.start,
    }
}

/// Overtime or a quick replay can leave less than the expected setup.
fn setup_span(calendar: &Calendar, slot: Slot, preparation: Preparation) -> Range<Time> {
    match preparation.setup {
        Time::ZERO => slot.start..slot.start,
        setup => slot.start..calendar.earliest_end(slot.start, setup).min(slot.end),
    }
}

/// A thin line with a stop at its end.
pub fn wait_marks(svg: &mut Svg, x: &Range<f64>, y: f64) {
    svg.rect("wait", x.clone(), y - 0.5..y + 0.5);
    svg.rect("wait", x.end - 1.5..x.end, y - 4.0..y + 4.0);
}

/// Writes a name on a bar: level if it fits, or else upright, or else not at all. It keeps clear of
/// the bar's ends, and so of the next label.
fn label(svg: &mut Svg, name: &str, x: &Range<f64>, y: &Range<f64>) {
    const CLEARANCE: f64 = 7.0;
    const SMALL_SCALE: f64 = 0.82;
    const SMALL_HEIGHT: f64 = 11.0;
    let length: f64 = name.chars().map(letter_width).sum();
    let width = x.end - x.start;
    let height = y.end - y.start;
    let x = x.start.midpoint(x.end - 1.0);
    let y = y.start.midpoint(y.end);
    if length + CLEARANCE <= width {
        svg.text("", x, y, name);
    } else if length * SMALL_SCALE <= height && width >= SMALL_HEIGHT {
        svg.upright_text("small", x, y, name);
    }
}

/// At most this, in the usual sans-serif fonts at a label's size.
fn letter_width(letter: char) -> f64 {
    if "MWmw@%".contains(letter) {
        LETTER * 1.7
    } else if letter.is_uppercase() {
        LETTER * 1.25
    } else {
        LETTER * letter.width().unwrap_or_default() as f64
    }
}

/// Neighbouring bars are parted by a hair, and even one of no length can be seen.
fn with_gap(x: &Range<f64>) -> Range<f64> {
    let width = x.end - x.start;
    x.start..x.start + if width > 4.0 { width - 1.0 } else { width.max(0.8) }
}
