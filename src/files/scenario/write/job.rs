//! Writing a job, and telling whether two would be written alike.

use std::fmt::{self, Formatter};

use super::step::steps;
use super::values::{details, field, moment, quoted, unless_zero};
use crate::shop::{Job, JobSpec, Quantity, Shop, Time, Weight};

/// The fields of a job that an export can give.
#[derive(PartialEq)]
pub struct Heading<'a> {
    name: &'a str,
    release: Time,
    due: Option<Time>,
    weight: Weight,
    known: Time,
    quantity: Option<Quantity>,
}

impl<'a> Heading<'a> {
    pub fn of(job: &'a Job) -> Self {
        let &Job { ref name, release, due, weight, known, quantity, .. } = job;
        Self { name, release, due, weight, known, quantity }
    }

    pub fn of_spec(job: &'a JobSpec) -> Self {
        let &JobSpec { ref name, release, due, weight, known, quantity, .. } = job;
        Self { name, release, due, weight, known, quantity }
    }

    /// Leaves the job's bracket open.
    pub fn write(&self, f: &mut Formatter, shop: &Shop) -> fmt::Result {
        let at = |time| moment(shop, time);
        write!(f, "(name: {}", quoted(self.name))?;
        field(f, "release", unless_zero(self.release).map(at))?;
        field(f, "due", self.due.map(at))?;
        field(f, "weight", (self.weight != Weight::ONE).then_some(self.weight))?;
        field(f, "known", unless_zero(self.known).map(at))?;
        field(f, "quantity", self.quantity)
    }
}

pub fn job(f: &mut Formatter, shop: &Shop, job: &Job) -> fmt::Result {
    f.write_str("        ")?;
    Heading::of(job).write(f, shop)?;
    field(f, "lot", job.lot.as_ref().map(|lot| format!("({}, {})", quoted(&lot.name), lot.share)))?;
    details(f, &job.details)?;
    writeln!(f, ", route: [")?;
    steps(shop, job).try_for_each(|step| writeln!(f, "            {step},"))?;
    writeln!(f, "        ]),")
}

pub fn are_alike((here, one): (&Shop, &Job), (there, other): (&Shop, &Job)) -> bool {
    here.clock() == there.clock()
        && Heading::of(one) == Heading::of(other)
        && one.lot == other.lot
        && one.details == other.details
        && steps(here, one).eq(steps(there, other))
}
