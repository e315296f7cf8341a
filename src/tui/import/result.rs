//! What the file gives with the answers so far, in words.

use super::draft::Draft;
use super::source::{Outcome, Purpose, Reading};
use crate::shop::{OpId, Shop, Time};
use crate::tui::dialog::Notice;
use crate::words::{count, list};

pub struct Summary {
    pub is_readable: bool,
    pub headline: String,
    /// The faults, or else the notes on how it was read.
    pub lines: Vec<String>,
    warnings: Vec<String>,
}

impl Summary {
    pub fn of(outcome: &Outcome, draft: &Draft) -> Self {
        match outcome {
            Ok(reading) => Self::of_reading(reading, draft.purpose),
            Err(error) => Self {
                is_readable: false,
                headline: refusal(draft),
                lines: error.to_string().lines().map(str::to_owned).collect(),
                warnings: Vec::new(),
            },
        }
    }

    fn of_reading(reading: &Reading, purpose: Purpose) -> Self {
        // An opening's first note says what the headline does.
        let repeated = usize::from(purpose == Purpose::Open);
        let mut lines: Vec<_> = reading.notes.iter().skip(repeated).cloned().collect();
        // The rows show the columns already, and room is short.
        lines.sort_by_key(|note| note.starts_with("Columns"));
        Self {
            is_readable: true,
            headline: size(&reading.shop),
            lines,
            warnings: reading.warnings.iter().map(ToString::to_string).collect(),
        }
    }

    /// All of it, however long.
    pub fn in_full(&self, flags: &str) -> Notice {
        let mut notice = Notice::new("Result").heading(&self.headline).text(&self.lines.join("\n"));
        if !self.warnings.is_empty() {
            notice = notice.heading("Warnings").text(&self.warnings.join("\n"));
        }
        if !flags.is_empty() {
            notice = notice.heading("As flags").text(flags);
        }
        notice
    }
}

fn refusal(draft: &Draft) -> String {
    let lacking = draft.lacking.iter().map(|role| role.name());
    match list(lacking, usize::MAX).as_str() {
        "" => "Cannot read the file".to_owned(),
        lacking => format!("Still needed: {lacking}"),
    }
}

fn size(shop: &Shop) -> String {
    let machines = shop.machines().iter().filter(|machine| !machine.is_unlimited).count();
    format!(
        "{} · {} · {} · open work: {}",
        count(shop.jobs().len(), "job"),
        count(shop.ops().len(), "operation"),
        count(machines, "machine"),
        shop.length(open_work(shop)),
    )
}

/// The time of what is not finished, each step where it is quickest. A vendor's days are not work.
fn open_work(shop: &Shop) -> Time {
    let is_open = |op: &OpId| !shop.is_finished(*op);
    let queues = |op: &OpId| shop.options(*op).any(|(it, _)| !shop.machine(it).is_unlimited);
    shop.ops().keys().filter(is_open).filter(queues).map(|op| shop.op(op).expected()).sum()
}
