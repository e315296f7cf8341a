//! Every word that the readers know, as data. To teach them a spelling or a language, add it here.
//!
//! Words are in lower case. Those of headers also have no spaces or accents.

pub mod headers;
pub mod hints;
pub mod hours;
pub mod languages;
mod pattern;
mod roles;
mod senses;
pub mod sheets;
mod units;
pub mod values;

pub use pattern::{WordPattern, matches_any};
pub use roles::{ROLE_TABLE, Role};
pub use senses::{STATUS_LETTERS, Sense, Status, Urgency};
pub use units::Unit;
