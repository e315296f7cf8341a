//! How busy the machines are.

use super::Plan;
use crate::shop::{PerMachine, Shop, Time};

/// One machine, from time 0 to the plan's end.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Usage {
    pub operations: usize,
    pub worked: Time,
    pub open: Time,
}

impl Usage {
    /// One for each machine.
    pub fn of(shop: &Shop, plan: &Plan) -> PerMachine<Self> {
        let (calendars, end) = (shop.calendars(), plan.end());
        let mut machines: PerMachine<_> =
            calendars.iter().map(|c| Self { open: c.worked(end), ..Self::default() }).collect();
        for (_, slot) in plan.slots() {
            let usage = &mut machines[slot.machine];
            usage.operations += 1;
            usage.worked += calendars[slot.machine].working_between(slot.start, slot.end);
        }
        machines
    }

    /// The share of its open time that the machine works, in percent.
    pub fn utilisation(self) -> f64 {
        100.0 * self.worked.to_f64() / self.open.max(Time::TICK).to_f64()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{in_job_order, shop};

    #[test]
    fn closed_time_is_not_capacity() {
        let shop = shop(&["add 1 A:6 B:2", "down A 2 4"]);
        let usage = Usage::of(&shop, &in_job_order(&shop)).raw;
        assert_eq!([usage[0].utilisation(), usage[1].utilisation()], [75.0, 20.0]);
    }
}
