//! The one edit type. Keys, drags, the `:` line, `--edit`, remedies and lessons all yield it.
//!
//! An edit holds the numbers of the shop that it was made for, so it is parsed and printed
//! against that shop. Its line is the form that lasts.

mod changeover;
mod enquiry;
mod freeze;
mod job;
mod parse;
mod print;
mod progress;
mod syntax;
#[cfg(test)]
mod tests;
mod words;

use std::sync::Arc;

use jiff::civil::Date;
pub use parse::Planned;
pub use print::{exact_moment, op_word, quote};
pub use syntax::{SYNTAX, Syntax, completions};

use super::imposed::ConstraintKey;
use super::{
    Arrivals, Constraint, Distribution, Invalid, JobId, JobSpec, MachineId, Objective, OpId,
    Progress, Scope, Shop, Time, Week, Weight,
};
use crate::shop::{
    CentreId, Changeover, Family, Frozen, Members, Need, Portion, Quantity, Resource, Thaw,
};

/// Keeps a stream of new jobs small enough to simulate.
const MOST_ARRIVALS: f64 = 10_000.0;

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

impl Shop {
    /// Parses and applies one edit line.
    pub fn edit(&mut self, line: &str) -> Result<(), Invalid> {
        self.apply(&Edit::parse(line, self)?)
    }

    /// A refused edit changes nothing.
    pub fn apply(&mut self, edit: &Edit) -> Result<(), Invalid> {
        match *edit {
            Edit::Due(job, due) => {
                self.check_due(due)?;
                self.job_mut(job).due = due;
                if due.is_none() {
                    self.lift_these(&self.imposed.on_any([ConstraintKey::Job(job)]));
                }
            }
            Edit::Release(job, release) => {
                self.check_time("the release", release)?;
                self.job_mut(job).release = release;
            }
            Edit::Weight(job, weight) => self.job_mut(job).weight = weight,
            Edit::Time(op, time) => self.set_expected(op, time)?,
            Edit::Option(op, resource, time) => self.set_option(op, resource, time)?,
            Edit::Setup(op, setup) => self.set_setup(op, setup)?,
            Edit::Family(op, ref family) => self.set_family(op, family.clone())?,
            Edit::JobFamily(job, ref family) => self.set_job_family(job, family.as_ref())?,
            Edit::Changeover(ref rule, time) => self.set_changeover(rule, time)?,
            Edit::Mounted(machine, ref family) => self.mount(machine, family.clone())?,
            Edit::Wait(op, wait) => self.change_op(op, |operation| operation.wait = wait)?,
            Edit::Need(need) => self.add_needs(&[need]).map_err(|(_, why)| why)?,
            Edit::DropNeed(op, needed) => {
                let is_meant = |&it: &OpId| needed.is_none_or(|needed| it == needed);
                let dropped: Vec<_> = self.needed_by(op).filter(is_meant).collect();
                if dropped.is_empty() {
                    return Err(Invalid::new(format!("{} has no such need", self.op_name(op))));
                }
                dropped.into_iter().for_each(|needed| self.remove_need(Need { op, needed }));
            }
            Edit::Quantity(job, quantity) => self.job_mut(job).quantity = quantity,
            Edit::Split(job, portion) => _ = self.split(job, portion)?,
            Edit::Centre(ref name, ref members) => self.set_centre(name, members)?,
            Edit::OnCentre(centre, ref edit) => self.apply_to_members(centre, edit)?,
            Edit::Add(ref spec) | Edit::Repeat(_, ref spec) => _ = self.add_job(spec)?,
            Edit::Remove(job) => self.remove_jobs(&[job].into()),
            Edit::Machine(ref name) => _ = self.add_machine(name)?,
            Edit::Objective(objective) => self.objective = objective,
            Edit::Impose(constraint) => {
                self.impose(constraint)?;
                self.thaw_for(constraint);
            }
            Edit::Lift(constraint) => {
                if !self.imposed.contains(constraint) {
                    let line = Edit::Impose(constraint).line(self);
                    return Err(Invalid::new(format!("\"{line}\" is not imposed")));
                }
                self.lift_these(&[constraint]);
            }
            Edit::Free(subject) => self.free(subject),
            Edit::Freeze(until, ref work) => self.freeze(until, work)?,
            Edit::Frozen(frozen) => self.add_frozen(frozen)?,
            Edit::Thaw(thaw) => self.thaw(thaw)?,
            Edit::Now(now) => self.set_now(now)?,
            Edit::Progress(op, record) => self.set_record(op, record)?,
            Edit::Shifts(machine, ref week) => {
                self.require_clock("shifts")?;
                match machine {
                    Some(m) => Arc::make_mut(&mut self.machines)[m].shifts.clone_from(week),
                    None => self.shifts.clone_from(week),
                }
            }
            Edit::Holiday(date) => {
                let midnight = self.require_clock("holidays")?.midnight(date);
                self.check_time("the holiday", midnight.abs())?;
                self.holidays.insert(date);
            }
            Edit::Workday(date) => {
                if !self.holidays.remove(&date) {
                    return Err(Invalid::new(format!("{date} is not a holiday")));
                }
            }
            Edit::Vary(scope, Some(law)) => _ = self.variability.distributions.insert(scope, law),
            Edit::Vary(scope, None) => _ = self.variability.distributions.remove(&scope),
            Edit::Arrivals(arrivals) => {
                if let Some(Arrivals { jobs, period }) = arrivals {
                    self.check_time("the period", period)?;
                    if period == Time::ZERO || !(0.0..=MOST_ARRIVALS).contains(&jobs) {
                        return Err(Invalid::new(format!(
                            "arrivals need from 0 to {MOST_ARRIVALS} jobs, and a period above 0"
                        )));
                    }
                }
                self.variability.arrivals = arrivals;
            }
        }
        Ok(())
    }

    /// Members differ only in what there is to lift, so it is refused only if all refuse it.
    fn apply_to_members(&mut self, centre: CentreId, edit: &Edit) -> Result<(), Invalid> {
        let members = self.centre(centre).members.clone();
        let outcomes: Vec<_> =
            members.into_iter().map(|m| self.apply(&edit.on_machine(m))).collect();
        outcomes.into_iter().reduce(Result::or).unwrap_or(Ok(()))
    }

    fn free(&mut self, subject: Subject) {
        let keys: Vec<_> = match subject {
            Subject::All => {
                self.lift(|_| true);
                return;
            }
            Subject::Op(op) => vec![ConstraintKey::Op(op)],
            Subject::Job(job) => self
                .job(job)
                .ops
                .clone()
                .map(ConstraintKey::Op)
                .chain([ConstraintKey::Job(job)])
                .collect(),
            Subject::Machine(machine) => vec![ConstraintKey::Machine(machine)],
        };
        self.lift_these(&self.imposed.on_any(keys.iter().copied()));
        for key in keys {
            match key {
                ConstraintKey::Op(op) => self.thaw_if_frozen(op),
                ConstraintKey::Machine(machine) => self.thaw_if(|frozen| frozen.machine == machine),
                _ => {}
            }
        }
    }

    fn require_clock(&self, what: &str) -> Result<super::Clock, Invalid> {
        self.clock().ok_or_else(|| {
            Invalid::new(format!("{what} need a shop with a start date; open it with --start"))
        })
    }
}
