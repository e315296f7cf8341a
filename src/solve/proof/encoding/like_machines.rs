//! Like machines could trade their work, so only plans that take them up in turn are searched.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::intervals::Intervals;
use crate::plan::{Schedule, Symmetry};
use crate::shop::{MachineId, MachineOption, PerMachine, Problem, TaskId};
use crate::solve::proof::engine::Engine;

/// Tasks beyond this many for each machine seldom are the first on one. A judgement.
const TASKS_A_MACHINE: usize = 4;

pub struct LikeMachines {
    machines: Vec<MachineId>,
    /// The longest that they can do. None is on a machine unless an earlier one is on the one before.
    tasks: Vec<TaskId>,
}

impl LikeMachines {
    pub fn encode(engine: &mut Engine, problem: &Problem, intervals: &Intervals) -> Vec<Self> {
        let symmetry = Symmetry::of(problem);
        if !symmetry.has_like_machines() {
            return Vec::new();
        }
        let mut options_on: BTreeMap<MachineId, Vec<&MachineOption>> = BTreeMap::new();
        for option in intervals.visits().map(|visit| &problem.options[visit.option]) {
            options_on.entry(option.machine).or_default().push(option);
        }
        let mut classes = Vec::new();
        for (&first, options) in &options_on {
            let alike =
                options_on.keys().copied().filter(|&other| symmetry.are_alike(first, other));
            let machines: Vec<_> = alike.collect();
            if machines.len() > 1 && machines[0] == first {
                classes.push(Self::new(machines, options.clone()));
            }
        }
        for class in &classes {
            class.take_in_turn(engine, problem, intervals);
        }
        classes
    }

    /// The options are those on any one of the machines.
    fn new(machines: Vec<MachineId>, mut options: Vec<&MachineOption>) -> Self {
        options.sort_by_key(|option| Reverse(option.duration));
        options.truncate(TASKS_A_MACHINE * machines.len());
        Self { machines, tasks: options.iter().map(|option| option.task).collect() }
    }

    fn take_in_turn(&self, engine: &mut Engine, problem: &Problem, intervals: &Intervals) {
        let is_on =
            |task, machine| Some(intervals.visit(problem.option_on(task, machine)?)?.is_chosen);
        for &[earlier, later] in self.machines.array_windows() {
            let mut uses_earlier = Vec::new();
            for &task in &self.tasks {
                let avoids_later = is_on(task, later).map(|is_on| !is_on);
                engine.clause(uses_earlier.iter().copied().chain(avoids_later));
                uses_earlier.extend(is_on(task, earlier));
            }
        }
    }

    /// Sets the names under which the schedule takes up these machines in turn.
    pub fn relabel(&self, schedule: &Schedule, labels: &mut PerMachine<MachineId>) {
        let mut by_first_use = self.machines.clone();
        by_first_use.sort_by_key(|&machine| {
            let first = self.tasks.iter().position(|&task| schedule[task].machine == machine);
            first.unwrap_or(usize::MAX)
        });
        for (machine, &label) in by_first_use.into_iter().zip(&self.machines) {
            labels[machine] = label;
        }
    }
}
