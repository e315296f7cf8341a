//! Moving a task, and taking moves back.

use std::cmp::Ordering;
use std::ops::Range;

use super::{Graph, Links};
use crate::shop::{MachineId, OptionId, PerTask, TaskId};
use crate::solve::search::model::{AFTER, ArcTo, BEFORE, Ticks};

const WITH_CROSS_ARCS: bool = true;
const WITHOUT_CROSS_ARCS: bool = false;

/// Takes a task past its neighbours on one side of its machine, as far as and including `past`.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub task: TaskId,
    pub past: TaskId,
    pub side: usize,
}

/// A move in which the tasks behind the one that moves go with it, `length` in all.
#[derive(Clone, Copy, Debug)]
pub struct RunMove {
    pub step: Move,
    pub length: usize,
}

/// Puts a task on another of its options, between two neighbours on that machine.
#[derive(Clone, Copy, Debug)]
pub struct Transfer {
    pub option: OptionId,
    pub neighbours: [TaskId; 2],
}

/// What it takes to undo a move.
pub(super) struct MadeMove {
    option: OptionId,
    neighbours: [TaskId; 2],
    /// The part of the order that it rearranged.
    pub span: Range<usize>,
}

impl Graph<'_> {
    /// The tasks that a move passes, nearest first.
    pub fn passed(&self, step: Move) -> impl Iterator<Item = TaskId> {
        let mut at = step.task;
        std::iter::from_fn(move || {
            if at == step.past {
                return None;
            }
            at = self.links(step.side, at).machine;
            Some(at)
        })
    }

    #[inline]
    pub fn breaks_an_order(&self, step: Move) -> bool {
        self.model.has_orders()
            && self.passed(step).any(|other| match step.side {
                AFTER => self.model.is_ordered(step.task, other, self.machine(other)),
                _ => self.model.is_ordered(other, step.task, self.machine(other)),
            })
    }

    /// Makes a move, unless it would break an order or close a cycle. No head or tail changes until it
    /// is updated, and [`Graph::keep`] or [`Graph::undo`] must follow.
    pub fn make(&mut self, step: Move) -> bool {
        if self.breaks_an_order(step) {
            return false;
        }
        let Move { task, past, side } = step;
        let beyond = self.links(side, past).machine;
        let neighbours = if side == AFTER { [past, beyond] } else { [beyond, past] };
        self.insert(self.chosen[task], neighbours, past)
    }

    /// The tasks of a run, from the one that leads.
    pub fn members(&self, run: RunMove) -> impl Iterator<Item = TaskId> {
        let behind = move |&task: &TaskId| Some(self.links(1 - run.step.side, task).machine);
        std::iter::successors(Some(run.step.task), behind).take(run.length)
    }

    /// The same for a run, of which all move or none.
    pub fn make_run(&mut self, RunMove { mut step, length }: RunMove) -> bool {
        for made in 0..length {
            let follower = self.links(1 - step.side, step.task).machine;
            if !self.make(step) {
                (0..made).for_each(|_| self.undo_last());
                return false;
            }
            step.task = follower;
        }
        true
    }

    /// The same for a move to another machine.
    pub fn transfer(&mut self, Transfer { option, neighbours }: Transfer) -> bool {
        let task = self.model.task(option);
        let [before, after] = neighbours;
        if let Some(frozen) = self.model.problem.frozen_ahead(task, self.model.machine(option))
            && self.positions.get(after).is_some_and(|&other| other <= self.positions[frozen])
        {
            return false;
        }
        let position = self.positions[task];
        let past = if self.positions.get(before).is_some_and(|&other| other > position) {
            before
        } else if self.positions.get(after).is_some_and(|&other| other < position) {
            after
        } else {
            task
        };
        self.insert(option, neighbours, past)
    }

    /// The transfer to an option that goes after the work there that `precedes` picks, which must
    /// be some first part of that machine's sequence.
    pub fn transfer_after(&self, option: OptionId, precedes: impl Fn(TaskId) -> bool) -> Transfer {
        let none = self.model.none();
        let Some(near) = self.nearest_on(self.model.machine(option), self.model.task(option))
        else {
            return Transfer { option, neighbours: [none; 2] };
        };
        let mut before = self.links(BEFORE, near).machine;
        let mut after = near;
        while after != none && precedes(after) {
            before = after;
            after = self.links(AFTER, after).machine;
        }
        while before != none && !precedes(before) {
            after = before;
            before = self.links(BEFORE, before).machine;
        }
        Transfer { option, neighbours: [before, after] }
    }

    /// A task in the machine's queue that stands near another task in the order.
    fn nearest_on(&self, machine: MachineId, task: TaskId) -> Option<TaskId> {
        if self.model.problem.is_unlimited[machine] {
            return None;
        }
        let (earlier, later) = self.order.split_at(self.positions[task] as usize);
        earlier.iter().rev().chain(later).copied().find(|&other| self.machine(other) == machine)
    }

    /// Puts a task on an option between two neighbours, and in the order takes it just past `past`.
    fn insert(&mut self, option: OptionId, neighbours: [TaskId; 2], past: TaskId) -> bool {
        let task = self.model.task(option);
        let left = self.chosen[task];
        if option != left {
            self.choose(option);
        }
        let neighbours = self.relink(task, neighbours);
        let from = self.positions[task] as usize;
        let to = self.positions[past] as usize;
        let span = from.min(to)..from.max(to) + 1;
        self.saved.extend_from_slice(&self.order[span.clone()]);
        self.journal.push(MadeMove { option: left, neighbours, span: span.clone() });
        let is_acyclic = match from.cmp(&to) {
            Ordering::Equal => true,
            Ordering::Less => self.rearrange::<AFTER>(span.clone(), task, past),
            Ordering::Greater => self.rearrange::<BEFORE>(span.clone(), task, past),
        };
        if is_acyclic {
            self.number(span);
        } else {
            self.undo_last();
        }
        is_acyclic
    }

    /// Puts a task between two neighbours on a machine, and returns those that it had.
    #[inline(always)]
    fn relink(&mut self, task: TaskId, [before, after]: [TaskId; 2]) -> [TaskId; 2] {
        let old = [self.links(BEFORE, task).machine, self.links(AFTER, task).machine];
        self.join(old[BEFORE], old[AFTER]);
        self.join(before, task);
        self.join(task, after);
        old
    }

    /// Takes a task just past another in the order. False if that closes a cycle.
    #[inline(always)]
    fn rearrange<const SIDE: usize>(
        &mut self,
        span: Range<usize>,
        task: TaskId,
        past: TaskId,
    ) -> bool {
        if self.model.has_cross_arcs {
            self.drag::<SIDE, WITH_CROSS_ARCS>(span, task, past)
        } else {
            self.drag::<SIDE, WITHOUT_CROSS_ARCS>(span, task, past)
        }
    }

    /// Between the two tasks, whatever depends on the one that moves is dragged along with it.
    /// If that includes the other, there is a cycle.
    fn drag<const SIDE: usize, const HAS_CROSS_ARCS: bool>(
        &mut self,
        span: Range<usize>,
        task: TaskId,
        past: TaskId,
    ) -> bool {
        let links = &self.sides[1 - SIDE].links.raw[..];
        let span = &mut self.order[span];
        let length = span.len();
        let nth = |n: usize| if SIDE == AFTER { n } else { length - 1 - n };
        let dragged = &mut self.dragged[..];
        let is_dragged = &mut self.is_dragged.raw[..links.len()];
        dragged[0] = task;
        is_dragged[task.index()] = true;
        let mut stays = 0;
        let mut drags = 1;
        for n in 1..length {
            let other = span[nth(n)];
            let Links { route, machine, .. } = links[other.index()];
            let mut follows = is_dragged[route.index()] | is_dragged[machine.index()];
            if HAS_CROSS_ARCS {
                let leads = |arc: ArcTo| is_dragged[arc.other.index()];
                follows |= match SIDE {
                    AFTER => self.model.arcs::<BEFORE>(other).any(leads),
                    _ => self.model.arcs::<AFTER>(other).any(leads),
                };
            }
            is_dragged[other.index()] = follows;
            // Writing to both lists spares a branch that cannot be predicted.
            span[nth(stays)] = other;
            dragged[drags] = other;
            stays += usize::from(!follows);
            drags += usize::from(follows);
        }
        let is_acyclic = !is_dragged[past.index()];
        for (n, &other) in (stays..length).zip(&*dragged) {
            span[nth(n)] = other;
            is_dragged[other.index()] = false;
        }
        is_acyclic
    }

    /// For each move that has not been kept, in order, the option that its task had before.
    pub fn left_options(&self) -> impl ExactSizeIterator<Item = OptionId> {
        self.journal.iter().map(|made| made.option)
    }

    pub fn keep(&mut self) {
        self.journal.clear();
        self.saved.clear();
    }

    /// Takes back the moves that have not been kept, and goes back to these ends.
    pub fn undo(&mut self, ends: &PerTask<Ticks>) {
        while !self.journal.is_empty() {
            self.undo_last();
        }
        self.sides[BEFORE].path_length.copy_from_slice(ends);
    }

    fn undo_last(&mut self) {
        let Some(MadeMove { option, neighbours, span }) = self.journal.pop() else { return };
        let task = self.model.task(option);
        if self.chosen[task] != option {
            self.choose(option);
        }
        self.relink(task, neighbours);
        let rest = self.saved.len() - span.len();
        self.order[span.clone()].copy_from_slice(&self.saved[rest..]);
        self.saved.truncate(rest);
        self.number(span);
    }
}
