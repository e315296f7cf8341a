//! What a job has to do with others through needs.

use std::collections::BTreeSet;

use crate::plan::Timing;
use crate::shop::{JobId, Need, OpId, OpenJob, Problem, Reason, Shop, Time};

/// The job's operations, and all that they need, directly or not.
pub fn upstream(shop: &Shop, job: JobId) -> BTreeSet<OpId> {
    let mut found = BTreeSet::new();
    let mut pending = vec![shop.job(job).last_op()];
    while let Some(op) = pending.pop() {
        if found.insert(op) {
            pending.extend(shop.previous(op).into_iter().chain(shop.needed_by(op)));
        }
    }
    found
}

/// The jobs of whose work another job needs any.
pub fn needed_jobs(shop: &Shop) -> BTreeSet<JobId> {
    let between_jobs = |need: &&Need| shop.op(need.needed).job != shop.op(need.op).job;
    shop.needs().iter().filter(between_jobs).map(|need| shop.op(need.needed).job).collect()
}

/// The last need that would hold the job up even if nothing queued, and the soonest that any plan
/// meets it.
pub fn binding_need(shop: &Shop, problem: &Problem, job: &OpenJob) -> Option<(Need, Time)> {
    if shop.needs().is_empty() {
        return None;
    }
    let finest = problem.finest();
    let heads = Timing::without_queues(finest.as_ref().unwrap_or(problem)).ok()?.heads();
    let end = |op| match problem.task_of(op) {
        Some(task) => problem.round_down(heads[task].end),
        None => problem.started_slot(op).unwrap_or_default().end,
    };
    let arrival = shop.job(job.id).arrival().max(shop.now());
    job.tasks.clone().rev().find_map(|task| {
        let links = problem.links_to(task).map(|link| (end(link.before) + link.lag, link));
        let (ready, link) =
            links.max_by_key(|(ready, link)| (*ready, link.reason == Reason::Route))?;
        let binds = link.reason == Reason::Need && ready > arrival;
        binds.then_some((Need { op: link.after, needed: link.before }, ready))
    })
}
