//! One reason for lateness: a sentence, and the figures from which it can be checked.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::Serialize;

use super::Proposal;
use super::assembly::{BindingNeed, binding_need};
use super::verdict::Margin;
use super::wording::{MOST_NAMED, amount, job_names, shortage, what_plans_decide};
use crate::shop::{FamilyId, JobId, MachineId, OpenJob, Problem, Shop, Time, Value};
use crate::solve::proof::Overload;
use crate::study::load::is_zero;
use crate::words;
use crate::words::capitalised;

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
        #[serde(skip_serializing_if = "is_zero")]
        route_waits: Time,
        /// The job whose work it could not get sooner in any plan.
        #[serde(skip_serializing_if = "Option::is_none")]
        needs: Option<Name>,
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
    Trade { jobs: Vec<Name> },
    /// A checked plan without the freeze has this lower value, or the job this little late.
    Freeze { until: Option<Time>, without: Value },
    /// This edit line holds up the critical chain.
    Constraint { edit: String },
    /// Where the job's time goes.
    Time {
        job: Name,
        work: Time,
        waiting: Time,
        closed: Time,
        #[serde(skip_serializing_if = "is_zero")]
        route_waits: Time,
        #[serde(skip_serializing_if = "is_zero")]
        for_needs: Time,
    },
    /// In this plan, a step of the job waits for an operation that it needs.
    Need { job: Name, step: usize, needs: Name, operation: String, time: Time, until: Time },
    /// What a centre or machine spends on changeovers in this plan.
    Changeovers { machine: Name, time: Time, load: Time, on_chain: Time },
    /// How long the job queues at one place in this plan, and behind whom.
    Wait {
        job: Name,
        /// The centre, or the machine if it is in none.
        machine: Name,
        machines: Vec<Name>,
        time: Time,
        behind: Vec<Name>,
        #[serde(skip_serializing_if = "is_zero")]
        changeovers: Time,
    },
    /// The jobs that come closest to being late.
    LeastRoom { jobs: Vec<Name> },
}

pub(super) fn names(shop: &Shop, jobs: impl IntoIterator<Item = JobId>) -> Vec<Name> {
    jobs.into_iter().map(|job| shop.job(job).name.clone()).collect()
}

pub(super) fn machine_names<'a>(
    shop: &Shop,
    machines: impl IntoIterator<Item = &'a MachineId>,
) -> Vec<Name> {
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
        let route_waits = open.tasks.clone().map(|task| problem.tasks[task].wait).sum();
        if route_waits > Time::ZERO {
            text += &format!(" and {} of waits", shop.length(route_waits));
        }
        if from > Time::ZERO {
            text += &format!(" from {}", shop.moment(from));
        }
        let binding = binding_need(shop, problem, open);
        if let Some(BindingNeed { need, ready }) = binding {
            let ready = shop.moment(ready);
            text +=
                &format!(", and {}, which no plan has ready before {ready}", need.describe(shop));
        }
        if earliest != work {
            text += &format!(", so it cannot be done before {}", shop.moment(earliest));
        }
        if let Some(due) = job.due.filter(|&due| due < earliest) {
            let late = shop.slack_against(open.id, due, earliest).length();
            text += &format!("; it is due at {}, so {late} late at best", shop.due_moment(due));
        }
        let needs = binding.map(|binding| shop.job_of(binding.need.needed).name.clone());
        let evidence =
            Evidence::JobLength { job: job.name.clone(), work, earliest, route_waits, needs };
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
        let who = if jobs.len() > 2 * MOST_NAMED {
            words::count(jobs.len(), "job")
        } else {
            job_names(shop, jobs.iter().copied())
        };
        let verb = if jobs.len() == 1 { "needs" } else { "need" };
        let mut need = overload.need(shop);
        let has_family = |&task| problem.quickest(task).family != FamilyId::NONE;
        if overload.tasks.iter().any(has_family) {
            need += ", before any changeovers";
        }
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
        // The simple bounds leave changeovers out, so one machine may well account for it.
        let unexplained = if shop.has_families() {
            "Run times alone do not account for all of it, but with changeovers"
        } else {
            "No one job or machine accounts for all of it, but"
        };
        let text = format!(
            "{unexplained} a complete search has ruled out every better {}.",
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

    pub(super) fn freeze(shop: &Shop, unfrozen: &Proposal) -> Self {
        let gain = match unfrozen.fate_of_job() {
            Some(fate) => fate,
            None if unfrozen.late == 0 => "nothing is late".to_owned(),
            None => format!("{} is {}", shop.objective.label(), amount(shop, unfrozen.value)),
        };
        Self {
            evidence: Evidence::Freeze { until: shop.frozen_until(), without: unfrozen.outcome() },
            text: format!("The freeze is a cause: without it, {gain}."),
        }
    }

    pub(super) fn least_room(shop: &Shop, margins: &[Margin]) -> Self {
        let each = margins.iter().filter_map(|margin| {
            let job = shop.job(margin.job);
            let slack = shop.slack(margin.job, job.due? - margin.room)?;
            Some(format!("{} ({})", job.name, slack.length()))
        });
        let text =
            format!("Least room before the due date: {}.", words::named("job", each, MOST_NAMED));
        let jobs = names(shop, margins.iter().map(|margin| margin.job));
        Self { evidence: Evidence::LeastRoom { jobs }, text }
    }
}
