//! The changes that a remedy can be made of.

use std::mem::discriminant;

use super::ProposalKind;
use super::lots::LotUnit;
use crate::shop::{Constraint, Edit, JobId, MachineId, Members, OpId, Resource, Shop, Thaw, Time};

/// One thing about a shop that can be changed by some amount.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lever {
    Overtime(OpId),
    Overlap(OpId),
    /// Shortens the wait after this operation.
    Wait(OpId),
    /// Makes a new job of part of a lot. Each unit of the amount is a piece, or a percent.
    Split(JobId, LotUnit),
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
pub struct Adjustment {
    pub lever: Lever,
    /// Zero changes nothing. A lever that is only on or off takes one tick.
    pub amount: Time,
}

impl Lever {
    pub fn by(self, amount: Time) -> Adjustment {
        Adjustment { lever: self, amount }
    }

    pub fn kind(self) -> ProposalKind {
        match self {
            Self::Lift(_) | Self::Thaw(_) | Self::ThawFrom(_) => ProposalKind::Constraints,
            Self::Due(_) | Self::RelaxAll => ProposalKind::Promises,
            Self::Drop(_) => ProposalKind::Drop,
            _ => ProposalKind::Resources,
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
        let Self::Shift(centre @ Resource::Centre(_), from) = self else { return false };
        let Self::Shift(Resource::Machine(machine), at) = other else { return false };
        from == at && shop.resource_of(machine) == centre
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

impl Adjustment {
    pub fn has_effect(&self) -> bool {
        self.amount > Time::ZERO
    }

    /// The amount, once for each machine that works it.
    pub fn total(self, shop: &Shop) -> Time {
        self.amount * self.machines(shop) as i64
    }

    pub fn machines(self, shop: &Shop) -> usize {
        match self.lever {
            Lever::Shift(resource, _) => shop.members(resource).count(),
            _ => 1,
        }
    }

    fn edits(self, shop: &Shop) -> Vec<Edit> {
        let Self { lever, amount } = self;
        if amount == Time::ZERO {
            return Vec::new();
        }
        let edit = match lever {
            Lever::Overtime(op) => {
                let already = shop.overtime(op);
                Edit::Impose(Constraint::Overtime(op, already + amount))
            }
            Lever::Overlap(op) => {
                Edit::Impose(Constraint::Overlap(op, overlap_of(shop, op) + amount))
            }
            Lever::Wait(op) => Edit::Wait(op, shop.op(op).wait - amount),
            Lever::Split(job, unit) => {
                let portion = unit.portion(amount.to_f64());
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
}

/// Splits come last, so that both parts of a lot get whatever else is changed for it.
pub fn edits_of(shop: &Shop, changes: &[Adjustment]) -> Vec<Edit> {
    let mut changes = changes.to_vec();
    changes.sort_by_key(|change| change.lever.is_split());
    changes.iter().flat_map(|change| change.edits(shop)).collect()
}

pub fn kind_of(changes: &[Adjustment]) -> ProposalKind {
    let kinds = changes.iter().map(|change| change.lever.kind());
    let gravest = kinds.clone().max().unwrap_or(ProposalKind::Plan);
    let changes_shop = kinds.min().is_some_and(ProposalKind::changes_only_shop);
    if changes_shop && gravest == ProposalKind::Promises { ProposalKind::Mixed } else { gravest }
}
