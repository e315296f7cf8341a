//! One reason for lateness: a sentence, and the figures from which it can be checked.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::Serialize;

use super::Proposal;
use super::spent::{Spent, Wait};
use super::wording::{MOST_NAMED, capitalised, job_names, shortage, what_plans_decide};
use crate::shop::{Constraint, Edit, JobId, MachineId, OpenJob, Problem, Shop, Time};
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
        /// The machine, the centre, or else the machines as a list for people.
        machine: Name,
        machines: Vec<Name>,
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
        /// The centre, or the machine if it is in none.
        machine: Name,
        machines: Vec<Name>,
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

fn machine_names<'a>(shop: &Shop, machines: impl IntoIterator<Item = &'a MachineId>) -> Vec<Name> {
    machines.into_iter().map(|&machine| shop.machine(machine).name.clone()).collect()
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
        let can_take_longer = |task| {
            let least = problem.quickest(task).duration;
            problem.options_of(task).iter().any(|option| option.duration > least)
        };
        if open.tasks.clone().any(can_take_longer) {
            text += " on its quickest machines";
        }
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
        let need = overload.need(shop);
        let text = match aim {
            Some(aim) => format!("{aim}, {who} would need {need}."),
            None => format!("{}: {who} {verb} {need}.", shortage(shop, overload)),
        };
        let evidence = Evidence::Overload {
            machine: overload.place(shop).into(),
            machines: machine_names(shop, &overload.machines),
            jobs: names(shop, jobs),
            operations: ops.map(|op| shop.op_name(op)).collect(),
            from: overload.from,
            to: overload.to,
            work: overload.work,
            capacity: overload.room,
        };
        Self { evidence, text }
    }

    pub(super) fn search(shop: &Shop) -> Self {
        let text = format!(
            "No one job or machine accounts for all of it, but a complete search has ruled out \
             every better {}.",
            what_plans_decide(shop)
        );
        Self { evidence: Evidence::Search, text }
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

    pub(super) fn time(shop: &Shop, job: JobId, spent: &Spent) -> Self {
        let job = shop.job(job).name.clone();
        let Spent { work, waiting, closed, .. } = *spent;
        let parts = [(work, "in work"), (waiting, "waiting"), (closed, "at closed machines")];
        let parts =
            parts.iter().enumerate().filter(|(place, part)| *place < 2 || part.0 > Time::ZERO);
        let parts = parts.map(|(_, (time, how))| format!("{} {how}", shop.length(*time)));
        let text = format!("Job {job} spends {}.", words::list(parts, usize::MAX));
        Self { evidence: Evidence::Time { job, work, waiting, closed }, text }
    }

    pub(super) fn wait(shop: &Shop, job: JobId, wait: &Wait) -> Self {
        let mut behind: Vec<_> = wait.behind.iter().map(|(&job, &time)| (job, time)).collect();
        behind.sort_by_key(|&(_, time)| -time);
        let evidence = Evidence::Wait {
            job: shop.job(job).name.clone(),
            machine: shop.resource_name(wait.resource).clone(),
            machines: machine_names(shop, &wait.machines),
            time: wait.time,
            behind: names(shop, behind.iter().map(|&(job, _)| job)),
        };
        Self { evidence, text: wait_text(shop, wait, &behind) }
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

/// A centre's other machines may be busy or idle meanwhile, so only the job's own are spoken of.
fn wait_text(shop: &Shop, wait: &Wait, behind: &[(JobId, Time)]) -> String {
    let subject = if wait.had_choice { "In this plan it" } else { "It" };
    let place = shop.resource_name(wait.resource);
    let mut text = format!("{subject} waits {} for {place}", shop.length(wait.time));
    let machines = machine_names(shop, &wait.machines);
    let own = match &machines[..] {
        [only] => &**only,
        _ => "its machine",
    };
    let is_centre = wait.resource.machine().is_none();
    if behind.is_empty() {
        let which = if is_centre { format!("where {own}") } else { "which".to_owned() };
        return format!("{text}, {which} stands idle meanwhile.");
    }
    let each = behind.iter();
    let each = each.map(|&(job, time)| format!("{} ({})", shop.job(job).name, shop.length(time)));
    text += &format!(", behind {}", words::named("job", each, 3));
    if is_centre {
        text += &format!(" on {}", words::list(&machines, 3));
    }
    let idle = wait.time - behind.iter().map(|&(_, time)| time).sum();
    if idle > Time::ZERO {
        text += &format!("; {own} is idle for {} of that", shop.length(idle));
    }
    text + "."
}
