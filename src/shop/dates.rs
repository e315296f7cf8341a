//! Dates as people write them, with months in seven languages. Tables, flags and edit lines share
//! this.

use std::str::FromStr;

use jiff::ToSpan;
use jiff::civil::{Date, DateTime, Time, Weekday};

use super::Invalid;

const MONTHS: [&[&str]; 12] = [
    &["january", "januar", "jänner", "janvier", "enero", "gennaio", "janeiro", "januari"],
    &["february", "februar", "février", "fevrier", "febrero", "febbraio", "fevereiro", "februari"],
    &["march", "märz", "maerz", "mrz", "mars", "marzo", "março", "maart", "mrt"],
    &["april", "avril", "abril", "aprile"],
    &["may", "mai", "mayo", "maggio", "maio", "mei"],
    &["june", "juni", "juin", "junio", "giugno", "junho"],
    &["july", "juli", "juillet", "julio", "luglio", "julho"],
    &["august", "août", "aout", "agosto", "augustus"],
    &["september", "septembre", "septiembre", "settembre", "setembro"],
    &["october", "oktober", "octobre", "octubre", "ottobre", "outubro"],
    &["november", "novembre", "noviembre", "novembro"],
    &["december", "dezember", "décembre", "decembre", "diciembre", "dicembre", "dezembro"],
];
const WEEKDAYS: [&[&str]; 7] = [
    &["monday", "montag"],
    &["tuesday", "dienstag"],
    &["wednesday", "mittwoch"],
    &["thursday", "donnerstag"],
    &["friday", "freitag"],
    &["saturday", "samstag"],
    &["sunday", "sonntag"],
];
/// No date is longer, so longer text is not looked at.
const LONGEST: usize = 64;

/// A date, with the time of day if one was given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Written {
    pub date: Date,
    pub time: Option<Time>,
}

impl Written {
    /// Without a time of day, the start of the day.
    pub fn moment(self) -> DateTime {
        self.date.to_datetime(self.time.unwrap_or_default())
    }
}

/// The order of day, month and year in a date that is all figures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

/// Text that is shaped like a date, which may still have no reading, or several.
#[derive(Clone, Copy, Debug)]
pub struct Spelling<'a> {
    text: &'a str,
    day: Day,
    weekday: Option<Weekday>,
    time: Option<TimeOfDay>,
}

#[derive(Clone, Copy, Debug)]
enum Day {
    Plain {
        year: Option<i16>,
        month: i16,
        day: i16,
    },
    /// Three figures, and the orders in which people write them with that separator.
    Figures([i16; 3], &'static [DateOrder]),
}

#[derive(Clone, Copy, Debug)]
struct TimeOfDay {
    hour: i8,
    minute: i8,
    second: i8,
    nanosecond: i32,
    zoned: bool,
}

impl Day {
    /// Each date that it can mean, with the order that gives it.
    fn dates(self, stated: Option<DateOrder>, today: Date) -> Vec<(DateOrder, Date)> {
        match self {
            Self::Plain { year, month, day } => {
                let years = year.map_or(today.year() - 1..=today.year() + 1, |year| year..=year);
                let dates = years.filter_map(|year| date(year, month, day));
                let nearest = dates.min_by_key(|date| date.duration_since(today).abs());
                nearest.map(|date| (DateOrder::Ymd, date)).into_iter().collect()
            }
            Self::Figures(figures, usual) => {
                let orders = if stated.is_some() { stated.as_slice() } else { usual };
                let reading = |&order: &DateOrder| Some((order, arranged(figures, order)?));
                orders.iter().filter_map(reading).collect()
            }
        }
    }
}

impl<'a> Spelling<'a> {
    pub fn of(text: &'a str) -> Option<Self> {
        if text.len() > LONGEST {
            return None;
        }
        let lower = text.trim().to_lowercase();
        let (date, time) = split_time(&lower)?;
        let (weekday, date) = split_weekday(date);
        Some(Self { text, day: day(date)?, weekday, time })
    }

    /// Whether the spelling alone does not say which figure is the day.
    pub fn has_open_order(&self) -> bool {
        matches!(self.day, Day::Figures(_, [_, _, ..]))
    }

    /// Whether it names a time zone. Readings leave that out: they are the clock as written.
    pub fn is_zoned(&self) -> bool {
        self.time.is_some_and(|time| time.zoned)
    }

    /// Every date that it can mean: at least one. Without a year, the one nearest to `today`.
    pub fn readings(
        &self,
        stated: Option<DateOrder>,
        today: Date,
    ) -> Result<Vec<(DateOrder, Written)>, Invalid> {
        let refuse = |why: &str| Invalid::new(format!("\"{}\" {why}", self.text));
        let mut dates = self.day.dates(stated, today);
        let &(_, first) = dates.first().ok_or_else(|| refuse("is not a date"))?;
        dates.retain(|(_, date)| self.weekday.is_none_or(|weekday| weekday == date.weekday()));
        if dates.is_empty() {
            let truth = first.strftime("%-d %B %Y is a %A");
            return Err(refuse(&format!("has the wrong weekday: {truth}")));
        }
        let readings = dates.into_iter().map(|(order, date)| Some((order, at(date, self.time)?)));
        readings.collect::<Option<_>>().ok_or_else(|| refuse("has an impossible time of day"))
    }

    fn only_reading(&self, today: Date) -> Result<Written, Invalid> {
        let readings = self.readings(None, today)?;
        let first = readings[0].1;
        let Some((_, other)) = readings.iter().find(|(_, other)| *other != first) else {
            return Ok(first);
        };
        let [first, other] = [first, *other].map(|written| written.date.strftime("%-d %b %Y"));
        Err(Invalid::new(format!("\"{}\" may be {first} or {other}; write it that way", self.text)))
    }
}

/// Reads a date typed into an edit line or a prompt. `None` means that the text is not shaped like
/// one. A date without a year is the one nearest to `today`; a weekday alone is the next such day.
pub fn typed(text: &str, today: Date) -> Option<Result<Written, Invalid>> {
    // In a line, the `10` of `5 Jan 10` and the `+4` of `08:00 +4` are the next value.
    let last = text.rsplit(' ').next()?;
    let figures = |word: &str| word.bytes().all(|b| b.is_ascii_digit());
    let small_numbers = text.split(' ').filter(|word| word.len() <= 2 && figures(word)).count();
    let has_am_or_pm = last.ends_with(['m', 'M']);
    if small_numbers > 1 && !has_am_or_pm || last.starts_with(['+', '-']) {
        return None;
    }
    match Spelling::of(text) {
        Some(spelling) => Some(spelling.only_reading(today)),
        None => coming(&text.to_lowercase(), today).map(Ok),
    }
}

/// Whether [`typed`] takes the text's day from a weekday alone.
pub fn is_bare_weekday(text: &str) -> bool {
    split_time(&text.to_lowercase()).is_some_and(|(word, _)| weekday(word, 2).is_some())
}

/// Reads a date given to a flag. Without a year, it is the one nearest to this computer's date.
pub fn flag(text: &str) -> Result<DateTime, Invalid> {
    let spelling = Spelling::of(text).ok_or_else(|| {
        Invalid::new(format!("\"{text}\" is not a date; write one like \"2027-01-04 08:00\""))
    })?;
    let today = jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::now()).date();
    spelling.only_reading(today).map(Written::moment)
}

/// Whether the text is a time of day and no more, such as `16:30` or `4 pm`.
pub fn is_time_of_day(text: &str) -> bool {
    matches!(split_time(&text.to_lowercase()), Some(("", Some(time))) if time.hour <= 24)
}

/// `today`, `tomorrow 10:00`, `fri 16:30`.
fn coming(text: &str, today: Date) -> Option<Written> {
    let (word, time) = split_time(text)?;
    let days = match word {
        "yesterday" => -1,
        "today" => 0,
        "tomorrow" => 1,
        _ => today.weekday().until(weekday(word, 3)?),
    };
    at(today.checked_add(days.days()).ok()?, time)
}

fn date(year: i16, month: i16, day: i16) -> Option<Date> {
    Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()
}

fn arranged([a, b, c]: [i16; 3], order: DateOrder) -> Option<Date> {
    match order {
        DateOrder::Dmy => date(full_year(c), b, a),
        DateOrder::Mdy => date(full_year(c), a, b),
        DateOrder::Ymd => date(full_year(a), b, c),
    }
}

fn full_year(year: i16) -> i16 {
    if year < 100 { 2000 + year } else { year }
}

/// `24:00` is the next day's midnight.
fn at(date: Date, time: Option<TimeOfDay>) -> Option<Written> {
    Some(match time {
        None => Written { date, time: None },
        Some(TimeOfDay { hour: 24, minute: 0, second: 0, .. }) => {
            Written { date: date.tomorrow().ok()?, time: Some(Time::midnight()) }
        }
        Some(t) => {
            Written { date, time: Some(Time::new(t.hour, t.minute, t.second, t.nanosecond).ok()?) }
        }
    })
}

/// The index of the first row with a name that begins with the word, which has at least `shortest`
/// bytes.
fn abbreviated(rows: &[&[&str]], word: &str, shortest: usize) -> Option<usize> {
    if word.len() < shortest {
        return None;
    }
    rows.iter().position(|names| names.iter().any(|name| name.starts_with(word)))
}

fn weekday(word: &str, shortest: usize) -> Option<Weekday> {
    Weekday::from_monday_zero_offset(abbreviated(&WEEKDAYS, word, shortest)? as i8).ok()
}

fn month(word: &str) -> Option<i16> {
    abbreviated(&MONTHS, word, 3).map(|index| index as i16 + 1)
}

fn split_weekday(text: &str) -> (Option<Weekday>, &str) {
    let (word, rest) = text.split_at(text.find(|c: char| !c.is_alphabetic()).unwrap_or(0));
    match weekday(word, 2) {
        Some(day) => (Some(day), rest.trim_start_matches(['.', ',', ' '])),
        None => (None, text),
    }
}

/// The number, if it is written with one of these numbers of digits.
fn with_digits<N: FromStr>(text: &str, lengths: &[usize]) -> Option<N> {
    if lengths.contains(&text.len()) { text.parse().ok() } else { None }
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()))
}

/// Splits off the time of day. `None` means that what follows the date is something else.
fn split_time(text: &str) -> Option<(&str, Option<TimeOfDay>)> {
    let suffix = ["am", "pm", "uhr"].iter().find_map(|suffix| text.strip_suffix(suffix));
    let before_colon = text.split_once(':').map(|(before, _)| before);
    let Some(through_hour) = before_colon.or(suffix.map(str::trim_end)) else {
        return Some((text, None));
    };
    let date = through_hour.trim_end_matches(|c: char| c.is_ascii_digit());
    let time = time_of_day(&text[date.len()..])?;
    if !date.is_empty() && !date.ends_with(['t', ' ', ',']) {
        return None;
    }
    let date = date.strip_suffix('t').unwrap_or(date.trim_end_matches([' ', ',']));
    let date = [" at", " um"].iter().find_map(|word| date.strip_suffix(word)).unwrap_or(date);
    Some((date, Some(time)))
}

fn time_of_day(text: &str) -> Option<TimeOfDay> {
    let (hour, mut rest) = split_digits(text);
    let mut sixtieths = [0; 2];
    for part in &mut sixtieths {
        if let Some((digits, after)) = rest.strip_prefix(':').map(split_digits) {
            *part = with_digits(digits, &[2])?;
            rest = after;
        }
    }
    let mut nanosecond = 0;
    if let Some((digits, after)) = rest.strip_prefix(['.', ',']).map(split_digits) {
        nanosecond = format!("{digits:0<9.9}").parse().ok()?;
        rest = after;
    }
    let is_offset = |text: &str| {
        text.len() >= 3
            && text.starts_with(['+', '-'])
            && text[1..].chars().all(|c| c.is_ascii_digit() || c == ':')
    };
    let hour: i8 = hour.parse().ok()?;
    let (hour, zoned) = match rest.trim() {
        "" | "uhr" | "h" => (hour, false),
        "am" | "a.m." if (1..=12).contains(&hour) => (hour % 12, false),
        "pm" | "p.m." if (1..=12).contains(&hour) => (hour % 12 + 12, false),
        zone if is_offset(zone) || ["z", "utc", "gmt"].contains(&zone) => (hour, true),
        _ => return None,
    };
    Some(TimeOfDay { hour, minute: sixtieths[0], second: sixtieths[1], nanosecond, zoned })
}

/// The runs of digits and of letters, without the `th` of `5th`.
fn parts(text: &str) -> Option<Vec<&str>> {
    let mut parts = Vec::with_capacity(4);
    let mut rest = text;
    while !rest.is_empty() {
        let (part, after) = match split_digits(rest) {
            ("", _) => rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len())),
            digits => digits,
        };
        match part {
            "" => return None,
            "st" | "nd" | "rd" | "th" | "of" | "de" | "er" if !parts.is_empty() => {}
            _ => parts.push(part),
        }
        rest = after.trim_start_matches([' ', '.', ',', '-', '/']);
    }
    Some(parts)
}

fn day(text: &str) -> Option<Day> {
    use DateOrder::{Dmy, Mdy, Ymd};
    let small = |part| with_digits::<i16>(part, &[1, 2]);
    let year_as_written = |part| with_digits(part, &[2, 4]);
    let year = |part| year_as_written(part).map(full_year);
    let plain = |year, month, day| Some(Day::Plain { year, month, day });
    let separator = ['-', '/', '.'].into_iter().find(|&c| text.matches(c).count() >= 2);
    match *parts(text)?.as_slice() {
        [d, m] if month(m).is_some() => plain(None, month(m)?, small(d)?),
        [m, d] if month(m).is_some() => plain(None, month(m)?, small(d)?),
        [d, m] if separator == Some('.') => plain(None, small(m)?, small(d)?),
        [y, m, d] if y.len() == 4 && month(y).is_none() => {
            plain(Some(year(y)?), month(m).or(separator.and(small(m)))?, small(d)?)
        }
        [d, m, y] if month(m).is_some() => plain(Some(year(y)?), month(m)?, small(d)?),
        [m, d, y] if month(m).is_some() => plain(Some(year(y)?), month(m)?, small(d)?),
        [a, b, c] => {
            let usual: &[DateOrder] = match separator? {
                '.' => &[Dmy],
                '-' if c.len() == 2 => &[Dmy, Mdy, Ymd],
                _ => &[Dmy, Mdy],
            };
            Some(Day::Figures([small(a)?, small(b)?, year_as_written(c)?], usual))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::dated_shop;

    fn read(text: &str) -> Option<String> {
        Some(match typed(text, jiff::civil::date(2027, 1, 4))? {
            Ok(Written { date, time: None }) => date.to_string(),
            Ok(written) => written.moment().strftime("%F %R").to_string(),
            Err(why) => why.to_string(),
        })
    }

    #[test]
    fn the_usual_spellings_of_a_day_agree() {
        let spellings = "2027-01-05|2027/1/5|5.1.2027|05.01.27|5.1.|5 Jan|05-Jan-27|05JAN2027|\
            Tue 5 Jan|Tuesday, January 5th, 2027|Di., 5. Januar 2027|Jan 5|2027-Jan-05|\
            Tue 05/01/2027|tomorrow|tue";
        for text in spellings.split('|') {
            assert_eq!(read(text).as_deref(), Some("2027-01-05"), "{text}");
        }
        assert_eq!(read("June 5, 2027").unwrap(), "2027-06-05");
        assert_eq!(read("30 Dec").unwrap(), "2026-12-30");
        assert_eq!(read("1/13/2027"), read("13/1/2027"));
    }

    #[test]
    fn the_usual_spellings_of_a_time_agree() {
        let spellings = "2027-01-05T16:00:00|5 Jan 16:00|5 Jan 2027 4:00 PM|5 Jan 4pm|5 Jan 4 pm|\
            5.1.2027, 16:00 Uhr|Jan 5 at 4pm|2027-01-05 16:00:00.000|Tue 16:00";
        for text in spellings.split('|') {
            assert_eq!(read(text).as_deref(), Some("2027-01-05 16:00"), "{text}");
        }
        assert_eq!(read("5 Jan 24:00").unwrap(), "2027-01-06 00:00");
        assert_eq!(read("5 Jan 12:10 am").unwrap(), "2027-01-05 00:10");
    }

    #[test]
    fn doubt_and_nonsense_are_named() {
        assert!(read("03/04/2027").unwrap().contains("3 Apr 2027 or 4 Mar 2027"));
        assert!(read("Wed 5 Jan").unwrap().contains("is a Tuesday"));
        assert!(read("2027-02-30").unwrap().contains("is not a date"));
        assert!(read("5 Jan 25:00").unwrap().contains("time of day"));
    }

    #[test]
    fn numbers_are_not_dates() {
        for text in ["5", "5.1", "1:30", "10 15", "1 2 3", "1.5 2.5", "2027 1 5", "-2", "1e-5", ""]
        {
            assert_eq!(read(text), None, "{text}");
        }
    }

    #[test]
    fn a_date_leaves_the_next_value_of_a_line_alone() {
        let down = |line| dated_shop(&["add 1 M:1", line]).constraints().to_vec();
        assert_eq!(down("down M 5 Jan 6 Jan"), down("down M 16 64"));
        assert_eq!(down("down M 5 Jan 20"), down("down M 16 20"));
        assert_eq!(down("down M 5.1.2027 08:00 +10"), down("down M 24 34"));
        assert_eq!(down("down M 5 Jan 2027 20"), down("down M 16 20"));
    }
}
