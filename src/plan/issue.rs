//! The plan that the floor has been given. It is a kept plan with a name of its own, so it is
//! saved, merged and compared like any other.

use super::NamedPlan;

pub const ISSUED: &str = "issued";
/// The one that it replaced, so that a change list can still be made after the new lists.
const ISSUED_BEFORE: &str = "issued-before";

pub fn issued(plans: &[NamedPlan]) -> Option<&NamedPlan> {
    plans.iter().find(|kept| kept.name == ISSUED)
}

/// The issued plan that `plan` is to replace or, if it has been issued itself, that it replaced.
pub fn superseded<'a>(plans: &'a [NamedPlan], plan: &NamedPlan) -> Option<&'a NamedPlan> {
    let issued = issued(plans)?;
    if issued.jobs != plan.jobs {
        return Some(issued);
    }
    plans.iter().find(|kept| kept.name == ISSUED_BEFORE).or(Some(issued))
}

/// The plans to keep when `plan` is issued. None if it has been already.
pub fn issue(plans: &[NamedPlan], plan: &NamedPlan) -> Vec<NamedPlan> {
    let renamed = |plan: &NamedPlan, name: &str| NamedPlan { name: name.into(), ..plan.clone() };
    match issued(plans) {
        Some(old) if old.jobs == plan.jobs => Vec::new(),
        Some(old) => vec![renamed(plan, ISSUED), renamed(old, ISSUED_BEFORE)],
        None => vec![renamed(plan, ISSUED)],
    }
}
