//! The annealer's moves where there are changeovers: families gather, and move as one.

use rand::RngExt;

use super::Random;
use super::graph::{Graph, Move, Run};
use super::model::{AFTER, BEFORE};
use crate::shop::TaskId;

// No tuning is on record for these.
/// The chance that the rest of the task's run goes with it.
const WHOLE: f64 = 0.5;
/// The chance that it goes on past one more run of another family.
const FURTHER: f64 = 0.6;
/// The most tasks that go together.
const LONGEST: usize = 16;

/// Takes a task, or its run, past whole runs of other families, and no further than the next of
/// its own.
pub fn gather_at_random(graph: &Graph, task: TaskId, random: &mut Random) -> Option<Run> {
    let side = if random.random() { BEFORE } else { AFTER };
    let family = graph.family(task);
    let (leader, length) = if random.random_bool(WHOLE) {
        let (leader, ahead) = end_of_run(graph, task, side);
        (leader, 1 + ahead + end_of_run(graph, task, 1 - side).1)
    } else {
        (task, 1)
    };
    let mut past = leader;
    loop {
        let next = graph.link(side, past).machine;
        let has_arrived =
            past != leader && (graph.family(next) == family || !random.random_bool(FURTHER));
        if has_arrived || next == graph.model.none() {
            return (past != leader)
                .then_some(Run { step: Move { task: leader, past, side }, length });
        }
        past = end_of_run(graph, next, side).0;
    }
}

/// The last task of the same family on one side, and how far away it is.
fn end_of_run(graph: &Graph, task: TaskId, side: usize) -> (TaskId, usize) {
    let next = |&from: &TaskId| {
        let next = graph.link(side, from).machine;
        (next != graph.model.none() && graph.family(next) == graph.family(task)).then_some(next)
    };
    std::iter::successors(Some(task), next).zip(0..LONGEST / 2).last().unwrap_or((task, 0))
}
