//! The local search: tabu search or annealing, restarted from between elite schedules.
//!
//! It works in epochs. An epoch builds a pool as large as its length can afford and lets the members
//! draw together as it runs out. Within it, walkers advance side by side in slices of a fixed
//! number of iterations and meet the pool only between slices, in a fixed order. So threads change
//! how soon a result comes, and never what it is.

mod anneal;
mod attributes;
mod calm;
mod crossover;
mod delays;
mod dispatch;
mod economy;
mod energy;
mod exchange;
mod gather;
mod graph;
mod job_shift;
mod model;
mod pool;
mod population;
mod reinsert;
mod rule;
mod sweep;
mod tabu;
mod walker;

use rand::{RngExt, SeedableRng};
use rayon::ThreadPool;
use rayon::prelude::*;

use self::anneal::MoveSet;
pub use self::calm::{CalmSearch, WalkBudget};
use self::graph::Graph;
pub use self::model::Model;
use self::pool::ScoredOrder;
use self::population::{EpochLayout, Population};
use self::rule::DispatchingRule;
use self::walker::Walker;
use crate::plan::{Schedule, Sequences};
use crate::shop::{Objective, Value};

type Random = rand::rngs::Xoshiro256PlusPlus;

// Those that name no comparison are judgements, of which no tuning is on record.
/// Iterations times tasks in a slice: a few milliseconds, which is how soon a stop is noticed.
const SLICE_WORK: u64 = 1_000_000;
/// A run has at least so many slices, and a slice so many iterations.
const FEWEST_SLICES: u64 = 8;
const SHORTEST_SLICE: u64 = 8;
/// Iterations between reports, each of which costs as much as some dozens.
const REPORT_EVERY: u64 = 400;
/// The iterations that take as long as dispatching once.
const DISPATCH: u64 = 20;
/// From this many tasks, a share of a short epoch goes to tuning the dispatching priorities.
const TUNED_TASKS: usize = 500;
const TUNED_SHARE_OF_MAX: f64 = 0.15;
const TUNED_SHARE_OF_SUM: f64 = 0.45;
/// From 500 to 5,500 tasks, this did as well as 0.45 or better, and better than none.
const TUNED_SHARE_WITH_REINSERTION: f64 = 0.15;

/// A stretch of search.
#[derive(Clone, Copy, Debug)]
pub struct Epoch {
    pub iterations: u64,
    /// How many runs go side by side; without a number, one that follows from the iterations.
    pub walkers: Option<usize>,
    /// Whether every run starts from the best schedule and moves single tasks, however long the epoch.
    pub stays_near: bool,
    /// Whether it goes on past its iterations until it is stopped.
    pub is_open_ended: bool,
}

struct TriedRule {
    rule: DispatchingRule,
    schedule: ScoredOrder,
}

pub struct LocalSearch<'a> {
    model: &'a Model<'a>,
    /// For timing schedules outside the walkers.
    graph: Graph<'a>,
    best: ScoredOrder,
    /// The best dispatching priorities so far.
    rule: Option<TriedRule>,
    random: Random,
    threads: Option<&'a ThreadPool>,
}

impl<'a> LocalSearch<'a> {
    pub fn new(
        model: &'a Model<'a>,
        sequences: &Sequences,
        seed: u64,
        threads: Option<&'a ThreadPool>,
    ) -> Self {
        let mut graph = Graph::new(model);
        graph.load(&sequences.interleaved(model.problem));
        let best = ScoredOrder::of(&graph);
        Self { model, graph, best, rule: None, random: Random::seed_from_u64(seed), threads }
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
        for rule in DispatchingRule::promising(self.model.problem).take_while(|_| !stop()) {
            self.graph.load(&rule.order(self.model));
            self.consider_rule(TriedRule { rule, schedule: ScoredOrder::of(&self.graph) });
        }
    }

    fn consider_rule(&mut self, tried: TriedRule) {
        let score = tried.schedule.score;
        if score < self.best.score {
            self.best.clone_from(&tried.schedule);
        }
        if self.rule.as_ref().is_none_or(|best| score <= best.schedule.score) {
            self.rule = Some(tried);
        }
    }

    /// The best schedule, if it keeps every constraint.
    pub fn schedule(&mut self) -> Option<Schedule> {
        if self.best.score.violation > 0 {
            return None;
        }
        self.graph.load(&self.best.order);
        Some(self.graph.schedule())
    }

    /// A schedule that keeps the latest starts, as the best does, with less changeover time.
    pub fn save_changeovers(&mut self, trials: u64, stop: &dyn Fn() -> bool) -> Schedule {
        self.graph.load(&self.best.order);
        self.graph.sort();
        economy::save_changeovers(&mut self.graph, trials, &mut self.random, stop)
    }

    /// Searches for an epoch, or until it meets `bound` or is stopped, and reports better ones on
    /// the way. Returns the iterations spent.
    pub fn run(
        &mut self,
        epoch: Epoch,
        bound: Value,
        stop: &dyn Fn() -> bool,
        report: &mut dyn FnMut(Schedule),
    ) -> u64 {
        self.graph.load(&self.best.order);
        let layout = EpochLayout::of(&self.graph, epoch);
        let mut population = Population::new(self.model, layout);
        let mut walkers: Vec<_> = (0..layout.walkers).map(|_| self.walker(layout.moves)).collect();
        let longest_slice = SLICE_WORK / self.model.tasks() as u64;
        let slice = longest_slice.min(layout.length / FEWEST_SLICES).max(SHORTEST_SLICE);
        let tuning = (epoch.iterations as f64 * self.tuning_share(layout)) as u64;
        let mut spent = 0;
        let mut reported = self.best.score;
        let mut next_report = 0;
        loop {
            if spent < tuning {
                self.tune(&mut walkers, &mut population);
                spent += DISPATCH * walkers.len() as u64;
            } else {
                for walker in walkers.iter_mut().filter(|walker| walker.is_idle()) {
                    population.restart(walker, &self.best, spent);
                }
                self.advance(&mut walkers, slice, bound);
                spent += slice * walkers.len() as u64;
            }
            let is_spent = spent >= epoch.iterations && !epoch.is_open_ended;
            let is_over = self.best.score.meets(bound) || is_spent || stop();
            if self.best.score < reported && (is_over || spent >= next_report) {
                reported = self.best.score;
                next_report = spent + REPORT_EVERY;
                if let Some(schedule) = self.schedule() {
                    report(schedule);
                }
            }
            if is_over {
                return spent;
            }
        }
    }

    fn walker(&mut self, moves: MoveSet) -> Walker<'a> {
        Walker::new(self.model, moves, self.best.clone(), self.random.random())
    }

    /// The share of an epoch that goes to [`LocalSearch::tune`].
    fn tuning_share(&self, layout: EpochLayout) -> f64 {
        let is_worthwhile =
            layout.is_shallow && layout.sweeps.is_none() && self.model.tasks() >= TUNED_TASKS;
        if !is_worthwhile || self.rule.is_none() {
            return 0.0;
        }
        match self.model.problem.objective {
            Objective::TardyJobs => 0.0,
            Objective::MaxTardiness | Objective::Makespan => TUNED_SHARE_OF_MAX,
            Objective::TotalTardiness | Objective::WeightedTardiness => match layout.moves {
                MoveSet::OfTasks => TUNED_SHARE_OF_SUM,
                MoveSet::OfTasksAndJobs => TUNED_SHARE_WITH_REINSERTION,
            },
        }
    }

    /// Has each walker try a variation of the best rule. The second run starts from the best of all.
    fn tune(&mut self, walkers: &mut [Walker], population: &mut Population) {
        let model = self.model;
        let Some(best) = &self.rule else { return };
        let variations = self.in_each(walkers, |walker| {
            let rule = best.rule.varied(model.problem, walker.random());
            let schedule = walker.time(&rule.order(model));
            TriedRule { rule, schedule }
        });
        for tried in variations {
            self.consider_rule(tried);
        }
        if let Some(best) = &self.rule {
            population.start_second_run_at(best.schedule.order.clone());
        }
    }

    fn advance(&mut self, walkers: &mut [Walker], slice: u64, bound: Value) {
        self.in_each(walkers, |walker| walker.advance(slice, bound));
        for walker in walkers {
            if walker.best().score < self.best.score {
                self.best.clone_from(walker.best());
            }
        }
    }

    fn in_each<T: Send>(
        &self,
        walkers: &mut [Walker],
        work: impl Fn(&mut Walker) -> T + Sync,
    ) -> Vec<T> {
        if walkers.len() > 1
            && let Some(threads) = self.threads
        {
            return threads.install(|| walkers.par_iter_mut().map(&work).collect());
        }
        walkers.iter_mut().map(work).collect()
    }
}
