//! More work than a machine, or a set of them, has room for.

use super::machine_set::{MachineSet, share};
use super::windows::Windows;
use crate::shop::{MachineId, Resource, Shop, TaskId, Time};
use crate::solve::preemptive::{self, ShortPeriod};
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
        let ShortPeriod { first, from, to, work } = preemptive::worst_overload(&demands)?;

        let is_inside = |&index: &usize| demands[index].to <= to;
        let mut inside: Vec<_> =
            (first..tasks.len()).filter(is_inside).map(|it| tasks[it]).collect();
        inside.sort_unstable();
        Some(Self {
            machines: set.machines.clone(),
            from: windows.earliest(tasks[first]),
            to: inside.iter().map(|&task| windows.latest_end(task)).max()?,
            tasks: inside,
            work,
            room: to - from,
        })
    }

    /// The load of all of a set's tasks that have a deadline, if they are several. It may well fit.
    pub(super) fn whole(windows: &Windows, set: &MachineSet) -> Option<Self> {
        let tasks = set.tasks.iter().copied().filter(|&task| windows.has_deadline(task));
        let tasks: Vec<_> = tasks.collect();
        if tasks.len() < 2 {
            return None;
        }
        let from = tasks.iter().map(|&task| windows.earliest(task)).min()?;
        let to = tasks.iter().map(|&task| windows.latest_end(task)).max()?;
        let work = tasks.iter().map(|&task| windows.duration(task)).sum();
        let room = set.worked(windows.problem, to) - set.worked(windows.problem, from);
        Some(Self { machines: set.machines.clone(), tasks, from, to, work, room })
    }

    /// Whether its machines are some of the other's, and not all.
    pub(super) fn is_within(&self, other: &Self) -> bool {
        self.machines.len() < other.machines.len()
            && self.machines.iter().all(|machine| other.machines.contains(machine))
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
        let are_all_in_it = others.iter().all(|&other| shop.resource_of(other) == centre);
        let is_whole = are_all_in_it && shop.members(centre).count() == self.machines.len();
        is_whole.then_some(centre)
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
