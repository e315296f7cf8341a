//! The best schedule found for each number of changes.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::shop::{OptionId, Value};
use crate::solve::baseline::Disruption;
use crate::solve::search::model::Ticks;

/// How a re-plan ranks a schedule that keeps every constraint. Lower is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CalmRank {
    pub value: Value,
    /// Jobs that were on time and no longer are.
    pub broken: usize,
    pub disruption: Disruption,
    /// The total, against goals.
    pub tardiness: Ticks,
}

#[derive(Clone)]
pub struct Point {
    pub calm_rank: CalmRank,
    /// As a graph loads it.
    pub order: Arc<[OptionId]>,
}

impl Point {
    pub fn trade_off(&self) -> TradeOff {
        TradeOff { changed: self.calm_rank.disruption.changed, value: self.calm_rank.value }
    }
}

/// The value that so many changes buy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TradeOff {
    pub changed: usize,
    pub value: Value,
}

/// Each point is better than all that have fewer changes.
#[derive(Clone, Default)]
pub struct Front(BTreeMap<usize, Point>);

impl Front {
    /// Fewest changes first.
    pub fn points(&self) -> impl Iterator<Item = &Point> {
        self.0.values()
    }

    /// The best with at most so many changes.
    pub fn best(&self, most: usize) -> Option<&Point> {
        self.0.range(..=most).next_back().map(|(_, point)| point)
    }

    /// Says whether the schedule has earned a place.
    pub fn offer(&mut self, calm_rank: CalmRank, order: impl FnOnce() -> Arc<[OptionId]>) -> bool {
        let changed = calm_rank.disruption.changed;
        if self.best(changed).is_some_and(|rival| rival.calm_rank <= calm_rank) {
            return false;
        }
        self.0.retain(|&more, point| more < changed || point.calm_rank < calm_rank);
        self.0.insert(changed, Point { calm_rank, order: order() });
        true
    }

    pub fn merge(&mut self, other: Self) {
        for Point { calm_rank, order } in other.0.into_values() {
            self.offer(calm_rank, || order);
        }
    }
}
