//! What the tables say of work centres: their members, or how many machines they have.

use std::collections::{HashMap, HashSet};

use super::agreement::Stated;
use super::machine_lists::MachineLists;
use crate::files::import::error::{ImportError, ambiguity};
use crate::files::import::numeral;
use crate::files::import::report::Report;
use crate::files::import::roles::Layout;
use crate::files::import::tables::{Cell, Row, Table};
use crate::files::import::vocabulary::Role;
use crate::files::import::vocabulary::values::{UNLIMITED, is_among};
use crate::words::{count, list};

#[derive(Clone, Copy, PartialEq)]
pub enum CentreSize {
    Count(usize),
    Unlimited,
}

/// A name for the machines that are listed under it.
pub struct MachineGroup<'a> {
    pub name: Cell<'a>,
    /// Each once, and never none.
    pub members: Vec<Cell<'a>>,
    keys: HashSet<String>,
}

/// Centres with named members and centres with a count, by the keys of their names. None is both.
#[derive(Default)]
pub struct CentreRecords<'a> {
    groups: HashMap<String, MachineGroup<'a>>,
    sizes: HashMap<String, Stated<'a, CentreSize>>,
    /// The groups' names, in order of appearance.
    names: Vec<Cell<'a>>,
}

impl<'a> CentreRecords<'a> {
    pub fn read(
        layout: &'a Layout,
        lists: &MachineLists,
        vendors: &[Cell<'a>],
        report: &mut Report,
    ) -> Self {
        let mut centres = Self::default();
        for list in &layout.machines {
            centres.add_list(list, lists, report);
        }
        for row in layout.operations.rows() {
            report.keep(centres.add_row(row, lists));
        }
        centres.reconcile(report);
        for &vendor in vendors {
            if centres.group(&vendor.key()).is_none() {
                centres
                    .sizes
                    .insert(vendor.key(), Stated { cell: vendor, value: CentreSize::Unlimited });
            }
        }
        centres.note_uncounted(layout, report);
        centres
    }

    fn add_list(&mut self, list: &'a Table, lists: &MachineLists, report: &mut Report) {
        let fills_down = fills_down(list);
        let mut centre_above = None;
        for row in list.rows() {
            report.keep(self.add_row(row, lists));
            if let Some(centre) = row.value(Role::Centre) {
                centre_above = Some(centre);
            } else if fills_down
                && let Some(centre) = centre_above
                && let Some(machine) = row.value(Role::Machine)
                && !lists.is_named_by_a_step(machine)
            {
                report.note("An empty centre cell was taken to repeat the one above.");
                self.add_members(centre, [machine]);
            }
        }
    }

    fn note_uncounted(&self, layout: &Layout, report: &mut Report) {
        let rows = layout.machines.iter().flat_map(Table::rows).filter(|&row| is_uncounted(row));
        let names = rows.filter_map(|row| row.value(Role::Machine));
        let names: Vec<_> = names.filter(|name| self.size(&name.key()).is_none()).collect();
        if !names.is_empty() {
            let names = list(names.iter().map(|cell| cell.text), 6);
            report.note(format!(
                "Without a count, taken as one machine: {names}. For no queue, write unlimited."
            ));
        }
    }

    /// In order of appearance.
    pub fn group_names(&self) -> &[Cell<'a>] {
        &self.names
    }

    pub fn group(&self, key: &str) -> Option<&MachineGroup<'a>> {
        self.groups.get(key)
    }

    pub fn size(&self, key: &str) -> Option<Stated<'a, CentreSize>> {
        self.sizes.get(key).copied()
    }

    fn add_row(&mut self, row: Row<'a>, lists: &MachineLists) -> Result<(), ImportError> {
        let centre = row.value(Role::Centre);
        let machine = row.value(Role::Machine);
        if let Some((centres, machine)) = centre.zip(machine) {
            for centre in lists.members(centres) {
                self.add_members(centre, [machine]);
            }
        }
        let Some(name) = machine.or(centre) else { return Ok(()) };
        if let Some(cell) = row.value(Role::Members) {
            if is_among(UNLIMITED, cell.text) {
                return self.set_size(name, cell);
            }
            self.add_members(name, lists.members(cell));
        }
        row.value(Role::Count).map_or(Ok(()), |cell| self.set_size(name, cell))
    }

    fn add_members(&mut self, name: Cell<'a>, members: impl IntoIterator<Item = Cell<'a>>) {
        for member in members {
            let group = self.groups.entry(name.key()).or_insert_with(|| {
                self.names.push(name);
                MachineGroup { name, members: Vec::new(), keys: HashSet::new() }
            });
            if group.keys.insert(member.key()) {
                group.members.push(member);
            }
        }
    }

    fn set_size(&mut self, name: Cell, cell: Cell<'a>) -> Result<(), ImportError> {
        let value = size(cell)?;
        let earlier = self.sizes.entry(name.key()).or_insert(Stated { cell, value });
        if earlier.value == value {
            return Ok(());
        }
        Err(cell.fault(format!(
            "{} has two counts: {} here and {} on {}",
            name.text,
            cell.shown(),
            earlier.cell.shown(),
            earlier.cell.row.seen_from(cell.row)
        )))
    }

    /// Drops the groups that are only a machine listing itself, and checks the others' counts.
    fn reconcile(&mut self, report: &mut Report) {
        self.groups.retain(|key, group| group.keys.len() > 1 || !group.keys.contains(key));
        self.names.retain(|name| self.groups.contains_key(&name.key()));
        for key in self.names.iter().map(|name| name.key()) {
            let group = &self.groups[&key];
            report.keep(self.check_counts_of_members(group));
            if let Some(size) = self.sizes.remove(&key) {
                report.keep(check_count(group, size));
            }
        }
    }

    /// Two lathes, each with a count of 2, may be two or four.
    fn check_counts_of_members(&self, group: &MachineGroup) -> Result<(), ImportError> {
        let whole = CentreSize::Count(group.members.len());
        let size = |member: &Cell| self.size(&member.key());
        let Some(Stated { cell, .. }) = size(&group.members[0]) else { return Ok(()) };
        let each_has_whole =
            group.members.iter().all(|it| size(it).is_some_and(|it| it.value == whole));
        let table = cell.row.table;
        if group.members.len() == 1 || !each_has_whole || table.is_mapped(Role::Count) {
            return Ok(());
        }
        let choices = vec![
            table.answer_ignoring(cell.column).meaning("each row is one machine"),
            table.answer_assigning(Role::Count, cell.column).meaning("each row is so many"),
        ];
        let why = format!("this may count the machines of the row, or all of {}", group.name.text);
        Err(ambiguity(cell.place(), why, "What does the count count?", choices))
    }
}

/// A count beside named members must be their number, or 1 on the row of a single member.
fn check_count(group: &MachineGroup, size: Stated<CentreSize>) -> Result<(), ImportError> {
    let Stated { cell, value } = size;
    let is_members_row =
        cell.row.value(Role::Members).is_some_and(|it| group.keys.contains(&it.key()));
    if value == CentreSize::Count(group.members.len())
        || (value == CentreSize::Count(1) && is_members_row)
    {
        return Ok(());
    }
    let members = count(group.members.len(), "machine");
    Err(cell.fault(format!("the count is {}, but {} lists {members}", cell.text, group.name.text)))
}

/// Whether each centre is named once, as a heading to the left of its machines.
fn fills_down(list: &Table) -> bool {
    let Some(centres) = list.column(Role::Centre) else { return false };
    let mut seen = HashSet::new();
    Some(centres) < list.column(Role::Machine) && list.texts(centres).all(|name| seen.insert(name))
}

/// A vendor is often listed among the work centres with no machines at all.
fn is_uncounted(row: Row) -> bool {
    let mut cells = [Role::Count, Role::Members].into_iter().filter_map(|role| row.cell(role));
    !row.table.has(Role::Centre) && cells.clone().next().is_some() && cells.all(Cell::is_blank)
}

fn size(cell: Cell) -> Result<CentreSize, ImportError> {
    if is_among(UNLIMITED, cell.text) {
        return Ok(CentreSize::Unlimited);
    }
    if let Some(number) = numeral::unambiguous(cell.text)
        && number >= 1.0
        && number.fract() == 0.0
    {
        return Ok(CentreSize::Count(number as usize));
    }
    let ignore = cell.row.table.answer_ignoring(cell.column);
    let why = "is not a count of machines; write a whole number from 1 or unlimited";
    Err(cell.fault(format!("{} {why}, or add {ignore}", cell.shown())))
}
