//! A graph with its changes counted, and the moves that take changes back.

use std::ops::RangeInclusive;

use rand::RngExt;

use super::tally::ChangeTally;
use crate::shop::{OptionId, PerTask, TaskId};
use crate::solve::baseline::Baseline;
use crate::solve::search::Random;
use crate::solve::search::graph::{Graph, Move, Transfer};
use crate::solve::search::model::{AFTER, BEFORE, Model, Ticks};

/// Where a task would be no change.
pub struct Home {
    pub option: OptionId,
    /// Each counts the other tasks that go before it on that machine.
    pub places: RangeInclusive<usize>,
}

/// After any moves, [`CountedGraph::time`] and then [`CountedGraph::keep`] or [`CountedGraph::undo`] must follow.
pub struct CountedGraph<'a> {
    pub graph: Graph<'a>,
    pub tally: ChangeTally<'a>,
    /// The ends before the moves on trial.
    ends: PerTask<Ticks>,
}

impl<'a> CountedGraph<'a> {
    pub fn new(model: &'a Model<'a>, baseline: &'a Baseline, order: &[OptionId]) -> Self {
        let mut graph = Graph::new(model);
        graph.load(order);
        graph.sort();
        Self { tally: ChangeTally::of(&graph, baseline), ends: graph.ends().clone(), graph }
    }

    pub fn changed(&self) -> usize {
        self.tally.disruption().changed
    }

    pub fn time(&mut self) {
        self.tally.update(&self.graph);
        self.graph.update_ends();
    }

    pub fn keep(&mut self) {
        self.graph.keep();
        self.tally.keep();
        self.ends.copy_from_slice(self.graph.ends());
    }

    pub fn undo(&mut self) {
        self.graph.undo(&self.ends);
        self.tally.undo();
    }

    /// `None` for new work, and for work that cannot stay on its machine.
    pub fn home(&self, task: TaskId) -> Option<Home> {
        let baseline = self.tally.baseline();
        let place = baseline.places[task]?;
        let option = place.home?;
        let machine = self.graph.model.machine(option);
        if self.graph.model.problem.is_unlimited[machine] {
            return Some(Home { option, places: 0..=0 });
        }
        let list = self.tally.list(machine);
        let mut first = 0;
        let mut last = 0;
        for &other in list.tasks.iter().filter(|&&other| other != task) {
            let rank = baseline.place_on(other, machine).map(|place| place.rank);
            let is_kept = || !list.changes.tasks.contains(&other);
            if rank.is_some_and(|rank| rank > place.rank) && is_kept() {
                break;
            }
            last += 1;
            if rank.is_some_and(|rank| rank < place.rank) && is_kept() {
                first = last;
            }
        }
        Some(Home { option, places: first..=last })
    }

    /// Takes a task's change back, unless that closes a cycle.
    pub fn send_home(&mut self, task: TaskId, random: &mut Random) -> bool {
        let Some(home) = self.home(task) else { return false };
        self.put(home.option, random.random_range(home.places))
    }

    /// The same for several, in an order that seldom closes one. Says whether any moved.
    pub fn send_all_home(&mut self, mut tasks: Vec<TaskId>, random: &mut Random) -> bool {
        let before = tasks.len();
        tasks.retain(|&task| !self.send_home(task, random));
        tasks.reverse();
        tasks.retain(|&task| !self.send_home(task, random));
        tasks.len() < before
    }

    /// Puts a task on an option, behind so many of the other tasks there.
    pub fn put(&mut self, option: OptionId, place: usize) -> bool {
        let model = self.graph.model;
        let task = model.task(option);
        let machine = model.machine(option);
        let tasks = &self.tally.list(machine).tasks;
        let is_made = if model.problem.is_unlimited[machine] {
            option != self.graph.option(task)
                && self.graph.transfer(Transfer { option, neighbours: [model.none(); 2] })
        } else if let Some(present) = tasks.iter().position(|&other| other == task) {
            let side = if place < present { BEFORE } else { AFTER };
            place != present && self.graph.make(Move { task, past: tasks[place], side })
        } else {
            let at = |index: usize| tasks.get(index).copied().unwrap_or(model.none());
            let neighbours = [at(place.wrapping_sub(1)), at(place)];
            self.graph.transfer(Transfer { option, neighbours })
        };
        self.tally.update(&self.graph);
        is_made
    }
}
