//! The merged shop's machines, centres and hours.

use std::collections::HashMap;

use crate::files::import::options::members_of;
use crate::shop::{Edit, Invalid, MachineId, Members, Resource, Shop};

/// Today's shop with the centres that the export adds or enlarges. Also returns the names of those
/// on which the two disagree in any other way, where today's stand.
pub fn with_new_centres(today: &Shop, export: &Shop) -> Result<(Shop, Vec<String>), Invalid> {
    let mut shop = today.clone();
    let mut disputed = Vec::new();
    for resource in export.resources() {
        let Some(mut members) = members_of(export, resource) else { continue };
        if let Members::Named(names) = &mut members {
            names.iter_mut().for_each(|name| *name = spelling(today, name));
        }
        let name = spelling(today, export.resource_name(resource));
        let Some(own) = shop.resource_named(&name) else {
            // Its machines may be in a centre of another name. Steps then name them one by one.
            if shop.add_centre(&name, &members).is_err() {
                disputed.push(name);
            }
            continue;
        };
        match members_of(&shop, own) {
            Some(own) if includes(&own, &members) && includes(&members, &own) => {}
            Some(own) if !includes(&members, &own) => disputed.push(name),
            _ => shop.set_centre(&name, &members)?,
        }
    }
    Ok((shop, disputed))
}

fn includes(all: &Members, some: &Members) -> bool {
    match (all, some) {
        (Members::Named(all), Members::Named(some)) => some.iter().all(|name| all.contains(name)),
        _ => all == some,
    }
}

/// The shop's spelling of a name, where the two differ only in letter case.
fn spelling(shop: &Shop, name: &str) -> String {
    shop.find_resource(name).map_or(name, |found| shop.resource_name(found)).to_owned()
}

/// A shop with no jobs, in which the old machines and centres keep their numbers.
pub fn copy(old: &Shop) -> Result<Shop, Invalid> {
    let mut shop = Shop::new(&old.name, old.clock());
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
        if let Some(members) = members_of(old, Resource::Centre(id)) {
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
        let mut found = HashMap::new();
        for resource in export.resources() {
            let own = shop.find_resource(export.resource_name(resource)).ok();
            let mut members = Vec::new();
            for member in export.members(resource) {
                let name = &export.machine(member).name;
                let counterpart = match (shop.find_resource(name), own) {
                    (Ok(known), _) | (_, Some(known)) => known,
                    _ => Resource::Machine(shop.add_machine(name)?),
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

/// The export's hours count where the old shop has none.
pub fn add_hours(
    old: &Shop,
    export: &Shop,
    counterparts: &Counterparts,
    shop: &mut Shop,
) -> Result<(), Invalid> {
    for (id, machine) in export.machines().iter_enumerated() {
        for own in counterparts.machines(id, shop) {
            if machine.shifts.is_some() && shop.machine(own).shifts.is_none() {
                shop.apply(&Edit::Shifts(Some(own), machine.shifts.clone()))?;
            }
        }
    }
    if let Some(week) = old.shifts().or(export.shifts()) {
        shop.apply(&Edit::Shifts(None, Some(week.clone())))?;
    }
    let mut holidays = old.holidays().iter().chain(export.holidays());
    holidays.try_for_each(|&date| shop.apply(&Edit::Holiday(date)))
}
