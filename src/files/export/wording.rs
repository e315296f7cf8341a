//! Phrases that the papers for the floor share.

use crate::plan::Preparation;
use crate::shop::{MachineId, OpId, Shop, Time};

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

/// " as of 2027-01-05 08:00", unless the shop has neither dates nor a past.
pub fn as_of(shop: &Shop) -> String {
    match shop.clock() {
        Some(clock) => format!(" as of {}", clock.exact(shop.now())),
        None if shop.now() > Time::ZERO => format!(" as of time {}", shop.now()),
        None => String::new(),
    }
}

/// `Saw`, or `Mills: VF2-A` for a machine of a centre.
pub fn machine_heading(shop: &Shop, machine: MachineId) -> String {
    let machine = shop.machine(machine);
    match machine.centre {
        Some(centre) => format!("{}: {}", shop.centre(centre).name, machine.name),
        None => machine.name.to_string(),
    }
}
