//! The role that a header's words speak for, and how strongly.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::vocabulary::{MEANINGS, Role, Unit, any_fits, headers};

/// Of two columns with one role, the lower is taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    /// How many `|` stand before the word among its role's headers.
    tier: usize,
    /// `Job ID` goes before `Job`, and that before `Job name`.
    pub form: u8,
}

/// A role that a header speaks for, and how strongly.
#[derive(Clone, Copy, Debug)]
pub struct Claim {
    pub role: Role,
    pub rank: Rank,
}

/// Each known header's role and tier.
static ROLES: LazyLock<HashMap<&str, (Role, usize)>> = LazyLock::new(|| {
    let mut roles = HashMap::new();
    for meaning in MEANINGS {
        for (tier, headers) in meaning.headers.split('|').enumerate() {
            roles.extend(headers.split_whitespace().map(|header| (header, (meaning.role, tier))));
        }
    }
    roles
});

/// `key` lacks the unit, whereas `last_word` may be it.
pub fn claim_beside_unit(key: &str, unit: Option<Unit>, last_word: &str) -> Option<Claim> {
    if headers::MASSES.contains(&last_word) {
        return None;
    }
    let named = claim_of(key);
    let Some(unit) = unit else { return named };
    let is_timed =
        |claim: &Claim| Role::LENGTHS.contains(&claim.role) || Role::MOMENTS.contains(&claim.role);
    // The last letter of `Machine(s)` is no unit.
    if named.is_some_and(|claim| is_timed(&claim) || last_word == "s") {
        return named;
    }
    // `Hours` and `Machine hours` are what their unit makes them, but `Day` is not.
    if unit == Unit::Days {
        let elapses = |claim: &Claim| matches!(claim.role, Role::Wait | Role::Queue | Role::Lead);
        return claim_of(&format!("{key}time")).filter(elapses);
    }
    if key.is_empty() {
        return Some(Claim { role: Role::Duration, rank: Rank { tier: 0, form: 3 } });
    }
    claim_of(&format!("{key}time")).filter(is_timed)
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

pub fn claim_of(key: &str) -> Option<Claim> {
    if let Some(role) = end_of_changeover(key) {
        return Some(Claim { role, rank: Rank::default() });
    }
    if any_fits(headers::WITH_SETUP, key) {
        return Some(Claim { role: Role::Duration, rank: Rank { tier: 2, form: 0 } });
    }
    if any_fits(headers::SETUP, key) && any_fits(headers::ABOUT_SETUP, key) {
        return None;
    }
    let telltale = headers::TELLTALES.iter().find(|(_, patterns)| any_fits(patterns, key));
    if let Some(&(role, _)) = telltale {
        return Some(Claim { role, rank: Rank::default() });
    }
    if let Some(claim) = claim_with_ending(key) {
        return Some(claim);
    }
    let mut claim = without_beginning(key).find_map(claim_with_ending).or_else(|| {
        // As in `Est. total time`.
        let claim = without_beginning(key).flat_map(without_beginning).find_map(claim_with_ending);
        claim.filter(|claim| claim.role == Role::Duration)
    })?;
    // A total goes after the run time that it holds.
    claim.rank.form += 1 + u8::from(claim.role == Role::Duration && any_fits(headers::TOTAL, key));
    // `Job order` is a job, but `Operation order` is its place in the route.
    if claim.role == Role::Job && key.ends_with("order") {
        claim.role = Role::Step;
    }
    Some(claim)
}

/// The key, less each of the words that it may begin with.
pub fn without_beginning(key: &str) -> impl Iterator<Item = &str> {
    headers::BEGINNINGS.iter().filter_map(|beginning| key.strip_prefix(beginning))
}

/// `From family`, or `Setup group to`.
fn end_of_changeover(key: &str) -> Option<Role> {
    let is_family = |rest: &str| {
        any_fits(headers::LIKE_FAMILY, rest)
            || any_fits(headers::SETUP, rest)
            || headers::CHANGED_OVER.contains(&rest)
    };
    let fits = |word: &&str| {
        // These only begin like `to`.
        let is_longer_word = key.starts_with("tool") || key.starts_with("tot");
        let after = if is_longer_word { None } else { key.strip_prefix(word) };
        after.or(key.strip_suffix(word)).is_some_and(is_family)
    };
    let mut ends = headers::ENDS_OF_CHANGEOVER.iter();
    ends.find(|(_, words)| words.iter().any(fits)).map(|&(role, _)| role)
}

fn claim_with_ending(key: &str) -> Option<Claim> {
    let find = |key: &str, form| {
        let &(role, tier) = ROLES.get(key)?;
        Some(Claim { role, rank: Rank { tier, form } })
    };
    let without = |endings: &[&str], form| {
        endings.iter().find_map(|ending| find(key.strip_suffix(ending)?, form))
    };
    find(key, 1)
        .or_else(|| without(headers::ID_ENDINGS, 0))
        .or_else(|| without(headers::NAME_ENDINGS, 2))
}

pub fn numbered(words: &[String]) -> Option<(Role, u32)> {
    let (at, number) = words.iter().enumerate().find_map(|(at, w)| Some((at, w.parse().ok()?)))?;
    let key = words[..at].concat() + &words[at + 1..].concat();
    let role = claim_of(&key)?.role;
    matches!(role, Role::Machine | Role::Duration | Role::Setup).then_some((role, number))
}
