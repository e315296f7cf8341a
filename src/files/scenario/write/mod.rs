//! From a scenario to text laid out as a person would: defaults left out, one line an operation.

mod step;
mod values;
mod version;

use std::fmt::{self, Display, Formatter};
use std::mem::{Discriminant, discriminant};

use step::steps;
use values::{commas, details, field, moment, number, planned, quoted, unless_zero};
use version::version;

use crate::plan::{NamedPlan, PlannedStep, Scenario};
use crate::shop::{Centre, Edit, Job, Machine, Objective, Pattern, Shop, Time, Weight};

/// Text that [`read`](super::read()) turns back into an equal scenario.
pub fn write(scenario: &Scenario) -> String {
    fmt::from_fn(|f| parts(scenario).iter().try_for_each(|part| part.fmt(f))).to_string()
}

/// A run of the file's lines. The large ones can be compared without being written out.
pub enum Part<'a> {
    Text(String),
    Job(&'a Shop, &'a Job),
    Current(&'a NamedPlan),
    Plan(&'a NamedPlan),
}

/// The whole file, in order.
pub fn parts(scenario: &Scenario) -> Vec<Part<'_>> {
    let Scenario { shop, current, plans, .. } = scenario;
    let edit = |edit: Edit| Part::Text(format!("        {},\n", quoted(&edit.line(shop))));
    let mut parts = vec![Part::Text(fmt::from_fn(|f| settings(f, scenario)).to_string())];
    parts.extend(list("centres", centres(shop)));
    parts.extend(list("changeovers", changeovers(shop)));
    parts.extend(list("mounted", mounted(shop)));
    parts.extend(list("jobs", shop.jobs().iter().map(|job| Part::Job(shop, job)).collect()));
    parts.extend(list("edits", edits(shop).into_iter().map(edit).collect()));
    parts.extend(current.as_ref().map(Part::Current));
    parts.extend(list("plans", plans.iter().map(Part::Plan).collect()));
    parts.push(Part::Text(")\n".into()));
    parts
}

/// An empty list is left out.
fn list<'a>(field: &str, mut items: Vec<Part<'a>>) -> Vec<Part<'a>> {
    if !items.is_empty() {
        items.insert(0, Part::Text(format!("    {field}: [\n")));
        items.push(Part::Text("    ],\n".into()));
    }
    items
}

impl Part<'_> {
    /// Finds the same part in another state of the scenario.
    pub fn key(&self) -> (Discriminant<Self>, &str) {
        let name = match self {
            Self::Text(text) => text,
            Self::Job(_, job) => &*job.name,
            Self::Current(plan) | Self::Plan(plan) => &plan.name,
        };
        (discriminant(self), name)
    }
}

impl Display for Part<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match *self {
            Self::Text(ref text) => f.write_str(text),
            Self::Job(shop, one) => job(f, shop, one),
            Self::Current(current) => plan(f, current, "    ", "current: "),
            Self::Plan(named) => plan(f, named, "        ", ""),
        }
    }
}

/// Equal parts have the same text.
impl PartialEq for Part<'_> {
    fn eq(&self, other: &Self) -> bool {
        let facts = |job: &Job| (job.release, job.due, job.weight, job.known, job.quantity);
        match (self, other) {
            (Self::Text(a), Self::Text(b)) => a == b,
            (Self::Current(a), Self::Current(b)) | (Self::Plan(a), Self::Plan(b)) => a == b,
            (Self::Job(here, a), Self::Job(there, b)) => {
                (here.clock(), &a.name, facts(a)) == (there.clock(), &b.name, facts(b))
                    && a.details == b.details
                    && steps(here, a).eq(steps(there, b))
            }
            _ => false,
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
        let dates = shop.holidays().iter().map(|date| format!("\"{date}\""));
        writeln!(f, "    holidays: [{}],", commas(dates))?;
    }
    if shop.now() != Time::ZERO {
        writeln!(f, "    now: {},", moment(shop, shop.now()))?;
    }
    if shop.objective != Objective::default() {
        writeln!(f, "    objective: {},", quoted(shop.objective.name()))?;
    }
    writeln!(f, "    machines: [{}],", commas(shop.machines().iter().map(|m| quoted(&m.name))))
}

fn centres(shop: &Shop) -> Vec<Part<'_>> {
    let line =
        |name, size: &str| Part::Text(format!("        (name: {}, {size}),\n", quoted(name)));
    let limited = shop.centres().iter().map(|centre| line(&centre.name, &members(shop, centre)));
    let unlimited = shop.machines().iter().filter(|machine| machine.is_unlimited);
    let unlimited = unlimited.map(|Machine { name, .. }| line(name, "count: \"unlimited\""));
    limited.chain(unlimited).collect()
}

/// A count, if that gives the same names.
fn members(shop: &Shop, centre: &Centre) -> String {
    let names = centre.members.iter().map(|&machine| &*shop.machine(machine).name);
    let is_numbered = |(name, number)| name == format!("{}-{number}", centre.name);
    if names.clone().zip(1..).all(is_numbered) {
        format!("count: {}", centre.members.len())
    } else {
        format!("machines: [{}]", commas(names.map(quoted)))
    }
}

fn changeovers(shop: &Shop) -> Vec<Part<'_>> {
    let mut lines = Vec::new();
    for (place, rules) in shop.changeover_rules() {
        let machine =
            place.map(|place| format!("machine: {}, ", quoted(shop.resource_name(place))));
        let machine = machine.unwrap_or_default();
        for (from, to, time) in rules.iter() {
            let change = format_args!("from: {}, to: {}", quoted(from.word()), quoted(to.word()));
            lines.push(Part::Text(format!(
                "        ({machine}{change}, time: {}),\n",
                number(time)
            )));
        }
    }
    lines
}

fn mounted(shop: &Shop) -> Vec<Part<'_>> {
    let line = |machine: &Machine| {
        let family = machine.mounted.as_ref()?.as_deref().unwrap_or(Pattern::NoFamily.word());
        Some(Part::Text(format!("        ({}, {}),\n", quoted(&machine.name), quoted(family))))
    };
    shop.machines().iter().filter_map(line).collect()
}

fn job(f: &mut Formatter, shop: &Shop, job: &Job) -> fmt::Result {
    let at = |time| moment(shop, time);
    write!(f, "        (name: {}", quoted(&job.name))?;
    field(f, "release", unless_zero(job.release).map(at))?;
    field(f, "due", job.due.map(at))?;
    field(f, "weight", (job.weight != Weight::ONE).then_some(job.weight))?;
    field(f, "known", unless_zero(job.known).map(at))?;
    field(f, "quantity", job.quantity)?;
    details(f, &job.details)?;
    writeln!(f, ", route: [")?;
    steps(shop, job).try_for_each(|step| writeln!(f, "            {step},"))?;
    writeln!(f, "        ]),")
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
        .collect()
}

fn plan(f: &mut Formatter, plan: &NamedPlan, indent: &str, label: &str) -> fmt::Result {
    write!(f, "{indent}{label}(name: {}, method: {}", quoted(&plan.name), quoted(&plan.method))?;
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
