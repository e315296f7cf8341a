//! Reading the machines and the work centres.

use std::collections::HashSet;

use super::values::text_of;
use super::{Result, ScenarioReader};
use crate::files::scenario::layout::{RawCentre, RawScenario};
use crate::shop::{Invalid, Members, Shop};
use crate::words::suggestion;

impl ScenarioReader<'_> {
    pub fn machines(&self, file: &RawScenario, shop: &mut Shop) -> Result<()> {
        for &machine in file.machines.iter().flatten() {
            self.take(&"machines", machine, |name| match shop.machine_named(name) {
                Some(_) => Err(listed_twice(name)),
                None => shop.add_machine(name),
            })?;
        }
        let mut names = HashSet::new();
        for centre in &file.centres {
            let name = self.take(&"a centre's name", centre.name, text_of)?;
            if !names.insert(name.clone()) {
                return Err(self.error(centre.name, format!("centres: {}", listed_twice(&name))));
            }
            let members = self.members(&name, centre)?;
            let fault = |why| self.error(centre.name, format!("centre {name}: {why}"));
            if file.machines.is_some() {
                check_centre_is_listed(shop, &name, &members).map_err(fault)?;
            }
            shop.set_centre(&name, &members).map_err(fault)?;
        }
        Ok(())
    }

    pub fn members(&self, name: &str, centre: &RawCentre) -> Result<Members> {
        let place = format!("centre {name}");
        match (centre.count, &centre.machines) {
            (Some(count), None) => self.take(&format_args!("{place}, count"), count, count_of),
            (None, Some(machines)) => {
                let names = machines.iter().map(|&machine| self.take(&place, machine, text_of));
                Ok(Members::Named(names.collect::<Result<_>>()?))
            }
            _ => {
                let why = format!("{place}: give it either \"count\" or \"machines\"");
                Err(self.error(centre.name, why))
            }
        }
    }
}

/// Where the machines are listed, any other name is a typing mistake, which would add capacity.
pub fn check_is_listed(shop: &Shop, name: &str) -> Result<(), Invalid> {
    if shop.resource_named(name).is_some() {
        return Ok(());
    }
    let hint = suggestion(name, shop.resource_names());
    Err(Invalid::new(format!("{name} is not among the machines{hint}")))
}

/// The list may have the centre's own name, or else those of its machines.
fn check_centre_is_listed(shop: &Shop, name: &str, members: &Members) -> Result<(), Invalid> {
    if shop.resource_named(name).is_some() {
        return Ok(());
    }
    match members {
        Members::Named(names) => names.iter().try_for_each(|name| check_is_listed(shop, name)),
        Members::Count(count) => {
            let is_listed = |number| shop.machine_named(&format!("{name}-{number}")).is_some();
            if (1..=*count).all(is_listed) { Ok(()) } else { check_is_listed(shop, name) }
        }
        Members::Unlimited => check_is_listed(shop, name),
    }
}

fn count_of(text: &str) -> Result<Members, Invalid> {
    if text.eq_ignore_ascii_case("unlimited") {
        return Ok(Members::Unlimited);
    }
    let refused = |_| Invalid::new(format!("{text} is neither a whole number nor \"unlimited\""));
    text.parse().map(Members::Count).map_err(refused)
}

fn listed_twice(name: &str) -> Invalid {
    Invalid::new(format!("{name} is listed twice"))
}
