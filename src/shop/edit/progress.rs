//! Reading `started` and `finished` lines, which may leave the machine unsaid.

use super::Edit;
use super::parse::{from_now, optional};
use super::words::Words;
use crate::shop::{Clock, Invalid, MachineId, OpId, Progress, Resource, Shop, Time};
use crate::words::list;

pub(super) fn started(op: OpId, words: &mut Words) -> Result<Edit, Invalid> {
    let record = optional(words, |words| {
        let start = from_now(words)?;
        Ok(Progress { machine: machine(op, start, None, words)?, start, end: None })
    })?;
    Ok(Edit::Progress(op, record))
}

/// The start can be left out when it is on record.
pub(super) fn finished(op: OpId, words: &mut Words) -> Result<Edit, Invalid> {
    let first = from_now(words)?;
    let is_only_time = words.peek().is_none_or(|word| word.is("on"));
    let ran = match words.shop.progress().get(&op) {
        Some(record) if is_only_time => record.start..first,
        _ => first..words.moment(Clock::closing, Some(first))?,
    };
    let machine = machine(op, ran.start, Some(ran.end), words)?;
    Ok(Edit::Progress(op, Some(Progress { machine, start: ran.start, end: Some(ran.end) })))
}

/// What the line says, or else the record, or else the current plan.
fn machine(
    op: OpId,
    start: Time,
    end: Option<Time>,
    words: &mut Words,
) -> Result<MachineId, Invalid> {
    let shop = words.shop;
    if words.keyword("on") {
        return shop.find_machine(&words.word("the machine")?.text);
    }
    if let Some(record) = shop.progress().get(&op) {
        return Ok(record.machine);
    }
    if let Some(machine) = shop.sole_machine(op) {
        return Ok(machine);
    }
    let allowed = shop.allowed(op);
    let planned = (words.planned.machine)(op).filter(|machine| allowed.contains(machine));
    planned.or_else(|| any_free(shop, op, &allowed, start, end)).ok_or_else(|| {
        let names = list(allowed.iter().map(|&machine| &shop.machine(machine).name), 6);
        let example = super::quote(&shop.machine(allowed[0]).name);
        Invalid::new(format!(
            "{} can run on {names}, and no plan says which it was; add the machine, like \"on {example}\"",
            shop.op_name(op)
        ))
    })
}

/// A machine that was free for the work, if it makes no difference which.
fn any_free(
    shop: &Shop,
    op: OpId,
    allowed: &[MachineId],
    start: Time,
    end: Option<Time>,
) -> Option<MachineId> {
    let &first = allowed.first()?;
    if allowed.len() == 1 {
        return Some(first);
    }
    if !are_interchangeable(shop, allowed) {
        return None;
    }
    let end = end.unwrap_or(Time::NEVER);
    let is_apart =
        |record: &Progress| end <= record.start || record.end.is_some_and(|ended| ended <= start);
    let is_free = |&machine: &MachineId| {
        let others = shop.progress().iter().filter(|&(&other, _)| other != op);
        others.map(|(_, record)| record).filter(|record| record.machine == machine).all(is_apart)
    };
    allowed.iter().copied().find(is_free).or(Some(first))
}

/// Whether they are one centre's, with the same hours and changeovers, and no step or constraint
/// tells them apart. It reads the whole shop.
fn are_interchangeable(shop: &Shop, machines: &[MachineId]) -> bool {
    let [first, ref others @ ..] = *machines else { return false };
    let restrictions = shop.restrictions();
    let mounted = shop.mounted();
    let own_rules = |machine| shop.changeover_rules().get(&Some(Resource::Machine(machine)));
    let is_alike_for = |op, other| {
        shop.expected_on(op, other) == shop.expected_on(op, first)
            && restrictions.allow(op, other) == restrictions.allow(op, first)
    };
    let is_alike = |&other: &MachineId| {
        shop.calendar(other) == shop.calendar(first)
            && mounted[other] == mounted[first]
            && own_rules(other) == own_rules(first)
            && shop.ops().keys().all(|op| is_alike_for(op, other))
    };
    shop.machine(first).centre.is_some() && others.iter().all(is_alike)
}
