//! Load against capacity: for any span of time, and as a table by day or week.

mod periods;
mod profile;
mod table;
#[cfg(test)]
mod tests;

pub use periods::{Bucket, Grain};
pub use profile::{Loads, Period, is_zero};
pub use table::{LoadCell, LoadRows, LoadTable};
