//! One line of search, which can be advanced a slice at a time on any thread.

use rand::{RngExt, SeedableRng};

use super::Random;
use super::anneal::{Annealer, MoveSet};
use super::crossover::crossover;
use super::graph::{Graph, Move};
use super::model::{AFTER, BEFORE, Model, Ticks};
use super::pool::{Elite, ScoredOrder};
use super::sweep::{MOVES_A_ROUND, Sweeper};
use super::tabu::Tabu;
use crate::shop::{OptionId, TaskId, Value};

/// The fewest swaps by which a run starts away from a schedule that has been searched.
/// A judgement.
const LEAST_SWAPS: u64 = 6;

pub struct Walker<'a> {
    best: ScoredOrder,
    random: Random,
    graph: Graph<'a>,
    tabu: Tabu,
    annealer: Annealer,
    state: WalkerPhase,
    /// The moves without gain that end a tabu search, and the length of a cooling.
    length: u64,
}

enum WalkerPhase {
    Tabu,
    Annealing { left: u64 },
    Sweeping(Box<Sweeping>),
    Idle,
}

struct Sweeping {
    sweeper: Sweeper,
    /// The iterations that have passed since the last round.
    credit: u64,
    /// The least overrun so far. At zero, a schedule beats the one that the run began with.
    record: Ticks,
}

impl<'a> Walker<'a> {
    pub fn new(model: &'a Model<'a>, moves: MoveSet, best: ScoredOrder, seed: u64) -> Self {
        Self {
            best,
            random: Random::seed_from_u64(seed),
            graph: Graph::new(model),
            tabu: Tabu::new(model),
            annealer: Annealer::new(model, moves),
            state: WalkerPhase::Idle,
            length: 0,
        }
    }

    /// The best schedule of its latest run.
    pub fn best(&self) -> &ScoredOrder {
        &self.best
    }

    pub fn random(&mut self) -> &mut Random {
        &mut self.random
    }

    pub fn is_idle(&self) -> bool {
        matches!(self.state, WalkerPhase::Idle)
    }

    /// Times a schedule outside any run.
    pub fn time(&mut self, order: &[OptionId]) -> ScoredOrder {
        self.graph.load(order);
        ScoredOrder::of(&self.graph)
    }

    pub fn begin_at(&mut self, order: &[OptionId], length: u64) {
        self.graph.load(order);
        self.begin(length);
    }

    /// Begins a run part of the way from one elite schedule to another.
    pub fn begin_between(&mut self, from: &Elite, to: &Elite, length: u64) {
        if self.graph.model.problem.has_choice() {
            self.cross(from, to);
        } else {
            self.relink(from, to);
        }
        self.graph.refresh::<BEFORE>();
        self.begin(length);
    }

    fn begin(&mut self, length: u64) {
        self.length = length;
        self.graph.sort();
        self.best.copy(&self.graph, self.graph.score());
        self.state = WalkerPhase::Tabu;
        if !self.turn_to_annealing() {
            self.tabu.begin(&mut self.graph, self.best.score, length);
        }
    }

    /// Has the run that has just begun spend so many iterations on sweeps, before its tabu search.
    pub fn sweep_first(&mut self, iterations: u64) {
        let sweeper = Sweeper::new(&self.graph, iterations / MOVES_A_ROUND);
        self.state = WalkerPhase::Sweeping(Box::new(Sweeping { sweeper, credit: 0, record: 1 }));
    }

    fn relink(&mut self, from: &Elite, to: &Elite) {
        self.graph.load(&from.schedule.order);
        let distance = from.ranks.distance(&to.ranks);
        let swaps = self.random.random_range(distance / 3..=distance * 2 / 3);
        to.ranks.attract(&mut self.graph, swaps, &mut self.random);
        for _ in swaps..LEAST_SWAPS {
            self.swap_at_random();
        }
    }

    fn cross(&mut self, from: &Elite, to: &Elite) {
        self.graph.load(&crossover(self.graph.model, from, to, &mut self.random));
        for _ in from.ranks.distance(&to.ranks) / 2..LEAST_SWAPS {
            self.swap_at_random();
        }
    }

    fn swap_at_random(&mut self) {
        let graph = &mut self.graph;
        let none = graph.model.none();
        let task = TaskId::new(self.random.random_range(0..none.index()));
        let step = Move { task, past: graph.links(AFTER, task).machine, side: AFTER };
        if step.past != none && graph.make(step) {
            graph.keep();
        }
    }

    /// A sum is annealed, once the tabu search has met the latest starts.
    fn turn_to_annealing(&mut self) -> bool {
        let turns = !self.graph.model.problem.objective.is_max() && self.best.score.violation == 0;
        if turns {
            self.annealer.begin(&self.graph, self.length);
            self.state = WalkerPhase::Annealing { left: self.length };
        }
        turns
    }

    /// Goes on for this many iterations, or until the run ends or meets the bound.
    pub fn advance(&mut self, iterations: u64, bound: Value) {
        for _ in 0..iterations {
            if self.best.score.meets(bound) || !self.step() {
                self.state = WalkerPhase::Idle;
                return;
            }
        }
    }

    /// One iteration. False once the run is over.
    #[inline(always)]
    fn step(&mut self) -> bool {
        let Self { graph, best, random, .. } = self;
        match &mut self.state {
            WalkerPhase::Idle => false,
            WalkerPhase::Tabu => {
                let goes_on = self.tabu.step(graph, best, random);
                if goes_on {
                    self.turn_to_annealing();
                }
                goes_on
            }
            WalkerPhase::Sweeping(sweeping) => {
                if !sweeping.step(graph, best, random) {
                    graph.sort();
                    self.tabu.begin(graph, best.score, self.length);
                    self.state = WalkerPhase::Tabu;
                }
                true
            }
            WalkerPhase::Annealing { left } => {
                *left -= 1;
                self.annealer.step(graph, best, random) && *left > 0
            }
        }
    }
}

impl Sweeping {
    /// Records a better schedule in `best`. False once it is cold, with its last one in the graph.
    fn step(&mut self, graph: &mut Graph, best: &mut ScoredOrder, random: &mut Random) -> bool {
        self.credit += 1;
        if self.credit < MOVES_A_ROUND {
            return true;
        }
        self.credit = 0;
        let sweeper = &mut self.sweeper;
        sweeper.round(random);
        if sweeper.overrun() < self.record || sweeper.is_cold() {
            self.record = sweeper.overrun();
            graph.load(&sweeper.options_in_order(graph));
            let score = graph.score();
            if score < best.score {
                best.copy(graph, score);
            }
        }
        !sweeper.is_cold()
    }
}
