//! Writing a step, and telling whether two would be written alike.

use std::fmt::{self, Display, Formatter, Write};

use super::values::{commas, details, field, moment, number, quoted, unless_zero};
use crate::shop::{Details, Done, Job, OpId, OptionSpec, Share, Shop, StepOption, StepSpec, Time};

/// One line of a route.
#[derive(Clone, Copy)]
pub struct StepLine<'a> {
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

/// The fields after its options that the last export holds too.
#[derive(PartialEq)]
struct ExportedFields<'a> {
    family: Option<&'a str>,
    wait: Time,
    actual: Option<Time>,
    done: Done,
    number: Option<&'a str>,
}

/// Those that only the shop holds. They have names, since edits renumber machines.
#[derive(Default, PartialEq)]
struct OwnFields<'a> {
    needs: Vec<String>,
    started: Option<Time>,
    finished: Option<Time>,
    on: Option<&'a str>,
    details: Option<&'a Details>,
}

pub fn steps<'a>(shop: &'a Shop, job: &Job) -> impl Iterator<Item = StepLine<'a>> {
    job.ops.clone().map(move |op| StepLine { shop, op })
}

impl<'a> StepLine<'a> {
    /// The line of one of the last export's steps.
    pub fn exported(shop: &Shop, step: &StepSpec) -> impl Display {
        fmt::from_fn(|f| line(f, shop, options_of(step), fields_of(step), OwnFields::default()))
    }

    pub fn is_as_exported(self, step: &StepSpec) -> bool {
        self.options().eq(options_of(step)) && self.exported_fields() == fields_of(step)
    }

    fn options(self) -> impl Iterator<Item = NamedOption<'a>> + Clone {
        let named = move |&StepOption { resource, expected, setup }| NamedOption {
            machine: self.shop.resource_name(resource),
            expected,
            setup,
        };
        self.shop.op(self.op).options.iter().map(named)
    }

    fn exported_fields(self) -> ExportedFields<'a> {
        let op = self.shop.op(self.op);
        ExportedFields {
            family: op.family.as_deref(),
            wait: op.wait,
            actual: op.actual,
            done: op.done,
            number: op.number.as_deref(),
        }
    }

    fn own_fields(self) -> OwnFields<'a> {
        let Self { shop, op } = self;
        let progress = shop.progress().get(&op);
        let chosen = progress.filter(|record| shop.sole_machine(op) != Some(record.machine));
        OwnFields {
            needs: shop.needed_by(op).map(|needed| shop.needed_name(needed)).collect(),
            started: progress.map(|record| record.start),
            finished: progress.and_then(|record| record.end),
            on: chosen.map(|record| &*shop.machine(record.machine).name),
            details: Some(&shop.op(op).details),
        }
    }
}

fn options_of(step: &StepSpec) -> impl Iterator<Item = NamedOption<'_>> + Clone {
    let options = step.options.iter();
    options.map(|&OptionSpec { ref machine, expected, setup }| NamedOption {
        machine,
        expected,
        setup,
    })
}

fn fields_of(step: &StepSpec) -> ExportedFields<'_> {
    let &StepSpec { wait, actual, done, .. } = step;
    let family = step.family.as_deref();
    ExportedFields { family, wait, actual, done, number: step.number.as_deref() }
}

impl PartialEq for StepLine<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.options().eq(other.options())
            && self.exported_fields() == other.exported_fields()
            && self.own_fields() == other.own_fields()
    }
}

impl Display for StepLine<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        line(f, self.shop, self.options(), self.exported_fields(), self.own_fields())
    }
}

fn line<'a>(
    f: &mut Formatter,
    shop: &Shop,
    options: impl Iterator<Item = NamedOption<'a>> + Clone,
    exported: ExportedFields,
    own: OwnFields,
) -> fmt::Result {
    let at = |time| moment(shop, time);
    let Done { share, spent, setup } = exported.done;
    machines_and_times(f, options)?;
    field(f, "family", exported.family.map(quoted))?;
    field(f, "wait", unless_zero(exported.wait).map(number))?;
    if !own.needs.is_empty() {
        write!(f, ", needs: [{}]", commas(own.needs.iter().map(|name| quoted(name))))?;
    }
    field(f, "actual", exported.actual.map(number))?;
    field(f, "started", own.started.map(at))?;
    field(f, "finished", own.finished.map(at))?;
    field(f, "on", own.on.map(quoted))?;
    field(f, "done", (share != Share::NONE).then_some(share))?;
    field(f, "spent", unless_zero(spent).map(number))?;
    field(f, "setup_done", unless_zero(setup).map(number))?;
    field(f, "number", exported.number.map(quoted))?;
    own.details.map_or(Ok(()), |texts| details(f, texts))?;
    f.write_char(')')
}

/// A setup that all the options share is written once.
fn machines_and_times<'a>(
    f: &mut Formatter,
    options: impl Iterator<Item = NamedOption<'a>> + Clone,
) -> fmt::Result {
    let mut others = options.clone();
    let Some(first) = others.next() else { return f.write_str("(options: []") };
    let is_setup_shared = others.clone().all(|option| option.setup == first.setup);
    if others.next().is_none() {
        write!(f, "(machine: {}, duration: {}", quoted(first.machine), number(first.expected))?;
    } else {
        let tuple = |NamedOption { machine, expected, setup }| {
            let setup =
                if is_setup_shared { String::new() } else { format!(", {}", number(setup)) };
            format!("({}, {}{setup})", quoted(machine), number(expected))
        };
        write!(f, "(options: [{}]", commas(options.map(tuple)))?;
    }
    if is_setup_shared {
        field(f, "setup", unless_zero(first.setup).map(number))?;
    }
    Ok(())
}
