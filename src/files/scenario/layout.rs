//! The fields of a scenario file.
//!
//! Values stay slices of the text until they are used, so that an error can name their line.
//! A file may write a structure's name before its bracket, and `rename` gives that name.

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
pub struct RawScenario<'a> {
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
    pub centres: Vec<RawCentre<'a>>,
    #[serde(default)]
    pub changeovers: Vec<RawChangeover<'a>>,
    /// Each is a machine and a family.
    #[serde(default)]
    pub mounted: Vec<(Raw<'a>, Raw<'a>)>,
    #[serde(default)]
    pub jobs: Vec<RawJob<'a>>,
    #[serde(default)]
    pub edits: Vec<Raw<'a>>,
    pub current: Option<RawPlan<'a>>,
    #[serde(default)]
    pub plans: Vec<RawPlan<'a>>,
    pub last_export: Option<RawLastExport<'a>>,
}

/// A list that is left out is as the shop has it.
#[derive(Deserialize)]
#[serde(rename = "LastExport", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct RawLastExport<'a> {
    #[serde(default)]
    pub flags: Vec<Raw<'a>>,
    pub now: Option<Raw<'a>>,
    /// Their names.
    pub jobs: Vec<Raw<'a>>,
    /// Those of them that the shop has otherwise, or no longer.
    #[serde(default)]
    pub differing: Vec<RawJob<'a, Option<Vec<RawStep<'a>>>>>,
    /// Each is a step and one that it needs.
    pub needs: Option<Vec<(Raw<'a>, Raw<'a>)>>,
    pub shifts: Option<Raw<'a>>,
    pub holidays: Option<Vec<Raw<'a>>>,
    pub centres: Option<Vec<RawCentre<'a>>>,
    /// Each is a machine and its weekly hours.
    pub hours: Option<Vec<(Raw<'a>, Raw<'a>)>>,
    pub changeovers: Option<Vec<RawChangeover<'a>>>,
    pub mounted: Option<Vec<(Raw<'a>, Raw<'a>)>>,
}

/// It has either a count, which may be `unlimited`, or machines.
#[derive(Deserialize)]
#[serde(rename = "Centre", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct RawCentre<'a> {
    pub name: Raw<'a>,
    pub count: Option<Raw<'a>>,
    pub machines: Option<Vec<Raw<'a>>>,
}

/// Without a machine, it is a rule of them all.
#[derive(Deserialize)]
#[serde(rename = "Changeover", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct RawChangeover<'a> {
    pub machine: Option<Raw<'a>>,
    pub from: Raw<'a>,
    pub to: Raw<'a>,
    pub time: Raw<'a>,
}

#[derive(Deserialize)]
#[serde(
    rename = "Job",
    deny_unknown_fields,
    bound(deserialize = "'de: 'a, Route: Deserialize<'de>")
)]
pub struct RawJob<'a, Route = Vec<RawStep<'a>>> {
    pub name: Raw<'a>,
    pub release: Option<Raw<'a>>,
    pub due: Option<Raw<'a>>,
    pub weight: Option<Raw<'a>>,
    pub known: Option<Raw<'a>>,
    pub quantity: Option<Raw<'a>>,
    /// The lot's name, and the job's share of it.
    pub lot: Option<(Raw<'a>, Raw<'a>)>,
    #[serde(default)]
    pub details: Vec<RawDetail<'a>>,
    pub route: Route,
}

/// It has either a machine and a duration, or options.
#[derive(Deserialize)]
#[serde(rename = "Step", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct RawStep<'a> {
    pub machine: Option<Raw<'a>>,
    pub duration: Option<Raw<'a>>,
    pub options: Option<Vec<RawOption<'a>>>,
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
    pub details: Vec<RawDetail<'a>>,
}

/// A header and a text.
pub type RawDetail<'a> = (Raw<'a>, Raw<'a>);

/// A machine, a duration, and perhaps a setup.
#[derive(Deserialize)]
#[serde(
    rename = "StepOption",
    expecting = "a machine and a duration",
    bound(deserialize = "'de: 'a")
)]
pub struct RawOption<'a>(pub Raw<'a>, pub Raw<'a>, #[serde(default)] pub Option<Raw<'a>>);

impl<'a> RawStep<'a> {
    /// Any of its values, by which to find its line.
    pub fn anchor(&self) -> Option<Raw<'a>> {
        let option = self.options.iter().flatten().next().map(|&RawOption(machine, ..)| machine);
        let routing = self.setup.or(self.family).or(self.wait).or(self.needs.first().copied());
        self.machine.or(option).or(self.duration).or(routing).or(self.actual).or(self.started)
    }
}

#[derive(Deserialize)]
#[serde(rename = "Plan", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct RawPlan<'a> {
    pub name: Raw<'a>,
    pub method: Option<Raw<'a>>,
    pub overtime: Option<Raw<'a>>,
    pub overlap: Option<Raw<'a>>,
    pub jobs: Vec<RawPlannedJob<'a>>,
}

#[derive(Deserialize)]
#[serde(rename = "PlannedJob", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct RawPlannedJob<'a> {
    pub job: Raw<'a>,
    pub steps: Vec<RawPlannedStep<'a>>,
}

/// A machine, a start, an end, and perhaps a turn.
#[derive(Deserialize)]
#[serde(
    rename = "PlannedStep",
    expecting = "a machine, a start and an end",
    bound(deserialize = "'de: 'a")
)]
pub struct RawPlannedStep<'a>(
    pub Raw<'a>,
    pub Raw<'a>,
    pub Raw<'a>,
    #[serde(default)] pub Option<Raw<'a>>,
);
