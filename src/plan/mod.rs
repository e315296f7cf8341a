//! A schedule and what follows from it: measures, priority lists, and the feasibility check.

mod change_list;
mod changes;
mod check;
mod filter;
mod issue;
mod last_export;
mod lists;
mod measures;
mod method;
mod model;
mod origin;
mod preparation;
mod record;
mod reference;
mod revision;
mod schedule;
mod sequences;
mod symmetry;
mod timing;
mod usage;
mod whereabouts;

pub use change_list::{Action, ChangeList};
pub use changes::Changes;
pub use check::{Fault, check, check_replay};
pub use filter::{JobFilter, Matches};
pub use issue::{ISSUED, issue, issued, superseded};
pub use last_export::{LastExport, NamedNeed, NamedRule, Plant, StepName};
pub use lists::{Entry, Lists};
pub use measures::Measures;
pub use method::{Method, Rule};
pub use model::Plan;
pub use origin::Origin;
pub use preparation::Preparation;
pub use record::{NamedPlan, PlannedJob, PlannedStep, Scenario};
pub use reference::{Gone, Listing, Reference};
pub use revision::{ChangeCounts, Revised, Revision, out_of_order};
pub use schedule::Schedule;
pub use sequences::{Sequences, machines_like};
pub use symmetry::Symmetry;
pub use timing::{Cycle, Timing, float, last_starts, lpst};
pub use usage::Usage;
pub use whereabouts::{Place, Whereabouts};

pub use crate::shop::Slot;
