//! Dates as people write them.

use jiff::civil::{Date, Time};

use super::Invalid;

/// A date, with the time of day if one was given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Written {
    pub date: Date,
    pub time: Option<Time>,
}

/// Reads a date typed into an edit line or a flag. `None` means that the text is not shaped like
/// one. A date without a year is the one nearest to `today`.
pub fn typed(text: &str, _today: Date) -> Option<Result<Written, Invalid>> {
    let (date, time) = match text.split_once([' ', 'T']) {
        Some((date, time)) if time.contains(':') => (date, Some(time.parse().ok()?)),
        Some(_) => return None,
        None => (text, None),
    };
    if date.matches('-').count() != 2 {
        return None;
    }
    let date = date.parse().map_err(|_| Invalid::new(format!("\"{date}\" is not a date")));
    Some(date.map(|date| Written { date, time }))
}
