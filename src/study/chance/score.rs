//! One contender's measures over many replications, and its paired differences from the others.

use super::estimate::{Estimate, Moments};
use crate::floor::{Halt, Held, Simulator};
use crate::shop::{Objective, Shop, Time};

pub(super) const MEASURES: usize = Objective::ALL.len();

/// The five measures of the run that has just ended, in the order of [`Objective::ALL`].
pub(super) fn measures(shop: &Shop, simulator: &Simulator) -> [f64; MEASURES] {
    let mut most = Time::ZERO;
    let mut total = 0.0;
    let mut end = Time::ZERO;
    let mut weighted = 0.0;
    let mut late = 0.0;
    let mut count = |completion: Time, tardiness: Time, weight: f64| {
        end = end.max(completion);
        if tardiness > Time::ZERO {
            most = most.max(tardiness);
            total += tardiness.to_f64();
            weighted += tardiness.to_f64() * weight;
            late += 1.0;
        }
    };
    for (job, completion) in shop.jobs().iter().zip(simulator.completions()) {
        count(completion, job.tardiness(completion), job.weight.to_f64());
    }
    for job in simulator.new_completions() {
        count(job.done, job.done - job.due, 1.0);
    }
    [most.to_f64(), total, weighted, late, end.to_f64()]
}

/// How one contender did. Measures are against due dates, and include counted new jobs.
#[derive(Clone, Debug, PartialEq)]
pub struct Score {
    measures: [Estimate; MEASURES],
    /// From each contender.
    differences: Vec<[Estimate; MEASURES]>,
    /// In the mean run.
    pub held: Held,
    /// The chance that no job is late.
    pub all_on_time: f64,
    /// The mean number of reviews.
    pub reviews: f64,
}

impl Score {
    pub fn measure(&self, objective: Objective) -> Estimate {
        self.measures[objective as usize]
    }

    /// This contender's measure less the first one's, paired by replication.
    pub fn difference(&self, objective: Objective) -> Estimate {
        self.difference_from(0, objective)
    }

    /// The same from the contender at any place.
    pub fn difference_from(&self, place: usize, objective: Objective) -> Estimate {
        self.differences[place][objective as usize]
    }
}

/// What a contender's [`Score`] is made from, over the replications so far.
#[derive(Clone, Default)]
pub(super) struct ScoreSums {
    measures: [Moments; MEASURES],
    differences: Vec<[Moments; MEASURES]>,
    held: Moments,
    overdue: Moments,
    all_on_time: u64,
    pub reviews: u64,
    pub halt: Option<Halt>,
}

impl ScoreSums {
    pub fn new(contenders: usize) -> Self {
        Self { differences: vec![Default::default(); contenders], ..Self::default() }
    }

    pub fn add(&mut self, values: [f64; MEASURES], held: Held) {
        Moments::add_each(&mut self.measures, values);
        self.held.add(held.total.to_f64());
        self.overdue.add(held.overdue.to_f64());
        self.all_on_time += u64::from(values[Objective::TardyJobs as usize] == 0.0);
    }

    /// Takes every contender's measures in one replication.
    pub fn compare(&mut self, own: [f64; MEASURES], all: &[[f64; MEASURES]]) {
        for (differences, other) in self.differences.iter_mut().zip(all) {
            Moments::add_each(differences, std::array::from_fn(|place| own[place] - other[place]));
        }
    }

    pub fn merge(&mut self, other: Self) {
        Moments::merge_each(&mut self.measures, &other.measures);
        Moments::merge_each(self.differences.as_flattened_mut(), other.differences.as_flattened());
        self.held.merge(other.held);
        self.overdue.merge(other.overdue);
        self.all_on_time += other.all_on_time;
        self.reviews += other.reviews;
        self.halt = self.halt.take().or(other.halt);
    }

    pub fn score(self, reps: u64) -> Result<Score, Halt> {
        let estimates = |moments: [Moments; MEASURES]| moments.map(Moments::estimate);
        let mean_time = |moments: Moments| Time::nearest(moments.estimate().mean);
        let score = Score {
            measures: estimates(self.measures),
            differences: self.differences.into_iter().map(estimates).collect(),
            held: Held { total: mean_time(self.held), overdue: mean_time(self.overdue) },
            all_on_time: self.all_on_time as f64 / reps as f64,
            reviews: self.reviews as f64 / reps as f64,
        };
        self.halt.map_or(Ok(score), Err)
    }
}
