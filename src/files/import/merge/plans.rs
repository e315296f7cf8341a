//! Keeping plans, which hold steps by their place, with routes that have changed.

use super::draft::Origins;
use crate::plan::{ISSUED, NamedPlan, PlannedJob, PlannedStep};
use crate::shop::{OpId, Shop, Time};

pub fn follow(plan: &NamedPlan, today: &Shop, origins: &Origins, merged: &Shop) -> NamedPlan {
    let follow = |job: &PlannedJob| match merged.job_named(&job.name) {
        // The floor has yet to be told that it is gone.
        None if plan.name == ISSUED => Some(job.clone()),
        _ => follow_job(job, today, origins, merged),
    };
    let jobs = plan.jobs.iter().filter_map(follow);
    NamedPlan { jobs: jobs.collect(), ..plan.clone() }
}

/// A new step in the middle of a route stands where the one before it ends.
fn follow_job(
    planned: &PlannedJob,
    today: &Shop,
    origins: &Origins,
    merged: &Shop,
) -> Option<PlannedJob> {
    let first = today.job(today.job_named(&planned.name)?).ops.start;
    let ops = merged.job(merged.job_named(&planned.name)?).ops.clone();
    let first_machine = |op| merged.machine(merged.first_machine(op)).name.clone();
    let step_of = |op: OpId| {
        let old = origins.of[op].old?;
        let mut step = planned.steps.get(old.index().checked_sub(first.index())?)?.clone();
        let could = today.machine_for(old, &step.machine).is_some();
        if could && merged.machine_for(op, &step.machine).is_none() {
            step.machine = first_machine(op);
        }
        Some(step)
    };
    let mut known: Vec<_> = ops.map(|op| (op, step_of(op))).collect();
    known.truncate(known.iter().rposition(|(_, step)| step.is_some())? + 1);
    let mut ready =
        known.iter().find_map(|(_, step)| step.as_ref()).map_or(Time::ZERO, |it| it.start);
    let mut steps = Vec::new();
    for (op, step) in known {
        let step = step.unwrap_or_else(|| PlannedStep {
            machine: first_machine(op),
            start: ready,
            end: ready,
            turn: 0,
        });
        ready = step.end;
        steps.push(step);
    }
    Some(PlannedJob { name: planned.name.clone(), steps })
}
