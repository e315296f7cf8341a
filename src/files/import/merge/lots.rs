//! Lots that were split in the scenario, and that the export has whole.

use std::collections::BTreeMap;

use super::routes;
use crate::shop::{JobId, JobSpec, Quantity, Shop};

/// The parts of each such lot. A part is a job that the export lacks, named as `split` names it,
/// whose route is the end of the lot's.
pub fn parts(old: &Shop, export: &Shop) -> BTreeMap<JobId, Vec<JobId>> {
    let mut parts = BTreeMap::<_, Vec<_>>::new();
    for (job, _) in
        old.jobs().iter_enumerated().filter(|(_, it)| export.job_named(&it.name).is_none())
    {
        let mut names = std::iter::successors(Some(&*old.job(job).name), |name| split_from(name));
        let lot = names.find(|name| export.job_named(name).is_some());
        if let Some(lot) = lot.and_then(|name| old.job_named(name))
            && is_end_of(old, job, lot)
        {
            parts.entry(lot).or_default().push(job);
        }
    }
    parts
}

/// `3`, of `3-2`.
fn split_from(name: &str) -> Option<&str> {
    let (lot, number) = name.rsplit_once('-')?;
    number.parse::<usize>().is_ok_and(|number| number >= 2).then_some(lot)
}

fn is_end_of(shop: &Shop, part: JobId, lot: JobId) -> bool {
    let part = shop.spec(part).route;
    let lot = shop.spec(lot).route;
    let mut pairs = part.iter().rev().zip(lot.iter().rev());
    part.len() <= lot.len() && pairs.all(|(a, b)| routes::is_same_step(shop, a, b))
}

/// The lot with its parts' pieces in it again.
pub fn with_whole_quantity(old: &Shop, lot: JobId, parts: &[JobId]) -> JobSpec {
    let pieces = |&job: &JobId| old.job(job).quantity.map(Quantity::to_f64);
    let whole: Option<f64> = parts.iter().chain([&lot]).map(pieces).sum();
    JobSpec { quantity: whole.and_then(|whole| Quantity::from_f64(whole).ok()), ..old.spec(lot) }
}

/// `3 (with 3-2, whose progress is dropped)`.
pub fn describe(old: &Shop, lot: JobId, parts: &[JobId]) -> String {
    let describe = |&part: &JobId| {
        let job = old.job(part);
        let has_started = old.progress().range(job.ops.span()).next().is_some();
        format!("{}{}", job.name, if has_started { ", whose progress is dropped" } else { "" })
    };
    let parts: Vec<_> = parts.iter().map(describe).collect();
    format!("{} (with {})", old.job(lot).name, parts.join("; "))
}
