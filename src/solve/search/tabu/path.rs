//! A critical path, and the moves on it that could shorten it.
//!
//! The moves are the N7 neighbourhood of Zhang, Li, Guan and Rao: within a block of tasks that
//! follow each other on one machine, a task goes to an end, or an end task goes inside. Each is
//! judged, as by Balas and Vazacopoulos, by the longest path through the tasks that it rearranges.
//! Running totals make that a constant amount of work a move, however long the block.

use rand::RngExt;

use super::estimate::{CriticalTask, Stretch};
use super::regroup::PaddedBlock;
use crate::shop::{Objective, TaskId, Time};
use crate::solve::search::Random;
use crate::solve::search::graph::{Demands, Graph, Move, RunMove};
use crate::solve::search::model::{AFTER, BEFORE, Model, NEVER, Ticks};

pub struct CriticalPath {
    /// If so, changing the task that ends the path is of no use.
    are_all_due_at_once: bool,
    /// The block in hand, last task first.
    block: Vec<CriticalTask>,
    padded: PaddedBlock,
    tasks: Vec<TaskId>,
}

impl CriticalPath {
    pub fn new(model: &Model) -> Self {
        let problem = model.problem;
        let are_all_due_at_once = problem.objective == Objective::Makespan
            && model.limited.is_empty()
            && problem.jobs.iter().all(|job| job.wait == Time::ZERO);
        Self {
            are_all_due_at_once,
            block: Vec::new(),
            padded: PaddedBlock::default(),
            tasks: Vec::new(),
        }
    }

    /// Those of the last path. They are kept only where there is a choice of machines.
    pub fn tasks(&self) -> &[TaskId] {
        &self.tasks
    }

    /// Follows a critical path back from `last`, and offers each move with its estimate.
    pub fn moves<const IS_PLAIN: bool>(
        &mut self,
        graph: &Graph,
        last: TaskId,
        random: &mut Random,
        mut offer: impl FnMut(RunMove, Ticks),
    ) {
        let mut task = last;
        let mut may_change_last = !self.are_all_due_at_once;
        let has_choice = graph.model.problem.has_choice();
        let has_changeovers = graph.model.problem.has_changeovers();
        self.block.clear();
        self.tasks.clear();
        loop {
            if has_choice {
                self.tasks.push(task);
            }
            let link = graph.links(BEFORE, task);
            let Demands { arcs: route, machine } = graph.demands_in::<BEFORE, IS_PLAIN>(task);
            self.block.push(CriticalTask::new::<IS_PLAIN>(graph, task));
            let own = route.max(link.floor);
            // Two steps of one job in a row on a machine cannot change places, but others can
            // pass both, so they stay in one block.
            let waits_for_machine =
                machine > own || machine == own && (link.route == link.machine || random.random());
            if waits_for_machine && link.machine != graph.model.none() {
                task = link.machine;
                continue;
            }
            let length = self.block.len();
            if has_changeovers {
                if length > 1 || waits_for_machine {
                    self.padded.moves(graph, &self.block, &mut offer);
                }
            } else if length > 1 {
                let mut offer = |step, estimate| offer(RunMove { step, length: 1 }, estimate);
                let may_change_first = own > 0;
                if may_change_first {
                    self.moves_at::<BEFORE>(length, &mut offer);
                }
                if may_change_last {
                    self.moves_at::<AFTER>(length - usize::from(may_change_first), &mut offer);
                }
            }
            if route < own || waits_for_machine {
                return;
            }
            task = graph.awaited(task);
            may_change_last = true;
            self.block.clear();
        }
    }

    /// The moves that change which task is at one end of the block, among its nearest `count`.
    #[inline]
    fn moves_at<const NEAR: usize>(&self, count: usize, offer: &mut impl FnMut(Move, Ticks)) {
        let far = 1 - NEAR;
        let nth = |n: usize| &self.block[if NEAR == AFTER { n } else { self.block.len() - 1 - n }];
        let end = nth(0);
        let free = end.machine[NEAR];

        // The end task goes inside, and the tasks that it passes close up.
        let mut done = free;
        let mut longest = -NEVER;
        for n in 1..count {
            let inner = nth(n);
            // Beyond here the move could close a cycle.
            if n > 1 && inner.path_length(far) < end.route[far] {
                break;
            }
            done = done.max(inner.job[NEAR]) + inner.duration;
            longest = longest.max(done + inner.job[far]);
            let onward = end.job[far].max(inner.machine[far]);
            let estimate = longest.max(done.max(end.job[NEAR]) + end.duration + onward);
            offer(Move { task: end.task, past: inner.task, side: far }, estimate);
        }

        // An inner task goes to the end, and holds up the tasks that it passes.
        let mut passed = Stretch::EMPTY.with::<NEAR>(0, end);
        for n in 2..count {
            let inner = nth(n);
            passed = passed.with::<NEAR>(0, nth(n - 1));
            if end.path_length(NEAR) >= inner.route[NEAR] {
                let done = free.max(inner.job[NEAR]) + inner.duration;
                let estimate = passed.longest(done, inner.machine[far]).max(done + inner.job[far]);
                offer(Move { task: inner.task, past: end.task, side: NEAR }, estimate);
            }
        }
    }
}
