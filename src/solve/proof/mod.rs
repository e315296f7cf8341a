//! What can be proved about a shop: lower bounds, optimality, and conflicts between constraints.
//!
//! Quick bounds reason on the [`windows`] in which tasks can start. The [`prover`] hands an
//! [`encoding`] of the whole problem to a clause-learning [`engine`]. Both treat a machine in its own
//! working time, so closures need no rules of their own.
//!
//! Plans keep to the data's resolution, but what is claimed of all plans holds for finer ones too:
//! see [`Problem::finest`](crate::shop::Problem::finest).

mod bound;
mod changeovers;
mod conflict;
mod descent;
mod encoding;
mod engine;
mod lagrangian;
mod leads;
mod machine_set;
#[cfg(test)]
pub mod oracle;
mod overload;
mod probing;
mod prover;
mod reason;
mod refutation;
#[cfg(test)]
mod samples;
mod sums;
#[cfg(test)]
mod tests;
mod windows;

pub use bound::{earliest_completions, lower_bound, overloads};
pub use conflict::{Conflict, conflict, known_conflict};
pub use descent::Aim;
pub use encoding::pairs;
pub use lagrangian::Lagrangian;
pub use overload::Overload;
pub use prover::{Exact, Prover, exact, short_exact};
