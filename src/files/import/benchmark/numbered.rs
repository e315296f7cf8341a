//! Building a shop from a format that has no names.

use std::ops::Range;

use crate::files::import::error::ImportError;
use crate::files::import::report::Report;
use crate::files::import::source::Source;
use crate::shop::{
    Edit, Invalid, JobSpec, MAX_OPERATIONS, OptionSpec, Shop, StepSpec, Time, Weight,
};
use crate::words::count;

/// A header may count this many machines more than the jobs could use. It is a guard against
/// a mistyped count, and a judgement.
const SPARE_MACHINES: usize = 1000;

/// A machine that can do a step, and the time there.
pub struct NumberedOption {
    pub machine: usize,
    pub duration: Time,
}

pub type NumberedStep = Vec<NumberedOption>;

impl NumberedOption {
    /// The machine must be one of `all`.
    pub fn read(machine: &str, duration: &str, all: &Range<usize>) -> Result<Self, Invalid> {
        Ok(Self { machine: machine_number(machine, all)?, duration: duration.parse()? })
    }
}

/// A shop whose jobs and machines have only numbers: jobs become 1, 2, ... and machines M0, M1, ...
pub struct NumberedShop {
    shop: Shop,
}

impl NumberedShop {
    /// `operations` is at least as many as the file holds, counting each of their options.
    pub fn new(source: Source, machines: Range<usize>, operations: usize) -> Result<Self, Invalid> {
        if machines.len() > operations.min(MAX_OPERATIONS) + SPARE_MACHINES {
            let machines = machines.len();
            let operations = count(operations, "operation");
            return Err(Invalid::new(format!("{machines} machines is absurd for {operations}")));
        }
        let mut shop = source.empty_shop(source.options.start);
        for machine in machines {
            shop.add_machine(&format!("M{machine}"))?;
        }
        Ok(Self { shop })
    }

    pub fn add(&mut self, job: usize, route: &[NumberedStep]) -> Result<(), Invalid> {
        let option = |it: &NumberedOption| OptionSpec::new(format!("M{}", it.machine), it.duration);
        let step = |step: &NumberedStep| StepSpec {
            options: step.iter().map(option).collect(),
            ..StepSpec::default()
        };
        let name = (job + 1).to_string();
        let route = route.iter().map(step).collect();
        self.shop.add_job(&JobSpec { name, route, ..JobSpec::default() }).map(drop)
    }

    /// With a due factor, jobs get the weights of the literature on weighted tardiness.
    pub fn finish(mut self, source: Source, report: &mut Report) -> Result<Shop, ImportError> {
        report.check()?;
        if source.options.due_factor.is_some() {
            let jobs = self.shop.jobs().len();
            for job in 0..jobs {
                Weight::from_f64(conventional_weight(job, jobs))
                    .and_then(|weight| self.shop.apply(&Edit::Weight(job.into(), weight)))
                    .map_err(|why| source.fault(why))?;
            }
            report.note("Weights are 4, 2 and 1 for the first 20%, next 60% and last 20% of jobs.");
        }
        Ok(self.shop)
    }
}

/// `job` is a place among so many `jobs`.
fn conventional_weight(job: usize, jobs: usize) -> f64 {
    let rounded_fifths = |fifths: usize| (jobs * fifths * 2 + 5) / 10;
    if job < rounded_fifths(1) {
        4.0
    } else if job < rounded_fifths(1) + rounded_fifths(3) {
        2.0
    } else {
        1.0
    }
}

/// The number of one of `all` the machines.
pub fn machine_number(word: &str, all: &Range<usize>) -> Result<usize, Invalid> {
    word.parse().ok().filter(|machine| all.contains(machine)).ok_or_else(|| {
        let first = all.start;
        let last = all.end - 1;
        Invalid::new(format!("there is no machine \"{word}\"; they run from {first} to {last}"))
    })
}
