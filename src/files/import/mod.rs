//! Reading other people's files: tables, workbooks and benchmark formats, recognised by content.
//!
//! A reader gives a valid shop or an error. What it had to interpret goes into the notes; what
//! could be read in two ways is a fault that names the flag which settles it.

mod benchmark;
mod error;
mod lists;
mod merge;
mod options;
mod question;
mod sheet;
mod table;
#[cfg(test)]
mod tests;
mod text;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use error::ImportError;
use error::Report;
use jiff::civil::DateTime;
pub use lists::read_lists;
pub use merge::{Merged, merge};
pub use options::{Mapping, Options};
pub use question::{Answer, Choice, Preview, Question};
pub use table::Role;

use crate::shop::{Clock, Edit, Invalid, Objective, Shop, Time};
use crate::words::{count, printable};

/// The largest file, and the most that a workbook may unpack to.
pub const MAX_BYTES: u64 = 256 << 20;

#[derive(Clone, Debug)]
pub struct Imported {
    pub shop: Shop,
    /// What was read, how it was taken and what was ignored, a line each.
    pub notes: Vec<String>,
}

/// Reads the shop in `bytes`. The path names it, and leads to LEKIN's second file.
pub fn read(path: &Path, bytes: &[u8], options: &Options) -> Result<Imported, ImportError> {
    let mut report = Report::default();
    let source = Source { path, options };
    let mut shop = if sheet::is_workbook(bytes) {
        table::read(source, sheet::of_workbook(source, bytes, &mut report)?, &mut report)?
    } else {
        if !options.sheets.is_empty() {
            report.note("This is not a workbook, so --sheet was not needed.");
        }
        let text = text::decode(source, bytes, &mut report)?;
        match benchmark::read(source, &text, &mut report) {
            Some(shop) => shop?,
            None => table::read(source, vec![sheet::of_text(source, &text)?], &mut report)?,
        }
    };
    finish(&mut shop, options, &mut report).map_err(|why| source.fault(why))?;
    let notes = [summary(&shop)].into_iter().chain(report.into_notes());
    Ok(Imported { notes: notes.map(|note| printable(&note)).collect(), shop })
}

/// A file that is being read, and how.
#[derive(Clone, Copy)]
struct Source<'a> {
    path: &'a Path,
    options: &'a Options,
}

impl Source<'_> {
    fn fault(self, why: impl std::fmt::Display) -> ImportError {
        ImportError::new(self.path.display(), why)
    }

    fn fault_on(self, line: usize, why: impl std::fmt::Display) -> ImportError {
        ImportError::new(format_args!("{}, line {line}", self.path.display()), why)
    }

    fn too_large(self) -> ImportError {
        self.fault(format_args!("it holds more than the limit of {} MB", MAX_BYTES >> 20))
    }

    /// For a second file, which the first one or a flag names.
    fn load(self) -> Result<Vec<u8>, ImportError> {
        let mut bytes = Vec::new();
        let read = |file: File| file.take(MAX_BYTES + 1).read_to_end(&mut bytes);
        File::open(self.path).and_then(read).map_err(|why| self.fault(why))?;
        Ok(bytes)
    }

    fn empty_shop(self, start: Option<DateTime>) -> Shop {
        let name = self.path.file_stem().unwrap_or_default().to_string_lossy();
        Shop::new(&name, start.map(Clock::new))
    }
}

/// Applies the options that mean the same for every format.
fn finish(shop: &mut Shop, options: &Options, report: &mut Report) -> Result<(), Invalid> {
    let has_due_dates = |shop: &Shop| shop.jobs().iter().any(|job| job.due.is_some());
    if let Some(factor) = options.due_factor {
        let verb = if has_due_dates(shop) { "replace the file's: each is" } else { "are each" };
        report.note(format!("Due dates {verb} the release plus {factor} times the job's work."));
        for job in shop.jobs().keys() {
            let due = shop.job(job).release + allowance(shop.work(job), factor)?;
            shop.apply(&Edit::Due(job, Some(due)))?;
        }
    }
    if options.shifts.is_some() {
        shop.apply(&Edit::Shifts(None, options.shifts.clone()))?;
    }
    let unlimited = shop.machines().keys().all(|machine| shop.shifts_of(machine).is_none());
    if shop.clock().is_some() && unlimited {
        report.note("Machines work round the clock; --shifts gives them hours.");
    }
    if !has_due_dates(shop) {
        shop.objective = Objective::Makespan;
        report.note("With no due dates, the objective is makespan.");
    }
    Ok(())
}

/// floor(factor × work), in integers: in floating point, 1.15 × 100 falls short of 115.
fn allowance(work: Time, factor: f64) -> Result<Time, Invalid> {
    const SCALE: i128 = 1_000_000_000;
    let factor = (options::check_factor(factor)? * SCALE as f64).round() as i128;
    Time::from_f64((factor * i128::from(work.ticks()) / (SCALE * i128::from(Time::TICKS))) as f64)
}

fn summary(shop: &Shop) -> String {
    let start = shop.clock().map(|clock| clock.start().strftime(", from %a %-d %b %Y %H:%M"));
    format!(
        "Read {} with {} on {}{}{}.",
        count(shop.jobs().len(), "job"),
        count(shop.ops().len(), "operation"),
        count(shop.machines().len(), "machine"),
        start.map(|start| start.to_string()).unwrap_or_default(),
        if shop.objective == Objective::Makespan { ", but no due dates" } else { "" },
    )
}
