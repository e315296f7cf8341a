//! Reading the lines about families and changeovers.

use super::Edit;
use super::parse::optional;
use super::words::{OpOrJob, Words};
use crate::shop::{Changeover, Family, Invalid, Pattern};

pub(super) fn family_line(words: &mut Words) -> Result<Edit, Invalid> {
    let named = words.op_or_job()?;
    let family = optional(words, family)?;
    Ok(match named {
        OpOrJob::Op(op) => Edit::Family(op, family),
        OpOrJob::Job(job) => Edit::JobFamily(job, family),
    })
}

pub(super) fn changeover_line(words: &mut Words) -> Result<Edit, Invalid> {
    let place = if words.keyword("all") { None } else { Some(words.resource()?) };
    let from = pattern(words)?;
    let to = pattern(words)?;
    Ok(Edit::Changeover(Changeover { place, from, to }, optional(words, |words| words.length())?))
}

fn pattern(words: &mut Words) -> Result<Pattern, Invalid> {
    Ok(Pattern::parse(&family(words)?))
}

/// A family is spelt as the shop has it, if letter case is all that differs and it is not quoted.
pub(super) fn family(words: &mut Words) -> Result<Family, Invalid> {
    let word = words.word("the family")?;
    let known = words.shop.family_like(&word.text).filter(|family| word.is(family));
    Ok(known.cloned().unwrap_or_else(|| word.text.as_str().into()))
}
