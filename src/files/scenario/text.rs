//! A scenario file as text: its encoding, how it begins, and whether it has comments.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8};
use ron::extensions::Extensions;

use super::ScenarioError;

/// The dialect of all our files, in which an optional value needs no `Some`.
pub fn ron() -> ron::Options {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME)
}

/// The number of the line that holds a byte, from 1.
pub fn line_at(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
}

/// The number of the first line that holds the word, or else 1.
pub fn first_line_with(text: &str, word: &str) -> usize {
    line_at(text, text.find(word).unwrap_or_default())
}

/// RON is UTF-8, but a byte-order mark is believed. Other code pages could only be guessed.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, ScenarioError> {
    let (text, _, is_malformed) = UTF_8.decode(bytes);
    if !is_malformed {
        // RON would take a comment to run on past a bare carriage return.
        return Ok(if text.contains('\n') { text } else { text.replace('\r', "\n").into() });
    }
    let encoding = Encoding::for_bom(bytes).map_or(UTF_8, |(encoding, _)| encoding).name();
    let line = first_line_with(&text, "\u{fffd}");
    let why = format!("this is not {encoding} text; save the file as UTF-8");
    Err(ScenarioError::Invalid { line, why })
}

/// Whether the file opens as a RON structure does: `(version:`, after any comments.
pub fn is_scenario(bytes: &[u8]) -> bool {
    const ENOUGH: usize = 1 << 16;
    let (text, ..) = UTF_8.decode(&bytes[..bytes.len().min(ENOUGH)]);
    let text = text.replace('\r', "\n");
    let text = skip_blank(&text);
    if text.starts_with("#![enable") {
        return true;
    }
    let structure = skip_blank(text.strip_prefix("Scenario").unwrap_or(text));
    let Some(fields) = structure.strip_prefix('(') else { return false };
    let after_name = skip_blank(fields).trim_start_matches(|c: char| c.is_lowercase() || c == '_');
    skip_blank(after_name).starts_with(':')
}

/// The text from its first character outside white space and comments.
pub(super) fn skip_blank(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let end = match text.get(..2) {
            Some("//") => "\n",
            Some("/*") => "*/",
            _ => return text,
        };
        text = text[2..].split_once(end).map_or("", |(_, rest)| rest);
    }
}

/// Whether writing the scenario again would lose comments.
pub fn has_comments(bytes: &[u8]) -> bool {
    let (whole, ..) = UTF_8.decode(bytes);
    let mut text = &*whole;
    // Outside a string, a slash can only open a comment.
    while let Some(at) = text.find(['/', '"']) {
        let before = &text[..at];
        let rest = &text[at + 1..];
        if text[at..].starts_with('/') {
            return true;
        }
        // A raw string, `r#"…"#`, ends with as many hashes as it begins with.
        let unfenced = before.trim_end_matches('#');
        text = if unfenced.ends_with('r') {
            let fence = format!("\"{}", &before[unfenced.len()..]);
            rest.split_once(&fence).map_or("", |(_, after)| after)
        } else {
            after_string(rest)
        };
    }
    false
}

/// What follows the closing quote of a string that has been opened.
fn after_string(text: &str) -> &str {
    let mut chars = text.chars();
    while let Some(c) = chars.next().filter(|&c| c != '"') {
        if c == '\\' {
            chars.next();
        }
    }
    chars.as_str()
}
