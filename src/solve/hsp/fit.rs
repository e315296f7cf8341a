//! Whether a machine's operations can fit their windows, if work could be interrupted.
//!
//! Everything here is in the machine's own working time, so closures do not appear.

use super::bounds::Window;
use crate::shop::Time;
use crate::solve::preemptive::{self, Demand};

/// An operation that has no place in the sequence yet.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unplaced {
    /// An index into the visit's operations.
    pub op: usize,
    pub demand: Demand,
}

impl Unplaced {
    pub fn new(op: usize, window: Window, work: Time) -> Self {
        Self { op, demand: Demand { from: window.from, to: window.to + work, work } }
    }

    fn lies_in(&self, span: Window) -> bool {
        span.from <= self.demand.from && self.demand.to <= span.to
    }
}

/// An operation that can go next while the rest still fit.
#[derive(Clone, Copy)]
pub(super) struct Opener {
    pub op: usize,
    pub start: Time,
}

/// The operations that are still to be placed, with their windows at one level.
#[derive(Clone, Debug)]
pub(super) struct FitTest {
    /// By deadline.
    unplaced: Vec<Unplaced>,
    /// A span that holds more work than time.
    overload: Option<Window>,
}

impl FitTest {
    pub fn new(mut unplaced: Vec<Unplaced>) -> Self {
        unplaced.sort_by_key(|it| it.demand.to);
        Self { overload: find_overload(&unplaced), unplaced }
    }

    /// The span that is too short, if there is one.
    pub fn overload(&self) -> Option<Window> {
        self.overload
    }

    /// What must be done within a span.
    pub fn within(&self, span: Window) -> impl Iterator<Item = &Unplaced> {
        self.unplaced.iter().filter(move |it| it.lies_in(span))
    }

    pub fn remove(&mut self, op: usize) {
        let Some(index) = self.unplaced.iter().position(|it| it.op == op) else { return };
        let gone = self.unplaced.remove(index);
        if self.overload.is_some_and(|span| gone.lies_in(span)) {
            self.overload = find_overload(&self.unplaced);
        }
    }

    /// `ready` says when the machine could be ready for an operation.
    ///
    /// With no overload, only spans that begin as the operation ends can be too short, and one
    /// sweep by deadline measures them all.
    pub fn openers(&self, ready: impl Fn(usize) -> Time) -> impl Iterator<Item = Opener> {
        let unplaced = if self.overload.is_some() { &[][..] } else { &self.unplaced };
        // For each deadline, when the machine must begin the work that is due by then.
        let must_begin = unplaced.iter().scan(Time::ZERO, |work, it| {
            *work += it.demand.work;
            Some(it.demand.to - *work)
        });
        let last_start = must_begin.clone().min().unwrap_or(Time::NEVER);
        let mut last_end = Time::NEVER * 2;
        unplaced.iter().zip(must_begin).filter_map(move |(&Unplaced { op, demand }, must_begin)| {
            let start = ready(op).max(demand.from);
            let fits = start <= last_start && start + demand.work <= last_end;
            last_end = last_end.min(must_begin);
            fits.then_some(Opener { op, start })
        })
    }
}

/// The operations come by deadline.
fn find_overload(unplaced: &[Unplaced]) -> Option<Window> {
    if fit_as_they_stand(unplaced) {
        return None;
    }
    let mut demands: Vec<Demand> = unplaced.iter().map(|it| it.demand).collect();
    if let Some(alone) = demands.iter().find(|it| it.from + it.work > it.to) {
        return Some(Window { from: alone.from, to: alone.to });
    }
    demands.sort_by_key(|demand| demand.from);
    let period = preemptive::first_overload(&demands)?;
    Some(Window { from: period.from, to: period.to })
}

/// Most sets fit in the order given and uninterrupted, which is quick to see.
fn fit_as_they_stand(unplaced: &[Unplaced]) -> bool {
    let mut free = Time::ZERO;
    for Unplaced { demand, .. } in unplaced {
        free = free.max(demand.from) + demand.work;
        if free > demand.to {
            return false;
        }
    }
    true
}
