//! Adding the machines, which a table may name by code or by name and in any letter case.

use std::collections::HashMap;

use crate::files::import::error::ImportError;
use crate::files::import::records::{MachineRecord, Machines};
use crate::files::import::report::Report;
use crate::files::import::tables::Cell;
use crate::files::import::text;
use crate::files::import::vocabulary::any_fits;
use crate::files::import::vocabulary::values::CHOICE_OF_MACHINES;
use crate::shop::{MachineId, Shop};

/// Each spelling's key, and the machine that it means.
#[derive(Default)]
pub struct MachineIds(HashMap<String, MachineId>);

impl MachineIds {
    /// Adds the listed machines, and then the others that the routes use.
    pub fn add_all(machines: &Machines, shop: &mut Shop, report: &mut Report) -> Self {
        let mut ids = Self::default();
        for &cell in &machines.listed {
            if ids.of(cell).is_none() {
                report.keep(MachineRecord::read(cell).and_then(|machine| ids.add(machine, shop)));
            }
        }
        for (id, machine) in shop.machines().iter_enumerated() {
            ids.0.entry(text::key(&machine.name)).or_insert(id);
        }
        let mut unlisted = Vec::new();
        for &cell in &machines.used {
            if ids.of(cell).is_some() {
                continue;
            }
            if let Some(list) = machines.complete_list {
                let why = format!("machine {} is not in {}", cell.shown(), list.sheet.place());
                report.fault(cell.fault(why));
                continue;
            }
            match MachineRecord::read(cell).and_then(|machine| ids.add(machine, shop)) {
                Ok(()) => unlisted.push(cell),
                Err(fault) => report.fault(fault),
            }
        }
        for cell in unlisted.into_iter().filter(|cell| names_several(&cell.key(), &ids)) {
            let why = "names several machines; alternative machines are not supported";
            report.fault(cell.fault(format!("{} {why}", cell.shown())));
        }
        remark_on_lookalikes(shop, report);
        ids
    }

    pub fn of(&self, cell: Cell) -> Option<MachineId> {
        self.0.get(&cell.key()).copied()
    }

    fn add(&mut self, machine: MachineRecord, shop: &mut Shop) -> Result<(), ImportError> {
        let MachineRecord { cell, code, name } = machine;
        let name = match name {
            // Two machines may share a description, and stay two.
            Some(name) if shop.machine_named(name).is_some() => format!("{name} ({code})"),
            Some(name) => name.to_owned(),
            None => code.to_owned(),
        };
        let before = shop.machines().len();
        let id = shop.add_machine(&name).map_err(|why| cell.fault(why))?;
        if shop.machines().len() == before {
            return Err(cell.fault(format!("{name} is both one machine's code and another's name")));
        }
        self.0.insert(cell.key(), id);
        Ok(())
    }
}

/// `M1/M2` and `Saw or Laser` do. `Wash/Dry` does not, unless those are machines too.
fn names_several(key: &str, ids: &MachineIds) -> bool {
    if any_fits(CHOICE_OF_MACHINES, key) {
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
        |parts: &[&str]| parts.len() > 1 && parts.iter().all(|part| ids.0.contains_key(*part));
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
