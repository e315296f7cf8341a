//! The search for few changes to earlier lists.
//!
//! It keeps a front: the best schedule found for each number of changes. Walks go outward from the
//! old lists, allowed ever more changes, and inward from the best schedule, shedding them. Two walks
//! run side by side and meet only at their ends, so threads never change the result.

mod aim;
mod draft;
mod effort;
mod front;
mod propose;
mod tally;
mod walk;

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rayon::ThreadPool;

use self::aim::{Aim, Scale, late};
use self::draft::Draft;
pub use self::effort::Effort;
use self::front::{Front, Point, TradeOff};
use self::walk::{Policy, Walk};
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
/// The trials of [`Calmer::settle`] for each task that it may move.
const SETTLING: u64 = 100;

/// What a schedule of the front achieves.
struct Achieved {
    /// Its value, and the promises that it keeps.
    aim: Aim,
    /// The other promises, the least late first.
    broken: Vec<Promise>,
}

pub struct Calmer<'a> {
    model: &'a Model<'a>,
    baseline: &'a Baseline,
    scale: Scale,
    front: Front,
    /// The first schedule given. Walks start there while none with so few changes keeps the
    /// constraints.
    origin: Arc<[OptionId]>,
    random: Random,
    threads: Option<&'a ThreadPool>,
}

impl<'a> Calmer<'a> {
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
            scale: Scale::of(model.problem),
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
        self.front = self.walk_from(&order, Aim::at(Value::ZERO)).into_front();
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
        Some(self.draft(&self.front.best(most)?.order).graph.schedule())
    }

    /// Looks for a value as low as `bound`, in two walks with about so many changes.
    pub fn improve(&mut self, changes: [usize; 2], bound: Value, effort: Effort) {
        let walks =
            changes.map(|most| self.walk(most, Aim::at(bound)).with_policy(Policy::Around(most)));
        self.run(walks, effort);
    }

    /// Looks for the best schedule's value and promises with fewer changes: from that schedule,
    /// and from one that has only some of its changes.
    pub fn shed(&mut self, most: usize, effort: Effort) {
        let Some(best) = self.front.best(most) else { return };
        let changed = best.standing.upset.changed;
        let aim = self.achieved(best).aim;
        let fewer = (changed as f64 * self.random.random_range(LEAST_KEPT..1.0)) as usize;
        let inward = self.walk(most, aim.clone()).with_policy(Policy::Fewest);
        let outward = self.walk(fewer, aim).with_policy(Policy::Around(fewer));
        self.run([inward, outward], effort);
    }

    /// Looks for the best schedule's value with more of the promises kept: all at once, and one by
    /// one from the least late.
    pub fn keep_promises(&mut self, most: usize, effort: Effort) {
        let Some(best) = self.front.best(most) else { return };
        let mut to_try = self.achieved(best).broken;
        to_try.truncate(MOST_RESCUES);
        let policy =
            if most < self.model.tasks() { Policy::Around(most) } else { Policy::UntilMet };
        for &promise in &to_try {
            let Some(best) = self.front.best(most) else { return };
            let Achieved { mut aim, broken } = self.achieved(best);
            if broken.iter().any(|broken| broken.job == promise.job) {
                let all = Aim { promises: self.baseline.promises.clone(), ..aim };
                aim.promises.push(promise);
                let walks = [aim, all].map(|aim| self.walk(most, aim).with_policy(policy));
                self.run(walks, effort.share(1.0 / to_try.len() as f64));
            }
        }
    }

    /// Leaves no change in the best schedule that could be taken back at no cost, and puts new
    /// work where it costs least.
    pub fn settle(&mut self, most: usize, effort: Effort) {
        let Some(TradeOff { changed, value }) = self.best(most) else { return };
        let new_work = self.baseline.places.iter().filter(|place| place.is_none()).count();
        let trials = effort.trials.min(SETTLING * (changed + new_work) as u64);
        let mut walk = self.walk(most, Aim::at(value));
        walk.settle(Effort { trials, ..effort });
        self.front = walk.into_front();
    }

    fn achieved(&self, point: &Point) -> Achieved {
        let graph = self.draft(&point.order).graph;
        let lateness = |it: &Promise| late(&graph, &self.model.problem.jobs[it.job], it.due);
        let (promises, mut broken): (_, Vec<_>) =
            self.baseline.promises.iter().partition(|promise| lateness(promise) == 0.0);
        broken.sort_by(|a, b| lateness(a).total_cmp(&lateness(b)));
        Achieved { aim: Aim { value: point.standing.value, promises }, broken }
    }

    fn draft(&self, order: &[OptionId]) -> Draft<'a> {
        Draft::new(self.model, self.baseline, order)
    }

    /// A walk from the best schedule with at most so many changes.
    fn walk(&mut self, most: usize, aim: Aim) -> Walk<'a> {
        let order = self.front.best(most).map_or(&self.origin, |point| &point.order).clone();
        self.walk_from(&order, aim)
    }

    fn walk_from(&mut self, order: &[OptionId], aim: Aim) -> Walk<'a> {
        Walk::new(self.draft(order), aim, self.front.clone(), self.scale, self.random.random())
    }

    fn run(&mut self, [first, second]: [Walk; 2], effort: Effort) {
        let turns = if self.threads.is_some() { 1 } else { 2 };
        let effort = Effort { time: effort.time.map(|time| time / turns), ..effort };
        let go = |mut walk: Walk| {
            walk.anneal(effort);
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
