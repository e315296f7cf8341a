//! The best schedule found for each number of changes.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::shop::{OptionId, Value};
use crate::solve::baseline::Upset;
use crate::solve::search::model::Ticks;

/// How a re-plan ranks a schedule that keeps every constraint. Lower is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Standing {
    pub value: Value,
    /// Jobs that were on time and no longer are.
    pub broken: usize,
    pub upset: Upset,
    /// The total, against goals.
    pub tardiness: Ticks,
}

#[derive(Clone)]
pub struct Point {
    pub standing: Standing,
    /// As a graph loads it.
    pub order: Arc<[OptionId]>,
}

impl Point {
    pub fn trade_off(&self) -> TradeOff {
        TradeOff { changed: self.standing.upset.changed, value: self.standing.value }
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
    pub fn offer(&mut self, standing: Standing, order: impl FnOnce() -> Arc<[OptionId]>) -> bool {
        let changed = standing.upset.changed;
        if self.best(changed).is_some_and(|rival| rival.standing <= standing) {
            return false;
        }
        self.0.retain(|&more, point| more < changed || point.standing < standing);
        self.0.insert(changed, Point { standing, order: order() });
        true
    }

    pub fn merge(&mut self, other: Self) {
        for Point { standing, order } in other.0.into_values() {
            self.offer(standing, || order);
        }
    }
}
