//! Exact fixed-point time.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};
use std::str::FromStr;

use super::Invalid;
use crate::figures::round_step;

/// A moment or a length of time in the shop's unit, which is the hour in a dated shop.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(i64);

impl Time {
    /// Ticks in a unit: four decimals and, when the unit is an hour, whole seconds are both exact.
    pub const TICKS: i64 = 360_000;
    pub const ZERO: Self = Self(0);
    pub const TICK: Self = Self(1);
    pub const SECOND: Self = Self(Self::TICKS / 3600);
    pub const MINUTE: Self = Self(Self::TICKS / 60);
    pub const DAY: Self = Self::units(24);
    pub const WEEK: Self = Self::units(7 * 24);
    /// The largest time that input may state.
    pub const LIMIT: Self = Self::units(1_000_000_000);
    /// Later than any plan, with room left to add to it and subtract from it.
    pub const NEVER: Self = Self(i64::MAX / 4);

    pub const fn units(units: i64) -> Self {
        Self(units * Self::TICKS)
    }

    pub const fn from_ticks(ticks: i64) -> Self {
        Self(ticks)
    }

    pub const fn ticks(self) -> i64 {
        self.0
    }

    /// A number from a user, rounded to the nearest tick.
    pub fn from_f64(units: f64) -> Result<Self, Invalid> {
        if !units.is_finite() {
            return Err(Invalid::new(format!("{units} is not a finite number")));
        }
        if units.abs() > Self::LIMIT.to_f64() {
            return Err(Invalid::new(format!("{units:e} is over the limit of {}", Self::LIMIT)));
        }
        Ok(Self::nearest(units))
    }

    /// A computed number, rounded to the nearest tick.
    pub fn nearest(units: f64) -> Self {
        Self((units * Self::TICKS as f64).round() as i64).clamp(-Self::NEVER, Self::NEVER)
    }

    pub fn to_f64(self) -> f64 {
        self.0 as f64 / Self::TICKS as f64
    }

    /// Whether this is [`Time::NEVER`] or was computed from it.
    pub fn is_never(self) -> bool {
        self.0 > Self::NEVER.0 / 2
    }

    pub fn abs(self) -> Self {
        Self(self.0.abs())
    }

    /// The shortest round length of which so many cover this one: 1, 2 or 5 times a power of ten.
    /// For no length at all it is 1.
    pub fn round_part(self, parts: f64) -> Self {
        if self <= Self::ZERO {
            return Self::units(1);
        }
        Self::nearest(round_step(self.to_f64() / parts)).max(Self::TICK)
    }

    /// For reading, not for saving: at most two decimals, unless that would hide a non-zero time.
    pub fn short(self) -> String {
        if self.is_never() { "∞".into() } else { short_number(self.to_f64()) }
    }

    /// For arithmetic that a reader may check: nothing is rounded.
    pub fn exact(self) -> String {
        if self.is_never() { self.short() } else { self.to_string() }
    }

    /// A form that parses back exactly and has no colon.
    pub fn decimal(self) -> String {
        decimals(self.to_f64(), 6)
    }
}

pub(super) fn decimals(number: f64, places: usize) -> String {
    // Most numbers are whole, and writing a float to so many places is slow.
    if number.fract() == 0.0 && (1.0..1e15).contains(&number) {
        return (number as u64).to_string();
    }
    format!("{number:.places$}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

pub(super) fn short_number(number: f64) -> String {
    decimals(number, if number != 0.0 && number.abs() < 0.005 { 6 } else { 2 })
}

/// The shortest form that parses back exactly: `7`, `0.125`, `1:20`, `0:00:07`.
impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let four_decimals = self.0 % (Self::TICKS / 10_000) == 0;
        if four_decimals || self.0 % Self::SECOND.0 != 0 {
            return f.pad(&self.decimal());
        }
        let sign = if self.0 < 0 { "-" } else { "" };
        let seconds = self.0.abs() / Self::SECOND.0;
        let mut text = format!("{sign}{}:{:02}", seconds / 3600, seconds / 60 % 60);
        if seconds % 60 != 0 {
            text += &format!(":{:02}", seconds % 60);
        }
        f.pad(&text)
    }
}

impl fmt::Debug for Time {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Reads a signed decimal, `h:mm` or `h:mm:ss`.
impl FromStr for Time {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let unreadable =
            || Invalid::new(format!("\"{text}\" is not a time; write it like 7, 1.5 or 1:30"));
        let Some((hours, rest)) = text.split_once(':') else {
            return Self::from_f64(text.parse().map_err(|_| unreadable())?);
        };
        let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
        let whole: i64 = hours.parse().map_err(|_| unreadable())?;
        let minutes = sixtieths(minutes).ok_or_else(unreadable)?;
        let seconds = sixtieths(seconds).ok_or_else(unreadable)?;
        let size = Self::from_f64(whole as f64)?.abs()
            + Self::MINUTE * minutes.into()
            + Self::SECOND * seconds.into();
        Ok(if hours.starts_with('-') { -size } else { size })
    }
}

/// Minutes or seconds, from `00` to `59`.
fn sixtieths(text: &str) -> Option<u8> {
    if text.len() != 2 || !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    text.parse().ok().filter(|&number| number < 60)
}

/// A plain number: whole where the time is, so that JSON says `7` and not `7.0`.
impl serde::Serialize for Time {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0 % Self::TICKS == 0 {
            serializer.serialize_i64(self.0 / Self::TICKS)
        } else {
            serializer.serialize_f64(self.to_f64())
        }
    }
}

impl Add for Time {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Time {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Neg for Time {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Mul<i64> for Time {
    type Output = Self;
    fn mul(self, factor: i64) -> Self {
        Self(self.0 * factor)
    }
}

impl AddAssign for Time {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl SubAssign for Time {
    fn sub_assign(&mut self, other: Self) {
        self.0 -= other.0;
    }
}

impl Sum for Time {
    fn sum<I: Iterator<Item = Self>>(times: I) -> Self {
        times.fold(Self::ZERO, Add::add)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn usual_spellings_survive() {
        for text in ["0", "70", "0.125", "1:20", "0:00:07", "-0:20", "1000000000"] {
            assert_eq!(text.parse::<Time>().unwrap().to_string(), text);
        }
        assert_eq!("1:30".parse::<Time>(), "1.5".parse());
    }

    #[test]
    fn long_decimals_are_rounded() {
        assert_eq!("0.3333333333".parse::<Time>().unwrap().to_string(), "0:20");
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["", "x", "1:5", "1:+5", "1:75", "nan", "inf", "1e30", "9223372036854775807:00"]
        {
            assert!(text.parse::<Time>().is_err(), "{text}");
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(256))]
        #[test]
        fn every_time_prints_exactly(ticks in -Time::LIMIT.0..Time::LIMIT.0) {
            prop_assert_eq!(Time(ticks).to_string().parse(), Ok(Time(ticks)));
        }
    }
}
