//! Reading the lines that change one step: its times, its options and what it needs.

use super::Edit;
use super::parse::optional;
use super::words::{OpOrJob, Words};
use crate::shop::{Invalid, Need, OpId, Time};

pub(super) fn time_line(words: &mut Words) -> Result<Edit, Invalid> {
    let op = words.op()?;
    let times = words.shop.op(op).options.iter().map(|option| option.expected);
    Ok(Edit::Time(op, new_time(words, times)?))
}

pub(super) fn option_line(words: &mut Words) -> Result<Edit, Invalid> {
    let shop = words.shop;
    let op = words.op()?;
    let resource = words.resource()?;
    let is_meant = |machine| shop.members(resource).any(|member| member == machine);
    let meant = shop.given_options(op).filter(|&(machine, _)| is_meant(machine));
    let times = meant.map(|(_, option)| option.expected);
    Ok(Edit::Option(op, resource, optional(words, |words| new_time(words, times))?))
}

pub(super) fn setup_line(words: &mut Words) -> Result<Edit, Invalid> {
    let op = words.op()?;
    let setups = words.shop.op(op).options.iter().map(|option| option.setup);
    let setup = optional(words, |words| new_time(words, setups))?;
    Ok(Edit::Setup(op, setup.unwrap_or_default()))
}

pub(super) fn wait_line(words: &mut Words) -> Result<Edit, Invalid> {
    let op = words.op()?;
    let present = std::iter::once(words.shop.op(op).wait);
    let wait = optional(words, |words| new_time(words, present))?;
    Ok(Edit::Wait(op, wait.unwrap_or_default()))
}

pub(super) fn needs_line(words: &mut Words) -> Result<Edit, Invalid> {
    let op = words.op()?;
    Ok(match optional(words, needed)? {
        Some(needed) => Edit::Need(Need { op, needed }),
        None => Edit::DropNeed(op, None),
    })
}

/// To need a job is to need its last step.
pub(super) fn needed(words: &mut Words) -> Result<OpId, Invalid> {
    Ok(match words.op_or_job()? {
        OpOrJob::Op(op) => op,
        OpOrJob::Job(job) => words.shop.job(job).last_op(),
    })
}

/// An expected time. A signed one counts from the present `times`, which must then be one.
fn new_time(words: &mut Words, times: impl Iterator<Item = Time> + Clone) -> Result<Time, Invalid> {
    if !words.is_relative() {
        return words.length();
    }
    match (times.clone().min(), times.max()) {
        (Some(least), Some(most)) if least == most => Ok(least + words.length()?),
        (Some(_), _) => Err(Invalid::new(
            "its options differ in time, so + and - have nothing to count from; give an amount without a sign",
        )),
        (None, _) => Err(words.misuse("there is no time to count + or - from")),
    }
}
