//! Questions that take many solves or replays.

pub mod chance;
pub mod explain;
mod ladder;
pub mod lesson;
pub mod load;
pub mod practice;

pub use ladder::{Ladder, Rung, ladder};
