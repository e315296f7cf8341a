//! Whether a machine's operations can fit their windows, if work could be interrupted.
//!
//! Everything here is in the machine's own working time, so closures do not appear.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::bounds::Window;
use crate::shop::Time;

/// What one operation asks of the machine.
#[derive(Clone, Copy, Debug)]
pub(super) struct Demand {
    /// A place in the visit's operations.
    pub op: usize,
    pub release: Time,
    pub deadline: Time,
    pub duration: Time,
}

impl Demand {
    pub fn new(op: usize, window: Window, duration: Time) -> Self {
        Self { op, release: window.from, deadline: window.to + duration, duration }
    }

    pub fn lies_in(&self, span: Window) -> bool {
        span.from <= self.release && self.deadline <= span.to
    }
}

/// The operations that are still to be placed, with their windows at one level.
#[derive(Clone, Debug)]
pub(super) struct Fit {
    /// By deadline.
    demands: Vec<Demand>,
    /// A span that holds more work than time.
    overload: Option<Window>,
}

impl Fit {
    pub fn new(mut demands: Vec<Demand>) -> Self {
        demands.sort_by_key(|demand| demand.deadline);
        Self { overload: find_overload(&demands), demands }
    }

    /// The span that is too short, and what must be done within it.
    pub fn overload(&self) -> Option<(Window, impl Iterator<Item = &Demand>)> {
        let span = self.overload?;
        Some((span, self.demands.iter().filter(move |demand| demand.lies_in(span))))
    }

    pub fn remove(&mut self, op: usize) {
        let Some(place) = self.demands.iter().position(|demand| demand.op == op) else { return };
        let gone = self.demands.remove(place);
        if self.overload.is_some_and(|span| gone.lies_in(span)) {
            self.overload = find_overload(&self.demands);
        }
    }

    /// The operations that can go next while the rest still fit, each with its start. `ready` says
    /// when the machine could be ready for one.
    ///
    /// With no overload, only spans that begin as the operation ends can be too short, and one
    /// sweep by deadline measures them all.
    pub fn openers(&self, ready: impl Fn(usize) -> Time) -> impl Iterator<Item = (usize, Time)> {
        let demands = if self.overload.is_some() { &[][..] } else { &self.demands };
        let spare = demands.iter().scan(Time::ZERO, |work, demand| {
            *work += demand.duration;
            Some(demand.deadline - *work)
        });
        let last_start = spare.clone().min().unwrap_or(Time::NEVER);
        let mut last_end = Time::NEVER * 2;
        demands.iter().zip(spare).filter_map(move |(demand, spare)| {
            let start = ready(demand.op).max(demand.release);
            let fits = start <= last_start && start + demand.duration <= last_end;
            last_end = last_end.min(spare);
            fits.then_some((demand.op, start))
        })
    }
}

/// Runs earliest deadline first with interruptions, which meets every deadline if anything does.
fn find_overload(demands: &[Demand]) -> Option<Window> {
    // Most sets fit as they stand, by deadline and uninterrupted.
    let next = |free: Time, demand: &Demand| {
        Some(free.max(demand.release) + demand.duration).filter(|&end| end <= demand.deadline)
    };
    if demands.iter().try_fold(Time::ZERO, next).is_some() {
        return None;
    }
    if let Some(alone) = demands.iter().find(|d| d.release + d.duration > d.deadline) {
        return Some(Window { from: alone.release, to: alone.deadline });
    }
    let mut by_release: Vec<&Demand> = demands.iter().collect();
    by_release.sort_by_key(|demand| demand.release);
    let mut waiting = BinaryHeap::with_capacity(demands.len());
    for (place, demand) in by_release.iter().enumerate() {
        waiting.push(Reverse((demand.deadline, demand.duration)));
        let next_release = by_release.get(place + 1).map_or(Time::NEVER, |next| next.release);
        let mut now = demand.release;
        while let Some(Reverse((deadline, left))) = waiting.pop() {
            if now + left > deadline {
                return shortest_overload(&by_release, deadline);
            } else if now + left > next_release {
                waiting.push(Reverse((deadline, now + left - next_release)));
                break;
            }
            now += left;
        }
    }
    None
}

fn shortest_overload(by_release: &[&Demand], to: Time) -> Option<Window> {
    let mut work = Time::ZERO;
    by_release.iter().rev().filter(|demand| demand.deadline <= to).find_map(|demand| {
        work += demand.duration;
        (demand.release + work > to).then_some(Window { from: demand.release, to })
    })
}
