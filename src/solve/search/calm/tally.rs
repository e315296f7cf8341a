//! The changed tasks of a graph, counted again only on the machines that a move touches.

use typed_index_collections::ti_vec;

use crate::shop::{MachineId, PerMachine, TaskId};
use crate::solve::baseline::{Baseline, Disruption, ListChanges};
use crate::solve::search::graph::Graph;
use crate::solve::search::model::{AFTER, BEFORE};

/// One machine's tasks in order.
#[derive(Clone, Default)]
pub struct CountedList {
    pub tasks: Vec<TaskId>,
    pub changes: ListChanges,
}

pub struct ChangeTally<'a> {
    baseline: &'a Baseline,
    lists: PerMachine<CountedList>,
    disruption: Disruption,
    /// The lists as they were before each update since the last [`ChangeTally::keep`].
    replaced: Vec<(MachineId, CountedList)>,
    /// How many of the graph's moves since then are counted.
    counted: usize,
}

impl<'a> ChangeTally<'a> {
    pub fn of(graph: &Graph, baseline: &'a Baseline) -> Self {
        let machines = graph.model.problem.machines();
        let mut queues: PerMachine<_> = ti_vec![Vec::new(); machines];
        graph.order().iter().for_each(|&task| queues[graph.machine(task)].push(task));
        let lists = ti_vec![CountedList::default(); machines];
        let mut tally = Self {
            baseline,
            lists,
            disruption: Disruption::default(),
            replaced: Vec::new(),
            counted: 0,
        };
        queues.into_iter_enumerated().for_each(|(machine, tasks)| tally.set(machine, tasks));
        tally.keep();
        tally
    }

    pub fn baseline(&self) -> &'a Baseline {
        self.baseline
    }

    pub fn list(&self, machine: MachineId) -> &CountedList {
        &self.lists[machine]
    }

    /// That of all the lists.
    pub fn disruption(&self) -> Disruption {
        self.disruption
    }

    pub fn changed(&self) -> impl Iterator<Item = TaskId> {
        self.lists.iter().flat_map(|list| list.changes.tasks.iter().copied())
    }

    /// Counts the moves that the graph has made since the last update.
    pub fn update(&mut self, graph: &Graph) {
        let model = graph.model;
        let mut moved = Vec::new();
        let mut machines = Vec::new();
        for left in graph.left_options().skip(self.counted) {
            let task = model.task(left);
            moved.push(task);
            machines.extend([model.machine(left), graph.machine(task)]);
        }
        self.counted += moved.len();
        machines.sort_unstable();
        machines.dedup();
        for machine in machines {
            let candidates = moved.iter().chain(&self.lists[machine].tasks).copied();
            self.set(machine, tasks_on(graph, machine, candidates));
        }
    }

    pub fn keep(&mut self) {
        self.replaced.clear();
        self.counted = 0;
    }

    pub fn undo(&mut self) {
        while let Some((machine, list)) = self.replaced.pop() {
            self.replace(machine, list);
        }
        self.counted = 0;
    }

    fn set(&mut self, machine: MachineId, tasks: Vec<TaskId>) {
        let changes = self.baseline.changes_on(machine, &tasks);
        let old = self.replace(machine, CountedList { tasks, changes });
        self.replaced.push((machine, old));
    }

    fn replace(&mut self, machine: MachineId, list: CountedList) -> CountedList {
        self.disruption =
            self.disruption + list.changes.disruption - self.lists[machine].changes.disruption;
        std::mem::replace(&mut self.lists[machine], list)
    }
}

/// The machine's tasks in order, all of which are among the candidates.
fn tasks_on(
    graph: &Graph,
    machine: MachineId,
    candidates: impl Iterator<Item = TaskId>,
) -> Vec<TaskId> {
    let mut tasks = Vec::with_capacity(candidates.size_hint().0);
    let mut there = candidates.filter(|&task| graph.machine(task) == machine);
    if graph.model.problem.is_unlimited[machine] {
        tasks.extend(there);
        tasks.sort_unstable();
        tasks.dedup();
    } else if let Some(one) = there.next() {
        tasks.extend(graph.neighbours(one, BEFORE));
        tasks.reverse();
        tasks.push(one);
        tasks.extend(graph.neighbours(one, AFTER));
    }
    tasks
}
