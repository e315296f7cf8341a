//! A schedule as a graph of route and machine arcs, kept in topological order as tasks move.

use std::ops::Range;

use typed_index_collections::ti_vec;

use super::model::{AFTER, BEFORE, Model, NEVER, Node, Score, Ticks};
use crate::shop::{Task, Time};

/// What holds a task back on one side.
#[derive(Clone, Copy)]
pub struct Link {
    pub route: Node,
    pub machine: Node,
    pub duration: Ticks,
    /// The task's own limit: its earliest start, or its latest end negated.
    pub floor: Ticks,
}

#[derive(Clone)]
pub struct Side {
    pub links: Vec<Link>,
    /// The longest path from this side through each task: its end, or its latest start negated.
    pub reach: Vec<Ticks>,
}

/// Takes a task past its neighbours on one side of its machine, as far as and including `past`.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub task: Node,
    pub past: Node,
    pub side: usize,
}

/// What it takes to undo a move.
struct Made {
    task: Node,
    neighbours: [Node; 2],
    span: Range<usize>,
}

pub struct Graph<'a> {
    pub model: &'a Model<'a>,
    pub sides: [Side; 2],
    order: Vec<Node>,
    places: Vec<u32>,
    /// The moves since the last [`Graph::keep`], and what their spans of `order` held before.
    journal: Vec<Made>,
    saved: Vec<Node>,
    dragged: Vec<Node>,
    is_dragged: Vec<bool>,
}

impl<'a> Graph<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let (problem, none) = (model.problem, model.none());
        let side = |side| {
            let link = |(task, data): (usize, &Task)| {
                let (route, floor) = match side {
                    BEFORE => (problem.previous(task), model.reading(task as Node, data.earliest)),
                    _ => (problem.next(task), -NEVER),
                };
                let route = route.map_or(none, |task| task as Node);
                Link { route, machine: none, duration: data.duration.ticks(), floor }
            };
            let spare = Link { route: none, machine: none, duration: 0, floor: -NEVER };
            let links = problem.tasks.iter().enumerate().map(link).chain([spare]).collect();
            Side { links, reach: vec![-NEVER; model.tasks() + 1] }
        };
        Self {
            model,
            sides: [side(BEFORE), side(AFTER)],
            order: Vec::new(),
            places: vec![0; model.tasks()],
            journal: Vec::new(),
            saved: Vec::new(),
            dragged: vec![none; model.tasks()],
            is_dragged: vec![false; model.tasks() + 1],
        }
    }

    /// Each machine takes its tasks as they come in `order`, which keeps routes and orders.
    pub fn load(&mut self, order: &[Node]) {
        let none = self.model.none();
        let mut lasts = ti_vec![none; self.model.problem.machines()];
        for &task in order {
            let last = &mut lasts[self.model.problem.tasks[task as usize].machine];
            self.join(*last, task);
            self.join(task, none);
            *last = task;
        }
        order.clone_into(&mut self.order);
        self.number(0..order.len());
        self.refresh::<BEFORE>();
    }

    /// Puts the order back in order of start. Moves then rearrange short spans of it, and
    /// neighbours in it seldom wait for each other's results.
    pub fn sort(&mut self) {
        let (model, ends) = (self.model, &self.sides[BEFORE].reach);
        self.order.sort_by_cached_key(|&task| model.start_moment(task, ends[task as usize]));
        self.number(0..self.order.len());
    }

    fn number(&mut self, span: Range<usize>) {
        for (&task, place) in self.order[span.clone()].iter().zip(span) {
            self.places[task as usize] = place as u32;
        }
    }

    pub fn order(&self) -> &[Node] {
        &self.order
    }

    pub fn ends(&self) -> &[Ticks] {
        &self.sides[BEFORE].reach
    }

    pub fn starts(&self) -> Vec<Time> {
        let ends = (0..self.model.none()).zip(self.ends());
        ends.map(|(task, &end)| self.model.start_moment(task, end)).collect()
    }

    pub fn score(&self) -> Score {
        self.model.score(self.ends())
    }

    pub fn link(&self, side: usize, task: Node) -> &Link {
        &self.sides[side].links[task as usize]
    }

    pub fn reach(&self, side: usize, task: Node) -> Ticks {
        self.sides[side].reach[task as usize]
    }

    /// What the task's route and its machine each demand of it from one side.
    #[inline]
    pub fn demands<const SIDE: usize>(&self, task: Node) -> (Ticks, Ticks) {
        self.sides[SIDE].demands::<SIDE>(self.model, task)
    }

    /// The tasks that a move passes, nearest first.
    pub fn passed(&self, step: Move) -> impl Iterator<Item = Node> {
        let mut at = step.task;
        std::iter::from_fn(move || {
            (at != step.past).then(|| {
                at = self.link(step.side, at).machine;
                at
            })
        })
    }

    #[inline]
    pub fn breaks_an_order(&self, step: Move) -> bool {
        self.model.has_orders()
            && self.passed(step).any(|other| match step.side {
                AFTER => self.model.is_ordered(step.task, other),
                _ => self.model.is_ordered(other, step.task),
            })
    }

    fn join(&mut self, first: Node, second: Node) {
        self.sides[AFTER].links[first as usize].machine = second;
        self.sides[BEFORE].links[second as usize].machine = first;
    }

    /// Puts a task between two neighbours on its machine, and returns those that it had.
    fn relink(&mut self, task: Node, [before, after]: [Node; 2]) -> [Node; 2] {
        let old = [self.link(BEFORE, task).machine, self.link(AFTER, task).machine];
        self.join(old[BEFORE], old[AFTER]);
        self.join(before, task);
        self.join(task, after);
        old
    }

    /// Makes a move, unless it would break an order or close a circle. No reach changes until it
    /// is updated, and [`Graph::keep`] or [`Graph::undo`] must follow.
    pub fn make(&mut self, step: Move) -> bool {
        if self.breaks_an_order(step) {
            return false;
        }
        let Move { task, past, side } = step;
        let beyond = self.link(side, past).machine;
        let neighbours =
            self.relink(task, if side == AFTER { [past, beyond] } else { [beyond, past] });
        let (from, to) = (self.places[task as usize] as usize, self.places[past as usize] as usize);
        let span = from.min(to)..from.max(to) + 1;
        self.saved.extend_from_slice(&self.order[span.clone()]);
        self.journal.push(Made { task, neighbours, span: span.clone() });
        let is_open = match side {
            AFTER => self.rearrange::<AFTER>(span.clone(), task, past),
            _ => self.rearrange::<BEFORE>(span.clone(), task, past),
        };
        if is_open {
            self.number(span);
        } else {
            self.undo_last();
        }
        is_open
    }

    /// Between the two tasks, whatever depends on the one that moves is dragged along with it.
    /// If that includes the other, there is a circle.
    fn rearrange<const SIDE: usize>(&mut self, span: Range<usize>, task: Node, past: Node) -> bool {
        let (links, span) = (&self.sides[1 - SIDE].links[..], &mut self.order[span]);
        let length = span.len();
        let nth = |n: usize| if SIDE == AFTER { n } else { length - 1 - n };
        let (dragged, is_dragged) = (&mut self.dragged[..], &mut self.is_dragged[..links.len()]);
        (dragged[0], is_dragged[task as usize]) = (task, true);
        let (mut stays, mut drags) = (0, 1);
        for n in 1..length {
            let other = span[nth(n)];
            let Link { route, machine, .. } = links[other as usize];
            let follows = is_dragged[route as usize] | is_dragged[machine as usize];
            // Writing to both lists spares a branch that cannot be predicted.
            (is_dragged[other as usize], span[nth(stays)], dragged[drags]) =
                (follows, other, other);
            stays += usize::from(!follows);
            drags += usize::from(follows);
        }
        let is_open = !is_dragged[past as usize];
        for (n, &other) in (stays..length).zip(&*dragged) {
            (span[nth(n)], is_dragged[other as usize]) = (other, false);
        }
        is_open
    }

    pub fn keep(&mut self) {
        self.journal.clear();
        self.saved.clear();
    }

    /// Takes back the moves that have not been kept, and goes back to these ends.
    pub fn undo(&mut self, ends: &[Ticks]) {
        while self.undo_last().is_some() {}
        self.sides[BEFORE].reach.copy_from_slice(ends);
    }

    fn undo_last(&mut self) -> Option<()> {
        let Made { task, neighbours, span } = self.journal.pop()?;
        self.relink(task, neighbours);
        let rest = self.saved.len() - span.len();
        self.order[span.clone()].copy_from_slice(&self.saved[rest..]);
        self.saved.truncate(rest);
        self.number(span);
        Some(())
    }

    /// Finds the ends that follow from the moves not yet kept.
    pub fn update_ends(&mut self) {
        if let Some(first) = self.journal.iter().map(|made| made.span.start).min() {
            self.sides[BEFORE].update::<BEFORE>(self.model, self.order[first..].iter());
        }
    }

    /// The same for the tails.
    pub fn update_tails(&mut self) {
        if let Some(end) = self.journal.iter().map(|made| made.span.end).max() {
            self.sides[AFTER].update::<AFTER>(self.model, self.order[..end].iter().rev());
        }
    }

    /// Gives these tasks a latest end, beside the model's own deadlines, and finds the tails.
    pub fn set_deadlines(&mut self, latest_ends: &[(Node, Ticks)]) {
        let links = &mut self.sides[AFTER].links;
        latest_ends.iter().for_each(|&(task, latest)| links[task as usize].floor = -latest);
        for &(task, latest) in &self.model.deadlines {
            links[task as usize].floor = links[task as usize].floor.max(-latest);
        }
        self.refresh::<AFTER>();
    }

    /// Finds every reach on one side afresh.
    pub fn refresh<const SIDE: usize>(&mut self) {
        match SIDE {
            BEFORE => self.sides[SIDE].update::<SIDE>(self.model, self.order.iter()),
            _ => self.sides[SIDE].update::<SIDE>(self.model, self.order.iter().rev()),
        }
    }
}

impl Side {
    #[inline]
    fn demands<const SIDE: usize>(&self, model: &Model, task: Node) -> (Ticks, Ticks) {
        let Link { route, machine, .. } = self.links[task as usize];
        let (by_route, by_machine) = (self.reach[route as usize], self.reach[machine as usize]);
        if model.is_plain {
            return (by_route, by_machine);
        }
        let by_route = model.carry_on_route::<SIDE>(route, task, by_route);
        (by_route, model.carry::<SIDE>(machine, task, by_machine))
    }

    /// The search spends most of its time in the first of these loops.
    fn update<'t, const SIDE: usize>(
        &mut self,
        model: &Model,
        tasks: impl Iterator<Item = &'t Node>,
    ) {
        if model.is_plain {
            let (links, reach) = (&self.links[..], &mut self.reach[..self.links.len()]);
            for &task in tasks {
                let Link { route, machine, duration, floor } = links[task as usize];
                let ready = floor.max(reach[route as usize]).max(reach[machine as usize]);
                reach[task as usize] = ready + duration;
            }
        } else {
            for &task in tasks {
                let (route, machine) = self.demands::<SIDE>(model, task);
                let Link { duration, floor, .. } = self.links[task as usize];
                self.reach[task as usize] = floor.max(route).max(machine) + duration;
            }
        }
    }
}
