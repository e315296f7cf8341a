//! One machine on which work may be interrupted freely. What does not fit there fits in no plan, so
//! HSP's test of fit, the bounds and the conflicts all rest on this.
//!
//! Times are the machine's working time. Every function takes the demands in order of release.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::shop::Time;

/// What a task asks of a machine: `work` to do within `from..to`.
#[derive(Clone, Copy, Debug)]
pub struct Demand {
    pub from: Time,
    pub to: Time,
    pub work: Time,
}

/// A period that is too short for the demands that are confined to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ShortPeriod {
    /// It holds the demands from this index on that are due by `to`.
    pub first: usize,
    pub from: Time,
    pub to: Time,
    pub work: Time,
}

/// The overload that comes to light first under earliest deadline first, which meets every deadline
/// if anything does.
pub fn first_overload(demands: &[Demand]) -> Option<ShortPeriod> {
    let late = bursts(demands, deadline).find(|burst| burst.end > demands[burst.demand].to)?;
    shortest_period(demands, demands[late.demand].to, Time::TICK)
}

/// The overload with the greatest excess, and of those the one that ends first.
pub fn worst_overload(demands: &[Demand]) -> Option<ShortPeriod> {
    let due = |burst: &Burst| demands[burst.demand].to;
    let completions = bursts(demands, deadline).filter(|burst| !burst.is_interrupted);
    let latest = completions.max_by_key(|burst| (burst.end - due(burst), Reverse(due(burst))))?;
    let excess = latest.end - due(&latest);
    if excess <= Time::ZERO {
        return None;
    }
    shortest_period(demands, due(&latest), excess)
}

/// The earliest that the first, second, third… demand can be done: shortest remaining work first.
pub fn earliest_ends(demands: &[Demand]) -> impl Iterator<Item = Time> {
    let all = bursts(demands, |_, left| left);
    all.filter(|burst| !burst.is_interrupted).map(|burst| burst.end)
}

/// The shortest period that ends at `to` and lacks this much time.
fn shortest_period(demands: &[Demand], to: Time, excess: Time) -> Option<ShortPeriod> {
    let mut work = Time::ZERO;
    for (first, demand) in demands.iter().enumerate().rev().filter(|(_, it)| it.to <= to) {
        work += demand.work;
        if demand.from + work >= to + excess {
            return Some(ShortPeriod { first, from: demand.from, to, work });
        }
    }
    None
}

fn deadline(demand: &Demand, _left: Time) -> Time {
    demand.to
}

/// A stretch of work on one demand.
struct Burst {
    demand: usize,
    /// When the demand is done, unless the next release interrupts it.
    end: Time,
    is_interrupted: bool,
}

/// Always works on the released demand of lowest rank, which is given the work that it has left.
fn bursts(demands: &[Demand], rank: impl Fn(&Demand, Time) -> Time) -> impl Iterator<Item = Burst> {
    let entry = move |index: usize, left| Reverse((rank(&demands[index], left), left, index));
    let mut waiting = BinaryHeap::new();
    let mut released = 0;
    let mut now = Time::ZERO;
    let mut is_at_release = true;
    std::iter::from_fn(move || {
        if is_at_release || waiting.is_empty() {
            let next = demands.get(released)?;
            waiting.push(entry(released, next.work));
            released += 1;
            now = next.from;
        }
        let Reverse((_, left, demand)) = waiting.pop()?;
        let end = now + left;
        let next_release = demands.get(released).map_or(Time::NEVER, |next| next.from);
        is_at_release = end > next_release;
        if is_at_release {
            waiting.push(entry(demand, end - next_release));
        }
        now = end;
        Some(Burst { demand, end, is_interrupted: is_at_release })
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{Dice, seeded};

    /// The greatest excess of any period from a release to a deadline that holds some work.
    fn greatest_excess(demands: &[Demand]) -> Time {
        let mut greatest = Time::ZERO;
        for first in demands {
            for last in demands.iter().filter(|last| last.from >= first.from) {
                let inside = demands.iter().filter(|it| it.from >= first.from && it.to <= last.to);
                let work: Time = inside.map(|it| it.work).sum();
                greatest = greatest.max(first.from + work - last.to);
            }
        }
        greatest
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn overloads_are_those_that_trying_every_period_finds(seed: u64) {
            let mut dice = Dice::new(seed);
            let mut demands = Vec::new();
            for _ in 0..6 {
                let from = dice.time(15);
                demands.push(Demand { from, to: from + dice.time(20), work: dice.time(4) });
            }
            demands.sort_by_key(|demand| demand.from);
            let excess = |period: ShortPeriod| period.from + period.work - period.to;
            let greatest = greatest_excess(&demands);
            prop_assert_eq!(worst_overload(&demands).map_or(Time::ZERO, excess), greatest);
            prop_assert_eq!(first_overload(&demands).is_some(), greatest > Time::ZERO);
        }
    }
}
