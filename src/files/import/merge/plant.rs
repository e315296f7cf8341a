//! Merging hours, holidays, changeover rules and what is mounted.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::covered::OptionalField;
use super::inputs::MergeInputs;
use super::lineage::Lineage;
use super::sides::{Resolution, Sides};
use super::summary::MergeSummary;
use crate::plan::{NamedRule, Plant};
use crate::shop::{Changeover, Edit, Invalid, MachineId, OpId, Shop, Time, Week};
use crate::words::count;

struct PlantMerger<'a> {
    old: &'a Shop,
    last: Option<&'a Plant>,
    new: &'a Plant,
    shop: &'a mut Shop,
    summary: &'a mut MergeSummary,
}

/// The merged `shop` must have its progress by now. Returns what the scenario will remember as the export's.
pub fn merge(
    inputs: MergeInputs,
    mut new: Plant,
    lineage: &Lineage,
    shop: &mut Shop,
    summary: &mut MergeSummary,
) -> Result<Plant, Invalid> {
    let MergeInputs { old, last, covered, .. } = inputs;
    let last = last.map(|last| &last.plant);
    let mut exported = last.cloned().unwrap_or_default();
    if !covered.has(OptionalField::Holidays) {
        new.holidays.clone_from(&exported.holidays);
    }
    if !covered.has(OptionalField::Changeovers) {
        new.changeovers.clone_from(&exported.changeovers);
    }
    let mut merger = PlantMerger { old, last, new: &new, shop, summary };
    merger.hours()?;
    merger.holidays()?;
    merger.rules()?;
    let with_new_work = merger.machines_with_new_work(lineage);
    merger.keep_mounted(lineage, &with_new_work)?;
    merger.mount_as_exported(&with_new_work)?;

    exported.centres.extend(new.centres);
    exported.shifts = new.shifts.or(exported.shifts);
    exported.hours.extend(new.hours);
    exported.holidays = new.holidays;
    exported.changeovers = new.changeovers;
    exported.mounted.extend(new.mounted);
    Ok(exported)
}

impl PlantMerger<'_> {
    fn hours(&mut self) -> Result<(), Invalid> {
        let Self { old, last, new, .. } = *self;
        if old.shifts().is_some() {
            self.shop.apply(&Edit::Shifts(None, old.shifts().cloned()))?;
        }
        if let Some(week) = &new.shifts {
            let last = last.map(|last| last.shifts.as_ref());
            self.week(None, Sides { last, own: old.shifts(), new: Some(week) })?;
        }
        for (name, week) in &new.hours {
            let Some(machine) = self.shop.machine_named(name) else { continue };
            // The last export may have had one machine where the scenario now has a centre.
            let centre = self.shop.resource_name(self.shop.resource_of(machine));
            let last = last.map(|last| last.hours.get(name).or(last.hours.get(centre)));
            let own = old.machines().get(machine).and_then(|own| own.shifts.as_ref());
            self.week(Some(machine), Sides { last, own, new: Some(week) })?;
        }
        Ok(())
    }

    fn week(
        &mut self,
        machine: Option<MachineId>,
        sides: Sides<Option<&Week>>,
    ) -> Result<(), Invalid> {
        let resolution = sides.resolution();
        if resolution == Resolution::Kept {
            return Ok(());
        }
        let owner = machine.map_or("the shop", |machine| &self.shop.machine(machine).name);
        let subject = format!("the working week of {owner}");
        // Hours are more often the planner's than an export's.
        if sides.last.is_none() && sides.own.is_some() {
            self.summary.disputed.push(subject);
            return Ok(());
        }
        let show =
            |week: Option<&Week>| week.map_or("none".to_owned(), |week| format!("\"{week}\""));
        if resolution == Resolution::Overruled {
            self.summary.overrule(subject.clone(), show(sides.new), show(sides.own));
        }
        if machine.is_none_or(|machine| self.old.machines().get(machine).is_some()) {
            self.summary.other_changes.push(subject);
        }
        self.shop.apply(&Edit::Shifts(machine, sides.new.cloned()))
    }

    fn holidays(&mut self) -> Result<(), Invalid> {
        let none = BTreeSet::new();
        let last = self.last.map_or(&none, |last| &last.holidays);
        let withdrawn = last - &self.new.holidays;
        let added = &self.new.holidays - last;
        let holidays = &(self.old.holidays() - &withdrawn) | &added;
        if holidays != *self.old.holidays() {
            self.summary.other_changes.push("the holidays".to_owned());
        }
        holidays.into_iter().try_for_each(|date| self.shop.apply(&Edit::Holiday(date)))
    }

    fn rules(&mut self) -> Result<(), Invalid> {
        let mut rules: BTreeMap<_, _> = Plant::of(self.old).changeovers;
        let last = self.last.map(|last| &last.changeovers);
        let spoken_of: BTreeSet<_> =
            self.new.changeovers.keys().chain(last.into_iter().flat_map(BTreeMap::keys)).collect();
        let mut changed = 0;
        for rule in spoken_of {
            let sides = Sides { last, own: &rules, new: &self.new.changeovers }
                .map(|it| it.get(rule).copied());
            let resolution = sides.resolution();
            if resolution == Resolution::Overruled {
                let show =
                    |time: Option<Time>| time.map_or("none".to_owned(), |it| self.shop.length(it));
                self.summary.overrule(describe(rule), show(sides.new), show(sides.own));
            }
            changed += usize::from(resolution != Resolution::Kept);
            match sides.outcome(resolution) {
                Some(time) => rules.insert(rule.clone(), time),
                None => rules.remove(rule),
            };
        }
        if changed > 0 {
            self.summary.other_changes.push(count(changed, "changeover rule"));
        }
        for (NamedRule { place, from, to }, time) in rules {
            let place = place.and_then(|name| self.shop.resource_named(&name));
            self.shop.set_changeover(&Changeover { place, from, to }, Some(time))?;
        }
        Ok(())
    }

    fn machines_with_new_work(&self, lineage: &Lineage) -> HashSet<MachineId> {
        let mut machines = HashSet::new();
        for (&op, record) in self.shop.progress() {
            if lineage.record(self.old, op).is_none_or(|own| own.machine != record.machine) {
                machines.insert(record.machine);
            }
        }
        machines
    }

    /// A machine stays set up as it was, also for a job that has vanished, until new work starts
    /// there.
    fn keep_mounted(
        &mut self,
        lineage: &Lineage,
        with_new_work: &HashSet<MachineId>,
    ) -> Result<(), Invalid> {
        let old = self.old;
        let is_kept =
            |op: OpId| lineage.carried[op].is_some_and(|op| self.shop.progress().contains_key(&op));
        let lost = old.progress().iter().filter(|&(&op, _)| !is_kept(op));
        let with_lost_work: HashSet<_> = lost.map(|(_, record)| record.machine).collect();
        let by_progress = self.shop.mounted();
        for (machine, family) in old.mounted().into_iter_enumerated() {
            let is_forgotten = with_lost_work.contains(&machine) && by_progress[machine] != family;
            let is_stated = old.machine(machine).mounted.is_some();
            if (is_stated || is_forgotten) && !with_new_work.contains(&machine) {
                self.shop.mount(machine, family)?;
            }
        }
        Ok(())
    }

    /// The export's word stands where it is new, and over what new work would imply.
    fn mount_as_exported(&mut self, with_new_work: &HashSet<MachineId>) -> Result<(), Invalid> {
        for (name, family) in &self.new.mounted {
            let Some(machine) = self.shop.machine_named(name) else { continue };
            let centre = self.shop.resource_name(self.shop.resource_of(machine));
            let last =
                self.last.and_then(|last| last.mounted.get(name).or(last.mounted.get(centre)));
            let is_new = last != Some(family);
            if is_new || with_new_work.contains(&machine) {
                self.shop.mount(machine, family.clone())?;
            }
        }
        Ok(())
    }
}

fn describe(NamedRule { place, from, to }: &NamedRule) -> String {
    format!("changeover {} {} {}", place.as_deref().unwrap_or("all"), from.word(), to.word())
}
