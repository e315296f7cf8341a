//! The ways of making a plan, by name. `floor` and `solve` carry them out.

use std::fmt;
use std::str::FromStr;

use crate::shop::Invalid;
use crate::words;

/// A dispatching rule: it looks at the machine's own queue and needs no plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    Slack,
    Fifo,
    Spt,
    Edd,
    CriticalRatio,
    Atc,
    Atcs,
}

impl Rule {
    pub const ALL: [Self; 7] =
        [Self::Slack, Self::Fifo, Self::Spt, Self::Edd, Self::CriticalRatio, Self::Atc, Self::Atcs];

    /// As in flags and JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Slack => "slack",
            Self::Fifo => "fifo",
            Self::Spt => "spt",
            Self::Edd => "edd",
            Self::CriticalRatio => "cr",
            Self::Atc => "atc",
            Self::Atcs => "atcs",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// Whatever mix of the others gives the best plan soonest.
    #[default]
    Best,
    Hsp,
    Tabu,
    Rule(Rule),
}

impl Method {
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::Best, Self::Hsp, Self::Tabu].into_iter().chain(Rule::ALL.map(Self::Rule))
    }

    /// As in flags and JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Best => "best",
            Self::Hsp => "hsp",
            Self::Tabu => "tabu",
            Self::Rule(rule) => rule.name(),
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = Invalid;

    fn from_str(name: &str) -> Result<Self, Invalid> {
        Self::all().find(|method| method.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names = words::list(Self::all(), usize::MAX);
            Invalid::new(format!("\"{name}\" is not a method; they are {names}"))
        })
    }
}
