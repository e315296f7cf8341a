//! Merging hours, holidays, changeover rules and what is mounted.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::columns::{Columns, Field};
use super::draft::Origins;
use super::sides::{Sides, Verdict};
use super::summary::Summary;
use crate::plan::{LastExport, NamedRule, Plant};
use crate::shop::{Changeover, Edit, Invalid, MachineId, OpId, Shop, Time, Week};
use crate::words::count;

struct Merger<'a> {
    old: &'a Shop,
    last: Option<&'a Plant>,
    new: &'a Plant,
    shop: &'a mut Shop,
    summary: &'a mut Summary,
}

/// The shop has its progress. Returns what the scenario will remember as the export's.
pub fn merge(
    old: &Shop,
    last: Option<&LastExport>,
    mut new: Plant,
    columns: &Columns,
    origins: &Origins,
    shop: &mut Shop,
    summary: &mut Summary,
) -> Result<Plant, Invalid> {
    let last = last.map(|last| &last.plant);
    let mut exported = last.cloned().unwrap_or_default();
    if !columns.has(Field::Holidays) {
        new.holidays.clone_from(&exported.holidays);
    }
    if !columns.has(Field::Changeovers) {
        new.changeovers.clone_from(&exported.changeovers);
    }
    let mut merger = Merger { old, last, new: &new, shop, summary };
    merger.hours()?;
    merger.holidays()?;
    merger.rules()?;
    merger.mounted(origins)?;

    exported.centres.extend(new.centres);
    exported.shifts = new.shifts.or(exported.shifts);
    exported.hours.extend(new.hours);
    exported.holidays = new.holidays;
    exported.changeovers = new.changeovers;
    exported.mounted.extend(new.mounted);
    Ok(exported)
}

impl Merger<'_> {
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
        let verdict = sides.verdict();
        if verdict == Verdict::Kept {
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
        if verdict == Verdict::Overruled {
            self.summary.overrule(&subject, &show(sides.new), &show(sides.own));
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
            let verdict = sides.verdict();
            if verdict == Verdict::Overruled {
                let show =
                    |time: Option<Time>| time.map_or("none".to_owned(), |it| self.shop.length(it));
                self.summary.overrule(&describe(rule), &show(sides.new), &show(sides.own));
            }
            changed += usize::from(verdict != Verdict::Kept);
            match sides.outcome(verdict) {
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

    /// A machine stays set up as it was, also for a job that has vanished, until new work starts
    /// there or the export says something new.
    fn mounted(&mut self, origins: &Origins) -> Result<(), Invalid> {
        let old = self.old;
        let is_kept =
            |op: OpId| origins.carried[op].is_some_and(|op| self.shop.progress().contains_key(&op));
        let lost = old.progress().iter().filter(|&(&op, _)| !is_kept(op));
        let with_lost_work: HashSet<_> = lost.map(|(_, record)| record.machine).collect();
        let started = self.shop.progress().iter().map(|(&op, record)| (op, record.machine));
        let started = started.filter(|&(op, machine)| {
            origins.record(old, op).is_none_or(|own| own.machine != machine)
        });
        let with_new_work: HashSet<_> = started.map(|(_, machine)| machine).collect();
        let by_progress = self.shop.mounted();
        for (machine, family) in old.mounted().into_iter_enumerated() {
            let is_forgotten = with_lost_work.contains(&machine) && by_progress[machine] != family;
            let is_stated = old.machine(machine).mounted.is_some();
            if (is_stated || is_forgotten) && !with_new_work.contains(&machine) {
                self.shop.mount(machine, family)?;
            }
        }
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
