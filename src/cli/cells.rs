//! How the figures of a simulation stand in a table.

use crate::files::export::Cell;
use crate::study::chance::{Estimate, chart};

/// `4.34 ±0.06`.
pub fn estimate(estimate: Estimate) -> Cell {
    Cell::Figure(estimate.to_string())
}

/// `+4.34 ±0.06`.
pub fn difference(difference: Estimate) -> Cell {
    Cell::Figure(format!("{difference:+}"))
}

/// `93%`.
pub fn percent(chance: f64) -> Cell {
    Cell::Figure(chart::percent(chance))
}
