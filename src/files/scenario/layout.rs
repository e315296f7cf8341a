//! The fields of a scenario file.
//!
//! Values stay slices of the text until they are used, so that an error can name their line.

use ron::value::RawValue;
use serde::Deserialize;

pub type Raw<'a> = &'a RawValue;

/// The one field that every version of the format has.
#[derive(Deserialize)]
#[serde(rename = "Scenario")]
pub struct Versioned {
    pub version: u32,
}

#[derive(Deserialize)]
#[serde(rename = "Scenario", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct File<'a> {
    pub version: u32,
    pub name: Option<String>,
    #[serde(default)]
    pub about: String,
    pub start: Option<Raw<'a>>,
    pub shifts: Option<Raw<'a>>,
    #[serde(default)]
    pub holidays: Vec<Raw<'a>>,
    pub now: Option<Raw<'a>>,
    pub objective: Option<Raw<'a>>,
    pub machines: Option<Vec<Raw<'a>>>,
    #[serde(default)]
    pub centres: Vec<Centre<'a>>,
    #[serde(default)]
    pub jobs: Vec<Job<'a>>,
    #[serde(default)]
    pub edits: Vec<Raw<'a>>,
    pub current: Option<Plan<'a>>,
    #[serde(default)]
    pub plans: Vec<Plan<'a>>,
}

/// It has either a count, which may be `unlimited`, or machines.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Centre<'a> {
    pub name: Raw<'a>,
    pub count: Option<Raw<'a>>,
    pub machines: Option<Vec<Raw<'a>>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Job<'a> {
    pub name: Raw<'a>,
    pub release: Option<Raw<'a>>,
    pub due: Option<Raw<'a>>,
    pub weight: Option<Raw<'a>>,
    pub known: Option<Raw<'a>>,
    pub route: Vec<Step<'a>>,
}

/// It has either a machine and a duration, or options.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Step<'a> {
    pub machine: Option<Raw<'a>>,
    pub duration: Option<Raw<'a>>,
    /// Each is a machine and a duration.
    pub options: Option<Vec<(Raw<'a>, Raw<'a>)>>,
    pub actual: Option<Raw<'a>>,
    pub started: Option<Raw<'a>>,
    pub finished: Option<Raw<'a>>,
    pub on: Option<Raw<'a>>,
}

impl<'a> Step<'a> {
    /// Any of its values, by which to find its line.
    pub fn anchor(&self) -> Option<Raw<'a>> {
        let option = self.options.iter().flatten().next().map(|&(machine, _)| machine);
        self.machine.or(option).or(self.duration).or(self.actual).or(self.started)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Plan<'a> {
    pub name: Raw<'a>,
    pub method: Option<Raw<'a>>,
    pub overtime: Option<Raw<'a>>,
    pub overlap: Option<Raw<'a>>,
    pub jobs: Vec<PlannedJob<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct PlannedJob<'a> {
    pub job: Raw<'a>,
    /// Each is a machine, a start and an end.
    pub steps: Vec<(Raw<'a>, Raw<'a>, Raw<'a>)>,
}
