//! Shares of a lot: the one that a split gave a job, and the one that a step has behind it.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::{Invalid, OpId, Shop, StepOption, Time};

/// From 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Share(f64);

impl Share {
    pub const NONE: Self = Self(0.0);
    const SCALE: f64 = 1e12;

    /// Twelve decimals keep 1 − 0.9 from being saved as 0.09999999999999998.
    pub fn nearest(share: f64) -> Self {
        Self((share.clamp(0.0, 1.0) * Self::SCALE).round() / Self::SCALE)
    }

    pub fn to_f64(self) -> f64 {
        self.0
    }
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl FromStr for Share {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        match text.parse() {
            Ok(share) if (0.0..=1.0).contains(&share) => Ok(Self::nearest(share)),
            _ => Err(Invalid::new(format!("a share runs from 0 to 1, not {text}"))),
        }
    }
}

/// The order that a job is a part of. Every part has this, also the one that kept the order's name.
#[derive(Clone, Debug, PartialEq)]
pub struct Lot {
    pub name: Arc<str>,
    pub share: Share,
}

/// How far an export has an operation that is not finished. Its times are for the rest.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Done {
    pub share: Share,
    /// Running work is timed from its start. So its times also hold this much, which it had had by
    /// the time of that export.
    pub spent: Time,
    /// The setup that is behind it. Only a repeat order needs it again.
    pub setup: Time,
}

impl Shop {
    /// The operation's times follow what is spent.
    pub fn set_done(&mut self, op: OpId, done: Done) -> Result<(), Invalid> {
        let mut changed = self.op(op).clone();
        let more = done.spent - changed.done.spent;
        let longer = |option: &StepOption| StepOption {
            expected: (option.expected + more).max(Time::ZERO),
            ..*option
        };
        changed.options = changed.options.iter().map(longer).collect();
        changed.done = done;
        for option in changed.options.iter() {
            self.check_time("a duration", option.expected)?;
        }
        self.total_work =
            self.check_work(self.total_work - self.op(op).longest() + changed.longest())?;
        Arc::make_mut(&mut self.ops)[op] = changed;
        Ok(())
    }
}
