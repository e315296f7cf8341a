//! Words that count also as a part of a longer name.

#[derive(Clone, Copy)]
pub enum WordPattern {
    Is(&'static str),
    Has(&'static str),
    Starts(&'static str),
    Ends(&'static str),
}

pub fn matches_any(patterns: &[WordPattern], text: &str) -> bool {
    patterns.iter().any(|pattern| match *pattern {
        WordPattern::Is(word) => text == word,
        WordPattern::Has(word) => text.contains(word),
        WordPattern::Starts(word) => text.starts_with(word),
        WordPattern::Ends(word) => text.ends_with(word),
    })
}
