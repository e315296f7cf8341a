//! Writing centres, holidays, changeover rules and what is mounted.

use std::collections::BTreeSet;

use jiff::civil::Date;

use super::values::{commas, number, quoted};
use crate::shop::{Family, Members, Pattern, Time};

/// With a count, if that gives the same names.
pub fn centre(name: &str, members: &Members) -> String {
    let is_numbered = |(member, number): (&String, usize)| *member == format!("{name}-{number}");
    let size = match members {
        Members::Unlimited => "count: \"unlimited\"".to_owned(),
        Members::Count(count) => format!("count: {count}"),
        Members::Named(names) if names.iter().zip(1..).all(is_numbered) => {
            format!("count: {}", names.len())
        }
        Members::Named(names) => {
            format!("machines: [{}]", commas(names.iter().map(|it| quoted(it))))
        }
    };
    format!("(name: {}, {size})", quoted(name))
}

pub fn holidays(dates: &BTreeSet<Date>) -> String {
    format!("[{}]", commas(dates.iter().map(|date| format!("\"{date}\""))))
}

pub fn rule(place: Option<&str>, from: &Pattern, to: &Pattern, time: Time) -> String {
    let machine = place.map(|place| format!("machine: {}, ", quoted(place))).unwrap_or_default();
    let change = format_args!("from: {}, to: {}", quoted(from.word()), quoted(to.word()));
    format!("({machine}{change}, time: {})", number(time))
}

pub fn mounted(machine: &str, family: Option<&Family>) -> String {
    pair(machine, family.map_or(Pattern::NoFamily.word(), |family| family))
}

pub fn pair(first: &str, second: &str) -> String {
    format!("({}, {})", quoted(first), quoted(second))
}
