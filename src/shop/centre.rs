//! Work centres: like machines under one name, and places with no queue.

use std::sync::Arc;

use super::{CentreId, Invalid, MachineId, PerCentre, Shop};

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
}

pub(super) fn check_size(members: usize) -> Result<(), Invalid> {
    if (1..=MOST_MEMBERS).contains(&members) {
        return Ok(());
    }
    Err(Invalid::new(format!("a centre has from 1 to {MOST_MEMBERS} machines, or is unlimited")))
}
