//! One line of search in which changes have a price. All that it meets is offered to the front.

use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_distr::Exp1;

use super::aim::{Aim, Reading, Scale};
use super::draft::Draft;
use super::effort::Effort;
use super::front::{Front, Standing};
use super::propose::Proposer;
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

/// How a walk treats changes.
#[derive(Clone, Copy, PartialEq)]
pub enum Policy {
    /// It keeps near this many, and comes as close to its aim as it can.
    Around(usize),
    /// It keeps to its aim, with as few as it can.
    Fewest,
    /// It makes as many as it takes, and ends when it meets its aim.
    UntilMet,
}

pub struct Walk<'a> {
    front: Front,
    policy: Policy,
    draft: Draft<'a>,
    aim: Aim,
    reading: Reading,
    scale: Scale,
    proposer: Proposer,
    /// Whether the proposer's critical paths are those of the draft.
    knows_delays: bool,
    random: Random,
}

impl<'a> Walk<'a> {
    pub fn new(draft: Draft<'a>, aim: Aim, front: Front, scale: Scale, seed: u64) -> Self {
        let mut walk = Self {
            front,
            policy: Policy::UntilMet,
            reading: aim.read(&draft.graph, scale),
            proposer: Proposer::new(draft.graph.model, &draft, scale),
            draft,
            aim,
            scale,
            knows_delays: false,
            random: Random::seed_from_u64(seed),
        };
        walk.offer(walk.reading);
        walk
    }

    pub fn with_policy(self, policy: Policy) -> Self {
        Self { policy, ..self }
    }

    /// The front that it was given, with all that it has added.
    pub fn into_front(self) -> Front {
        self.front
    }

    /// Anneals. The price of a change rises while there are too many, and falls otherwise.
    pub fn anneal(&mut self, effort: Effort) {
        let is_max = self.draft.graph.model.problem.objective.is_max();
        let mut hot = if is_max { HOT_FOR_MAX } else { HOT_FOR_SUM };
        if self.policy == Policy::Fewest {
            hot *= SHEDDING;
        }
        let began = Instant::now();
        let mut price = PRICE;
        let mut fewest = self.draft.changed();
        let mut trials = 0;
        while let Some(progress) = effort.progress(trials, began) {
            let temperature = hot * COOLED.powf(progress);
            for _ in 0..BATCH {
                self.try_a_move(temperature, price);
                let changed = self.draft.changed();
                let is_met = self.reading.shortfall == 0.0;
                if is_met {
                    fewest = fewest.min(changed);
                }
                if is_met && (changed == 0 || self.policy == Policy::UntilMet) {
                    return;
                }
                let has_too_many = match self.policy {
                    Policy::UntilMet => false,
                    Policy::Around(most) => is_met || changed > most,
                    Policy::Fewest => changed >= fewest,
                };
                let factor = if has_too_many { 1.0 + PRICE_STEP } else { 1.0 - PRICE_STEP };
                price = (price * factor).clamp(LEAST_PRICE, MOST_PRICE);
            }
            trials += BATCH;
            if trials.is_multiple_of(SORT_EVERY) {
                self.draft.graph.sort();
            }
        }
    }

    fn try_a_move(&mut self, temperature: f64, price: f64) {
        let Self { draft, aim, proposer, random, .. } = self;
        if !std::mem::replace(&mut self.knows_delays, true) {
            let culprits = aim.culprits(&draft.graph, self.reading);
            proposer.find_delays(&draft.graph, culprits, random);
        }
        let before = draft.changed() as f64;
        if !proposer.propose(draft, random) {
            return;
        }
        draft.time();
        let reading = aim.read(&draft.graph, self.scale);
        let loss = (reading.shortfall - self.reading.shortfall) / temperature;
        let rise = loss + price * (draft.changed() as f64 - before);
        let is_accepted = rise <= 0.0 || rise < random.sample(Exp1);
        // What is too dear here may be the best there is for its number of changes.
        if is_accepted || reading.value < self.reading.value || (draft.changed() as f64) < before {
            self.offer(reading);
        }
        if is_accepted { self.keep(reading) } else { self.draft.undo() }
    }

    /// Takes back each change that gains nothing, and goes on until none is left. Between rounds it
    /// moves new and changed work at random, wherever the ranking is no worse for it.
    pub fn settle(&mut self, effort: Effort) {
        let began = Instant::now();
        self.take_back_all(effort.stop);
        let mut trials = 0;
        while effort.progress(trials, began).is_some() {
            trials += 1;
            let before = self.standing(self.reading);
            let Self { draft, proposer, random, .. } = self;
            let has_moved = if random.random() {
                proposer.revise(draft, random)
            } else {
                proposer.move_new_work(draft, random)
            };
            if has_moved {
                self.keep_if_as_good(before);
            }
        }
        self.take_back_all(effort.stop);
    }

    fn take_back_all(&mut self, stop: &dyn Fn() -> bool) {
        let mut before = usize::MAX;
        while self.draft.changed() < before {
            before = self.draft.changed();
            let changed: Vec<_> = self.draft.tally.changed().collect();
            for task in changed.into_iter().take_while(|_| !stop()) {
                let standing = self.standing(self.reading);
                let Some(home) = self.draft.home(task) else { continue };
                for place in home.places {
                    if self.draft.put(home.option, place) && self.keep_if_as_good(standing) {
                        break;
                    }
                }
            }
        }
    }

    fn keep_if_as_good(&mut self, before: Option<Standing>) -> bool {
        self.draft.time();
        let reading = self.aim.read(&self.draft.graph, self.scale);
        let is_as_good = self.standing(reading).is_some_and(|after| Some(after) <= before);
        if is_as_good {
            self.offer(reading);
            self.keep(reading);
        } else {
            self.draft.undo();
        }
        is_as_good
    }

    fn keep(&mut self, reading: Reading) {
        self.draft.keep();
        self.reading = reading;
        self.knows_delays = false;
    }

    fn standing(&self, reading: Reading) -> Option<Standing> {
        reading.standing(&self.draft.graph, &self.draft.tally)
    }

    fn offer(&mut self, reading: Reading) {
        let rival = self.front.best(self.draft.changed());
        if rival.is_none_or(|rival| reading.value <= rival.standing.value)
            && let Some(standing) = self.standing(reading)
        {
            self.front.offer(standing, || self.draft.graph.options_in_order().collect());
        }
    }
}
