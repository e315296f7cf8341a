//! Dispatching rules with coefficients that can be tuned.
//!
//! In a large shop, moves of single tasks are too slow to change which jobs go first. Changing a
//! coefficient and dispatching afresh does that in one step.

use rand::RngExt;
use rand_distr::StandardNormal;
use typed_index_collections::ti_vec;

use super::Random;
use super::dispatch::{Penalties, dispatch};
use super::model::Model;
use crate::shop::{OptionId, PerTask, Problem, Time};
use crate::solve::job_cost;

// These are judgements, of which no tuning is on record.
/// The most by which chance moves a job in a randomised dispatching rule, in its own lengths.
const NOISE: f64 = 1.2;
/// The chance that a variation changes a coefficient of the whole shop, and not one job's.
const GENERAL: f64 = 0.35;
/// Where there is a choice of machines: the chance that it changes how they are chosen.
const VARY_WORK_PENALTY: f64 = 0.1;
/// The same where there are changeovers, for how they are shunned.
const VARY_CHANGEOVER_PENALTY: f64 = 0.15;
/// The size of a variation is drawn between this and 1, evenly in its logarithm.
const LEAST_VARIATION: f64 = 0.05;
/// The usual [`Penalties::work`].
const WORK_PENALTY: f64 = 2.0;
/// Shops differ by this much in the [`Penalties::changeover`] that suits them.
const CHANGEOVER_PENALTIES: [f64; 3] = [2.0, 12.0, 72.0];

/// A task's priority, lowest first, is the sum of its [`Attributes`](super::attributes::Attributes)
/// times these coefficients, over its job's weight.
type Coefficients = [f64; 5];

// These are judgements, of which no tuning is on record.
const FOR_THE_WORST: [Coefficients; 3] =
    [[1.0, 2.0, -2.0, 0.0, 0.0], [1.0, 8.0, -4.0, 0.0, 0.0], [1.0, 0.0, 0.0, -2.0, 0.0]];
const FOR_A_SUM: [Coefficients; 5] = [
    [1.0, 0.0, 0.0, 0.0, 0.0],
    [0.0, 4.0, 1.0, 0.0, 0.0],
    [1.0, 10.0, 0.0, 0.0, 0.0],
    [0.0, 0.0, 0.0, 1.0, 0.0],
    [1.0, 1.0, -1.0, 0.0, 0.0],
];

#[derive(Clone)]
pub struct DispatchingRule {
    coefficients: Coefficients,
    /// For each job, what is added to the last coefficient.
    biases: Vec<f64>,
    penalties: Penalties,
}

impl DispatchingRule {
    /// A few that suit the objective.
    pub fn promising(problem: &Problem) -> impl Iterator<Item = Self> {
        let all: &[Coefficients] =
            if problem.objective.is_max() { &FOR_THE_WORST } else { &FOR_A_SUM };
        let changeover_penalties =
            if problem.has_changeovers() { &CHANGEOVER_PENALTIES[..] } else { &[0.0] };
        changeover_penalties.iter().flat_map(move |&changeover| {
            let penalties = Penalties { work: WORK_PENALTY, changeover };
            all.iter().map(move |&coefficients| Self {
                coefficients,
                biases: vec![0.0; problem.jobs.len()],
                penalties,
            })
        })
    }

    /// A sensible one, randomised so that no two are alike.
    pub fn randomised(problem: &Problem, random: &mut Random) -> Self {
        let by_remaining = if problem.objective.is_max() { -1.0 } else { 0.0 };
        let biases = problem.jobs.iter().map(|_| random.random_range(-NOISE..NOISE)).collect();
        let work =
            if problem.has_choice() { random.random_range(0.0..2.0 * WORK_PENALTY) } else { 0.0 };
        let [least, _, most] = CHANGEOVER_PENALTIES;
        let changeover = if problem.has_changeovers() {
            least * (most / least).powf(random.random())
        } else {
            0.0
        };
        Self {
            coefficients: [1.0, 0.0, by_remaining, 0.0, 0.0],
            biases,
            penalties: Penalties { work, changeover },
        }
    }

    pub fn varied(&self, problem: &Problem, random: &mut Random) -> Self {
        let mut varied = self.clone();
        let size = LEAST_VARIATION.powf(random.random());
        let change = size * random.sample::<f64, _>(StandardNormal);
        if problem.has_choice() && random.random_bool(VARY_WORK_PENALTY) {
            varied.penalties.work *= change.exp();
        } else if problem.has_changeovers() && random.random_bool(VARY_CHANGEOVER_PENALTY) {
            varied.penalties.changeover *= change.exp();
        } else if random.random_bool(GENERAL) {
            let coefficient = random.random_range(0..self.coefficients.len());
            varied.coefficients[coefficient] +=
                change * (1.0 + self.coefficients[coefficient].abs());
        } else {
            varied.biases[random.random_range(0..self.biases.len())] += change;
        }
        varied
    }

    /// The order in which tasks start under these priorities.
    pub fn order(&self, model: &Model) -> Vec<OptionId> {
        let problem = model.problem;
        let mut priorities: PerTask<i64> = ti_vec![i64::MAX; problem.tasks.len()];
        for (job, bias) in problem.jobs.iter().zip(&self.biases) {
            let weight = job_cost::weight(problem, job);
            if weight == 0.0 {
                continue;
            }
            for task in job.tasks.clone() {
                let Some(attributes @ [.., work]) = model.attributes[task] else { continue };
                let terms = attributes.iter().zip(self.coefficients);
                let sum: f64 = terms.map(|(attribute, coefficient)| attribute * coefficient).sum();
                priorities[task] = ((sum + bias * work) / weight * Time::TICKS as f64) as i64;
            }
        }
        dispatch(problem, &priorities, self.penalties)
    }
}
