//! Which machines can do a step, and which of them may.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::imposed::ConstraintKey;
use super::{
    Constraint, Invalid, JobId, MachineId, OpId, Operation, Resource, Shop, StepOption, Time,
};
use crate::words;

/// A centre counts as one.
pub const MOST_OPTIONS: usize = 200;

/// The `assign` and `forbid` lines in force, by operation.
pub struct Restrictions<'a> {
    shop: &'a Shop,
    by_op: HashMap<OpId, Vec<Constraint>>,
}

impl Restrictions<'_> {
    pub fn allow(&self, op: OpId, machine: MachineId) -> bool {
        let covers = |resource| self.shop.members(resource).any(|member| member == machine);
        self.by_op.get(&op).into_iter().flatten().all(|constraint| match *constraint {
            Constraint::Assign(_, resource) => covers(resource),
            Constraint::Forbid(_, resource) => !covers(resource),
            _ => true,
        })
    }
}

impl Shop {
    /// The machines that can do the operation, each once, with its expected time there.
    pub fn options(&self, op: OpId) -> impl Iterator<Item = (MachineId, Time)> + Clone {
        self.given_options(op).map(move |(machine, option)| (machine, self.op(op).time_on(option)))
    }

    /// The same with the option as it was given. Where a step names both a machine and its centre,
    /// the machine's own option holds.
    pub fn given_options(
        &self,
        op: OpId,
    ) -> impl Iterator<Item = (MachineId, &StepOption)> + Clone {
        let options = &self.op(op).options;
        let is_named = move |machine| options.iter().any(|o| o.resource.machine() == Some(machine));
        options.iter().flat_map(move |option| {
            let counts = move |&machine: &MachineId| {
                option.resource.machine().is_some() || !is_named(machine)
            };
            self.members(option.resource).filter(counts).map(move |machine| (machine, option))
        })
    }

    /// The step's own setup on a machine. See [`StepOption::setup`].
    pub fn setup_on(&self, op: OpId, machine: MachineId) -> Time {
        let given = self.given_options(op).find(|&(able, _)| able == machine);
        given.map_or(Time::ZERO, |(_, option)| option.setup)
    }

    /// The operation's expected time on a machine, if that can do it.
    pub fn expected_on(&self, op: OpId, machine: MachineId) -> Option<Time> {
        self.options(op).find(|&(able, _)| able == machine).map(|(_, expected)| expected)
    }

    /// The operation's machine, if only one can do it.
    pub fn sole_machine(&self, op: OpId) -> Option<MachineId> {
        let mut options = self.options(op);
        let (first, _) = options.next()?;
        options.next().is_none().then_some(first)
    }

    /// Whether any step can be done on more than one machine. It reads every step.
    pub fn has_choice(&self) -> bool {
        self.ops().keys().any(|op| self.sole_machine(op).is_none())
    }

    /// Where an operation stands that no plan has placed.
    pub fn first_machine(&self, op: OpId) -> MachineId {
        self.options(op).next().map(|(machine, _)| machine).unwrap_or_default()
    }

    /// The machine that a plan from before some edits means by this name, if it can still do the
    /// operation. A machine that has become a centre lives on as one of its members.
    pub fn machine_for(&self, op: OpId, name: &str) -> Option<MachineId> {
        let members = self.members(self.resource_named(name)?);
        members.filter(|&machine| self.expected_on(op, machine).is_some()).min()
    }

    /// Where the operation can be done, for people: `Mill`, `A|B`.
    pub fn options_name(&self, op: OpId) -> String {
        let names = self.op(op).options.iter().map(|option| &**self.resource_name(option.resource));
        names.collect::<Vec<_>>().join("|")
    }

    /// Built on each call: keep it across a loop.
    pub fn restrictions(&self) -> Restrictions<'_> {
        self.restrictions_among(self.constraints())
    }

    fn restrictions_among(&self, constraints: &[Constraint]) -> Restrictions<'_> {
        let mut by_op: HashMap<OpId, Vec<Constraint>> = HashMap::new();
        for &constraint in constraints {
            if let Constraint::Assign(op, _) | Constraint::Forbid(op, _) = constraint {
                by_op.entry(op).or_default().push(constraint);
            }
        }
        Restrictions { shop: self, by_op }
    }

    /// The machines that `assign` and `forbid` leave the operation. There is always one.
    pub fn allowed(&self, op: OpId) -> Vec<MachineId> {
        let restrictions = self.restrictions_among(&self.imposed.on_any([ConstraintKey::Op(op)]));
        let machines = self.options(op).map(|(machine, _)| machine);
        machines.filter(|&machine| restrictions.allow(op, machine)).collect()
    }

    /// Takes constraints that stood together in another state of the shop, in place of its own and
    /// in linear time. Those that make no sense in this one are left out.
    pub fn impose_those_that_apply(&mut self, constraints: impl Iterator<Item = Constraint>) {
        self.imposed = Arc::new(constraints.filter(|it| it.validate(self).is_ok()).collect());
        let restrictions = self.restrictions();
        let is_stranded = |&op: &OpId| !self.options(op).any(|(it, _)| restrictions.allow(op, it));
        let stranded: HashSet<_> = restrictions.by_op.keys().copied().filter(is_stranded).collect();
        self.lift(|constraint| match constraint {
            Constraint::Assign(op, _) | Constraint::Forbid(op, _) => stranded.contains(&op),
            _ => false,
        });
    }

    /// Refuses a machine or a centre of which nothing can do the operation.
    pub(super) fn check_able(&self, op: OpId, resource: Resource) -> Result<(), Invalid> {
        if self.members(resource).any(|machine| self.expected_on(op, machine).is_some()) {
            return Ok(());
        }
        let able = self.op(op).options.iter().map(|option| self.resource_name(option.resource));
        Err(Invalid::new(format!(
            "{} cannot be done on {}, only on {}",
            self.op_name(op),
            self.resource_name(resource),
            words::list(able, 6)
        )))
    }

    /// Refuses a shop in which an `assign` or a `forbid` makes no sense, or leaves no machine.
    pub(super) fn check_choices(&self) -> Result<(), Invalid> {
        self.check_choices_among(self.constraints())
    }

    /// The same after a change that touches only one operation.
    pub(super) fn check_choices_of(&self, op: OpId) -> Result<(), Invalid> {
        self.check_choices_among(&self.imposed.on_any([ConstraintKey::Op(op)]))
    }

    pub(super) fn check_choices_among(&self, constraints: &[Constraint]) -> Result<(), Invalid> {
        let restrictions = self.restrictions_among(constraints);
        for &constraint in constraints {
            let (Constraint::Assign(op, resource) | Constraint::Forbid(op, resource)) = constraint
            else {
                continue;
            };
            let is_left = self.options(op).any(|(machine, _)| restrictions.allow(op, machine));
            if !is_left {
                let rules = restrictions.by_op[&op].iter().map(|rule| rule.describe(self));
                let op = self.op_name(op);
                let rules = words::list(rules, 4);
                return Err(Invalid::new(format!("no machine would be left for {op}: {rules}")));
            }
            if self.check_able(op, resource).is_err() {
                return Err(Invalid::new(format!(
                    "{}; lift that first",
                    constraint.describe(self)
                )));
            }
        }
        Ok(())
    }

    /// Sets the setup of every option.
    pub(super) fn set_setup(&mut self, op: OpId, setup: Time) -> Result<(), Invalid> {
        let options = self.op(op).options.iter().map(|&option| StepOption { setup, ..option });
        self.set_options(op, options.collect())
    }

    /// Sets the run time of every option.
    pub(super) fn set_expected(&mut self, op: OpId, expected: Time) -> Result<(), Invalid> {
        let options = self.op(op).options.iter().map(|&option| StepOption { expected, ..option });
        self.set_options(op, options.collect())
    }

    /// Adds or changes an option, or removes it. A centre stands for all its machines.
    pub(super) fn set_option(
        &mut self,
        op: OpId,
        resource: Resource,
        expected: Option<Time>,
    ) -> Result<(), Invalid> {
        let members: Vec<_> = self.members(resource).collect();
        let is_member = |named: Resource| named.machine().is_some_and(|m| members.contains(&m));
        let is_replaced =
            |option: &StepOption| option.resource == resource || is_member(option.resource);
        let mut options = self.op(op).options.to_vec();
        let index = options.iter().position(is_replaced).unwrap_or(options.len());
        // It keeps the setup that it had, or else takes that of the first option.
        let known = members.iter().find(|&&machine| self.expected_on(op, machine).is_some());
        let setup = self.setup_on(op, known.copied().unwrap_or(self.first_machine(op)));
        options.retain(|option| !is_replaced(option));
        if let Some(expected) = expected {
            options.insert(index, StepOption { resource, expected, setup });
            return self.set_options(op, options);
        }
        self.check_able(op, resource)?;
        if let Some(machine) = resource.machine() {
            self.spell_out(&mut options, machine);
        }
        self.set_options(op, options)
    }

    /// Puts the other machines of this one's centre in the centre's place, if that is an option.
    fn spell_out(&self, options: &mut Vec<StepOption>, without: MachineId) {
        let centre = self.resource_of(without);
        let Some(index) = options.iter().position(|option| option.resource == centre) else {
            return;
        };
        let shared = options[index];
        let others =
            self.members(centre).filter(|&member| member != without).map(Resource::Machine);
        let unnamed =
            others.filter(|&member| options.iter().all(|option| option.resource != member));
        let unnamed: Vec<_> = unnamed.map(|resource| StepOption { resource, ..shared }).collect();
        options.splice(index..=index, unnamed);
    }

    fn set_options(&mut self, op: OpId, options: Vec<StepOption>) -> Result<(), Invalid> {
        if options.is_empty() {
            let name = self.op_name(op);
            return Err(Invalid::new(format!(
                "that is the only machine for {name}; add another first"
            )));
        }
        check_option_count(options.len())?;
        self.change_op(op, |operation| operation.options = options.into())
    }

    /// A change that would leave the shop invalid is refused.
    pub(super) fn change_op(
        &mut self,
        op: OpId,
        change: impl FnOnce(&mut Operation),
    ) -> Result<(), Invalid> {
        let mut changed = self.op(op).clone();
        change(&mut changed);
        for option in changed.options.iter() {
            self.check_time("a duration", option.expected)?;
            self.check_time("a setup", option.setup)?;
        }
        self.check_time("a wait", changed.wait)?;
        let overtime = self.overtime(op);
        if changed.options.iter().all(|option| changed.time_on(option) < overtime) {
            let name = self.op_name(op);
            return Err(Invalid::new(format!(
                "{name} has {overtime} of overtime; lift that first"
            )));
        }
        self.check_work(self.total_work - self.op(op).longest() + changed.longest())?;
        let old = self.replace_op(op, changed);
        let verdict = self.check_choices_of(op).and_then(|()| self.check_start_kept(op));
        if verdict.is_err() {
            self.replace_op(op, old);
        }
        verdict
    }

    /// Makes a change to a job's steps. If it is refused, they are put back as they were.
    pub(super) fn change_route<T>(
        &mut self,
        job: JobId,
        change: impl FnOnce(&mut Self) -> Result<T, Invalid>,
    ) -> Result<T, Invalid> {
        let ops = self.job(job).ops.clone();
        let before = self.ops()[ops.span()].to_vec();
        let outcome = change(self);
        if outcome.is_err() {
            for (op, old) in ops.zip(before) {
                self.replace_op(op, old);
            }
        }
        outcome
    }

    /// Checks nothing. Returns the operation as it was.
    fn replace_op(&mut self, op: OpId, new: Operation) -> Operation {
        self.total_work += new.longest() - self.op(op).longest();
        let old_family = self.op(op).family.clone();
        if new.family != old_family {
            self.note_family(new.family.as_ref());
            self.forget_family(old_family.as_ref());
        }
        std::mem::replace(&mut Arc::make_mut(&mut self.ops)[op], new)
    }

    fn check_start_kept(&self, op: OpId) -> Result<(), Invalid> {
        match self.progress().get(&op) {
            Some(record) if self.expected_on(op, record.machine).is_none() => {
                let machine = &self.machine(record.machine).name;
                Err(Invalid::new(format!("{} started on {machine}", self.op_name(op))))
            }
            _ => Ok(()),
        }
    }
}

pub(super) fn check_option_count(options: usize) -> Result<(), Invalid> {
    if (1..=MOST_OPTIONS).contains(&options) {
        return Ok(());
    }
    Err(Invalid::new(format!("a step has from 1 to {MOST_OPTIONS} options, not {options}")))
}
