//! What a machine does for an operation before it can run it.

use super::Plan;
use crate::shop::{OpId, PerOp, Shop, Time};

/// At most one of the two is not zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Preparation {
    /// The first part of an operation without a family.
    pub setup: Time,
    /// In the machine's working time before an operation with a family.
    pub changeover: Time,
}

impl Plan {
    /// For each operation, on its planned machine.
    pub fn preparations(&self, shop: &Shop) -> PerOp<Preparation> {
        let setup = |op: OpId| match self.slot(op) {
            Some(slot) if shop.op(op).family.is_none() => shop.setup_on(op, slot.machine),
            _ => Time::ZERO,
        };
        let changeovers = self.changeovers(shop).into_iter_enumerated();
        changeovers.map(|(op, changeover)| Preparation { setup: setup(op), changeover }).collect()
    }
}
