//! What can be proved about a shop: lower bounds, optimality, and conflicts between constraints.
//!
//! Everything here reasons on one structure, the window in which each task can still start. A
//! machine is reasoned about in its own working time, so closures need no rules of their own.
//! Plans keep to the data's resolution, but what is claimed of all plans holds for finer ones too:
//! see [`Problem::finest`](crate::shop::Problem::finest).

mod bound;
mod changeovers;
mod choices;
mod conflict;
mod edge_finding;
mod lagrangian;
mod machine_set;
#[cfg(test)]
pub mod oracle;
mod overload;
mod ranking;
mod reason;
#[cfg(test)]
mod samples;
mod search;
mod sums;
#[cfg(test)]
mod tests;
mod windows;
mod worklist;

pub use bound::{earliest_completions, lower_bound, overloads};
pub use conflict::{Conflict, conflict};
pub use lagrangian::Lagrangian;
pub use overload::Overload;
pub use search::{Exact, exact};
