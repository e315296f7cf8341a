//! Days of the week and hours of the day, as shop calendars write them.

use std::collections::{BTreeSet, HashSet};

use super::header::Header;
use super::vocabulary::hours::{AFTER_DAY, AND, RUNS_OF_DAYS, THROUGH, WEEKDAYS};
use super::{phrase, text};
use crate::shop::{Invalid, Week};

const MINUTES_A_DAY: u32 = 24 * 60;

/// Minutes from midnight. If it closes no later than it opens, it runs on into the next day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct OpenHours {
    pub opens: u32,
    pub closes: u32,
}

impl OpenHours {
    pub fn lasting(opens: u32, hours: f64) -> Self {
        Self { opens, closes: (opens + (hours * 60.0).round() as u32) % MINUTES_A_DAY }
    }

    pub fn on(self, day: usize) -> WeeklyPeriod {
        WeeklyPeriod { day, hours: self }
    }

    /// Whether `later` follows without a break, and the two last no more than a day.
    fn is_continued_by(self, later: Self) -> bool {
        let follows = later.opens == self.closes && self.opens < self.closes;
        let ends_within_a_day = later.closes > later.opens || later.closes <= self.opens;
        follows && ends_within_a_day
    }
}

/// A stretch of working time in the week.
#[derive(Clone, Copy, Debug)]
pub struct WeeklyPeriod {
    /// Monday is 0.
    day: usize,
    hours: OpenHours,
}

/// The days of the week in one language. `Do` is Thursday in one, and Sunday in another.
#[derive(Clone, Copy)]
pub struct DayNames(&'static [&'static str; 7]);

impl DayNames {
    pub const ENGLISH: Self = Self(&WEEKDAYS[0]);

    /// The first language that knows most of the words in these texts.
    pub fn fitting<'a>(texts: impl Iterator<Item = &'a str>) -> Self {
        let words: HashSet<_> = texts.flat_map(phrase::words).collect();
        let known = |names: &Self| words.iter().filter_map(|word| names.day(word)).count();
        WEEKDAYS.iter().rev().map(Self).max_by_key(known).unwrap_or(Self::ENGLISH)
    }

    /// Monday is 0.
    pub fn day(self, text: &str) -> Option<usize> {
        let key = phrase::key(&text.to_lowercase().replace(AFTER_DAY, ""));
        self.0.iter().position(|name| key.len() >= 2 && name.starts_with(&key))
    }

    /// The day in a header such as `Mon (h)`.
    pub fn day_of(self, header: &Header) -> Option<usize> {
        self.day(&header.text).or_else(|| self.day(&header.key))
    }

    /// `Mon-Fri`, `Mo, Mi, Fr` or `Weekdays`.
    pub fn days(self, text: &str) -> Option<Vec<usize>> {
        let mut days = Vec::new();
        for part in text::split(&with_dashes(text).replace(AFTER_DAY, ""), AND) {
            let key = phrase::key(part);
            if let Some((_, run)) = RUNS_OF_DAYS.iter().find(|(words, _)| words.contains(&&*key)) {
                days.extend(run.clone());
            } else if let Some((first, last)) = part.split_once('-') {
                let first = self.day(first)?;
                let further_days = (self.day(last)? + 7 - first) % 7;
                days.extend((first..=first + further_days).map(|day| day % 7));
            } else {
                for name in part.split(' ') {
                    days.push(self.day(name)?);
                }
            }
        }
        Some(days)
    }
}

/// The parts of `08:00 - 12:00; 1 pm - 3 pm`.
pub fn ranges(text: &str) -> Option<Vec<OpenHours>> {
    let range = |part: &str| {
        let (opens, closes) = part.split_once('-')?;
        Some(OpenHours { opens: minute_of_day(opens)?, closes: minute_of_day(closes)? })
    };
    text::split(&with_dashes(text), AND).into_iter().map(range).collect()
}

fn with_dashes(text: &str) -> String {
    THROUGH.iter().fold(text::plain(text).to_lowercase(), |text, word| text.replace(word, "-"))
}

/// `7`, `07:30`, `7:30:00`, `0730`, `7h30` or `3:30 pm`.
pub fn minute_of_day(text: &str) -> Option<u32> {
    let mut text = text.trim().to_lowercase();
    if text.ends_with(|c: char| c.is_ascii_digit()) {
        text = text.replace(['h', 'u'], ":");
    }
    let (figures, half) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let mut parts = figures.trim().split(':').map(str::parse::<u32>);
    let first = parts.next()?.ok()?;
    let (hour, minute) = match parts.next() {
        Some(minute) => (first, minute.ok()?),
        None if figures.trim().len() > 2 => (first / 100, first % 100),
        None => (first, 0),
    };
    let hour = match half.replace('.', "").as_str() {
        "" | "h" | "uhr" | "u" | "uur" if hour <= 24 => hour,
        "am" if hour <= 12 => hour % 12,
        "pm" if hour <= 12 => hour % 12 + 12,
        _ => return None,
    };
    let is_valid = minute < 60 && hour * 60 + minute <= MINUTES_A_DAY;
    if is_valid { Some(hour * 60 + minute) } else { None }
}

/// The week that has these spans, spelt as a person would.
pub fn week(spans: &[WeeklyPeriod]) -> Result<Week, Invalid> {
    let hours: Vec<_> = (0..7).map(|day| hours_on(day, spans)).collect();
    let name = |day: usize| &DayNames::ENGLISH.0[day][..3];
    let mut groups = Vec::new();
    for like_days in [0, 1, 2, 3, 4, 5, 6].chunk_by(|&a, &b| hours[a] == hours[b]) {
        let first = like_days[0];
        if hours[first].is_empty() {
            continue;
        }
        let days = match like_days {
            [_, .., last] => format!("{}-{}", name(first), name(*last)),
            _ => name(first).to_owned(),
        };
        groups.push(format!("{days} {}", hours[first]));
    }
    if groups.is_empty() {
        return Err(Invalid::new("there are no hours on any day"));
    }
    groups.join("; ").parse()
}

/// Shifts that follow each other without a break become one.
fn hours_on(day: usize, spans: &[WeeklyPeriod]) -> String {
    let shifts: BTreeSet<_> = spans.iter().filter(|it| it.day == day).map(|it| it.hours).collect();
    let mut joined = Vec::<OpenHours>::new();
    for shift in shifts {
        match joined.last_mut() {
            Some(earlier) if earlier.is_continued_by(shift) => earlier.closes = shift.closes,
            _ => joined.push(shift),
        }
    }
    let clock = |minute: u32| format!("{:02}:{:02}", minute / 60, minute % 60);
    let range =
        |it: &OpenHours| format!("{}-{}", clock(it.opens % MINUTES_A_DAY), clock(it.closes));
    joined.iter().map(range).collect::<Vec<_>>().join(",")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn days_are_runs_or_lists() {
        let days = |text| DayNames::fitting([text].into_iter()).days(text);
        let english = ["Mon-Fri", "M-F", "Monday to Friday", "Weekdays"];
        let others = ["Mo – Fr", "Mo Di Mi Do Fr", "lun. au ven.", "Lunes a viernes", "ma t/m vr"];
        for text in english.into_iter().chain(others).chain(["Segunda-feira a sexta-feira"]) {
            assert_eq!(days(text), Some(vec![0, 1, 2, 3, 4]), "{text}");
        }
        assert_eq!(days("Sun-Mon, Wed"), Some(vec![6, 0, 2]));
        assert_eq!(days("Mon-Fry"), None);
        assert_eq!(days("Ma, Do"), Some(vec![1, 6]));
        assert_eq!(days("Ma, Wo, Do"), Some(vec![0, 2, 3]));
    }

    #[test]
    fn a_time_of_day_has_many_spellings() {
        for text in ["15:30", "15:30:00", "1530", "15h30", "3:30 PM", "3:30p.m."] {
            assert_eq!(minute_of_day(text), Some(930), "{text}");
        }
        for text in ["25:00", "7:75", "13 pm", "7.5", "", "7:99999999999"] {
            assert_eq!(minute_of_day(text), None, "{text}");
        }
    }

    #[test]
    fn three_shifts_make_a_whole_day() {
        let shifts = [(360, 840), (840, 1320), (1320, 360)];
        let on = |day| shifts.map(|(opens, closes)| OpenHours { opens, closes }.on(day));
        let spans = [&on(0)[..], &on(1), &on(5)[..1]].concat();
        assert_eq!(week(&spans).unwrap().to_string(), "mon-tue 06:00-06:00; sat 06:00-14:00");
    }
}
