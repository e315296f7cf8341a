//! A schedule and what follows from it: measures, priority lists, and the feasibility check.

mod check;
mod lists;
mod measures;
mod record;
mod schedule;
mod sequences;

pub use check::{Fault, check, check_replay};
pub use lists::{Entry, Lists};
pub use measures::Measures;
pub use record::{NamedPlan, PlannedJob, PlannedStep, Scenario};
pub use schedule::{Plan, Slot};
pub use sequences::{Circle, Sequences};
