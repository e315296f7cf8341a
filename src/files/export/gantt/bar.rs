//! One operation's bar.

use std::fmt::{self, Formatter};
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::{Gantt, LETTER, bar_height, late_height};
use crate::files::export::markup::{escaped, rect, text, upright_text};
use crate::files::export::rows::Rows;
use crate::files::export::wording::instruction;
use crate::plan::{Preparation, Slot};
use crate::shop::{Calendar, MachineId, OpId, Time};

const COLOURS: usize = 8;

impl Gantt<'_> {
    pub(super) fn bar(
        &self,
        f: &mut Formatter,
        op: OpId,
        slot: Slot,
        lane: &Range<f64>,
    ) -> fmt::Result {
        let job = self.shop.op(op).job;
        let by_machine = self.kind == Rows::Machines;
        let is_done = self.shop.progress().get(&op).is_some_and(|record| record.end.is_some());
        let done = if is_done { " done" } else { "" };
        write!(f, "<g class=\"bar j{} c{}{done}\">", job.index(), job.index() % COLOURS)?;
        if !self.is_crowded() {
            write!(f, "<title>{}</title>", escaped(&self.tooltip(op, slot)))?;
        }
        let y = bar_height(lane);
        let middle = y.start.midpoint(y.end);
        let whole = self.worked_pieces(slot.machine, slot.start..slot.end);
        for [before, after] in whole.array_windows() {
            rect(f, "pause", before.end..after.start, middle - 1.0..middle + 1.0)?;
        }
        let calendar = &self.calendars[slot.machine];
        let setup = setup_span(calendar, slot, self.preparations[op]);
        self.quiet_part(f, "setup", slot.machine, &setup, &y)?;
        let wait = self.shop.op(op).wait;
        // A changeover takes only the machine's time, and a wait only the job's.
        if by_machine {
            let changeover = changeover_span(calendar, slot, self.preparations[op]);
            self.quiet_part(f, "changeover", slot.machine, &changeover, &y)?;
        } else if wait > Time::ZERO {
            let end = (slot.end + wait).min(self.axis.span.end);
            wait_marks(f, &self.pixels(&(slot.end..end)), middle)?;
        }
        let run = self.worked_pieces(slot.machine, setup.end..slot.end);
        run.iter().try_for_each(|piece| rect(f, "", with_gap(piece), y.clone()))?;
        if by_machine && self.plan.tardiness(self.shop, job) > Time::ZERO {
            whole
                .iter()
                .try_for_each(|piece| rect(f, "late", with_gap(piece), late_height(lane)))?;
        }
        let name = if by_machine {
            &self.shop.job(job).name[self.prefix.len()..]
        } else {
            &self.shop.machine(slot.machine).name
        };
        let widest = run.iter().max_by(|a, b| (a.end - a.start).total_cmp(&(b.end - b.start)));
        widest.map_or(Ok(()), |x| label(f, name, x, &y))?;
        writeln!(f, "</g>")
    }

    /// Paler and lower than a run, so that it shows without colour too.
    fn quiet_part(
        &self,
        f: &mut Formatter,
        class: &str,
        machine: MachineId,
        span: &Range<Time>,
        bar: &Range<f64>,
    ) -> fmt::Result {
        let inset = (bar.end - bar.start) / 4.0;
        for piece in self.worked_pieces(machine, span.clone()) {
            if !piece.is_empty() {
                rect(f, class, piece, bar.start + inset..bar.end - inset)?;
            }
        }
        Ok(())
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
        pieces.iter().chain([&(from..span.end)]).map(|piece| self.pixels(piece)).collect()
    }

    fn tooltip(&self, op: OpId, slot: Slot) -> String {
        let (shop, job) = (self.shop, self.shop.job_of(op));
        let (start, end) = (shop.moment(slot.start), shop.moment(slot.end));
        let due = job.due.map_or(String::new(), |due| format!("\nDue {}", shop.due_moment(due)));
        let late = match self.plan.tardiness(shop, shop.op(op).job) {
            Time::ZERO => String::new(),
            late => format!(", {} late", shop.length(late)),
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
pub fn wait_marks(f: &mut Formatter, x: &Range<f64>, y: f64) -> fmt::Result {
    rect(f, "wait", x.clone(), y - 0.5..y + 0.5)?;
    rect(f, "wait", x.end - 1.5..x.end, y - 4.0..y + 4.0)
}

/// Writes a name on a bar: level if it fits, or else upright, or else not at all.
fn label(f: &mut Formatter, name: &str, x: &Range<f64>, y: &Range<f64>) -> fmt::Result {
    const SMALL_LETTER: f64 = 6.0;
    const SMALL_HEIGHT: f64 = 9.0;
    let letters = name.width() as f64;
    let width = x.end - x.start;
    let height = y.end - y.start;
    let (x, y) = (x.start.midpoint(x.end - 1.0), y.start.midpoint(y.end));
    if letters * LETTER + 3.0 <= width {
        text(f, "", x, y, name)
    } else if letters * SMALL_LETTER <= height && width >= SMALL_HEIGHT {
        upright_text(f, x, y, name)
    } else {
        Ok(())
    }
}

/// Neighbouring bars are parted by a hair, and even one of no length can be seen.
fn with_gap(x: &Range<f64>) -> Range<f64> {
    let width = x.end - x.start;
    x.start..x.start + if width > 4.0 { width - 1.0 } else { width.max(0.8) }
}
