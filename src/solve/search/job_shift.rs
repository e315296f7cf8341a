//! Moves that take the rest of a task's job along.
//!
//! On its own, a task put later pushes its job's later tasks and all that wait behind them, and a
//! task put earlier keeps its machine idle until its job arrives. Under a sum that damage hides
//! most good moves. Times here are moments from before the move, negated when it goes earlier.

use std::ops::Range;

use super::graph::{Graph, Move};
use super::model::{AFTER, Ticks};
use crate::shop::TaskId;

/// Keeps its list between moves, so that none allocates.
#[derive(Default)]
pub struct JobShift {
    followers: Vec<Follower>,
}

/// A task of the job, and the time at which it will be ready.
struct Follower {
    task: TaskId,
    ready: Ticks,
}

impl JobShift {
    /// Makes the move, and has each task on that side of its route pass the tasks that then come
    /// before its time. False if nothing could move.
    pub fn make(&mut self, graph: &mut Graph, step: Move) -> bool {
        let side = step.side;
        let mut task = step.task;
        let mut ready = span(graph, step.past, side).end;
        self.followers.clear();
        self.followers.push(Follower { task, ready: span(graph, step.past, side).start + 1 });
        loop {
            task = graph.links(side, task).route;
            if task == graph.model.none() || span(graph, task, side).start >= ready {
                break;
            }
            self.followers.push(Follower { task, ready });
            let passed =
                last_passed(graph, task, side, ready).map(|past| span(graph, past, side).end);
            ready = (ready + graph.links(side, task).duration).max(passed.unwrap_or(ready));
        }
        // Furthest first, or the route would often close a cycle.
        let mut has_moved = false;
        for &Follower { task, ready } in self.followers.iter().rev() {
            if let Some(past) = last_passed(graph, task, side, ready) {
                has_moved |= graph.make(Move { task, past, side });
            }
        }
        has_moved
    }
}

/// The furthest of the task's neighbours on one side of its machine that begin before `time`.
pub fn last_passed(graph: &Graph, task: TaskId, side: usize, time: Ticks) -> Option<TaskId> {
    let mut passed = None;
    let mut next = graph.links(side, task).machine;
    while next != graph.model.none() && span(graph, next, side).start < time {
        passed = Some(next);
        next = graph.links(side, next).machine;
    }
    passed
}

#[inline(always)]
fn span(graph: &Graph, task: TaskId, side: usize) -> Range<Ticks> {
    let start = graph.start(task).ticks();
    let end = graph.end(task).ticks();
    if side == AFTER { start..end } else { -end..-start }
}
