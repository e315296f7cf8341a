//! The formats in which researchers and teachers pass shops around.

mod json;
mod lekin;
mod standard;

use super::{Answer, ImportError, Question, Report, Source};
use crate::shop::{Edit, Invalid, JobSpec, MAX_OPERATIONS, Shop, StepSpec, Time, Weight};
use crate::words::{count, list, suggestion};

/// A header may count this many machines more than the jobs could use.
const SPARE_MACHINES: usize = 1000;

/// `None` means that the text is in none of these formats, or that flags call it a table.
pub fn read(source: Source, text: &str, report: &mut Report) -> Option<Result<Shop, ImportError>> {
    let read = if !source.options.columns.is_empty() || source.options.routings.is_some() {
        return None;
    } else if json::recognises(text) {
        json::read
    } else if lekin::recognises(text) {
        lekin::read
    } else if standard::recognises(text) {
        standard::read
    } else {
        return None;
    };
    Some(read(source, text, report))
}

/// Picks one of a file's instances, each of which has a name and a description.
fn choose<'a>(
    source: Source,
    instances: impl Iterator<Item = (&'a str, String)> + Clone,
) -> Result<usize, ImportError> {
    let names = instances.clone().map(|(name, _)| name);
    let why = match (&source.options.instance, names.clone().count()) {
        (None, 1) => return Ok(0),
        (None, all) => format!("it holds {}", count(all, "instance")),
        (Some(wanted), _) => match names.clone().position(|n| n.eq_ignore_ascii_case(wanted)) {
            Some(place) => return Ok(place),
            None => format!("it has no instance {wanted}{}", suggestion(wanted, names.clone())),
        },
    };
    let stop = if why.ends_with('?') { "" } else { "." };
    let why = format!("{why}{stop}");
    let error = source.fault(format!("{why} Add --instance with one of {}", list(names, 170)));
    let choices = instances.map(|(name, about)| Answer::Instance(name.into()).meaning(about));
    let (prompt, why) = ("Which instance?".into(), format!("{}: {why}", source.path.display()));
    Err(error.asking(Question::Choose { prompt, why, choices: choices.collect() }))
}

/// A shop whose jobs and machines have only numbers: jobs become 1, 2, ... and machines M0, M1, ...
struct Numbered {
    shop: Shop,
}

impl Numbered {
    /// `operations` is at least as many as the file holds.
    fn new(
        source: Source,
        machines: std::ops::Range<usize>,
        operations: usize,
    ) -> Result<Self, Invalid> {
        if machines.len() > operations.min(MAX_OPERATIONS) + SPARE_MACHINES {
            let (machines, operations) = (machines.len(), count(operations, "operation"));
            return Err(Invalid::new(format!("{machines} machines is absurd for {operations}")));
        }
        let mut shop = source.empty_shop(source.options.start);
        machines
            .map(|m| shop.add_machine(&format!("M{m}")))
            .try_for_each(|added| added.map(drop))?;
        Ok(Self { shop })
    }

    fn add(&mut self, job: usize, route: &[(usize, Time)]) -> Result<(), Invalid> {
        let step = |&(machine, expected): &(usize, Time)| StepSpec {
            machine: format!("M{machine}"),
            expected,
            actual: None,
        };
        let (name, route) = ((job + 1).to_string(), route.iter().map(step).collect());
        self.shop.add_job(&JobSpec { name, route, ..JobSpec::default() }).map(drop)
    }

    /// With a due factor, jobs get the weights of the literature on weighted tardiness.
    fn finish(mut self, source: Source, report: &mut Report) -> Result<Shop, ImportError> {
        report.check()?;
        if source.options.due_factor.is_some() {
            let jobs = self.shop.jobs().len();
            let fifths = |n: usize| (jobs * n * 2 + 5) / 10;
            for job in 0..jobs {
                let weight = match job {
                    _ if job < fifths(1) => 4.0,
                    _ if job < fifths(1) + fifths(3) => 2.0,
                    _ => 1.0,
                };
                Weight::from_f64(weight)
                    .and_then(|weight| self.shop.apply(&Edit::Weight(job.into(), weight)))
                    .map_err(|why| source.fault(why))?;
            }
            report.note("Weights are 4, 2 and 1 for the first 20%, next 60% and last 20% of jobs.");
        }
        Ok(self.shop)
    }
}
