//! Writing single values.

use std::fmt::{self, Display, Formatter, Write};

use crate::shop::{Details, Shop, Time};

/// A further field of a structure, if it has a value.
pub fn field(f: &mut Formatter, name: &str, value: Option<impl Display>) -> fmt::Result {
    value.map_or(Ok(()), |value| write!(f, ", {name}: {value}"))
}

pub fn unless_zero(time: Time) -> Option<Time> {
    (time != Time::ZERO).then_some(time)
}

pub fn commas(items: impl Iterator<Item = impl Display> + Clone) -> impl Display {
    fmt::from_fn(move |f| {
        let mut numbered = items.clone().enumerate();
        numbered.try_for_each(|(n, item)| write!(f, "{}{item}", if n == 0 { "" } else { ", " }))
    })
}

/// Unlike Rust's own escaping, this leaves accents and every script readable.
pub fn quoted(text: &str) -> impl Display {
    fmt::from_fn(move |f| {
        f.write_char('"')?;
        for c in text.chars() {
            if c.is_control() || c == '"' || c == '\\' {
                c.escape_default().fmt(f)?;
            } else {
                f.write_char(c)?;
            }
        }
        f.write_char('"')
    })
}

/// `1.5`, or `"1:20"` where decimals would not end.
pub fn number(time: Time) -> String {
    let text = time.to_string();
    if text.contains(':') { format!("\"{text}\"") } else { text }
}

/// A plan's times are always plain numbers.
pub fn planned(time: Time) -> String {
    if time.ticks() % Time::TICKS == 0 {
        (time.ticks() / Time::TICKS).to_string()
    } else {
        time.decimal()
    }
}

pub fn moment(shop: &Shop, time: Time) -> String {
    shop.clock().map_or_else(|| number(time), |clock| format!("\"{}\"", clock.exact(time)))
}

pub fn details(f: &mut Formatter, details: &Details) -> fmt::Result {
    if details.is_empty() {
        return Ok(());
    }
    let pair = |(header, text)| format!("({}, {})", quoted(header), quoted(text));
    write!(f, ", details: [{}]", commas(details.iter().map(pair)))
}
