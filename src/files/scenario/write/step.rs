//! Writing a step, and telling whether two would be written alike.

use std::fmt::{self, Display, Formatter, Write};

use super::values::{commas, details, field, moment, number, quoted, unless_zero};
use crate::shop::{Details, Job, OpId, Shop, StepOption, Time};

/// One line of a route.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    shop: &'a Shop,
    op: OpId,
}

/// One of a step's options, by name.
#[derive(PartialEq)]
struct NamedOption<'a> {
    machine: &'a str,
    expected: Time,
    setup: Time,
}

/// What a step's line has after its options. It holds names, since edits renumber machines.
#[derive(PartialEq)]
struct StepFields<'a> {
    family: Option<&'a str>,
    wait: Time,
    needs: Vec<String>,
    actual: Option<Time>,
    started: Option<Time>,
    finished: Option<Time>,
    on: Option<&'a str>,
    number: Option<&'a str>,
    details: &'a Details,
}

pub fn steps<'a>(shop: &'a Shop, job: &Job) -> impl Iterator<Item = Step<'a>> {
    job.ops.clone().map(move |op| Step { shop, op })
}

impl<'a> Step<'a> {
    fn options(self) -> impl Iterator<Item = NamedOption<'a>> + Clone {
        let named = move |&StepOption { resource, expected, setup }| NamedOption {
            machine: self.shop.resource_name(resource),
            expected,
            setup,
        };
        self.shop.op(self.op).options.iter().map(named)
    }

    /// The setup that all its options have, if they agree.
    fn shared_setup(self) -> Option<Time> {
        let first = self.options().next()?.setup;
        self.options().all(|option| option.setup == first).then_some(first)
    }

    fn fields(self) -> StepFields<'a> {
        let Self { shop, op } = self;
        let progress = shop.progress().get(&op);
        let chosen = progress.filter(|record| shop.sole_machine(op) != Some(record.machine));
        StepFields {
            family: shop.op(op).family.as_deref(),
            wait: shop.op(op).wait,
            needs: shop.needed_by(op).map(|needed| shop.needed_name(needed)).collect(),
            actual: shop.op(op).actual,
            started: progress.map(|record| record.start),
            finished: progress.and_then(|record| record.end),
            on: chosen.map(|record| &*shop.machine(record.machine).name),
            number: shop.op(op).number.as_deref(),
            details: &shop.op(op).details,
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
        let shared_setup = self.shared_setup();
        let mut options = self.options();
        if let (Some(NamedOption { machine, expected, .. }), None) =
            (options.next(), options.next())
        {
            write!(f, "(machine: {}, duration: {}", quoted(machine), number(expected))?;
        } else {
            let tuple = |NamedOption { machine, expected, setup }| match shared_setup {
                Some(_) => format!("({}, {})", quoted(machine), number(expected)),
                None => format!("({}, {}, {})", quoted(machine), number(expected), number(setup)),
            };
            write!(f, "(options: [{}]", commas(self.options().map(tuple)))?;
        }
        let fields = self.fields();
        let StepFields { family, wait, needs, actual, started, finished, on, .. } = fields;
        let at = |time| moment(self.shop, time);
        field(f, "setup", shared_setup.and_then(unless_zero).map(number))?;
        field(f, "family", family.map(quoted))?;
        field(f, "wait", unless_zero(wait).map(number))?;
        if !needs.is_empty() {
            write!(f, ", needs: [{}]", commas(needs.iter().map(|name| quoted(name))))?;
        }
        field(f, "actual", actual.map(number))?;
        field(f, "started", started.map(at))?;
        field(f, "finished", finished.map(at))?;
        field(f, "on", on.map(quoted))?;
        field(f, "number", fields.number.map(quoted))?;
        details(f, fields.details)?;
        f.write_char(')')
    }
}
