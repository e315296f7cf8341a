//! The role that a header's words claim for its column, and the rank of that claim.
//!
//! A `key` is a header's words run together, as `phrase::key` gives them.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::vocabulary::{ROLE_TABLE, Role, Unit, headers, matches_any};

/// Of two columns that claim one role, the one with the lower rank gets it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClaimRank {
    /// How many `|` stand before the word among its role's headers.
    tier: usize,
    /// Within a tier, how far the header is from an identifier: the sum of the penalties below.
    penalty: u8,
}

// These only put the forms of a header in an order, which is a judgement.
/// `Job ID`.
const AS_IDENTIFIER: u8 = 0;
/// `Job`.
const AS_BARE_WORD: u8 = 1;
/// `Job name`.
const AS_NAME: u8 = 2;
/// `Hours`, which is a duration only by its unit.
const AS_BARE_UNIT: u8 = 3;
/// `Planned duration` ranks after `Duration`.
const FOR_PREFIX: u8 = 1;
/// A total ranks after the run time that it includes.
const FOR_TOTAL: u8 = 1;
/// `Oper./Act.` ranks after any header with one name.
const FOR_SECOND_NAME: u8 = 3;
/// `Duration incl. setup` ranks with the vaguest headers of a duration.
const INCLUDING_SETUP: ClaimRank = ClaimRank { tier: 2, penalty: 0 };

#[derive(Clone, Copy, Debug)]
pub struct RoleClaim {
    pub role: Role,
    pub rank: ClaimRank,
}

impl RoleClaim {
    pub fn strongest(role: Role) -> Self {
        Self { role, rank: ClaimRank::default() }
    }

    /// The claim of the first half of a header such as `Oper./Act.`.
    pub fn as_one_of_two_names(mut self) -> Self {
        self.rank.penalty += FOR_SECOND_NAME;
        self
    }
}

/// `Machine 2`, `Time 2` or `Setup 2`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NumberedRole {
    pub role: Role,
    pub number: u32,
}

/// The claim of each header in the vocabulary, before any penalty.
static KNOWN_HEADERS: LazyLock<HashMap<&str, RoleClaim>> = LazyLock::new(|| {
    let mut claims = HashMap::new();
    for meaning in ROLE_TABLE {
        for (tier, headers) in meaning.headers.split('|').enumerate() {
            let claim = RoleClaim { role: meaning.role, rank: ClaimRank { tier, penalty: 0 } };
            claims.extend(headers.split_whitespace().map(|header| (header, claim)));
        }
    }
    claims
});

/// The claim of a header whose `unit` has been taken off its `key`. `last_word` is the header's
/// last, which may be that unit.
pub fn claim_beside_unit(key: &str, unit: Option<Unit>, last_word: &str) -> Option<RoleClaim> {
    if headers::MASSES.contains(&last_word) {
        return None;
    }
    let by_words = claim_of(key);
    let Some(unit) = unit else { return by_words };
    let is_timed = |claim: &RoleClaim| claim.role.is_length() || claim.role.is_moment();
    // The last letter of `Machine(s)` is no unit.
    if by_words.is_some_and(|claim| is_timed(&claim) || last_word == "s") {
        return by_words;
    }
    // Otherwise the unit stands for the word time: `Machine hours` is `Machine time`.
    let by_unit = claim_of(&format!("{key}time"));
    if unit == Unit::Days {
        // Work is not measured in days, and `Day` alone is no duration.
        return by_unit.filter(|claim| matches!(claim.role, Role::Wait | Role::Queue | Role::Lead));
    }
    if key.is_empty() {
        return Some(RoleClaim {
            role: Role::Duration,
            rank: ClaimRank { tier: 0, penalty: AS_BARE_UNIT },
        });
    }
    by_unit.filter(is_timed)
}

/// The role that the words have without the `Alt.` and the number of `Alt. machine 2`.
pub fn of_alternative(words: &[String], unit: Option<Unit>, last_word: &str) -> Option<Role> {
    let words = words.iter().filter(|word| !word.starts_with(char::is_numeric));
    let key: String = words.map(String::as_str).collect();
    let rests = headers::OTHER_OPTION.iter().filter_map(|word| key.strip_prefix(word));
    let roles = rests.filter_map(|rest| claim_beside_unit(rest, unit, last_word));
    let mut roles = roles.map(|claim| claim.role);
    roles.find(|role| *role == Role::Machine || Role::LENGTHS.contains(role))
}

pub fn claim_of(key: &str) -> Option<RoleClaim> {
    if let Some(role) = end_of_changeover(key) {
        return Some(RoleClaim::strongest(role));
    }
    if matches_any(headers::WITH_SETUP, key) {
        return Some(RoleClaim { role: Role::Duration, rank: INCLUDING_SETUP });
    }
    if matches_any(headers::SETUP, key) && matches_any(headers::ABOUT_SETUP, key) {
        return None;
    }
    let decisive = headers::DECISIVE.iter().find(|(_, patterns)| matches_any(patterns, key));
    if let Some(&(role, _)) = decisive {
        return Some(RoleClaim::strongest(role));
    }
    claim_with_ending(key).or_else(|| claim_with_prefix(key))
}

/// As in `Planned duration`. A duration may have two prefixes: `Est. total time`.
fn claim_with_prefix(key: &str) -> Option<RoleClaim> {
    let after_two = || {
        let claim = without_prefix(key).flat_map(without_prefix).find_map(claim_with_ending);
        claim.filter(|claim| claim.role == Role::Duration)
    };
    let mut claim = without_prefix(key).find_map(claim_with_ending).or_else(after_two)?;
    claim.rank.penalty += FOR_PREFIX;
    if claim.role == Role::Duration && matches_any(headers::TOTAL, key) {
        claim.rank.penalty += FOR_TOTAL;
    }
    // `Job order` is a job, but `Operation order` is its place in the route.
    if claim.role == Role::Job && key.ends_with("order") {
        claim.role = Role::Step;
    }
    Some(claim)
}

/// The key, less each of the words that it may begin with.
pub fn without_prefix(key: &str) -> impl Iterator<Item = &str> {
    headers::PREFIXES.iter().filter_map(|beginning| key.strip_prefix(beginning))
}

/// `From` for a header such as `From family`, and `To` for one such as `Setup group to`.
fn end_of_changeover(key: &str) -> Option<Role> {
    let mut ends = headers::ENDS_OF_CHANGEOVER.iter();
    let (role, _) = ends.find(|(_, words)| words.iter().any(|word| is_family_with(word, key)))?;
    Some(*role)
}

/// Whether the key is a word for a family, with `word` before or after it.
fn is_family_with(word: &str, key: &str) -> bool {
    // These only begin like `to`.
    let is_longer_word = key.starts_with("tool") || key.starts_with("tot");
    let after_word = if is_longer_word { None } else { key.strip_prefix(word) };
    let Some(rest) = after_word.or(key.strip_suffix(word)) else { return false };
    matches_any(headers::LIKE_FAMILY, rest)
        || matches_any(headers::SETUP, rest)
        || headers::CHANGED_OVER.contains(&rest)
}

/// A known header: alone, or with an ending such as `ID` or `name`.
fn claim_with_ending(key: &str) -> Option<RoleClaim> {
    let look_up = |key: &str, penalty| {
        let mut claim = *KNOWN_HEADERS.get(key)?;
        claim.rank.penalty = penalty;
        Some(claim)
    };
    let without = |endings: &[&str], penalty| {
        endings.iter().find_map(|ending| look_up(key.strip_suffix(ending)?, penalty))
    };
    look_up(key, AS_BARE_WORD)
        .or_else(|| without(headers::ID_ENDINGS, AS_IDENTIFIER))
        .or_else(|| without(headers::NAME_ENDINGS, AS_NAME))
}

pub fn numbered(words: &[String]) -> Option<NumberedRole> {
    let (at, number) = words.iter().enumerate().find_map(|(at, w)| Some((at, w.parse().ok()?)))?;
    let key = words[..at].concat() + &words[at + 1..].concat();
    let role = claim_of(&key)?.role;
    let can_be_numbered = matches!(role, Role::Machine | Role::Duration | Role::Setup);
    if can_be_numbered { Some(NumberedRole { role, number }) } else { None }
}
