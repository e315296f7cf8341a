//! What each row of a chart stands for: a centre's machines under its name, or folded into one.

use std::collections::BTreeSet;
use std::sync::Arc;

use typed_index_collections::ti_vec;
use unicode_width::UnicodeWidthStr;

use crate::shop::{Centre, MachineId, PerMachine, Resource, Shop};
use crate::tui::widgets::stepped;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowKind {
    Machine,
    /// An unlimited centre, whose bars may overlap.
    Unlimited,
    /// A centre's name, above its machines. It is one line high and has no bars.
    Heading,
    /// All of a centre's machines.
    Folded,
}

#[derive(Clone, Debug)]
pub struct Row {
    pub kind: RowKind,
    pub resource: Resource,
    /// The machines whose work it shows.
    pub machines: Vec<MachineId>,
    /// The name of the centre that it is, or is in. A centre of one machine is just that machine.
    pub centre: Option<Arc<str>>,
}

impl Row {
    fn of_machine(shop: &Shop, id: MachineId) -> Self {
        let machine = shop.machine(id);
        let centre = machine.centre.map(|centre| shop.centre(centre));
        Self {
            kind: if machine.is_unlimited { RowKind::Unlimited } else { RowKind::Machine },
            resource: Resource::Machine(id),
            machines: vec![id],
            centre: centre.filter(|it| it.members.len() > 1).map(|it| it.name.clone()),
        }
    }

    /// Whether several of its operations can run at one time.
    pub fn is_shared(&self) -> bool {
        matches!(self.kind, RowKind::Unlimited | RowKind::Folded)
    }

    pub fn label(&self, shop: &Shop) -> String {
        let name = shop.resource_name(self.resource);
        match self.kind {
            RowKind::Machine if self.centre.is_some() => format!("  {name}"),
            RowKind::Machine => name.to_string(),
            RowKind::Unlimited => format!("{name} ∞"),
            RowKind::Heading => format!("▾ {name}"),
            RowKind::Folded => format!("▸ {name}"),
        }
    }
}

/// Every row of a shop's chart, on show or not.
pub struct Rows {
    pub all: Vec<Row>,
    indices: PerMachine<usize>,
}

impl Rows {
    pub(super) fn new(shop: &Shop, folded: &BTreeSet<Arc<str>>) -> Self {
        let mut all = Vec::new();
        for resource in shop.resources() {
            let members = shop.members(resource);
            if let Resource::Centre(centre) = resource
                && shop.centre(centre).members.len() > 1
            {
                let name = &shop.centre(centre).name;
                let centre = Some(name.clone());
                if folded.contains(name) {
                    let machines = members.collect();
                    all.push(Row { kind: RowKind::Folded, resource, machines, centre });
                    continue;
                }
                all.push(Row { kind: RowKind::Heading, resource, machines: Vec::new(), centre });
            }
            all.extend(members.map(|machine| Row::of_machine(shop, machine)));
        }
        let mut indices = ti_vec![0; shop.machines().len()];
        for (index, row) in all.iter().enumerate() {
            row.machines.iter().for_each(|&machine| indices[machine] = index);
        }
        Self { all, indices }
    }

    pub fn unfolded(shop: &Shop) -> Self {
        Self::new(shop, &BTreeSet::new())
    }

    /// The index of the row that shows a machine's work.
    pub fn index_of(&self, machine: MachineId) -> Option<usize> {
        self.indices.get(machine).copied()
    }

    /// The index of a centre's heading, or of the row that it is folded to.
    pub fn index_of_centre(&self, centre: &Centre) -> Option<usize> {
        let first = self.index_of(*centre.members.first()?)?;
        let has_heading =
            self.all[first].kind == RowKind::Machine && self.all[first].centre.is_some();
        Some(first - usize::from(has_heading))
    }

    pub fn of_machine(&self, machine: MachineId) -> Option<&Row> {
        Some(&self.all[self.index_of(machine)?])
    }

    /// The row so many above or below a machine's. Only rows with a machine that `counts` do.
    pub fn step(
        &self,
        from: MachineId,
        by: isize,
        counts: impl Fn(MachineId) -> bool,
    ) -> Option<&Row> {
        let from = self.index_of(from)?;
        let is_stop = |&index: &usize| {
            index == from || self.all[index].machines.iter().any(|&machine| counts(machine))
        };
        let stops: Vec<_> = (0..self.all.len()).filter(is_stop).collect();
        let to = stops[stepped(stops.partition_point(|&stop| stop < from), by, stops.len())];
        (to != from).then(|| &self.all[to])
    }

    pub(super) fn headings(&self) -> usize {
        self.all.iter().filter(|row| row.kind == RowKind::Heading).count()
    }

    /// The lines that they take if each row with bars takes so many.
    pub fn lines(&self, each: u16) -> usize {
        let headings = self.headings();
        headings + (self.all.len() - headings) * usize::from(each)
    }

    pub fn widest_label(&self, shop: &Shop) -> usize {
        self.all.iter().map(|row| row.label(shop).width()).max().unwrap_or(0)
    }
}
