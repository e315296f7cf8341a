//! Writing a shop, a schedule or a table in the format that a file's name asks for.

mod axis;
mod cell;
mod change_list;
mod details;
mod dispatch;
mod excerpt;
pub mod figures;
mod format;
mod gantt;
mod json;
mod load;
mod page;
pub mod palette;
pub mod plain;
mod printout;
mod render;
mod rows;
mod schedule;
mod svg;
mod table;
pub mod tables;
#[cfg(test)]
mod tests;
mod wording;
mod workbook;

use std::path::{Path, PathBuf};

pub use cell::Cell;
pub use excerpt::{Excerpt, Shown};
pub use format::{ContentKind, Format, asks_for_lists};
pub use json::{ScheduleJson, iso, json};
pub use load::ShownLoad;
use render::render;
pub use schedule::{Made, ScheduleExport};
pub use table::Table;

use super::paths::named_folder;
use super::{is_same_file, read_bytes, scenario};
use crate::plan::{ChangeList, Scenario};
use crate::shop::Shop;
use crate::words::printable;

#[derive(Clone, Copy)]
pub enum Content<'a> {
    Shop(&'a Scenario),
    Schedule(ScheduleExport<'a>),
    ChangeList(&'a Shop, &'a ChangeList),
    Load(&'a ShownLoad<'a>),
    Table(&'a Table),
}

impl Content<'_> {
    pub fn subject(&self) -> ContentKind {
        match self {
            Self::Shop(_) => ContentKind::Shop,
            Self::Schedule(_) => ContentKind::Schedule,
            Self::ChangeList(..) => ContentKind::ChangeList,
            Self::Load(_) => ContentKind::Load,
            Self::Table(_) => ContentKind::Table,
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
    let rendered = render(content, format, path);
    rendered.map_err(|why| ExportError::new(path, format!("{why:#}")))?.write(path)
}

/// Refuses what is sure to fail, so that it can be known before long work.
pub fn check_target(path: &Path, inputs: &[PathBuf]) -> Result<(), ExportError> {
    if inputs.iter().any(|input| is_same_file(input, path)) {
        return Err(ExportError::new(path, "the shop was read from it; choose another name"));
    }
    if let Some(folder) = named_folder(path).filter(|folder| !folder.is_dir()) {
        return Err(ExportError::new(path, format!("there is no folder {}", folder.display())));
    }
    if is_scenario_with_comments(path) {
        return Err(ExportError::new(path, "its comments would be lost; choose another name"));
    }
    Ok(())
}

fn is_scenario_with_comments(path: &Path) -> bool {
    Format::of(path, &[Format::Ron]).is_ok()
        && path.is_file()
        && read_bytes(path).is_ok_and(|old| scenario::has_comments(&old))
}
