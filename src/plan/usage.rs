//! How busy the machines are.

use super::Plan;
use crate::shop::{Calendar, Machine, PerMachine, Shop, Time};

/// One machine, from time 0 to the plan's end.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Usage {
    pub operations: usize,
    pub worked: Time,
    /// None for an unlimited centre, which no amount of work fills.
    pub capacity: Option<Time>,
}

impl Usage {
    /// One for each machine.
    pub fn of(shop: &Shop, plan: &Plan) -> PerMachine<Self> {
        let (calendars, end) = (shop.calendars(), plan.end());
        let idle = |(machine, calendar): (&Machine, &Calendar)| Self {
            capacity: (!machine.is_unlimited).then(|| calendar.worked(end)),
            ..Self::default()
        };
        let mut machines: PerMachine<_> =
            shop.machines().iter().zip(&calendars).map(idle).collect();
        for (_, slot) in plan.slots() {
            let usage = &mut machines[slot.machine];
            usage.operations += 1;
            usage.worked += calendars[slot.machine].working_between(slot.start, slot.end);
        }
        machines
    }

    /// The share of its open time that the machine works, in percent.
    pub fn utilisation(self) -> Option<f64> {
        Some(100.0 * self.worked.to_f64() / self.capacity?.max(Time::TICK).to_f64())
    }

    /// The same for all machines that have a capacity, taken together.
    pub fn overall_utilisation(machines: &PerMachine<Self>) -> Option<f64> {
        let limited = machines.iter().filter(|usage| usage.capacity.is_some());
        let worked = limited.clone().map(|usage| usage.worked).sum();
        let capacity = limited.filter_map(|usage| usage.capacity).reduce(|sum, more| sum + more);
        Self { worked, capacity, ..Self::default() }.utilisation()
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
        assert_eq!([usage[0].utilisation(), usage[1].utilisation()], [Some(75.0), Some(20.0)]);
    }

    #[test]
    fn an_unlimited_centre_has_no_utilisation() {
        let shop = shop(&["add 1 A:2 B:8", "add 2 B:9", "centre B unlimited"]);
        let usage = Usage::of(&shop, &in_job_order(&shop));
        assert_eq!(usage.raw[1].utilisation(), None);
        assert_eq!(Usage::overall_utilisation(&usage), Some(20.0));
    }
}
