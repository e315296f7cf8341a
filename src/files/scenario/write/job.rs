//! Writing a job, and telling whether two would be written alike.

use std::fmt::{self, Display, Formatter};

use super::step::steps;
use super::values::{details, field, moment, quoted, unless_zero};
use crate::shop::{Job, JobSpec, Quantity, Shop, Time, Weight};

/// The fields of a job that an export can give.
#[derive(PartialEq)]
pub struct JobFields<'a> {
    name: &'a str,
    release: Time,
    due: Option<Time>,
    weight: Weight,
    known: Time,
    quantity: Option<Quantity>,
}

impl<'a> JobFields<'a> {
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

/// A job with its route.
#[derive(Clone, Copy)]
pub struct JobLines<'a> {
    pub shop: &'a Shop,
    pub job: &'a Job,
}

impl Display for JobLines<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Self { shop, job } = *self;
        f.write_str("        ")?;
        JobFields::of(job).write(f, shop)?;
        field(
            f,
            "lot",
            job.lot.as_ref().map(|lot| format!("({}, {})", quoted(&lot.name), lot.share)),
        )?;
        details(f, &job.details)?;
        writeln!(f, ", route: [")?;
        steps(shop, job).try_for_each(|step| writeln!(f, "            {step},"))?;
        writeln!(f, "        ]),")
    }
}

/// Equal ones have the same text.
impl PartialEq for JobLines<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.shop.clock() == other.shop.clock()
            && JobFields::of(self.job) == JobFields::of(other.job)
            && self.job.lot == other.job.lot
            && self.job.details == other.job.details
            && steps(self.shop, self.job).eq(steps(other.shop, other.job))
    }
}
