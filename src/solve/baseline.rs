//! The lists that a re-plan should keep, as solvers read them, and what it costs to depart from them.

use std::cmp::Reverse;
use std::ops::{Add, Sub};

use typed_index_collections::ti_vec;

use super::repair::EarlierSlots;
use crate::plan::{Listing, Reference, Schedule, out_of_order};
use crate::shop::{
    MachineId, OpenJobId, OptionId, PerMachine, PerTask, Problem, Shop, TaskId, Time,
};

/// Changed operations. Lower is better: fewer, and then later ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Disruption {
    pub changed: usize,
    /// For each of them, the moment at which the earlier lists cease to hold, added up in ticks.
    notice: Reverse<i128>,
}

impl Add for Disruption {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            changed: self.changed + other.changed,
            notice: Reverse(self.notice.0 + other.notice.0),
        }
    }
}

impl Sub for Disruption {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self {
            changed: self.changed - other.changed,
            notice: Reverse(self.notice.0 - other.notice.0),
        }
    }
}

/// Where a task stood in the lists.
#[derive(Clone, Copy, Debug)]
pub struct ListedPlace {
    pub listing: Listing,
    /// Its option on that machine, unless an edit has taken that away.
    pub home: Option<OptionId>,
    /// Rises along each list. Tasks that shared an instant share a rank.
    pub rank: u32,
}

/// The changes on one machine.
#[derive(Clone, Default)]
pub struct ListChanges {
    pub tasks: Vec<TaskId>,
    pub disruption: Disruption,
}

/// A job that was on time.
#[derive(Clone, Copy, Debug)]
pub struct Promise {
    pub job: OpenJobId,
    pub due: Time,
}

pub struct Baseline {
    /// New work has none.
    pub places: PerTask<Option<ListedPlace>>,
    pub promises: Vec<Promise>,
    is_unlimited: PerMachine<bool>,
}

impl Baseline {
    pub fn new(shop: &Shop, problem: &Problem, reference: &Reference) -> Self {
        let listings = problem.tasks.iter().map(|task| reference.listing(task.op));
        let mut orders: Vec<_> = listings.clone().flatten().map(Listing::order).collect();
        orders.sort_unstable();
        let place = |(task, listing): (TaskId, Option<Listing>)| {
            let listing = listing?;
            let home = listing.machine.and_then(|machine| problem.option_on(task, machine));
            let rank = orders.partition_point(|&order| order < listing.order()) as u32;
            Some(ListedPlace { listing, home, rank })
        };
        let mut promises = Vec::new();
        for (id, job) in problem.jobs.iter_enumerated() {
            if reference.was_on_time(job.id)
                && let Some(due) = shop.job(job.id).due
            {
                promises.push(Promise { job: id, due });
            }
        }
        Self {
            places: problem.tasks.keys().zip(listings).map(place).collect(),
            promises,
            is_unlimited: problem.is_unlimited.clone(),
        }
    }

    /// The slots of the tasks that may stay where they were.
    pub fn slots(&self) -> EarlierSlots {
        let kept = self.places.iter().map(|place| place.filter(|place| place.home.is_some()));
        kept.map(|place| place?.listing.slot()).collect()
    }

    /// The tasks that no plan can leave where they were.
    pub fn evicted(&self) -> impl Iterator<Item = TaskId> {
        self.places.keys().filter(|&task| self.places[task].is_some_and(|p| p.home.is_none()))
    }

    /// The task's place, if that is on this machine.
    pub fn place_on(&self, task: TaskId, machine: MachineId) -> Option<&ListedPlace> {
        self.places[task].as_ref().filter(|place| place.listing.machine == Some(machine))
    }

    /// How many promises are broken, given when tasks end.
    pub fn broken(&self, problem: &Problem, end: impl Fn(TaskId) -> Time) -> usize {
        let is_broken =
            |promise: &&Promise| problem.jobs[promise.job].completion(&end) > promise.due;
        self.promises.iter().filter(is_broken).count()
    }

    pub fn changes_on(&self, machine: MachineId, list: &[TaskId]) -> ListChanges {
        let mut changed = Vec::new();
        let mut notice = 0;
        let mut stayed = Vec::with_capacity(list.len());
        let mut ranks = Vec::with_capacity(list.len());
        for &task in list {
            let Some(place) = &self.places[task] else { continue };
            if place.listing.machine != Some(machine) {
                changed.push(task);
                notice += i128::from(place.listing.start.ticks());
            } else if !self.is_unlimited[machine] {
                stayed.push(task);
                ranks.push(place.rank);
            }
        }
        let start = |task: TaskId| self.places[task].map_or(Time::NEVER, |p| p.listing.start);
        for index in out_of_order(&ranks) {
            changed.push(stayed[index]);
            // A task that has come forward is noticed when the one behind it was to start.
            let felt = stayed[index..].iter().take(2).map(|&task| start(task)).min();
            notice += i128::from(felt.unwrap_or_default().ticks());
        }
        let disruption = Disruption { changed: changed.len(), notice: Reverse(notice) };
        ListChanges { tasks: changed, disruption }
    }

    /// Counts as [`Revision`](crate::plan::Revision) does.
    pub fn disruption(&self, schedule: &Schedule) -> Disruption {
        let mut lists: PerMachine<_> = ti_vec![Vec::new(); self.is_unlimited.len()];
        schedule.keys().for_each(|task| lists[schedule[task].machine].push(task));
        let mut disruption = Disruption::default();
        for (machine, list) in lists.iter_mut_enumerated() {
            list.sort_by_key(|&task| (schedule[task].order(), self.places[task].map(|p| p.rank)));
            disruption = disruption + self.changes_on(machine, list).disruption;
        }
        disruption
    }
}
