//! Keeping work: saving it where the user says, and recovering it after a crash.

mod home;
mod journal;
mod recovery;
#[cfg(test)]
mod tests;

pub use home::{Consent, Home, SaveError};
pub use recovery::{Abandoned, Recovery, abandoned, recovery_folder};
