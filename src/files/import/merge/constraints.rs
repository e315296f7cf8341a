//! Carrying constraints and variability over to the merged shop.

use std::collections::{HashMap, HashSet};

use super::draft::Origins;
use super::summary::Summary;
use crate::shop::{Constraint, Edit, Invalid, OpId, Scope, Shop};

/// For each of the merged shop's constraints, the scenario's that it was.
pub type ImposedAs = HashMap<Constraint, Constraint>;

/// The shop has its progress.
pub fn carry(
    old: &Shop,
    origins: &Origins,
    shop: &mut Shop,
    summary: &mut Summary,
) -> Result<ImposedAs, Invalid> {
    let has_just_started =
        |op| shop.progress().contains_key(&op) && origins.record(old, op).is_none();
    let mut carried = Vec::new();
    for &constraint in old.constraints() {
        let job = |job| shop.job_named(&old.job(job).name);
        match constraint.renumbered(|op| origins.carried[op], job, Some) {
            Some(new) if held_back(new).is_some_and(has_just_started) => {
                summary.lapse(old, constraint)
            }
            Some(new) => carried.push((new, constraint)),
            None => summary.lift(old, constraint),
        }
    }
    shop.impose_those_that_apply(carried.iter().map(|&(new, _)| new));
    let imposed: HashSet<_> = shop.constraints().iter().collect();
    for &(_, constraint) in carried.iter().filter(|(new, _)| !imposed.contains(new)) {
        summary.lift(old, constraint);
    }
    shop.carry_freeze(old, |op| origins.carried[op]);
    carry_variability(old, origins, shop)?;
    Ok(carried.into_iter().collect())
}

/// The operation whose start it governs. Once that has started, it has nothing more to say.
fn held_back(constraint: Constraint) -> Option<OpId> {
    use Constraint::{After, Assign, By, Forbid, ForceAfter, ForceBy, Order, Pin};
    match constraint {
        Pin(op, _) | After(op, _) | By(op, _) | ForceAfter(op, _) | ForceBy(op, _) => Some(op),
        Order(_, op) | Assign(op, _) | Forbid(op, _) => Some(op),
        _ => None,
    }
}

fn carry_variability(old: &Shop, origins: &Origins, shop: &mut Shop) -> Result<(), Invalid> {
    let variability = old.variability();
    for (&scope, &distribution) in &variability.distributions {
        let scope = match scope {
            Scope::Op(op) => origins.carried[op].map(Scope::Op),
            other => Some(other),
        };
        scope.map_or(Ok(()), |scope| shop.apply(&Edit::Vary(scope, Some(distribution))))?;
    }
    shop.apply(&Edit::Arrivals(variability.arrivals))
}
