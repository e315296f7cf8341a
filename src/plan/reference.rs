//! The lists that a later plan's changes are counted against.

use std::sync::Arc;

use typed_index_collections::ti_vec;

use super::{NamedPlan, Plan, Slot};
use crate::shop::{Job, JobId, MachineId, OpId, PerJob, PerMachine, PerOp, Shop, Time};

/// An earlier plan in a shop's present numbers. Unlike a [`Plan`], it remembers work that has been
/// cancelled, and machines that can no longer do what they were given.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reference {
    listings: PerOp<Option<Listing>>,
    gone: Vec<Gone>,
    /// By the due dates of its own day, where those are known.
    was_on_time: PerJob<bool>,
}

/// Where an operation stood.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Listing {
    /// `None` if the shop no longer has that machine.
    pub machine: Option<MachineId>,
    pub start: Time,
    pub end: Time,
    turn: u32,
}

/// An operation that the shop no longer has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gone {
    /// As in `3.2`.
    pub name: Arc<str>,
    pub was: Listing,
}

impl Listing {
    /// See [`Slot::order`].
    pub fn order(self) -> (Time, Time, u32) {
        (self.start, self.end, self.turn)
    }

    pub fn slot(self) -> Option<Slot> {
        Some(Slot { machine: self.machine?, start: self.start, end: self.end, turn: self.turn })
    }
}

impl Reference {
    /// The plan is in this shop's numbers. It need not fit the shop.
    pub fn of(shop: &Shop, plan: &Plan) -> Self {
        let listing = |op| {
            let Slot { machine, start, end, turn } = plan.slot(op)?;
            Some(Listing { machine: Some(machine), start, end, turn })
        };
        Self::new(shop, shop.ops().keys().map(listing).collect(), Vec::new())
    }

    /// Jobs and machines are matched by name.
    pub fn of_kept(shop: &Shop, kept: &NamedPlan) -> Self {
        let mut listings = ti_vec![None; shop.ops().len()];
        let mut gone = Vec::new();
        for planned in kept.jobs.iter() {
            let job = shop.job_named(&planned.name);
            for (step, number) in planned.steps.iter().zip(1..) {
                let machine = heir(shop, &step.machine);
                let was = Listing { machine, start: step.start, end: step.end, turn: step.turn };
                match job.and_then(|job| shop.op_at(job, number)) {
                    Some(op) => listings[op] = Some(was),
                    None => {
                        gone.push(Gone { name: format!("{}.{number}", planned.name).into(), was });
                    }
                }
            }
        }
        Self::new(shop, listings, gone)
    }

    fn new(shop: &Shop, listings: PerOp<Option<Listing>>, gone: Vec<Gone>) -> Self {
        let was_on_time = |(id, job): (JobId, &Job)| {
            let done = listings[job.last_op()].map(|last| shop.completion(id, last.end));
            done.is_some_and(|done| job.tardiness(done) == Time::ZERO)
        };
        let was_on_time = shop.jobs().iter_enumerated().map(was_on_time).collect();
        Self { listings, gone, was_on_time }
    }

    /// The same after edits, which have made `to` of the shop `from`.
    pub fn carried(&self, from: &Shop, to: &Shop) -> Self {
        let successors: PerMachine<_> =
            from.machines().keys().map(|machine| successor(from, machine, to)).collect();
        let carry =
            |was: Listing| Listing { machine: was.machine.and_then(|m| successors[m]), ..was };
        let mut listings = ti_vec![None; to.ops().len()];
        let earlier = self.gone.iter().map(|gone| Gone { was: carry(gone.was), ..gone.clone() });
        let mut gone: Vec<_> = earlier.collect();
        for old in from.ops().keys() {
            let Some(was) = self.listing(old).map(carry) else { continue };
            if let Some(op) = to.counterpart(from, old) {
                listings[op] = Some(was);
            } else if !from.progress().contains_key(&old) {
                gone.push(Gone { name: from.op_name(old).into(), was });
            }
        }
        let olds = to.jobs().iter().map(|job| from.job_named(&job.name));
        let was_on_time = olds.map(|old| old.is_some_and(|old| self.was_on_time(old))).collect();
        Self { listings, gone, was_on_time }
    }

    /// Also counts as on time the jobs that were so in another reference for the same shop.
    pub fn with_promises_of(mut self, other: &Self) -> Self {
        for (job, was_on_time) in self.was_on_time.iter_mut_enumerated() {
            *was_on_time |= other.was_on_time(job);
        }
        self
    }

    pub fn listing(&self, op: OpId) -> Option<Listing> {
        self.listings.get(op).copied().flatten()
    }

    pub fn gone(&self) -> &[Gone] {
        &self.gone
    }

    /// How many jobs were on time, and are late in this plan.
    pub fn newly_late(&self, shop: &Shop, plan: &Plan) -> usize {
        shop.jobs().keys().filter(|&job| self.was_on_time(job) && plan.is_late(shop, job)).count()
    }

    /// False of a job that it did not plan.
    pub fn was_on_time(&self, job: JobId) -> bool {
        self.was_on_time.get(job) == Some(&true)
    }
}

/// A machine lives on under its name, or as the first of the centre that it became.
fn heir(shop: &Shop, name: &str) -> Option<MachineId> {
    shop.members(shop.resource_named(name)?).min()
}

/// Its heir, or the unlimited centre that its own centre became.
fn successor(from: &Shop, machine: MachineId, to: &Shop) -> Option<MachineId> {
    let centre = from.resource_name(from.resource_of(machine));
    heir(to, &from.machine(machine).name).or_else(|| to.machine_named(centre))
}
