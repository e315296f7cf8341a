//! Reading `freeze`, `frozen` and `thaw` lines.

use super::Edit;
use super::parse::{from_now, optional};
use super::words::Words;
use crate::shop::{Constraint, Frozen, Invalid, Thaw};

pub(super) fn freeze_line(words: &mut Words) -> Result<Edit, Invalid> {
    let Some(until) = optional(words, from_now)? else { return Ok(Edit::Thaw(Thaw::All)) };
    let work = (words.planned.work_before)(until).ok_or(Invalid::new(
        "there is no current plan to freeze; make one first, and save it in a .ron file",
    ))?;
    Ok(Edit::Freeze(until, work))
}

pub(super) fn frozen_line(words: &mut Words) -> Result<Edit, Invalid> {
    if words.keyword("before") {
        return Ok(Edit::Impose(Constraint::Freeze(from_now(words)?)));
    }
    let op = words.op()?;
    let machine = words.shop.find_machine(&words.word("the machine")?.text)?;
    Ok(Edit::Frozen(Frozen { op, machine, start: from_now(words)? }))
}

pub(super) fn thaw_line(words: &mut Words) -> Result<Edit, Invalid> {
    if words.keyword("from") {
        return Ok(Edit::Thaw(Thaw::From(from_now(words)?)));
    }
    Ok(Edit::Thaw(Thaw::Op(words.op()?)))
}
