//! The machines that a table names, by code or by name and in any letter case.

use std::collections::HashMap;

use super::layout::Layout;
use super::routes::Route;
use super::{Cell, Role};
use crate::files::import::{ImportError, Report, text};
use crate::shop::{MachineId, Shop};

/// What stands in a cell until somebody has chosen the machine.
const UNDECIDED: [&str; 6] = ["tbd", "tba", "tbc", "?", "??", "???"];

/// Each spelling's key, and the machine that it means.
#[derive(Default)]
pub struct Machines(HashMap<String, MachineId>);

impl Machines {
    pub fn of(&self, cell: Cell) -> Option<MachineId> {
        self.0.get(&cell.key()).copied()
    }

    fn add(&mut self, cell: Cell, shop: &mut Shop) -> Result<(), ImportError> {
        let code = cell.name("machine")?;
        // As one machine, it would make unrelated work queue.
        if cell.is_blank() || UNDECIDED.contains(&&*cell.key()) {
            let why = "is not a machine; name one, or take the row out";
            return Err(cell.fault(format!("{} {why}", cell.shown())));
        }
        // Two machines may share a description, and stay two.
        let name =
            match cell.row.value(Role::MachineName).map(|name| name.name("machine")).transpose()? {
                Some(name) if shop.machine_named(name).is_some() => format!("{name} ({code})"),
                name => name.unwrap_or(code).to_owned(),
            };
        let before = shop.machines().next_key();
        let machine = shop.add_machine(&name).map_err(|why| cell.fault(why))?;
        if machine < before {
            return Err(cell.fault(format!("{name} is both one machine's code and another's name")));
        }
        self.0.insert(cell.key(), machine);
        Ok(())
    }
}

/// Adds the machines of the machine list, in its order, or else those that the routes use.
pub fn add(layout: &Layout, routes: &[Route], shop: &mut Shop, report: &mut Report) -> Machines {
    let mut machines = Machines::default();
    let listed = layout.machines.iter().flat_map(|table| table.rows());
    for cell in listed.filter_map(|row| row.cell(Role::Machine)) {
        if machines.of(cell).is_none() {
            report.keep(machines.add(cell, shop));
        }
    }
    for (id, machine) in shop.machines().iter_enumerated() {
        machines.0.entry(text::key(&machine.name)).or_insert(id);
    }
    // A list that gives codes their names must have them all. Any other may be partial.
    let complete = layout.machines.as_ref().filter(|list| list.has(Role::MachineName));
    let mut new = Vec::new();
    for cell in best_spellings(routes, report) {
        match complete {
            _ if machines.of(cell).is_some() => {}
            Some(list) => {
                let why = format!("machine {} is not in {}", cell.shown(), list.sheet.place());
                report.fault(cell.fault(why));
            }
            None => new.extend(report.keep(machines.add(cell, shop)).map(|()| cell)),
        }
    }
    for cell in new.into_iter().filter(|cell| names_several(&cell.key(), &machines)) {
        let why = "names several machines; alternative machines are not supported";
        report.fault(cell.fault(format!("{} {why}", cell.shown())));
    }
    remark_on_lookalikes(shop, report);
    machines
}

/// A cell for each machine that the routes use, in order of appearance. Capitals are preferred.
fn best_spellings<'a>(routes: &[Route<'a>], report: &mut Report) -> Vec<Cell<'a>> {
    let cells = routes.iter().flat_map(|route| &route.steps).map(|step| step.machine);
    let mut uses = HashMap::new();
    let is_new = |cell: &Cell<'a>| *uses.entry(cell.text).and_modify(|n| *n += 1).or_insert(1) == 1;
    let spellings: Vec<Cell> = cells.filter(|cell| !cell.text.is_empty()).filter(is_new).collect();
    let (mut chosen, mut places) = (Vec::<Cell>::new(), HashMap::new());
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

/// `M1/M2` and `Saw or Laser` do. `Wash/Dry` does not, unless those are machines too.
fn names_several(key: &str, machines: &Machines) -> bool {
    if ["|", " or ", " oder "].iter().any(|word| key.contains(word)) {
        return true;
    }
    let parts = key.trim_matches(['[', ']', '{', '}', '(', ')']).split(['/', ',', ';', '+', '&']);
    let parts: Vec<&str> = parts.map(str::trim).collect();
    let stem = |part: &str| part.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
    let are_siblings = |parts: &[&str]| {
        parts.len() > 1
            && parts.iter().all(|part| stem(part) == stem(parts[0]) && stem(part) != *part)
    };
    let are_machines =
        |parts: &[&str]| parts.len() > 1 && parts.iter().all(|p| machines.0.contains_key(*p));
    let words: Vec<&str> = key.split(' ').collect();
    are_siblings(&parts) || are_machines(&parts) || (are_siblings(&words) && are_machines(&words))
}

/// A slip of the finger makes a new machine, and with it capacity that the shop does not have.
fn remark_on_lookalikes(shop: &Shop, report: &mut Report) {
    let mut seen = HashMap::new();
    let pairs = shop.machines().iter().filter_map(|machine| {
        let mut letters = text::key(&machine.name);
        letters.retain(char::is_alphanumeric);
        seen.insert(letters, &machine.name)
            .map(|other| format!("\"{other}\" and \"{}\"", machine.name))
    });
    for pair in pairs.take(3) {
        report.note(format!("{pair} look alike, but were kept as two machines."));
    }
}
