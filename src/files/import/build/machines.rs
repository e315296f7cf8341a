//! Adding the machines and centres, which a table may name by code or by name and in any case.

use std::collections::HashMap;

use crate::files::import::error::ImportError;
use crate::files::import::options::Options;
use crate::files::import::records::{Centres, Group, MachineRecord, Machines, Size};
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
pub struct Names(HashMap<String, Vec<Resource>>);

impl Names {
    /// Adds the listed machines and centres, and then the others that the routes use.
    pub fn add_all(
        machines: &Machines,
        options: &Options,
        shop: &mut Shop,
        report: &mut Report,
    ) -> Self {
        let centres = &machines.centres;
        let mut adder = Adder { centres, options, shop, names: Self::default() };
        let is_group = |cell: &Cell| centres.group(&cell.key()).is_some();
        // A group's members may have rows of their own further down, with their names.
        let is_described = |cell: &&Cell| !cell.row.table.has(Role::Members) && !is_group(cell);
        let described = machines.listed.iter().filter(is_described);
        let listed_groups = centres.names.iter().filter(|name| name.row.table.has(Role::Centre));
        for &cell in described.chain(&machines.listed).chain(listed_groups) {
            report.keep(adder.add(cell));
        }
        adder.learn_shown_names();
        let is_unknown = |adder: &Adder, cell: &Cell| {
            let is_vendor = matches!(centres.size(&cell.key()), Some((_, Size::Unlimited)));
            adder.names.of(*cell).is_none() && !is_group(cell) && !is_vendor
        };
        let unlisted = machines.used.iter().filter(|cell| is_unknown(&adder, cell));
        let unlisted: Vec<_> = unlisted.map(|cell| cell.text).collect();
        // A slip in a centre's name would leave its work with one machine.
        if !adder.shop.centres().is_empty() && !unlisted.is_empty() {
            let names = list(unlisted, 6);
            report.note(format!("Not on the sheet of machines, so one machine each: {names}."));
        }
        for &cell in &machines.used {
            match machines.complete_list {
                Some(list) if is_unknown(&adder, &cell) => {
                    let why = format!("machine {} is not in {}", cell.shown(), list.sheet.place());
                    report.fault(cell.fault(why));
                }
                _ => _ = report.keep(adder.add(cell)),
            }
        }
        adder.learn_shown_names();
        let names = adder.names;
        warn_of_lookalikes(&machines.used, &names, shop, report);
        names
    }

    pub fn of(&self, cell: Cell) -> Option<&[Resource]> {
        self.called(cell.text)
    }

    pub fn called(&self, name: &str) -> Option<&[Resource]> {
        self.0.get(&text::key(name)).map(Vec::as_slice)
    }

    /// What a row speaks of. One that lists one member of a centre speaks of that member.
    pub fn subject_of(&self, row: Row) -> Option<&[Resource]> {
        let roles = [Role::Members, Role::Machine, Role::Centre].into_iter();
        roles.filter_map(|role| row.value(role)).find_map(|name| self.of(name))
    }

    /// Every machine that the cell may mean.
    pub fn machines(&self, cell: Cell, shop: &Shop) -> Option<Vec<MachineId>> {
        Some(self.of(cell)?.iter().flat_map(|&resource| shop.members(resource)).collect())
    }

    /// A code keeps its meaning.
    fn learn(&mut self, name: &str, resource: Resource) {
        self.0.entry(text::key(name)).or_insert_with(|| vec![resource]);
    }
}

struct Adder<'a> {
    centres: &'a Centres<'a>,
    options: &'a Options,
    shop: &'a mut Shop,
    names: Names,
}

impl Adder<'_> {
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
        let place = size.map_or(cell, |(count, _)| count);
        let known = self.options.merging.as_ref().and_then(|it| it.centres.get(&text::key(&name)));
        let members = members(size.map(|(_, size)| size), known);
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

    fn add_group(&mut self, cell: Cell, group: &Group) -> Result<Vec<Resource>, ImportError> {
        let name = self.shown_name(MachineRecord::read(cell)?);
        let mut resources = Vec::new();
        for &member in &group.members {
            resources.extend(self.add_member(member, group)?);
        }
        let machine = |resource: &Resource| Some(self.shop.machine(resource.machine()?));
        let free_name = |resource| {
            let machine = machine(resource)?;
            let is_free = machine.centre.is_none() && !machine.is_unlimited;
            (is_free && text::key(&machine.name) != text::key(&name))
                .then(|| machine.name.to_string())
        };
        let Some(members) = resources.iter().map(free_name).collect() else {
            return Ok(resources);
        };
        let centre = self.shop.add_centre(&name, &Members::Named(members));
        Ok(vec![centre.map_err(|why| cell.fault(why))?])
    }

    fn add_member(&mut self, member: Cell, group: &Group) -> Result<Vec<Resource>, ImportError> {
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

/// A centre that the shop has `known` keeps its machines, unless the file counts more.
fn members(size: Option<Size>, known: Option<&Members>) -> Option<Members> {
    match (size, known) {
        (Some(Size::Unlimited), _) => Some(Members::Unlimited),
        (Some(Size::Count(count)), Some(Members::Named(names))) if count <= names.len() => {
            known.cloned()
        }
        (Some(Size::Count(count @ 2..)), _)
        | (Some(Size::Count(count)), Some(Members::Count(_))) => Some(Members::Count(count)),
        _ => known.cloned(),
    }
}

/// A slip of the finger makes a new machine, and with it capacity that the shop does not have.
fn warn_of_lookalikes(used: &[Cell], names: &Names, shop: &Shop, report: &mut Report) {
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
