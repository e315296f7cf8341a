//! Work centres: like machines under one name, and places with no queue.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::imposed::Key;
use super::model::{MAX_OPERATIONS, check_name};
use super::{
    CentreId, Constraint, Invalid, MachineId, PerCentre, PerMachine, Scope, Shop, StepOption,
};

/// Bounds add up the hours of a centre's machines, and this keeps the sum from overflowing.
const MOST_MEMBERS: usize = 100;

/// What a step can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Resource {
    Machine(MachineId),
    Centre(CentreId),
}

impl Resource {
    pub fn machine(self) -> Option<MachineId> {
        match self {
            Self::Machine(machine) => Some(machine),
            Self::Centre(_) => None,
        }
    }
}

/// Machines of which any can do a step that names the centre. An unlimited centre is not one of
/// these, but a [`Machine`](super::Machine) with no queue, since plans name it as the machine.
#[derive(Clone, Debug, PartialEq)]
pub struct Centre {
    pub name: Arc<str>,
    /// Never empty. A machine is in at most one centre.
    pub members: Vec<MachineId>,
}

/// What a `centre` line asks for.
#[derive(Clone, Debug, PartialEq)]
pub enum Members {
    /// The first of those that it has, and as many more as that takes, numbered after it.
    Count(usize),
    Named(Vec<String>),
    Unlimited,
}

impl Members {
    /// `Mill-1` to `Mill-3`.
    pub fn numbered(centre: &str, count: usize) -> Result<Self, Invalid> {
        check_size(count)?;
        Ok(Self::Named((1..=count).map(|number| format!("{centre}-{number}")).collect()))
    }
}

/// What changes to centres leave for one pass over the shop.
#[derive(Default)]
struct Pending {
    /// Machines whose names are now those of centres.
    successors: HashMap<Resource, CentreId>,
    /// Machines that have left their centres.
    left: BTreeSet<MachineId>,
}

impl Shop {
    pub fn centres(&self) -> &PerCentre<Centre> {
        &self.centres
    }

    pub fn centre(&self, centre: CentreId) -> &Centre {
        &self.centres[centre]
    }

    pub fn resource_name(&self, resource: Resource) -> &Arc<str> {
        match resource {
            Resource::Machine(machine) => &self.machine(machine).name,
            Resource::Centre(centre) => &self.centre(centre).name,
        }
    }

    /// Machines and centres never share a name.
    pub fn resource_named(&self, name: &str) -> Option<Resource> {
        self.resource_ids.exact(name)
    }

    pub fn members(&self, resource: Resource) -> impl Iterator<Item = MachineId> + Clone {
        let members = match resource {
            Resource::Machine(_) => &[][..],
            Resource::Centre(centre) => &self.centre(centre).members,
        };
        resource.machine().into_iter().chain(members.iter().copied())
    }

    /// What a `centre` line would say of it. `None` for an ordinary machine.
    pub fn membership(&self, resource: Resource) -> Option<Members> {
        if let Some(machine) = resource.machine() {
            return self.machine(machine).is_unlimited.then_some(Members::Unlimited);
        }
        let names = self.members(resource).map(|member| self.machine(member).name.to_string());
        Some(Members::Named(names.collect()))
    }

    /// The machine's centre, or else the machine.
    pub fn resource_of(&self, machine: MachineId) -> Resource {
        self.machine(machine).centre.map_or(Resource::Machine(machine), Resource::Centre)
    }

    /// The centres and the machines that are in none, each where its first machine stands.
    pub fn resources(&self) -> impl Iterator<Item = Resource> + Clone {
        let leads =
            |&machine: &MachineId| self.members(self.resource_of(machine)).min() == Some(machine);
        self.machines().keys().filter(leads).map(|machine| self.resource_of(machine))
    }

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
        let mut pending = Pending::default();
        for (name, members) in centres {
            shop.change_centre(name, members, &mut pending)?;
        }
        shop.settle(pending)?;
        shop.check_choices()?;
        shop.set_progress(shop.progress().clone()).map_err(|(_, why)| why)?;
        *self = shop;
        Ok(())
    }

    fn change_centre(
        &mut self,
        name: &str,
        members: &Members,
        pending: &mut Pending,
    ) -> Result<(), Invalid> {
        check_name("centre", name)?;
        let machine = self.machine_named(name);
        if let Some(centre) = machine.and_then(|machine| self.machine(machine).centre) {
            let centre = &self.centre(centre).name;
            return Err(Invalid::new(format!("{name} is a machine of the centre {centre}")));
        }
        match members {
            Members::Count(count) => self.set_members(name, &self.numbered(name, *count)?, pending),
            Members::Named(names) => self.set_members(name, names, pending),
            Members::Unlimited => self.make_unlimited(name, pending),
        }
    }

    fn settle(&mut self, Pending { successors, left }: Pending) -> Result<(), Invalid> {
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
            Members::Count(count) => self.numbered(name, *count)?,
            Members::Named(names) => names.clone(),
            Members::Unlimited => {
                let machine = self.add_machine(name)?;
                Arc::make_mut(&mut self.machines)[machine].is_unlimited = true;
                return Ok(Resource::Machine(machine));
            }
        };
        self.check_members(name, &names)?;
        let members = names.iter().map(|member| self.add_machine(member));
        let members = members.collect::<Result<Vec<_>, _>>()?;
        let centre = self.centres.next_key();
        for &member in &members {
            Arc::make_mut(&mut self.machines)[member].centre = Some(centre);
        }
        Arc::make_mut(&mut self.centres).push(Centre { name: name.into(), members });
        Arc::make_mut(&mut self.resource_ids).insert(name.into(), Resource::Centre(centre));
        Ok(Resource::Centre(centre))
    }

    /// The names of a centre's machines if it is to have so many.
    fn numbered(&self, name: &str, count: usize) -> Result<Vec<String>, Invalid> {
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
        pending: &mut Pending,
    ) -> Result<(), Invalid> {
        self.check_members(name, names)?;
        let before = self.resource_named(name);
        let models: Vec<_> = before.iter().flat_map(|&resource| self.members(resource)).collect();
        // A machine that becomes a centre lives on as its first new member, with its past.
        let heir = names.iter().find(|member| self.machine_named(member).is_none());
        if let (Some(Resource::Machine(machine)), Some(heir)) = (before, heir) {
            self.rename(machine, heir);
            Arc::make_mut(&mut self.machines)[machine].is_unlimited = false;
        }
        let members = names.iter().map(|member| self.add_machine_like(member, &models));
        let members = members.collect::<Result<Vec<_>, _>>()?;

        let centre = match before {
            Some(Resource::Centre(centre)) => centre,
            _ => Arc::make_mut(&mut self.centres)
                .push_and_get_key(Centre { name: name.into(), members: Vec::new() }),
        };
        pending.left.extend(models.into_iter().filter(|machine| !members.contains(machine)));
        for &member in &members {
            Arc::make_mut(&mut self.machines)[member].centre = Some(centre);
        }
        Arc::make_mut(&mut self.centres)[centre].members = members;
        self.give_name(name, Resource::Centre(centre));
        if let Some(before @ Resource::Machine(_)) = before {
            pending.successors.insert(before, centre);
        }
        Ok(())
    }

    fn check_members(&self, name: &str, names: &[String]) -> Result<(), Invalid> {
        check_size(names.len())?;
        for (index, member) in names.iter().enumerate() {
            check_name("machine", member)?;
            if let Some(why) = self.bar_to_membership(name, member) {
                return Err(Invalid::new(format!("{member} cannot be a machine of {name}: {why}")));
            }
            if names[..index].contains(member) {
                return Err(Invalid::new(format!("{member} is named twice")));
            }
        }
        Ok(())
    }

    fn bar_to_membership(&self, centre: &str, member: &str) -> Option<String> {
        if member == centre {
            return Some("they need different names".to_owned());
        }
        let Resource::Machine(machine) = self.resource_named(member)? else {
            return Some("it is a centre".to_owned());
        };
        if self.machine(machine).is_unlimited {
            return Some("it is an unlimited centre".to_owned());
        }
        let other = &self.centre(self.machine(machine).centre?).name;
        (**other != *centre).then(|| format!("it is in {other}"))
    }

    /// Finds the machine, or adds it with the first model's weekly hours, stated family and variability, and the
    /// downtime and extra shifts that all the models have.
    fn add_machine_like(&mut self, name: &str, models: &[MachineId]) -> Result<MachineId, Invalid> {
        if let Some(machine) = self.machine_named(name) {
            return Ok(machine);
        }
        let machine = self.add_machine(name)?;
        let Some(&first) = models.first() else { return Ok(machine) };
        Arc::make_mut(&mut self.machines)[machine].shifts = self.machine(first).shifts.clone();
        Arc::make_mut(&mut self.machines)[machine].mounted = self.machine(first).mounted.clone();
        if let Some(&law) = self.variability.distributions.get(&Scope::Machine(first)) {
            self.variability.distributions.insert(Scope::Machine(machine), law);
        }
        for hours in self.imposed.on_any([Key::Machine(first)]) {
            if models.iter().all(|&model| self.imposed.contains(hours.on_machine(model))) {
                Arc::make_mut(&mut self.imposed).push(hours.on_machine(machine));
            }
        }
        Ok(machine)
    }

    fn make_unlimited(&mut self, name: &str, pending: &mut Pending) -> Result<(), Invalid> {
        let Some(Resource::Centre(centre)) = self.resource_named(name) else {
            let machine = self.add_machine(name)?;
            Arc::make_mut(&mut self.machines)[machine].is_unlimited = true;
            return Ok(());
        };
        // Later centres are renumbered, so nothing may be left that speaks of them.
        self.settle(std::mem::take(pending))?;
        // Its first machine takes its name, and its place in every step.
        let members = Arc::make_mut(&mut self.centres).remove(centre).members;
        let heir = members[0];
        self.rename(heir, name);
        Arc::make_mut(&mut self.machines)[heir].is_unlimited = true;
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
        let old =
            std::mem::replace(&mut Arc::make_mut(&mut self.machines)[machine].name, name.into());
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
        let all = self
            .machines
            .keys()
            .map(Resource::Machine)
            .chain(self.centres.keys().map(Resource::Centre));
        self.resource_ids = Arc::new(all.map(|id| (self.resource_name(id).clone(), id)).collect());
    }

    /// Has every step, changeover rule, `assign` and `forbid` name what `to` gives for what it names now.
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
            if op.options.iter().any(|option| to(option.resource) != option.resource) {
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
            numbers
                .push((!gone.contains(&old)).then(|| machines.push_and_get_key(machine.clone())));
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
        let laws = self.variability.distributions.iter().filter_map(|(&scope, &law)| match scope {
            Scope::Machine(machine) => Some((Scope::Machine(kept(machine)?), law)),
            _ => Some((scope, law)),
        });
        self.variability.distributions = laws.collect();
    }
}

fn check_size(members: usize) -> Result<(), Invalid> {
    if (1..=MOST_MEMBERS).contains(&members) {
        return Ok(());
    }
    Err(Invalid::new(format!("a centre has from 1 to {MOST_MEMBERS} machines, or is unlimited")))
}
