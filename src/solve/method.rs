//! The ways of making a plan, by name.

use std::fmt;
use std::str::FromStr;

use crate::floor::Rule;
use crate::shop::Invalid;
use crate::words;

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
