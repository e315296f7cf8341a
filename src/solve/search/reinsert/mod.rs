//! The annealer's largest move: a few jobs are taken out of the schedule and put back one by one.
//!
//! A sum is decided mostly by which jobs go first. Moves of single tasks change that only through
//! many worse schedules, and this does it in one step.

mod beam;
mod floats;
mod inserter;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use rand::RngExt;
use rand::seq::IteratorRandom;
use typed_index_collections::ti_vec;

use self::inserter::Inserter;
use super::Random;
use super::energy::Energy;
use super::graph::Graph;
use super::model::Model;
use crate::shop::{OpenJob, OpenJobId, OptionId, PerMachine};

// These were compared under weighted tardiness, most on eight shops of 200 to 700 tasks with three
// seeds.
/// The jobs that are drawn for a move. One or two alone mostly go back to where they were, and
/// 3 to 6 did as well for the time.
const DRAWS: RangeInclusive<usize> = 2..=6;
/// How far apart in the order they may be, in usual jobs. With 50 and 100 jobs, 10 did worse.
const NEAR: f64 = 25.0;
/// The chance that they are drawn around a late job. It helps where few are late.
const AROUND_LATE_JOB: f64 = 0.5;
/// What a job's own tardiness counts beside the delays to others. 1 and 1.8 did no better.
const URGENCY: f64 = 1.3;
/// The most by which chance changes the logarithm of that. None did no better, and 1.2 worse.
const URGENCY_NOISE: f64 = 0.3;

/// A move takes as long as this many iterations for its passes over the shop, as timed from 100 to
/// 5,000 tasks. Each option of a usual job adds the second number over the count of tasks.
const PASSES: usize = 16;
const OPTION: usize = 100;
/// With fewer jobs, a move would build the whole schedule anew. A judgement.
const FEWEST_JOBS: usize = 5;
/// Iterations for each job. With 5, moves of single tasks did better, and with 170 no better.
const FEWEST_ITERATIONS: u64 = 100;
/// The most places that a job may have to try, which keeps a move within milliseconds. A judgement.
const MOST_PLACES: usize = 500_000;

pub struct Reinserter {
    inserter: Inserter,
    /// The schedule before the move.
    saved: Vec<OptionId>,
    /// The schedule on trial, and the jobs that it still lacks.
    order: Vec<OptionId>,
    absent: Vec<OpenJobId>,
}

impl Reinserter {
    /// Whether the move can be used on the shop, and is likely to pay in so many iterations.
    pub fn suits(model: &Model, iterations: u64) -> bool {
        let problem = model.problem;
        let jobs = problem.jobs.len();
        let can_be_used = !problem.objective.is_max() && !problem.has_open_orders();
        if !can_be_used || jobs < FEWEST_JOBS || iterations < FEWEST_ITERATIONS * jobs as u64 {
            return false;
        }
        let mut lengths: PerMachine<usize> = ti_vec![0; problem.machines()];
        for option in &problem.options {
            lengths[option.machine] += 1;
        }
        let places = |job: &OpenJob| {
            let options = job.tasks.clone().flat_map(|task| problem.options_of(task));
            options.map(|option| lengths[option.machine]).sum::<usize>()
        };
        problem.jobs.iter().all(|job| places(job) <= MOST_PLACES)
    }

    /// The iterations that take as long as a move.
    pub fn iterations(model: &Model) -> u64 {
        (PASSES + OPTION * model.options.len() / (model.problem.jobs.len() * model.tasks())) as u64
    }

    pub fn new(model: &Model, energy: &Energy) -> Self {
        Self {
            inserter: Inserter::new(model, energy),
            saved: Vec::new(),
            order: Vec::new(),
            absent: Vec::new(),
        }
    }

    /// Makes a move at random, and times it. False if a job found no place, and then
    /// [`Reinserter::undo`] must follow.
    pub fn make(&mut self, graph: &mut Graph, energy: &Energy, random: &mut Random) -> bool {
        let model = graph.model;
        let problem = model.problem;
        self.draw_jobs(graph, energy, random);
        self.saved.clear();
        self.saved.extend(graph.options_in_order());
        self.order.clone_from(&self.saved);
        self.order.retain(|&option| !self.absent.contains(&problem.tasks[model.task(option)].job));
        loop {
            let absent = self.absent.iter().flat_map(|&job| problem.jobs[job].tasks.clone());
            graph.load_without(&self.order, absent);
            let Some(job) = self.absent.pop() else { return true };
            let urgency = URGENCY * (URGENCY_NOISE * random.random_range(-1.0..1.0)).exp();
            let Some(places) = self.inserter.places(graph, energy, &problem.jobs[job], urgency)
            else {
                return false;
            };
            for label in places {
                self.order.insert(label.position as usize, label.option);
            }
        }
    }

    pub fn undo(&self, graph: &mut Graph) {
        graph.load(&self.saved);
    }

    /// Draws a few jobs that are in the shop at about the same time, in a random order.
    fn draw_jobs(&mut self, graph: &Graph, energy: &Energy, random: &mut Random) {
        let problem = graph.model.problem;
        let order = graph.order();
        let centre = around_late_job(graph, energy, random)
            .unwrap_or_else(|| random.random_range(0..order.len()));
        let radius = (NEAR * order.len() as f64 / problem.jobs.len() as f64) as usize;
        let near = &order[centre.saturating_sub(radius)..(centre + radius + 1).min(order.len())];
        self.absent.clear();
        self.absent.push(problem.tasks[order[centre]].job);
        for _ in 1..random.random_range(DRAWS) {
            let job = problem.tasks[near[random.random_range(0..near.len())]].job;
            if !self.absent.contains(&job) {
                self.absent.insert(random.random_range(0..=self.absent.len()), job);
            }
        }
    }
}

/// Now and then, the position of some task of a late job.
fn around_late_job(graph: &Graph, energy: &Energy, random: &mut Random) -> Option<usize> {
    if !random.random_bool(AROUND_LATE_JOB) {
        return None;
    }
    let due = energy.worth_hurrying(graph).choose(random)?;
    let task = graph.model.problem.job_of(due.last).tasks.clone().choose(random)?;
    graph.position(task).map(|position| position as usize)
}
