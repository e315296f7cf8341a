//! Tardiness against the review period: the manager's trade-off.

use super::risk::Contender;
use crate::figures::round_step;
use crate::floor::Review;
use crate::shop::{Shop, Time};

/// How many periods a sweep tries unless it is told which.
const PERIODS: usize = 4;
/// The periods of a dated shop: a week, two days, a day, a shift and half a shift.
const USUAL_HOURS: [i64; 5] = [168, 48, 24, 8, 4];

/// The contender with no review, with each period from the longest, and with a review at each
/// arrival if jobs arrive. [`risk`](super::risk()) then compares them on the same draws.
pub fn sweep(shop: &Shop, contender: &Contender, periods: &[Time]) -> Vec<Contender> {
    let mut periods =
        if periods.is_empty() { usual_periods(shop, contender) } else { periods.into() };
    periods.sort_unstable_by(|a, b| b.cmp(a));
    periods.dedup();
    let jobs_arrive =
        shop.variability().arrivals.is_some() || shop.jobs().keys().any(|job| !shop.is_known(job));
    let mut reviews = vec![Review::Never];
    reviews.extend(periods.into_iter().map(Review::Every));
    if jobs_arrive {
        reviews.push(Review::Arrival);
    }
    reviews.into_iter().map(|review| Contender { review, ..contender.clone() }).collect()
}

/// Round periods, from about half the span of the lists downwards.
fn usual_periods(shop: &Shop, contender: &Contender) -> Vec<Time> {
    let ends = contender.lists.0.iter_enumerated().flat_map(|(machine, list)| {
        let expected = move |op| shop.expected_on(op, machine).unwrap_or_default();
        list.iter().map(move |entry| entry.expected_arrival + expected(entry.op))
    });
    let span = ends.fold(shop.now() + Time::MINUTE, Time::max) - shop.now();
    if shop.clock().is_some() && span > Time::DAY * 2 {
        let shorter = USUAL_HOURS.map(Time::units).into_iter().filter(|&p| p < span);
        return shorter.take(PERIODS).collect();
    }
    let first = round_step(span.to_f64() / 3.0);
    let periods = std::iter::successors(Some(first), |period| Some(round_step(period / 3.0)));
    periods.take(PERIODS).map(Time::nearest).collect()
}
