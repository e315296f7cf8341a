//! One reason for lateness: a sentence, and the figures from which it can be checked.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::Serialize;

use super::Proposal;
use super::split::{Split, Wait};
use super::wording::{MOST_NAMED, capitalised, job_names};
use crate::shop::{Constraint, Edit, JobId, OpenJob, Problem, Shop, Time};
use crate::solve::proof::Overload;
use crate::words;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Cause {
    #[serde(flatten)]
    pub evidence: Evidence,
    pub text: String,
}

type Name = Arc<str>;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Evidence {
    /// The job cannot be done before `earliest`, even with every machine to itself.
    JobLength {
        job: Name,
        work: Time,
        earliest: Time,
    },
    /// These operations must all run between the two times, and their work exceeds the capacity.
    Overload {
        machine: Name,
        jobs: Vec<Name>,
        operations: Vec<String>,
        from: Time,
        to: Time,
        work: Time,
        capacity: Time,
    },
    /// The exact search ruled out every better plan.
    Search,
    /// A checked plan does better by the job, at the cost of these others.
    Trade {
        jobs: Vec<Name>,
    },
    /// This edit line holds up the critical chain.
    Constraint {
        edit: String,
    },
    /// Where the job's time goes.
    Time {
        job: Name,
        work: Time,
        waiting: Time,
        closed: Time,
    },
    Wait {
        job: Name,
        machine: Name,
        time: Time,
        behind: Vec<Name>,
    },
    LeastRoom {
        jobs: Vec<Name>,
    },
}

fn names(shop: &Shop, jobs: impl IntoIterator<Item = JobId>) -> Vec<Name> {
    jobs.into_iter().map(|job| shop.job(job).name.clone()).collect()
}

impl Cause {
    pub(super) fn job_length(
        shop: &Shop,
        problem: &Problem,
        open: &OpenJob,
        earliest: Time,
    ) -> Self {
        let job = shop.job(open.id);
        let work = problem.work(open);
        let from = problem.earliest(open.tasks.start);
        let mut text = format!("Job {} needs {}", job.name, shop.length(work));
        if from > Time::ZERO {
            text += &format!(" from {}", shop.moment(from));
        }
        if earliest != work {
            text += &format!(", so it cannot be done before {}", shop.moment(earliest));
        }
        if let Some(due) = job.due.filter(|&due| due < earliest) {
            let late = shop.length(earliest - due);
            text += &format!("; it is due at {}, so {late} late at best", shop.due_moment(due));
        }
        let evidence = Evidence::JobLength { job: job.name.clone(), work, earliest };
        Self { evidence, text: text + "." }
    }

    /// `aim` is what the jobs would need the time for, where that is not to meet their goals.
    pub(super) fn overload(
        shop: &Shop,
        problem: &Problem,
        overload: &Overload,
        aim: Option<&str>,
    ) -> Self {
        let ops = overload.tasks.iter().map(|&task| problem.tasks[task].op);
        let jobs: BTreeSet<_> = ops.clone().map(|op| shop.op(op).job).collect();
        let who = match jobs.len() {
            many if many > 2 * MOST_NAMED => words::count(many, "job"),
            _ => job_names(shop, jobs.iter().copied()),
        };
        let verb = if jobs.len() == 1 { "needs" } else { "need" };
        let (need, excess) = (overload.need(shop), shop.length(overload.excess()));
        let machine: Name = overload.place(shop).into();
        let text = match aim {
            Some(aim) => format!("{aim}, {who} would need {need}."),
            None => format!("{machine} is {excess} short: {who} {verb} {need}."),
        };
        let evidence = Evidence::Overload {
            machine: machine.clone(),
            jobs: names(shop, jobs),
            operations: ops.map(|op| shop.op_name(op)).collect(),
            from: overload.from,
            to: overload.to,
            work: overload.work,
            capacity: overload.room,
        };
        Self { evidence, text }
    }

    pub(super) fn search() -> Self {
        let text = "No one job or machine accounts for all of it, but a complete search has ruled \
                    out every better order of work.";
        Self { evidence: Evidence::Search, text: text.to_owned() }
    }

    /// `gain` is a clause such as "it can be on time".
    pub(super) fn trade(gain: &str, proposal: &Proposal) -> Self {
        let jobs = proposal.worse_off.iter().map(|loss| loss.job.clone()).collect();
        let text = format!("{}. {}", capitalised(gain), proposal.who_pays());
        Self { evidence: Evidence::Trade { jobs }, text }
    }

    pub(super) fn constraint(shop: &Shop, constraint: Constraint) -> Self {
        let evidence = Evidence::Constraint { edit: Edit::Impose(constraint).line(shop) };
        Self { evidence, text: format!("On the critical chain, {}.", constraint.describe(shop)) }
    }

    pub(super) fn time(shop: &Shop, job: JobId, split: &Split) -> Self {
        let (job, waiting) = (shop.job(job).name.clone(), split.waiting());
        let Split { work, closed, .. } = *split;
        let parts = [(work, "in work"), (waiting, "waiting"), (closed, "at closed machines")];
        let parts =
            parts.iter().enumerate().filter(|(place, part)| *place < 2 || part.0 > Time::ZERO);
        let parts = parts.map(|(_, (time, how))| format!("{} {how}", shop.length(*time)));
        let text = format!("Job {job} spends {}.", words::list(parts, usize::MAX));
        Self { evidence: Evidence::Time { job, work, waiting, closed }, text }
    }

    pub(super) fn wait(shop: &Shop, job: JobId, wait: &Wait) -> Self {
        let machine = shop.machine(wait.machine).name.clone();
        let each = wait.behind.iter();
        let each =
            each.map(|&(job, time)| format!("{} ({})", shop.job(job).name, shop.length(time)));
        let idle = wait.time - wait.behind.iter().map(|&(_, time)| time).sum();
        let mut text = format!("It waits {} for {machine}", shop.length(wait.time));
        if wait.behind.is_empty() {
            text += ", which stands idle meanwhile";
        } else {
            text += &format!(", behind {}", words::named("job", each, 3));
            if idle > Time::ZERO {
                text += &format!("; {machine} is idle for {} of that", shop.length(idle));
            }
        }
        let behind = names(shop, wait.behind.iter().map(|&(job, _)| job));
        let job = shop.job(job).name.clone();
        Self {
            evidence: Evidence::Wait { job, machine, time: wait.time, behind },
            text: text + ".",
        }
    }

    pub(super) fn least_room(shop: &Shop, rooms: &[(Time, JobId)]) -> Self {
        let each = rooms.iter();
        let each =
            each.map(|&(room, job)| format!("{} ({})", shop.job(job).name, shop.length(room)));
        let text =
            format!("Least room before the due date: {}.", words::named("job", each, MOST_NAMED));
        Self {
            evidence: Evidence::LeastRoom { jobs: names(shop, rooms.iter().map(|r| r.1)) },
            text,
        }
    }
}
