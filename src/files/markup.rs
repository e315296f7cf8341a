//! What pages and charts share: `maud` escapes their text, and this makes the rest of it safe.

use maud::Markup;

/// The text of a file. No name in it can hold what XML cannot write, or turn the text after it round.
pub fn document(markup: Markup) -> String {
    let safe = |c: char| match c {
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => None,
        '\u{fffe}' | '\u{ffff}' => Some(char::REPLACEMENT_CHARACTER),
        c if c.is_control() && !matches!(c, '\n' | '\r') => Some(char::REPLACEMENT_CHARACTER),
        c => Some(c),
    };
    markup.into_string().chars().filter_map(safe).collect()
}
