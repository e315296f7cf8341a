//! Plans kept under a name. They hold names, not numbers, so they outlive edits to the shop.

use std::sync::Arc;

use super::{LastExport, Origin, Plan, Slot};
use crate::shop::edit::Planned;
use crate::shop::{Edit, Invalid, MachineId, Naming, OpId, Shop, Time};

/// What a saved file holds.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scenario {
    pub shop: Shop,
    /// A line or two on what the shop is.
    pub about: String,
    /// The plan that was on the screen.
    pub current: Option<NamedPlan>,
    pub plans: Vec<NamedPlan>,
    /// If the shop came from an export.
    pub last_export: Option<Arc<LastExport>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct NamedPlan {
    pub name: String,
    pub origin: Origin,
    /// The overtime and the overlap that it used when it was made.
    pub overtime: Time,
    pub overlap: Time,
    pub jobs: Arc<[PlannedJob]>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PlannedJob {
    pub name: Arc<str>,
    pub steps: Vec<PlannedStep>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PlannedStep {
    pub machine: Arc<str>,
    pub start: Time,
    pub end: Time,
    /// See [`Slot::turn`].
    pub turn: u32,
}

impl NamedPlan {
    pub fn new(name: &str, origin: Origin, shop: &Shop, plan: &Plan) -> Self {
        let step = |slot: Slot| PlannedStep {
            machine: shop.machine(slot.machine).name.clone(),
            start: slot.start,
            end: slot.end,
            turn: slot.turn,
        };
        let jobs = shop.jobs().iter().map(|job| PlannedJob {
            name: job.name.clone(),
            steps: job.ops.clone().map_while(|op| plan.slot(op)).map(step).collect(),
        });
        let durations = plan.durations(shop);
        let overlap = |(op, slot): (_, Slot)| {
            let previous = shop.previous(op)?;
            Some((plan.slot(previous)?.end + shop.op(previous).wait - slot.start).max(Time::ZERO))
        };
        Self {
            name: name.to_owned(),
            origin,
            overtime: plan.slots().map(|(op, _)| plan.expected(shop, op) - durations[op]).sum(),
            overlap: plan.slots().filter_map(overlap).sum(),
            jobs: jobs.filter(|job| !job.steps.is_empty()).collect(),
        }
    }

    /// The recorded times for whatever the shop still has. [`check`](super::check()) says whether
    /// they fit it.
    pub fn plan(&self, shop: &Shop) -> Plan {
        let mut plan = Plan::empty(shop);
        for planned in self.jobs.iter() {
            let Some(job) = shop.job_named(&planned.name) else { continue };
            for (op, step) in shop.job(job).ops.clone().zip(&planned.steps) {
                let PlannedStep { start, end, turn, .. } = *step;
                if let Some(machine) = shop.machine_for(op, &step.machine) {
                    plan.set(op, Slot { machine, start, end, turn });
                }
            }
        }
        plan
    }

    /// Puts it among the kept plans, in place of any of the same name.
    pub fn keep_in(self, plans: &mut Vec<Self>) {
        match plans.iter_mut().find(|kept| kept.name == self.name) {
            Some(kept) => *kept = self,
            None => plans.push(self),
        }
    }

    /// Where it has one operation, if that machine can still do it.
    fn machine(&self, shop: &Shop, op: OpId) -> Option<MachineId> {
        let is_it = |job: &&PlannedJob| job.name == shop.job_of(op).name;
        // Unless jobs have come or gone since, it stands where the shop has it.
        let in_place = self.jobs.get(shop.op(op).job.index()).filter(is_it);
        let job = in_place.or_else(|| self.jobs.iter().find(is_it))?;
        shop.machine_for(op, &job.steps.get(shop.step(op) - 1)?.machine)
    }
}

impl Scenario {
    /// Applies an edit line. `started` and `freeze` go by the current plan.
    pub fn edit(&mut self, line: &str) -> Result<(), Invalid> {
        let edit = self.parse(line, Naming::Whole)?;
        self.shop.apply(&edit)
    }

    pub fn parse(&self, line: &str, naming: Naming) -> Result<Edit, Invalid> {
        let shop = &self.shop;
        let planned = Planned {
            machine: &|op| self.current.as_ref()?.machine(shop, op),
            work_before: &|until| self.current.as_ref()?.plan(shop).work_before(shop, until),
        };
        match naming {
            Naming::Whole => Edit::parse_planned(line, shop, planned),
            Naming::Typed => Edit::parse_typed(line, shop, planned),
        }
    }
}

impl From<Shop> for Scenario {
    fn from(shop: Shop) -> Self {
        Self { shop, ..Self::default() }
    }
}
