//! Carrying constraints and variability over to the merged shop.

use std::collections::{HashMap, HashSet};

use super::lineage::Lineage;
use super::summary::MergeSummary;
use crate::shop::{Constraint, Edit, Invalid, OpId, Scope, Shop};

/// For each of the merged shop's constraints, the scenario's that it was.
pub type ImposedAs = HashMap<Constraint, Constraint>;

/// The merged `shop` must have its progress by now.
pub fn carry(
    old: &Shop,
    lineage: &Lineage,
    shop: &mut Shop,
    summary: &mut MergeSummary,
) -> Result<ImposedAs, Invalid> {
    let has_just_started =
        |op| shop.progress().contains_key(&op) && lineage.record(old, op).is_none();
    // Each as it is in the merged shop, and as it was.
    let mut carried = Vec::new();
    for &constraint in old.constraints() {
        let job = |job| shop.job_named(&old.job(job).name);
        match constraint.renumbered(|op| lineage.carried[op], job, Some) {
            Some(new) if held_back(new).is_some_and(has_just_started) => {
                summary.lapse(old, constraint);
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
    shop.carry_freeze(old, |op| lineage.carried[op]);
    carry_variability(old, lineage, shop)?;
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

fn carry_variability(old: &Shop, lineage: &Lineage, shop: &mut Shop) -> Result<(), Invalid> {
    let variability = old.variability();
    for (&scope, &distribution) in &variability.distributions {
        let scope = match scope {
            Scope::Op(op) => lineage.carried[op].map(Scope::Op),
            other => Some(other),
        };
        if let Some(scope) = scope {
            shop.apply(&Edit::Vary(scope, Some(distribution)))?;
        }
    }
    shop.apply(&Edit::Arrivals(variability.arrivals))
}
