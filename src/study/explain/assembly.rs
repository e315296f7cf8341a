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

/// The jobs that another job needs, in whole or in part.
pub fn needed_jobs(shop: &Shop) -> BTreeSet<JobId> {
    let between_jobs = |need: &&Need| shop.op(need.needed).job != shop.op(need.op).job;
    shop.needs().iter().filter(between_jobs).map(|need| shop.op(need.needed).job).collect()
}

/// A need that would hold a job up even if nothing queued.
#[derive(Clone, Copy)]
pub struct BindingNeed {
    pub need: Need,
    /// The soonest that any plan meets it.
    pub ready: Time,
}

/// The last on the job's route.
pub fn binding_need(shop: &Shop, problem: &Problem, job: &OpenJob) -> Option<BindingNeed> {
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
        let need = Need { op: link.after, needed: link.before };
        binds.then_some(BindingNeed { need, ready })
    })
}
