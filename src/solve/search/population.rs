//! An epoch's population: how many runs it has, how long they are, and where each starts.

use super::Epoch;
use super::anneal::MoveSet;
use super::graph::Graph;
use super::model::Model;
use super::pool::{ElitePool, ScoredOrder};
use super::reinsert::Reinserter;
use super::rule::DispatchingRule;
use super::sweep::{MOVES_A_ROUND, Sweeper};
use super::walker::Walker;
use crate::shop::OptionId;

// Those that name no comparison are judgements, of which no tuning is on record.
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
/// Beyond this many runs of the usual length, each is longer by this power of the excess.
const MANY_RUNS: f64 = 200.0;
const LENGTHENING: f64 = 0.33;
const MOST_MEMBERS: usize = 30;
/// The share of a walker's iterations that go to sweeps. An epoch that is timed may end a little
/// early.
const SWEPT_SHARE: f64 = 0.88;
/// Fewer rounds of sweeps than this do not beat a dispatching rule.
const FEWEST_ROUNDS: u64 = 25;

/// How an epoch's iterations are divided into runs.
#[derive(Clone, Copy)]
pub struct EpochLayout {
    pub iterations: u64,
    /// The members of the pool.
    pub members: usize,
    /// The runs that go side by side.
    pub walkers: usize,
    /// The moves without gain that end a tabu search, or the length of a cooling.
    pub length: u64,
    pub moves: MoveSet,
    /// Whether the epoch is too short for a pool.
    pub is_shallow: bool,
    /// The iterations of the sweeps with which the second run begins, if it does.
    pub sweeps: Option<u64>,
}

impl EpochLayout {
    /// The graph holds the best schedule.
    pub fn of(graph: &Graph, epoch: Epoch) -> Self {
        let model = graph.model;
        let is_max = model.problem.objective.is_max();
        let tasks = model.tasks() as f64;
        let depth = if is_max { TABU_DEPTH } else { ANNEALING_DEPTH };
        let usual_length = tasks * (tasks / LARGE).max(1.0) * depth;
        let runs = epoch.iterations as f64 / usual_length;
        let most_members = if epoch.stays_near { 1 } else { MOST_MEMBERS };
        let affordable = ((runs * BREADTH).sqrt() as usize).clamp(1, most_members);
        let is_shallow = affordable == 1;

        let usual_walkers = if runs < 1.0 { 1 } else { 1 << affordable.ilog2().clamp(1, 4) };
        let mut walkers = epoch.walkers.unwrap_or(usual_walkers);
        let swept = (epoch.iterations as f64 * SWEPT_SHARE) as u64 / walkers.max(2) as u64;
        let may_sweep = is_shallow && !epoch.stays_near && swept >= FEWEST_ROUNDS * MOVES_A_ROUND;
        let mut sweeps = None;
        if may_sweep && Sweeper::suits(graph) {
            sweeps = Some(swept);
            walkers = walkers.max(2);
        }

        // With reinsertions, long coolings from the best schedule did as well as any pool.
        let reinserts = !epoch.stays_near && Reinserter::suits(model, epoch.iterations);
        let members = if reinserts { 1 } else { affordable };
        let mut length = (usual_length * (runs / MANY_RUNS).max(1.0).powf(LENGTHENING)) as u64;
        if members == 1 && !is_max {
            length = (epoch.iterations / walkers as u64).min(length * LONE_COOLING);
        }
        Self {
            iterations: epoch.iterations,
            members,
            walkers,
            length: length.max(1),
            moves: if reinserts { MoveSet::OfTasksAndJobs } else { MoveSet::OfTasks },
            is_shallow,
            sweeps,
        }
    }
}

pub struct Population<'a> {
    model: &'a Model<'a>,
    layout: EpochLayout,
    pool: ElitePool,
    second_start: Option<Vec<OptionId>>,
    /// Those that have begun.
    runs: usize,
    /// How far apart the members were when the pool was first full.
    spread: Option<u64>,
}

impl<'a> Population<'a> {
    pub fn new(model: &'a Model<'a>, layout: EpochLayout) -> Self {
        Self {
            model,
            layout,
            pool: ElitePool::default(),
            second_start: None,
            runs: 0,
            spread: None,
        }
    }

    pub fn start_second_run_at(&mut self, order: Vec<OptionId>) {
        self.second_start = Some(order);
    }

    /// Takes what an idle walker found, and gives it a new run.
    pub fn restart(&mut self, walker: &mut Walker, best: &ScoredOrder, spent: u64) {
        if self.runs >= self.layout.walkers {
            self.admit(walker.best().clone(), spent);
        }
        let is_second = self.runs == 1;
        let length = self.length(spent);
        let parents = self.pool.parents(walker.random());
        if is_second && let Some(order) = &self.second_start {
            walker.begin_at(order, length);
        } else if self.runs == 0 || self.layout.members == 1 {
            walker.begin_at(&best.order, length);
        } else if self.runs >= self.layout.members
            && let Some([from, to]) = parents
        {
            walker.begin_between(from, to, length);
        } else {
            let rule = DispatchingRule::randomised(self.model.problem, walker.random());
            walker.begin_at(&rule.order(self.model), length);
        }
        if is_second && let Some(iterations) = self.layout.sweeps {
            walker.sweep_first(iterations);
        }
        self.runs += 1;
    }

    /// Members may come ever closer as the epoch runs out.
    fn admit(&mut self, schedule: ScoredOrder, spent: u64) {
        self.pool.add(self.model, schedule);
        if self.pool.len() > self.layout.members {
            let spread = *self.spread.get_or_insert_with(|| self.pool.mean_distance());
            let left = 1.0 - (spent as f64 / self.layout.iterations as f64).min(1.0);
            self.pool.thin((spread as f64 * SPACING * left) as u64);
        }
    }

    /// That of the next run. A cooling without a pool must be over when the epoch is.
    fn length(&self, spent: u64) -> u64 {
        let EpochLayout { iterations, members, walkers, length, .. } = self.layout;
        if members > 1 || self.model.problem.objective.is_max() {
            return length;
        }
        let left = iterations.saturating_sub(spent) / walkers as u64;
        left.clamp(length.div_ceil(LONE_COOLING), length)
    }
}
