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

/// How long before its due date each job is done, the least first. Of the jobs that are already
/// finished, only the late ones are of interest.
pub(super) fn rooms(shop: &Shop, plan: &Plan) -> Vec<(Time, JobId)> {
    let room = |(job, done): (JobId, Time)| {
        let room = shop.job(job).due? - done;
        (done > shop.now() || room < Time::ZERO).then_some((room, job))
    };
    let mut rooms: Vec<_> = plan.completions(shop).filter_map(room).collect();
    let slacks = plan.slacks(shop);
    rooms.sort_unstable_by_key(|&(room, job)| (slacks[job].map(|slack| slack.working), room, job));
    rooms
}

pub(super) fn judge_plan(
    shop: &Shop,
    plan: &Plan,
    value: Value,
    bound: Value,
) -> (Verdict, String) {
    let late: Vec<_> = rooms(shop, plan).into_iter().filter(|room| room.0 < Time::ZERO).collect();
    let by = |words: &str| {
        let worst = plan.worst_delay(shop);
        worst.map_or_else(String::new, |worst| format!("{words} {}", worst.length()))
    };
    let names = || capitalised(&job_names(shop, late.iter().map(|room| room.1)));
    let who = match late.len() {
        0 => "Nothing is late.".to_owned(),
        1 => format!("{} is late{}.", names(), by(" by")),
        2..=4 => format!("{} are late{}.", names(), by(", by up to")),
        many => format!("{} are late{}.", words::count(many, "job"), by(", by up to")),
    };
    let measure = match shop.objective {
        Objective::TardyJobs => format!("Having {value} late"),
        objective => format!("{} {}", capitalised(&objective.label()), amount(shop, value)),
    };
    let (verdict, proved) = match () {
        () if value == Value::ZERO && late.is_empty() => return (Verdict::OnTime, who),
        () if value == Value::ZERO => (Verdict::Accepted, "The goals accept that.".to_owned()),
        () if value == bound => {
            (Verdict::Unavoidable, format!("{measure} is optimal and unavoidable."))
        }
        () if bound > Value::ZERO => (
            Verdict::PartlyUnavoidable,
            format!("{measure} is the best found so far; {} is unavoidable.", amount(shop, bound)),
        ),
        () => (Verdict::BestFound, format!("{measure} is only the best found so far.")),
    };
    (if late.is_empty() { Verdict::OnTime } else { verdict }, format!("{who} {proved}"))
}

pub(super) fn judge_job(shop: &Shop, plan: &Plan, id: JobId) -> Result<(Verdict, String), Invalid> {
    let job = shop.job(id);
    let done = plan.completion(shop, id).ok_or_else(|| unplanned(shop, id))?;
    let ends = format!("Job {} is done at {}", job.name, shop.moment(done));
    Ok(match shop.slack(id, done) {
        None => (Verdict::OnTime, format!("{ends} and has no due date.")),
        Some(slack) if slack.is_late() && shop.goals()[id] >= Some(done) => {
            (Verdict::Accepted, format!("{ends}, {slack}, which its goal accepts."))
        }
        Some(slack) if slack.is_late() => (Verdict::BestFound, format!("{ends}, {slack}.")),
        Some(slack) if slack.working == Time::ZERO => {
            (Verdict::OnTime, format!("{ends}, just on time."))
        }
        Some(slack) => {
            (Verdict::OnTime, format!("{ends}, on time with {} to spare.", slack.length()))
        }
    })
}

pub(super) fn unplanned(shop: &Shop, job: JobId) -> Invalid {
    let name = &shop.job(job).name;
    let known = shop.moment(shop.job(job).known);
    Invalid::new(format!("job {name} is not known until {known}, so the plan does not cover it"))
}
