//! Scenario files: a shop, what is imposed on it and its plans, in RON that people can write.

mod layout;
mod read;
#[cfg(test)]
mod tests;
mod text;
mod write;

pub use read::{ScenarioError, read};
pub use text::{decode, has_comments, is_scenario};
pub use write::{Part, parts, write};

/// The format that this program writes, and the newest that it reads.
pub const VERSION: u32 = 1;
