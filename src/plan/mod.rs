//! A schedule and what follows from it: measures, priority lists, and the feasibility check.

mod changes;
mod check;
mod lists;
mod measures;
mod record;
mod room;
mod schedule;
mod sequences;
mod usage;

pub use changes::Changes;
pub use check::{Fault, check, check_replay};
pub use lists::{Entry, Lists};
pub use measures::Measures;
pub use record::{NamedPlan, PlannedJob, PlannedStep, Scenario};
pub use room::room;
pub use schedule::{Plan, Slot};
pub use sequences::{Circle, Sequences};
pub use usage::Usage;
