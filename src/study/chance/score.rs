//! One contender's measures over many replications, and its paired differences from the others.

use super::estimate::{Estimate, Moments};
use crate::floor::{Halt, Held};
use crate::shop::{Objective, Time};

pub(super) const MEASURES: usize = Objective::ALL.len();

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

/// A score in the making.
#[derive(Clone, Default)]
pub(super) struct Account {
    measures: [Moments; MEASURES],
    differences: Vec<[Moments; MEASURES]>,
    held: Moments,
    overdue: Moments,
    all_on_time: u64,
    pub reviews: u64,
    pub halt: Option<Halt>,
}

impl Account {
    pub fn new(contenders: usize) -> Self {
        Self { differences: vec![Default::default(); contenders], ..Self::default() }
    }

    pub fn add(&mut self, values: [f64; MEASURES], held: Held) {
        self.measures.iter_mut().zip(values).for_each(|(moments, value)| moments.add(value));
        self.held.add(held.total.to_f64());
        self.overdue.add(held.overdue.to_f64());
        self.all_on_time += u64::from(values[Objective::TardyJobs as usize] == 0.0);
    }

    /// Takes every contender's measures in one replication.
    pub fn compare(&mut self, own: [f64; MEASURES], all: &[[f64; MEASURES]]) {
        for (differences, other) in self.differences.iter_mut().zip(all) {
            for place in 0..MEASURES {
                differences[place].add(own[place] - other[place]);
            }
        }
    }

    pub fn merge(&mut self, other: Self) {
        let own = self.measures.iter_mut().chain(self.differences.as_flattened_mut());
        let others = other.measures.iter().chain(other.differences.as_flattened());
        own.zip(others).for_each(|(own, &other)| own.merge(other));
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
