//! Priority lists: what the floor is given of a plan.

use super::{Plan, Sequences, Slot};
use crate::shop::{
    Constraint, Frozen, MachineId, OpId, PerMachine, Problem, Reason, Resource, Shop, TaskId, Time,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    pub op: OpId,
    /// t_e: the planned end of the job's previous operation, with its wait and less any overlap, or
    /// its release. All that the operation needs is done by then too.
    pub expected_arrival: Time,
}

/// For each machine, the operations that have not started, highest priority first. An unlimited
/// centre has no priorities: its list only says what is planned there, by start.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lists(pub PerMachine<Vec<Entry>>);

impl Lists {
    pub fn of(shop: &Shop, plan: &Plan) -> Self {
        let problem = Problem::of_jobs(shop, |job| plan.slot(shop.job(job).ops.start).is_some());
        let entry = |op: OpId| {
            let expected_arrival = expected_arrival(shop, &problem, plan, op)?;
            Some(Entry { op, expected_arrival })
        };
        let machines = in_order(shop, &problem, plan);
        Self(machines.into_iter().map(|ops| ops.into_iter().filter_map(entry).collect()).collect())
    }

    /// The centre or machine at which the late jobs queue for the most working time, if they queue.
    pub fn holdup(&self, shop: &Shop, plan: &Plan) -> Option<Resource> {
        let calendars = shop.calendars();
        let queueing_at = |machine: MachineId| {
            let late = self.0[machine].iter().filter(|it| plan.is_late(shop, shop.op(it.op).job));
            let queueing = late.filter_map(|entry| {
                let start = plan.slot(entry.op)?.start;
                let ready = entry.expected_arrival.max(shop.now()).min(start);
                Some(calendars[machine].working_between(ready, start))
            });
            queueing.map(Time::to_f64).sum::<f64>()
        };
        let total = |resource| (shop.members(resource).map(queueing_at).sum::<f64>(), resource);
        let (longest, resource) = shop.resources().map(total).max_by(|a, b| a.0.total_cmp(&b.0))?;
        (longest > 0.0).then_some(resource)
    }
}

impl Plan {
    /// What it starts before a time and has not started, each machine's in its order. `None` if it
    /// plans nothing.
    pub fn work_before(&self, shop: &Shop, until: Time) -> Option<Vec<Frozen>> {
        self.slots().next()?;
        let mut thawed = shop.clone();
        thawed.lift(|constraint| matches!(constraint, Constraint::Freeze(_)));
        let Lists(lists) = Lists::of(&thawed, self);
        let listed = lists.iter().flatten().filter_map(|entry| {
            let Slot { machine, start, .. } = self.slot(entry.op)?;
            Some(Frozen { op: entry.op, machine, start })
        });
        Some(listed.filter(|frozen| frozen.start < until).collect())
    }
}

/// Each machine's operations, in the order in which the plan has them done.
fn in_order(shop: &Shop, problem: &Problem, plan: &Plan) -> PerMachine<Vec<OpId>> {
    // Start times alone cannot rank operations of zero length that an order separates.
    let has_arcs = problem.precedences.has_orders() || problem.precedences.has_needs();
    if has_arcs && let Ok(Sequences(machines)) = Sequences::of(problem, plan) {
        let ops = |tasks: &Vec<TaskId>| tasks.iter().map(|&task| problem.tasks[task].op).collect();
        return machines.iter().map(ops).collect();
    }
    plan.by_machine(shop)
}

/// `None` for an operation that has started, or that the plan lacks.
fn expected_arrival(shop: &Shop, problem: &Problem, plan: &Plan, op: OpId) -> Option<Time> {
    let task = problem.task_of(op)?;
    let planned = problem.option_on(task, plan.slot(op)?.machine);
    let option = planned.map_or(problem.quickest(task), |option| &problem.options[option]);
    let links = problem.links_to(task).filter(|link| link.reason != Reason::Order);
    let allowed = links
        .filter_map(|link| Some(problem.ready_after(plan.slot(link.before)?, link.lag, option)));
    match shop.previous(op) {
        Some(_) => allowed.max(),
        None => Some(allowed.fold(shop.job_of(op).arrival(), Time::max)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{in_job_order, shop, t};

    #[test]
    fn an_operation_is_expected_when_the_one_before_it_ends() {
        let shop = shop(&["add 1 A:4 B:2", "add 2 B:1 A:1 release 3", "add 3 A:1 known 9"]);
        let Lists(lists) = Lists::of(&shop, &in_job_order(&shop));
        let entry = |op, at| Entry { op: OpId::new(op), expected_arrival: t(at) };
        assert_eq!(lists.raw, [[entry(0, 0), entry(3, 7)], [entry(1, 4), entry(2, 3)]]);
    }
}
