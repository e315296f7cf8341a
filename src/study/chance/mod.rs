//! Will the plan survive the floor? Risk, hardening, the review sweep and the paper's experiment.
//!
//! Each is many replays. The same seed gives the same answer at any thread count.

mod advice;
pub mod chart;
mod effort;
mod estimate;
mod experiment;
mod harden;
mod planner;
mod risk;
mod score;
mod sweep;
#[cfg(test)]
mod tests;

pub use advice::{Advice, Effect, Rival, candidates};
pub use effort::{Effort, Meter};
pub use estimate::Estimate;
pub use experiment::{Design, Experiment, Statistic, experiment};
pub use harden::{Hardened, harden};
pub use planner::planner;
pub use risk::{
    Circumstances, Contender, JobRisk, Risk, describe_arrivals, job_risks, risk, shown_measures,
    usual_reps,
};
pub use score::Score;
pub use sweep::sweep;
