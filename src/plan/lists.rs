//! Priority lists: what the floor is given of a plan.

use super::{Plan, Sequences};
use crate::shop::{OpId, PerMachine, Problem, Shop, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    pub op: OpId,
    /// t_e: the planned end of the job's previous operation, less any overlap, or its release.
    pub expected_arrival: Time,
}

/// For each machine, the operations that have not started, highest priority first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lists(pub PerMachine<Vec<Entry>>);

impl Lists {
    pub fn of(shop: &Shop, plan: &Plan) -> Self {
        let problem = Problem::of_jobs(shop, |job| plan.slot(shop.job(job).ops.start).is_some());
        let entry = |op: OpId| {
            let task = problem.task_of(op).filter(|_| plan.slot(op).is_some())?;
            let expected_arrival = match shop.previous(op).and_then(|previous| plan.slot(previous))
            {
                Some(previous) => problem.ready_after(task, previous.start, previous.end),
                None => shop.job_of(op).arrival(),
            };
            Some(Entry { op, expected_arrival })
        };
        // Start times alone cannot rank operations of zero length that an order separates.
        let ordered = (!problem.orders.is_empty()).then(|| Sequences::of(&problem, plan));
        let machines = match ordered {
            Some(Ok(Sequences(machines))) => {
                let ops =
                    |tasks: Vec<_>| tasks.iter().map(|&t: &usize| problem.tasks[t].op).collect();
                machines.into_iter().map(ops).collect()
            }
            _ => plan.by_machine(shop),
        };
        Self(machines.into_iter().map(|ops| ops.into_iter().filter_map(entry).collect()).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shop::OpId;
    use crate::testing::{in_job_order, shop, t};

    #[test]
    fn an_operation_is_expected_when_the_one_before_it_ends() {
        let shop = shop(&["add 1 A:4 B:2", "add 2 B:1 A:1 release 3", "add 3 A:1 known 9"]);
        let Lists(lists) = Lists::of(&shop, &in_job_order(&shop));
        let entry = |op, at| Entry { op: OpId::new(op), expected_arrival: t(at) };
        assert_eq!(lists.raw, [[entry(0, 0), entry(3, 7)], [entry(1, 4), entry(2, 3)]]);
    }
}
