//! The machines that the tables name.

use std::collections::HashMap;

use super::route::Route;
use crate::files::import::error::ImportError;
use crate::files::import::report::Report;
use crate::files::import::roles::Layout;
use crate::files::import::tables::{Cell, Table};
use crate::files::import::vocabulary::Role;
use crate::files::import::vocabulary::values::UNDECIDED;

/// The cells that name machines. Each is read only if it turns out to name a new one.
pub struct Machines<'a> {
    /// Those of the machine list, in its order.
    pub listed: Vec<Cell<'a>>,
    /// One for each machine that the routes use, in order of appearance.
    pub used: Vec<Cell<'a>>,
    /// A list that gives codes their names must have them all. Any other may be partial.
    pub complete_list: Option<&'a Table<'a>>,
}

impl<'a> Machines<'a> {
    pub fn of(layout: &'a Layout, routes: &[Route<'a>], report: &mut Report) -> Self {
        let list = layout.machines.as_ref();
        let rows = list.into_iter().flat_map(Table::rows);
        Self {
            listed: rows.filter_map(|row| row.cell(Role::Machine)).collect(),
            used: best_spellings(routes, report),
            complete_list: list.filter(|list| list.has(Role::MachineName)),
        }
    }
}

pub struct MachineRecord<'a> {
    pub cell: Cell<'a>,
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
        let name =
            cell.row.value(Role::MachineName).map(|name| name.name("machine")).transpose()?;
        Ok(Self { cell, code, name })
    }
}

/// Of spellings that differ in letter case, capitals are preferred, and then the commonest.
fn best_spellings<'a>(routes: &[Route<'a>], report: &mut Report) -> Vec<Cell<'a>> {
    let cells = routes.iter().flat_map(|route| &route.steps).map(|step| step.machine);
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
    let mut places = HashMap::new();
    for cell in spellings {
        let place = *places.entry(cell.key()).or_insert(chosen.len());
        let Some(other) = chosen.get_mut(place) else {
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
