//! Writing a shop, a schedule or a table in the format that a file's name asks for.

pub mod figures;
mod format;
mod json;
mod table;
pub mod tables;

use std::path::{Path, PathBuf};

pub use format::{Format, Subject};
pub use json::{ScheduleJson, iso, json};
pub use table::{Cell, Table};

use super::{is_same_file, read_bytes, scenario, write_atomically};
use crate::plan::{self, Fault, Lists, NamedPlan, Plan, Scenario};
use crate::shop::{Time, Value};
use crate::words::printable;

#[derive(Clone, Copy)]
pub enum Content<'a> {
    Shop(&'a Scenario),
    Schedule(Schedule<'a>),
    Table(&'a Table),
}

/// A plan, or what happened in a replay.
#[derive(Clone, Copy)]
pub struct Schedule<'a> {
    pub scenario: &'a Scenario,
    pub plan: &'a Plan,
    /// The method or the procedure that made it.
    pub method: &'a str,
    /// No plan has a lower value.
    pub bound: Option<Value>,
    /// For a replay, the machine time that each operation turned out to need.
    pub worked: Option<&'a [Time]>,
    /// For the report's simulation of risk.
    pub seed: u64,
}

impl<'a> Schedule<'a> {
    pub fn new(scenario: &'a Scenario, plan: &'a Plan, method: &'a str) -> Self {
        Self { scenario, plan, method, bound: None, worked: None, seed: 0 }
    }

    fn check(&self) -> Result<(), Fault> {
        match self.worked {
            Some(worked) => plan::check_replay(&self.scenario.shop, self.plan, worked),
            None => plan::check(&self.scenario.shop, self.plan),
        }
    }
}

impl Content<'_> {
    pub fn subject(&self) -> Subject {
        match self {
            Self::Shop(_) => Subject::Shop,
            Self::Schedule(_) => Subject::Schedule,
            Self::Table(_) => Subject::Table,
        }
    }
}

/// Names the file and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ExportError(String);

impl ExportError {
    pub fn new(path: &Path, why: impl std::fmt::Display) -> Self {
        Self(printable(&format!("cannot write {}: {why}", path.display())))
    }
}

/// Writes a file, unless it is one of the `inputs`, and says what it holds: "the Gantt chart".
pub fn export(
    path: &Path,
    content: Content,
    inputs: &[PathBuf],
) -> Result<&'static str, ExportError> {
    let format = Format::of(path, content.subject().formats())?;
    check_target(path, inputs)?;
    let written = match content {
        Content::Shop(shop) if format == Format::Ron => {
            Ok(("the scenario", scenario::write(shop).into()))
        }
        Content::Shop(scenario) => {
            table(&tables::shop(&scenario.shop), format).map(|b| ("the shop", b))
        }
        Content::Table(rows) => table(rows, format).map(|bytes| ("the table", bytes)),
        Content::Schedule(made) => schedule(made, format, format::names_lists(path)),
    };
    let (what, bytes) = written.map_err(|why| ExportError::new(path, why))?;
    write_atomically(path, &bytes).map_err(|why| ExportError::new(path, why))?;
    Ok(what)
}

/// Refuses what is sure to fail, so that it can be known before long work.
pub fn check_target(path: &Path, inputs: &[PathBuf]) -> Result<(), ExportError> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    if inputs.iter().any(|input| is_same_file(input, path)) {
        Err(ExportError::new(path, "the shop was read from it; choose another name"))
    } else if let Some(folder) = folder.filter(|folder| !folder.is_dir()) {
        Err(ExportError::new(path, format!("there is no folder {}", folder.display())))
    } else if Format::of(path, &[Format::Ron]).is_ok()
        && read_bytes(path).is_ok_and(|old| scenario::has_comments(&old))
    {
        Err(ExportError::new(path, "its comments would be lost; choose another name"))
    } else {
        Ok(())
    }
}

fn table(table: &Table, format: Format) -> anyhow::Result<Vec<u8>> {
    Ok(table.delimited(if format == Format::Tsv { b'\t' } else { b',' })?)
}

fn schedule(
    schedule: Schedule,
    format: Format,
    lists: bool,
) -> anyhow::Result<(&'static str, Vec<u8>)> {
    let Schedule { scenario, plan, method, .. } = schedule;
    let shop = &scenario.shop;
    schedule.check().map_err(|fault| anyhow::anyhow!("the plan does not fit the shop: {fault}"))?;
    Ok(match format {
        Format::Json => ("the schedule", json(&ScheduleJson::new(shop, plan))?.into()),
        Format::Ron => {
            let current = Some(NamedPlan::new("current", method, shop, plan));
            ("the scenario", scenario::write(&Scenario { current, ..scenario.clone() }).into())
        }
        Format::Csv | Format::Tsv if lists => {
            let lists = tables::lists(shop, plan, &Lists::of(shop, plan), 0..shop.machines().len());
            ("the dispatch lists", table(&lists, format)?)
        }
        Format::Csv | Format::Tsv => {
            ("the schedule", table(&tables::operations(shop, plan), format)?)
        }
        _ => anyhow::bail!("this format is not written yet"),
    })
}
