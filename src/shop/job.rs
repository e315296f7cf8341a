//! Jobs and their operations.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::time::decimals;
use super::{Details, Done, Family, IdRange, Invalid, JobId, Lot, OpId, Resource, Time};

#[derive(Clone, Debug, PartialEq)]
pub struct Job {
    pub name: Arc<str>,
    pub release: Time,
    /// The promise. What the solver is asked for is in [`Shop::goals`](super::Shop::goals).
    pub due: Option<Time>,
    pub weight: Weight,
    /// When planners first hear of the job. A plan covers only the jobs known now.
    pub known: Time,
    /// The pieces in the lot. Times are for all of them.
    pub quantity: Option<Quantity>,
    /// If it has been split, or is a part that was split off.
    pub lot: Option<Lot>,
    pub details: Details,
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

/// Somewhere that a step can be done, and its expected time there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StepOption {
    pub resource: Resource,
    /// The run time, without the setup.
    pub expected: Time,
    /// Without a family, the first part of the operation. With one, its changeover where no rule
    /// gives that.
    pub setup: Time,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Operation {
    pub job: JobId,
    /// As they were given, never empty. [`Shop::options`](super::Shop::options) has them by
    /// machine.
    pub options: Arc<[StepOption]>,
    /// A recorded actual time, for replays. Planners never see it.
    pub actual: Option<Time>,
    pub family: Option<Family>,
    /// How long the job cools, dries or travels after it: by the clock, and on no machine.
    pub wait: Time,
    /// What the export calls the step, such as `20`, where that is not its place in the route.
    pub number: Option<Arc<str>>,
    pub done: Done,
    pub details: Details,
}

impl Operation {
    /// Its expected time from start to end on one of its options. A changeover is not part of it.
    pub fn time_on(&self, option: &StepOption) -> Time {
        if self.family.is_some() { option.expected } else { option.setup + option.expected }
    }

    /// Its least expected time.
    pub fn expected(&self) -> Time {
        self.options.iter().map(|option| self.time_on(option)).min().unwrap_or_default()
    }

    /// The most that it could take, expected or recorded, with its setup and its wait.
    pub(super) fn longest(&self) -> Time {
        let expected = self.options.iter().map(|option| option.setup + option.expected);
        expected.chain(self.actual).max().unwrap_or_default() + self.wait
    }
}

/// A job that is not in a shop yet.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct JobSpec {
    pub name: String,
    pub release: Time,
    pub due: Option<Time>,
    pub weight: Weight,
    pub known: Time,
    pub quantity: Option<Quantity>,
    pub lot: Option<Lot>,
    pub details: Details,
    pub route: Vec<StepSpec>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct StepSpec {
    pub options: Vec<OptionSpec>,
    pub actual: Option<Time>,
    pub family: Option<Family>,
    pub wait: Time,
    pub number: Option<Arc<str>>,
    pub done: Done,
    pub details: Details,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct OptionSpec {
    /// A machine or a centre. A name that is neither is added to the shop as a machine.
    pub machine: String,
    pub expected: Time,
    pub setup: Time,
}

impl OptionSpec {
    /// One with no setup.
    pub fn new(machine: impl Into<String>, expected: Time) -> Self {
        Self { machine: machine.into(), expected, setup: Time::ZERO }
    }
}

impl StepSpec {
    /// A step with one option.
    pub fn on(machine: impl Into<String>, expected: Time) -> Self {
        Self { options: vec![OptionSpec::new(machine, expected)], ..Self::default() }
    }
}

/// A number of pieces, kilograms or metres: above zero, and exact to four decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Quantity(u64);

impl Quantity {
    const SCALE: f64 = 1e4;
    const LIMIT: f64 = 1e11;

    pub fn from_f64(quantity: f64) -> Result<Self, Invalid> {
        let scaled = (quantity * Self::SCALE).round();
        if scaled >= 1.0 && quantity <= Self::LIMIT {
            return Ok(Self(scaled as u64));
        }
        Err(Invalid::new(format!("a quantity runs from 0.0001 to {}, not {quantity}", Self::LIMIT)))
    }

    pub fn to_f64(self) -> f64 {
        self.0 as f64 / Self::SCALE
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&decimals(self.to_f64(), 4))
    }
}

impl FromStr for Quantity {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        Self::from_f64(number(text)?)
    }
}

pub(super) fn number(text: &str) -> Result<f64, Invalid> {
    text.parse().map_err(|_| Invalid::new(format!("\"{text}\" is not a number")))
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
        Self::from_f64(number(text)?)
    }
}
