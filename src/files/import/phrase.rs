//! A header or a cell as words, and those words in English.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::text;
use super::vocabulary::headers;
use super::vocabulary::languages::{COMPOUNDING, JOINTS, LINKING, NOUN_FIRST};

type Dictionary = HashMap<&'static str, &'static str>;

static ROMANCE: LazyLock<Dictionary> = LazyLock::new(|| dictionary(NOUN_FIRST));
static GERMANIC: LazyLock<Dictionary> = LazyLock::new(|| dictionary(COMPOUNDING));

/// Bounds the search for a compound's parts. A judgement: `Vorgangsrüstzeit` has three.
const MOST_PARTS: usize = 4;

fn dictionary(entries: &[(&'static str, &'static str)]) -> Dictionary {
    let mut dictionary = Dictionary::new();
    for &(english, words) in entries {
        dictionary.extend(words.split_whitespace().map(|word| (word, english)));
    }
    dictionary
}

/// A text's words run together, as the vocabulary has them.
pub fn key(text: &str) -> String {
    words(text).concat()
}

/// In lower case and without accents. `JobID2` is three words.
pub fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut before = ' ';
    for c in text::plain(text).chars() {
        if (before.is_lowercase() && c.is_uppercase()) || before.is_numeric() != c.is_numeric() {
            spaced.push(' ');
        }
        if c == '/' {
            spaced.push_str(" per ");
        } else if c == '%' {
            spaced.push_str(" pct ");
        } else if c == '°' {
            spaced.push('o');
        } else if c.is_alphanumeric() {
            spaced.extend(c.to_lowercase());
        } else {
            spaced.push(' ');
        }
        before = c;
    }
    let spaced =
        headers::RESPELLINGS.iter().fold(spaced, |text, (from, to)| text.replace(from, to));
    text::without_accents(&spaced).split_whitespace().map(str::to_owned).collect()
}

/// A header translated word for word, in the order in which it was written.
pub struct Translation {
    pub words: Vec<String>,
    /// Whether they are of a language that puts the noun before what describes it.
    pub is_noun_first: bool,
}

/// A word that no dictionary has stays as it is.
pub fn in_english(written: &[String]) -> Translation {
    let mut words = Vec::new();
    let mut is_noun_first = false;
    for (index, word) in written.iter().enumerate() {
        // At the end, `d` is a unit and `A` part of a name.
        if index + 1 == written.len() && word.len() == 1 {
            words.push(word.clone());
        } else if LINKING.contains(&word.as_str()) && written.len() > 1 {
            continue;
        } else if let Some(&english) = ROMANCE.get(word.as_str()) {
            is_noun_first = true;
            words.push(english.to_owned());
        } else {
            let parts = compound(word, MOST_PARTS).or_else(|| with_unit(word));
            let parts = parts.unwrap_or_else(|| vec![word]);
            words.extend(parts.into_iter().map(str::to_owned));
        }
    }
    Translation { words, is_noun_first }
}

/// In capitals, as in `ESTSETHOURS`, nothing shows where the unit begins.
fn with_unit(word: &str) -> Option<Vec<&str>> {
    headers::JOINED_UNITS.iter().find_map(|unit| {
        let rest = word.strip_suffix(unit)?;
        if rest.is_empty() { None } else { Some(vec![rest, unit]) }
    })
}

/// `None` unless every part of the word is known.
fn compound(word: &str, most_parts: usize) -> Option<Vec<&'static str>> {
    if let Some(&english) = GERMANIC.get(word) {
        return Some(vec![english]);
    }
    if most_parts == 1 {
        return None;
    }
    word.char_indices().rev().find_map(|(at, _)| {
        let &first = GERMANIC.get(&word[..at])?;
        let mut rests = JOINTS.iter().filter_map(|joint| word[at..].strip_prefix(joint));
        let rest = rests.find_map(|rest| compound(rest, most_parts - 1))?;
        Some([vec![first], rest].concat())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_and_compounds_are_put_into_english() {
        for (text, english) in [
            ("Fecha de entrega", "date delivery"),
            ("Temps d'attente (d)", "time delay d"),
            ("Bewerkingstijd", "operation time"),
            ("Vorgangsrüstzeit", "operation setup time"),
            ("SETUPMINS", "setup mins"),
            ("Werkstoff", "werkstoff"),
        ] {
            assert_eq!(in_english(&words(text)).words.join(" "), english);
        }
    }

    #[test]
    fn no_word_has_two_translations_or_a_spelling_that_no_header_could_have() {
        for entries in [NOUN_FIRST, COMPOUNDING] {
            let all: Vec<_> = entries.iter().flat_map(|it| it.1.split_whitespace()).collect();
            assert_eq!(all.len(), dictionary(entries).len());
            for word in all {
                assert_eq!(key(word), word);
            }
        }
    }
}
