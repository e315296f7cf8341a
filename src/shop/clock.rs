//! The link between a dated shop's times and its wall clock.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};

use super::Time;
use super::dates::Written;

const MILLIS_PER_TICK: i64 = 3_600_000 / Time::TICKS;

/// Counts hours from the shop's start on the local wall clock: every day has 24 of them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clock {
    start: DateTime,
}

impl Clock {
    pub fn new(start: DateTime) -> Self {
        Self { start }
    }

    pub fn start(self) -> DateTime {
        self.start
    }

    pub fn time_of(self, moment: DateTime) -> Time {
        Time::from_ticks(moment.duration_since(self.start).as_millis() as i64 / MILLIS_PER_TICK)
    }

    pub fn midnight(self, date: Date) -> Time {
        self.time_of(date.into())
    }

    /// The time of a written date; without a time of day, the start of that day.
    pub fn opening(self, written: Written) -> Time {
        self.time_of(written.moment())
    }

    /// The time of a written date; without a time of day, the end of that day.
    pub fn closing(self, written: Written) -> Time {
        self.opening(written) + if written.time.is_some() { Time::ZERO } else { Time::DAY }
    }

    /// The wall clock at a time, held within the years that a date can have.
    pub fn at(self, time: Time) -> DateTime {
        let since = SignedDuration::from_millis(time.ticks().saturating_mul(MILLIS_PER_TICK));
        self.start.saturating_add(since)
    }

    /// The Monday 00:00 at or before the start.
    pub fn week_start(self) -> Time {
        let days = self.start.weekday().to_monday_zero_offset();
        self.midnight(self.start.date()) - Time::DAY * days.into()
    }

    /// For people: `Tue 5 Jan 16:30`.
    pub fn short(self, time: Time) -> String {
        self.at(time).strftime("%a %-d %b %H:%M").to_string()
    }

    /// For a table's column: `5 Jan 16:30`.
    pub fn brief(self, time: Time) -> String {
        self.at(time).strftime("%-d %b %H:%M").to_string()
    }

    /// A due date at midnight reads as the end of the day that was promised: `Tue 5 Jan 24:00`.
    pub fn as_due(self, due: Time, format: fn(Self, Time) -> String) -> String {
        let at = self.at(due);
        if at == at.start_of_day() {
            return format(self, due - Time::DAY).replace("00:00", "24:00");
        }
        format(self, due)
    }

    /// For edit lines and files, exact: `2027-01-05 16:30`.
    pub fn exact(self, time: Time) -> String {
        let at = self.at(time);
        let whole_minute = at.second() == 0 && at.subsec_nanosecond() == 0;
        at.strftime(if whole_minute { "%Y-%m-%d %H:%M" } else { "%Y-%m-%d %H:%M:%S%.f" })
            .to_string()
    }
}
