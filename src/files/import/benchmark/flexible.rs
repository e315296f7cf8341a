//! The flexible job shop's formats, in which an operation is a count of options and then that many
//! `machine duration` pairs.
//!
//! In Brandimarte's, a job is a count of operations and then those. Birgin's is in `graph`.

use std::ops::Range;

use super::numbered::{Numbered, Step, machine};
use crate::files::import::error::ImportError;
use crate::files::import::report::Report;
use crate::files::import::source::Source;
use crate::shop::{Invalid, MAX_OPERATIONS, Shop};
use crate::words::count;

/// A line's number, and its text without any comment.
pub type Line<'a> = (usize, &'a str);

/// An operation's `machine duration` pairs, as they are written.
pub struct Written<'a> {
    line: usize,
    pairs: Vec<[&'a str; 2]>,
}

/// Routes whose counts add up, and whose machines and durations are not yet read.
pub struct Routes<'a>(pub Vec<Vec<Written<'a>>>);

pub fn words<'a>(lines: &[Line<'a>]) -> impl Iterator<Item = Line<'a>> {
    lines.iter().flat_map(|&(number, line)| line.split_whitespace().map(move |it| (number, it)))
}

/// Returns the count with its line.
fn take_count<'a>(
    words: &mut impl Iterator<Item = Line<'a>>,
    what: &str,
) -> Result<(usize, usize), String> {
    let (line, word) = words.next().ok_or_else(|| format!("the count of {what} is missing"))?;
    match word.parse() {
        Ok(count @ 1..=MAX_OPERATIONS) => Ok((line, count)),
        _ => Err(format!("\"{word}\" is not a count of {what}")),
    }
}

pub fn take_operation<'a>(
    words: &mut impl Iterator<Item = Line<'a>>,
) -> Result<Written<'a>, String> {
    let (line, options) = take_count(words, "machines")?;
    let mut take_pair = || Some([words.next()?.1, words.next()?.1]);
    let pairs: Option<_> = (0..options).map(|_| take_pair()).collect();
    let why = || format!("it ends before its {} of machine and duration", count(options, "pair"));
    Ok(Written { line, pairs: pairs.ok_or_else(why)? })
}

fn take_job<'a>(words: &mut impl Iterator<Item = Line<'a>>) -> Result<Vec<Written<'a>>, String> {
    let (_, operations) = take_count(words, "operations")?;
    let take = |step| take_operation(words).map_err(|why| format!("step {step}: {why}"));
    (1..=operations).map(take).collect()
}

fn job_on(line: Line<'_>) -> Result<Vec<Written<'_>>, String> {
    let lines = [line];
    let mut words = words(&lines);
    let job = take_job(&mut words)?;
    match words.count() {
        0 => Ok(job),
        left => {
            Err(format!("its {} leave {} over", count(job.len(), "step"), count(left, "number")))
        }
    }
}

/// Whether the line's counts add up to a job.
pub fn is_job(line: Line) -> bool {
    job_on(line).is_ok()
}

impl<'a> Routes<'a> {
    pub fn a_line_each(
        source: Source,
        lines: &[Line<'a>],
        report: &mut Report,
    ) -> Result<Self, ImportError> {
        let job = |(job, &line): (usize, &Line<'a>)| {
            report.keep(
                job_on(line).map_err(|why| source.fault_on(line.0, format!("job {job}: {why}"))),
            )
        };
        let routes = (1..).zip(lines).filter_map(job).collect();
        report.check().map(|()| Self(routes))
    }

    /// Jobs whose lines are broken anywhere. `None` unless the counts use up every number.
    pub fn wrapped(lines: &[Line<'a>], jobs: usize) -> Option<Self> {
        let mut words = words(lines);
        let routes = (0..jobs).map(|_| take_job(&mut words).ok()).collect::<Option<_>>()?;
        words.next().is_none().then_some(Self(routes))
    }

    /// Machines count from 1, unless there is a machine 0.
    pub fn numbering(&self, machines: usize) -> Range<usize> {
        let first = usize::from(!self.uses("0"));
        first..first + machines
    }

    pub fn uses(&self, machine: &str) -> bool {
        self.0.iter().flatten().flat_map(|it| &it.pairs).any(|pair| pair[0] == machine)
    }

    /// `header` is the number of the line that counts the machines.
    pub fn shop(
        &self,
        source: Source,
        header: usize,
        machines: Range<usize>,
        report: &mut Report,
    ) -> Result<Shop, ImportError> {
        let options = self.0.iter().flatten().map(|operation| operation.pairs.len()).sum();
        let numbered = Numbered::new(source, machines.clone(), options);
        let mut shop = numbered.map_err(|why| source.fault_on(header, why))?;
        report.note(format!(
            "This is a flexible job shop, whose machines are numbered from {}.",
            machines.start
        ));
        for (job, written) in self.0.iter().enumerate() {
            let step = |operation: &Written| {
                let fault =
                    |why| source.fault_on(operation.line, format!("job {}: {why}", job + 1));
                operation.read(&machines).map_err(fault)
            };
            let route: Result<Vec<_>, _> = written.iter().map(step).collect();
            let fault = |why| source.fault_on(written[0].line, why);
            report.keep(route.and_then(|route| shop.add(job, &route).map_err(fault)));
        }
        shop.finish(source, report)
    }
}

impl Written<'_> {
    fn read(&self, machines: &Range<usize>) -> Result<Step, Invalid> {
        self.pairs
            .iter()
            .map(|[name, time]| Ok((machine(name, machines)?, time.parse()?)))
            .collect()
    }
}
