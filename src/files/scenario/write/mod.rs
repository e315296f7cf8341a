//! From a scenario to text laid out as a person would: defaults left out, one line an operation.

mod job;
mod last_export;
mod plant;
mod step;
mod values;
mod version;

use std::fmt::{self, Display, Formatter};
use std::mem::{Discriminant, discriminant};

use job::JobLines;
use values::{commas, field, moment, planned, quoted, unless_zero};
use version::version;

use crate::plan::{NamedPlan, PlannedStep, Scenario};
use crate::shop::{Edit, Machine, Objective, Resource, Shop, Time};

/// Text that [`read`](super::read()) turns back into an equal scenario.
pub fn write(scenario: &Scenario) -> String {
    fmt::from_fn(|f| parts(scenario).iter().try_for_each(|part| part.fmt(f))).to_string()
}

/// A run of the file's lines. The large ones can be compared without being written out, and
/// equal parts have the same text.
#[derive(PartialEq)]
pub enum FilePart<'a> {
    Text(String),
    Job(JobLines<'a>),
    Current(&'a NamedPlan),
    Plan(&'a NamedPlan),
}

/// The whole file, in order.
pub fn parts(scenario: &Scenario) -> Vec<FilePart<'_>> {
    let Scenario { shop, current, plans, .. } = scenario;
    let edit = |edit: Edit| item(quoted(&edit.line(shop)).to_string());
    let mut parts = vec![FilePart::Text(fmt::from_fn(|f| settings(f, scenario)).to_string())];
    parts.extend(list("centres", centres(shop)));
    parts.extend(list("changeovers", changeovers(shop)));
    parts.extend(list("mounted", mounted(shop)));
    let jobs = shop.jobs().iter().map(|job| FilePart::Job(JobLines { shop, job }));
    parts.extend(list("jobs", jobs.collect()));
    parts.extend(list("edits", edits(shop).into_iter().map(edit).collect()));
    parts.extend(current.as_ref().map(FilePart::Current));
    parts.extend(list("plans", plans.iter().map(FilePart::Plan).collect()));
    if let Some(export) = &scenario.last_export {
        parts.extend(last_export::last_export(shop, export).into_iter().map(FilePart::Text));
    }
    parts.push(FilePart::Text(")\n".into()));
    parts
}

/// An empty list is left out.
fn list<'a>(field: &str, mut items: Vec<FilePart<'a>>) -> Vec<FilePart<'a>> {
    if !items.is_empty() {
        items.insert(0, FilePart::Text(format!("    {field}: [\n")));
        items.push(FilePart::Text("    ],\n".into()));
    }
    items
}

impl FilePart<'_> {
    /// Finds the same part in another state of the scenario.
    pub fn key(&self) -> (Discriminant<Self>, &str) {
        let name = match self {
            Self::Text(text) => text,
            Self::Job(lines) => &*lines.job.name,
            Self::Current(plan) | Self::Plan(plan) => &plan.name,
        };
        (discriminant(self), name)
    }
}

impl Display for FilePart<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match *self {
            Self::Text(ref text) => f.write_str(text),
            Self::Job(lines) => lines.fmt(f),
            Self::Current(current) => plan(f, current, "    ", "current: "),
            Self::Plan(named) => plan(f, named, "        ", ""),
        }
    }
}

fn settings(f: &mut Formatter, scenario: &Scenario) -> fmt::Result {
    let Scenario { shop, about, .. } = scenario;
    writeln!(f, "(\n    version: {},\n    name: {},", version(scenario), quoted(&shop.name))?;
    if !about.is_empty() {
        writeln!(f, "    about: {},", quoted(about))?;
    }
    if let Some(clock) = shop.clock() {
        writeln!(f, "    start: {},", quoted(&clock.exact(Time::ZERO)))?;
    }
    if let Some(week) = shop.shifts() {
        writeln!(f, "    shifts: {},", quoted(&week.to_string()))?;
    }
    if !shop.holidays().is_empty() {
        writeln!(f, "    holidays: {},", plant::holidays(shop.holidays()))?;
    }
    if shop.now() != Time::ZERO {
        writeln!(f, "    now: {},", moment(shop, shop.now()))?;
    }
    if shop.objective != Objective::default() {
        writeln!(f, "    objective: {},", quoted(shop.objective.name()))?;
    }
    writeln!(f, "    machines: [{}],", commas(shop.machines().iter().map(|m| quoted(&m.name))))
}

fn item(text: String) -> FilePart<'static> {
    FilePart::Text(format!("        {text},\n"))
}

/// The unlimited ones last.
fn centres(shop: &Shop) -> Vec<FilePart<'_>> {
    let centres = shop.centres().keys().map(Resource::Centre);
    let all = centres.chain(shop.machines().keys().map(Resource::Machine));
    let centre = |it| Some(plant::centre(shop.resource_name(it), &shop.membership(it)?));
    all.filter_map(centre).map(item).collect()
}

fn changeovers(shop: &Shop) -> Vec<FilePart<'_>> {
    let mut lines = Vec::new();
    for (place, rules) in shop.changeover_rules() {
        let place = place.map(|place| &**shop.resource_name(place));
        lines.extend(rules.iter().map(|(from, to, time)| item(plant::rule(place, from, to, time))));
    }
    lines
}

fn mounted(shop: &Shop) -> Vec<FilePart<'_>> {
    let stated = |it: &Machine| Some(plant::mounted(&it.name, it.mounted.as_ref()?.as_ref()));
    shop.machines().iter().filter_map(stated).map(item).collect()
}

/// Everything in the shop that has no field of its own.
fn edits(shop: &Shop) -> Vec<Edit> {
    let machines = shop.machines().iter_enumerated();
    let shifts = machines.filter(|(_, machine)| machine.shifts.is_some());
    let laws = shop.variability().distributions.iter();
    shifts
        .map(|(id, machine)| Edit::Shifts(Some(id), machine.shifts.clone()))
        .chain(laws.map(|(&scope, &law)| Edit::Vary(scope, Some(law))))
        .chain(shop.variability().arrivals.map(|stream| Edit::Arrivals(Some(stream))))
        .chain(shop.constraints().iter().copied().map(Edit::Impose))
        .chain(shop.freeze_edits())
        .collect()
}

fn plan(f: &mut Formatter, plan: &NamedPlan, indent: &str, label: &str) -> fmt::Result {
    let method = quoted(plan.origin.name());
    write!(f, "{indent}{label}(name: {}, method: {method}", quoted(&plan.name))?;
    field(f, "overtime", unless_zero(plan.overtime).map(planned))?;
    field(f, "overlap", unless_zero(plan.overlap).map(planned))?;
    writeln!(f, ", jobs: [")?;
    for job in plan.jobs.iter() {
        let steps = job.steps.iter().map(|step| fmt::from_fn(move |f| planned_step(f, step)));
        writeln!(f, "{indent}    (job: {}, steps: [{}]),", quoted(&job.name), commas(steps))?;
    }
    writeln!(f, "{indent}]),")
}

fn planned_step(f: &mut Formatter, step: &PlannedStep) -> fmt::Result {
    write!(f, "({}, {}, {}", quoted(&step.machine), planned(step.start), planned(step.end))?;
    if step.turn != 0 {
        write!(f, ", {}", step.turn)?;
    }
    f.write_str(")")
}
