//! Work that goes outside: it takes calendar days, and waits in no queue.

use std::collections::HashSet;

use super::route_cells::{OptionCells, RouteCells};
use crate::files::import::roles::is_nothing;
use crate::files::import::tables::{Cell, Table};
use crate::files::import::text;
use crate::files::import::vocabulary::{Role, headers};

/// The keys of the machines that do nothing but such work.
#[derive(Default)]
pub struct Vendors(HashSet<String>);

impl Vendors {
    pub fn survey(table: &Table, routes: &[RouteCells]) -> Self {
        if !table.has(Role::Lead) && !table.has(Role::Vendor) {
            return Self::default();
        }
        let leads = table.column(Role::Lead).map(|column| &table.headers[column]);
        let is_called_outside = leads.is_some_and(|header| header.matches(headers::OUTSIDE));
        let mut outside = HashSet::new();
        let mut inside = HashSet::new();
        let steps = routes.iter().flat_map(|route| &route.steps);
        for &OptionCells { machine, time } in steps.flat_map(|step| &step.options) {
            let has_lead = machine.row.value(Role::Lead).is_some_and(|lead| !is_nothing(lead.text));
            let has_work = !is_nothing(time.text);
            let vendor = machine.row.value(Role::Vendor);
            let is_vendor = vendor.is_some_and(|vendor| has_lead || vendor.key() == machine.key());
            if is_vendor || (has_lead && (is_called_outside || !has_work)) {
                outside.insert(machine.text);
            } else if has_work {
                inside.insert(machine.text);
            }
        }
        let inside: HashSet<_> = inside.into_iter().map(text::key).collect();
        Self(outside.into_iter().map(text::key).filter(|key| !inside.contains(key)).collect())
    }

    pub fn includes(&self, machine: Cell) -> bool {
        !self.0.is_empty() && self.0.contains(&machine.key())
    }
}
