//! Taking single values from the text, so that a fault names its line.

use std::fmt::Display;

use jiff::civil::{Date, DateTime};

use super::{Result, ScenarioError};
use crate::files::scenario::layout::Raw;
use crate::files::scenario::text::skip_blank;
use crate::shop::dates::{self, Written};
use crate::shop::{Clock, Invalid, Time};
use crate::words::printable;

pub struct Reader<'a> {
    pub text: &'a str,
    pub clock: Option<Clock>,
}

impl Reader<'_> {
    pub fn error(&self, at: Raw, why: impl Display) -> ScenarioError {
        let offset =
            skip_blank(at.get_ron()).as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        let line = self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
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
        match self.clock {
            _ if text.parse::<f64>().is_ok() => text.parse(),
            Some(clock) => {
                let written =
                    date_of(text, clock.start().date()).ok_or_else(|| not_a_date(text))?;
                Ok(edge(clock, written?))
            }
            None if text.parse::<DateTime>().is_ok() => {
                Err(Invalid::new("dates need a scenario with a start"))
            }
            None => text.parse(),
        }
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
    let text = if text.contains('/') { raw.trim().get_ron().trim() } else { text };
    if is_number(text) {
        return Ok(text.replace('_', ""));
    }
    raw.into_rust().map_err(|_| Invalid::new("expected a number, or text in double quotes"))
}

fn date_of(text: &str, near: Date) -> Option<Result<Written, Invalid>> {
    match text.parse::<DateTime>() {
        Ok(at) if text.contains(':') => {
            Some(Ok(Written { date: at.date(), time: Some(at.time()) }))
        }
        _ => dates::typed(text, near),
    }
}

fn not_a_date(text: &str) -> Invalid {
    Invalid::new(format!("\"{text}\" is not a date; write one like \"2027-01-04 08:00\""))
}

/// The start sets the year of every other date, so it must be in full.
pub fn start_of(text: &str) -> Result<DateTime, Invalid> {
    text.parse().map_err(|_| not_a_date(text))
}

pub fn text_of(text: &str) -> Result<String, Invalid> {
    Ok(text.to_owned())
}
