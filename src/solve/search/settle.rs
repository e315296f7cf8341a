//! Undoing the changes to an earlier plan that gained nothing.

use super::graph::Graph;
use super::model::{AFTER, BEFORE, Score, Ticks};
use super::pool::Ranks;
use crate::shop::{OpenJob, PerTask, TaskId, Time};
use crate::solve::repair::Earlier;

/// Puts tasks back on their earlier machines and in their earlier order, wherever that costs nothing.
pub fn restore_sequences(graph: &mut Graph, earlier: &Ranks, trials: u64, stop: &dyn Fn() -> bool) {
    let mut restorer =
        Restorer { score: graph.score(), ends: graph.ends().clone(), graph, trials, stop };
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for task in restorer.graph.order().to_vec() {
            while restorer.step_back(task, earlier) {
                is_settled = false;
            }
        }
    }
}

struct Restorer<'g, 'a> {
    graph: &'g mut Graph<'a>,
    score: Score,
    ends: PerTask<Ticks>,
    trials: u64,
    stop: &'g dyn Fn() -> bool,
}

impl Restorer<'_, '_> {
    /// Says whether the task came nearer to where it was.
    fn step_back(&mut self, task: TaskId, earlier: &Ranks) -> bool {
        let option = earlier.option(task);
        if option == self.graph.option(task) {
            let swap = earlier.swap_towards(self.graph, task);
            return swap.is_some_and(|swap| self.attempt(|graph| graph.make(swap)));
        }
        let start = self.graph.start(task);
        let places = [
            self.graph
                .transfer_after(option, |other| earlier.overall[other] < earlier.overall[task]),
            self.graph.transfer_after(option, |other| self.graph.start(other) < start),
        ];
        places.into_iter().any(|transfer| self.attempt(|graph| graph.transfer(transfer)))
    }

    /// Keeps a move if it can be made and costs nothing.
    fn attempt(&mut self, make: impl FnOnce(&mut Graph) -> bool) -> bool {
        if self.trials == 0 || (self.stop)() || !make(self.graph) {
            return false;
        }
        self.trials -= 1;
        self.graph.update_ends();
        let score = self.graph.score();
        if score > self.score {
            self.graph.undo(&self.ends);
            return false;
        }
        self.graph.keep();
        self.ends.copy_from_slice(self.graph.ends());
        self.score = score;
        true
    }
}

/// Holds back to its earlier start each task that can wait for it without making a job later
/// than its goal, or than it is already.
pub fn restore_starts(graph: &mut Graph, earlier: &Earlier) {
    let model = graph.model;
    let schedule = graph.schedule();
    let target = |job: &OpenJob| job.goal.unwrap_or(Time::NEVER).max(schedule.completion(job));
    graph.set_targets(target);
    for task in graph.order().to_vec() {
        let (link, (route, machine)) = (*graph.link(BEFORE, task), graph.demands::<BEFORE>(task));
        let window = link.floor.max(route).max(machine)..=-graph.reach(AFTER, task);
        let held = earlier[task].map(|slot| model.reading(graph.option(task), slot.start));
        let start = held.filter(|start| window.contains(start)).unwrap_or(*window.start());
        graph.sides[BEFORE].reach[task] = start + link.duration;
    }
}
