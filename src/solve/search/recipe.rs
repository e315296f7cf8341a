//! Dispatching priorities with dials to turn.
//!
//! In a large shop, moves of single tasks are too slow to change which jobs go first. Turning the
//! dials and dispatching afresh does that in one step.

use rand::RngExt;
use rand_distr::StandardNormal;

use typed_index_collections::ti_vec;

use super::Random;
use super::dispatch::{Habits, dispatch};
use super::model::Model;
use crate::shop::{Objective, OptionId, PerTask, Problem, Time};

/// The most by which chance moves a job in a blurred recipe, in its own lengths.
const BLUR: f64 = 1.2;
/// The chance that a variation turns the dials of the whole shop, and not one job's.
const GENERAL: f64 = 0.35;
/// Where there is a choice of machines: the chance that it changes how they are chosen.
const THRIFTY: f64 = 0.1;
/// The same where there are changeovers, for how they are shunned.
const LOYAL: f64 = 0.15;
/// The usual [`Habits::thrift`].
const THRIFT: f64 = 2.0;
/// Shops differ by this much in the [`Habits::loyalty`] that suits them.
const LOYALTIES: [f64; 3] = [2.0, 12.0, 72.0];

/// A task's priority, lowest first, is the sum of its [`Traits`](super::traits::Traits) times these
/// dials, over its job's weight.
type Dials = [f64; 5];

const FOR_THE_WORST: [Dials; 3] =
    [[1.0, 2.0, -2.0, 0.0, 0.0], [1.0, 8.0, -4.0, 0.0, 0.0], [1.0, 0.0, 0.0, -2.0, 0.0]];
const FOR_A_SUM: [Dials; 5] = [
    [1.0, 0.0, 0.0, 0.0, 0.0],
    [0.0, 4.0, 1.0, 0.0, 0.0],
    [1.0, 10.0, 0.0, 0.0, 0.0],
    [0.0, 0.0, 0.0, 1.0, 0.0],
    [1.0, 1.0, -1.0, 0.0, 0.0],
];

#[derive(Clone)]
pub struct Recipe {
    dials: Dials,
    /// For each job, what is added to the last dial.
    biases: Vec<f64>,
    habits: Habits,
}

impl Recipe {
    /// A few that suit the objective.
    pub fn promising(problem: &Problem) -> impl Iterator<Item = Self> {
        let all: &[Dials] = if problem.objective.is_max() { &FOR_THE_WORST } else { &FOR_A_SUM };
        let loyalties = if problem.has_changeovers() { &LOYALTIES[..] } else { &[0.0] };
        loyalties.iter().flat_map(move |&loyalty| {
            let habits = Habits { thrift: THRIFT, loyalty };
            all.iter().map(move |&dials| Self {
                dials,
                biases: vec![0.0; problem.jobs.len()],
                habits,
            })
        })
    }

    /// A sensible one, blurred so that no two are alike.
    pub fn blurred(problem: &Problem, random: &mut Random) -> Self {
        let by_remaining = if problem.objective.is_max() { -1.0 } else { 0.0 };
        let biases = problem.jobs.iter().map(|_| random.random_range(-BLUR..BLUR)).collect();
        let thrift =
            if problem.has_choice() { random.random_range(0.0..2.0 * THRIFT) } else { 0.0 };
        let [least, _, most] = LOYALTIES;
        let loyalty = if problem.has_changeovers() {
            least * (most / least).powf(random.random())
        } else {
            0.0
        };
        Self {
            dials: [1.0, 0.0, by_remaining, 0.0, 0.0],
            biases,
            habits: Habits { thrift, loyalty },
        }
    }

    pub fn varied(&self, problem: &Problem, random: &mut Random) -> Self {
        let mut varied = self.clone();
        let size = 0.05_f64.powf(random.random());
        let turn = size * random.sample::<f64, _>(StandardNormal);
        if problem.has_choice() && random.random_bool(THRIFTY) {
            varied.habits.thrift *= turn.exp();
        } else if problem.has_changeovers() && random.random_bool(LOYAL) {
            varied.habits.loyalty *= turn.exp();
        } else if random.random_bool(GENERAL) {
            let dial = random.random_range(0..self.dials.len());
            varied.dials[dial] += turn * (1.0 + self.dials[dial].abs());
        } else {
            varied.biases[random.random_range(0..self.biases.len())] += turn;
        }
        varied
    }

    /// The order in which tasks start under these priorities.
    pub fn order(&self, model: &Model) -> Vec<OptionId> {
        let problem = model.problem;
        let mut priorities: PerTask<i64> = ti_vec![i64::MAX; problem.tasks.len()];
        let is_weighted = problem.objective == Objective::WeightedTardiness;
        for (job, bias) in problem.jobs.iter().zip(&self.biases) {
            let weight = if is_weighted { job.weight.to_f64() } else { 1.0 };
            if weight == 0.0 {
                continue;
            }
            for task in job.tasks.clone() {
                let Some(traits @ [.., work]) = model.traits[task] else { continue };
                let sum: f64 = traits.iter().zip(self.dials).map(|(t, dial)| t * dial).sum();
                priorities[task] = ((sum + bias * work) / weight * Time::TICKS as f64) as i64;
            }
        }
        dispatch(problem, &priorities, self.habits)
    }
}
