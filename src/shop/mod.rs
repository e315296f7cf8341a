//! What is to be scheduled: time, jobs, machines, calendars, constraints and goals, and the edits
//! that change them.
//!
//! A [`Shop`] is the user's data. A [`Problem`] is the same shop flattened for solvers.

mod calendar;
mod centre;
mod changeover;
mod clock;
mod constraint;
pub mod dates;
mod details;
pub mod edit;
mod freeze;
mod goals;
mod id;
mod imposed;
mod indexed;
mod job;
mod job_index;
mod model;
mod names;
mod needs;
mod objective;
mod options;
mod problem;
mod progress;
mod regrouping;
mod removal;
mod repeat;
mod share;
mod slack;
mod split;
mod subset;
mod time;
mod variability;
mod week;
mod wording;
mod working_hours;

pub use calendar::Calendar;
pub use centre::{Centre, Members, Resource};
pub use changeover::{Changeover, Family, Pattern, Rules};
pub use clock::Clock;
pub use constraint::Constraint;
pub use details::{Detail, Details, Topic};
pub use edit::Edit;
pub use freeze::{Frozen, FrozenLists, Thaw};
pub use id::{
    CentreId, FamilyId, IdRange, JobId, MachineId, OpId, OpenJobId, OptionId, PerCentre, PerJob,
    PerMachine, PerOp, PerOpenJob, PerOption, PerTask, TaskId,
};
pub use job::{Job, JobSpec, Operation, OptionSpec, Quantity, StepOption, StepSpec, Weight};
pub use model::{Invalid, MAX_OPERATIONS, Machine, Shop};
pub use names::Naming;
pub use needs::Need;
pub use objective::{Objective, Value};
pub use options::MOST_OPTIONS;
pub use problem::{MachineOption, OpenJob, Precedence, Problem, Reason, Slot};
pub use progress::Progress;
pub use removal::Removals;
pub use share::{Done, Lot, Share};
pub use slack::{Slack, Standing};
pub use split::Portion;
pub use subset::Renumbering;
pub use time::Time;
pub use variability::{Arrivals, Distribution, Scope, Variability};
pub use week::Week;
pub use working_hours::WorkingHours;
