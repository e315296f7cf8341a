//! Questions that take many solves or replays.

mod activity;
pub mod chance;
pub mod explain;
mod ladder;
pub mod lesson;
mod limits;
pub mod load;
pub mod practice;

pub use activity::Activity;
pub use ladder::{Ladder, Rung, ladder};
pub use limits::SearchFor;
