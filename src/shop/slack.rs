//! A job's room before its due date, or its lateness, as people say it.

use std::fmt;

use super::Time;
use super::time::decimals;
use crate::words::count;

/// A job is tight if it would be late were the rest of its way longer by about one part in this
/// many. It is a convention: a round figure that means the same at any scale.
const TIGHT_WITHIN: i64 = 10;

/// In order of concern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Standing {
    Late,
    /// Unfinished, with room of at most a tenth of the working time to its due date. That counts
    /// from now, or from a later release.
    Tight,
    Comfortable,
    NoDueDate,
}

impl Standing {
    pub const ALL: [Self; 4] = [Self::Late, Self::Tight, Self::Comfortable, Self::NoDueDate];

    pub fn of(slack: Option<Slack>) -> Self {
        slack.map_or(Self::NoDueDate, Slack::standing)
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Late => "late",
            Self::Tight => "tight",
            Self::Comfortable => "comfortable",
            Self::NoDueDate => "no due date",
        }
    }
}

/// From a completion to the due date. It prints as "1 working day late" or "6.5 working h of room".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slack {
    /// Negative for a late job. The objectives count this.
    pub by_the_clock: Time,
    /// The same in working time. It is zero for a job that is late only while the shop is closed.
    pub working: Time,
    /// The working time to the due date, unless the job is finished.
    pub(super) time_left: Option<Time>,
    pub(super) reckoning: Reckoning,
}

/// What a slack is counted in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reckoning {
    /// In a shop without dates.
    Units,
    /// With dates, but no shifts.
    Hours,
    /// `days_late` counts the working days after the due day, up to that of the completion.
    Shifts { day: Time, days_late: u64 },
}

/// Working time, rounded against the job: room down, and lateness up.
#[derive(Clone, Copy)]
enum Amount {
    Nothing,
    Minutes(f64),
    Hours(f64),
    Days(f64),
}

impl Amount {
    fn short_room(self) -> String {
        match self {
            Self::Nothing => "0 h".to_owned(),
            Self::Minutes(minutes) => format!("{minutes} min"),
            Self::Hours(hours) => format!("{} h", decimals(hours, 1)),
            Self::Days(days) if days < 100.0 => format!("{} d", decimals(days, 1)),
            Self::Days(days) => format!("{} d", days.floor()),
        }
    }

    fn short_lateness(self) -> String {
        match self {
            Self::Nothing => "late".to_owned(),
            Self::Minutes(minutes) => format!("{minutes}m late"),
            Self::Hours(hours) => format!("{}h late", hours.ceil()),
            Self::Days(days) if days < 100.0 => format!("{days}d late"),
            Self::Days(days) => format!("-{days}d"),
        }
    }
}

impl Slack {
    pub fn is_late(self) -> bool {
        self.by_the_clock < Time::ZERO
    }

    pub fn standing(self) -> Standing {
        if self.is_late() {
            return Standing::Late;
        }
        let is_tight = |left: Time| self.working.ticks() <= left.ticks() / TIGHT_WITHIN;
        if self.time_left.is_some_and(is_tight) { Standing::Tight } else { Standing::Comfortable }
    }

    /// Whether it is counted in shifts, and so differs from the clock's.
    pub fn is_in_shifts(self) -> bool {
        matches!(self.reckoning, Reckoning::Shifts { .. })
    }

    /// Orders late jobs as their wording does: by days, and then by hours.
    pub fn delay_rank(self) -> impl Ord {
        let days = match (self.amount(), self.reckoning) {
            (Some(Amount::Days(_)), Reckoning::Shifts { days_late, .. }) => days_late,
            _ => 0,
        };
        (days, -self.working, -self.by_the_clock)
    }

    /// For a table, in eight columns: `6.5 h`, `3.2 d`, `1d late`. Without shifts, the signed
    /// number.
    pub fn short(self) -> String {
        let Some(amount) = self.amount() else { return self.by_the_clock.short() };
        if self.is_late() { amount.short_lateness() } else { amount.short_room() }
    }

    /// Its size alone: "1 working day", "6.5 working h"; without shifts, "66 h" or "4".
    pub fn length(self) -> String {
        let by_the_clock = self.by_the_clock.abs().short();
        match self.amount() {
            None if self.reckoning == Reckoning::Units => by_the_clock,
            None => format!("{by_the_clock} h"),
            Some(Amount::Nothing) if self.is_late() => format!("{by_the_clock} h"),
            Some(Amount::Nothing) => "0 working h".to_owned(),
            Some(Amount::Minutes(minutes)) => format!("{minutes} working min"),
            Some(Amount::Hours(hours)) => format!("{} working h", decimals(hours, 1)),
            Some(Amount::Days(days)) if days.fract() == 0.0 => count(days as usize, "working day"),
            Some(Amount::Days(days)) => format!("{} working days", decimals(days, 1)),
        }
    }

    /// `None` without shifts.
    fn amount(self) -> Option<Amount> {
        let Reckoning::Shifts { day, days_late } = self.reckoning else { return None };
        let size = self.working.abs();
        let round = if self.is_late() { f64::ceil } else { f64::floor };
        let units = |unit: Time| size.ticks() as f64 / unit.ticks() as f64;
        let tenths = |unit: Time| round(size.ticks() as f64 * 10.0 / unit.ticks() as f64) / 10.0;
        // A shift that runs on past midnight has not begun another day.
        let is_same_shift = self.working == self.by_the_clock && size < day;
        let minutes = round(units(Time::MINUTE));
        let amount = if self.is_late() && days_late > 0 && !is_same_shift {
            Amount::Days(days_late as f64)
        } else if minutes == 0.0 {
            Amount::Nothing
        } else if minutes < 60.0 {
            Amount::Minutes(minutes)
        } else if self.is_late() || size < day * 2 {
            Amount::Hours(tenths(Time::units(1)))
        } else {
            Amount::Days(tenths(day))
        };
        Some(amount)
    }
}

impl fmt::Display for Slack {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let length = self.length();
        f.pad(&match (self.amount(), self.is_late()) {
            (Some(Amount::Nothing), true) => format!("{length} late, outside working hours"),
            (Some(Amount::Nothing), false) => "no room".to_owned(),
            (_, true) => format!("{length} late"),
            (_, false) => format!("{length} of room"),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shop::{JobId, Shop};
    use crate::testing::{dated_shop, edited, shop};

    const DAYS: &str = "shifts all mon-fri 08:00-16:30";

    fn slack(shop: &Shop, done: &str) -> Slack {
        shop.slack(JobId::new(0), shop.parse_moment(done).unwrap()).unwrap()
    }

    #[test]
    fn room_and_lateness_read_in_working_time() {
        let nights = "shifts all mon-fri 22:00-06:00";
        let short_friday = "shifts all mon-thu 08:00-16:00; fri 08:00-12:00";
        for (hours, due, done, long, short) in [
            (DAYS, "8 Jan", "8 Jan 16:28", "2 working min of room", "2 min"),
            (DAYS, "8 Jan", "8 Jan 16:30", "no room", "0 h"),
            (DAYS, "8 Jan", "8 Jan 10:00", "6.5 working h of room", "6.5 h"),
            (DAYS, "12 Jan", "7 Jan 16:30", "3 working days of room", "3 d"),
            (DAYS, "8 Jan", "11 Jan 08:10", "1 working day late", "1d late"),
            (DAYS, "8 Jan 16:00", "11 Jan 10:00", "1 working day late", "1d late"),
            (DAYS, "8 Jan", "12 Jan 16:30", "2 working days late", "2d late"),
            (DAYS, "8 Jan 12:00", "8 Jan 14:30", "2.5 working h late", "3h late"),
            (DAYS, "8 Jan 12:00", "8 Jan 12:20", "20 working min late", "20m late"),
            (DAYS, "8 Jan", "9 Jan 12:00", "12 h late, outside working hours", "late"),
            (DAYS, "2026-12-25", "4 Jan 09:00", "6 working days late", "6d late"),
            (DAYS, "8 Jan", "2027-12-31 09:00", "255 working days late", "-255d"),
            (nights, "5 Jan 23:00", "6 Jan 01:00", "2 working h late", "2h late"),
            (short_friday, "7 Jan", "11 Jan 09:00", "2 working days late", "2d late"),
            (short_friday, "12 Jan", "7 Jan 16:00", "2.5 working days of room", "2.5 d"),
            ("now 0", "8 Jan", "11 Jan 18:00", "66 h late", "-66"),
        ] {
            let slack = slack(&dated_shop(&[&format!("add 1 A:1 due {due}"), hours]), done);
            assert_eq!((&*slack.to_string(), &*slack.short()), (long, short), "{due}, {done}");
        }
    }

    #[test]
    fn a_holiday_is_no_working_day_but_a_breakdown_is() {
        let shop =
            dated_shop(&["add 1 A:1 due 5 Jan", DAYS, "holiday 6 Jan", "down A 7 Jan 7 Jan"]);
        assert_eq!(slack(&shop, "8 Jan 09:00").to_string(), "2 working days late");
    }

    #[test]
    fn without_a_week_of_the_shop_the_last_machine_with_one_counts() {
        let route = "add 1 A:1 B:1 Vendor:1 due 8 Jan";
        let shop =
            dated_shop(&[route, "shifts A daily 00:00-20:00", "shifts B mon-fri 08:00-12:00"]);
        assert_eq!(slack(&shop, "8 Jan 11:00").to_string(), "1 working h of room");
    }

    #[test]
    fn tight_is_a_tenth_of_the_time_left_at_any_scale() {
        for scale in [1, 1000] {
            let shop = shop(&[&format!("add 1 A:1 due {}", 100 * scale)]);
            let standings =
                [89, 90, 100, 101].map(|n| slack(&shop, &(n * scale).to_string()).standing());
            assert_eq!(
                standings,
                [Standing::Comfortable, Standing::Tight, Standing::Tight, Standing::Late]
            );
        }
        let shop = shop(&["add 1 A:1 due 100"]);
        assert_eq!(slack(&shop, "104").to_string(), "4 late");
        let finished = edited(shop, &["finished 1.1 99 100"]);
        assert_eq!(slack(&finished, "100").standing(), Standing::Comfortable);
    }
}
