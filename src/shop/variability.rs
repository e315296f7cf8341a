//! How actual times and new jobs are expected to vary. Only simulation uses this.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use super::{Invalid, MachineId, OpId, Time};

/// The law of an actual time around an expected time e.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Distribution {
    /// Always e.
    Expected,
    /// From 0.8e to 1.2e.
    Uniform,
    /// n = 2e, p = 0.5.
    Binomial,
    /// n = 10e, p = 0.1.
    Skewed,
    /// With mean e and this coefficient of variation.
    Lognormal(f64),
}

impl Distribution {
    pub const NAMES: [&str; 5] = ["expected", "uniform", "binomial", "skewed", "lognormal"];
    /// A judgement, not fitted to any shop's records.
    const USUAL_CV: f64 = 0.25;
    const LARGEST_CV: f64 = 3.0;
}

/// Lognormal, because its spread does not depend on the shop's unit of time.
impl Default for Distribution {
    fn default() -> Self {
        Self::Lognormal(Self::USUAL_CV)
    }
}

impl fmt::Display for Distribution {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Expected => f.pad("expected"),
            Self::Uniform => f.pad("uniform"),
            Self::Binomial => f.pad("binomial"),
            Self::Skewed => f.pad("skewed"),
            Self::Lognormal(cv) => f.pad(&format!("lognormal:{cv}")),
        }
    }
}

impl FromStr for Distribution {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let lower = text.to_lowercase();
        match lower.split([':', ' ']).collect::<Vec<_>>()[..] {
            ["expected"] => Ok(Self::Expected),
            ["uniform"] => Ok(Self::Uniform),
            ["binomial"] => Ok(Self::Binomial),
            ["skewed"] => Ok(Self::Skewed),
            ["lognormal"] => Ok(Self::default()),
            ["lognormal", cv] => match cv.parse() {
                Ok(cv) if (0.0..=Self::LARGEST_CV).contains(&cv) => Ok(Self::Lognormal(cv)),
                _ => Err(Invalid::new(format!(
                    "a coefficient of variation runs from 0 to {}, not {cv}",
                    Self::LARGEST_CV
                ))),
            },
            _ => Err(Invalid::new(format!(
                "\"{text}\" is not a distribution; they are expected, uniform, binomial, skewed \
                 and lognormal:CV"
            ))),
        }
    }
}

/// What a distribution is set for. The narrowest one wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    All,
    Machine(MachineId),
    Op(OpId),
}

/// A Poisson stream of new jobs: `jobs` are expected in each `period`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arrivals {
    pub jobs: f64,
    pub period: Time,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Variability {
    pub distributions: BTreeMap<Scope, Distribution>,
    pub arrivals: Option<Arrivals>,
}

impl Variability {
    /// Puts it under other numbers. What is set for something that is gone is dropped.
    pub(super) fn renumber(
        &mut self,
        op: impl Fn(OpId) -> Option<OpId>,
        machine: impl Fn(MachineId) -> Option<MachineId>,
    ) {
        let renumbered = |scope| match scope {
            Scope::All => Some(Scope::All),
            Scope::Machine(old) => machine(old).map(Scope::Machine),
            Scope::Op(old) => op(old).map(Scope::Op),
        };
        let old = std::mem::take(&mut self.distributions).into_iter();
        self.distributions = old.filter_map(|(scope, it)| Some((renumbered(scope)?, it))).collect();
    }

    /// The distribution where no machine or operation has its own.
    pub fn usual(&self) -> Distribution {
        self.distributions.get(&Scope::All).copied().unwrap_or_default()
    }

    pub fn on_machine(&self, machine: MachineId) -> Distribution {
        self.distributions.get(&Scope::Machine(machine)).copied().unwrap_or_else(|| self.usual())
    }

    pub fn of(&self, op: OpId, machine: MachineId) -> Distribution {
        self.distributions.get(&Scope::Op(op)).copied().unwrap_or_else(|| self.on_machine(machine))
    }
}
