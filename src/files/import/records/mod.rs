//! The fourth stage: what the rows say, as machines, jobs, changeovers and a calendar.
//!
//! A record has values in place of text, and is the same whatever the layout that it came from.
//! It refers to a machine by the cell that names it, never by an id, and keeps a cell or a row so
//! that a later fault can name the place.
//!
//! It takes two passes. The first only finds cells: `routes` gathers the rows of each job or part
//! and puts their steps in order, and `orders` joins jobs to them. The second reads the values, a
//! job at a time: `jobs`, `steps` and `work`.

mod agreement;
mod branches;
mod calendar;
mod centres;
mod changeovers;
mod details;
mod jobs;
mod links;
mod lots;
mod machine_lists;
mod machines;
mod matrices;
mod orders;
mod priorities;
mod progress;
mod repeats;
mod route_cells;
mod routes;
mod sequence;
mod shifts;
mod statuses;
mod steps;
mod unknown_words;
mod vendors;
mod work;

pub use agreement::Stated;
pub use calendar::{CalendarRecord, CalendarValue};
pub use centres::{CentreRecords, CentreSize, MachineGroup};
pub use changeovers::{RuleRecord, is_matrix, rules};
pub use jobs::{JobReader, JobRecord};
pub use links::{NeedRecord, StepIndex, needs};
pub use machine_lists::machine_names;
pub use machines::{MachineCells, MachineRecord};
pub use orders::orders;
pub use progress::{ProgressRecord, StepState};
pub use routes::{Routes, routes};
pub use statuses::Statuses;
pub use steps::{StepReader, StepRecord};
pub use vendors::Vendors;
pub use work::WorkReader;
