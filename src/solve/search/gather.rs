//! The annealer's moves where there are changeovers: families gather, and move as one.

use rand::RngExt;

use super::Random;
use super::graph::{Graph, Move, RunMove};
use super::model::{AFTER, BEFORE};
use crate::shop::TaskId;

// These are judgements, of which no tuning is on record.
/// The chance that the rest of the task's run goes with it.
const WHOLE: f64 = 0.5;
/// The chance that it goes on past one more run of another family.
const FURTHER: f64 = 0.6;
/// The most tasks on each side of it that go with it.
const MOST_ON_A_SIDE: usize = 7;

/// Takes a task, or its run, past whole runs of other families, and no further than the next of
/// its own. False if nothing could move.
pub fn gather_at_random(graph: &mut Graph, task: TaskId, random: &mut Random) -> bool {
    let side = if random.random() { BEFORE } else { AFTER };
    let mut leader = task;
    let mut length = 1;
    if random.random_bool(WHOLE) {
        for ahead in rest_of_run(graph, task, side) {
            leader = ahead;
            length += 1;
        }
        length += rest_of_run(graph, task, 1 - side).count();
    }
    let past = last_to_pass(graph, leader, side, random);
    past != leader && graph.make_run(RunMove { step: Move { task: leader, past, side }, length })
}

/// The leader itself if it is at the end of its machine.
fn last_to_pass(graph: &Graph, leader: TaskId, side: usize, random: &mut Random) -> TaskId {
    let family = graph.family(leader);
    let mut past = leader;
    loop {
        let next = graph.links(side, past).machine;
        let has_arrived =
            past != leader && (graph.family(next) == family || !random.random_bool(FURTHER));
        if has_arrived || next == graph.model.none() {
            return past;
        }
        past = rest_of_run(graph, next, side).last().unwrap_or(next);
    }
}

/// The task's neighbours of the same family on one side, nearest first.
fn rest_of_run(graph: &Graph, task: TaskId, side: usize) -> impl Iterator<Item = TaskId> {
    let family = graph.family(task);
    let alike =
        graph.neighbours(task, side).take_while(move |&other| graph.family(other) == family);
    alike.take(MOST_ON_A_SIDE)
}
