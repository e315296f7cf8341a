//! The lines that both of LEKIN's files are made of.

use crate::shop::Invalid;

/// A line of the form `Key: value`.
pub struct KeyLine<'a> {
    pub line: usize,
    /// In lower case.
    pub key: String,
    pub value: &'a str,
}

pub fn key_lines(text: &str) -> impl Iterator<Item = KeyLine<'_>> {
    let lines = (1..).zip(text.lines().map(str::trim));
    let lines = lines.filter(|(_, text)| !text.is_empty() && !text.starts_with(['#', '`']));
    lines.map(|(line, text)| {
        let (key, value) = text.split_once(':').unwrap_or((text, ""));
        KeyLine { line, key: key.trim().to_lowercase(), value: value.trim() }
    })
}

pub fn unknown(key: &str) -> Invalid {
    Invalid::new(format!("\"{key}\" is not a field of LEKIN's here"))
}
