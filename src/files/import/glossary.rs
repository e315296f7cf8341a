//! The meaning of a status or a priority: the user's word for it, or else the vocabulary's.

use super::options::Definition;
use super::phrase;
use super::vocabulary::{Sense, Status, Urgency};

/// SAP lists several status codes in one cell, as in `REL PRT CNF`. They have up to four letters.
const LONGEST_CODE: usize = 4;

#[derive(Clone, Copy)]
pub struct Glossary<'a>(pub &'a [Definition]);

impl Glossary<'_> {
    pub fn status(self, text: &str) -> Option<Status> {
        let status = |text: &str| self.sense(text)?.status();
        if let Some(status) = status(text) {
            return Some(status);
        }
        let is_code =
            |word: &str| word.chars().count() <= LONGEST_CODE && word == word.to_uppercase();
        let is_list_of_codes = text.split(' ').all(is_code) && !text.starts_with("NOT ");
        if !is_list_of_codes {
            return None;
        }
        text.split(' ').filter_map(status).max()
    }

    pub fn urgency(self, text: &str) -> Option<Urgency> {
        match self.sense(text)? {
            Sense::Urgency(urgency) => Some(urgency),
            Sense::Status(_) => None,
        }
    }

    /// A number may stand before the word, as in `3 - Released`.
    fn sense(self, text: &str) -> Option<Sense> {
        let own = self.0.iter().rev().find(|gloss| gloss.word.eq_ignore_ascii_case(text));
        let known = || Sense::of(phrase::key(text).trim_start_matches(char::is_numeric));
        own.map(|gloss| gloss.sense).or_else(known)
    }
}
