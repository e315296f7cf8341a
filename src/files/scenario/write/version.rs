//! Which format version a scenario needs.

use crate::plan::{NamedPlan, Scenario};
use crate::shop::{Constraint, Done, Operation, Shop, Time};

/// The oldest that holds it, so that as many releases as possible can open the file.
pub fn version(Scenario { shop, current, plans, last_export, .. }: &Scenario) -> u32 {
    let needs_2 = has_choice(shop)
        || has_routing_details(shop)
        || has_details(shop)
        || has_shares(shop)
        || last_export.is_some()
        || has_freeze_or_buffer(shop)
        || plans.iter().chain(current).any(has_turns);
    if needs_2 { 2 } else { 1 }
}

fn has_choice(shop: &Shop) -> bool {
    let is_choice = |c: &Constraint| matches!(c, Constraint::Assign(..) | Constraint::Forbid(..));
    !shop.centres().is_empty()
        || shop.machines().iter().any(|machine| machine.is_unlimited)
        || shop.ops().iter().any(|op| op.options.len() > 1)
        || shop.constraints().iter().any(is_choice)
}

fn has_freeze_or_buffer(shop: &Shop) -> bool {
    use Constraint::{Buffer, BufferAll, Freeze};
    shop.constraints().iter().any(|c| matches!(c, Freeze(_) | Buffer(..) | BufferAll(_)))
}

fn has_routing_details(shop: &Shop) -> bool {
    let has_setup = |op: &Operation| op.options.iter().any(|option| option.setup != Time::ZERO);
    shop.ops().iter().any(|op| has_setup(op) || op.family.is_some() || op.wait != Time::ZERO)
        || shop.machines().iter().any(|machine| machine.mounted.is_some())
        || shop.jobs().iter().any(|job| job.quantity.is_some())
        || !shop.changeover_rules().is_empty()
        || !shop.needs().is_empty()
}

fn has_details(shop: &Shop) -> bool {
    shop.jobs().iter().any(|job| !job.details.is_empty())
        || shop.ops().iter().any(|op| op.number.is_some() || !op.details.is_empty())
}

fn has_shares(shop: &Shop) -> bool {
    shop.jobs().iter().any(|job| job.lot.is_some())
        || shop.ops().iter().any(|op| op.done != Done::default())
}

fn has_turns(plan: &NamedPlan) -> bool {
    plan.jobs.iter().flat_map(|job| &job.steps).any(|step| step.turn != 0)
}
