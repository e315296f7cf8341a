//! The fourth stage: what the rows say, as machines, jobs, changeovers and a calendar.
//!
//! A record has values in place of text, and is the same whatever the layout that it came from.
//! It refers to a machine by the cell that names it, never by an id, and keeps a cell or a row so
//! that a later fault can name the place.

mod branches;
mod calendar;
mod centres;
mod changeovers;
mod jobs;
mod links;
mod machine_lists;
mod machines;
mod matrices;
mod orders;
mod priorities;
mod progress;
mod route;
mod routes;
mod sequence;

pub use calendar::{CalendarRecord, Reading};
pub use centres::{Centres, Group, Size};
pub use changeovers::{RuleRecord, is_matrix, rules};
pub use jobs::{JobReader, JobRecord, StepRecord};
pub use links::{NeedRecord, Place, needs};
pub use machines::{MachineRecord, Machines};
pub use orders::orders;
pub use progress::ProgressRecord;
pub use routes::routes;
