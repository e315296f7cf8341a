//! How busy the machines are.

use super::Plan;
use crate::shop::{Calendar, Machine, PerMachine, Shop, Time};

/// One machine, from time 0 to the plan's end.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Usage {
    pub operations: usize,
    /// On operations, their own setups included.
    pub worked: Time,
    pub changeover: Time,
    /// None for an unlimited centre, which no amount of work fills.
    pub capacity: Option<Time>,
}

impl Usage {
    /// One for each machine.
    pub fn of(shop: &Shop, plan: &Plan) -> PerMachine<Self> {
        let calendars = shop.calendars();
        let end = plan.end();
        let idle = |(machine, calendar): (&Machine, &Calendar)| Self {
            capacity: (!machine.is_unlimited).then(|| calendar.worked(end)),
            ..Self::default()
        };
        let mut machines: PerMachine<_> =
            shop.machines().iter().zip(&calendars).map(idle).collect();
        let changeovers = plan.changeovers(shop);
        for (op, slot) in plan.slots() {
            let usage = &mut machines[slot.machine];
            usage.operations += 1;
            usage.changeover += changeovers[op];
            usage.worked += calendars[slot.machine].working_between(slot.start, slot.end);
        }
        machines
    }

    /// A centre's machines taken together.
    pub fn total(machines: impl Iterator<Item = Self>) -> Self {
        machines.fold(Self::default(), |sum, more| Self {
            operations: sum.operations + more.operations,
            worked: sum.worked + more.worked,
            changeover: sum.changeover + more.changeover,
            capacity: sum.capacity.into_iter().chain(more.capacity).reduce(|a, b| a + b),
        })
    }

    /// The share of its open time that the machine works or changes over, in percent.
    pub fn utilisation(self) -> Option<f64> {
        Some(percent(ticks(self.worked + self.changeover), ticks(self.capacity?)))
    }

    /// The same for all machines that have a capacity, taken together.
    pub fn overall_utilisation(machines: &PerMachine<Self>) -> Option<f64> {
        // The times of thousands of machines can add up to more than a `Time` holds.
        let with_queue = machines.iter().filter(|usage| usage.capacity.is_some());
        let busy = with_queue.map(|usage| ticks(usage.worked + usage.changeover)).sum::<i128>();
        let capacities = machines.iter().filter_map(|usage| usage.capacity);
        let capacity = capacities.map(ticks).reduce(|sum, more| sum + more)?;
        Some(percent(busy, capacity))
    }
}

fn ticks(time: Time) -> i128 {
    time.ticks().into()
}

fn percent(busy_ticks: i128, open_ticks: i128) -> f64 {
    let units = |ticks: i128| ticks as f64 / Time::TICKS as f64;
    100.0 * units(busy_ticks) / units(open_ticks.max(1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::Slot;
    use crate::testing::{in_job_order, shop, t};

    #[test]
    fn closed_time_is_not_capacity() {
        let shop = shop(&["add 1 A:6 B:2", "down A 2 4"]);
        let usage = Usage::of(&shop, &in_job_order(&shop)).raw;
        assert_eq!([usage[0].utilisation(), usage[1].utilisation()], [Some(75.0), Some(20.0)]);
    }

    #[test]
    fn a_machine_is_busy_while_it_changes_over() {
        let shop = shop(&["add 1 A:3 setup 2 family red B:5"]);
        let mut plan = Plan::empty(&shop);
        plan.set(0.into(), Slot::new(0.into(), t(2), t(5)));
        plan.set(1.into(), Slot::new(1.into(), t(5), t(10)));
        let usage = Usage::of(&shop, &plan).raw[0];
        assert_eq!((usage.worked, usage.changeover), (t(3), t(2)));
        assert_eq!(usage.utilisation(), Some(50.0));
    }

    #[test]
    fn the_hours_of_many_machines_do_not_overflow() {
        let capacity = Some(Time::LIMIT * 2);
        let half_full = Usage { worked: Time::LIMIT, capacity, ..Usage::default() };
        assert_eq!(Usage::overall_utilisation(&vec![half_full; 30_000].into()), Some(50.0));
    }

    #[test]
    fn an_unlimited_centre_has_no_utilisation() {
        let shop = shop(&["add 1 A:2 B:8", "add 2 B:9", "centre B unlimited"]);
        let usage = Usage::of(&shop, &in_job_order(&shop));
        assert_eq!(usage.raw[1].utilisation(), None);
        assert_eq!(Usage::overall_utilisation(&usage), Some(20.0));
    }
}
