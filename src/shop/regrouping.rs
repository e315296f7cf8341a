//! Making and changing work centres. Machines join, leave and are renamed, and all that names them
//! follows.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::centre::check_size;
use super::imposed::ConstraintKey;
use super::model::{MAX_OPERATIONS, check_name};
use super::{
    Centre, CentreId, Constraint, Invalid, MachineId, Members, PerMachine, Resource, Scope, Shop,
    StepOption,
};

/// What changes to centres leave for one pass over the shop.
#[derive(Default)]
struct Deferred {
    /// Machines whose names are now those of centres.
    successors: HashMap<Resource, CentreId>,
    /// Machines that have left their centres.
    left: BTreeSet<MachineId>,
}

impl Shop {
    /// Makes or changes a centre. A refusal changes nothing.
    pub fn set_centre(&mut self, name: &str, members: &Members) -> Result<(), Invalid> {
        match self.resource_named(name) {
            Some(_) => self.set_centres([(name, members)]),
            None => self.add_centre(name, members).map(drop),
        }
    }

    /// The same for many different centres, with one pass over the shop. A machine that leaves one
    /// of them cannot join another.
    pub fn set_centres<'a>(
        &mut self,
        centres: impl IntoIterator<Item = (&'a str, &'a Members)>,
    ) -> Result<(), Invalid> {
        let mut shop = self.clone();
        let mut deferred = Deferred::default();
        for (name, members) in centres {
            shop.change_centre(name, members, &mut deferred)?;
        }
        shop.carry_out(deferred)?;
        shop.check_choices()?;
        shop.set_progress(shop.progress().clone()).map_err(|(_, why)| why)?;
        *self = shop;
        Ok(())
    }

    fn change_centre(
        &mut self,
        name: &str,
        members: &Members,
        deferred: &mut Deferred,
    ) -> Result<(), Invalid> {
        check_name("centre", name)?;
        let machine = self.machine_named(name);
        if let Some(centre) = machine.and_then(|machine| self.machine(machine).centre) {
            let centre = &self.centre(centre).name;
            return Err(Invalid::new(format!("{name} is a machine of the centre {centre}")));
        }
        match members {
            Members::Count(count) => {
                self.set_members(name, &self.member_names(name, *count)?, deferred)
            }
            Members::Named(names) => self.set_members(name, names, deferred),
            Members::Unlimited => self.make_unlimited(name, deferred),
        }
    }

    fn carry_out(&mut self, Deferred { successors, left }: Deferred) -> Result<(), Invalid> {
        if !successors.is_empty() {
            self.redirect(|named| successors.get(&named).copied().map_or(named, Resource::Centre));
        }
        self.retire(left)
    }

    /// Adds a centre under a new name.
    pub fn add_centre(&mut self, name: &str, members: &Members) -> Result<Resource, Invalid> {
        check_name("centre", name)?;
        if self.resource_named(name).is_some() {
            return Err(Invalid::new(format!("there is already a machine or a centre {name}")));
        }
        if self.machines.len() > MAX_OPERATIONS {
            return Err(Invalid::new(format!("a shop holds at most {MAX_OPERATIONS} machines")));
        }
        let names = match members {
            Members::Count(count) => self.member_names(name, *count)?,
            Members::Named(names) => names.clone(),
            Members::Unlimited => {
                let machine = self.add_machine(name)?;
                self.machine_mut(machine).is_unlimited = true;
                return Ok(Resource::Machine(machine));
            }
        };
        self.check_members(name, &names)?;
        let members = names.iter().map(|member| self.add_machine(member));
        let members = members.collect::<Result<Vec<_>, _>>()?;
        let centre = self.centres.next_key();
        for &member in &members {
            self.machine_mut(member).centre = Some(centre);
        }
        Arc::make_mut(&mut self.centres).push(Centre { name: name.into(), members });
        Arc::make_mut(&mut self.resource_ids).insert(name.into(), Resource::Centre(centre));
        Ok(Resource::Centre(centre))
    }

    /// The names of a centre's machines if it is to have so many.
    fn member_names(&self, name: &str, count: usize) -> Result<Vec<String>, Invalid> {
        check_size(count)?;
        let present = match self.resource_named(name) {
            Some(Resource::Centre(centre)) => &self.centre(centre).members[..],
            _ => &[],
        };
        let present: Vec<_> = present.iter().map(|&m| self.machine(m).name.to_string()).collect();
        let numbered = (1..).map(|number| format!("{name}-{number}"));
        let more = numbered.filter(|member| !present.contains(member));
        Ok(present.iter().cloned().chain(more).take(count).collect())
    }

    fn set_members(
        &mut self,
        name: &str,
        names: &[String],
        deferred: &mut Deferred,
    ) -> Result<(), Invalid> {
        self.check_members(name, names)?;
        let before = self.resource_named(name);
        let models: Vec<_> = before.iter().flat_map(|&resource| self.members(resource)).collect();
        // A machine that becomes a centre lives on as its first new member, with its past.
        let heir = names.iter().find(|member| self.machine_named(member).is_none());
        if let (Some(Resource::Machine(machine)), Some(heir)) = (before, heir) {
            self.rename(machine, heir);
            self.machine_mut(machine).is_unlimited = false;
        }
        let members = names.iter().map(|member| self.add_machine_like(member, &models));
        let members = members.collect::<Result<Vec<_>, _>>()?;

        let centre = match before {
            Some(Resource::Centre(centre)) => centre,
            _ => Arc::make_mut(&mut self.centres)
                .push_and_get_key(Centre { name: name.into(), members: Vec::new() }),
        };
        deferred.left.extend(models.into_iter().filter(|machine| !members.contains(machine)));
        for &member in &members {
            self.machine_mut(member).centre = Some(centre);
        }
        Arc::make_mut(&mut self.centres)[centre].members = members;
        self.give_name(name, Resource::Centre(centre));
        if let Some(before @ Resource::Machine(_)) = before {
            deferred.successors.insert(before, centre);
        }
        Ok(())
    }

    fn check_members(&self, name: &str, names: &[String]) -> Result<(), Invalid> {
        check_size(names.len())?;
        for (index, member) in names.iter().enumerate() {
            check_name("machine", member)?;
            if let Some(why) = self.why_not_a_member(name, member) {
                return Err(Invalid::new(format!("{member} cannot be a machine of {name}: {why}")));
            }
            if names[..index].contains(member) {
                return Err(Invalid::new(format!("{member} is named twice")));
            }
        }
        Ok(())
    }

    fn why_not_a_member(&self, centre: &str, member: &str) -> Option<String> {
        if member == centre {
            return Some("they need different names".to_owned());
        }
        let Resource::Machine(machine) = self.resource_named(member)? else {
            return Some("it is a centre".to_owned());
        };
        if self.machine(machine).is_unlimited {
            return Some("it is an unlimited centre".to_owned());
        }
        let present = &self.centre(self.machine(machine).centre?).name;
        if **present == *centre { None } else { Some(format!("it is in {present}")) }
    }

    /// Finds the machine, or adds it. A new one has the first model's weekly hours, stated family
    /// and variability, and the downtime and extra shifts that all the models have.
    fn add_machine_like(&mut self, name: &str, models: &[MachineId]) -> Result<MachineId, Invalid> {
        if let Some(machine) = self.machine_named(name) {
            return Ok(machine);
        }
        let machine = self.add_machine(name)?;
        let Some(&first) = models.first() else { return Ok(machine) };
        let model = self.machine(first).clone();
        self.machine_mut(machine).shifts = model.shifts;
        self.machine_mut(machine).mounted = model.mounted;
        if let Some(&law) = self.variability.distributions.get(&Scope::Machine(first)) {
            self.variability.distributions.insert(Scope::Machine(machine), law);
        }
        for hours in self.imposed.on_any([ConstraintKey::Machine(first)]) {
            if models.iter().all(|&model| self.imposed.contains(hours.on_machine(model))) {
                Arc::make_mut(&mut self.imposed).push(hours.on_machine(machine));
            }
        }
        Ok(machine)
    }

    fn make_unlimited(&mut self, name: &str, deferred: &mut Deferred) -> Result<(), Invalid> {
        let Some(Resource::Centre(centre)) = self.resource_named(name) else {
            let machine = self.add_machine(name)?;
            self.machine_mut(machine).is_unlimited = true;
            return Ok(());
        };
        // Later centres are renumbered, so nothing may be left that speaks of them.
        self.carry_out(std::mem::take(deferred))?;
        // Its first machine takes its name, and its place in every step.
        let members = Arc::make_mut(&mut self.centres).remove(centre).members;
        let heir = members[0];
        self.rename(heir, name);
        self.machine_mut(heir).is_unlimited = true;
        self.redirect(|named| match named {
            Resource::Centre(other) if other == centre => Resource::Machine(heir),
            Resource::Centre(later) if later > centre => {
                Resource::Centre((later.index() - 1).into())
            }
            _ => named,
        });
        self.retire(members[1..].iter().copied().collect())
    }

    fn rename(&mut self, machine: MachineId, name: &str) {
        let old = std::mem::replace(&mut self.machine_mut(machine).name, name.into());
        Arc::make_mut(&mut self.resource_ids).remove(&old);
        self.give_name(name, Resource::Machine(machine));
    }

    fn give_name(&mut self, name: &str, resource: Resource) {
        let names = Arc::make_mut(&mut self.resource_ids);
        names.remove(name);
        names.insert(name.into(), resource);
    }

    /// Brings the names' index, and each machine's note of its centre, up to date.
    fn index_resources(&mut self) {
        let machines = Arc::make_mut(&mut self.machines);
        machines.iter_mut().for_each(|machine| machine.centre = None);
        for (id, centre) in self.centres.iter_enumerated() {
            centre.members.iter().for_each(|&member| machines[member].centre = Some(id));
        }
        let centres = self.centres.keys().map(Resource::Centre);
        let all = self.machines.keys().map(Resource::Machine).chain(centres);
        self.resource_ids = Arc::new(all.map(|id| (self.resource_name(id).clone(), id)).collect());
    }

    /// Replaces the resource in every step, changeover rule, `assign` and `forbid`.
    fn redirect(&mut self, to: impl Fn(Resource) -> Resource) {
        self.move_rules(|place| Some(to(place)));
        self.redirect_steps(&to);
        self.rewrite_constraints(|constraint| {
            Some(match constraint {
                Constraint::Assign(op, resource) => Constraint::Assign(op, to(resource)),
                Constraint::Forbid(op, resource) => Constraint::Forbid(op, to(resource)),
                other => other,
            })
        });
    }

    fn redirect_steps(&mut self, to: impl Fn(Resource) -> Resource) {
        for op in Arc::make_mut(&mut self.ops) {
            if op.options.iter().all(|option| to(option.resource) == option.resource) {
                continue;
            }
            let mut options: Vec<StepOption> = Vec::new();
            for option in op.options.iter() {
                let resource = to(option.resource);
                if options.iter().all(|earlier| earlier.resource != resource) {
                    options.push(StepOption { resource, ..*option });
                }
            }
            op.options = options.into();
        }
    }

    /// Removes machines that have left a centre, except those that a step names for themselves.
    fn retire(&mut self, mut machines: BTreeSet<MachineId>) -> Result<(), Invalid> {
        let options = self.ops.iter().flat_map(|op| op.options.iter());
        for named in options.filter_map(|option| option.resource.machine()) {
            machines.remove(&named);
        }
        if !machines.is_empty() {
            self.check_are_idle(&machines)?;
            self.remove_machines(&machines);
        }
        self.index_resources();
        Ok(())
    }

    fn check_are_idle(&self, machines: &BTreeSet<MachineId>) -> Result<(), Invalid> {
        let refuse = |machine, why: String| {
            Err(Invalid::new(format!("{} cannot be left out: {why}", self.machine(machine).name)))
        };
        for (&op, record) in self.progress() {
            if machines.contains(&record.machine) {
                return refuse(record.machine, format!("{} started on it", self.op_name(op)));
            }
        }
        for &constraint in self.constraints() {
            if let Constraint::Assign(_, Resource::Machine(machine)) = constraint
                && machines.contains(&machine)
            {
                return refuse(machine, format!("{}; lift that first", constraint.describe(self)));
            }
        }
        Ok(())
    }

    /// No step or record names the machines, and they are in no centre. Later ones are renumbered.
    fn remove_machines(&mut self, gone: &BTreeSet<MachineId>) {
        let mut numbers = PerMachine::new();
        let mut machines = PerMachine::new();
        for (old, machine) in self.machines.iter_enumerated() {
            if gone.contains(&old) {
                numbers.push(None);
            } else {
                numbers.push(Some(machines.push_and_get_key(machine.clone())));
            }
        }
        self.machines = Arc::new(machines);
        let kept = |machine: MachineId| numbers[machine];
        let kept_resource = |resource| match resource {
            Resource::Machine(machine) => kept(machine).map(Resource::Machine),
            centre => Some(centre),
        };
        let moved = |machine| kept(machine).unwrap_or(machine);

        self.move_rules(kept_resource);
        self.redirect_steps(|named| kept_resource(named).unwrap_or(named));
        self.rewrite_constraints(|constraint| constraint.renumbered(Some, Some, kept_resource));
        for member in Arc::make_mut(&mut self.centres).iter_mut().flat_map(|c| &mut c.members) {
            *member = moved(*member);
        }
        self.freeze = Arc::new(self.freeze.renumbered(Some, kept));
        for record in Arc::make_mut(&mut self.progress).data_mut().values_mut() {
            record.machine = moved(record.machine);
        }
        self.variability.renumber(Some, kept);
    }
}
