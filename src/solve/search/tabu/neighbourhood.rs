//! The moves on a critical path, and the choice among them.

use rand::RngExt;

use super::list::TabuList;
use super::path::CriticalPath;
use super::transfer::{Estimated, MachineSequences, left_behind, waits_for_nobody};
use crate::shop::TaskId;
use crate::solve::search::Random;
use crate::solve::search::graph::{Graph, RunMove, Transfer};
use crate::solve::search::model::{BEFORE, GENERAL, Model, PLAIN, Ticks};

/// What a transfer is charged for each unit of work that it adds to the shop. Without a charge the
/// search drifts onto slow machines until every one is full. A judgement.
const WASTE: f64 = 0.7;

/// A move along the task's machine, or across to another.
#[derive(Clone, Copy)]
pub enum Neighbour {
    Along(RunMove),
    Across(Transfer),
}

pub struct Neighbourhood {
    path: CriticalPath,
    sequences: MachineSequences,
}

impl Neighbourhood {
    pub fn new(model: &Model) -> Self {
        Self { path: CriticalPath::new(model), sequences: MachineSequences::new(model) }
    }

    /// The tasks on the last path. They are counted only where there is a choice of machines.
    pub fn path_tasks(&self) -> usize {
        self.path.tasks().len()
    }

    /// On a path that ends with `last`: the best move that is allowed, or that promises an overrun
    /// below `record`; failing that, any.
    pub fn choose(
        &mut self,
        graph: &Graph,
        last: TaskId,
        list: &TabuList,
        record: Ticks,
        random: &mut Random,
    ) -> Option<Neighbour> {
        let model = graph.model;
        let lottery = random.random::<u32>() | 1;
        let mut selection = Selection {
            graph,
            list,
            record: record.max(1),
            lottery,
            allowed: None,
            lowest_estimate: Ticks::MAX,
            allowed_lot: 0,
            forbidden: None,
            forbidden_lot: u32::MAX,
        };
        let offer = |run, estimate| {
            if estimate <= selection.lowest_estimate {
                selection.weigh(Neighbour::Along(run), estimate);
            }
        };
        if model.is_plain {
            self.path.moves::<PLAIN>(graph, last, random, offer);
        } else {
            self.path.moves::<GENERAL>(graph, last, random, offer);
        }
        if model.problem.has_choice() {
            self.sequences.read(graph);
            self.path
                .tasks()
                .iter()
                .for_each(|&task| selection.weigh_transfers(task, &self.sequences));
        }
        selection.allowed.or(selection.forbidden)
    }
}

/// The moves that lead so far. Each draws a lot, which breaks ties.
struct Selection<'a> {
    graph: &'a Graph<'a>,
    list: &'a TabuList,
    /// An estimate below this promises a record.
    record: Ticks,
    /// The last lot drawn. A multiplication draws the next.
    lottery: u32,
    /// The allowed move with the lowest estimate, and then the lowest lot.
    allowed: Option<Neighbour>,
    lowest_estimate: Ticks,
    allowed_lot: u32,
    /// The forbidden move with the lowest lot.
    forbidden: Option<Neighbour>,
    forbidden_lot: u32,
}

impl Selection<'_> {
    fn weigh_transfers(&mut self, task: TaskId, sequences: &MachineSequences) {
        let graph = self.graph;
        let present = graph.option(task);
        let options = graph.model.problem.tasks[task].options.clone();
        let left_behind = left_behind(graph, task);
        // Moves that leave the path as it is would always beat the worse move that leads on.
        let waits_for_nobody = waits_for_nobody(graph, task);
        for option in options.filter(|&option| option != present) {
            if waits_for_nobody && graph.model.is_no_better(option, present) {
                continue;
            }
            let added = graph.model.options[option].duration - graph.links(BEFORE, task).duration;
            let charge = (added.max(0) as f64 * WASTE) as Ticks;
            let limit = self.lowest_estimate.saturating_sub(charge);
            if let Some(Estimated { transfer, estimate }) =
                sequences.best_place(graph, option, limit)
            {
                self.weigh(Neighbour::Across(transfer), estimate.max(left_behind) + charge);
            }
        }
    }

    #[inline(never)]
    fn weigh(&mut self, step: Neighbour, estimate: Ticks) {
        self.lottery = self.lottery.wrapping_mul(0x915f_77f5);
        if (estimate, self.lottery) > (self.lowest_estimate, self.allowed_lot) {
            return;
        }
        if matches!(step, Neighbour::Along(run) if self.graph.breaks_an_order(run.step)) {
            return;
        }
        let is_allowed = estimate < self.record || !self.list.forbids(self.graph, step);
        if is_allowed {
            self.allowed = Some(step);
            self.lowest_estimate = estimate;
            self.allowed_lot = self.lottery;
        } else if self.lottery <= self.forbidden_lot {
            self.forbidden = Some(step);
            self.forbidden_lot = self.lottery;
        }
    }
}
