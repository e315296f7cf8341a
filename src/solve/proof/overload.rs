//! More work than a machine has room for, found by letting work be interrupted freely.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::windows::{Demand, Windows};
use crate::shop::{MachineId, Shop, TaskId, Time};

/// Tasks that must all be done on one machine within a period that is too short for them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Overload {
    pub machine: MachineId,
    /// In the problem's order.
    pub tasks: Vec<TaskId>,
    pub from: Time,
    pub to: Time,
    pub work: Time,
    /// The machine's open time in the period.
    pub room: Time,
}

impl Overload {
    /// The worst overload among these tasks of one machine.
    pub(super) fn among(windows: &Windows, machine: MachineId, tasks: &[TaskId]) -> Option<Self> {
        let counts = |&task: &TaskId| {
            windows.has_deadline(task)
                && windows.queues_at(task).is_some()
                && windows.duration(task) > Time::ZERO
        };
        let mut tasks: Vec<_> = tasks.iter().copied().filter(counts).collect();
        tasks.sort_by_key(|&task| windows.earliest[task]);
        let demands: Vec<_> = tasks.iter().map(|&task| windows.demand(task, machine)).collect();
        let ends = interruptible(&demands, |demand, _| demand.to);
        let (excess, Reverse(deadline)) = ends
            .iter()
            .map(|&(place, end)| (end - demands[place].to, Reverse(demands[place].to)))
            .max()
            .filter(|&(excess, _)| excess > Time::ZERO)?;

        let (mut inside, mut work) = (Vec::new(), Time::ZERO);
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
            machine,
            from: windows.earliest[first],
            to: inside.iter().map(|&task| windows.latest_end(task)).max()?,
            tasks: inside,
            work,
            room: work - excess,
        })
    }

    pub fn excess(&self) -> Time {
        self.work - self.room
    }

    /// "40 on E between 0 and 34", with the open time where closures make it less than it looks.
    pub fn need(&self, shop: &Shop) -> String {
        let (from, to) = (shop.moment(self.from), shop.moment(self.to));
        let machine = &shop.machine(self.machine).name;
        let need = format!("{} on {machine} between {from} and {to}", shop.length(self.work));
        if self.room == self.to - self.from {
            need
        } else {
            format!("{need}, when it is open for only {}", shop.length(self.room))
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
