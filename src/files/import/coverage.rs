//! What a merge must know of an export beside its shop: which columns it had, and what in the shop
//! is only the reader's guess.

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::DateTime;

use super::bookings::Unplaced;
use super::vocabulary::Role;
use crate::shop::{OpId, Shop};

pub struct ShopRead {
    pub shop: Shop,
    pub coverage: Coverage,
}

#[derive(Clone, Debug, Default)]
pub struct Coverage {
    /// The roles of the columns that were read, even if every cell was empty or 0.
    /// `None` for a format that has no columns.
    pub roles: Option<Vec<Role>>,
    /// Started work whose machine the file leaves open.
    pub unplaced: Unplaced,
    /// Progress that has no clock times. It stands at the shop's now, and takes no time if
    /// finished.
    pub untimed: BTreeSet<OpId>,
    /// The share of its run that each partly done operation has behind it. Its times in the shop
    /// are for the rest, with no setup.
    pub done: BTreeMap<OpId, f64>,
    /// The jobs that were left out as complete or cancelled.
    pub closed: Vec<String>,
    /// The jobs that were left out for a fault in their rows.
    pub skipped: Vec<String>,
    /// When a title says that the report was printed.
    pub printed: Option<DateTime>,
}
