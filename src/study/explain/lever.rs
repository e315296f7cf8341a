//! The changes that a remedy can be made of.

use std::mem::discriminant;

use super::Kind;
use super::lots::Measure;
use super::wording::{job_names, what_plans_decide};
use crate::shop::{
    Constraint, Edit, JobId, MachineId, Members, OpId, Resource, Shop, Slack, Thaw, Time,
};
use crate::words;
use crate::words::capitalised;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lever {
    Overtime(OpId),
    Overlap(OpId),
    /// Shortens the wait after this operation.
    Wait(OpId),
    /// Makes a new job of part of a lot. Each unit of the amount is a piece, or a percent.
    Split(JobId, Measure),
    /// An extra shift from this moment, on a machine or on all those of a centre.
    Shift(Resource, Time),
    /// One more machine in a centre, or a second beside a machine that is in none.
    AddMachine(Resource),
    /// Ends this downtime sooner.
    Reopen(MachineId, Time, Time),
    Release(JobId),
    Lift(Constraint),
    /// Lets one operation leave its place in a freeze, or go ahead of the frozen work.
    Thaw(OpId),
    /// Ends the freeze sooner than this.
    ThawFrom(Time),
    Due(JobId),
    RelaxAll,
    Drop(JobId),
}

/// A lever, and how far it is moved from where the shop has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Change {
    pub lever: Lever,
    /// Zero changes nothing. A lever that is only on or off takes one tick.
    pub amount: Time,
}

impl Lever {
    pub fn by(self, amount: Time) -> Change {
        Change { lever: self, amount }
    }

    pub fn kind(self) -> Kind {
        match self {
            Self::Lift(_) | Self::Thaw(_) | Self::ThawFrom(_) => Kind::Constraints,
            Self::Due(_) | Self::RelaxAll => Kind::Promises,
            Self::Drop(_) => Kind::Drop,
            _ => Kind::Resources,
        }
    }

    /// What its amounts are multiples of, in a shop whose times are multiples of `grain`.
    pub fn step(self, grain: Time) -> Time {
        if self.is_split() { Time::units(1) } else { grain }
    }

    pub fn is_split(self) -> bool {
        matches!(self, Self::Split(..))
    }

    pub fn is_like(self, other: Self) -> bool {
        discriminant(&self) == discriminant(&other)
    }

    /// Whether it is a centre's extra shift, and the other the same shift on one of its machines.
    pub fn includes(self, other: Self, shop: &Shop) -> bool {
        match (self, other) {
            (
                Self::Shift(centre @ Resource::Centre(_), from),
                Self::Shift(Resource::Machine(m), at),
            ) => from == at && shop.resource_of(m) == centre,
            _ => false,
        }
    }

    /// Whether it may be added to an earlier one. A new machine would inherit an extra shift, at
    /// a cost that nobody was told.
    pub fn can_follow(self, earlier: Self) -> bool {
        match (self, earlier) {
            (Self::AddMachine(grown), Self::Shift(opened, _)) => grown != opened,
            _ => self != earlier,
        }
    }

    /// Whether it helps only once work is moved to other machines.
    pub fn widens_choice(self) -> bool {
        matches!(
            self,
            Self::AddMachine(_)
                | Self::Split(..)
                | Self::Thaw(_)
                | Self::ThawFrom(_)
                | Self::Lift(Constraint::Assign(..) | Constraint::Forbid(..))
        )
    }

    /// Whether a lever of a shop with added machines and split lots means the same in the shop
    /// without them. Neither renumbers anything, but a machine that becomes a centre is renamed.
    pub fn carries_over(self, grown: &Shop, shop: &Shop) -> bool {
        if self.jobs(grown).iter().any(|&job| shop.jobs().get(job).is_none()) {
            return false;
        }
        let resource = match self {
            Self::Shift(resource, _)
            | Self::AddMachine(resource)
            | Self::Lift(Constraint::Assign(_, resource) | Constraint::Forbid(_, resource)) => {
                resource
            }
            Self::Reopen(machine, ..) => Resource::Machine(machine),
            _ => return true,
        };
        let is_same = shop.resource_named(grown.resource_name(resource)) == Some(resource);
        is_same && shop.members(resource).eq(grown.members(resource))
    }

    /// The jobs that it names.
    fn jobs(self, shop: &Shop) -> Vec<JobId> {
        match self {
            Self::Overtime(op) | Self::Overlap(op) | Self::Wait(op) | Self::Thaw(op) => {
                vec![shop.op(op).job]
            }
            Self::Split(job, _) | Self::Release(job) | Self::Due(job) | Self::Drop(job) => {
                vec![job]
            }
            Self::Lift(constraint) => {
                constraint.ops().map(|op| shop.op(op).job).chain(constraint.job()).collect()
            }
            Self::Shift(..) | Self::AddMachine(_) | Self::Reopen(..) => Vec::new(),
            Self::ThawFrom(_) | Self::RelaxAll => Vec::new(),
        }
    }
}

/// The overlap that an operation already has.
pub fn overlap_of(shop: &Shop, op: OpId) -> Time {
    let amount = |constraint: &Constraint| match *constraint {
        Constraint::Overlap(named, amount) if named == op => Some(amount),
        _ => None,
    };
    shop.constraints().iter().find_map(amount).unwrap_or_default()
}

fn shift_edit(shop: &Shop, resource: Resource, from: Time, to: Time) -> Edit {
    let on = |machine| Edit::Impose(Constraint::Shift(machine, from, to));
    match resource {
        Resource::Machine(machine) => on(machine),
        Resource::Centre(id) => Edit::OnCentre(id, Box::new(on(shop.centre(id).members[0]))),
    }
}

impl Change {
    /// The amount, once for each machine that works it.
    pub fn total(self, shop: &Shop) -> Time {
        self.amount * self.machines(shop) as i64
    }

    fn machines(self, shop: &Shop) -> usize {
        match self.lever {
            Lever::Shift(resource, _) => shop.members(resource).count(),
            _ => 1,
        }
    }

    fn edits(self, shop: &Shop) -> Vec<Edit> {
        let Self { lever, amount } = self;
        let edit = match lever {
            _ if amount == Time::ZERO => return Vec::new(),
            Lever::Overtime(op) => {
                let already = shop.overtime(op);
                Edit::Impose(Constraint::Overtime(op, already + amount))
            }
            Lever::Overlap(op) => {
                Edit::Impose(Constraint::Overlap(op, overlap_of(shop, op) + amount))
            }
            Lever::Wait(op) => Edit::Wait(op, shop.op(op).wait - amount),
            Lever::Split(job, measure) => {
                let portion = measure.portion(amount.to_f64());
                return Vec::from_iter(portion.map(|portion| Edit::Split(job, portion)));
            }
            Lever::Shift(resource, from) => shift_edit(shop, resource, from, from + amount),
            Lever::AddMachine(resource) => {
                let members = Members::Count(shop.members(resource).count() + 1);
                Edit::Centre(shop.resource_name(resource).to_string(), members)
            }
            Lever::Reopen(machine, from, to) => {
                let lift = Edit::Lift(Constraint::Down(machine, from, to));
                let rest = Edit::Impose(Constraint::Down(machine, from, to - amount));
                return if from < to - amount { vec![lift, rest] } else { vec![lift] };
            }
            Lever::Release(job) => Edit::Release(job, shop.job(job).release - amount),
            Lever::Lift(constraint) => Edit::Lift(constraint),
            Lever::Thaw(op) => Edit::Thaw(Thaw::Op(op)),
            Lever::ThawFrom(until) => Edit::Thaw(Thaw::From(until - amount)),
            Lever::Due(job) => Edit::Due(job, shop.job(job).due.map(|due| due + amount)),
            Lever::RelaxAll => Edit::Impose(Constraint::RelaxAll(amount)),
            Lever::Drop(job) => Edit::Remove(job),
        };
        vec![edit]
    }

    fn action(self, shop: &Shop) -> String {
        let Self { lever, amount } = self;
        let long = shop.length(amount);
        let at = |time| shop.moment(time);
        let job = |job| shop.job(job);
        let machine = |machine| &shop.machine(machine).name;
        match lever {
            Lever::Overtime(op) => {
                format!(
                    "add {long} of overtime to {} on {}",
                    shop.op_name(op),
                    shop.options_name(op)
                )
            }
            Lever::Overlap(op) => {
                let has_wait = shop.previous(op).is_some_and(|op| shop.op(op).wait > Time::ZERO);
                let before =
                    if has_wait { "the step before and its wait" } else { "the step before" };
                format!("let {} overlap {before} by {long}", shop.op_name(op))
            }
            Lever::Wait(op) if amount == shop.op(op).wait => {
                format!("do without the wait of {long} after {}", shop.op_name(op))
            }
            Lever::Wait(op) => {
                let left = shop.length(shop.op(op).wait - amount);
                format!("shorten the wait after {} by {long}, to {left}", shop.op_name(op))
            }
            Lever::Split(j, measure) => {
                let portion = match measure {
                    Measure::Pieces(_) => words::count(amount.to_f64() as usize, "piece"),
                    Measure::Percent => format!("{amount}%"),
                };
                format!("split {portion} off job {}, as job {}", job(j).name, shop.part_name(j))
            }
            Lever::Shift(Resource::Machine(m), from) => {
                format!("open {} for {long} from {}", machine(m), at(from))
            }
            Lever::Shift(centre, from) => {
                format!("open all of {} for {long} from {}", shop.resource_name(centre), at(from))
            }
            Lever::AddMachine(Resource::Machine(m)) => {
                format!("add a second machine like {}", machine(m))
            }
            Lever::AddMachine(centre) => {
                let count = shop.members(centre).count() + 1;
                format!("add a machine to {}, making {count}", shop.resource_name(centre))
            }
            Lever::Reopen(m, from, to) if from < to - amount => {
                format!("reopen {} {long} sooner, at {}", machine(m), at(to - amount))
            }
            Lever::Reopen(m, from, _) => {
                format!("lift {}'s downtime from {}", machine(m), at(from))
            }
            Lever::Release(j) => {
                format!(
                    "release job {} {long} sooner, at {}",
                    job(j).name,
                    at(job(j).release - amount)
                )
            }
            Lever::Lift(Constraint::Pin(op, _)) => format!("unpin {}", shop.op_name(op)),
            Lever::Lift(constraint) => format!("lift the rule that {}", constraint.describe(shop)),
            Lever::Thaw(op) if shop.is_frozen(op) => format!("thaw {}", shop.op_name(op)),
            Lever::Thaw(op) => format!("let {} go ahead of frozen work", shop.op_name(op)),
            Lever::ThawFrom(until) => format!("end the freeze at {}", at(until - amount)),
            Lever::Due(j) => {
                let due = job(j).due.unwrap_or_default() + amount;
                let long = postponement(shop, j, amount).length();
                format!("make job {} due {long} later, at {}", job(j).name, shop.due_moment(due))
            }
            Lever::RelaxAll => format!("accept up to {long} of lateness on every job"),
            Lever::Drop(j) => format!("drop job {}", job(j).name),
        }
    }
}

/// How much later a due date is, as people count it.
fn postponement(shop: &Shop, job: JobId, amount: Time) -> Slack {
    let due = shop.job(job).due.unwrap_or_default();
    shop.slack_against(job, due, due + amount)
}

/// Splits come last, so that both parts of a lot get whatever else is changed for it.
pub fn edits_of(shop: &Shop, changes: &[Change]) -> Vec<Edit> {
    let mut changes = changes.to_vec();
    changes.sort_by_key(|change| change.lever.is_split());
    changes.iter().flat_map(|change| change.edits(shop)).collect()
}

pub fn kind_of(changes: &[Change]) -> Kind {
    let kinds = changes.iter().map(|change| change.lever.kind());
    match (kinds.clone().min(), kinds.max()) {
        (Some(least), Some(Kind::Promises)) if least != Kind::Promises => Kind::Mixed,
        (_, most) => most.unwrap_or(Kind::Plan),
    }
}

/// The changes as one instruction. Many later dates are summed up, since the edits spell them out.
pub fn action_of(shop: &Shop, changes: &[Change]) -> String {
    let due_job = |change: &Change| match change.lever {
        Lever::Due(job) => Some(job),
        _ => None,
    };
    let (dates, others): (Vec<&Change>, Vec<_>) =
        changes.iter().partition(|c| due_job(c).is_some());
    let mut actions: Vec<_> = others.iter().map(|change| change.action(shop)).collect();
    let postponed = |change: &Change| Some(postponement(shop, due_job(change)?, change.amount));
    match changes.iter().filter_map(postponed).max_by_key(|delay| delay.delay_rank()) {
        Some(most) if dates.len() > 1 => {
            let jobs = job_names(shop, changes.iter().filter_map(due_job));
            actions.push(format!("make {jobs} due up to {} later", most.length()));
        }
        _ => actions.extend(dates.iter().map(|change| change.action(shop))),
    }
    match changes.len() {
        0 => format!("Change only the {}", what_plans_decide(shop)),
        1 => capitalised(&actions[0]),
        many => format!("{many} edits: {}", actions.join("; ")),
    }
}

/// What the changes use up, like with like: "6 of overtime and 2 later promises".
pub fn cost_of(shop: &Shop, changes: &[Change]) -> String {
    let mut costs = Vec::new();
    for (place, change) in changes.iter().enumerate() {
        let is_like = |other: &&Change| other.lever.is_like(change.lever);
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
