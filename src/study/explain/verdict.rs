//! How much of the lateness is proved to be unavoidable, in a sentence or two.

use super::wording::{amount, job_names};
use crate::plan::Plan;
use crate::shop::{Invalid, JobId, Objective, Shop, Time, Value};
use crate::words;
use crate::words::capitalised;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    OnTime,
    /// Late, but by no more than the goals accept.
    Accepted,
    /// Proved: no plan does better or, for a job, none has it on time.
    Unavoidable,
    /// Proved for some of the lateness; the rest is the best found.
    PartlyUnavoidable,
    /// A checked plan has the job on time and others later.
    Trade,
    /// A checked plan has the job on time and nobody worse off.
    Avoidable,
    BestFound,
}

impl Verdict {
    /// Whether there is lateness that the goals do not accept.
    pub fn is_late(self) -> bool {
        !matches!(self, Self::OnTime | Self::Accepted)
    }
}

/// A verdict, and the sentences that give it.
pub(super) struct Judgement {
    pub verdict: Verdict,
    pub summary: String,
}

impl Verdict {
    fn told_as(self, summary: String) -> Judgement {
        Judgement { verdict: self, summary }
    }
}

/// How long before its due date a job is done.
#[derive(Clone, Copy)]
pub(super) struct Margin {
    pub job: JobId,
    /// Negative if it is late.
    pub room: Time,
}

/// The least first, in working time. Of the jobs that are finished, only the late ones have one.
pub(super) fn margins(shop: &Shop, plan: &Plan) -> Vec<Margin> {
    let margin = |(job, done): (JobId, Time)| {
        let room = shop.job(job).due? - done;
        (done > shop.now() || room < Time::ZERO).then_some(Margin { job, room })
    };
    let mut margins: Vec<_> = plan.completions(shop).filter_map(margin).collect();
    let slacks = plan.slacks(shop);
    let working = |job: JobId| slacks[job].map(|slack| slack.working);
    margins.sort_unstable_by_key(|&Margin { job, room }| (working(job), room, job));
    margins
}

pub(super) fn judge_plan(shop: &Shop, plan: &Plan, value: Value, bound: Value) -> Judgement {
    let late = margins(shop, plan).into_iter().filter(|margin| margin.room < Time::ZERO);
    let late: Vec<_> = late.map(|margin| margin.job).collect();
    let who = who_is_late(shop, plan, &late);
    if late.is_empty() && value == Value::ZERO {
        return Verdict::OnTime.told_as(who);
    }
    let Judgement { verdict, summary } = judge_value(shop, value, bound);
    let verdict = if late.is_empty() { Verdict::OnTime } else { verdict };
    verdict.told_as(format!("{who} {summary}"))
}

fn who_is_late(shop: &Shop, plan: &Plan, late: &[JobId]) -> String {
    let by = |words: &str| {
        let worst = plan.worst_delay(shop);
        worst.map_or_else(String::new, |worst| format!("{words} {}", worst.length()))
    };
    let names = || capitalised(&job_names(shop, late.iter().copied()));
    match late.len() {
        0 => "Nothing is late.".to_owned(),
        1 => format!("{} is late{}.", names(), by(" by")),
        2..=4 => format!("{} are late{}.", names(), by(", by up to")),
        many => format!("{} are late{}.", words::count(many, "job"), by(", by up to")),
    }
}

/// What the bound proves of the value.
fn judge_value(shop: &Shop, value: Value, bound: Value) -> Judgement {
    if value == Value::ZERO {
        return Verdict::Accepted.told_as("The goals accept that.".to_owned());
    }
    let measure = match shop.objective {
        Objective::TardyJobs => format!("Having {value} late"),
        objective => format!("{} {}", capitalised(&objective.label()), amount(shop, value)),
    };
    if bound == value {
        return Verdict::Unavoidable.told_as(format!("{measure} is optimal and unavoidable."));
    }
    if bound > Value::ZERO {
        let bound = amount(shop, bound);
        let summary = format!("{measure} is the best found so far; {bound} is unavoidable.");
        return Verdict::PartlyUnavoidable.told_as(summary);
    }
    Verdict::BestFound.told_as(format!("{measure} is only the best found so far."))
}

pub(super) fn judge_job(shop: &Shop, plan: &Plan, job: JobId) -> Result<Judgement, Invalid> {
    let done = plan.completion(shop, job).ok_or_else(|| unplanned(shop, job))?;
    let ends = format!("Job {} is done at {}", shop.job(job).name, shop.moment(done));
    let Some(slack) = shop.slack(job, done) else {
        return Ok(Verdict::OnTime.told_as(format!("{ends} and has no due date.")));
    };
    let meets_goal = shop.goals()[job].is_some_and(|goal| done <= goal);
    Ok(if slack.is_late() && meets_goal {
        Verdict::Accepted.told_as(format!("{ends}, {slack}, which its goal accepts."))
    } else if slack.is_late() {
        Verdict::BestFound.told_as(format!("{ends}, {slack}."))
    } else if slack.working == Time::ZERO {
        Verdict::OnTime.told_as(format!("{ends}, just on time."))
    } else {
        Verdict::OnTime.told_as(format!("{ends}, on time with {} to spare.", slack.length()))
    })
}

pub(super) fn unplanned(shop: &Shop, job: JobId) -> Invalid {
    let name = &shop.job(job).name;
    let known = shop.moment(shop.job(job).known);
    Invalid::new(format!("job {name} is not known until {known}, so the plan does not cover it"))
}
