//! The local search: tabu search or annealing, restarted from between elite schedules.
//!
//! It works in eras. An era builds a pool as large as its length can afford and lets the members
//! draw together as it runs out. Within it, lanes advance side by side in slices of a fixed number
//! of iterations and meet the pool only between slices, in a fixed order. So threads change how
//! soon a result comes, and never what it is.

mod anneal;
mod breeder;
mod calm;
mod crossover;
mod delays;
mod dispatch;
mod economy;
mod escort;
mod estimate;
mod exchange;
mod gather;
mod graph;
mod lane;
mod model;
mod path;
mod pool;
mod recipe;
mod regroup;
mod sweep;
mod tabu;
mod traits;
mod transfer;

use rand::{RngExt, SeedableRng};
use rayon::ThreadPool;
use rayon::prelude::*;

use self::breeder::Breeder;
pub use self::calm::{Calmer, Effort};
use self::graph::Graph;
use self::lane::Lane;
pub use self::model::Model;
use self::pool::Candidate;
use self::recipe::Recipe;
use crate::plan::{Schedule, Sequences};
use crate::shop::{Objective, OptionId, Value};

type Random = rand::rngs::Xoshiro256PlusPlus;

/// Iterations times tasks in a slice: a few milliseconds, which is how soon a stop is noticed.
const SLICE_WORK: u64 = 1_000_000;
/// Iterations between reports, each of which costs as much as some dozens.
const REPORT_EVERY: u64 = 400;
/// The iterations that take as long as dispatching once.
const DISPATCH: u64 = 20;
/// From this many tasks, a share of a short era goes to tuning the dispatching priorities.
const TUNED_TASKS: usize = 500;
const TUNED_SHARE_OF_MAX: f64 = 0.15;
const TUNED_SHARE_OF_SUM: f64 = 0.45;

/// A stretch of search.
#[derive(Clone, Copy, Debug)]
pub struct Era {
    pub iterations: u64,
    /// How many runs go side by side; without a number, one that follows from the iterations.
    pub lanes: Option<usize>,
    /// Whether every run starts from the best schedule, however long the era.
    pub stays_near: bool,
    /// Whether it goes on past its iterations until it is stopped.
    pub is_open_ended: bool,
}

pub struct Search<'a> {
    model: &'a Model<'a>,
    /// For timing schedules outside the lanes.
    graph: Graph<'a>,
    best: Candidate,
    /// The best dispatching priorities so far, and what they give.
    recipe: Option<(Recipe, Candidate)>,
    random: Random,
    threads: Option<&'a ThreadPool>,
}

impl<'a> Search<'a> {
    pub fn new(
        model: &'a Model<'a>,
        sequences: &Sequences,
        seed: u64,
        threads: Option<&'a ThreadPool>,
    ) -> Self {
        let mut graph = Graph::new(model);
        graph.load(&sequences.interleaved(model.problem));
        let best = Candidate::of(&graph);
        Self { model, graph, best, recipe: None, random: Random::seed_from_u64(seed), threads }
    }

    /// Goes on from this schedule if it is better than the best so far.
    pub fn consider(&mut self, sequences: &Sequences) {
        self.graph.load(&sequences.interleaved(self.model.problem));
        let score = self.graph.score();
        if score < self.best.score {
            self.best.copy(&self.graph, score);
        }
    }

    pub fn consider_schedule(&mut self, schedule: &Schedule) {
        if let Ok(sequences) = Sequences::of_schedule(self.model.problem, schedule) {
            self.consider(&sequences);
        }
    }

    /// Considers the search's own dispatching rules.
    pub fn consider_rules(&mut self, stop: &dyn Fn() -> bool) {
        for recipe in Recipe::promising(self.model.problem).take_while(|_| !stop()) {
            self.graph.load(&recipe.order(self.model));
            self.consider_recipe(recipe, Candidate::of(&self.graph));
        }
    }

    fn consider_recipe(&mut self, recipe: Recipe, schedule: Candidate) {
        if schedule.score < self.best.score {
            self.best.clone_from(&schedule);
        }
        if self.recipe.as_ref().is_none_or(|(_, best)| schedule.score <= best.score) {
            self.recipe = Some((recipe, schedule));
        }
    }

    /// The best schedule, if it keeps every constraint.
    pub fn schedule(&mut self) -> Option<Schedule> {
        (self.best.score.violation == 0).then(|| {
            self.graph.load(&self.best.order);
            self.graph.schedule()
        })
    }

    /// A schedule that keeps the latest starts, as the best does, with less changeover time.
    pub fn save_changeovers(&mut self, trials: u64, stop: &dyn Fn() -> bool) -> Schedule {
        self.graph.load(&self.best.order);
        self.graph.sort();
        economy::save_changeovers(&mut self.graph, trials, &mut self.random, stop)
    }

    /// Searches for an era, or until it meets `bound` or is stopped, and reports better ones on
    /// the way. Returns the iterations spent.
    pub fn run(
        &mut self,
        era: Era,
        bound: Value,
        stop: &dyn Fn() -> bool,
        report: &mut dyn FnMut(Schedule),
    ) -> u64 {
        self.graph.load(&self.best.order);
        let mut breeder = Breeder::new(&self.graph, era);
        let mut lanes: Vec<Lane> = (0..breeder.lanes)
            .map(|_| Lane::new(self.model, self.best.clone(), self.random.random()))
            .collect();
        let slice = (SLICE_WORK / self.model.tasks() as u64).min(breeder.length / 8).max(8);
        let tunes = breeder.is_shallow() && breeder.sweeps.is_none();
        let tuning = if tunes { self.tuning(era) } else { 0 };
        let (mut spent, mut reported) = (0, (0, self.best.score));
        let mut is_over = false;
        while !is_over {
            if spent < tuning {
                breeder.rival = self.tune(&mut lanes);
                spent += DISPATCH * lanes.len() as u64;
            } else {
                for lane in lanes.iter_mut().filter(|lane| lane.is_idle()) {
                    breeder.restart(lane, &self.best, spent);
                }
                self.advance(&mut lanes, slice, bound);
                spent += slice * lanes.len() as u64;
            }
            is_over = self.best.score.meets(bound)
                || spent >= era.iterations && !era.is_open_ended
                || stop();
            if self.best.score < reported.1 && (is_over || spent >= reported.0) {
                reported = (spent + REPORT_EVERY, self.best.score);
                self.schedule().into_iter().for_each(&mut *report);
            }
        }
        spent
    }

    /// The iterations of an era that go to [`Search::tune`].
    fn tuning(&self, era: Era) -> u64 {
        let share = match self.model.problem.objective {
            _ if self.recipe.is_none() || self.model.tasks() < TUNED_TASKS => 0.0,
            Objective::TardyJobs => 0.0,
            Objective::MaxTardiness | Objective::Makespan => TUNED_SHARE_OF_MAX,
            Objective::TotalTardiness | Objective::WeightedTardiness => TUNED_SHARE_OF_SUM,
        };
        (era.iterations as f64 * share) as u64
    }

    /// Has each lane try a variation of the best recipe, and returns the best recipe's order.
    fn tune(&mut self, lanes: &mut [Lane]) -> Option<Vec<OptionId>> {
        let model = self.model;
        let (recipe, _) = self.recipe.as_ref()?;
        let trials = self.in_each(lanes, |lane| {
            let varied = recipe.varied(model.problem, &mut lane.random);
            let schedule = lane.time(&varied.order(model));
            (varied, schedule)
        });
        trials.into_iter().for_each(|(recipe, schedule)| self.consider_recipe(recipe, schedule));
        self.recipe.as_ref().map(|(_, schedule)| schedule.order.clone())
    }

    fn advance(&mut self, lanes: &mut [Lane], slice: u64, bound: Value) {
        self.in_each(lanes, |lane| lane.advance(slice, bound));
        for lane in lanes {
            if lane.best.score < self.best.score {
                self.best.clone_from(&lane.best);
            }
        }
    }

    fn in_each<T: Send>(&self, lanes: &mut [Lane], work: impl Fn(&mut Lane) -> T + Sync) -> Vec<T> {
        match self.threads.filter(|_| lanes.len() > 1) {
            Some(threads) => threads.install(|| lanes.par_iter_mut().map(&work).collect()),
            None => lanes.iter_mut().map(work).collect(),
        }
    }
}
