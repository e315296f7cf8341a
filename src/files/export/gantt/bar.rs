//! One operation's bar.

use std::fmt::{self, Formatter};
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::{Gantt, LETTER, bar_height, late_height};
use crate::files::export::markup::{escaped, rect, text, upright_text};
use crate::files::export::rows::Rows;
use crate::plan::Slot;
use crate::shop::{OpId, Time};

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
        let (middle, pieces) = (y.start.midpoint(y.end), self.worked_pieces(slot));
        for [before, after] in pieces.array_windows() {
            rect(f, "pause", before.end..after.start, middle - 1.0..middle + 1.0)?;
        }
        pieces.iter().try_for_each(|piece| rect(f, "", with_gap(piece), y.clone()))?;
        if by_machine && self.plan.tardiness(self.shop, job) > Time::ZERO {
            pieces
                .iter()
                .try_for_each(|piece| rect(f, "late", with_gap(piece), late_height(lane)))?;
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
        let machine = &shop.machine(slot.machine).name;
        format!("{} on {machine}\n{start} to {end}{due}{late}", shop.op_name(op))
    }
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

/// Neighbouring bars are parted by a hair, and even one of no length can be seen.
fn with_gap(x: &Range<f64>) -> Range<f64> {
    let width = x.end - x.start;
    x.start..x.start + if width > 4.0 { width - 1.0 } else { width.max(0.8) }
}
