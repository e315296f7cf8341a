//! Reading other people's files: tables, workbooks and benchmark formats, recognised by content.
//!
//! A reader gives a valid shop or an error. What it had to interpret goes into the notes; what
//! could be read in two ways is a fault that names the flag which settles it.
//!
//! A table passes one way through these stages, each of which uses only those before it:
//!
//! | Stage | Gives |
//! |---|---|
//! | `cells` | A grid of text, from a file of any encoding or a workbook |
//! | `tables` | Its headers and its rows |
//! | `roles` | What each column holds, and what the tables are to each other |
//! | `records` | Machines, jobs, changeovers and a calendar, with their values read in the file's `notation` |
//! | `build` | The shop |
//!
//! Beside them, `report` collects faults, doubts and notes, and `vocabulary` has the words they
//! know. A `benchmark` format leaves nothing to interpret, and goes straight from text to a shop.
//!
//! Words that the stages share:
//!
//! | Word | Meaning |
//! |---|---|
//! | Role | What a column holds, such as the job or the due date |
//! | Claim | The role that a header's words suggest, before its cells and neighbours are seen |
//! | Mapped | Given its role, or ignored, by the user's `--column`. No guess overrides that |
//! | Key | The form in which names (`text::key`) or headers (`phrase::key`) are compared |
//! | Blank | An empty cell, or one with a placeholder such as `n/a` |
//! | Owner | The job or the part that a route belongs to |
//! | Survey | A pass over all the cells that settles how each will be read |
//! | Fault, warning, note | What refuses the file; what could change the plan; what was interpreted |
//!
//! The thresholds by which columns are recognised are judgements. None was fitted to real exports.

mod benchmark;
mod bookings;
mod build;
mod cells;
mod chains;
mod claim;
mod coverage;
mod error;
mod glossary;
mod header;
mod hours;
mod lists;
mod merge;
mod notation;
mod numeral;
mod options;
mod phrase;
mod question;
mod records;
mod report;
mod roles;
mod saved;
mod source;
mod tables;
#[cfg(test)]
mod tests;
mod text;
mod usage;
mod vocabulary;
mod warning;

use std::path::Path;

use cells::Sheet;
use coverage::{Coverage, ShopRead};
pub use error::{ImportError, SoFar};
pub use lists::{is_list_header, read_lists};
pub use merge::Merged;
pub use options::{Mapping, Options};
pub use question::{Answer, Choice, Question};
use report::{Findings, Report};
use roles::Sheets;
pub use saved::check_flag;
pub use source::MAX_BYTES;
use source::Source;
pub use usage::{ColumnUse, Taken};
pub use vocabulary::Role;
pub use warning::Warning;

use crate::plan::Scenario;
use crate::shop::{Invalid, Shop};
use crate::words::printable;

#[derive(Clone, Debug)]
pub struct Imported {
    pub shop: Shop,
    /// What was read and how it was taken, a line each.
    pub notes: Vec<String>,
    pub warnings: Vec<Warning>,
    /// None for a benchmark format.
    pub columns: Vec<ColumnUse>,
    /// What the file's own cells settled, such as the order of its dates. Tomorrow's may not.
    pub settled: Vec<Answer>,
    coverage: Coverage,
}

impl Imported {
    /// A scenario that remembers this export, and the `options` that read it from `path`.
    pub fn scenario(&self, path: &Path, options: &Options) -> Result<Scenario, Invalid> {
        merge::begin(self.export(path, &self.flags(options)))
    }

    /// Takes this as a newer export of a scenario's orders.
    pub fn merge_into(
        &self,
        today: &Scenario,
        path: &Path,
        options: &Options,
    ) -> Result<Merged, Invalid> {
        merge::merge(today, self.export(path, &self.flags(options)))
    }

    fn export<'a>(&'a self, path: &'a Path, flags: &'a [String]) -> merge::Export<'a> {
        merge::Export { path, shop: &self.shop, coverage: &self.coverage, flags }
    }

    fn flags(&self, options: &Options) -> Vec<String> {
        let mut options = options.clone();
        for answer in &self.settled {
            options.accept(answer.clone());
        }
        options.to_flags()
    }
}

/// Reads the shop in `bytes`. The path names it, and leads to LEKIN's second file.
pub fn read(path: &Path, bytes: &[u8], options: &Options) -> Result<Imported, ImportError> {
    let mut report = Report::default();
    let outcome = read_shop(Source { path, options }, bytes, &mut report);
    let Findings { notes, warnings, columns, settled } = report.into_findings();
    let ShopRead { shop, coverage } = match outcome {
        Ok(read) => read,
        Err(error) => return Err(error.after(SoFar { columns, warnings })),
    };
    let notes = [build::summary(&shop)].into_iter().chain(notes);
    let notes = notes.map(|note| printable(&note)).collect();
    Ok(Imported { shop, notes, warnings, columns, settled, coverage })
}

fn read_shop(source: Source, bytes: &[u8], report: &mut Report) -> Result<ShopRead, ImportError> {
    let mut read = read_any_format(source, bytes, report)?;
    build::finish(&mut read.shop, source.options, report).map_err(|why| source.fault(why))?;
    Ok(read)
}

fn read_any_format(
    source: Source,
    bytes: &[u8],
    report: &mut Report,
) -> Result<ShopRead, ImportError> {
    if cells::is_workbook(bytes) {
        let sheets = cells::of_workbook(source, bytes, report)?;
        return read_tables(source, sheets, report);
    }
    if !source.options.sheets.is_empty() {
        report.note("This is not a workbook, so --sheet was not needed.");
    }
    let text = cells::decode(source, bytes, report)?;
    if let Some(shop) = benchmark::read(source, &text, report) {
        return Ok(ShopRead { shop: shop?, coverage: Coverage::default() });
    }
    let sheet = cells::of_text(source, &text)?;
    read_tables(source, vec![sheet], report)
}

fn read_tables(
    source: Source,
    mut own: Vec<Sheet>,
    report: &mut Report,
) -> Result<ShopRead, ImportError> {
    if source.options.instance.is_some() {
        report.note("A table holds one shop, so --instance was not needed.");
    }
    let routings = cells::of_second_file(source, source.options.routings.as_deref(), report)?;
    let changeovers = cells::of_second_file(source, source.options.changeovers.as_deref(), report)?;
    own.extend(cells::of_second_file(source, source.options.machines.as_deref(), report)?);
    let sheets = Sheets { own, routings, changeovers };
    let layout = roles::assign(source, &sheets, report)?;
    build::shop(source, &layout, report)
}
