//! The elite schedules, kept apart from each other, and the paths between them.

use rand::RngExt;
use rand::seq::SliceRandom;

use typed_index_collections::ti_vec;

use super::Random;
use super::graph::{Graph, Move};
use super::model::{AFTER, Model, Score};
use crate::shop::{OptionId, PerTask, TaskId};

#[derive(Clone)]
pub struct Candidate {
    /// Every task's option, after all that the task waits for.
    pub order: Vec<OptionId>,
    pub score: Score,
}

impl Candidate {
    pub fn of(graph: &Graph) -> Self {
        Self { order: graph.options_in_order().collect(), score: graph.score() }
    }

    pub fn copy(&mut self, graph: &Graph, score: Score) {
        self.order.clear();
        self.order.extend(graph.options_in_order());
        self.score = score;
    }
}

/// Each task's place on its machine.
#[derive(Clone)]
pub struct Ranks(PerTask<u32>);

impl Ranks {
    pub fn of(model: &Model, order: &[OptionId]) -> Self {
        let mut counts = ti_vec![0; model.problem.machines()];
        let mut ranks = ti_vec![0; order.len()];
        for &option in order {
            let count = &mut counts[model.machine(option)];
            ranks[model.task(option)] = *count;
            *count += 1;
        }
        Self(ranks)
    }

    /// Between half and all of the swaps of neighbours that lead from one to the other.
    pub fn distance(&self, other: &Self) -> u64 {
        self.0.iter().zip(&other.0).map(|(a, b)| u64::from(a.abs_diff(*b))).sum::<u64>() / 2
    }

    /// The swap with the task's successor on its machine, if these ranks have them the other way.
    pub fn swap_towards(&self, graph: &Graph, task: TaskId) -> Option<Move> {
        let past = graph.link(AFTER, task).machine;
        let is_reversed = *self.0.get(past)? < self.0[task];
        is_reversed.then_some(Move { task, past, side: AFTER })
    }

    /// Path relinking: makes up to `swaps` random swaps that bring the graph nearer to these
    /// ranks. The graph's ends are left stale.
    pub fn attract(&self, graph: &mut Graph, mut swaps: u64, random: &mut Random) {
        let mut tasks = graph.order().to_vec();
        loop {
            let before = swaps;
            tasks.shuffle(random);
            for &task in &tasks {
                if swaps > 0 && self.swap_towards(graph, task).is_some_and(|s| graph.make(s)) {
                    graph.keep();
                    swaps -= 1;
                }
            }
            if swaps == before {
                return;
            }
        }
    }
}

pub struct Member {
    pub schedule: Candidate,
    pub ranks: Ranks,
}

/// Best first.
#[derive(Default)]
pub struct Pool(Vec<Member>);

impl Pool {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn add(&mut self, model: &Model, schedule: Candidate) {
        // Before its equals, so that the pool drifts across a plateau.
        let key = |score: Score| (score.violation, score.value);
        let place = self.0.partition_point(|m| key(m.schedule.score) < key(schedule.score));
        self.0.insert(place, Member { ranks: Ranks::of(model, &schedule.order), schedule });
    }

    /// Drops the worse of the two closest members if they are within `spacing`, else the worst.
    pub fn thin(&mut self, spacing: u64) {
        let closest = self.distances().min().filter(|&(distance, _)| distance <= spacing);
        self.0.remove(closest.map_or(self.len() - 1, |(_, worse)| worse));
    }

    pub fn mean_distance(&self) -> u64 {
        let pairs = (self.len() * self.len().saturating_sub(1) / 2).max(1);
        self.distances().map(|(distance, _)| distance).sum::<u64>() / pairs as u64
    }

    /// For each pair, how far apart they are and which is the worse.
    fn distances(&self) -> impl Iterator<Item = (u64, usize)> {
        self.0.iter().enumerate().flat_map(|(worse, member)| {
            self.0[..worse].iter().map(move |better| (better.ranks.distance(&member.ranks), worse))
        })
    }

    /// Two different members, if there are two.
    pub fn parents(&self, random: &mut Random) -> Option<(&Member, &Member)> {
        let others = self.len().checked_sub(1).filter(|&others| others > 0)?;
        let first = random.random_range(0..self.len());
        let second = (first + 1 + random.random_range(0..others)) % self.len();
        Some((&self.0[first], &self.0[second]))
    }
}
