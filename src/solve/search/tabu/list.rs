//! The tabu list: which moves would undo a recent one.

use std::ops::Range;

use rand::RngExt;
use typed_index_collections::ti_vec;

use super::neighbourhood::Neighbour;
use crate::shop::{OptionId, PerOption, TaskId};
use crate::solve::search::Random;
use crate::solve::search::graph::{Graph, RunMove};
use crate::solve::search::model::Model;

// These are judgements, of which no tuning is on record.
/// The fewest moves for which a pair may not change places again.
const TENURE: u64 = 4;
/// Each job a machine adds one to that, since blocks grow with them, up to this many.
const MOST_CROWDING: usize = 10;
/// The longest tenure over the shortest.
const TENURE_SPREAD: f64 = 2.0;
/// [`TENURE`] where there is a choice of machines, whose transfers use up some of the moves.
const TENURE_WITH_CHOICE: u64 = 6;
/// The fewest moves for which a task may not go back to a machine, and what each task on the
/// critical path adds to that.
const EXILE: f64 = 2.0;
const EXILE_A_TASK: f64 = 0.2;

pub struct TabuList {
    /// Until when each pair of tasks may not change places again. Pairs share slots by a hash, which
    /// keeps the table small; a collision only forbids a move that could have been allowed.
    pairs: Vec<u64>,
    shift: u32,
    /// Until when a task may not go back to each option that it has left.
    options: PerOption<u64>,
    tenure: Range<u64>,
    now: u64,
}

impl TabuList {
    pub fn new(model: &Model) -> Self {
        let problem = model.problem;
        let crowding = (problem.jobs.len() / problem.machines()).min(MOST_CROWDING) as u64;
        let least = if problem.has_choice() { TENURE_WITH_CHOICE } else { TENURE };
        let shortest = least + crowding;
        let slots = (model.tasks() * 4).next_power_of_two().clamp(1 << 10, 1 << 16);
        Self {
            pairs: vec![0; slots],
            shift: u64::BITS - slots.ilog2(),
            options: ti_vec![0; model.options.len()],
            tenure: shortest..(shortest as f64 * TENURE_SPREAD) as u64 + 1,
            now: 0,
        }
    }

    /// Counts a move, and returns the count.
    pub fn tick(&mut self) -> u64 {
        self.now += 1;
        self.now
    }

    pub fn forget_pairs(&mut self) {
        self.now += self.tenure.end;
    }

    /// Before a move is made: the tasks that it takes past each other may not change places again.
    pub fn forbid_reversal(&mut self, graph: &Graph, run: RunMove, random: &mut Random) {
        let until = self.now + random.random_range(self.tenure.clone());
        for task in graph.members(run) {
            for other in graph.passed(run.step) {
                let slot = self.slot(task, other);
                self.pairs[slot] = until;
            }
        }
    }

    /// For longer, the more tasks there are on the critical path.
    pub fn forbid_option(&mut self, option: OptionId, path_tasks: usize, random: &mut Random) {
        let shortest = EXILE + EXILE_A_TASK * path_tasks as f64;
        self.options[option] =
            self.now + (shortest * random.random_range(1.0..TENURE_SPREAD)) as u64;
    }

    #[inline]
    pub fn forbids(&self, graph: &Graph, step: Neighbour) -> bool {
        match step {
            Neighbour::Along(run) => graph.members(run).any(|task| {
                graph.passed(run.step).any(|other| self.pairs[self.slot(task, other)] > self.now)
            }),
            Neighbour::Across(transfer) => self.options[transfer.option] > self.now,
        }
    }

    /// Fibonacci hashing.
    fn slot(&self, a: TaskId, b: TaskId) -> usize {
        let pair = (a.min(b).index() as u64) << 32 | a.max(b).index() as u64;
        (pair.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> self.shift) as usize
    }
}
