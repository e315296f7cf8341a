//! The families that the tables name, in any letter case.

use std::collections::{BTreeMap, HashMap};

use crate::files::import::error::ImportError;
use crate::files::import::tables::Cell;
use crate::shop::{Family, OpId, Pattern};

#[derive(Default)]
pub struct FamilyNames<'a> {
    /// Each key's first spelling.
    spellings: HashMap<String, Family>,
    /// The cell that gave each operation its family.
    pub of_steps: BTreeMap<OpId, Cell<'a>>,
}

impl FamilyNames<'_> {
    pub fn of(&mut self, cell: Cell) -> Result<Family, ImportError> {
        let name = cell.name("family")?;
        Ok(self.spellings.entry(cell.key()).or_insert_with(|| name.into()).clone())
    }

    /// The same where `*` and `none` have their meanings.
    pub fn pattern(&mut self, cell: Cell) -> Result<Pattern, ImportError> {
        match Pattern::parse(cell.text) {
            Pattern::Named(_) => self.of(cell).map(Pattern::Named),
            other => Ok(other),
        }
    }
}
