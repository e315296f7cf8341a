//! Making plans.

pub mod hsp;
pub mod proof;
