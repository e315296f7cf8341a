//! Writing a step, and telling whether two would be written alike.

use std::fmt::{self, Display, Formatter, Write};

use super::values::{commas, field, moment, number, quoted};
use crate::shop::{Job, OpId, Shop, StepOption, Time};

/// One line of a route.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    shop: &'a Shop,
    op: OpId,
}

/// What a step's line has after its options. It holds names, since edits renumber machines.
#[derive(PartialEq)]
struct StepFields<'a> {
    actual: Option<Time>,
    started: Option<Time>,
    finished: Option<Time>,
    on: Option<&'a str>,
}

pub fn steps<'a>(shop: &'a Shop, job: &Job) -> impl Iterator<Item = Step<'a>> {
    job.ops.clone().map(move |op| Step { shop, op })
}

impl<'a> Step<'a> {
    fn options(self) -> impl Iterator<Item = (&'a str, Time)> + Clone {
        let named = move |o: &StepOption| (&**self.shop.resource_name(o.resource), o.expected);
        self.shop.op(self.op).options.iter().map(named)
    }

    fn fields(self) -> StepFields<'a> {
        let Self { shop, op } = self;
        let progress = shop.progress().get(&op);
        let chosen = progress.filter(|record| shop.sole_machine(op) != Some(record.machine));
        StepFields {
            actual: shop.op(op).actual,
            started: progress.map(|record| record.start),
            finished: progress.and_then(|record| record.end),
            on: chosen.map(|record| &*shop.machine(record.machine).name),
        }
    }
}

impl PartialEq for Step<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.options().eq(other.options()) && self.fields() == other.fields()
    }
}

impl Display for Step<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let mut options = self.options();
        if let (Some((machine, expected)), None) = (options.next(), options.next()) {
            write!(f, "(machine: {}, duration: {}", quoted(machine), number(expected))?;
        } else {
            let pair = |(machine, expected)| format!("({}, {})", quoted(machine), number(expected));
            write!(f, "(options: [{}]", commas(self.options().map(pair)))?;
        }
        let StepFields { actual, started, finished, on } = self.fields();
        let at = |time| moment(self.shop, time);
        field(f, "actual", actual.map(number))?;
        field(f, "started", started.map(at))?;
        field(f, "finished", finished.map(at))?;
        field(f, "on", on.map(quoted))?;
        f.write_char(')')
    }
}
