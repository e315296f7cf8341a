//! Scenario files: a shop, what is imposed on it and its plans, in RON that people can write.

mod layout;
mod read;
#[cfg(test)]
mod tests;
mod text;
mod write;

pub(super) use read::syntax_error;
pub use read::{ScenarioError, read};
pub use text::{decode, has_comments, is_scenario};
pub(super) use text::{first_line_with, line_at, ron};
pub use write::{FilePart, parts, write};

/// The newest format. Each version only adds fields, so one reader opens them all.
pub const VERSION: u32 = 2;
