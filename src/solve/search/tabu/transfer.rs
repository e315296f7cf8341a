//! Moves of a critical task to another machine, after Mastrolilli and Gambardella.
//!
//! On the other machine, the task must follow all work that ends before it is ready and has a
//! longer tail, and precede all that ends later and has a shorter tail. Any place in between
//! closes no cycle, and the best of them is found from heads and tails alone.

use typed_index_collections::ti_vec;

use crate::shop::{OptionId, PerMachine, TaskId};
use crate::solve::search::graph::{Graph, Transfer};
use crate::solve::search::model::{AFTER, BEFORE, Model, NEVER, Ticks};

/// A task in a machine's sequence, with its path length from each side on that machine's clock.
#[derive(Clone, Copy)]
struct SequencedTask {
    task: TaskId,
    path_length: [Ticks; 2],
}

pub struct Estimated {
    pub transfer: Transfer,
    /// The longest path through the task in its new place.
    pub estimate: Ticks,
}

/// Each machine's sequence as an array, which can be bisected.
pub struct MachineSequences(PerMachine<Vec<SequencedTask>>);

impl MachineSequences {
    pub fn new(model: &Model) -> Self {
        Self(ti_vec![Vec::new(); model.problem.machines()])
    }

    pub fn read(&mut self, graph: &Graph) {
        let model = graph.model;
        self.0.iter_mut().for_each(Vec::clear);
        for &task in graph.order() {
            let option = graph.option(task);
            let machine = model.machine(option);
            if !model.problem.is_unlimited[machine] {
                let end = model.on_machine::<BEFORE>(option, graph.path_length(BEFORE, task));
                let tail = model.on_machine::<AFTER>(option, graph.path_length(AFTER, task));
                self.0[machine].push(SequencedTask { task, path_length: [end, tail] });
            }
        }
    }

    /// The best place on an option, if its estimate can be within `limit`.
    #[inline]
    pub fn best_place(&self, graph: &Graph, option: OptionId, limit: Ticks) -> Option<Estimated> {
        let model = graph.model;
        let clocked = &model.options[option];
        let head = graph.by_arcs::<BEFORE>(option).max(clocked.earliest_start);
        let tail = graph.by_arcs::<AFTER>(option).max(-graph.latest_end(option));
        let head = model.on_machine::<BEFORE>(option, head);
        let tail = model.on_machine::<AFTER>(option, tail);
        if head + clocked.duration + tail > limit || self.is_only_a_renaming(graph, option) {
            return None;
        }

        let queue = &self.0[model.machine(option)];
        if model.problem.has_changeovers() {
            return best_with_changeovers(graph, queue, option, [head, tail]);
        }
        let nobody = SequencedTask { task: model.none(), path_length: [-NEVER; 2] };
        let at = |index: usize| queue.get(index).unwrap_or(&nobody);
        let estimate = |index: usize| {
            let start = head.max(at(index.wrapping_sub(1)).path_length[BEFORE]);
            start + clocked.duration + tail.max(at(index).path_length[AFTER])
        };
        let mut index = queue.partition_point(|other| other.path_length[BEFORE] <= head);
        let mut best = index;
        let mut lowest = estimate(index);
        while at(index).path_length[AFTER] > tail {
            index += 1;
            let estimate = estimate(index);
            best = std::hint::select_unpredictable(estimate < lowest, index, best);
            lowest = lowest.min(estimate);
        }
        let neighbours = [at(best.wrapping_sub(1)).task, at(best).task];
        Some(Estimated { transfer: Transfer { option, neighbours }, estimate: lowest })
    }

    /// Whether the task would leave a machine that it has to itself for an idle one like it.
    fn is_only_a_renaming(&self, graph: &Graph, option: OptionId) -> bool {
        let model = graph.model;
        let to = model.machine(option);
        let from = graph.machine(model.task(option));
        self.0[to].is_empty() && self.0[from].len() <= 1 && model.symmetry.are_alike(from, to)
    }
}

/// Changeovers can make any place the best, so all that close no cycle are tried.
fn best_with_changeovers(
    graph: &Graph,
    queue: &[SequencedTask],
    option: OptionId,
    [head, tail]: [Ticks; 2],
) -> Option<Estimated> {
    let model = graph.model;
    let machine = model.machine(option);
    let ended = queue.partition_point(|other| other.path_length[BEFORE] <= head);
    let urgent = queue.partition_point(|other| other.path_length[AFTER] > tail);
    let place = |index: usize| {
        let before = queue.get(index.wrapping_sub(1));
        let after = queue.get(index);
        let free = before.map_or(model.free_from(machine), |before| before.path_length[BEFORE]);
        let mounted =
            before.map_or(model.problem.mounted(machine), |before| graph.family(before.task));
        let start = head.max(free + model.changeover(mounted, option));
        let onward = after.map_or(tail, |after| {
            let changeover = model.changeover(model.family(option), graph.option(after.task));
            tail.max(changeover + after.path_length[AFTER])
        });
        let neighbours =
            [before, after].map(|other| other.map_or(model.none(), |other| other.task));
        let estimate = start + model.options[option].duration + onward;
        Estimated { transfer: Transfer { option, neighbours }, estimate }
    };
    (ended.min(urgent)..=ended.max(urgent)).map(place).min_by_key(|place| place.estimate)
}

/// The longest path through a task's two neighbours, once it has left them.
pub fn left_behind(graph: &Graph, task: TaskId) -> Ticks {
    let model = graph.model;
    let around = graph.demands::<BEFORE>(task).machine + graph.demands::<AFTER>(task).machine;
    let [before, after] = [BEFORE, AFTER].map(|side| graph.links(side, task).machine);
    if !model.problem.has_changeovers() || before == model.none() || after == model.none() {
        return around;
    }
    let saved = graph.changeover(BEFORE, task) + graph.changeover(AFTER, task);
    around - saved + model.changeover(graph.family(before), graph.option(after))
}

/// Whether the task's path would be as long if it had a machine to itself.
pub fn waits_for_nobody(graph: &Graph, task: TaskId) -> bool {
    let demands = [graph.demands::<BEFORE>(task), graph.demands::<AFTER>(task)];
    [BEFORE, AFTER]
        .into_iter()
        .all(|side| demands[side].machine <= demands[side].arcs.max(graph.links(side, task).floor))
}
