//! The one edit type. Keys, drags, the `:` line, `--edit`, remedies and lessons all yield it.
//!
//! An edit holds the numbers of the shop that it was made for, so it is parsed and printed
//! against that shop. Its line is the form that lasts.

mod apply;
mod changeover;
mod enquiry;
mod freeze;
mod job;
mod parse;
mod print;
mod progress;
mod step;
mod syntax;
#[cfg(test)]
mod tests;
mod words;

use jiff::civil::Date;
pub use parse::Planned;
pub use print::{exact_moment, op_word, quote};
pub use syntax::{SYNTAX, Syntax, completions};

use super::{
    Arrivals, CentreId, Changeover, Constraint, Distribution, Family, Frozen, JobId, JobSpec,
    MachineId, Members, Need, Objective, OpId, Portion, Progress, Quantity, Resource, Scope, Shop,
    Thaw, Time, Week, Weight,
};

#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    Due(JobId, Option<Time>),
    Release(JobId, Time),
    Weight(JobId, Weight),
    Time(OpId, Time),
    /// Adds or changes an option, or removes it.
    Option(OpId, Resource, Option<Time>),
    Setup(OpId, Time),
    Family(OpId, Option<Family>),
    /// The same for each of a job's steps.
    JobFamily(JobId, Option<Family>),
    /// Adds or changes a rule, or removes it.
    Changeover(Changeover, Option<Time>),
    Mounted(MachineId, Option<Family>),
    Wait(OpId, Time),
    Need(Need),
    /// Drops one of an operation's needs, or all.
    DropNeed(OpId, Option<OpId>),
    Quantity(JobId, Option<Quantity>),
    Split(JobId, Portion),
    Add(JobSpec),
    /// Adds a job that has this one's routing, as [`Shop::repeat`] gives it.
    Repeat(JobId, JobSpec),
    Remove(JobId),
    Machine(String),
    Centre(String, Members),
    /// An edit of one machine of a centre, to be made to them all.
    OnCentre(CentreId, Box<Edit>),
    Objective(Objective),
    Impose(Constraint),
    Lift(Constraint),
    Free(Subject),
    /// Freezes this work, which the current plan starts before then.
    Freeze(Time, Vec<Frozen>),
    /// Adds to a freeze. Saved files restore one this way, whatever their plan has become.
    Frozen(Frozen),
    Thaw(Thaw),
    Now(Time),
    /// Records what happened to an operation, or takes the record back.
    Progress(OpId, Option<Progress>),
    /// Sets the weekly hours of one machine or of the shop, or drops them.
    Shifts(Option<MachineId>, Option<Week>),
    Holiday(Date),
    Workday(Date),
    Vary(Scope, Option<Distribution>),
    Arrivals(Option<Arrivals>),
}

/// What `free` lifts constraints from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subject {
    All,
    Op(OpId),
    Job(JobId),
    Machine(MachineId),
}

impl Edit {
    /// Whether the edit could make a better plan possible than `shop`, the shop before it, has.
    pub fn may_help(&self, shop: &Shop) -> bool {
        use Constraint::*;
        match *self {
            Self::Impose(new) if new.ops().any(|op| shop.is_frozen(op)) => true,
            Self::Freeze(..) => shop.frozen_until().is_some(),
            Self::Impose(
                new @ (Assign(..) | Forbid(..) | Pin(..) | After(..) | By(..) | Order(..)
                | Down(..) | Firm(_)),
            ) => shop.imposed.replaced_by(new).into_iter().any(|old| old != new),
            Self::Due(job, due) => {
                due.unwrap_or(Time::NEVER) > shop.job(job).due.unwrap_or(Time::NEVER)
            }
            Self::Release(job, release) => release < shop.job(job).release,
            Self::Time(op, time) => shop.op(op).options.iter().any(|option| time < option.expected),
            Self::Wait(op, wait) => wait < shop.op(op).wait,
            Self::Add(_) | Self::Repeat(..) | Self::Need(_) | Self::Quantity(..) => false,
            Self::Weight(job, weight) => {
                weight != shop.job(job).weight && shop.objective == Objective::WeightedTardiness
            }
            Self::Option(.., None) => false,
            Self::OnCentre(centre, ref edit) => {
                shop.centre(centre).members.iter().any(|&m| edit.on_machine(m).may_help(shop))
            }
            Self::Now(now) => now < shop.now(),
            Self::Machine(_) | Self::Holiday(_) | Self::Vary(..) | Self::Arrivals(_) => false,
            _ => true,
        }
    }

    /// What the user should know of how a repeat order's times came about.
    pub fn basis(&self, shop: &Shop) -> Option<String> {
        match self {
            Self::Repeat(model, spec) => Some(shop.basis_of_repeat(*model, spec.quantity)),
            _ => None,
        }
    }

    /// The same edit of another machine. An edit of no machine stays as it is.
    fn on_machine(&self, machine: MachineId) -> Self {
        match self {
            Self::Impose(constraint) => Self::Impose(constraint.on_machine(machine)),
            Self::Lift(constraint) => Self::Lift(constraint.on_machine(machine)),
            Self::Free(Subject::Machine(_)) => Self::Free(Subject::Machine(machine)),
            Self::Shifts(Some(_), week) => Self::Shifts(Some(machine), week.clone()),
            Self::Mounted(_, family) => Self::Mounted(machine, family.clone()),
            Self::Vary(Scope::Machine(_), law) => Self::Vary(Scope::Machine(machine), *law),
            _ => self.clone(),
        }
    }
}
