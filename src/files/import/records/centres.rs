//! What the tables say of work centres: their members, or how many machines they have.

use std::collections::{HashMap, HashSet};

use super::machine_lists::MachineLists;
use crate::files::import::error::{ImportError, doubt};
use crate::files::import::figure;
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::roles::Layout;
use crate::files::import::tables::{Cell, Row, Table};
use crate::files::import::vocabulary::Role;
use crate::files::import::vocabulary::values::{UNLIMITED, is_among};
use crate::words::{count, list};

#[derive(Clone, Copy, PartialEq)]
pub enum Size {
    Count(usize),
    Unlimited,
}

/// A name for the machines that are listed under it.
pub struct Group<'a> {
    pub name: Cell<'a>,
    /// Each once, and never none.
    pub members: Vec<Cell<'a>>,
    keys: HashSet<String>,
}

/// Both are found by the key of a name, which is in at most one of them.
#[derive(Default)]
pub struct Centres<'a> {
    groups: HashMap<String, Group<'a>>,
    sizes: HashMap<String, (Cell<'a>, Size)>,
    /// The groups' names, in order of appearance.
    pub names: Vec<Cell<'a>>,
}

impl<'a> Centres<'a> {
    pub fn read(
        layout: &'a Layout,
        lists: &MachineLists,
        vendors: &[Cell<'a>],
        report: &mut Report,
    ) -> Self {
        let mut centres = Self::default();
        let mut uncounted = Vec::new();
        for list in &layout.machines {
            let fills_down = fills_down(list);
            let mut above = None;
            for row in list.rows() {
                if is_uncounted(row) {
                    uncounted.extend(row.value(Role::Machine));
                }
                report.keep(centres.add_row(row, lists));
                if let Some(centre) = row.value(Role::Centre) {
                    above = Some(centre);
                } else if let Some((centre, machine)) = above.zip(row.value(Role::Machine))
                    && fills_down
                    && !lists.is_named_by_a_step(machine)
                {
                    report.note("An empty centre cell was taken to repeat the one above.");
                    centres.add_members(centre, [machine]);
                }
            }
        }
        for row in layout.operations.rows() {
            report.keep(centres.add_row(row, lists));
        }
        centres.settle(report);
        for &vendor in vendors {
            if centres.group(&vendor.key()).is_none() {
                centres.sizes.insert(vendor.key(), (vendor, Size::Unlimited));
            }
        }
        uncounted.retain(|name| centres.size(&name.key()).is_none());
        if !uncounted.is_empty() {
            let names = list(uncounted.iter().map(|cell| cell.text), 6);
            report.note(format!(
                "Without a count, taken as one machine: {names}. For no queue, write unlimited."
            ));
        }
        centres
    }

    pub fn group(&self, key: &str) -> Option<&Group<'a>> {
        self.groups.get(key)
    }

    /// With the cell that gives it.
    pub fn size(&self, key: &str) -> Option<(Cell<'a>, Size)> {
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
                Group { name, members: Vec::new(), keys: HashSet::new() }
            });
            if group.keys.insert(member.key()) {
                group.members.push(member);
            }
        }
    }

    fn set_size(&mut self, name: Cell, cell: Cell<'a>) -> Result<(), ImportError> {
        let size = size(cell)?;
        let &mut (earlier, earlier_size) = self.sizes.entry(name.key()).or_insert((cell, size));
        if earlier_size == size {
            return Ok(());
        }
        Err(cell.fault(format!(
            "{} has two counts: {} here and {} on {}",
            name.text,
            cell.shown(),
            earlier.shown(),
            earlier.row.seen_from(cell.row)
        )))
    }

    /// A machine that is its own only member is no group, and a group's count only confirms it.
    fn settle(&mut self, report: &mut Report) {
        self.groups.retain(|key, group| group.keys.len() > 1 || !group.keys.contains(key));
        self.names.retain(|name| self.groups.contains_key(&name.key()));
        for key in self.names.iter().map(|name| name.key()) {
            let group = &self.groups[&key];
            report.keep(self.check_counts_of_members(group));
            let Some((cell, size)) = self.sizes.remove(&key) else { continue };
            // A list may give the count on each member's row, or 1 for each member.
            let is_for_one = size == Size::Count(1)
                && cell
                    .row
                    .value(Role::Members)
                    .is_some_and(|members| group.keys.contains(&members.key()));
            if size != Size::Count(group.members.len()) && !is_for_one {
                let members = count(group.members.len(), "machine");
                let why =
                    format!("the count is {}, but {} lists {members}", cell.text, group.name.text);
                report.fault(cell.fault(why));
            }
        }
    }

    /// Two lathes, each with a count of 2, may be two or four.
    fn check_counts_of_members(&self, group: &Group) -> Result<(), ImportError> {
        let whole = Size::Count(group.members.len());
        let size = |member: &Cell| self.size(&member.key());
        let Some((cell, _)) = size(&group.members[0]) else { return Ok(()) };
        let repeats =
            group.members.iter().all(|it| size(it).is_some_and(|(_, size)| size == whole));
        if group.members.len() == 1 || !repeats || cell.row.table.is_mapped(Role::Count) {
            return Ok(());
        }
        let header = cell.row.table.flag_name(cell.column);
        let choices = vec![
            Answer::column(None, &header).meaning("each row is one machine"),
            Answer::column(Some(Role::Count), &header).meaning("each row is so many"),
        ];
        let why = format!("this may count the machines of the row, or all of {}", group.name.text);
        Err(doubt(cell.place(), why, "What does the count count?", choices))
    }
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

fn size(cell: Cell) -> Result<Size, ImportError> {
    if is_among(UNLIMITED, cell.text) {
        return Ok(Size::Unlimited);
    }
    if let Some(number) = figure::unambiguous(cell.text)
        && number >= 1.0
        && number.fract() == 0.0
    {
        return Ok(Size::Count(number as usize));
    }
    let ignore = cell.row.table.answer_ignoring(cell.column);
    let why = "is not a count of machines; write a whole number from 1 or unlimited";
    Err(cell.fault(format!("{} {why}, or add {ignore}", cell.shown())))
}
