//! What the floor is told to do before a run.

use crate::plan::Preparation;
use crate::shop::{OpId, Shop, Time};

/// "change to white, 40 min" or "set up, 1 h 30 min".
pub fn instruction(shop: &Shop, op: OpId, preparation: Preparation) -> Option<String> {
    let Preparation { setup, changeover } = preparation;
    match &shop.op(op).family {
        Some(family) if changeover > Time::ZERO => {
            Some(format!("change to {family}, {}", shop.short_length(changeover)))
        }
        None if setup > Time::ZERO => Some(format!("set up, {}", shop.short_length(setup))),
        _ => None,
    }
}
