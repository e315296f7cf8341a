//! The form in which names are kept and compared.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// ASCII and the usual accented letters, which no normalisation changes.
fn is_simple(c: char) -> bool {
    matches!(c, ' '..='~' | 'À'..='ÿ')
}

/// Text without what the eye cannot see: stray and odd spaces, and decomposed accents.
pub fn tidy(text: &str) -> Cow<'_, str> {
    let text = text.trim();
    let is_one_word = text.bytes().all(|byte| byte.is_ascii_graphic());
    if is_one_word || text.chars().all(is_simple) && !text.contains("  ") {
        return text.into();
    }
    let invisible = |c: &char| "\u{feff}\u{200b}\u{200e}\u{200f}\u{2060}\u{ad}".contains(*c);
    let composed: String = text.chars().filter(|c| !invisible(c)).nfc().collect();
    composed.split_whitespace().collect::<Vec<_>>().join(" ").into()
}

/// Text with full-width digits and typographic signs in their plain forms.
pub fn plain(text: &str) -> Cow<'_, str> {
    if text.chars().all(is_simple) {
        return text.into();
    }
    let sign = |c| match c {
        '\u{2010}'..='\u{2014}' | '\u{2212}' => '-',
        '\u{2018}' | '\u{2019}' => '\'',
        '\u{201c}' | '\u{201d}' => '"',
        _ => c,
    };
    // A fraction's digits would join the ones before it: 1½ is not 11/2.
    text.replace(['¼', '½', '¾'], "?").nfkc().map(sign).collect::<String>().into()
}

/// Two names with the same key are one name. Some programs write the number 3 as `3.0`.
pub fn key(name: &str) -> String {
    let whole = name.strip_suffix(".0").filter(|n| n.bytes().all(|byte| byte.is_ascii_digit()));
    let name = whole.unwrap_or(name);
    if name.bytes().all(|byte| byte.is_ascii_graphic()) {
        return name.to_ascii_lowercase();
    }
    if name.contains(['¼', '½', '¾']) { name.to_lowercase() } else { plain(name).to_lowercase() }
}

/// What the names of like machines share: `M` of `M1`, and `Lathe ` of `Lathe B`.
pub fn stem(name: &str) -> Option<&str> {
    let without_number = name.trim_end_matches(|c: char| c.is_ascii_digit());
    if without_number != name {
        return Some(without_number);
    }
    let without_letter = name.strip_suffix(|c: char| c.is_ascii_alphabetic())?;
    if without_letter.ends_with([' ', '-', '_']) { Some(without_letter) } else { None }
}

/// `durée` as `duree`.
pub fn without_accents(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let is_accent = |c: &char| ('\u{300}'..='\u{36f}').contains(c);
    text.nfd().filter(|c| !is_accent(c)).nfc().collect::<String>().into()
}

/// The parts between any of the marks, trimmed, and without the empty ones.
pub fn split<'a>(text: &'a str, marks: &[&str]) -> Vec<&'a str> {
    let mut parts = vec![text];
    for mark in marks {
        parts = parts.into_iter().flat_map(|part| part.split(mark)).collect();
    }
    parts.into_iter().map(str::trim).filter(|part| !part.is_empty()).collect()
}

pub fn has_digit(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
}

pub fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}
