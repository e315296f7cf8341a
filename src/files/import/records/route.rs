//! A route whose cells have been found, but not yet read.

use crate::files::import::tables::{Cell, Row};

/// The operations of a job or of a part.
pub struct Route<'a> {
    pub name: String,
    /// Every row that speaks of it; never none.
    pub rows: Vec<Row<'a>>,
    pub steps: Vec<Step<'a>>,
}

#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub machine: Cell<'a>,
    pub time: Cell<'a>,
}

impl<'a> Step<'a> {
    pub fn row(self) -> Row<'a> {
        self.machine.row
    }
}
