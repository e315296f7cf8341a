//! Setups, families, waits, quantities, needs and changeovers, of which an export may know nothing.
//!
//! An export that has any of a kind speaks for all of that kind. Otherwise the scenario's stay.

use std::collections::{BTreeMap, HashSet};

use super::machines::Counterparts;
use super::routes;
use crate::shop::{
    Changeover, Invalid, JobSpec, MachineId, Need, OpId, PerOp, Shop, StepSpec, Time,
};
use crate::words::list;

#[derive(Clone, Copy)]
pub struct Kinds {
    setups: bool,
    families: bool,
    waits: bool,
    quantities: bool,
    needs: bool,
}

impl Kinds {
    /// Those that the shop has.
    pub fn of(shop: &Shop) -> Self {
        let mut options = shop.ops().iter().flat_map(|op| op.options.iter());
        Self {
            setups: options.any(|option| option.setup > Time::ZERO),
            families: shop.has_families(),
            waits: shop.ops().iter().any(|op| op.wait > Time::ZERO),
            quantities: shop.jobs().iter().any(|job| job.quantity.is_some()),
            needs: !shop.needs().is_empty(),
        }
    }

    /// Gives an exported step what the export knows nothing of.
    pub fn complete_step(self, shop: &Shop, before: &StepSpec, step: &mut StepSpec) {
        if !self.families {
            step.family.clone_from(&before.family);
        }
        if !self.waits {
            step.wait = before.wait;
        }
        if !self.setups {
            for option in &mut step.options {
                option.setup = routes::setup_on(shop, before, &option.machine);
            }
        }
    }

    pub fn complete_job(self, before: &JobSpec, job: &mut JobSpec) {
        if !self.quantities {
            job.quantity = before.quantity;
        }
    }

    /// Tells of those that the scenario has and this export lacks.
    pub fn note_kept(self, scenario: Self) -> Option<String> {
        let kinds = [
            ("setups", scenario.setups && !self.setups),
            ("families", scenario.families && !self.families),
            ("waits", scenario.waits && !self.waits),
            ("quantities", scenario.quantities && !self.quantities),
            ("needs", scenario.needs && !self.needs),
        ];
        let kept: Vec<_> = kinds.iter().filter(|(_, is_kept)| *is_kept).map(|it| it.0).collect();
        (!kept.is_empty()).then(|| format!("Kept, as the export has none: {}.", list(kept, 5)))
    }
}

/// A shop that goes into the merged one.
pub struct Side<'a> {
    pub shop: &'a Shop,
    /// For each of its operations, the merged one that it has become.
    pub carried: &'a PerOp<Option<OpId>>,
}

impl Side<'_> {
    /// To need a last step is to need the job, though its route may have changed.
    fn need(&self, need: Need, merged: &Shop) -> Option<Need> {
        let needed = match self.shop.next(need.needed) {
            Some(_) => self.carried[need.needed]?,
            None => merged.job(merged.job_named(&self.shop.job_of(need.needed).name)?).last_op(),
        };
        Some(Need { op: self.carried[need.op]?, needed })
    }
}

/// Returns the scenario's needs that are gone, of steps that are not.
pub fn add_needs(old: &Side, export: &Side, shop: &mut Shop) -> Result<Vec<Need>, Invalid> {
    let speaker = if export.shop.needs().is_empty() { old } else { export };
    let needs = speaker.shop.needs().iter().filter_map(|&need| speaker.need(need, shop));
    let is_known_in_time = |it: &Need| shop.job_of(it.needed).known <= shop.job_of(it.op).known;
    let needs: Vec<_> = needs.filter(is_known_in_time).collect();
    shop.add_needs(&needs).map_err(|(_, why)| why)?;
    let is_gone = |&need: &Need| {
        let stands = old.need(need, shop).is_some_and(|need| shop.needs().contains(&need));
        old.carried[need.op].is_some() && !stands
    };
    Ok(old.shop.needs().iter().copied().filter(is_gone).collect())
}

/// The export's rules stand over the scenario's. Returns how many are new or changed.
pub fn add_rules(
    old: &Shop,
    export: &Shop,
    counterparts: &Counterparts,
    shop: &mut Shop,
) -> Result<usize, Invalid> {
    let mut rules: BTreeMap<_, _> = rules_of(old).collect();
    let mut changed = 0;
    for (rule, time) in rules_of(export) {
        let places = match rule.place {
            Some(place) => counterparts.of(place).iter().copied().map(Some).collect(),
            None => vec![None],
        };
        for place in places {
            let earlier = rules.insert(Changeover { place, ..rule.clone() }, time);
            changed += usize::from(earlier != Some(time));
        }
    }
    for (rule, time) in rules {
        shop.set_changeover(&rule, Some(time))?;
    }
    Ok(changed)
}

fn rules_of(shop: &Shop) -> impl Iterator<Item = (Changeover, Time)> {
    shop.changeover_rules().iter().flat_map(|(&place, rules)| {
        rules.iter().map(move |(from, to, time)| {
            (Changeover { place, from: from.clone(), to: to.clone() }, time)
        })
    })
}

/// A machine stays set up as it was, also for a job that has vanished, until new work starts there
/// or the export says otherwise.
pub fn mount(
    old: &Side,
    export: &Shop,
    counterparts: &Counterparts,
    shop: &mut Shop,
) -> Result<(), Invalid> {
    let mut known = HashSet::new();
    let mut with_lost_work = HashSet::new();
    for (&op, record) in old.shop.progress() {
        match old.carried[op] {
            Some(op) => _ = known.insert((op, record.machine)),
            None => _ = with_lost_work.insert(record.machine),
        }
    }
    let started = shop.progress().iter().map(|(&op, record)| (op, record.machine));
    let with_new_work: HashSet<MachineId> =
        started.filter(|it| !known.contains(it)).map(|(_, machine)| machine).collect();
    let by_progress = shop.mounted();
    for (machine, family) in old.shop.mounted().into_iter_enumerated() {
        let is_forgotten = with_lost_work.contains(&machine) && by_progress[machine] != family;
        let is_stated = old.shop.machine(machine).mounted.is_some();
        if (is_stated || is_forgotten) && !with_new_work.contains(&machine) {
            shop.mount(machine, family)?;
        }
    }
    for (id, machine) in export.machines().iter_enumerated() {
        let Some(family) = &machine.mounted else { continue };
        for own in counterparts.machines(id, shop) {
            shop.mount(own, family.clone())?;
        }
    }
    Ok(())
}
