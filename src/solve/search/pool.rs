//! The elite schedules, kept apart from each other, and the paths between them.

use rand::RngExt;
use rand::seq::SliceRandom;
use typed_index_collections::ti_vec;

use super::Random;
use super::graph::{Graph, Move};
use super::model::{AFTER, Model, Score};
use crate::shop::{OptionId, PerTask, TaskId};

/// A task on another machine counts as this many places out of its order. A judgement.
const MACHINES_APART: u32 = 6;

/// A schedule as a graph loads it, and how good it is.
#[derive(Clone)]
pub struct ScoredOrder {
    /// Every task's option, after all that the task waits for.
    pub order: Vec<OptionId>,
    pub score: Score,
}

impl ScoredOrder {
    pub fn of(graph: &Graph) -> Self {
        Self { order: graph.options_in_order().collect(), score: graph.score() }
    }

    /// Names like machines as another schedule does, as far as that can be done.
    fn relabel(&mut self, model: &Model, like: &Ranks) {
        let wanted = |option| model.machine(like.option(model.task(option)));
        let pairs = self.order.iter().map(|&option| (model.machine(option), wanted(option)));
        let Some(labels) = model.symmetry.relabelling(pairs) else { return };
        for option in &mut self.order {
            let renamed =
                model.problem.option_on(model.task(*option), labels[model.machine(*option)]);
            *option = renamed.unwrap_or(*option);
        }
    }

    pub fn copy(&mut self, graph: &Graph, score: Score) {
        self.order.clear();
        self.order.extend(graph.options_in_order());
        self.score = score;
    }
}

/// Where each task stands in a schedule.
#[derive(Clone)]
pub struct Ranks {
    options: PerTask<OptionId>,
    /// How many go before it on its machine.
    on_machine: PerTask<u32>,
    /// The same in the order of all tasks.
    pub overall: PerTask<u32>,
}

impl Ranks {
    pub fn of(model: &Model, order: &[OptionId]) -> Self {
        let mut counts = ti_vec![0; model.problem.machines()];
        let mut ranks = Self {
            options: ti_vec![OptionId::default(); order.len()],
            on_machine: ti_vec![0; order.len()],
            overall: ti_vec![0; order.len()],
        };
        for (&option, rank) in order.iter().zip(0..) {
            let task = model.task(option);
            let machine = model.machine(option);
            ranks.options[task] = option;
            ranks.on_machine[task] = counts[machine];
            ranks.overall[task] = rank;
            counts[machine] += u32::from(!model.problem.is_unlimited[machine]);
        }
        ranks
    }

    pub fn option(&self, task: TaskId) -> OptionId {
        self.options[task]
    }

    /// Between half and all of the swaps of neighbours that lead from one to the other, with a
    /// few more for each task that is on another machine.
    pub fn distance(&self, other: &Self) -> u64 {
        let places = self.on_machine.iter().zip(&other.on_machine);
        let options = self.options.iter().zip(&other.options);
        let apart = places.zip(options).map(|((place, other_place), (option, other_option))| {
            let is_on_one_machine = option == other_option;
            if is_on_one_machine { place.abs_diff(*other_place) } else { MACHINES_APART }
        });
        apart.map(u64::from).sum::<u64>() / 2
    }

    /// The swap with the task's successor on its machine, if these ranks have them the other way.
    pub fn swap_towards(&self, graph: &Graph, task: TaskId) -> Option<Move> {
        let past = graph.links(AFTER, task).machine;
        let is_reversed = *self.overall.get(past)? < self.overall[task];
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

pub struct Elite {
    pub schedule: ScoredOrder,
    pub ranks: Ranks,
}

/// Best first.
#[derive(Default)]
pub struct ElitePool(Vec<Elite>);

impl ElitePool {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Like machines are named as in the best member, so that no distance counts a mere renaming.
    pub fn add(&mut self, model: &Model, mut schedule: ScoredOrder) {
        if let Some(best) = self.0.first() {
            schedule.relabel(model, &best.ranks);
        }
        // Before its equals, so that the pool drifts across a plateau.
        let key = |score: Score| (score.violation, score.value);
        let place = self.0.partition_point(|m| key(m.schedule.score) < key(schedule.score));
        self.0.insert(place, Elite { ranks: Ranks::of(model, &schedule.order), schedule });
    }

    /// Drops the worse of the two closest members if they are within `spacing`, else the worst.
    pub fn thin(&mut self, spacing: u64) {
        let dropped = match self.pairs().min() {
            Some(closest) if closest.distance <= spacing => closest.worse,
            _ => self.len() - 1,
        };
        self.0.remove(dropped);
    }

    pub fn mean_distance(&self) -> u64 {
        let count = (self.len() * self.len().saturating_sub(1) / 2).max(1);
        self.pairs().map(|pair| pair.distance).sum::<u64>() / count as u64
    }

    fn pairs(&self) -> impl Iterator<Item = Pair> {
        self.0.iter().enumerate().flat_map(|(worse, member)| {
            let distances =
                self.0[..worse].iter().map(|better| better.ranks.distance(&member.ranks));
            distances.map(move |distance| Pair { distance, worse })
        })
    }

    /// Two different members, if there are two.
    pub fn parents(&self, random: &mut Random) -> Option<[&Elite; 2]> {
        if self.len() < 2 {
            return None;
        }
        let first = random.random_range(0..self.len());
        let second = (first + 1 + random.random_range(0..self.len() - 1)) % self.len();
        Some([&self.0[first], &self.0[second]])
    }
}

/// Two members of the pool.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Pair {
    distance: u64,
    /// The index of the worse one.
    worse: usize,
}
