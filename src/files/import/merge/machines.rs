//! The merged shop's machines and centres.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use super::sides::{Sides, Verdict};
use super::summary::Summary;
use crate::files::import::coverage::Coverage;
use crate::files::import::vocabulary::Role;
use crate::plan::LastExport;
use crate::shop::{Constraint, Edit, Invalid, MachineId, Members, Resource, Shop};
use crate::words::list;

pub type Centres = BTreeMap<Arc<str>, Members>;

/// Today's shop with the centres that the export adds or changes. Its jobs and operations keep their
/// numbers. Also returns the export's centres, as the shop spells them.
pub fn with_centres(
    today: &Shop,
    last: Option<&LastExport>,
    export: &Shop,
    coverage: &Coverage,
    summary: &mut Summary,
) -> (Shop, Centres) {
    let spellings = Spellings::of(today);
    let mut shop = today.clone();
    let mut exported = Centres::new();
    let mut changes = Vec::new();
    let mut roles = coverage.roles.iter().flatten();
    let names_members = roles.any(|role| matches!(role, Role::Members | Role::Centre));
    for resource in export.resources() {
        let Some(mut members) = export.membership(resource) else { continue };
        if let Members::Named(names) = &mut members {
            names.iter_mut().for_each(|name| *name = spellings.of_name(name).to_owned());
        }
        let name = spellings.of_name(export.resource_name(resource));
        let own = today.resource_named(name).and_then(|own| today.membership(own));
        let last = last.map(|last| last.plant.centres.get(name));
        let sides = Sides { last, own: own.as_ref(), new: Some(&members) };
        let verdict = sides.verdict_by(|&a, &b| includes(a, b) && includes(b, a));
        // With no last export, a centre that would lose a machine may be one that was edited.
        if last.is_none() && !includes(sides.new, sides.own) {
            summary.disputed.push(format!("the centre {name}"));
        } else if verdict != Verdict::Kept {
            if verdict == Verdict::Overruled {
                summary.overrule(
                    &format!("the centre {name}"),
                    &describe(sides.new),
                    &describe(sides.own),
                );
            }
            changes.push((name, members.clone()));
        }
        // A reader repeats the scenario's centre where the file does not name its machines.
        if own.as_ref() != Some(&members) || names_members {
            exported.insert(name.into(), members);
        }
    }
    let refused = set_those_that_can_be(&mut shop, &changes, summary);
    // A machine that moves between centres must first have left the one.
    for (name, _) in set_those_that_can_be(&mut shop, &refused, summary) {
        summary.disputed.push(format!("the machines of {name}"));
    }
    (shop, exported)
}

type Change<'a> = (&'a str, Members);

/// Returns the changes that were refused. An attempt takes a pass over the shop, so all are tried
/// together, and failing that each half.
fn set_those_that_can_be<'a>(
    shop: &mut Shop,
    changes: &[Change<'a>],
    summary: &mut Summary,
) -> Vec<Change<'a>> {
    if changes.is_empty() || set_centres(shop, changes, summary).is_ok() {
        return Vec::new();
    }
    if changes.len() == 1 {
        return changes.to_vec();
    }
    let halves = changes.chunks(changes.len().div_ceil(2));
    halves.flat_map(|half| set_those_that_can_be(shop, half, summary)).collect()
}

/// A machine that leaves its centre stays in the shop if work has run on it.
fn set_centres(shop: &mut Shop, changes: &[Change], summary: &mut Summary) -> Result<(), Invalid> {
    let leaving: HashSet<_> = changes.iter().flat_map(|change| leavers(shop, change)).collect();
    let is_stranded = |constraint: Constraint| match constraint {
        Constraint::Assign(_, Resource::Machine(to)) => leaving.contains(&to),
        _ => false,
    };
    let mut changed = shop.clone();
    changed.lift(is_stranded);
    for (&op, record) in shop.progress().iter().filter(|(_, it)| leaving.contains(&it.machine)) {
        let run = shop.given_options(op).find(|(machine, _)| *machine == record.machine);
        let run = run.map(|(_, option)| option.expected);
        changed.apply(&Edit::Option(op, Resource::Machine(record.machine), run))?;
    }
    changed.set_centres(changes.iter().map(|(name, members)| (*name, members)))?;
    for &constraint in shop.constraints().iter().filter(|&&it| is_stranded(it)) {
        summary.lift(shop, constraint);
    }
    for (name, members) in changes.iter().filter(|(name, _)| shop.resource_named(name).is_some()) {
        summary.other_changes.push(format!("the centre {name} ({})", describe(Some(members))));
    }
    *shop = changed;
    Ok(())
}

/// The machines that a change takes out of their centre.
fn leavers(shop: &Shop, (name, members): &Change) -> Vec<MachineId> {
    let (Some(centre @ Resource::Centre(_)), Members::Named(names)) =
        (shop.resource_named(name), members)
    else {
        return Vec::new();
    };
    let stays = |machine| names.iter().any(|name| **name == *shop.machine(machine).name);
    shop.members(centre).filter(|&machine| !stays(machine)).collect()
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

/// A shop's spellings of names, which an export may have in another letter case.
struct Spellings<'a> {
    shop: &'a Shop,
    /// `None` where the case tells two apart.
    by_lower_case: HashMap<String, Option<&'a str>>,
}

impl<'a> Spellings<'a> {
    fn of(shop: &'a Shop) -> Self {
        let mut by_lower_case = HashMap::new();
        for name in shop.resource_names() {
            by_lower_case
                .entry(name.to_lowercase())
                .and_modify(|it| *it = None)
                .or_insert(Some(name));
        }
        Self { shop, by_lower_case }
    }

    fn of_name(&self, name: &'a str) -> &'a str {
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
