//! The price of calm: what a few changes to the lists win back, and what more would.

use crate::plan::Method;
use crate::plan::{ChangeCounts, Plan, Reference, Revision};
use crate::shop::{Shop, Value};
use crate::solve::{self, NoPlan, Options, Solution};
use crate::stop::Stop;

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
        let points = shortlist(found.points().filter(|&(changed, _)| changed <= most).collect());
        if points != shown {
            let plans = points.iter().filter_map(|&(changed, _)| found.plan(changed));
            rungs = undominated(plans.map(rung).collect(), Rung::point);
            shown = points;
            on_rungs(&rungs);
        }
    })?;
    let points: Vec<_> = rungs.iter().map(Rung::point).collect();
    rungs.insert(0, rung(best.plan.clone()));
    rungs = undominated(rungs, Rung::point);
    if !rungs.iter().map(Rung::point).eq(points) {
        on_rungs(&rungs);
    }
    Ok(Ladder { rungs, best })
}

impl Rung {
    fn point(&self) -> (usize, Value) {
        (self.changes.changed, self.value)
    }
}

/// Those that none with as few changes equals or beats, by changes.
fn undominated<T>(mut all: Vec<T>, point: impl Fn(&T) -> (usize, Value)) -> Vec<T> {
    all.sort_by_key(&point);
    all.dedup_by(|later, kept| point(later).1 >= point(kept).1);
    all
}

/// The two ends, and the points between that say most. It drops the one that adds least area to
/// the staircase, on a scale where one change to two is as far as ten to twenty.
fn shortlist(points: Vec<(usize, Value)>) -> Vec<(usize, Value)> {
    let mut points = undominated(points, |&point| point);
    while points.len() > MOST_RUNGS {
        let area = |&[before, point, after]: &[(usize, Value); 3]| {
            let width = ((after.0 + 1) as f64 / (point.0 + 1) as f64).ln();
            (before.1 - point.1).to_f64() * width
        };
        let areas = points.array_windows().map(area).enumerate();
        let least = areas.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index);
        points.remove(least + 1);
    }
    points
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
        assert_eq!(points, [(0, 4), (1, 2), (2, 1), (3, 0)].map(|(n, late)| (n, t(late).into())));
        assert!(best.optimal && rungs.iter().all(|rung| check(&shop, &rung.plan).is_ok()));
        assert_eq!(shown[0].len(), 1, "the retimed lists come before any search");
    }

    #[test]
    fn a_long_front_keeps_its_ends_and_its_steepest_step() {
        let value = |changed: i64| t(if changed < 7 { 200 } else { 100 } - changed).into();
        let points = shortlist((0..40).map(|changed| (changed as usize, value(changed))).collect());
        let changes: Vec<_> = points.iter().map(|&(changed, _)| changed).collect();
        assert_eq!((changes.len(), changes[0], changes[MOST_RUNGS - 1]), (MOST_RUNGS, 0, 39));
        assert!(changes.contains(&7));
    }
}
