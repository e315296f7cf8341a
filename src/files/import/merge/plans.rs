//! Keeping plans, which hold steps by their place, with routes that have changed.

use super::lineage::Lineage;
use crate::plan::{ISSUED, NamedPlan, PlannedJob, PlannedStep};
use crate::shop::{OpId, Shop, Time};

pub fn follow(plan: &NamedPlan, today: &Shop, lineage: &Lineage, merged: &Shop) -> NamedPlan {
    let follow = |job: &PlannedJob| {
        // The floor has yet to be told that it is gone.
        if plan.name == ISSUED && merged.job_named(&job.name).is_none() {
            return Some(job.clone());
        }
        follow_job(job, today, lineage, merged)
    };
    let jobs = plan.jobs.iter().filter_map(follow);
    NamedPlan { jobs: jobs.collect(), ..plan.clone() }
}

/// A new step in the middle of a route stands where the one before it ends.
fn follow_job(
    planned: &PlannedJob,
    today: &Shop,
    lineage: &Lineage,
    merged: &Shop,
) -> Option<PlannedJob> {
    let first = today.job(today.job_named(&planned.name)?).ops.start;
    let ops = merged.job(merged.job_named(&planned.name)?).ops.clone();
    let first_machine = |op| merged.machine(merged.first_machine(op)).name.clone();
    let step_of = |op: OpId| {
        let old = lineage.steps[op].old?;
        let mut step = planned.steps.get(old.index().checked_sub(first.index())?)?.clone();
        let was_an_option = today.machine_for(old, &step.machine).is_some();
        if was_an_option && merged.machine_for(op, &step.machine).is_none() {
            step.machine = first_machine(op);
        }
        Some(step)
    };
    let mut known: Vec<_> = ops.map(|op| (op, step_of(op))).collect();
    let last_planned = known.iter().rposition(|(_, step)| step.is_some())?;
    known.truncate(last_planned + 1);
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
