//! The ways in which an idle machine can choose its next operation.

use std::fmt;
use std::str::FromStr;

use crate::plan::Rule;
use crate::shop::{Invalid, Shop};
use crate::words;

/// How the floor decides between reviews.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Procedure {
    Rule(Rule),
    /// The highest listed operation that is waiting; new jobs only when there is none.
    Ip1,
    /// Holds a machine for the head of its list, and lets a new job with less slack go first.
    #[default]
    Ip2,
    /// The half of IP2 that holds machines idle. New jobs never go first on slack.
    Ip2Idle,
    /// The half of IP2 that lets new jobs go first on slack. No machine is held idle.
    Ip2Merge,
    /// Strict list order; new jobs only when the list is done.
    Strict,
}

impl Procedure {
    pub const SLACK: Self = Self::Rule(Rule::Slack);
    /// The three that the paper compares.
    pub const PAPER: [Self; 3] = [Self::SLACK, Self::Ip1, Self::Ip2];

    /// Those that are compared unless others are asked for.
    pub fn usual(shop: &Shop) -> Vec<Self> {
        let mut usual = Self::PAPER.to_vec();
        if shop.has_families() {
            usual.push(Self::Rule(Rule::Atcs));
        }
        usual
    }

    /// The paper's three first.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        let rules = Rule::ALL.into_iter().filter(|&rule| rule != Rule::Slack).map(Self::Rule);
        Self::PAPER.into_iter().chain([Self::Ip2Idle, Self::Ip2Merge, Self::Strict]).chain(rules)
    }

    /// As in flags and JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rule(rule) => rule.name(),
            Self::Ip1 => "ip1",
            Self::Ip2 => "ip2",
            Self::Ip2Idle => "ip2-idle",
            Self::Ip2Merge => "ip2-merge",
            Self::Strict => "strict",
        }
    }

    /// What it does, in a few words.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Rule(Rule::Slack) => "least slack first",
            Self::Rule(Rule::Fifo) => "first come, first served",
            Self::Rule(Rule::Spt) => "shortest operation first",
            Self::Rule(Rule::Edd) => "earliest due date first",
            Self::Rule(Rule::CriticalRatio) => "least time left for the work left",
            Self::Rule(Rule::Atc) => "highest apparent tardiness cost",
            Self::Rule(Rule::Atcs) => "the same, less what a changeover costs",
            Self::Ip1 => "follows the lists, never waits, new jobs last",
            Self::Ip2 => "waits for the head of the list, merges new jobs",
            Self::Ip2Idle => "IP2's waiting alone",
            Self::Ip2Merge => "IP2's merging of new jobs alone",
            Self::Strict => "list order and nothing else",
        }
    }

    pub fn uses_lists(self) -> bool {
        !matches!(self, Self::Rule(_))
    }
}

/// As in a sentence or a heading: `SLACK`, `IP2-idle`.
impl fmt::Display for Procedure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Ip2Idle => f.pad("IP2-idle"),
            Self::Ip2Merge => f.pad("IP2-merge"),
            Self::Strict => f.pad("Strict"),
            _ => f.pad(&self.name().to_uppercase()),
        }
    }
}

impl FromStr for Procedure {
    type Err = Invalid;

    fn from_str(name: &str) -> Result<Self, Invalid> {
        if name.eq_ignore_ascii_case("critical-ratio") {
            return Ok(Self::Rule(Rule::CriticalRatio));
        }
        Self::all().find(|procedure| procedure.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names = words::list(Self::all().map(Self::name), usize::MAX);
            Invalid::new(format!("\"{name}\" is not a procedure; they are {names}"))
        })
    }
}

impl serde::Serialize for Procedure {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}
