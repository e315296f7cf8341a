//! How long a walk may be.

use std::time::{Duration, Instant};

/// A walk cools by its trials, so that the seed fixes it, until the clock is this far ahead.
/// A judgement.
const CLOCK_LEAD: f64 = 0.1;

#[derive(Clone, Copy)]
pub struct WalkBudget<'a> {
    pub trials: u64,
    pub time: Option<Duration>,
    pub stop: &'a (dyn Fn() -> bool + Sync),
}

impl WalkBudget<'_> {
    pub fn share(self, share: f64) -> Self {
        let trials = (self.trials as f64 * share) as u64;
        Self { trials, time: self.time.map(|time| time.mul_f64(share)), ..self }
    }

    /// From 0 to 1, or `None` when the budget is spent.
    pub(super) fn progress(self, trials: u64, began: Instant) -> Option<f64> {
        let by_clock = match self.time {
            Some(Duration::ZERO) => return None,
            Some(time) => {
                (began.elapsed().div_duration_f64(time) - CLOCK_LEAD) / (1.0 - CLOCK_LEAD)
            }
            None => 0.0,
        };
        let progress = by_clock.max(trials as f64 / self.trials as f64);
        (trials < self.trials && progress < 1.0 && !(self.stop)()).then_some(progress)
    }
}
