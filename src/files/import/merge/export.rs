//! The new export, and what it says in the scenario's terms: on its clock, and of its machines.

use std::collections::HashSet;
use std::path::Path;

use super::machines::Counterparts;
use super::reported::{ReportedProgress, ReportedState};
use crate::files::import::coverage::Coverage;
use crate::files::import::vocabulary::Role;
use crate::plan::{NamedRule, Plant};
use crate::shop::{
    Invalid, JobId, JobSpec, MachineId, OpId, OptionSpec, Progress, Share, Shop, Time,
};

#[derive(Clone, Copy)]
pub struct Export<'a> {
    pub path: &'a Path,
    pub shop: &'a Shop,
    pub coverage: &'a Coverage,
    /// The flags that read it, which the scenario is to remember.
    pub flags: &'a [String],
}

impl Export<'_> {
    /// What to add to one of its times to have it on the shop's clock.
    pub fn offset(self, shop: &Shop) -> Result<Time, Invalid> {
        match (shop.clock(), self.shop.clock()) {
            (Some(own), Some(export)) => Ok(own.time_of(export.start())),
            (None, Some(_)) => {
                Err(Invalid::new("the export has dates, but this shop has no start date"))
            }
            (_, None) => Ok(Time::ZERO),
        }
    }

    pub fn has_column(self, role: Role) -> bool {
        self.coverage.roles.as_ref().is_some_and(|roles| roles.contains(&role))
    }
}

/// Puts the export's values on the merged shop's clock and machines.
#[derive(Clone, Copy)]
pub struct Translator<'a> {
    pub export: Export<'a>,
    pub offset: Time,
    pub counterparts: &'a Counterparts,
    /// The merged shop, with its machines and its now but no jobs yet.
    pub shop: &'a Shop,
}

impl Translator<'_> {
    /// `last` is the same job in the last export.
    pub fn job(self, job: JobId, last: Option<&JobSpec>) -> JobSpec {
        let mut spec = self.export.shop.spec(job);
        spec.release = self.opening(spec.release, last.map(|last| last.release));
        spec.known = self.opening(spec.known, last.map(|last| last.known));
        spec.due = spec.due.map(|due| due + self.offset);
        for (op, step) in self.export.shop.job(job).ops.clone().zip(&mut spec.route) {
            step.options = self.options(op);
            if let Some(&done) = self.export.coverage.done.get(&op) {
                step.done.share = Share::nearest(done);
            }
        }
        spec
    }

    /// A reader gives 0 for any moment up to the export's start. If the last export's moment was
    /// one of those too, it has not changed.
    fn opening(self, time: Time, last: Option<Time>) -> Time {
        if time == Time::ZERO {
            return last.filter(|&last| last <= self.offset).unwrap_or_default();
        }
        self.moment(time)
    }

    /// What happened before the shop's start is put at its start.
    fn moment(self, time: Time) -> Time {
        (time + self.offset).max(Time::ZERO)
    }

    fn options(self, op: OpId) -> Vec<OptionSpec> {
        let mut options = Vec::new();
        let mut seen = HashSet::new();
        for option in self.export.shop.op(op).options.iter() {
            for &resource in self.counterparts.of(option.resource) {
                if seen.insert(resource) {
                    let machine = self.shop.resource_name(resource).to_string();
                    options.push(OptionSpec {
                        machine,
                        expected: option.expected,
                        setup: option.setup,
                    });
                }
            }
        }
        options
    }

    pub fn progress(self, op: OpId) -> ReportedProgress {
        let coverage = self.export.coverage;
        let Some(record) = self.export.shop.progress().get(&op) else {
            let state = if coverage.done.contains_key(&op) {
                ReportedState::UnderWay
            } else {
                ReportedState::Silent
            };
            return ReportedProgress::of(state);
        };
        let state = self.state(op, record);
        let named = match coverage.unplaced.get(&op) {
            Some(machines) => machines.as_slice(),
            None => std::slice::from_ref(&record.machine),
        };
        ReportedProgress {
            state,
            machines: named.iter().flat_map(|&it| self.machines(it)).collect(),
        }
    }

    fn state(self, op: OpId, record: &Progress) -> ReportedState {
        if self.export.coverage.untimed.contains(&op) {
            return match record.end {
                Some(_) => ReportedState::FinishedBy(self.shop.now()),
                None => ReportedState::Running,
            };
        }
        let start = self.moment(record.start);
        if record.is_instant() {
            return ReportedState::FinishedBy(start);
        }
        ReportedState::Timed(start, record.end.map(|end| self.moment(end)))
    }

    fn machines(self, exported: MachineId) -> Vec<MachineId> {
        self.counterparts.machines(exported, self.shop)
    }

    /// Without its centres, which the shop has by now.
    pub fn plant(self) -> Plant {
        let export = self.export.shop;
        let mut plant = Plant {
            shifts: export.shifts().cloned(),
            holidays: export.holidays().clone(),
            ..Plant::default()
        };
        for (id, machine) in export.machines().iter_enumerated() {
            for own in self.machines(id) {
                let name = &self.shop.machine(own).name;
                plant.hours.extend(machine.shifts.clone().map(|week| (name.clone(), week)));
                plant.mounted.extend(machine.mounted.clone().map(|family| (name.clone(), family)));
            }
        }
        for (place, rules) in export.changeover_rules() {
            let name = |&own| Some(self.shop.resource_name(own).clone());
            let places = match place {
                Some(exported) => self.counterparts.of(*exported).iter().map(name).collect(),
                None => vec![None],
            };
            for place in places {
                for (from, to, time) in rules.iter() {
                    let rule =
                        NamedRule { place: place.clone(), from: from.clone(), to: to.clone() };
                    plant.changeovers.insert(rule, time);
                }
            }
        }
        plant
    }
}
