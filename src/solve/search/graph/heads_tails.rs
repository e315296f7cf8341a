//! Heads and tails, found again only where a move can have changed them.

use super::{Graph, GraphSide, Links};
use crate::shop::{OptionId, TaskId};
use crate::solve::search::model::{AFTER, ArcTo, BEFORE, NEVER, PLAIN, Ticks};

const WITH_CHANGEOVERS: bool = true;
const WITHOUT_CHANGEOVERS: bool = false;

/// What is demanded of a task from one side, as path lengths on its own clock.
#[derive(Clone, Copy)]
pub struct Demands {
    pub arcs: Ticks,
    /// By its neighbour on the machine, with the changeover between them.
    pub machine: Ticks,
}

impl Graph<'_> {
    #[inline(always)]
    pub fn demands<const SIDE: usize>(&self, task: TaskId) -> Demands {
        if self.model.is_plain {
            self.demands_in::<SIDE, PLAIN>(task)
        } else {
            self.demands_in_full::<SIDE>(task)
        }
    }

    /// The same for a hot loop, which has asked beforehand whether the model is plain.
    #[inline(always)]
    pub fn demands_in<const SIDE: usize, const IS_PLAIN: bool>(&self, task: TaskId) -> Demands {
        if !IS_PLAIN {
            return self.demands_in_full::<SIDE>(task);
        }
        let GraphSide { links, changeovers, path_length } = &self.sides[SIDE];
        let Links { route, machine, .. } = links[task];
        Demands { arcs: path_length[route], machine: path_length[machine] + changeovers[task] }
    }

    #[inline(never)]
    fn demands_in_full<const SIDE: usize>(&self, task: TaskId) -> Demands {
        Demands {
            arcs: self.by_arcs::<SIDE>(self.chosen[task]),
            machine: self.by_machine::<SIDE>(task),
        }
    }

    /// What the arcs on one side would demand of a task if it ran on this option.
    #[inline]
    pub fn by_arcs<const SIDE: usize>(&self, option: OptionId) -> Ticks {
        let task = self.model.task(option);
        if self.model.is_plain {
            return self.path_length(SIDE, self.links(SIDE, task).route);
        }
        let arcs = self.model.arcs::<SIDE>(task);
        arcs.map(|arc| self.over_arc::<SIDE>(arc, option)).fold(-NEVER, Ord::max)
    }

    /// What the task's neighbour on its machine demands of it, with the changeover between them.
    #[inline]
    fn by_machine<const SIDE: usize>(&self, task: TaskId) -> Ticks {
        let model = self.model;
        let neighbour = self.links(SIDE, task).machine;
        let changeover = self.sides[SIDE].changeovers[task];
        let path_length = self.path_length(SIDE, neighbour);
        if model.is_additive || neighbour == model.none() {
            return path_length + changeover;
        }
        let from = self.chosen[neighbour];
        model.carry_on_machine::<SIDE>(from, self.chosen[task], changeover, path_length)
    }

    #[inline]
    fn over_arc<const SIDE: usize>(&self, ArcTo { other, lag }: ArcTo, option: OptionId) -> Ticks {
        self.model.carry::<SIDE>(self.chosen[other], option, lag, self.path_length(SIDE, other))
    }

    /// The task whose arc holds this one back most.
    #[inline]
    pub fn awaited(&self, task: TaskId) -> TaskId {
        if !self.model.has_cross_arcs {
            return self.links(BEFORE, task).route;
        }
        let demand = |&arc: &ArcTo| self.over_arc::<BEFORE>(arc, self.chosen[task]);
        self.model
            .arcs::<BEFORE>(task)
            .max_by_key(demand)
            .map_or(self.model.none(), |arc| arc.other)
    }

    /// Finds the ends that follow from the moves not yet kept.
    pub fn update_ends(&mut self) {
        if let Some(first) = self.journal.iter().map(|made| made.span.start).min() {
            self.update::<BEFORE>(first..self.order.len());
        }
    }

    /// The same for the tails.
    pub fn update_tails(&mut self) {
        if let Some(end) = self.journal.iter().map(|made| made.span.end).max() {
            self.update::<AFTER>(0..end);
        }
    }

    /// Finds all heads or all tails afresh.
    pub fn refresh<const SIDE: usize>(&mut self) {
        self.update::<SIDE>(0..self.order.len());
    }

    fn update<const SIDE: usize>(&mut self, span: std::ops::Range<usize>) {
        if self.model.is_plain {
            let tasks = &self.order[span];
            let side = &mut self.sides[SIDE];
            if self.has_changeovers {
                side.update_plainly::<SIDE, WITH_CHANGEOVERS>(tasks);
            } else {
                side.update_plainly::<SIDE, WITHOUT_CHANGEOVERS>(tasks);
            }
            return;
        }
        for n in 0..span.len() {
            let task = self.order[if SIDE == BEFORE { span.start + n } else { span.end - 1 - n }];
            let Demands { arcs, machine } = self.demands::<SIDE>(task);
            let Links { duration, floor, .. } = *self.links(SIDE, task);
            self.sides[SIDE].path_length[task] = floor.max(arcs).max(machine) + duration;
        }
    }
}

impl GraphSide {
    /// Heads are found from the first task on, and tails from the last.
    #[inline(always)]
    fn update_plainly<const SIDE: usize, const HAS_CHANGEOVERS: bool>(&mut self, tasks: &[TaskId]) {
        if SIDE == BEFORE {
            self.update_each::<HAS_CHANGEOVERS>(tasks.iter().copied());
        } else {
            self.update_each::<HAS_CHANGEOVERS>(tasks.iter().copied().rev());
        }
    }

    /// The search spends most of its time in this loop.
    fn update_each<const HAS_CHANGEOVERS: bool>(&mut self, tasks: impl Iterator<Item = TaskId>) {
        // Slices of one known length share their bounds checks.
        let links = &self.links.raw[..];
        let path_length = &mut self.path_length.raw[..links.len()];
        let changeovers = &self.changeovers.raw[..links.len()];
        for task in tasks {
            let Links { route, machine, duration, floor } = links[task.index()];
            let changeover = if HAS_CHANGEOVERS { changeovers[task.index()] } else { 0 };
            let ready = floor
                .max(path_length[route.index()])
                .max(path_length[machine.index()] + changeover);
            path_length[task.index()] = ready + duration;
        }
    }
}
