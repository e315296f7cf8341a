//! A small set of constraints that no plan can keep together.

use std::collections::HashSet;

use super::reason;
use super::search::is_impossible;
use crate::shop::{Constraint, Problem, Shop};

/// Nodes times tasks that the search for a proof may spend.
const EFFORT: u64 = 1_000_000;
/// A set this small is worth a search for each member that might be spared.
const FEW: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{why}")]
pub struct Conflict {
    /// In the order in which they were imposed. No plan keeps them all.
    pub constraints: Vec<Constraint>,
    /// In the shop's terms: "6.1 pinned at 0 holds E until 22; 7.1 is pinned at 10".
    pub why: String,
}

/// Finds constraints that are proved to conflict. `None` does not prove that a plan exists.
pub fn conflict(shop: &Shop, stop: &dyn Fn() -> bool) -> Option<Conflict> {
    let mut suspects: Vec<_> = shop.constraints().iter().copied().filter(restricts).collect();
    if !suspects.iter().any(can_fail) {
        return None;
    }
    let nodes = EFFORT / shop.ops().len().max(1) as u64;
    let clash = |kept: &[Constraint], nodes| {
        kept.iter().any(can_fail) && is_impossible(&Problem::new(&keeping(shop, kept)), nodes, stop)
    };
    if clash(&suspects, 0) {
        whittle(&mut suspects, stop, |kept| clash(kept, 0));
        if suspects.len() <= FEW {
            whittle(&mut suspects, stop, |kept| clash(kept, nodes / FEW as u64));
        }
    } else if clash(&suspects, nodes) {
        whittle(&mut suspects, stop, |kept| clash(kept, nodes / 4));
    } else {
        return None;
    }
    Some(Conflict { why: reason::why(&keeping(shop, &suspects), &suspects), constraints: suspects })
}

/// Whether it can have a part in a conflict.
fn restricts(constraint: &Constraint) -> bool {
    can_fail(constraint)
        || matches!(
            constraint,
            Constraint::After(..)
                | Constraint::Down(..)
                | Constraint::Assign(..)
                | Constraint::Forbid(..)
        )
}

/// Whether waiting long enough may not be a way to keep it.
fn can_fail(constraint: &Constraint) -> bool {
    use Constraint::{By, Firm, Freeze, Order, Pin};
    matches!(constraint, Pin(..) | By(..) | Order(..) | Firm(_) | Freeze(_))
}

/// The shop without its other restrictions. Overtime, overlaps and extra shifts stay.
pub(super) fn keeping(shop: &Shop, kept: &[Constraint]) -> Shop {
    let kept: HashSet<_> = kept.iter().collect();
    let mut shop = shop.clone();
    shop.lift(|constraint| restricts(&constraint) && !kept.contains(&constraint));
    shop
}

/// Drops ever shorter runs of suspects for as long as the rest still clash. The oldest go first,
/// so the edit that brought the conflict about is among those that stay.
fn whittle(
    suspects: &mut Vec<Constraint>,
    stop: &dyn Fn() -> bool,
    clash: impl Fn(&[Constraint]) -> bool,
) {
    let mut run = suspects.len();
    while run > 1 {
        run = run.div_ceil(2);
        let mut at = 0;
        while at < suspects.len() && !stop() {
            let rest = [&suspects[..at], &suspects[suspects.len().min(at + run)..]].concat();
            if clash(&rest) {
                *suspects = rest;
            } else {
                at += run;
            }
        }
    }
}
