//! From a scenario to text laid out as a person would: defaults left out, one line an operation.

use std::fmt::{self, Display, Formatter, Write};

use super::VERSION;
use crate::plan::{NamedPlan, Scenario};
use crate::shop::{Edit, Job, Objective, OpId, Shop, Time, Weight};

/// Text that [`read`](super::read()) turns back into an equal scenario.
pub fn write(scenario: &Scenario) -> String {
    fmt::from_fn(|f| whole(f, scenario)).to_string()
}

fn whole(f: &mut Formatter, Scenario { shop, about, current, plans }: &Scenario) -> fmt::Result {
    writeln!(f, "(\n    version: {VERSION},\n    name: {},", quoted(&shop.name))?;
    if !about.is_empty() {
        writeln!(f, "    about: {},", quoted(about))?;
    }
    settings(f, shop)?;
    block(f, "jobs", shop.jobs(), |f, one| job(f, shop, one))?;
    block(f, "edits", &edits(shop), |f, edit| quoted(&edit.line(shop)).fmt(f))?;
    if let Some(current) = current {
        writeln!(f, "    current: {},", fmt::from_fn(|f| plan(f, current, "    ")))?;
    }
    block(f, "plans", plans, |f, named| plan(f, named, "        "))?;
    writeln!(f, ")")
}

fn settings(f: &mut Formatter, shop: &Shop) -> fmt::Result {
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

/// A list with each item on lines of its own, or nothing if it is empty.
fn block<T>(
    f: &mut Formatter,
    field: &str,
    items: &[T],
    write: impl Fn(&mut Formatter, &T) -> fmt::Result,
) -> fmt::Result {
    if items.is_empty() {
        return Ok(());
    }
    writeln!(f, "    {field}: [")?;
    for item in items {
        writeln!(f, "        {},", fmt::from_fn(|f| write(f, item)))?;
    }
    writeln!(f, "    ],")
}

/// A further field of a structure, if it has a value.
fn field(f: &mut Formatter, name: &str, value: Option<impl Display>) -> fmt::Result {
    value.map_or(Ok(()), |value| write!(f, ", {name}: {value}"))
}

fn unless_zero(time: Time) -> Option<Time> {
    (time != Time::ZERO).then_some(time)
}

fn job(f: &mut Formatter, shop: &Shop, job: &Job) -> fmt::Result {
    let at = |time| moment(shop, time);
    write!(f, "(name: {}", quoted(&job.name))?;
    field(f, "release", unless_zero(job.release).map(at))?;
    field(f, "due", job.due.map(at))?;
    field(f, "weight", (job.weight != Weight::ONE).then_some(job.weight))?;
    field(f, "known", unless_zero(job.known).map(at))?;
    writeln!(f, ", route: [")?;
    job.ops.clone().try_for_each(|op| step(f, shop, op))?;
    write!(f, "        ])")
}

fn step(f: &mut Formatter, shop: &Shop, op: OpId) -> fmt::Result {
    let progress = shop.progress().get(&op);
    write!(f, "            (machine: {}", quoted(&shop.machine_of(op).name))?;
    field(f, "duration", Some(number(shop.op(op).expected)))?;
    field(f, "actual", shop.op(op).actual.map(number))?;
    field(f, "started", progress.map(|record| moment(shop, record.start)))?;
    field(f, "finished", progress.and_then(|record| record.end).map(|end| moment(shop, end)))?;
    writeln!(f, "),")
}

/// Everything in the shop that has no field of its own.
fn edits(shop: &Shop) -> Vec<Edit> {
    let machines = shop.machines().iter().enumerate();
    let shifts = machines.filter(|(_, machine)| machine.shifts.is_some());
    let laws = shop.variability().distributions.iter();
    shifts
        .map(|(id, machine)| Edit::Shifts(Some(id), machine.shifts.clone()))
        .chain(laws.map(|(&scope, &law)| Edit::Vary(scope, Some(law))))
        .chain(shop.variability().arrivals.map(|stream| Edit::Arrivals(Some(stream))))
        .chain(shop.constraints().iter().copied().map(Edit::Impose))
        .collect()
}

fn plan(f: &mut Formatter, plan: &NamedPlan, indent: &str) -> fmt::Result {
    write!(f, "(name: {}, method: {}", quoted(&plan.name), quoted(&plan.method))?;
    field(f, "overtime", unless_zero(plan.overtime).map(planned))?;
    field(f, "overlap", unless_zero(plan.overlap).map(planned))?;
    writeln!(f, ", jobs: [")?;
    for job in plan.jobs.iter() {
        let steps = job.steps.iter().map(|step| {
            let (machine, start, end) =
                (quoted(&step.machine), planned(step.start), planned(step.end));
            fmt::from_fn(move |f| write!(f, "({machine}, {start}, {end})"))
        });
        writeln!(f, "{indent}    (job: {}, steps: [{}]),", quoted(&job.name), commas(steps))?;
    }
    write!(f, "{indent}])")
}

fn commas(items: impl Iterator<Item = impl Display> + Clone) -> impl Display {
    fmt::from_fn(move |f| {
        let mut numbered = items.clone().enumerate();
        numbered.try_for_each(|(n, item)| write!(f, "{}{item}", if n == 0 { "" } else { ", " }))
    })
}

/// Unlike Rust's own escaping, this leaves accents and every script readable.
fn quoted(text: &str) -> impl Display {
    fmt::from_fn(move |f| {
        f.write_char('"')?;
        for c in text.chars() {
            if c.is_control() || c == '"' || c == '\\' {
                c.escape_default().fmt(f)?;
            } else {
                f.write_char(c)?;
            }
        }
        f.write_char('"')
    })
}

/// `1.5`, or `"1:20"` where decimals would not end.
fn number(time: Time) -> String {
    let text = time.to_string();
    if text.contains(':') { format!("\"{text}\"") } else { text }
}

fn planned(time: Time) -> String {
    if time.ticks() % Time::TICKS == 0 {
        (time.ticks() / Time::TICKS).to_string()
    } else {
        time.decimal()
    }
}

fn moment(shop: &Shop, time: Time) -> String {
    shop.clock().map_or_else(|| number(time), |clock| format!("\"{}\"", clock.exact(time)))
}
