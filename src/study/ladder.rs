//! The price of calm: what a few changes to the lists win back, and what more would.

use crate::plan::{ChangeCounts, Method, Plan, Reference, Revision};
use crate::shop::{Shop, Value};
use crate::solve::{self, NoPlan, Options, Solution};
use crate::stop::Stop;

/// A judgement: few enough to take in at a glance.
const MOST_RUNGS: usize = 6;

/// A plan that has passed the check.
#[derive(Clone, Debug, PartialEq)]
pub struct Rung {
    pub changes: ChangeCounts,
    /// The shop's objective, against its goals.
    pub value: Value,
    pub plan: Plan,
}

#[derive(Clone, Debug)]
pub struct Ladder {
    /// Never empty. Each has more changes and a lower value than the one before.
    pub rungs: Vec<Rung>,
    /// The best plan found, which has the value of the last rung, with its bound.
    pub best: Solution,
}

/// Finds a few rungs, from the calmest plan to the best. `on_rungs` is shown them all whenever they
/// change, and once stopped it returns those that it has. Of the options, `start` may be left out.
pub fn ladder(
    shop: &Shop,
    reference: &Reference,
    options: &Options,
    stop: &Stop,
    on_rungs: &mut dyn FnMut(&[Rung]),
) -> Result<Ladder, NoPlan> {
    let method = if options.method == Method::Tabu { Method::Tabu } else { Method::Best };
    let options =
        Options { method, reference: Some(reference.clone()), tidy: false, ..options.clone() };
    let rung = |plan: Plan| Rung {
        changes: Revision::of(shop, reference, &plan).counts(),
        value: plan.value(shop),
        plan,
    };
    let most = options.max_changes.unwrap_or(usize::MAX);
    let mut shown = Vec::new();
    let mut rungs = Vec::new();
    let best = solve::trade_offs(shop, &options, stop, &mut |found| {
        let points = found.points().map(|(changed, value)| Point { changed, value });
        let points = shortlist(points.filter(|point| point.changed <= most).collect());
        if points != shown {
            let plans = points.iter().filter_map(|point| found.plan(point.changed));
            rungs = undominated(plans.map(rung).collect(), Rung::point);
            shown = points;
            on_rungs(&rungs);
        }
    })?;
    let last_shown: Vec<_> = rungs.iter().map(Rung::point).collect();
    rungs.insert(0, rung(best.plan.clone()));
    rungs = undominated(rungs, Rung::point);
    if !rungs.iter().map(Rung::point).eq(last_shown) {
        on_rungs(&rungs);
    }
    Ok(Ladder { rungs, best })
}

/// A rung without its plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Point {
    changed: usize,
    value: Value,
}

impl Rung {
    fn point(&self) -> Point {
        Point { changed: self.changes.changed, value: self.value }
    }
}

/// The Pareto front of changes and value, fewest changes first.
fn undominated<T>(mut all: Vec<T>, point: impl Fn(&T) -> Point) -> Vec<T> {
    all.sort_by_key(&point);
    all.dedup_by(|later, kept| point(later).value >= point(kept).value);
    all
}

/// The two ends of the front, and the points between that add most area to its staircase.
fn shortlist(points: Vec<Point>) -> Vec<Point> {
    let mut points = undominated(points, |&point| point);
    while points.len() > MOST_RUNGS {
        let areas = points.array_windows().map(area_of_middle).enumerate();
        let least = areas.min_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(0, |(index, _)| index);
        points.remove(least + 1);
    }
    points
}

/// Changes count on a logarithmic scale, since the first few matter most.
fn area_of_middle([before, middle, after]: &[Point; 3]) -> f64 {
    let width = ((after.changed + 1) as f64 / (middle.changed + 1) as f64).ln();
    let height = (before.value - middle.value).to_f64();
    height * width
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::check;
    use crate::testing::{in_job_order, shop, t};

    #[test]
    fn each_rung_buys_a_better_value_with_more_changes() {
        let shop = shop(&[
            "add 1 A:1 due 4",
            "add 2 A:1 due 3",
            "add 3 A:1 due 2",
            "add 4 A:1 due 1",
            "objective total-tardiness",
        ]);
        let reference = Reference::of(&shop, &in_job_order(&shop));
        let mut shown = Vec::new();
        let found =
            ladder(&shop, &reference, &Options::default(), &Stop::default(), &mut |rungs| {
                shown.push(rungs.to_vec());
            });
        let Ladder { rungs, best } = found.unwrap();
        let points: Vec<_> = rungs.iter().map(Rung::point).collect();
        let point = |(changed, late)| Point { changed, value: t(late).into() };
        assert_eq!(points, [(0, 4), (1, 2), (2, 1), (3, 0)].map(point));
        assert!(best.optimal && rungs.iter().all(|rung| check(&shop, &rung.plan).is_ok()));
        assert_eq!(shown[0].len(), 1, "the retimed lists come before any search");
    }

    #[test]
    fn a_long_front_keeps_its_ends_and_its_steepest_step() {
        let value = |changed: i64| t(if changed < 7 { 200 } else { 100 } - changed).into();
        let points =
            shortlist((0..40).map(|n| Point { changed: n as usize, value: value(n) }).collect());
        let changes: Vec<_> = points.iter().map(|point| point.changed).collect();
        assert_eq!((changes.len(), changes[0], changes[MOST_RUNGS - 1]), (MOST_RUNGS, 0, 39));
        assert!(changes.contains(&7));
    }
}
