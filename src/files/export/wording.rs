//! What the floor is told to do before a run.

use crate::plan::Preparation;
use crate::shop::{OpId, Shop, Time};

/// "change to white, 40 min" or "set up, 1 h 30 min".
pub fn instruction(shop: &Shop, op: OpId, preparation: Preparation) -> Option<String> {
    let Preparation { setup, changeover } = preparation;
    match &shop.op(op).family {
        Some(family) if changeover > Time::ZERO => {
            Some(format!("change to {family}, {}", length(shop, changeover)))
        }
        None if setup > Time::ZERO => Some(format!("set up, {}", length(shop, setup))),
        _ => None,
    }
}

/// To the nearest second in a dated shop. An undated one has no unit.
pub fn length(shop: &Shop, time: Time) -> String {
    if shop.clock().is_none() {
        return time.short();
    }
    let seconds = (time.to_f64() * 3600.0).round().max(1.0) as u64;
    let parts = [(seconds / 3600, "h"), (seconds / 60 % 60, "min"), (seconds % 60, "s")];
    let used = parts.into_iter().filter(|&(count, _)| count > 0);
    used.map(|(count, unit)| format!("{count} {unit}")).collect::<Vec<_>>().join(" ")
}
