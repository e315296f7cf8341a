//! More work than a machine, or a set of them, has room for, found by letting work be interrupted freely.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::machine_set::{MachineSet, share};
use super::windows::{Demand, Windows};
use crate::shop::{MachineId, Resource, Shop, TaskId, Time};
use crate::words;

/// Tasks that must all be done on some machines within a period that is too short for them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Overload {
    /// One machine, or several that the tasks are confined to. Sorted.
    pub machines: Vec<MachineId>,
    /// In the problem's order.
    pub tasks: Vec<TaskId>,
    pub from: Time,
    pub to: Time,
    pub work: Time,
    /// The machines' open time in the period, added up. Running work is taken off that of several.
    pub room: Time,
}

impl Overload {
    /// The worst overload among the tasks that are confined to a set.
    pub(super) fn of(windows: &Windows, set: &MachineSet) -> Option<Self> {
        let counts =
            |&task: &TaskId| windows.has_deadline(task) && windows.duration(task) > Time::ZERO;
        let mut tasks: Vec<_> = set.tasks.iter().copied().filter(counts).collect();
        tasks.sort_by_key(|&task| windows.earliest(task));
        let demands: Vec<_> = tasks.iter().map(|&task| set.demand(windows, task)).collect();
        let ends = interruptible(&demands, |demand, _| demand.to);
        let (excess, Reverse(deadline)) = ends
            .iter()
            .map(|&(place, end)| (end - demands[place].to, Reverse(demands[place].to)))
            .max()
            .filter(|&(excess, _)| excess > Time::ZERO)?;

        let mut inside = Vec::new();
        let mut work = Time::ZERO;
        for (&task, demand) in tasks.iter().zip(&demands).rev().filter(|(_, d)| d.to <= deadline) {
            inside.push(task);
            work += demand.work;
            if demand.from + work == deadline + excess {
                break;
            }
        }
        let first = *inside.last()?;
        inside.sort_unstable();
        Some(Self {
            machines: set.machines.clone(),
            from: windows.earliest(first),
            to: inside.iter().map(|&task| windows.latest_end(task)).max()?,
            tasks: inside,
            work,
            room: work - excess,
        })
    }

    /// The load of all of a set's tasks that have a deadline, if they are several. It may well fit.
    pub(super) fn whole(windows: &Windows, set: &MachineSet) -> Option<Self> {
        let tasks = set.tasks.iter().copied().filter(|&task| windows.has_deadline(task));
        let tasks: Vec<_> = tasks.collect();
        let from = tasks.iter().map(|&task| windows.earliest(task)).min()?;
        let to = tasks.iter().map(|&task| windows.latest_end(task)).max()?;
        let work = tasks.iter().map(|&task| windows.duration(task)).sum();
        let room = set.worked(windows.problem, to) - set.worked(windows.problem, from);
        (tasks.len() > 1).then(|| Self {
            machines: set.machines.clone(),
            tasks,
            from,
            to,
            work,
            room,
        })
    }

    pub fn excess(&self) -> Time {
        self.work - self.room
    }

    /// The excess for each machine: the least by which the period would have to grow.
    pub fn delay(&self) -> Time {
        share(self.excess(), self.machines.len() as i64)
    }

    /// The machine, or the centre that has just these machines.
    pub fn resource(&self, shop: &Shop) -> Option<Resource> {
        let (&first, others) = self.machines.split_first()?;
        if others.is_empty() {
            return Some(Resource::Machine(first));
        }
        let centre = shop.resource_of(first);
        let is_whole = shop.members(centre).count() == self.machines.len();
        (is_whole && others.iter().all(|&other| shop.resource_of(other) == centre))
            .then_some(centre)
    }

    /// "E", "Mill", or "A, B and C".
    pub fn place(&self, shop: &Shop) -> String {
        match self.resource(shop) {
            Some(resource) => shop.resource_name(resource).to_string(),
            None => words::list(self.machines.iter().map(|&m| &shop.machine(m).name), 4),
        }
    }

    /// "40 on E between 0 and 34", with the open time where that is not just the period's length.
    pub fn need(&self, shop: &Shop) -> String {
        let from = shop.moment(self.from);
        let to = shop.moment(self.to);
        let need =
            format!("{} on {} between {from} and {to}", shop.length(self.work), self.place(shop));
        let room = shop.length(self.room);
        match self.machines.len() {
            1 if self.room == self.to - self.from => need,
            1 => format!("{need}, when it is open for only {room}"),
            count => format!("{need}, when the {count} machines have only {room} between them"),
        }
    }
}

/// Always works on the released demand of lowest rank, given its work left. The demands come by
/// release, and their places and ends go out by end.
pub(super) fn interruptible(
    demands: &[Demand],
    rank: impl Fn(&Demand, Time) -> Time,
) -> Vec<(usize, Time)> {
    let entry = |place: usize, left| Reverse((rank(&demands[place], left), place, left));
    let mut ends = Vec::with_capacity(demands.len());
    let mut released = BinaryHeap::new();
    for (place, demand) in demands.iter().enumerate() {
        released.push(entry(place, demand.work));
        let until = demands.get(place + 1).map_or(Time::NEVER, |next| next.from);
        let mut now = demand.from;
        while now < until
            && let Some(Reverse((_, running, left))) = released.pop()
        {
            now += left;
            if now <= until {
                ends.push((running, now));
            } else {
                released.push(entry(running, now - until));
            }
        }
    }
    ends
}
