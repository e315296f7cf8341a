//! A remedy's adjustments in words: what to do, and what that uses up.

use super::lever::{Adjustment, Lever};
use super::lots::LotUnit;
use super::wording::{job_names, what_plans_decide};
use crate::shop::{Constraint, JobId, OpId, Resource, Shop, Slack, Time};
use crate::words;
use crate::words::capitalised;

/// The changes as one instruction. Many later dates are summed up, since the edits spell them out.
pub fn action_of(shop: &Shop, changes: &[Adjustment]) -> String {
    let (dates, others): (Vec<Adjustment>, Vec<_>) =
        changes.iter().partition(|change| change.postponed_job().is_some());
    let mut actions: Vec<_> = others.iter().map(|change| change.action(shop)).collect();
    let delays = dates
        .iter()
        .filter_map(|date| Some(postponement(shop, date.postponed_job()?, date.amount)));
    if dates.len() > 1
        && let Some(most) = delays.max_by_key(|delay| delay.delay_rank())
    {
        let jobs = job_names(shop, dates.iter().filter_map(|date| date.postponed_job()));
        actions.push(format!("make {jobs} due up to {} later", most.length()));
    } else {
        actions.extend(dates.iter().map(|date| date.action(shop)));
    }
    match changes.len() {
        0 => format!("Change only the {}", what_plans_decide(shop)),
        1 => capitalised(&actions[0]),
        many => format!("{many} edits: {}", actions.join("; ")),
    }
}

/// What the changes use up, like with like: "6 of overtime and 2 later promises".
pub fn cost_of(shop: &Shop, changes: &[Adjustment]) -> String {
    let mut costs = Vec::new();
    for (place, change) in changes.iter().enumerate() {
        let is_like = |other: &&Adjustment| other.lever.is_like(change.lever);
        if changes[..place].iter().any(|other| is_like(&other)) {
            continue;
        }
        let like = changes.iter().filter(is_like);
        let count = like.clone().map(|change| change.machines(shop)).sum();
        let total = shop.length(like.map(|change| change.total(shop)).sum());
        costs.push(match change.lever {
            Lever::Overtime(_) => format!("{total} of overtime"),
            Lever::Overlap(_) => format!("{total} of overlap"),
            Lever::Wait(_) => format!("{total} off {}", words::count(count, "wait")),
            Lever::Split(..) => format!("{} to set up", words::count(count, "more lot")),
            Lever::Shift(..) => format!("{} ({total})", words::count(count, "extra shift")),
            Lever::AddMachine(_) => words::count(count, "more machine"),
            Lever::Reopen(..) => format!("{total} less downtime"),
            Lever::Release(_) => format!("{} ({total})", words::count(count, "earlier release")),
            Lever::Lift(_) => format!("{} lifted", words::count(count, "constraint")),
            Lever::Thaw(_) => format!("{} thawed", words::count(count, "operation")),
            Lever::ThawFrom(until) => {
                let thawed = shop.frozen().filter(|frozen| frozen.start >= until - change.amount);
                format!("{} thawed", words::count(thawed.count(), "operation"))
            }
            Lever::Due(_) => format!("{} ({total})", words::count(count, "later promise")),
            Lever::RelaxAll => format!("up to {total} on every promise"),
            Lever::Drop(job) => format!("a job with {} of work", shop.length(shop.work(job))),
        });
    }
    if costs.is_empty() { "nothing".into() } else { words::list(costs, usize::MAX) }
}

impl Adjustment {
    /// The job whose due date it moves.
    fn postponed_job(self) -> Option<JobId> {
        match self.lever {
            Lever::Due(job) => Some(job),
            _ => None,
        }
    }

    fn action(self, shop: &Shop) -> String {
        let Self { lever, amount } = self;
        let long = shop.length(amount);
        let at = |time| shop.moment(time);
        let job_name = |job| &shop.job(job).name;
        let machine_name = |machine| &shop.machine(machine).name;
        match lever {
            Lever::Overtime(op) => {
                format!(
                    "add {long} of overtime to {} on {}",
                    shop.op_name(op),
                    shop.options_name(op)
                )
            }
            Lever::Overlap(op) => overlap_action(shop, op, amount),
            Lever::Wait(op) => wait_action(shop, op, amount),
            Lever::Split(job, unit) => split_action(shop, job, unit, amount),
            Lever::Shift(Resource::Machine(machine), from) => {
                format!("open {} for {long} from {}", machine_name(machine), at(from))
            }
            Lever::Shift(centre, from) => {
                format!("open all of {} for {long} from {}", shop.resource_name(centre), at(from))
            }
            Lever::AddMachine(Resource::Machine(machine)) => {
                format!("add a second machine like {}", machine_name(machine))
            }
            Lever::AddMachine(centre) => {
                let count = shop.members(centre).count() + 1;
                format!("add a machine to {}, making {count}", shop.resource_name(centre))
            }
            Lever::Reopen(machine, from, to) if from < to - amount => {
                format!("reopen {} {long} sooner, at {}", machine_name(machine), at(to - amount))
            }
            Lever::Reopen(machine, from, _) => {
                format!("lift {}'s downtime from {}", machine_name(machine), at(from))
            }
            Lever::Release(job) => {
                let release = at(shop.job(job).release - amount);
                format!("release job {} {long} sooner, at {release}", job_name(job))
            }
            Lever::Lift(Constraint::Pin(op, _)) => format!("unpin {}", shop.op_name(op)),
            Lever::Lift(constraint) => format!("lift the rule that {}", constraint.describe(shop)),
            Lever::Thaw(op) if shop.is_frozen(op) => format!("thaw {}", shop.op_name(op)),
            Lever::Thaw(op) => format!("let {} go ahead of frozen work", shop.op_name(op)),
            Lever::ThawFrom(until) => format!("end the freeze at {}", at(until - amount)),
            Lever::Due(job) => due_action(shop, job, amount),
            Lever::RelaxAll => format!("accept up to {long} of lateness on every job"),
            Lever::Drop(job) => format!("drop job {}", job_name(job)),
        }
    }
}

fn overlap_action(shop: &Shop, op: OpId, amount: Time) -> String {
    let has_wait = shop.previous(op).is_some_and(|op| shop.op(op).wait > Time::ZERO);
    let before = if has_wait { "the step before and its wait" } else { "the step before" };
    format!("let {} overlap {before} by {}", shop.op_name(op), shop.length(amount))
}

fn wait_action(shop: &Shop, op: OpId, amount: Time) -> String {
    let name = shop.op_name(op);
    let long = shop.length(amount);
    let left = shop.op(op).wait - amount;
    if left == Time::ZERO {
        return format!("do without the wait of {long} after {name}");
    }
    format!("shorten the wait after {name} by {long}, to {}", shop.length(left))
}

fn split_action(shop: &Shop, job: JobId, unit: LotUnit, amount: Time) -> String {
    let portion = match unit {
        LotUnit::Pieces(_) => words::count(amount.to_f64() as usize, "piece"),
        LotUnit::Percent => format!("{amount}%"),
    };
    format!("split {portion} off job {}, as job {}", shop.job(job).name, shop.part_name(job))
}

fn due_action(shop: &Shop, job: JobId, amount: Time) -> String {
    let due = shop.due_moment(shop.job(job).due.unwrap_or_default() + amount);
    let long = postponement(shop, job, amount).length();
    format!("make job {} due {long} later, at {due}", shop.job(job).name)
}

/// How much later a due date is, as people count it.
fn postponement(shop: &Shop, job: JobId, amount: Time) -> Slack {
    let due = shop.job(job).due.unwrap_or_default();
    shop.slack_against(job, due, due + amount)
}
