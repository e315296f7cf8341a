//! What holds up some tasks: the work on their critical paths, and the moves that could help.

use rand::RngExt;
use typed_index_collections::ti_vec;

use super::Random;
use super::graph::{Demands, Graph, Move};
use super::model::{AFTER, BEFORE, Model};
use crate::shop::{PerTask, TaskId};

pub struct Delays {
    waiting: Vec<TaskId>,
    movable: Vec<TaskId>,
    is_seen: PerTask<bool>,
}

impl Delays {
    pub fn new(model: &Model) -> Self {
        Self { waiting: Vec::new(), movable: Vec::new(), is_seen: ti_vec![false; model.tasks()] }
    }

    /// The tasks on the paths that wait for their machine.
    pub fn waiting(&self) -> &[TaskId] {
        &self.waiting
    }

    /// The tasks on them that have a choice of machines.
    pub fn movable(&self) -> &[TaskId] {
        &self.movable
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty() && self.movable.is_empty()
    }

    /// Follows one critical path back from each of these tasks.
    pub fn find(
        &mut self,
        graph: &Graph,
        lasts: impl Iterator<Item = TaskId>,
        random: &mut Random,
    ) {
        self.waiting.clear();
        self.movable.clear();
        self.is_seen.fill(false);
        let problem = graph.model.problem;
        for mut task in lasts {
            while !std::mem::replace(&mut self.is_seen[task], true) {
                if problem.has_choice() && problem.tasks[task].options.len() > 1 {
                    self.movable.push(task);
                }
                let link = graph.links(BEFORE, task);
                let Demands { arcs: route, machine } = graph.demands::<BEFORE>(task);
                let own = route.max(link.floor);
                if machine > own || machine == own && random.random() {
                    self.waiting.push(task);
                    // The first on a machine waits only for its changeover.
                    if link.machine != graph.model.none() {
                        task = link.machine;
                    }
                } else if route == own {
                    task = graph.awaited(task);
                }
            }
        }
    }

    /// A waiting task goes before the one that it waits for, or that one goes after it. Either
    /// passes each further task with the chance `further`. Some task must be waiting.
    pub fn draw(&self, graph: &Graph, further: f64, random: &mut Random) -> Option<Move> {
        let none = graph.model.none();
        let waiting = self.waiting[random.random_range(0..self.waiting.len())];
        let Demands { arcs: route, machine } = graph.demands::<BEFORE>(waiting);
        let awaited = graph.links(BEFORE, waiting).machine;
        if machine < route || awaited == none {
            return None;
        }
        let mut step = if random.random() {
            Move { task: waiting, past: awaited, side: BEFORE }
        } else {
            Move { task: awaited, past: waiting, side: AFTER }
        };
        while random.random_bool(further) && graph.links(step.side, step.past).machine != none {
            step.past = graph.links(step.side, step.past).machine;
        }
        Some(step)
    }
}
