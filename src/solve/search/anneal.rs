//! Simulated annealing for the objectives that add up over jobs.
//!
//! One move changes many jobs' completions, so no single path can estimate it. Moves are drawn
//! from the critical paths of the late jobs and timed exactly, from the first task they disturb.

use rand::RngExt;
use rand_distr::Exp1;

use super::Random;
use super::graph::{Graph, Move};
use super::model::{AFTER, BEFORE, Model, Node, Ticks};
use super::pool::Schedule;
use crate::shop::{Objective, Time};

/// Trials in an iteration, which then takes about as long as one of the tabu search.
const TRIALS: u64 = 4;
/// How fast the temperature follows the share of worse moves that should be accepted.
const GAIN: f64 = 0.02;
/// When jobs are counted: the tardiness at which one is half given up, in mean job lengths.
const PATIENCE: f64 = 0.3;
/// The chance that a move goes past one more task.
const FURTHER: f64 = 0.3;
/// When jobs are counted: the energy of being late at all, beside at most 1 for how late.
const LATE: f64 = 0.2;
/// The share of worse moves accepted at first, in a long run from a rough schedule.
const HOT: f64 = 0.25;
/// The same from a good schedule.
const WARM: f64 = 0.15;
/// The iterations a task at which a run starts half as hot.
const SHORT_RUN: f64 = 20.0;
/// The share accepted at the end of a run, over that at its start.
const COOLED: f64 = 0.1;

/// A job that can cost something.
struct Due {
    last: Node,
    goal: Time,
    weight: f64,
}

#[derive(Clone, Copy, Default)]
struct Cost {
    /// What is annealed.
    energy: f64,
    /// The objective, near enough to tell when the exact score is worth finding.
    value: f64,
}

pub struct Annealer {
    dues: Vec<Due>,
    /// When jobs are counted: the tardiness at which one is half given up.
    patience: Option<f64>,
    /// The ends before the move on trial.
    ends: Vec<Ticks>,
    cost: Cost,
    lowest: f64,
    /// Tasks that lately waited for their machine on the critical path of a late job.
    waiting: Vec<Node>,
    is_seen: Vec<bool>,
    trials_until_stale: usize,
    temperature: f64,
    /// The share of worse moves to accept, and what it is multiplied by in each iteration.
    acceptance: f64,
    cooling: f64,
    iterations: u64,
}

impl Annealer {
    pub fn new(model: &Model) -> Self {
        let problem = model.problem;
        let is_weighted = problem.objective == Objective::WeightedTardiness;
        let dues = problem.jobs.iter().filter_map(|job| {
            let weight = if is_weighted { job.weight.to_f64() } else { 1.0 };
            Some(Due { last: job.tasks.end as Node - 1, goal: job.goal?, weight })
        });
        let work: Time = problem.tasks.iter().map(|task| task.duration).sum();
        let job_work = work.ticks() as f64 / problem.jobs.len() as f64;
        Self {
            dues: dues.filter(|due| due.weight > 0.0).collect(),
            patience: (problem.objective == Objective::TardyJobs)
                .then_some(job_work * PATIENCE + 1.0),
            ends: Vec::new(),
            cost: Cost::default(),
            lowest: 0.0,
            waiting: Vec::new(),
            is_seen: vec![false; model.tasks()],
            trials_until_stale: 0,
            temperature: 0.0,
            acceptance: 0.0,
            cooling: 1.0,
            iterations: 0,
        }
    }

    /// Starts a cooling of this many iterations from the graph, which keeps its latest starts.
    pub fn begin(&mut self, graph: &Graph, iterations: u64, is_fresh: bool) {
        graph.ends().clone_into(&mut self.ends);
        self.cost = self.cost(graph);
        self.lowest = self.cost.value;
        self.trials_until_stale = 0;
        // A short run has no time to mend what heat would break.
        let sweeps = iterations as f64 / graph.model.tasks() as f64;
        let hottest = if is_fresh { HOT } else { WARM };
        self.acceptance = hottest * sweeps / (sweeps + SHORT_RUN);
        self.cooling = COOLED.powf(1.0 / iterations as f64);
        self.temperature = 0.0;
    }

    /// Tries a few moves, and records a better schedule in `best`. False if there is none to try.
    pub fn step(&mut self, graph: &mut Graph, best: &mut Schedule, random: &mut Random) -> bool {
        self.acceptance *= self.cooling;
        self.iterations += 1;
        for _ in 0..TRIALS {
            if self.trials_until_stale == 0 {
                self.find_waiting(graph, random);
                if self.waiting.is_empty() {
                    return false;
                }
            }
            self.trials_until_stale -= 1;
            let Some(step) = self.draw(graph, random) else { continue };
            if self.try_move(graph, step, random) && self.cost.value <= self.lowest {
                self.lowest = self.cost.value;
                let score = graph.score();
                if score < best.score {
                    best.copy(graph, score);
                }
            }
        }
        if self.iterations.is_multiple_of(1024) {
            graph.sort();
        }
        true
    }

    fn cost(&self, graph: &Graph) -> Cost {
        let (model, ends) = (graph.model, graph.ends());
        let tardiness = |due: &Due| {
            (model.end_moment(due.last, ends[due.last as usize]) - due.goal).ticks().max(0) as f64
        };
        let Some(patience) = self.patience else {
            let value = self.dues.iter().map(|due| due.weight * tardiness(due)).sum();
            return Cost { energy: value, value };
        };
        // A count alone is flat. This slopes towards saving the jobs that are nearly on time.
        self.dues.iter().map(tardiness).fold(Cost::default(), |sum, late| {
            let count = late.min(1.0);
            let energy = sum.energy + LATE * count + late / (late + patience);
            Cost { energy, value: sum.value + count }
        })
    }

    fn find_waiting(&mut self, graph: &Graph, random: &mut Random) {
        self.waiting.clear();
        self.is_seen.fill(false);
        for due in &self.dues {
            let mut task = due.last;
            if graph.model.end_moment(task, graph.reach(BEFORE, task)) <= due.goal {
                continue;
            }
            while !std::mem::replace(&mut self.is_seen[task as usize], true) {
                let (link, (route, machine)) =
                    (graph.link(BEFORE, task), graph.demands::<BEFORE>(task));
                let own = route.max(link.floor);
                if machine > own || machine == own && random.random() {
                    self.waiting.push(task);
                    task = link.machine;
                } else if route == own {
                    task = link.route;
                }
            }
        }
        self.trials_until_stale = self.waiting.len();
    }

    /// A waiting task goes before the one that it waits for, or that one goes after it; either
    /// may go on further.
    fn draw(&self, graph: &Graph, random: &mut Random) -> Option<Move> {
        let none = graph.model.none();
        let waiting = self.waiting[random.random_range(0..self.waiting.len())];
        let (route, machine) = graph.demands::<BEFORE>(waiting);
        let awaited = graph.link(BEFORE, waiting).machine;
        if machine < route || awaited == none {
            return None;
        }
        let mut step = match random.random() {
            true => Move { task: waiting, past: awaited, side: BEFORE },
            false => Move { task: awaited, past: waiting, side: AFTER },
        };
        while random.random_bool(FURTHER) && graph.link(step.side, step.past).machine != none {
            step.past = graph.link(step.side, step.past).machine;
        }
        (!graph.breaks_an_order(step)).then_some(step)
    }

    fn try_move(&mut self, graph: &mut Graph, step: Move, random: &mut Random) -> bool {
        if !graph.propose(step) {
            return false;
        }
        graph.update_ends();
        let cost = self.cost(graph);
        let is_accepted = graph.model.violation(graph.ends()) == 0
            && self.accepts(cost.energy - self.cost.energy, random);
        if is_accepted {
            graph.commit();
            self.cost = cost;
            self.ends.copy_from_slice(graph.ends());
        } else {
            graph.retract(step);
            graph.sides[BEFORE].reach.copy_from_slice(&self.ends);
        }
        is_accepted
    }

    /// The Metropolis rule, at a temperature steered by how often it says yes. That needs no
    /// knowledge of the shop's units or size.
    fn accepts(&mut self, rise: f64, random: &mut Random) -> bool {
        if rise <= 0.0 {
            return true;
        }
        if self.temperature == 0.0 {
            self.temperature = rise * self.acceptance;
        }
        let is_accepted = rise < self.temperature * random.sample::<f64, _>(Exp1);
        self.temperature *= 1.0 + GAIN * (self.acceptance - f64::from(is_accepted));
        is_accepted
    }
}
