//! Giving the shop its changeover rules, and its machines the families that are mounted.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::families::FamilyNames;
use super::machines::ResourceNames;
use crate::files::import::error::ImportError;
use crate::files::import::notation::Notation;
use crate::files::import::records::{self, RuleRecord, Stated, is_matrix};
use crate::files::import::report::Report;
use crate::files::import::roles::Layout;
use crate::files::import::source::Source;
use crate::files::import::tables::{Cell, Table};
use crate::files::import::vocabulary::Role;
use crate::files::import::vocabulary::values::{ALL_MACHINES, is_among};
use crate::shop::{Changeover, Family, MachineId, Pattern, Resource, Shop, Time};
use crate::words::{count, list};

pub struct ChangeoverBuilder<'a> {
    names: &'a ResourceNames,
    families: FamilyNames<'a>,
    given: BTreeMap<Changeover, Stated<'a, Time>>,
    /// By the machine or centre that each is for, or `None` for all.
    matrices: HashMap<Option<Resource>, &'a Table<'a>>,
}

impl<'a> ChangeoverBuilder<'a> {
    pub fn new(names: &'a ResourceNames, families: FamilyNames<'a>) -> Self {
        Self { names, families, given: BTreeMap::new(), matrices: HashMap::new() }
    }

    pub fn add_table(
        &mut self,
        table: &'a Table,
        notation: &Notation,
        shop: &mut Shop,
        report: &mut Report,
    ) {
        let titled = self.titled_places(table);
        for rule in records::rules(table, notation, report) {
            let places = match rule.machine {
                Some(cell) => self.places(cell, shop, report),
                None => titled.clone(),
            };
            for place in places {
                report.keep(self.add_rule(&rule, place, shop));
                if is_matrix(table) {
                    self.matrices.insert(place, table);
                }
            }
        }
    }

    /// What a matrix's corner or a sheet's name, such as `Changeovers Booth`, names; or else all.
    fn titled_places(&self, table: &Table) -> Vec<Option<Resource>> {
        let corner = table.header().and_then(|row| row.cell(Role::From));
        let corner = if is_matrix(table) { corner.map(|cell| cell.text) } else { None };
        let name = table.sheet.name.as_deref().unwrap_or_default();
        let after_word = name.split_once([' ', '_']).map(|(_, rest)| rest);
        let before_word = name.rsplit_once([' ', '_']).map(|(rest, _)| rest);
        let mut titles = [corner, Some(name), after_word, before_word].into_iter().flatten();
        match titles.find_map(|title| self.names.called(title.trim_matches([' ', '-', '(', ')']))) {
            Some(resources) if !table.has(Role::Machine) => each_place(resources),
            _ => vec![None],
        }
    }

    /// What the machine cell of a rule names. Empty, with a fault, if that is unknown.
    fn places(&self, cell: Cell, shop: &Shop, report: &mut Report) -> Vec<Option<Resource>> {
        if let Some(resources) = self.names.of(cell) {
            return each_place(resources);
        }
        if is_among(ALL_MACHINES, cell.text) {
            return vec![None];
        }
        let close = report.suggestion(cell.text, shop.resource_names());
        report.fault(cell.fault(format!("there is no machine {}{close}", cell.shown())));
        Vec::new()
    }

    fn add_rule(
        &mut self,
        record: &RuleRecord<'a>,
        place: Option<Resource>,
        shop: &mut Shop,
    ) -> Result<(), ImportError> {
        let &RuleRecord { from, to, cell, time, .. } = record;
        let rule = Changeover {
            place,
            from: self.families.pattern(from)?,
            to: self.families.pattern(to)?,
        };
        shop.set_changeover(&rule, Some(time)).map_err(|why| cell.fault(why))?;
        let earlier = self.given.entry(rule).or_insert(Stated { cell, value: time });
        if earlier.value == time {
            return Ok(());
        }
        Err(cell.fault(format!(
            "the changeover from {} to {} takes {} here but {} on {}",
            from.text,
            to.text,
            shop.length(time),
            shop.length(earlier.value),
            earlier.cell.row.seen_from(cell.row)
        )))
    }

    /// A centre's family is that of each member that has none of its own.
    pub fn mount(&mut self, layout: &Layout, shop: &mut Shop, report: &mut Report) {
        let rows = layout.machines.iter().flat_map(Table::rows);
        let cells = rows.filter_map(|row| row.cell(Role::Mounted));
        // `none` is blank anywhere else, but here says that nothing is mounted.
        let stated =
            cells.filter(|it| !it.is_blank() || Pattern::parse(it.text).family().is_none());
        let mut stated: Vec<_> = stated.map(|cell| (self.machines_of(cell, shop), cell)).collect();
        // Centres go first, so that a machine's own row overrides its centre's.
        stated.sort_by_key(|(machines, _)| std::cmp::Reverse(machines.len()));
        for (machines, cell) in stated {
            let family = match Pattern::parse(cell.text) {
                Pattern::NoFamily => None,
                _ => report.keep(self.families.of(cell)),
            };
            for machine in machines {
                report.keep(shop.mount(machine, family.clone()).map_err(|why| cell.fault(why)));
            }
        }
    }

    fn machines_of(&self, cell: Cell, shop: &Shop) -> Vec<MachineId> {
        let resources = self.names.subject_of(cell.row).unwrap_or_default();
        resources.iter().flat_map(|&resource| shop.members(resource)).collect()
    }

    /// Compares the steps' families with the rules', so that a typing mistake in either is
    /// reported.
    pub fn compare(&self, source: Source, layout: &Layout, shop: &Shop, report: &mut Report) {
        let used: BTreeSet<_> = shop.ops().iter().filter_map(|op| op.family.as_ref()).collect();
        let ruled: BTreeSet<_> =
            shop.changeover_rules().values().flat_map(|rules| rules.families()).collect();
        let mounted = shop.machines().iter().filter_map(|it| it.mounted.as_ref()?.as_ref());
        let unknown = mounted.filter(|it| !used.contains(it) && !ruled.contains(it));
        note_families("Mounted, but named by no step and no changeover", unknown, report);
        let Some(table) = layout.changeovers.first() else { return };
        if !layout.has_role(Role::Family) {
            let why = "no column gives the steps their families; add --column family=HEADER";
            if source.options.changeovers.is_some() || is_matrix(table) {
                report.fault(ImportError::new(layout.operations.header_place(), why));
            } else {
                report.note(format!("The changeovers have no effect, since {why}."));
            }
            return;
        }
        self.check_matrices(shop, report);
        let rules = count(self.given.len(), "changeover rule");
        report.note(format!("Read {rules}."));
        let spare = ruled.difference(&used).copied();
        note_families("Families that the changeovers name, but no step has", spare, report);
        let unruled = used.difference(&ruled).copied();
        note_families("Families that steps have, but no changeover names", unruled, report);
    }

    /// A family that a matrix lacks would change over in no time, unless a setup or `*` covers it.
    fn check_matrices(&self, shop: &Shop, report: &mut Report) {
        let targets: HashSet<_> = self.given.keys().map(|rule| (rule.place, &rule.to)).collect();
        let mut reported = HashSet::new();
        for (&op, &cell) in &self.families.of_steps {
            let Some(family) = &shop.op(op).family else { continue };
            let patterns = [Pattern::Named(family.clone()), Pattern::Any];
            let has_rule = |place| patterns.iter().any(|to| targets.contains(&(place, to)));
            let is_uncovered = |&machine: &MachineId| {
                !shop.machine(machine).is_unlimited
                    && shop.setup_on(op, machine) == Time::ZERO
                    && !shop.rule_places(machine).any(has_rule)
            };
            let uncovered = shop.options(op).map(|(machine, _)| machine).filter(is_uncovered);
            let mut places = uncovered.flat_map(|machine| shop.rule_places(machine));
            if let Some(matrix) = places.find_map(|place| self.matrices.get(&place))
                && reported.insert(family)
            {
                report.fault(not_in_matrix(cell, matrix, report));
            }
        }
    }
}

fn each_place(resources: &[Resource]) -> Vec<Option<Resource>> {
    resources.iter().copied().map(Some).collect()
}

fn not_in_matrix(cell: Cell, matrix: &Table, report: &Report) -> ImportError {
    let families = matrix.columns_with(Role::Changeover).map(|it| &*matrix.headers[it].text);
    let close = report.suggestion(cell.text, families);
    cell.fault(format!(
        "the family {} has no setup, and neither a column nor a * in {}{close}",
        cell.shown(),
        matrix.sheet.place()
    ))
}

fn note_families<'a>(title: &str, families: impl Iterator<Item = &'a Family>, report: &mut Report) {
    let families: BTreeSet<_> = families.collect();
    if !families.is_empty() {
        report.note(format!("{title}: {}.", list(families, 12)));
    }
}
