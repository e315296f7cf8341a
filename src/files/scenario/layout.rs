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
    pub changeovers: Vec<Changeover<'a>>,
    /// Each is a machine and a family.
    #[serde(default)]
    pub mounted: Vec<(Raw<'a>, Raw<'a>)>,
    #[serde(default)]
    pub jobs: Vec<Job<'a>>,
    #[serde(default)]
    pub edits: Vec<Raw<'a>>,
    pub current: Option<Plan<'a>>,
    #[serde(default)]
    pub plans: Vec<Plan<'a>>,
    pub last_export: Option<LastExport<'a>>,
}

/// A list that is left out is as the shop has it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct LastExport<'a> {
    #[serde(default)]
    pub flags: Vec<Raw<'a>>,
    pub now: Option<Raw<'a>>,
    /// Their names.
    pub jobs: Vec<Raw<'a>>,
    /// Those of them that the shop has otherwise, or no longer.
    #[serde(default)]
    pub differing: Vec<Job<'a, Option<Vec<Step<'a>>>>>,
    /// Each is a step and one that it needs.
    pub needs: Option<Vec<(Raw<'a>, Raw<'a>)>>,
    pub shifts: Option<Raw<'a>>,
    pub holidays: Option<Vec<Raw<'a>>>,
    pub centres: Option<Vec<Centre<'a>>>,
    /// Each is a machine and its weekly hours.
    pub hours: Option<Vec<(Raw<'a>, Raw<'a>)>>,
    pub changeovers: Option<Vec<Changeover<'a>>>,
    pub mounted: Option<Vec<(Raw<'a>, Raw<'a>)>>,
}

/// It has either a count, which may be `unlimited`, or machines.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Centre<'a> {
    pub name: Raw<'a>,
    pub count: Option<Raw<'a>>,
    pub machines: Option<Vec<Raw<'a>>>,
}

/// Without a machine, it is a rule of them all.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Changeover<'a> {
    pub machine: Option<Raw<'a>>,
    pub from: Raw<'a>,
    pub to: Raw<'a>,
    pub time: Raw<'a>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a, Route: Deserialize<'de>"))]
pub struct Job<'a, Route = Vec<Step<'a>>> {
    pub name: Raw<'a>,
    pub release: Option<Raw<'a>>,
    pub due: Option<Raw<'a>>,
    pub weight: Option<Raw<'a>>,
    pub known: Option<Raw<'a>>,
    pub quantity: Option<Raw<'a>>,
    /// The lot's name, and the job's share of it.
    pub lot: Option<(Raw<'a>, Raw<'a>)>,
    #[serde(default)]
    pub details: Vec<Detail<'a>>,
    pub route: Route,
}

/// It has either a machine and a duration, or options.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Step<'a> {
    pub machine: Option<Raw<'a>>,
    pub duration: Option<Raw<'a>>,
    pub options: Option<Vec<StepOption<'a>>>,
    /// For the options that have none of their own.
    pub setup: Option<Raw<'a>>,
    pub family: Option<Raw<'a>>,
    pub wait: Option<Raw<'a>>,
    #[serde(default)]
    pub needs: Vec<Raw<'a>>,
    pub actual: Option<Raw<'a>>,
    pub started: Option<Raw<'a>>,
    pub finished: Option<Raw<'a>>,
    pub on: Option<Raw<'a>>,
    pub done: Option<Raw<'a>>,
    pub spent: Option<Raw<'a>>,
    pub setup_done: Option<Raw<'a>>,
    pub number: Option<Raw<'a>>,
    #[serde(default)]
    pub details: Vec<Detail<'a>>,
}

/// A header and a text.
pub type Detail<'a> = (Raw<'a>, Raw<'a>);

/// A machine, a duration, and perhaps a setup.
#[derive(Deserialize)]
#[serde(expecting = "a machine and a duration", bound(deserialize = "'de: 'a"))]
pub struct StepOption<'a>(pub Raw<'a>, pub Raw<'a>, #[serde(default)] pub Option<Raw<'a>>);

impl<'a> Step<'a> {
    /// Any of its values, by which to find its line.
    pub fn anchor(&self) -> Option<Raw<'a>> {
        let option = self.options.iter().flatten().next().map(|&StepOption(machine, ..)| machine);
        let routing = self.setup.or(self.family).or(self.wait).or(self.needs.first().copied());
        self.machine.or(option).or(self.duration).or(routing).or(self.actual).or(self.started)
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
    pub steps: Vec<PlannedStep<'a>>,
}

/// A machine, a start, an end, and perhaps a turn.
#[derive(Deserialize)]
#[serde(expecting = "a machine, a start and an end", bound(deserialize = "'de: 'a"))]
pub struct PlannedStep<'a>(
    pub Raw<'a>,
    pub Raw<'a>,
    pub Raw<'a>,
    #[serde(default)] pub Option<Raw<'a>>,
);
