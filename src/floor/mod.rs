//! The shop floor: one event simulator, the procedures that decide in it, and sampled times.
//!
//! A [`Floor`] is a shop laid out for the [`Simulator`], a [`Sampler`] draws what each replication
//! meets, and a [`Policy`] decides. [`dispatch()`] is one run on expected times, [`replay()`] one
//! that is watched, and a study is many.

mod backlog;
mod choice;
mod deadlines;
mod deadlock;
mod decide;
mod decision;
mod dispatch;
mod event;
mod hold;
mod ip2;
mod log;
mod model;
mod orders;
mod procedure;
mod queue;
mod random;
mod reason;
mod replay;
mod replication;
mod review;
mod sampler;
mod simulator;
mod station;
mod stream;
#[cfg(test)]
mod tests;
mod working;

pub use choice::{Case, Policy};
pub use decision::Decision;
pub use dispatch::dispatch;
pub use hold::Held;
pub use model::Floor;
pub use procedure::Procedure;
pub use replay::{Conditions, Keep, Replay, replay, replay_keeping};
pub use review::{Halt, Planner, Review, ShopAtReview};
pub use sampler::{Sampler, Times};
pub use simulator::Simulator;
pub use working::{Test, Working, WorkingRow};
