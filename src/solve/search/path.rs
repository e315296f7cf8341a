//! A critical path, and the moves on it that could shorten it.
//!
//! The moves are the N7 neighbourhood of Zhang, Li, Guan and Rao: within a block of tasks that
//! follow each other on one machine, a task goes to an end, or an end task goes inside. Each is
//! judged, as by Balas and Vazacopoulos, by the longest path through the tasks that it rearranges.
//! Running totals make that a constant amount of work a move, however long the block.

use rand::RngExt;

use super::Random;
use super::graph::{Graph, Move};
use super::model::{AFTER, BEFORE, NEVER, Ticks};
use crate::shop::TaskId;

/// A task on the path, with what is demanded of it from each side, on its machine's clock.
#[derive(Clone, Copy)]
struct Critical {
    task: TaskId,
    duration: Ticks,
    route: [Ticks; 2],
    /// The route's demand or the task's own limit, whichever is greater.
    job: [Ticks; 2],
    machine: [Ticks; 2],
}

impl Critical {
    #[inline]
    fn new(graph: &Graph, task: TaskId) -> Self {
        let (before, after) = (Self::side::<BEFORE>(graph, task), Self::side::<AFTER>(graph, task));
        let [route, job, machine] = [0, 1, 2].map(|part| [before[part], after[part]]);
        Self { task, duration: graph.link(BEFORE, task).duration, route, job, machine }
    }

    #[inline]
    fn side<const SIDE: usize>(graph: &Graph, task: TaskId) -> [Ticks; 3] {
        let (route, machine) = graph.demands::<SIDE>(task);
        let demands = [route, route.max(graph.link(SIDE, task).floor), machine];
        if graph.model.is_additive {
            demands
        } else {
            demands.map(|reach| graph.model.on_machine::<SIDE>(graph.option(task), reach))
        }
    }

    fn reach(&self, side: usize) -> Ticks {
        self.job[side].max(self.machine[side]) + self.duration
    }
}

#[derive(Default)]
pub struct Path {
    /// The block in hand, last task first.
    block: Vec<Critical>,
    /// The last path, where tasks have a choice of machines.
    pub tasks: Vec<TaskId>,
}

impl Path {
    /// Follows a critical path back from `last`, and offers each move with its estimate.
    ///
    /// Changing the task that ends the path is of no use if every task is due at once.
    pub fn moves(
        &mut self,
        graph: &Graph,
        last: TaskId,
        all_due_at_once: bool,
        random: &mut Random,
        mut offer: impl FnMut(Move, Ticks),
    ) {
        let (mut task, mut may_change_last) = (last, !all_due_at_once);
        let has_choice = graph.model.problem.has_choice();
        self.block.clear();
        self.tasks.clear();
        loop {
            if has_choice {
                self.tasks.push(task);
            }
            self.block.push(Critical::new(graph, task));
            let (link, (route, machine)) =
                (graph.link(BEFORE, task), graph.demands::<BEFORE>(task));
            let own = route.max(link.floor);
            // Two steps of one job in a row on a machine cannot change places, but others can
            // pass both, so they stay in one block.
            if machine > own || machine == own && (link.route == link.machine || random.random()) {
                task = link.machine;
                continue;
            }
            let length = self.block.len();
            if length > 1 {
                let may_change_first = own > 0;
                if may_change_first {
                    self.moves_at::<BEFORE>(length, &mut offer);
                }
                if may_change_last {
                    self.moves_at::<AFTER>(length - usize::from(may_change_first), &mut offer);
                }
            }
            if route < own {
                return;
            }
            (task, may_change_last) = (graph.awaited(task), true);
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
        let (mut done, mut longest) = (free, -NEVER);
        for n in 1..count {
            let inner = nth(n);
            if n > 1 && inner.reach(far) < end.route[far] {
                break;
            }
            done = done.max(inner.job[NEAR]) + inner.duration;
            longest = longest.max(done + inner.job[far]);
            let onward = end.job[far].max(inner.machine[far]);
            let estimate = longest.max(done.max(end.job[NEAR]) + end.duration + onward);
            offer(Move { task: end.task, past: inner.task, side: far }, estimate);
        }

        // An inner task goes to the end, and holds up the tasks that it passes.
        let mut passed = Stretch::EMPTY.with::<NEAR>(end);
        for n in 2..count {
            let inner = nth(n);
            passed = passed.with::<NEAR>(nth(n - 1));
            if end.reach(NEAR) >= inner.route[NEAR] {
                let done = free.max(inner.job[NEAR]) + inner.duration;
                let estimate = passed.longest(done, inner.machine[far]).max(done + inner.job[far]);
                offer(Move { task: inner.task, past: end.task, side: NEAR }, estimate);
            }
        }
    }
}

/// The longest paths through tasks in a row, by whether they come in and go out along the
/// machine or along a job.
#[derive(Clone, Copy)]
struct Stretch {
    machine_to_machine: Ticks,
    machine_to_job: Ticks,
    job_to_machine: Ticks,
    job_to_job: Ticks,
}

impl Stretch {
    const EMPTY: Self = Self {
        machine_to_machine: 0,
        machine_to_job: -NEVER,
        job_to_machine: -NEVER,
        job_to_job: -NEVER,
    };

    fn with<const NEAR: usize>(self, next: &Critical) -> Self {
        let machine_to_machine = self.machine_to_machine + next.duration;
        let job_to_machine = self.job_to_machine.max(next.job[NEAR]) + next.duration;
        Self {
            machine_to_machine,
            job_to_machine,
            machine_to_job: self.machine_to_job.max(machine_to_machine + next.job[1 - NEAR]),
            job_to_job: self.job_to_job.max(job_to_machine + next.job[1 - NEAR]),
        }
    }

    fn longest(self, free: Ticks, onward: Ticks) -> Ticks {
        let along_machine = (free + self.machine_to_machine).max(self.job_to_machine) + onward;
        along_machine.max(free + self.machine_to_job).max(self.job_to_job)
    }
}
