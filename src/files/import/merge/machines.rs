//! The merged shop's machines, and which of them the export's names stand for.

use std::collections::HashMap;

use crate::shop::{Edit, Invalid, MachineId, Members, Resource, Shop};

/// A shop's spellings of names, which an export may have in another letter case.
pub struct Spellings<'a> {
    shop: &'a Shop,
    /// `None` where the case tells two apart.
    by_lower_case: HashMap<String, Option<&'a str>>,
}

impl<'a> Spellings<'a> {
    pub fn of(shop: &'a Shop) -> Self {
        let mut by_lower_case = HashMap::new();
        for name in shop.resource_names() {
            by_lower_case
                .entry(name.to_lowercase())
                .and_modify(|it| *it = None)
                .or_insert(Some(name));
        }
        Self { shop, by_lower_case }
    }

    pub fn of_name(&self, name: &'a str) -> &'a str {
        if self.shop.resource_named(name).is_some() {
            return name;
        }
        self.by_lower_case.get(&name.to_lowercase()).copied().flatten().unwrap_or(name)
    }
}

/// A shop with no jobs, in which the old machines and centres keep their numbers and their hours.
pub fn copy(old: &Shop) -> Result<Shop, Invalid> {
    let mut shop = Shop::new(&old.name, old.clock());
    shop.objective = old.objective;
    for (id, machine) in old.machines().iter_enumerated() {
        if machine.is_unlimited {
            shop.add_centre(&machine.name, &Members::Unlimited)?;
        } else {
            shop.add_machine(&machine.name)?;
        }
        if machine.shifts.is_some() {
            shop.apply(&Edit::Shifts(Some(id), machine.shifts.clone()))?;
        }
    }
    for (id, centre) in old.centres().iter_enumerated() {
        if let Some(members) = old.membership(Resource::Centre(id)) {
            shop.add_centre(&centre.name, &members)?;
        }
    }
    Ok(shop)
}

/// What each of the export's machines and centres is in the merged shop.
pub struct Counterparts(HashMap<Resource, Vec<Resource>>);

impl Counterparts {
    /// Adds the machines that the shop lacks, except members of a centre that it has: to the shop,
    /// those mean that centre.
    pub fn find(export: &Shop, shop: &mut Shop) -> Result<Self, Invalid> {
        let before = shop.clone();
        let spellings = Spellings::of(&before);
        let known = |name| before.resource_named(spellings.of_name(name));
        let mut found = HashMap::new();
        for resource in export.resources() {
            let own = known(export.resource_name(resource));
            let mut members = Vec::new();
            for member in export.members(resource) {
                let name = &export.machine(member).name;
                let counterpart = match known(name).or(own) {
                    Some(known) => known,
                    None => Resource::Machine(shop.add_machine(name)?),
                };
                found.insert(Resource::Machine(member), vec![counterpart]);
                members.push(counterpart);
            }
            found.insert(resource, own.map_or(members, |own| vec![own]));
        }
        Ok(Self(found))
    }

    pub fn of(&self, resource: Resource) -> &[Resource] {
        &self.0[&resource]
    }

    pub fn machines(&self, machine: MachineId, shop: &Shop) -> Vec<MachineId> {
        self.of(Resource::Machine(machine)).iter().flat_map(|&it| shop.members(it)).collect()
    }
}

/// Those that a name stands for, if the shop has it.
pub fn named(shop: &Shop, name: &str) -> impl Iterator<Item = MachineId> {
    shop.resource_named(name).into_iter().flat_map(|resource| shop.members(resource))
}

/// Whether two names stand for a machine in common.
pub fn overlap(shop: &Shop, one: &str, other: &str) -> bool {
    let is_within = |part: &str, whole: &str| {
        let centre = shop.machine_named(part).map(|machine| shop.resource_of(machine));
        centre.is_some() && centre == shop.resource_named(whole)
    };
    one == other || is_within(one, other) || is_within(other, one)
}
