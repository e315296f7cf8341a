//! Merging the work centres.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use super::export::Export;
use super::machines::Spellings;
use super::sides::{Resolution, Sides};
use super::summary::MergeSummary;
use crate::files::import::vocabulary::Role;
use crate::plan::LastExport;
use crate::shop::{Constraint, Edit, Invalid, MachineId, Members, Resource, Shop};
use crate::words::list;

pub struct MergedCentres {
    /// Today's shop with the centres that the export adds or changes. Its jobs and operations keep
    /// their numbers.
    pub shop: Shop,
    /// The export's centres, as the shop spells them.
    pub exported: BTreeMap<Arc<str>, Members>,
}

#[derive(Clone)]
struct CentreChange<'a> {
    name: &'a str,
    members: Members,
}

pub fn merge(
    today: &Shop,
    last: Option<&LastExport>,
    export: Export,
    summary: &mut MergeSummary,
) -> Result<MergedCentres, Invalid> {
    let spellings = Spellings::of(today);
    let names_members = export.has_column(Role::Members) || export.has_column(Role::Centre);
    let mut exported = BTreeMap::new();
    let mut changes = Vec::new();
    for resource in export.shop.resources() {
        let Some(mut members) = export.shop.membership(resource) else { continue };
        if let Members::Named(names) = &mut members {
            for name in names.iter_mut() {
                *name = spellings.of_name(name).to_owned();
            }
        }
        let name = spellings.of_name(export.shop.resource_name(resource));
        let own = today.resource_named(name).and_then(|own| today.membership(own));
        let last = last.map(|last| last.plant.centres.get(name));
        let sides = Sides { last, own: own.as_ref(), new: Some(&members) };
        if resolve(name, &sides, summary) != Resolution::Kept {
            changes.push(CentreChange { name, members: members.clone() });
        }
        // A reader repeats the scenario's centre where the file does not name its machines.
        if own.as_ref() != Some(&members) || names_members {
            exported.insert(name.into(), members);
        }
    }
    Ok(MergedCentres { shop: changed(today, &changes, summary)?, exported })
}

fn resolve(name: &str, sides: &Sides<Option<&Members>>, summary: &mut MergeSummary) -> Resolution {
    // With no last export, a centre that would lose a machine may be one that was edited.
    if sides.last.is_none() && !includes(sides.new, sides.own) {
        summary.disputed.push(format!("the centre {name}"));
        return Resolution::Kept;
    }
    let resolution = sides.resolution_by(|&a, &b| includes(a, b) && includes(b, a));
    if resolution == Resolution::Overruled {
        summary.overrule(format!("the centre {name}"), describe(sides.new), describe(sides.own));
    }
    resolution
}

/// The shop with those of the changes that it accepts.
fn changed(
    today: &Shop,
    changes: &[CentreChange],
    summary: &mut MergeSummary,
) -> Result<Shop, Invalid> {
    let mut shop = today.clone();
    // A machine that moves between centres must first have left the one.
    set_those_that_can_be(&mut shop, &departures(today, changes));
    let refused = set_those_that_can_be(&mut shop, changes);
    // A centre that loses all its machines has let go of them only now.
    let refused = set_those_that_can_be(&mut shop, &refused);

    let refused: HashSet<_> = refused.iter().map(|change| change.name).collect();
    for CentreChange { name, members } in changes {
        if refused.contains(name) {
            summary.disputed.push(format!("the machines of {name}"));
        } else if today.resource_named(name).is_some() {
            summary.other_changes.push(format!("the centre {name} ({})", describe(Some(members))));
        }
    }
    let leaving = leavers(today, changes);
    restore_weekly_hours(today, &leaving, &mut shop)?;
    restore_constraints(today, &leaving, &mut shop, summary)?;
    Ok(shop)
}

/// Each centre that gives a machine to another, with the machines that it is left with for now.
fn departures<'a>(shop: &Shop, changes: &[CentreChange<'a>]) -> Vec<CentreChange<'a>> {
    let wanted: HashSet<_> = changes.iter().flat_map(|change| names_of(&change.members)).collect();
    let mut departures = Vec::new();
    for change in changes {
        let Members::Named(names) = &change.members else { continue };
        let present = shop.resource_named(change.name).and_then(|it| shop.membership(it));
        let Some(Members::Named(present)) = present else { continue };
        let moves_away = |name: &String| !names.contains(name) && wanted.contains(name);
        let staying: Vec<_> = present.iter().filter(|name| !moves_away(name)).cloned().collect();
        if !staying.is_empty() && staying.len() < present.len() {
            departures.push(CentreChange { name: change.name, members: Members::Named(staying) });
        }
    }
    departures
}

/// Returns the changes that were refused. An attempt takes a pass over the shop, so all are tried
/// together, and failing that each half.
fn set_those_that_can_be<'a>(
    shop: &mut Shop,
    changes: &[CentreChange<'a>],
) -> Vec<CentreChange<'a>> {
    if changes.is_empty() || set_centres(shop, changes).is_ok() {
        return Vec::new();
    }
    if changes.len() == 1 {
        return changes.to_vec();
    }
    let halves = changes.chunks(changes.len().div_ceil(2));
    halves.flat_map(|half| set_those_that_can_be(shop, half)).collect()
}

/// A machine that leaves its centre stays in the shop if work has run on it.
fn set_centres(shop: &mut Shop, changes: &[CentreChange]) -> Result<(), Invalid> {
    let leaving = leavers(shop, changes);
    let mut changed = shop.clone();
    changed.lift(|constraint| match constraint {
        Constraint::Assign(_, Resource::Machine(to)) => leaving.contains(&to),
        _ => false,
    });
    for (&op, record) in shop.progress().iter().filter(|(_, it)| leaving.contains(&it.machine)) {
        let given = shop.given_options(op).find(|(machine, _)| *machine == record.machine);
        let run = given.map(|(_, option)| option.expected);
        changed.apply(&Edit::Option(op, Resource::Machine(record.machine), run))?;
    }
    changed.set_centres(changes.iter().map(|change| (change.name, &change.members)))?;
    *shop = changed;
    Ok(())
}

/// The machines that the changes take out of their centres.
fn leavers(shop: &Shop, changes: &[CentreChange]) -> HashSet<MachineId> {
    let mut leavers = HashSet::new();
    for change in changes {
        if let Some(centre @ Resource::Centre(_)) = shop.resource_named(change.name)
            && let Members::Named(names) = &change.members
        {
            let stays = |machine| names.iter().any(|name| **name == *shop.machine(machine).name);
            leavers.extend(shop.members(centre).filter(|&machine| !stays(machine)));
        }
    }
    leavers
}

/// To the shop, a machine that has joined another centre is a new one, without its own hours.
fn restore_weekly_hours(
    today: &Shop,
    leaving: &HashSet<MachineId>,
    shop: &mut Shop,
) -> Result<(), Invalid> {
    for before in leaving.iter().map(|&machine| today.machine(machine)) {
        if before.shifts.is_some()
            && let Some(machine) = shop.machine_named(&before.name)
        {
            shop.apply(&Edit::Shifts(Some(machine), before.shifts.clone()))?;
        }
    }
    Ok(())
}

/// Gives a machine that has moved its downtime and extra shifts back, and notes whatever else the
/// `leaving` machines have taken with them.
fn restore_constraints(
    today: &Shop,
    leaving: &HashSet<MachineId>,
    shop: &mut Shop,
    summary: &mut MergeSummary,
) -> Result<(), Invalid> {
    let imposed: HashSet<_> = shop.constraints().iter().copied().collect();
    let names_a_leaver = |it: &Constraint| machine_of(*it).is_some_and(|it| leaving.contains(&it));
    for constraint in today.constraints().iter().copied().filter(names_a_leaver) {
        let by_name = |resource| shop.resource_named(today.resource_name(resource));
        match constraint.renumbered(Some, Some, by_name) {
            Some(kept) if imposed.contains(&kept) => {}
            Some(hours @ (Constraint::Down(..) | Constraint::Shift(..))) => shop.impose(hours)?,
            _ => summary.lift(today, constraint),
        }
    }
    Ok(())
}

fn machine_of(constraint: Constraint) -> Option<MachineId> {
    match constraint {
        Constraint::Down(machine, ..) | Constraint::Shift(machine, ..) => Some(machine),
        Constraint::Assign(_, resource) | Constraint::Forbid(_, resource) => resource.machine(),
        _ => None,
    }
}

fn names_of(members: &Members) -> &[String] {
    match members {
        Members::Named(names) => names,
        Members::Count(_) | Members::Unlimited => &[],
    }
}

/// `None` is an ordinary machine, or a name that is not in use.
fn includes(all: Option<&Members>, some: Option<&Members>) -> bool {
    match (all, some) {
        (_, None) => true,
        (Some(Members::Named(all)), Some(Members::Named(some))) => {
            some.iter().all(|it| all.contains(it))
        }
        _ => all == some,
    }
}

fn describe(members: Option<&Members>) -> String {
    match members {
        Some(Members::Named(names)) => list(names, 6),
        Some(_) => "unlimited".to_owned(),
        None => "one machine".to_owned(),
    }
}
