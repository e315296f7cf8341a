//! Comparing run times that are for different shares of a lot.

use crate::shop::{OptionSpec, Share, Shop, StepSpec, Time};

/// What splitting a lot and taking off its finished pieces may each have rounded away. The size
/// is a judgement.
const ROUNDING_TICKS: f64 = 4.0;

/// A run time, brought to the share of the lot that the merged step has left.
#[derive(Clone, Copy)]
pub struct RunTime {
    pub time: Time,
    /// How far rounding may have moved it. Zero for a time that is as it was given.
    error: Time,
}

impl RunTime {
    /// `share` is what the merged step has of this one's pieces, and `done` what it has behind it.
    pub fn of(shop: &Shop, step: &StepSpec, option: &OptionSpec, share: f64, done: Share) -> Self {
        let given = (option.expected - step.done.spent).max(Time::ZERO);
        let is_lead_time =
            shop.resource_named(&option.machine).is_some_and(|it| shop.is_lead_time(it));
        let share = if is_lead_time { 1.0 } else { share };
        let left_before = 1.0 - step.done.share.to_f64();
        let has_same_pieces = share == 1.0 && done == step.done.share;
        if has_same_pieces || left_before == 0.0 {
            return Self { time: given, error: Time::ZERO };
        }
        let scale = share * (1.0 - done.to_f64()) / left_before;
        let error = Time::from_ticks((ROUNDING_TICKS * scale.clamp(1.0, 1e6)) as i64);
        Self { time: Time::nearest(given.to_f64() * scale), error }
    }

    pub fn is_near(&self, other: &Self) -> bool {
        (self.time - other.time).abs() <= self.error + other.error
    }

    /// Of two that are near each other, the one that is less rounded.
    pub fn or_exacter(self, other: Self) -> Self {
        if self.is_near(&other) && self.error > Time::ZERO { other } else { self }
    }
}
