//! A route whose cells have been found, but not yet read.

use crate::files::import::tables::{Cell, Row};
use crate::files::import::vocabulary::Role;

/// The operations of a job or of a part.
pub struct RouteCells<'a> {
    pub name: String,
    /// Every row that is about it; never none.
    pub rows: Vec<Row<'a>>,
    pub steps: Vec<StepCells<'a>>,
}

pub struct StepCells<'a> {
    /// Never none. Those of one row stand together.
    pub options: Vec<OptionCells<'a>>,
    /// Where a route branches, all but one of its chains have a name. A chain's steps stand
    /// together.
    pub branch: Option<String>,
    /// The indexes in the route of other chains' steps that come before it.
    pub follows: Vec<usize>,
}

/// Somewhere that a step can be done, and its time there. Either may be a part of a cell.
#[derive(Clone, Copy)]
pub struct OptionCells<'a> {
    pub machine: Cell<'a>,
    pub time: Cell<'a>,
}

impl<'a> OptionCells<'a> {
    /// The setup in the machine's own column, or else the row's.
    pub fn setup(self) -> Option<Cell<'a>> {
        let row = self.machine.row;
        let own = row
            .table
            .own_setups
            .of(self.machine.column)
            .map(|setup| row.at(setup))
            .filter(|cell| !cell.is_blank());
        own.or(row.value(Role::Setup))
    }
}

impl<'a> StepCells<'a> {
    pub fn new(options: Vec<OptionCells<'a>>) -> Self {
        Self { options, branch: None, follows: Vec::new() }
    }

    pub fn is_blank(&self) -> bool {
        self.options.iter().all(|option| option.machine.is_blank() && option.time.is_blank())
    }

    /// The first of its rows.
    pub fn row(&self) -> Row<'a> {
        self.options[0].machine.row
    }

    /// Its options, row by row.
    pub fn by_row(&self) -> impl Iterator<Item = &[OptionCells<'a>]> {
        self.options.chunk_by(|a, b| a.machine.row.line.number() == b.machine.row.line.number())
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'a>> {
        self.by_row().map(|options| options[0].machine.row)
    }
}
