//! Taking single values from the text, so that a fault names its line.

use std::fmt::Display;

use jiff::civil::{Date, DateTime};

use super::{Result, ScenarioError};
use crate::files::scenario::layout::Raw;
use crate::files::scenario::text::{line_at, skip_blank};
use crate::shop::dates::{self, Written};
use crate::shop::{Clock, Invalid, Time};
use crate::words::printable;

pub struct ScenarioReader<'a> {
    text: &'a str,
    clock: Option<Clock>,
}

impl<'a> ScenarioReader<'a> {
    /// The file's own start stands over the one that is `given`.
    pub fn new(text: &'a str, start: Option<Raw>, given: Option<DateTime>) -> Result<Self> {
        let undated = Self { text, clock: None };
        let start = undated.optional(&"start", start, start_of)?.or(given);
        Ok(Self { text, clock: start.map(Clock::new) })
    }

    pub fn clock(&self) -> Option<Clock> {
        self.clock
    }

    pub fn error(&self, at: Raw, why: impl Display) -> ScenarioError {
        // A raw value is a slice of the text, so its address tells where it stands.
        let value = skip_blank(at.get_ron());
        let offset = value.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        let line = line_at(self.text, offset);
        ScenarioError::Invalid { line, why: printable(&why.to_string()) }
    }

    /// Takes one value, and names its line and its place in the scenario if that fails.
    pub fn take<T>(
        &self,
        place: &dyn Display,
        raw: Raw,
        take: impl FnOnce(&str) -> Result<T, Invalid>,
    ) -> Result<T> {
        let taken = scalar(raw).and_then(|text| take(&text));
        taken.map_err(|why| self.error(raw, format_args!("{place}: {why}")))
    }

    pub fn optional<T>(
        &self,
        place: &dyn Display,
        raw: Option<Raw>,
        take: impl FnOnce(&str) -> Result<T, Invalid>,
    ) -> Result<Option<T>> {
        raw.map(|raw| self.take(place, raw, take)).transpose()
    }

    /// A number, or a date taken at one `edge` of its day if it has no time of day.
    pub fn moment(&self, text: &str, edge: fn(Clock, Written) -> Time) -> Result<Time, Invalid> {
        if text.parse::<f64>().is_ok() {
            return text.parse();
        }
        if let Some(clock) = self.clock {
            return Ok(edge(clock, date_of(text, clock.start().date())?));
        }
        if text.parse::<DateTime>().is_ok() {
            return Err(Invalid::new("dates need a scenario with a start"));
        }
        text.parse()
    }
}

/// A string's content, or a number as it was written.
fn scalar(raw: Raw) -> Result<String, Invalid> {
    let text = raw.get_ron().trim();
    let plain = text.strip_prefix('"').and_then(|text| text.strip_suffix('"'));
    if let Some(plain) = plain.filter(|plain| !plain.contains(['"', '\\'])) {
        return Ok(plain.to_owned());
    }
    let is_number =
        |text: &str| text.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
    // Only a value with a comment beside it needs the parser's slower trimming.
    let text = if text.contains('/') { raw.trim().get_ron().trim() } else { text };
    if is_number(text) {
        return Ok(text.replace('_', ""));
    }
    raw.into_rust().map_err(|_| Invalid::new("expected a number, or text in double quotes"))
}

fn date_of(text: &str, near: Date) -> Result<Written, Invalid> {
    if text.contains(':')
        && let Ok(at) = text.parse::<DateTime>()
    {
        return Ok(Written { date: at.date(), time: Some(at.time()) });
    }
    dates::typed(text, near).unwrap_or_else(|| Err(not_a_date(text)))
}

fn not_a_date(text: &str) -> Invalid {
    Invalid::new(format!("\"{text}\" is not a date; write one like \"2027-01-04 08:00\""))
}

/// The start sets the year of every other date, so it must be in full.
fn start_of(text: &str) -> Result<DateTime, Invalid> {
    text.parse().map_err(|_| not_a_date(text))
}

pub fn text_of(text: &str) -> Result<String, Invalid> {
    Ok(text.to_owned())
}
