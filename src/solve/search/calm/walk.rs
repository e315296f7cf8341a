//! One line of search in which changes have a price. All that it meets is offered to the front.

use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_distr::Exp1;

use super::budget::WalkBudget;
use super::counted::CountedGraph;
use super::front::{CalmRank, Front};
use super::propose::Proposer;
use super::target::{Evaluation, WalkTarget, Yardstick};
use crate::shop::TaskId;
use crate::solve::search::Random;

// These are judgements, of which no tuning is on record.
/// Trials between looks at the clock.
const BATCH: u64 = 32;
/// Trials between sortings of the graph's order.
const SORT_EVERY: u64 = 2048;
/// The first temperature, in usual delays, where the worst job sets the value and under a sum.
const HOT_FOR_MAX: f64 = 0.15;
const HOT_FOR_SUM: f64 = 0.6;
/// A walk that must keep its value is this much cooler.
const SHEDDING: f64 = 0.5;
/// The last temperature of a walk, over the first.
const COOLED: f64 = 0.15;
/// The price of a change at first, and the least and the most, in temperatures.
const PRICE: f64 = 2.0;
const LEAST_PRICE: f64 = 0.05;
const MOST_PRICE: f64 = 1000.0;
/// The share by which the price moves in a trial.
const PRICE_STEP: f64 = 0.003;
/// Tries times tasks, where no clock ends the taking back of changes. Each try times the whole shop.
const UNTIMED_TAKING_BACK: usize = 50_000_000;

/// How a walk treats changes.
#[derive(Clone, Copy, PartialEq)]
pub enum ChangePolicy {
    /// It keeps near this many, and comes as close to its target as it can.
    Around(usize),
    /// It keeps to its target, with as few as it can.
    Fewest,
    /// It makes as many as it takes, and ends when it meets its target.
    UntilMet,
}

pub struct Walk<'a> {
    front: Front,
    policy: ChangePolicy,
    counted: CountedGraph<'a>,
    target: WalkTarget,
    evaluation: Evaluation,
    yardstick: Yardstick,
    proposer: Proposer,
    /// Whether the proposer's critical paths are those of the graph.
    knows_delays: bool,
    random: Random,
}

impl<'a> Walk<'a> {
    pub fn new(
        counted: CountedGraph<'a>,
        target: WalkTarget,
        front: Front,
        yardstick: Yardstick,
        seed: u64,
    ) -> Self {
        let mut walk = Self {
            front,
            policy: ChangePolicy::UntilMet,
            evaluation: target.evaluate(&counted.graph, yardstick),
            proposer: Proposer::new(counted.graph.model, &counted, yardstick),
            counted,
            target,
            yardstick,
            knows_delays: false,
            random: Random::seed_from_u64(seed),
        };
        walk.offer(walk.evaluation);
        walk
    }

    pub fn with_policy(self, policy: ChangePolicy) -> Self {
        Self { policy, ..self }
    }

    /// The front that it was given, with all that it has added.
    pub fn into_front(self) -> Front {
        self.front
    }

    /// Anneals. The price of a change rises while there are too many, and falls otherwise.
    pub fn anneal(&mut self, budget: WalkBudget) {
        let is_max = self.counted.graph.model.problem.objective.is_max();
        let mut hot = if is_max { HOT_FOR_MAX } else { HOT_FOR_SUM };
        if self.policy == ChangePolicy::Fewest {
            hot *= SHEDDING;
        }
        let began = Instant::now();
        let mut price = PRICE;
        let mut fewest = self.counted.changed();
        let mut trials = 0;
        while let Some(progress) = budget.progress(trials, began) {
            let temperature = hot * COOLED.powf(progress);
            for _ in 0..BATCH {
                self.try_a_move(temperature, price);
                let changed = self.counted.changed();
                let is_met = self.evaluation.shortfall == 0.0;
                if is_met {
                    fewest = fewest.min(changed);
                }
                if is_met && (changed == 0 || self.policy == ChangePolicy::UntilMet) {
                    return;
                }
                let has_too_many = match self.policy {
                    ChangePolicy::UntilMet => false,
                    ChangePolicy::Around(most) => is_met || changed > most,
                    ChangePolicy::Fewest => changed >= fewest,
                };
                let factor = if has_too_many { 1.0 + PRICE_STEP } else { 1.0 - PRICE_STEP };
                price = (price * factor).clamp(LEAST_PRICE, MOST_PRICE);
            }
            trials += BATCH;
            if trials.is_multiple_of(SORT_EVERY) {
                self.counted.graph.sort();
            }
        }
    }

    fn try_a_move(&mut self, temperature: f64, price: f64) {
        let Self { counted, target, proposer, random, .. } = self;
        if !std::mem::replace(&mut self.knows_delays, true) {
            let culprits = target.culprits(&counted.graph, self.evaluation);
            proposer.find_delays(&counted.graph, culprits, random);
        }
        let before = counted.changed() as f64;
        if !proposer.propose(counted, random) {
            return;
        }
        counted.time();
        let evaluation = target.evaluate(&counted.graph, self.yardstick);
        let loss = (evaluation.shortfall - self.evaluation.shortfall) / temperature;
        let rise = loss + price * (counted.changed() as f64 - before);
        let is_accepted = rise <= 0.0 || rise < random.sample(Exp1);
        // What is too dear here may be the best there is for its number of changes.
        if is_accepted
            || evaluation.value < self.evaluation.value
            || (counted.changed() as f64) < before
        {
            self.offer(evaluation);
        }
        if is_accepted { self.keep(evaluation) } else { self.counted.undo() }
    }

    /// Takes back each change that gains nothing, and goes on until none is left. Between rounds it
    /// moves new and changed work at random, wherever the ranking is no worse for it.
    pub fn settle(&mut self, budget: WalkBudget) {
        let began = Instant::now();
        self.take_back_all(budget);
        let mut trials = 0;
        while budget.progress(trials, began).is_some() {
            trials += 1;
            let before = self.calm_rank(self.evaluation);
            let Self { counted, proposer, random, .. } = self;
            let has_moved = if random.random() {
                proposer.revise(counted, random)
            } else {
                proposer.move_new_work(counted, random)
            };
            if has_moved {
                self.keep_if_as_good(before);
            }
        }
        self.take_back_all(budget);
    }

    fn take_back_all(&mut self, budget: WalkBudget) {
        let mut tries_left = match budget.time {
            Some(_) => usize::MAX,
            None => UNTIMED_TAKING_BACK / self.counted.graph.model.tasks().max(1),
        };
        let mut before = usize::MAX;
        while self.counted.changed() < before {
            before = self.counted.changed();
            let changed: Vec<_> = self.counted.tally.changed().collect();
            for task in changed {
                if tries_left == 0 || (budget.stop)() {
                    return;
                }
                tries_left -= 1;
                self.take_back(task);
            }
        }
    }

    /// Puts a changed task back in its old place, if that costs nothing.
    fn take_back(&mut self, task: TaskId) {
        let calm_rank = self.calm_rank(self.evaluation);
        let Some(home) = self.counted.home(task) else { return };
        for place in home.places {
            if self.counted.put(home.option, place) && self.keep_if_as_good(calm_rank) {
                return;
            }
        }
    }

    fn keep_if_as_good(&mut self, before: Option<CalmRank>) -> bool {
        self.counted.time();
        let evaluation = self.target.evaluate(&self.counted.graph, self.yardstick);
        let is_as_good = self.calm_rank(evaluation).is_some_and(|after| Some(after) <= before);
        if is_as_good {
            self.offer(evaluation);
            self.keep(evaluation);
        } else {
            self.counted.undo();
        }
        is_as_good
    }

    fn keep(&mut self, evaluation: Evaluation) {
        self.counted.keep();
        self.evaluation = evaluation;
        self.knows_delays = false;
    }

    fn calm_rank(&self, evaluation: Evaluation) -> Option<CalmRank> {
        evaluation.calm_rank(&self.counted.graph, &self.counted.tally)
    }

    fn offer(&mut self, evaluation: Evaluation) {
        let rival = self.front.best(self.counted.changed());
        if rival.is_none_or(|rival| evaluation.value <= rival.calm_rank.value)
            && let Some(calm_rank) = self.calm_rank(evaluation)
        {
            self.front.offer(calm_rank, || self.counted.graph.options_in_order().collect());
        }
    }
}
