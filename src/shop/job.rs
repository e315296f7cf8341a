//! Jobs and their operations.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::time::decimals;
use super::{IdRange, Invalid, JobId, MachineId, OpId, Time};

#[derive(Clone, Debug, PartialEq)]
pub struct Job {
    pub name: Arc<str>,
    pub release: Time,
    /// The promise. What the solver is asked for is [`Shop::goal`](super::Shop::goals).
    pub due: Option<Time>,
    pub weight: Weight,
    /// When planners first hear of the job. A plan covers only the jobs known now.
    pub known: Time,
    /// The route, never empty.
    pub ops: IdRange<OpId>,
}

impl Job {
    /// When the job can first be worked on.
    pub fn arrival(&self) -> Time {
        self.release.max(self.known)
    }

    pub fn last_op(&self) -> OpId {
        self.ops.last_id()
    }

    pub fn tardiness(&self, completion: Time) -> Time {
        self.due.map_or(Time::ZERO, |due| (completion - due).max(Time::ZERO))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Operation {
    pub job: JobId,
    pub machine: MachineId,
    pub expected: Time,
    /// A recorded actual time, for replays. Planners never see it.
    pub actual: Option<Time>,
}

/// A job that is not in a shop yet.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct JobSpec {
    pub name: String,
    pub release: Time,
    pub due: Option<Time>,
    pub weight: Weight,
    pub known: Time,
    pub route: Vec<StepSpec>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct StepSpec {
    /// Added to the shop if it is not there.
    pub machine: String,
    pub expected: Time,
    pub actual: Option<Time>,
}

/// What a unit of a job's tardiness costs, exact to four decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Weight(i64);

impl Weight {
    pub const SCALE: i64 = 10_000;
    pub const ONE: Self = Self(Self::SCALE);
    const LIMIT: f64 = 1e6;

    pub fn from_f64(weight: f64) -> Result<Self, Invalid> {
        if !(0.0..=Self::LIMIT).contains(&weight) {
            return Err(Invalid::new(format!("a weight runs from 0 to 1000000, not {weight}")));
        }
        Ok(Self((weight * Self::SCALE as f64).round() as i64))
    }

    pub fn to_f64(self) -> f64 {
        self.0 as f64 / Self::SCALE as f64
    }

    /// The weight times [`Weight::SCALE`].
    pub fn scaled(self) -> i64 {
        self.0
    }
}

impl Default for Weight {
    fn default() -> Self {
        Self::ONE
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&decimals(self.to_f64(), 4))
    }
}

impl FromStr for Weight {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let number = text.parse().map_err(|_| Invalid::new(format!("\"{text}\" is not a number")));
        Self::from_f64(number?)
    }
}
