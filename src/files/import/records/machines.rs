//! The machines that the tables name.

use std::collections::HashMap;

use super::centres::CentreRecords;
use super::machine_lists::{MachineLists, named_in};
use super::route_cells::RouteCells;
use super::vendors::Vendors;
use crate::files::import::error::ImportError;
use crate::files::import::report::Report;
use crate::files::import::roles::Layout;
use crate::files::import::tables::{Cell, Row, Table};
use crate::files::import::vocabulary::Role;
use crate::files::import::vocabulary::values::UNDECIDED;

/// The cells that name machines. Each is read only if it turns out to name a new one.
pub struct MachineCells<'a> {
    /// Those of the machine lists, in their order.
    pub listed: Vec<Cell<'a>>,
    /// One for each machine that the routes use, in order of appearance.
    pub used: Vec<Cell<'a>>,
    pub centres: CentreRecords<'a>,
    /// Those of `used` that do only outside work: by the calendar, and with no queue.
    pub vendors: Vec<Cell<'a>>,
    /// A list that gives codes their names must have them all. Any other may be partial.
    pub complete_list: Option<&'a Table<'a>>,
}

impl<'a> MachineCells<'a> {
    pub fn of(
        layout: &'a Layout,
        routes: &[RouteCells<'a>],
        lists: &MachineLists,
        vendors: &Vendors,
        report: &mut Report,
    ) -> Self {
        let name = |row: Row<'a>| {
            let centre = row.value(Role::Centre);
            row.value(Role::Machine).or(centre).or(row.cell(Role::Machine))
        };
        let rows = layout.machines.iter().flat_map(Table::rows);
        let used = best_spellings(routes, report);
        let vendors: Vec<_> = used.iter().copied().filter(|&it| vendors.includes(it)).collect();
        Self {
            listed: rows.filter_map(name).collect(),
            used,
            centres: CentreRecords::read(layout, lists, &vendors, report),
            vendors,
            complete_list: layout.machines.iter().find(|list| list.has(Role::MachineName)),
        }
    }
}

pub struct MachineRecord<'a> {
    pub code: &'a str,
    /// What to show in place of the code.
    pub name: Option<&'a str>,
}

impl<'a> MachineRecord<'a> {
    pub fn read(cell: Cell<'a>) -> Result<Self, ImportError> {
        let code = cell.name("machine")?;
        // As one machine, it would make unrelated work queue.
        if cell.is_blank() || UNDECIDED.contains(&&*cell.key()) {
            let why = "is not a machine; name one, or take the row out";
            return Err(cell.fault(format!("{} {why}", cell.shown())));
        }
        // The row's name is not that of a member, a centre or one machine of a list.
        let is_the_rows = cell.row.cell(Role::Machine).is_some_and(|whole| whole.text == cell.text);
        let name = if is_the_rows { cell.row.value(Role::MachineName) } else { None };
        let name = name.map(|name| name.name("machine")).transpose()?;
        Ok(Self { code, name })
    }
}

/// A cell for each machine that the routes name. Of spellings that differ in letter case, one with
/// a capital is preferred, and then the commonest.
fn best_spellings<'a>(routes: &[RouteCells<'a>], report: &mut Report) -> Vec<Cell<'a>> {
    let cells = named_in(routes);
    let mut uses = HashMap::new();
    let mut spellings = Vec::new();
    for cell in cells.filter(|cell| !cell.text.is_empty()) {
        let count = uses.entry(cell.text).or_insert(0);
        if *count == 0 {
            spellings.push(cell);
        }
        *count += 1;
    }
    let mut chosen = Vec::<Cell>::new();
    let mut indexes = HashMap::new();
    for cell in spellings {
        let index = *indexes.entry(cell.key()).or_insert(chosen.len());
        let Some(other) = chosen.get_mut(index) else {
            chosen.push(cell);
            continue;
        };
        report.note("Names that differ only in letter case were taken as one.");
        let merit =
            |text: &str| (text.starts_with(char::is_uppercase), uses[text], text.is_ascii());
        if merit(cell.text) > merit(other.text) {
            *other = cell;
        }
    }
    chosen
}
