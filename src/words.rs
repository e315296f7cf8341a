//! Small pieces of English that messages share.

use std::fmt::Display;

use textwrap::{Options, WordSeparator, WordSplitter, WrapAlgorithm};

/// "1 job", "3 jobs".
pub fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}

/// "1, 3 and 5"; past `most` items, "1, 3 and 12 more".
pub fn list<T: Display>(items: impl IntoIterator<Item = T>, most: usize) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    let rest = items.count();
    if rest > 0 {
        shown.push(format!("{rest} more"));
    }
    match shown.split_last() {
        Some((last, head)) if !head.is_empty() => format!("{} and {last}", head.join(", ")),
        _ => shown.concat(),
    }
}

/// "job 3", "jobs 1 and 3".
pub fn named<T: Display>(noun: &str, items: impl IntoIterator<Item = T>, most: usize) -> String {
    let items: Vec<T> = items.into_iter().collect();
    format!("{noun}{} {}", if items.len() == 1 { "" } else { "s" }, list(items, most))
}

/// "; did you mean X?" for the known name closest to a mistyped one, or nothing.
pub fn suggestion<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    /// A Jaro–Winkler similarity, from 0 to 1. A judgement.
    const CLOSE: f64 = 0.8;
    let typed = typed.to_lowercase();
    let rated = |name: &'a str| (strsim::jaro_winkler(&typed, &name.to_lowercase()), name);
    match known.into_iter().map(rated).max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((likeness, name)) if likeness > CLOSE => suggesting(name),
        _ => String::new(),
    }
}

/// The same for a name that has been chosen already.
pub fn suggesting(name: &str) -> String {
    format!("; did you mean {name}?")
}

/// Breaks a sentence into lines, keeping names such as `WO-17` whole and hours with their unit.
pub fn wrap(sentence: &str, width: usize) -> Vec<String> {
    const NO_BREAK_SPACE: &str = "\u{a0}";
    let mut tied = String::new();
    for (place, word) in sentence.split(' ').enumerate() {
        if place > 0 {
            let is_unit = word.trim_end_matches(|c: char| c.is_ascii_punctuation()) == "h";
            tied += if is_unit { NO_BREAK_SPACE } else { " " };
        }
        tied += word;
    }
    let options = Options::new(width.max(1))
        .word_separator(WordSeparator::AsciiSpace)
        .word_splitter(WordSplitter::NoHyphenation)
        .wrap_algorithm(WrapAlgorithm::FirstFit);
    textwrap::wrap(&tied, options).iter().map(|line| line.replace(NO_BREAK_SPACE, " ")).collect()
}

/// Users' text made safe to print: control characters, which start escape sequences, are replaced.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c }).collect()
}

/// A phrase as the start of a sentence.
pub fn capitalised(phrase: &str) -> String {
    let mut letters = phrase.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// "1st", "12th", "23rd".
pub fn ordinal(place: usize) -> String {
    let ending = match (place % 100 / 10, place % 10) {
        (1, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{place}{ending}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_read_as_english() {
        assert_eq!(list([1], 3), "1");
        assert_eq!(list([1, 3, 5], 3), "1, 3 and 5");
        assert_eq!(list(1..=9, 2), "1, 2 and 7 more");
        assert_eq!(named("job", [1, 3], 5), "jobs 1 and 3");
    }

    #[test]
    fn names_and_units_are_not_broken() {
        assert_eq!(wrap("job WO-17 is 2.5 h late", 8), ["job", "WO-17 is", "2.5 h", "late"]);
    }

    #[test]
    fn only_a_close_name_is_suggested() {
        assert_eq!(suggestion("papr", ["paper", "rescue"]), "; did you mean paper?");
        assert_eq!(suggestion("xyz", ["paper"]), "");
    }
}
