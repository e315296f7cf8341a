//! What a plan is judged by.

use std::fmt;
use std::ops::{Add, Sub};
use std::str::FromStr;

use super::time::short_number;
use super::{Invalid, Time, Weight};
use crate::words;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Objective {
    #[default]
    MaxTardiness,
    TotalTardiness,
    WeightedTardiness,
    TardyJobs,
    Makespan,
}

impl Objective {
    pub const ALL: [Self; 5] = [
        Self::MaxTardiness,
        Self::TotalTardiness,
        Self::WeightedTardiness,
        Self::TardyJobs,
        Self::Makespan,
    ];

    /// As in flags, edit lines and JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::MaxTardiness => "max-tardiness",
            Self::TotalTardiness => "total-tardiness",
            Self::WeightedTardiness => "weighted-tardiness",
            Self::TardyJobs => "tardy-jobs",
            Self::Makespan => "makespan",
        }
    }

    /// As in a sentence.
    pub fn label(self) -> String {
        self.name().replace('-', " ")
    }

    /// Whether the worst job sets the value; otherwise the jobs' costs add up.
    pub fn is_max(self) -> bool {
        matches!(self, Self::MaxTardiness | Self::Makespan)
    }

    /// What one job contributes.
    pub fn cost(self, completion: Time, due: Option<Time>, weight: Weight) -> Value {
        let tardiness = due.map_or(Time::ZERO, |due| (completion - due).max(Time::ZERO));
        match self {
            Self::MaxTardiness | Self::TotalTardiness => tardiness.into(),
            Self::WeightedTardiness => {
                Value(i128::from(tardiness.ticks()) * i128::from(weight.scaled()))
            }
            Self::TardyJobs => Value::count((tardiness > Time::ZERO).into()),
            Self::Makespan => completion.into(),
        }
    }

    /// The value of jobs with these costs.
    pub fn combine(self, costs: impl IntoIterator<Item = Value>) -> Value {
        costs.into_iter().fold(Value::ZERO, if self.is_max() { Ord::max } else { Add::add })
    }
}

impl FromStr for Objective {
    type Err = Invalid;

    fn from_str(name: &str) -> Result<Self, Invalid> {
        Self::ALL.into_iter().find(|o| o.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names = words::list(Self::ALL.map(Self::name), usize::MAX);
            Invalid::new(format!("\"{name}\" is not an objective; they are {names}"))
        })
    }
}

/// The exact value of any objective. Lower is better.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(i128);

impl Value {
    pub const ZERO: Self = Self(0);
    /// Raw steps in a value of 1: a tick times the finest weight is one step.
    pub const SCALE: i128 = (Time::TICKS * Weight::SCALE) as i128;

    pub fn count(jobs: usize) -> Self {
        Self(jobs as i128 * Self::SCALE)
    }

    pub const fn from_raw(raw: i128) -> Self {
        Self(raw)
    }

    pub const fn raw(self) -> i128 {
        self.0
    }

    /// The time that a tardiness or a makespan stands for.
    pub fn to_time(self) -> Time {
        let ticks = self.0 / i128::from(Weight::SCALE);
        i64::try_from(ticks).map_or(Time::NEVER, Time::from_ticks).min(Time::NEVER)
    }

    pub fn to_f64(self) -> f64 {
        self.0 as f64 / Self::SCALE as f64
    }
}

impl From<Time> for Value {
    fn from(time: Time) -> Self {
        Self(i128::from(time.ticks()) * i128::from(Weight::SCALE))
    }
}

impl Add for Value {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Value {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&short_number(self.to_f64()))
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.to_f64().fmt(f)
    }
}

impl serde::Serialize for Value {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match i64::try_from(self.0 / Self::SCALE) {
            Ok(whole) if self.0 % Self::SCALE == 0 => serializer.serialize_i64(whole),
            _ => serializer.serialize_f64(self.to_f64()),
        }
    }
}
