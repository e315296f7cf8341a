//! Weekly shifts, such as `mon-fri 08:00-12:00,12:30-16:30; sat 08:00-12:00`.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use super::calendar::merged;
use super::{Invalid, Time};

const DAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

#[derive(Clone, Debug, PartialEq)]
pub struct Week {
    /// As the user wrote it, so that a save gives it back.
    spec: String,
    /// Counted from Monday 00:00, never empty. Sunday's night shift runs past the week's end.
    shifts: Vec<Range<Time>>,
}

struct WorkingDay {
    midnight: Time,
    /// Of the shifts that start on it.
    length: Time,
}

impl Week {
    pub(super) fn shifts(&self) -> &[Range<Time>] {
        &self.shifts
    }

    /// The length of a working day: the commonest, and of two as common the longer.
    pub(super) fn usual_day(&self) -> Time {
        let lengths: Vec<_> = self.working_days().map(|day| day.length).collect();
        let days_like = |length: Time| lengths.iter().filter(|&&other| other == length).count();
        let commonest = lengths.iter().copied().max_by_key(|&length| (days_like(length), length));
        commonest.unwrap_or(Time::DAY)
    }

    /// Open from midnight to midnight on each working day.
    pub(super) fn whole_days(&self) -> Self {
        let shifts = self.working_days().map(|day| day.midnight..day.midnight + Time::DAY);
        Self { spec: String::new(), shifts: shifts.collect() }
    }

    /// The days on which a shift starts.
    fn working_days(&self) -> impl Iterator<Item = WorkingDay> {
        let days = (0..7).map(|day| self.day_from(Time::DAY * day));
        days.filter(|day| day.length > Time::ZERO)
    }

    fn day_from(&self, midnight: Time) -> WorkingDay {
        let day = midnight..midnight + Time::DAY;
        let starting = self.shifts.iter().filter(|shift| day.contains(&shift.start));
        let shifts = merged(starting.cloned().collect());
        WorkingDay { midnight, length: shifts.iter().map(|shift| shift.end - shift.start).sum() }
    }
}

impl fmt::Display for Week {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&self.spec)
    }
}

impl FromStr for Week {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let unreadable = |what: &str| {
            Invalid::new(format!(
                "cannot read \"{what}\" in the shifts; write them like \
                 \"mon-fri 08:00-12:00,12:30-16:30; sat 08:00-12:00\""
            ))
        };
        let mut shifts = Vec::new();
        for group in text.split(';').map(str::trim).filter(|group| !group.is_empty()) {
            let digit = group.find(|c: char| c.is_ascii_digit());
            let (days, hours) = group.split_at(digit.ok_or_else(|| unreadable(group))?);
            for days in days.split(',') {
                let days = day_range(days).ok_or_else(|| unreadable(group))?;
                for hours in hours.split(',') {
                    let hours = hour_range(hours).ok_or_else(|| unreadable(hours.trim()))?;
                    let midnights = days.iter().map(|&day| Time::DAY * day);
                    shifts.extend(midnights.map(|t| t + hours.start..t + hours.end));
                }
            }
        }
        if shifts.is_empty() {
            return Err(unreadable(text));
        }
        Ok(Self { spec: text.split_whitespace().collect::<Vec<_>>().join(" "), shifts })
    }
}

fn day_range(text: &str) -> Option<Vec<i64>> {
    let text = text.trim().to_lowercase();
    if text == "daily" {
        return Some((0..7).collect());
    }
    let (first, last) = text.split_once('-').unwrap_or((&text, &text));
    let first = day(first.trim())?;
    let last = day(last.trim())?;
    Some((0..=(last - first).rem_euclid(7)).map(|n| (first + n) % 7).collect())
}

/// Days since Monday, from two or more letters of a name.
fn day(name: &str) -> Option<i64> {
    if name.len() < 2 {
        return None;
    }
    DAYS.iter().position(|day| day.starts_with(name)).map(|index| index as i64)
}

/// A shift that ends no later than it starts runs into the next day.
fn hour_range(text: &str) -> Option<Range<Time>> {
    let hour = |text: &str| {
        let time: Time = text.trim().parse().ok()?;
        (!text.contains('.') && (Time::ZERO..=Time::DAY).contains(&time)).then_some(time)
    };
    let (start, end) = text.split_once('-')?;
    let start = hour(start).filter(|&start| start < Time::DAY)?;
    let end = hour(end)?;
    Some(start..if end > start { end } else { end + Time::DAY })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_night_shift_belongs_to_the_day_it_starts() {
        let week: Week = "sun-mon 22:00-06:00".parse().unwrap();
        let hours = |from, to| Time::units(from)..Time::units(to);
        assert_eq!(week.shifts(), [hours(166, 174), hours(22, 30)]);
    }

    #[test]
    fn a_bad_part_is_named() {
        let error = "mon-fri 08:00-25:00".parse::<Week>().unwrap_err();
        assert!(error.to_string().contains("\"08:00-25:00\""), "{error}");
        for spec in ["", "mon", "08:00-12:00", "xyz 8-12", "mon 8.30-12"] {
            assert!(spec.parse::<Week>().is_err(), "{spec}");
        }
    }
}
