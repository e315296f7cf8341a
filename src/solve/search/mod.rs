//! The local search: tabu search or annealing, restarted from between elite schedules.
//!
//! It works in eras. An era builds a pool as large as its length can afford and lets the members
//! draw together as it runs out. Within it, lanes advance side by side in slices of a fixed number
//! of iterations and meet the pool only between slices, in a fixed order. So threads change how
//! soon a result comes, and never what it is.

mod anneal;
mod escort;
mod graph;
mod lane;
mod model;
mod path;
mod pool;
mod settle;
mod starts;
mod tabu;

use rand::{RngExt, SeedableRng};
use rayon::ThreadPool;
use rayon::prelude::*;

use self::graph::Graph;
use self::lane::{Lane, Origin};
pub use self::model::Model;
use self::model::Node;
use self::pool::{Pool, Ranks, Schedule};
use crate::plan::Sequences;
use crate::shop::{Time, Value};

type Random = rand::rngs::Xoshiro256PlusPlus;

/// Iterations times tasks in a slice: a few milliseconds, which is how soon a stop is noticed.
const SLICE_WORK: u64 = 1_000_000;
/// Iterations between reports, each of which costs as much as some dozens.
const REPORT_EVERY: u64 = 400;
/// The usual length of a run, in iterations a task.
const TABU_DEPTH: f64 = 12.0;
/// The same for annealing.
const ANNEALING_DEPTH: f64 = 40.0;
/// Members of the pool for each generation that it lives.
const BREADTH: f64 = 0.12;
/// How close members may be at the start of an era, as a share of their first distance.
const SPACING: f64 = 0.35;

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
    best: Schedule,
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
        graph.load(&interleaved(model, sequences));
        let best = Schedule::of(&graph);
        Self { model, graph, best, random: Random::seed_from_u64(seed), threads }
    }

    /// Goes on from this schedule if it is better than the best so far.
    pub fn consider(&mut self, sequences: &Sequences) {
        self.consider_order(&interleaved(self.model, sequences));
    }

    fn consider_order(&mut self, order: &[Node]) {
        self.graph.load(order);
        let score = self.graph.score();
        if score < self.best.score {
            self.best.copy(&self.graph, score);
        }
    }

    /// Considers the search's own dispatching rules.
    pub fn consider_rules(&mut self, stop: &dyn Fn() -> bool) {
        let mut orders = starts::promising(self.model.problem);
        while !stop()
            && let Some(order) = orders.next()
        {
            self.consider_order(&order);
        }
    }

    /// The best schedule's starts, if it keeps every constraint.
    pub fn starts(&mut self) -> Option<Vec<Time>> {
        (self.best.score.violation == 0).then(|| {
            self.graph.load(&self.best.order);
            self.graph.starts()
        })
    }

    /// The starts of a schedule as good as the best and nearer to an earlier plan, of which
    /// `sequences` are the sequences and `starts` the starts.
    pub fn settle(
        &mut self,
        sequences: &Sequences,
        starts: &[Option<Time>],
        trials: u64,
        stop: &dyn Fn() -> bool,
    ) -> Vec<Time> {
        let ranks = Ranks::of(self.model, &interleaved(self.model, sequences));
        self.graph.load(&self.best.order);
        self.graph.sort();
        settle::restore_sequences(&mut self.graph, &ranks, trials, stop);
        settle::restore_starts(&mut self.graph, starts);
        self.graph.starts()
    }

    /// Searches for an era, or until it meets `bound` or is stopped, and reports better starts on
    /// the way. Returns the iterations spent.
    pub fn run(
        &mut self,
        era: Era,
        bound: Value,
        stop: &dyn Fn() -> bool,
        report: &mut dyn FnMut(Vec<Time>),
    ) -> u64 {
        let mut breeder = Breeder::new(self.model, era);
        let mut lanes: Vec<Lane> = (0..breeder.lanes)
            .map(|_| Lane::new(self.model, self.best.clone(), self.random.random()))
            .collect();
        let slice = (SLICE_WORK / self.model.tasks() as u64).min(breeder.length / 8).max(8);
        let (mut spent, mut reported) = (0, (0, self.best.score));
        let mut is_over = false;
        while !is_over {
            for lane in lanes.iter_mut().filter(|lane| lane.is_idle()) {
                breeder.restart(lane, &self.best, spent);
            }
            self.advance(&mut lanes, slice, bound);
            spent += slice * lanes.len() as u64;
            is_over = self.best.score.meets(bound)
                || spent >= era.iterations && !era.is_open_ended
                || stop();
            if self.best.score < reported.1 && (is_over || spent >= reported.0) {
                reported = (spent + REPORT_EVERY, self.best.score);
                self.starts().into_iter().for_each(&mut *report);
            }
        }
        spent
    }

    fn advance(&mut self, lanes: &mut [Lane], slice: u64, bound: Value) {
        let advance = |lane: &mut Lane| lane.advance(slice, bound);
        match self.threads.filter(|_| lanes.len() > 1) {
            Some(threads) => threads.install(|| lanes.par_iter_mut().for_each(advance)),
            None => lanes.iter_mut().for_each(advance),
        }
        for lane in lanes {
            if lane.best.score < self.best.score {
                self.best.clone_from(&lane.best);
            }
        }
    }
}

/// Every task, after those before it on its route and its machine.
fn interleaved(model: &Model, Sequences(machines): &Sequences) -> Vec<Node> {
    let problem = model.problem;
    let mut order = Vec::with_capacity(model.tasks());
    let mut is_placed = vec![false; model.tasks()];
    let mut queues: Vec<_> = machines.iter().map(|tasks| tasks.iter().peekable()).collect();
    let mut woken: Vec<usize> = (0..machines.len()).collect();
    while let Some(machine) = woken.pop() {
        while let Some(&task) =
            queues[machine].next_if(|&&task| problem.previous(task).is_none_or(|p| is_placed[p]))
        {
            is_placed[task] = true;
            order.push(task as Node);
            woken.extend(problem.next(task).map(|next| problem.tasks[next].machine));
        }
    }
    order
}

/// Decides where each run of an era starts and how long it is, and keeps what the runs find.
struct Breeder<'a> {
    model: &'a Model<'a>,
    pool: Pool,
    iterations: u64,
    size: usize,
    lanes: usize,
    length: u64,
    runs: usize,
    /// How far apart the members were when the pool was first full.
    spread: Option<u64>,
}

impl<'a> Breeder<'a> {
    fn new(model: &'a Model<'a>, era: Era) -> Self {
        let tasks = model.tasks() as f64;
        let is_max = model.problem.objective.is_max();
        let depth =
            tasks * (tasks / 400.0).max(1.0) * if is_max { TABU_DEPTH } else { ANNEALING_DEPTH };
        let runs = era.iterations as f64 / depth;
        let size = ((runs * BREADTH).sqrt() as usize).clamp(1, if era.stays_near { 1 } else { 30 });
        let usual = if runs < 1.0 { 1 } else { 1 << size.ilog2().clamp(1, 4) };
        let lanes = era.lanes.unwrap_or(usual);
        let mut length = (depth * (runs / 200.0).max(1.0).powf(0.33)) as u64;
        if size == 1 && !is_max {
            length = (era.iterations / lanes as u64).min(length * 8);
        }
        let (pool, iterations) = (Pool::default(), era.iterations);
        Self { model, pool, iterations, size, lanes, length: length.max(1), runs: 0, spread: None }
    }

    /// Takes what an idle lane found, and gives it a new run.
    fn restart(&mut self, lane: &mut Lane, best: &Schedule, spent: u64) {
        if self.runs >= self.lanes {
            self.pool.add(self.model, lane.best.clone());
        }
        if self.pool.len() > self.size {
            let spread = *self.spread.get_or_insert_with(|| self.pool.mean_distance());
            let left = 1.0 - (spent as f64 / self.iterations as f64).min(1.0);
            self.pool.thin((spread as f64 * SPACING * left) as u64);
        }
        let origin = match self.pool.parents(&mut lane.random) {
            _ if self.runs == 0 || self.size == 1 => Origin::At(&best.order),
            Some((from, to)) if self.runs >= self.size => Origin::Between(from, to),
            _ => Origin::At(&starts::random(self.model.problem, &mut lane.random)),
        };
        lane.begin(origin, self.length);
        self.runs += 1;
    }
}
