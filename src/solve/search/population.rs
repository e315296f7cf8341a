//! An epoch's population: how many runs it has, how long they are, and where each starts.

use super::Epoch;
use super::anneal::Moves;
use super::graph::Graph;
use super::model::Model;
use super::pool::{Candidate, Pool};
use super::reinsert::Reinserter;
use super::rule::DispatchingRule;
use super::sweep::{MOVES_A_ROUND, Sweeper};
use super::walker::{Origin, Walker};
use crate::shop::OptionId;

// No tuning is on record for those of these that name no comparison.
/// The usual length of a run, in iterations a task. On ten shops of 200 to 750 tasks, from 2 to 8
/// did alike.
const TABU_DEPTH: f64 = 8.0;
/// The same for annealing. With moves of single tasks, 15 and 100 did no better.
const ANNEALING_DEPTH: f64 = 40.0;
/// Without a pool, a cooling may be this many times as long. Ten times more did no better.
const LONE_COOLING: u64 = 8;
/// Members of the pool for each generation that it lives. Half of this did no better, and three
/// times as many worse.
const BREADTH: f64 = 0.17;
/// How close members may be at the start of an epoch, as a share of their first distance.
/// 0.25 did worse.
const SPACING: f64 = 0.5;
/// Beyond this many tasks, a run needs more iterations for each.
const LARGE: f64 = 400.0;
const MOST_MEMBERS: usize = 30;
/// The share of a walker's iterations that go to sweeps. An epoch that is timed may end a little
/// early.
const SWEPT_SHARE: f64 = 0.88;
/// Fewer rounds of sweeps than this do not beat a dispatching rule.
const FEWEST_ROUNDS: u64 = 25;

pub struct Population<'a> {
    model: &'a Model<'a>,
    pool: Pool,
    iterations: u64,
    size: usize,
    pub walkers: usize,
    pub length: u64,
    pub moves: Moves,
    /// Whether the epoch is too short for a pool.
    pub is_shallow: bool,
    /// A start for the second run.
    pub rival: Option<Vec<OptionId>>,
    /// The iterations of the sweeps with which the second run begins, if it does.
    pub sweeps: Option<u64>,
    runs: usize,
    /// How far apart the members were when the pool was first full.
    spread: Option<u64>,
}

impl<'a> Population<'a> {
    /// The graph holds the best schedule.
    pub fn new(graph: &Graph<'a>, epoch: Epoch) -> Self {
        let model = graph.model;
        let is_max = model.problem.objective.is_max();
        let tasks = model.tasks() as f64;
        let depth =
            tasks * (tasks / LARGE).max(1.0) * if is_max { TABU_DEPTH } else { ANNEALING_DEPTH };
        let runs = epoch.iterations as f64 / depth;
        let most_members = if epoch.stays_near { 1 } else { MOST_MEMBERS };
        let affordable = ((runs * BREADTH).sqrt() as usize).clamp(1, most_members);
        let is_shallow = affordable == 1;

        let usual_walkers = if runs < 1.0 { 1 } else { 1 << affordable.ilog2().clamp(1, 4) };
        let mut walkers = epoch.walkers.unwrap_or(usual_walkers);
        let swept = (epoch.iterations as f64 * SWEPT_SHARE) as u64 / walkers.max(2) as u64;
        let may_sweep = is_shallow && !epoch.stays_near && swept >= FEWEST_ROUNDS * MOVES_A_ROUND;
        let sweeps = (may_sweep && Sweeper::suits(graph)).then_some(swept);
        if sweeps.is_some() {
            walkers = walkers.max(2);
        }

        // With reinsertions, long coolings from the best schedule did as well as any pool.
        let reinserts = !epoch.stays_near && Reinserter::suits(model, epoch.iterations);
        let size = if reinserts { 1 } else { affordable };
        let mut length = (depth * (runs / 200.0).max(1.0).powf(0.33)) as u64;
        if size == 1 && !is_max {
            length = (epoch.iterations / walkers as u64).min(length * LONE_COOLING);
        }
        Self {
            model,
            pool: Pool::default(),
            iterations: epoch.iterations,
            size,
            walkers,
            length: length.max(1),
            moves: if reinserts { Moves::OfTasksAndJobs } else { Moves::OfTasks },
            is_shallow,
            rival: None,
            sweeps,
            runs: 0,
            spread: None,
        }
    }

    /// Takes what an idle walker found, and gives it a new run.
    pub fn restart(&mut self, walker: &mut Walker, best: &Candidate, spent: u64) {
        if self.runs >= self.walkers {
            self.pool.add(self.model, walker.best.clone());
        }
        if self.pool.len() > self.size {
            let spread = *self.spread.get_or_insert_with(|| self.pool.mean_distance());
            let left = 1.0 - (spent as f64 / self.iterations as f64).min(1.0);
            self.pool.thin((spread as f64 * SPACING * left) as u64);
        }
        let problem = self.model.problem;
        let rival = self.rival.take_if(|_| self.runs == 1);
        let origin = match self.pool.parents(&mut walker.random) {
            _ if let Some(rival) = &rival => Origin::At(rival),
            _ if self.runs == 0 || self.size == 1 => Origin::At(&best.order),
            Some((from, to)) if self.runs >= self.size => Origin::Between(from, to),
            _ => Origin::At(
                &DispatchingRule::randomised(problem, &mut walker.random).order(self.model),
            ),
        };
        // A lone cooling must be over when the epoch is.
        let left = self.iterations.saturating_sub(spent) / self.walkers as u64;
        let is_cut = self.size == 1 && !problem.objective.is_max();
        walker.begin(
            origin,
            if is_cut { left.clamp(self.length.div_ceil(8), self.length) } else { self.length },
        );
        if let Some(iterations) = self.sweeps.take_if(|_| self.runs == 1) {
            walker.sweep_first(iterations);
        }
        self.runs += 1;
    }
}
