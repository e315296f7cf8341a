//! The search for few changes to earlier lists.
//!
//! It keeps a front: the best schedule found for each number of changes. Walks go outward from the
//! old lists, allowed ever more changes, and inward from the best schedule, shedding them. Two walks
//! run side by side and meet only at their ends, so threads never change the result.

mod budget;
mod counted;
mod front;
mod propose;
mod tally;
mod target;
mod walk;

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rayon::ThreadPool;

pub use self::budget::WalkBudget;
use self::counted::CountedGraph;
use self::front::{Front, Point, TradeOff};
use self::target::{WalkTarget, Yardstick, late};
use self::walk::{ChangePolicy, Walk};
use super::Random;
use super::model::Model;
use crate::plan::{Schedule, Sequences};
use crate::shop::{OptionId, Value};
use crate::solve::baseline::{Baseline, Promise};

// These are judgements, of which no tuning is on record.
/// A walk that sheds changes starts from a schedule with at least this share of them.
const LEAST_KEPT: f64 = 0.3;
/// The most broken promises that get a walk of their own.
const MOST_RESCUES: usize = 12;
/// The trials of [`CalmSearch::settle`] for each task that it may move.
const SETTLING: u64 = 100;

/// What a schedule of the front achieves.
struct Achieved {
    /// Its value, and the promises that it keeps.
    target: WalkTarget,
    /// The other promises, the least late first.
    broken: Vec<Promise>,
}

pub struct CalmSearch<'a> {
    model: &'a Model<'a>,
    baseline: &'a Baseline,
    yardstick: Yardstick,
    front: Front,
    /// The first schedule given. Walks start there while none with so few changes keeps the
    /// constraints.
    origin: Arc<[OptionId]>,
    random: Random,
    threads: Option<&'a ThreadPool>,
}

impl<'a> CalmSearch<'a> {
    pub fn new(
        model: &'a Model<'a>,
        baseline: &'a Baseline,
        first: &Sequences,
        seed: u64,
        threads: Option<&'a ThreadPool>,
    ) -> Self {
        let mut calmer = Self {
            model,
            baseline,
            yardstick: Yardstick::of(model.problem),
            front: Front::default(),
            origin: first.interleaved(model.problem).into(),
            random: Random::seed_from_u64(seed),
            threads,
        };
        calmer.consider(first);
        calmer
    }

    pub fn consider(&mut self, sequences: &Sequences) {
        let order = sequences.interleaved(self.model.problem);
        self.front = self.walk_from(&order, WalkTarget::at(Value::ZERO)).into_front();
    }

    /// Each schedule of the front, fewest changes first.
    pub fn trade_offs(&self) -> impl Iterator<Item = TradeOff> {
        self.front.points().map(Point::trade_off)
    }

    /// The best schedule with at most so many changes.
    pub fn best(&self, most: usize) -> Option<TradeOff> {
        self.front.best(most).map(Point::trade_off)
    }

    pub fn schedule(&self, most: usize) -> Option<Schedule> {
        Some(self.counted(&self.front.best(most)?.order).graph.schedule())
    }

    /// Looks for a value as low as `bound`, in two walks with about so many changes.
    pub fn improve(&mut self, changes: [usize; 2], bound: Value, budget: WalkBudget) {
        let walks = changes.map(|most| {
            self.walk(most, WalkTarget::at(bound)).with_policy(ChangePolicy::Around(most))
        });
        self.run(walks, budget);
    }

    /// Looks for the best schedule's value and promises with fewer changes: from that schedule,
    /// and from one that has only some of its changes.
    pub fn shed(&mut self, most: usize, budget: WalkBudget) {
        let Some(best) = self.front.best(most) else { return };
        let changed = best.calm_rank.disruption.changed;
        let target = self.achieved(best).target;
        let fewer = (changed as f64 * self.random.random_range(LEAST_KEPT..1.0)) as usize;
        let inward = self.walk(most, target.clone()).with_policy(ChangePolicy::Fewest);
        let outward = self.walk(fewer, target).with_policy(ChangePolicy::Around(fewer));
        self.run([inward, outward], budget);
    }

    /// Looks for the best schedule's value with more of the promises kept: all at once, and one by
    /// one from the least late.
    pub fn keep_promises(&mut self, most: usize, budget: WalkBudget) {
        let Some(best) = self.front.best(most) else { return };
        let mut to_try = self.achieved(best).broken;
        to_try.truncate(MOST_RESCUES);
        let policy = if most < self.model.tasks() {
            ChangePolicy::Around(most)
        } else {
            ChangePolicy::UntilMet
        };
        for &promise in &to_try {
            let Some(best) = self.front.best(most) else { return };
            let Achieved { mut target, broken } = self.achieved(best);
            if broken.iter().any(|broken| broken.job == promise.job) {
                let all = WalkTarget { promises: self.baseline.promises.clone(), ..target };
                target.promises.push(promise);
                let walks = [target, all].map(|target| self.walk(most, target).with_policy(policy));
                self.run(walks, budget.share(1.0 / to_try.len() as f64));
            }
        }
    }

    /// Leaves no change in the best schedule that could be taken back at no cost, and puts new
    /// work where it costs least.
    pub fn settle(&mut self, most: usize, budget: WalkBudget) {
        let Some(TradeOff { changed, value }) = self.best(most) else { return };
        let new_work = self.baseline.places.iter().filter(|place| place.is_none()).count();
        let trials = budget.trials.min(SETTLING * (changed + new_work) as u64);
        let mut walk = self.walk(most, WalkTarget::at(value));
        walk.settle(WalkBudget { trials, ..budget });
        self.front = walk.into_front();
    }

    fn achieved(&self, point: &Point) -> Achieved {
        let graph = self.counted(&point.order).graph;
        let lateness = |it: &Promise| late(&graph, &self.model.problem.jobs[it.job], it.due);
        let (promises, mut broken): (_, Vec<_>) =
            self.baseline.promises.iter().partition(|promise| lateness(promise) == 0.0);
        broken.sort_by(|a, b| lateness(a).total_cmp(&lateness(b)));
        Achieved { target: WalkTarget { value: point.calm_rank.value, promises }, broken }
    }

    fn counted(&self, order: &[OptionId]) -> CountedGraph<'a> {
        CountedGraph::new(self.model, self.baseline, order)
    }

    /// A walk from the best schedule with at most so many changes.
    fn walk(&mut self, most: usize, target: WalkTarget) -> Walk<'a> {
        let order = self.front.best(most).map_or(&self.origin, |point| &point.order).clone();
        self.walk_from(&order, target)
    }

    fn walk_from(&mut self, order: &[OptionId], target: WalkTarget) -> Walk<'a> {
        Walk::new(
            self.counted(order),
            target,
            self.front.clone(),
            self.yardstick,
            self.random.random(),
        )
    }

    fn run(&mut self, [first, second]: [Walk; 2], budget: WalkBudget) {
        let turns = if self.threads.is_some() { 1 } else { 2 };
        let budget = WalkBudget { time: budget.time.map(|time| time / turns), ..budget };
        let go = |mut walk: Walk| {
            walk.anneal(budget);
            walk.into_front()
        };
        let (first, second) = match self.threads {
            Some(threads) => threads.join(|| go(first), || go(second)),
            None => (go(first), go(second)),
        };
        self.front = first;
        self.front.merge(second);
    }
}
