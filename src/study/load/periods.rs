//! The columns of a load table.

use std::collections::BTreeSet;

use crate::shop::{Clock, Shop, Time};

/// A shop without dates has round spans in place of days and weeks: at most so many to the plan's
/// end, which is about as many as a month has.
const MOST_SHORT_SPANS: f64 = 20.0;
const MOST_LONG_SPANS: f64 = 5.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Grain {
    #[default]
    Day,
    Week,
}

/// A day, a week from Monday, or a round span. The first starts now.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bucket {
    pub from: Time,
    pub to: Time,
    grain: Grain,
    clock: Option<Clock>,
}

impl Bucket {
    /// `Mon 4 Jan`, `Week of 4 Jan` or `10–20`.
    pub fn label(&self) -> String {
        match (self.clock, self.grain) {
            (Some(clock), Grain::Day) => clock.at(self.from).strftime("%a %-d %b").to_string(),
            (Some(_), Grain::Week) => format!("Week of {}", self.short_label()),
            (None, _) => format!("{}–{}", self.from.short(), self.to.short()),
        }
    }

    /// `Mon 4`, `4 Jan` or `10`.
    pub fn short_label(&self) -> String {
        match (self.clock, self.grain) {
            (Some(clock), Grain::Day) => clock.at(self.from).strftime("%a %-d").to_string(),
            (Some(clock), Grain::Week) => {
                clock.at(self.to - Time::WEEK).strftime("%-d %b").to_string()
            }
            (None, _) => self.from.short(),
        }
    }
}

/// All from now to the plan's `end`, and after those only the ones in which something is due.
pub fn buckets(
    shop: &Shop,
    grain: Grain,
    end: Time,
    dues: impl Iterator<Item = Time>,
) -> Vec<Bucket> {
    let now = shop.now();
    let clock = shop.clock();
    let origin = clock.map_or(Time::ZERO, Clock::week_start);
    let length = match (clock, grain) {
        (Some(_), Grain::Day) => Time::DAY,
        (Some(_), Grain::Week) => Time::WEEK,
        (None, Grain::Day) => (end - now).round_part(MOST_SHORT_SPANS),
        (None, Grain::Week) => (end - now).round_part(MOST_LONG_SPANS),
    };
    let number = |time: Time| (time.max(now) - origin).ticks().div_euclid(length.ticks());
    let planned = number(now)..=number(end - Time::TICK);
    let later: BTreeSet<_> =
        dues.map(|due| number(due - Time::TICK)).filter(|it| it > planned.end()).collect();
    let bucket = |number: i64| {
        let start = origin + length * number;
        Bucket { from: start.max(now), to: start + length, grain, clock }
    };
    planned.chain(later).map(bucket).collect()
}
