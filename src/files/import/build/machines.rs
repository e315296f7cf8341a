//! Adding the machines and centres, which a table may name by code or by name and in any case.

use std::collections::HashMap;

use crate::files::import::error::ImportError;
use crate::files::import::options::Options;
use crate::files::import::records::{
    CentreRecords, CentreSize, MachineCells, MachineGroup, MachineRecord, machine_names,
};
use crate::files::import::report::Report;
use crate::files::import::tables::{Cell, Row};
use crate::files::import::text;
use crate::files::import::vocabulary::Role;
use crate::files::import::warning::Warning;
use crate::shop::{MachineId, Members, Resource, Shop};
use crate::words::list;

/// Each spelling's key, and what it means. That is several resources only for a group that cannot
/// be a centre, such as one that shares a machine with another.
#[derive(Default)]
pub struct ResourceNames(HashMap<String, Vec<Resource>>);

impl ResourceNames {
    /// Adds the listed machines and centres, and then the others that the routes use.
    pub fn add_all(
        machines: &MachineCells,
        options: &Options,
        shop: &mut Shop,
        report: &mut Report,
    ) -> Self {
        let centres = &machines.centres;
        let mut builder = ResourceBuilder { centres, options, shop, names: Self::default() };
        builder.add_listed(&machines.listed, report);
        builder.note_unlisted(&machines.used, report);
        builder.add_used(machines, report);
        let names = builder.names;
        warn_of_lookalikes(&machines.used, &names, shop, report);
        names
    }

    pub fn of(&self, cell: Cell) -> Option<&[Resource]> {
        self.called(cell.text)
    }

    pub fn called(&self, name: &str) -> Option<&[Resource]> {
        self.0.get(&text::key(name)).map(Vec::as_slice)
    }

    /// What a row is about. One that lists one member of a centre is about that member.
    pub fn subject_of(&self, row: Row) -> Option<&[Resource]> {
        machine_names(row).find_map(|name| self.of(name))
    }

    /// Every machine that the cell may mean.
    pub fn machines(&self, cell: Cell, shop: &Shop) -> Option<Vec<MachineId>> {
        Some(self.of(cell)?.iter().flat_map(|&resource| shop.members(resource)).collect())
    }

    /// A name that is known already keeps its meaning.
    fn learn(&mut self, name: &str, resource: Resource) {
        self.0.entry(text::key(name)).or_insert_with(|| vec![resource]);
    }
}

struct ResourceBuilder<'a> {
    centres: &'a CentreRecords<'a>,
    options: &'a Options,
    shop: &'a mut Shop,
    names: ResourceNames,
}

impl ResourceBuilder<'_> {
    fn add_listed(&mut self, listed: &[Cell], report: &mut Report) {
        // Single machines go first, since a group's member may have a row with its name further
        // down.
        let is_single = |cell: &&Cell| !cell.row.table.has(Role::Members) && !self.is_group(**cell);
        let singles: Vec<_> = listed.iter().filter(is_single).collect();
        let groups =
            self.centres.group_names().iter().filter(|name| name.row.table.has(Role::Centre));
        for &cell in singles.into_iter().chain(listed).chain(groups) {
            report.keep(self.add(cell));
        }
        self.learn_shown_names();
    }

    /// A mistyped centre would become one machine, which then has all its work.
    fn note_unlisted(&self, used: &[Cell], report: &mut Report) {
        let unlisted: Vec<_> = used.iter().filter(|&&cell| self.is_unlisted(cell)).collect();
        if !self.shop.centres().is_empty() && !unlisted.is_empty() {
            let names = list(unlisted.iter().map(|cell| cell.text), 6);
            report.note(format!("Not on the sheet of machines, so one machine each: {names}."));
        }
    }

    fn add_used(&mut self, machines: &MachineCells, report: &mut Report) {
        for &cell in &machines.used {
            if let Some(list) = machines.complete_list
                && self.is_unlisted(cell)
            {
                let why = format!("machine {} is not in {}", cell.shown(), list.sheet.place());
                report.fault(cell.fault(why));
            } else {
                report.keep(self.add(cell));
            }
        }
        self.learn_shown_names();
    }

    fn is_group(&self, cell: Cell) -> bool {
        self.centres.group(&cell.key()).is_some()
    }

    /// A vendor need not be listed.
    fn is_unlisted(&self, cell: Cell) -> bool {
        let is_vendor =
            self.centres.size(&cell.key()).is_some_and(|it| it.value == CentreSize::Unlimited);
        self.names.of(cell).is_none() && !self.is_group(cell) && !is_vendor
    }

    /// Adds what the cell names, unless that is known.
    fn add(&mut self, cell: Cell) -> Result<(), ImportError> {
        let key = cell.key();
        if self.names.0.contains_key(&key) {
            return Ok(());
        }
        let resources = match self.centres.group(&key) {
            Some(group) => self.add_group(cell, group)?,
            None => vec![self.add_machine(cell)?],
        };
        self.names.0.insert(key, resources);
        Ok(())
    }

    /// A machine, or a centre that has a count in place of named members.
    fn add_machine(&mut self, cell: Cell) -> Result<Resource, ImportError> {
        let name = self.shown_name(MachineRecord::read(cell)?);
        if self.shop.resource_named(&name).is_some() {
            return Err(cell.fault(format!("{name} is both one machine's code and another's name")));
        }
        let size = self.centres.size(&cell.key());
        let place = size.map_or(cell, |size| size.cell);
        let known = self.options.merging.as_ref().and_then(|it| it.centres.get(&text::key(&name)));
        let members = members(size.map(|size| size.value), known);
        let added = match members {
            Some(members) => self.shop.add_centre(&name, &members),
            None => self.shop.add_machine(&name).map(Resource::Machine),
        };
        let added = added.map_err(|why| place.fault(why))?;
        if added.machine().is_none() {
            for member in self.shop.members(added) {
                self.names.learn(&self.shop.machine(member).name, Resource::Machine(member));
            }
        }
        Ok(added)
    }

    /// Two machines may share a description, with each other or with their centre, and stay two.
    fn shown_name(&self, machine: MachineRecord) -> String {
        let MachineRecord { code, name } = machine;
        let Some(name) = name else { return code.to_owned() };
        let key = text::key(name);
        let is_a_centres = key != text::key(code)
            && self.centres.group(&key).is_some_and(|group| group.members.len() > 1);
        if is_a_centres || self.shop.resource_named(name).is_some() {
            return format!("{name} ({code})");
        }
        name.to_owned()
    }

    /// A centre or, if one of the members cannot join one, the members themselves.
    fn add_group(
        &mut self,
        cell: Cell,
        group: &MachineGroup,
    ) -> Result<Vec<Resource>, ImportError> {
        let name = self.shown_name(MachineRecord::read(cell)?);
        let mut resources = Vec::new();
        for &member in &group.members {
            resources.extend(self.add_member(member, group)?);
        }
        if !resources.iter().all(|&resource| self.can_join(resource, &name)) {
            return Ok(resources);
        }
        let members = resources.iter().map(|&it| self.shop.resource_name(it).to_string()).collect();
        let centre = self.shop.add_centre(&name, &Members::Named(members));
        Ok(vec![centre.map_err(|why| cell.fault(why))?])
    }

    /// Only an ordinary machine can, if it is in no other centre and has another name.
    fn can_join(&self, resource: Resource, centre: &str) -> bool {
        let Some(machine) = resource.machine() else { return false };
        let machine = self.shop.machine(machine);
        machine.centre.is_none()
            && !machine.is_unlimited
            && text::key(&machine.name) != text::key(centre)
    }

    fn add_member(
        &mut self,
        member: Cell,
        group: &MachineGroup,
    ) -> Result<Vec<Resource>, ImportError> {
        let key = member.key();
        if key == group.name.key() {
            return Ok(vec![self.add_machine(member)?]);
        }
        if self.centres.group(&key).is_some() {
            let why =
                format!("{} has machines of its own, so it cannot be a member", member.shown());
            return Err(member.fault(why));
        }
        self.add(member)?;
        Ok(self.names.0[&key].clone())
    }

    /// A step may name a machine by its description.
    fn learn_shown_names(&mut self) {
        let machines = self.shop.machines().keys().map(Resource::Machine);
        for resource in machines.chain(self.shop.centres().keys().map(Resource::Centre)) {
            self.names.learn(self.shop.resource_name(resource), resource);
        }
    }
}

/// The members of a centre, or `None` for a single machine. `known` are those that it has in the
/// scenario that is merged into: named ones stay, unless the file counts more.
fn members(size: Option<CentreSize>, known: Option<&Members>) -> Option<Members> {
    let count = match size {
        None => return known.cloned(),
        Some(CentreSize::Unlimited) => return Some(Members::Unlimited),
        Some(CentreSize::Count(count)) => count,
    };
    let keeps_known = match known {
        Some(Members::Named(names)) => count <= names.len(),
        Some(Members::Count(_)) => false,
        Some(Members::Unlimited) | None => count == 1,
    };
    if keeps_known { known.cloned() } else { Some(Members::Count(count)) }
}

/// A slip of the finger makes a new machine, and with it capacity that the shop does not have.
fn warn_of_lookalikes(used: &[Cell], names: &ResourceNames, shop: &Shop, report: &mut Report) {
    let letters = |name: &str| text::key(name).replace(|c: char| !c.is_alphanumeric(), "");
    let mut firsts = HashMap::new();
    for resource in shop.resources() {
        firsts.entry(letters(shop.resource_name(resource))).or_insert(resource);
    }
    for &cell in used {
        let Some(&[own]) = names.of(cell) else { continue };
        let name = shop.resource_name(own);
        let Some(&first) = firsts.get(&letters(name)).filter(|&&first| first != own) else {
            continue;
        };
        let other = shop.resource_name(first);
        let why = format!("\"{name}\" and \"{other}\" look alike, but were kept as two machines");
        report.warn_of_case("lookalikes", Warning::new(cell.place(), why));
    }
}
