//! A file that may have to be read several times, and what one reading of it gave.

use std::path::Path;
use std::sync::Arc;

use crate::files::OpenError;
use crate::files::import::{ColumnUse, Options, Warning};
use crate::shop::Shop;
use crate::tui::action::Action;
use crate::words::printable;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Open,
    /// The open shop has its start and its hours already.
    Merge,
}

pub type Outcome = Result<Reading, OpenError>;

#[derive(Clone)]
pub struct Source {
    pub purpose: Purpose,
    /// Without its folder.
    pub name: String,
    read: Arc<dyn Fn(&Options) -> Outcome + Send + Sync>,
}

impl Source {
    pub fn new(
        purpose: Purpose,
        path: &Path,
        read: impl Fn(&Options) -> Outcome + Send + Sync + 'static,
    ) -> Self {
        let name = printable(&path.file_name().unwrap_or_default().to_string_lossy());
        Self { purpose, name, read: Arc::new(read) }
    }

    pub fn read(&self, options: &Options) -> Outcome {
        (self.read)(options)
    }
}

type Adopt = Box<dyn FnOnce() -> Action + Send>;

pub struct Reading {
    /// As the workbench would have it: after a merge, the merged shop.
    pub shop: Shop,
    pub notes: Vec<String>,
    pub warnings: Vec<Warning>,
    pub columns: Vec<ColumnUse>,
    /// Makes it the workbench's shop.
    pub adopt: Adopt,
}

impl Reading {
    /// Whether the user could settle any of its warnings.
    pub fn has_doubts(&self) -> bool {
        self.warnings.iter().any(|warning| !warning.choices.is_empty())
    }
}
