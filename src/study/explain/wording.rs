//! Pieces that the explanations' sentences share.

use crate::shop::{JobId, Objective, OpId, Shop, Time, Value};
use crate::solve::proof::Overload;
use crate::words;

/// How many jobs a sentence names before it counts the rest.
pub const MOST_NAMED: usize = 5;

pub fn job_names(shop: &Shop, jobs: impl IntoIterator<Item = JobId>) -> String {
    words::named("job", jobs.into_iter().map(|job| &shop.job(job).name), MOST_NAMED)
}

/// "40 min to change to white".
pub fn changing(shop: &Shop, op: OpId, changeover: Time) -> String {
    let family = shop.op(op).family.as_deref().unwrap_or_default();
    format!("{} to change to {family}", shop.short_length(changeover))
}

/// "Mill is 6 short", or "A and B together are 6 short".
pub fn shortage(shop: &Shop, overload: &Overload) -> String {
    let verb = if overload.resource(shop).is_some() { "is" } else { "together are" };
    format!("{} {verb} {} short", overload.place(shop), shop.length(overload.excess()))
}

/// What plans of the shop differ in, to follow "the" or "every".
pub fn what_plans_decide(shop: &Shop) -> &'static str {
    if shop.has_choice() { "choice of machines and order of work" } else { "order of work" }
}

/// A value of the shop's objective, with its unit where it has one.
pub fn amount(shop: &Shop, value: Value) -> String {
    match shop.objective {
        Objective::TardyJobs | Objective::WeightedTardiness => value.to_string(),
        _ => shop.length(value.to_time()),
    }
}
