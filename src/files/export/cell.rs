//! One value of a table, and its text for people and for programs.

use jiff::civil::{Date, DateTime};

use crate::shop::{Clock, Shop, Time, Value};
use crate::study::chance::chart::percent;
use crate::words::printable;

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Empty,
    Text(String),
    Number(f64),
    /// A number that is already worded, such as `93%` or `1.2 ± 0.1`.
    Figure(String),
    /// From 0 to 1.
    Chance(f64),
    /// A time, and the share of the open time that it takes, by which it is shaded.
    Load {
        time: f64,
        share: Option<f64>,
    },
    Date(DateTime),
    /// The end of this day.
    Day(Date),
}

impl Cell {
    /// A number, or a date in a dated shop.
    pub fn moment(shop: &Shop, time: Time) -> Self {
        shop.clock().map_or(time.into(), |clock| Self::Date(clock.at(time)))
    }

    /// An order that is due by the end of Tuesday shows as Tuesday, not as Wednesday 00:00.
    pub fn due(shop: &Shop, due: Option<Time>) -> Self {
        match due.map(|due| Self::moment(shop, due)) {
            Some(Self::Date(at)) if at == at.start_of_day() => {
                at.date().yesterday().map_or(Self::Date(at), Self::Day)
            }
            cell => cell.into(),
        }
    }

    pub(super) fn is_numeric(&self) -> bool {
        matches!(self, Self::Number(_) | Self::Figure(_) | Self::Load { .. })
    }

    /// For reading, and so rounded.
    pub(super) fn shown(&self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Text(text) | Self::Figure(text) => printable(text),
            Self::Number(number) | Self::Load { time: number, .. } => {
                Time::nearest(*number).short()
            }
            Self::Chance(chance) => percent(*chance),
            Self::Date(at) => Clock::new(*at).short(Time::ZERO),
            Self::Day(date) => date.strftime("%a %-d %b").to_string(),
        }
    }

    /// The same where room is short: `5 Jan 16:30`.
    pub(super) fn brief(&self) -> String {
        match self {
            Self::Date(at) => Clock::new(*at).brief(Time::ZERO),
            _ => self.shown(),
        }
    }

    /// For a program.
    pub(super) fn exact(&self) -> String {
        match self {
            Self::Number(number) | Self::Chance(number) | Self::Load { time: number, .. } => {
                ((number * 1e6).round() / 1e6).to_string()
            }
            Self::Date(at) => Clock::new(*at).exact(Time::ZERO),
            Self::Day(date) => date.to_string(),
            _ => self.shown(),
        }
    }

    /// For a text file that a spreadsheet may open.
    pub(super) fn field(&self) -> String {
        match self {
            Self::Text(text) => guarded(text),
            _ => self.exact(),
        }
    }
}

/// An apostrophe keeps text from being run as a formula. Spaces before it would hide it from the
/// reader that takes it off again.
pub(super) fn guarded(text: &str) -> String {
    let text = printable(text.trim_start());
    if text.starts_with(['=', '+', '-', '@', '\'']) { format!("'{text}") } else { text }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<usize> for Cell {
    fn from(number: usize) -> Self {
        Self::Number(number as f64)
    }
}

impl From<Time> for Cell {
    fn from(length: Time) -> Self {
        Self::Number(length.to_f64())
    }
}

impl From<Value> for Cell {
    fn from(value: Value) -> Self {
        Self::Number(value.to_f64())
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}
