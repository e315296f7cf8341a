//! Choosing prices: subgradient ascent with momentum and averaging.
//!
//! The jobs' paths jump as prices change, so one round's excess demand is a poor guide. Prices follow
//! a running average of it. They still swing about the best ones, so their own average is what is
//! tried from time to time, and what is handed to the next grid.

// All but the last come from a coordinate search for the highest mean of bound over value, on classic,
// flexible, changeover and dated shops. The last is a judgement.

/// The part of the average excess that each round replaces, at first.
const EXCESS_RATE: f64 = 0.04;
/// The same for the average prices.
const PRICE_RATE: f64 = 0.03;
/// The step for an excess of one whole machine, in typical prices, at first.
const STEP: f64 = 5.0;
/// How far beyond the step each trial goes, which damps the swings.
const LOOK_AHEAD: f64 = 3.0;
/// How much of a bucket's own price adds to the typical one, so that a bottleneck's can grow fast.
const OWN_PRICE: f64 = 0.6;
/// After this many rounds on a grid, steps are half as long.
const HALF_LIFE: f64 = 20.0;
/// Each grid starts nearer the best prices, and with steps this much shorter.
const FINER_STEP: f64 = 0.55;
/// The average prices are tried in one round of this many.
const ROUNDS_PER_AVERAGE: u32 = 10;

/// The prices of one bucket.
#[derive(Clone, Copy, Default)]
pub struct Price {
    pub trial: f64,
    current: f64,
    average: f64,
    /// In machines, averaged.
    excess: f64,
}

impl Price {
    /// Where each half of its bucket starts from.
    pub fn handed_on(self) -> Self {
        let average = self.average;
        Self { trial: average, current: average, average, excess: 0.0 }
    }
}

/// A bucket after a round.
pub struct Bucket<'a> {
    pub price: &'a mut Price,
    /// The time that was used less the time that there is, in machines.
    pub excess: f64,
}

/// The pace of the ascent on one grid.
#[derive(Clone, Copy)]
pub struct Ascent {
    pub rounds: u32,
    /// What a grain of busy machine time may be expected to cost.
    typical_price: f64,
    /// Of steps, against those on the first grid.
    scale: f64,
}

impl Ascent {
    pub fn new(typical_price: f64) -> Self {
        Self { rounds: 0, typical_price, scale: 1.0 }
    }

    /// For buckets half as wide.
    pub fn finer(self) -> Self {
        Self { rounds: 0, scale: self.scale * FINER_STEP, ..self }
    }

    /// Sets each bucket's next trial price.
    pub fn step<'a>(&mut self, buckets: impl Iterator<Item = Bucket<'a>>) {
        self.rounds += 1;
        let rounds = f64::from(self.rounds);
        let decay = HALF_LIFE / (HALF_LIFE + rounds);
        let excess_rate = EXCESS_RATE * decay.sqrt();
        // The average soon forgets where it started.
        let price_rate = (PRICE_RATE * decay).max(3.0 / (3.0 + rounds));
        let tries_average = (self.rounds + 1).is_multiple_of(ROUNDS_PER_AVERAGE);

        for Bucket { price, excess } in buckets {
            price.excess += excess_rate * (excess - price.excess);
            let push = self.scale * (self.typical_price + OWN_PRICE * price.average) * price.excess;
            price.current = (price.current + STEP * decay * push).max(0.0);
            let ahead = (price.current + LOOK_AHEAD * push).max(0.0);
            price.average += price_rate * (ahead - price.average);
            price.trial = if tries_average { price.average } else { ahead };
        }
    }
}
