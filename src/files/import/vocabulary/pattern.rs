//! Words that count also as a part of a longer name.

#[derive(Clone, Copy)]
pub enum Pattern {
    Is(&'static str),
    Has(&'static str),
    Starts(&'static str),
    Ends(&'static str),
}

pub fn any_fits(patterns: &[Pattern], text: &str) -> bool {
    patterns.iter().any(|pattern| match *pattern {
        Pattern::Is(word) => text == word,
        Pattern::Has(word) => text.contains(word),
        Pattern::Starts(word) => text.starts_with(word),
        Pattern::Ends(word) => text.ends_with(word),
    })
}
