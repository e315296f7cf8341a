//! Pieces that the explanations' sentences share.

use crate::shop::{JobId, Objective, Shop, Value};
use crate::words;

/// How many jobs a sentence names before it counts the rest.
pub const MOST_NAMED: usize = 5;

pub fn job_names(shop: &Shop, jobs: impl IntoIterator<Item = JobId>) -> String {
    words::named("job", jobs.into_iter().map(|job| &shop.job(job).name), MOST_NAMED)
}

pub fn capitalised(clause: &str) -> String {
    let mut letters = clause.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// A value of the shop's objective, with its unit where it has one.
pub fn amount(shop: &Shop, value: Value) -> String {
    match shop.objective {
        Objective::TardyJobs | Objective::WeightedTardiness => value.to_string(),
        _ => shop.length(value.to_time()),
    }
}
