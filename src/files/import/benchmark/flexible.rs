//! The flexible job shop's formats, in which an operation is a count of options and then that many
//! `machine duration` pairs.
//!
//! In Brandimarte's, a job is a count of operations and then those. Birgin's is in `graph`.

use std::ops::Range;

use super::fragment::Fragment;
use super::numbered::{NumberedOption, NumberedShop, NumberedStep};
use crate::files::import::error::ImportError;
use crate::files::import::report::Report;
use crate::files::import::source::Source;
use crate::shop::{Invalid, MAX_OPERATIONS, Shop};
use crate::words::count;

/// An operation as it is written.
pub struct RawOperation<'a> {
    line: usize,
    options: Vec<RawOption<'a>>,
}

struct RawOption<'a> {
    machine: &'a str,
    duration: &'a str,
}

/// Routes whose counts add up, and whose machines and durations are not yet read.
pub struct RawRoutes<'a>(pub Vec<Vec<RawOperation<'a>>>);

/// How many of `what` follow.
fn count_in(word: Fragment, what: &str) -> Result<usize, String> {
    match word.text.parse() {
        Ok(count @ 1..=MAX_OPERATIONS) => Ok(count),
        _ => Err(format!("\"{}\" is not a count of {what}", word.text)),
    }
}

pub fn take_operation<'a>(
    words: &mut impl Iterator<Item = Fragment<'a>>,
) -> Result<RawOperation<'a>, String> {
    let first = words.next().ok_or("the count of machines is missing")?;
    let pairs = count_in(first, "machines")?;
    let mut take_option =
        || Some(RawOption { machine: words.next()?.text, duration: words.next()?.text });
    let Some(options) = (0..pairs).map(|_| take_option()).collect() else {
        return Err(format!("it ends before its {} of machine and duration", count(pairs, "pair")));
    };
    Ok(RawOperation { line: first.line, options })
}

fn take_job<'a>(
    words: &mut impl Iterator<Item = Fragment<'a>>,
) -> Result<Vec<RawOperation<'a>>, String> {
    let first = words.next().ok_or("the count of operations is missing")?;
    let operations = count_in(first, "operations")?;
    let take = |step| take_operation(words).map_err(|why| format!("step {step}: {why}"));
    (1..=operations).map(take).collect()
}

fn job_on(line: Fragment<'_>) -> Result<Vec<RawOperation<'_>>, String> {
    let mut words = line.words();
    let job = take_job(&mut words)?;
    let left = words.count();
    if left > 0 {
        return Err(format!(
            "its {} leave {} over",
            count(job.len(), "step"),
            count(left, "number")
        ));
    }
    Ok(job)
}

/// Whether the line's counts add up to a job.
pub fn is_job(line: Fragment) -> bool {
    job_on(line).is_ok()
}

impl<'a> RawRoutes<'a> {
    pub fn a_line_each(
        source: Source,
        lines: &[Fragment<'a>],
        report: &mut Report,
    ) -> Result<Self, ImportError> {
        let mut routes = Vec::new();
        for (job, &text) in (1..).zip(lines) {
            let fault = |why| source.fault_on(text.line, format!("job {job}: {why}"));
            routes.extend(report.keep(job_on(text).map_err(fault)));
        }
        report.check()?;
        Ok(Self(routes))
    }

    /// Jobs whose lines are broken anywhere. `None` unless the counts use up every number.
    pub fn wrapped(lines: &[Fragment<'a>], jobs: usize) -> Option<Self> {
        let mut words = lines.iter().copied().flat_map(Fragment::words);
        let routes = (0..jobs).map(|_| take_job(&mut words).ok()).collect::<Option<_>>()?;
        words.next().is_none().then_some(Self(routes))
    }

    /// Machines count from 1, unless there is a machine 0.
    pub fn numbering(&self, machines: usize) -> Range<usize> {
        let first = usize::from(!self.uses("0"));
        first..first + machines
    }

    pub fn uses(&self, machine: &str) -> bool {
        self.0.iter().flatten().flat_map(|it| &it.options).any(|option| option.machine == machine)
    }

    /// `header` is the number of the line that counts the machines.
    pub fn shop(
        &self,
        source: Source,
        header: usize,
        machines: Range<usize>,
        report: &mut Report,
    ) -> Result<Shop, ImportError> {
        let options = self.0.iter().flatten().map(|operation| operation.options.len()).sum();
        let numbered = NumberedShop::new(source, machines.clone(), options);
        let mut shop = numbered.map_err(|why| source.fault_on(header, why))?;
        report.note(format!(
            "This is a flexible job shop, whose machines are numbered from {}.",
            machines.start
        ));
        for (job, written) in self.0.iter().enumerate() {
            let step = |operation: &RawOperation| {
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

impl RawOperation<'_> {
    fn read(&self, machines: &Range<usize>) -> Result<NumberedStep, Invalid> {
        let read = |it: &RawOption| NumberedOption::read(it.machine, it.duration, machines);
        self.options.iter().map(read).collect()
    }
}
