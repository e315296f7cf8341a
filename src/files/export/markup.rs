//! Escaping, and the few SVG shapes that a chart is made of.

use std::fmt::{self, Display, Formatter, Write};
use std::ops::Range;

/// Users' text, made to stay text in HTML and in SVG.
pub fn escaped(text: &str) -> impl Display {
    fmt::from_fn(move |f| {
        text.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            // XML has no way at all to write these.
            '\u{fffe}' | '\u{ffff}' => f.write_char(char::REPLACEMENT_CHARACTER),
            c if c.is_control() && c != '\n' => f.write_char(char::REPLACEMENT_CHARACTER),
            c => f.write_char(c),
        })
    })
}

fn class(name: &str) -> impl Display {
    fmt::from_fn(move |f| if name.is_empty() { Ok(()) } else { write!(f, " class=\"{name}\"") })
}

pub fn rect(f: &mut Formatter, kind: &str, x: Range<f64>, y: Range<f64>) -> fmt::Result {
    let (kind, width, height) = (class(kind), x.end - x.start, y.end - y.start);
    let (x, y) = (x.start, y.start);
    write!(f, r#"<rect{kind} x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}"/>"#)
}

pub fn line(f: &mut Formatter, kind: &str, x: f64, y: Range<f64>) -> fmt::Result {
    writeln!(f, r#"<path{} d="M{x:.1} {:.1}V{:.1}"/>"#, class(kind), y.start, y.end)
}

pub fn text(f: &mut Formatter, kind: &str, x: f64, y: f64, words: &str) -> fmt::Result {
    write!(f, r#"<text{} x="{x:.1}" y="{y:.1}">{}</text>"#, class(kind), escaped(words))
}

/// Text that reads upwards.
pub fn upright_text(f: &mut Formatter, x: f64, y: f64, words: &str) -> fmt::Result {
    let words = escaped(words);
    write!(
        f,
        r#"<text class="small" transform="translate({x:.1} {y:.1})rotate(-90)">{words}</text>"#
    )
}

pub fn diamond(f: &mut Formatter, x: f64, y: f64) -> fmt::Result {
    writeln!(f, r#"<path class="diamond" d="M{x:.1} {:.1}l6 7-6 7-6-7z"/>"#, y - 7.0)
}
