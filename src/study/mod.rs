//! Questions that take many solves or replays.

pub mod chance;
pub mod explain;
