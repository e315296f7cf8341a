//! A schedule as a graph of arcs and machine sequences, kept in topological order as tasks move.

mod heads_tails;
mod moves;
#[cfg(test)]
pub mod tests;

use std::ops::Range;

use typed_index_collections::ti_vec;

pub use self::heads_tails::Demands;
use self::moves::MadeMove;
pub use self::moves::{Move, RunMove, Transfer};
use super::model::{AFTER, BEFORE, Model, NEVER, Score, Ticks};
use crate::plan::{Schedule, Sequences};
use crate::shop::{FamilyId, MachineId, OpenJob, OptionId, PerTask, Problem, Slot, TaskId, Time};

/// The position of a task that [`Graph::load_without`] has left out.
const ABSENT: u32 = u32::MAX;

/// What holds a task back on one side.
#[derive(Clone, Copy)]
pub struct Links {
    pub route: TaskId,
    pub machine: TaskId,
    pub duration: Ticks,
    /// The task's own limit: its earliest start, or its latest end negated.
    pub floor: Ticks,
}

/// Each vector has one more entry, for [`Model::none`].
#[derive(Clone)]
struct GraphSide {
    links: PerTask<Links>,
    /// The changeover between each task and its neighbour on the machine. Before a machine's first
    /// task, it is what lifts the path length of [`Model::none`] to the task's opening.
    changeovers: PerTask<Ticks>,
    /// The longest path from this side through each task. Before it, that is its head and its
    /// duration, or its end. After it, that is its tail and its duration, or its latest start negated.
    path_length: PerTask<Ticks>,
}

impl GraphSide {
    /// With no task on any machine yet.
    fn new(model: &Model, on_route: fn(&Problem, TaskId) -> Option<TaskId>) -> Self {
        let none = model.none();
        let link = |route: Option<TaskId>| Links {
            route: route.unwrap_or(none),
            machine: none,
            duration: 0,
            floor: -NEVER,
        };
        let routes = model.problem.tasks.keys().map(|task| on_route(model.problem, task));
        Self {
            links: routes.chain([None]).map(link).collect(),
            changeovers: ti_vec![0; model.tasks() + 1],
            path_length: ti_vec![-NEVER; model.tasks() + 1],
        }
    }
}

pub struct Graph<'a> {
    pub model: &'a Model<'a>,
    sides: [GraphSide; 2],
    /// The problem's own, kept at hand for the inner loops.
    has_closures: bool,
    has_changeovers: bool,
    /// The option on which each task runs.
    chosen: PerTask<OptionId>,
    /// When each task should end, beside its own latest start.
    targets: PerTask<Time>,
    order: Vec<TaskId>,
    /// Each task's index in the order.
    positions: PerTask<u32>,
    /// The moves since the last [`Graph::keep`], and what their spans of `order` held before.
    journal: Vec<MadeMove>,
    saved: Vec<TaskId>,
    /// Room for the tasks that a move drags along in the order.
    dragged: Vec<TaskId>,
    is_dragged: PerTask<bool>,
}

impl<'a> Graph<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let problem = model.problem;
        let none = model.none();
        let mut graph = Self {
            model,
            sides: [GraphSide::new(model, Problem::previous), GraphSide::new(model, Problem::next)],
            has_closures: problem.has_closures,
            has_changeovers: problem.has_changeovers(),
            chosen: ti_vec![OptionId::default(); model.tasks()],
            targets: ti_vec![Time::NEVER; model.tasks()],
            order: Vec::new(),
            positions: ti_vec![0; model.tasks()],
            journal: Vec::new(),
            saved: Vec::new(),
            dragged: vec![none; model.tasks()],
            is_dragged: ti_vec![false; model.tasks() + 1],
        };
        problem.tasks.iter().for_each(|task| graph.choose(task.options.start));
        graph
    }

    /// Takes one option for each task, in an order that keeps the arcs. Each machine does its
    /// tasks in that order, except that frozen work goes first.
    pub fn load(&mut self, options: &[OptionId]) {
        self.link_up(options);
        let problem = self.model.problem;
        let is_too_soon = |task| {
            let frozen = problem.frozen_ahead(task, self.machine(task));
            frozen.is_some_and(|frozen| self.positions[task] < self.positions[frozen])
        };
        if problem.has_open_orders() && problem.tasks.keys().any(is_too_soon) {
            let machines = problem.tasks.keys().map(|task| self.machine(task)).collect();
            if let Ok(kept) = Sequences::by_key(problem, &machines, |task| self.positions[task]) {
                self.link_up(&kept.interleaved(problem));
            }
        }
        self.refresh::<BEFORE>();
    }

    /// The same for a schedule that lacks some whole jobs, in a shop with no frozen work. Their
    /// tasks hold nothing back.
    pub fn load_without(&mut self, options: &[OptionId], absent: impl Iterator<Item = TaskId>) {
        for task in absent {
            self.positions[task] = ABSENT;
            self.sides[BEFORE].path_length[task] = -NEVER;
        }
        self.link_up(options);
        self.refresh::<BEFORE>();
    }

    fn link_up(&mut self, options: &[OptionId]) {
        let model = self.model;
        let none = self.model.none();
        let mut lasts = ti_vec![none; model.problem.machines()];
        self.order.clear();
        for &option in options {
            let task = model.task(option);
            let machine = model.machine(option);
            if self.chosen[task] != option {
                self.choose(option);
            }
            self.join(lasts[machine], task);
            self.join(task, none);
            if !model.problem.is_unlimited[machine] {
                lasts[machine] = task;
            }
            self.order.push(task);
        }
        self.number(0..options.len());
    }

    /// What [`Graph::load`] would take to come back to this schedule.
    pub fn options_in_order(&self) -> impl Iterator<Item = OptionId> {
        self.order.iter().map(|&task| self.chosen[task])
    }

    /// Gives a task the times of one of its options.
    fn choose(&mut self, option: OptionId) {
        let task = self.model.task(option);
        let clocked = self.model.options[option];
        self.chosen[task] = option;
        for (side, floor) in [(BEFORE, clocked.earliest_start), (AFTER, -self.latest_end(option))] {
            let link = &mut self.sides[side].links[task];
            link.duration = clocked.duration;
            link.floor = floor;
        }
    }

    /// When the option would have to end, for its target and its latest start.
    #[inline]
    pub fn latest_end(&self, option: OptionId) -> Ticks {
        let target = self.model.reading(option, self.targets[self.model.task(option)]);
        target.min(self.model.options[option].latest_end)
    }

    /// Asks each job to be complete by its target, beside the latest starts, and finds the tails.
    pub fn set_targets(&mut self, target: impl Fn(&OpenJob) -> Time) {
        for job in &self.model.problem.jobs {
            let task = job.last();
            self.targets[task] = job.last_end(target(job));
            self.choose(self.chosen[task]);
        }
        self.refresh::<AFTER>();
    }

    /// Puts the order back in order of start. Moves then rearrange short spans of it, and
    /// neighbours in it seldom wait for each other's results.
    pub fn sort(&mut self) {
        let mut order = std::mem::take(&mut self.order);
        order.sort_by_cached_key(|&task| self.start(task));
        self.order = order;
        self.number(0..self.order.len());
    }

    fn number(&mut self, span: Range<usize>) {
        for (&task, position) in self.order[span.clone()].iter().zip(span) {
            self.positions[task] = position as u32;
        }
    }

    #[inline]
    fn join(&mut self, first: TaskId, second: TaskId) {
        self.sides[AFTER].links[first].machine = second;
        self.sides[BEFORE].links[second].machine = first;
        if self.has_changeovers {
            self.time_changeover(first, second);
        }
    }

    #[inline(never)]
    fn time_changeover(&mut self, first: TaskId, second: TaskId) {
        let model = self.model;
        let changeover = match (self.chosen.get(first), self.chosen.get(second)) {
            (Some(&from), Some(&to)) => model.changeover(model.family(from), to),
            (None, Some(&to)) => model.options[to].opening + NEVER,
            (_, None) => 0,
        };
        self.sides[AFTER].changeovers[first] = changeover;
        self.sides[BEFORE].changeovers[second] = changeover;
    }

    /// That of [`Model::none`] is none.
    pub fn family(&self, task: TaskId) -> FamilyId {
        self.chosen.get(task).map_or(FamilyId::NONE, |&option| self.model.family(option))
    }

    pub fn order(&self) -> &[TaskId] {
        &self.order
    }

    /// The task's index in the order, unless it is absent.
    pub fn position(&self, task: TaskId) -> Option<u32> {
        let position = self.positions[task];
        (position != ABSENT).then_some(position)
    }

    pub fn option(&self, task: TaskId) -> OptionId {
        self.chosen[task]
    }

    pub fn machine(&self, task: TaskId) -> MachineId {
        self.model.machine(self.chosen[task])
    }

    pub fn links(&self, side: usize, task: TaskId) -> &Links {
        &self.sides[side].links[task]
    }

    /// The tasks on one side of this one on its machine, nearest first.
    pub fn neighbours(&self, task: TaskId, side: usize) -> impl Iterator<Item = TaskId> {
        let all = std::iter::successors(Some(task), move |&at| Some(self.links(side, at).machine));
        all.skip(1).take_while(|&other| other != self.model.none())
    }

    /// The changeover between the task and its neighbour on one side.
    #[inline(always)]
    pub fn changeover(&self, side: usize, task: TaskId) -> Ticks {
        self.sides[side].changeovers[task]
    }

    pub fn path_length(&self, side: usize, task: TaskId) -> Ticks {
        self.sides[side].path_length[task]
    }

    /// The task's start, on its own clock.
    #[inline(always)]
    pub fn head(&self, task: TaskId) -> Ticks {
        self.path_length(BEFORE, task) - self.links(BEFORE, task).duration
    }

    pub fn ends(&self) -> &PerTask<Ticks> {
        &self.sides[BEFORE].path_length
    }

    #[inline(always)]
    pub fn start(&self, task: TaskId) -> Time {
        if self.has_closures {
            return self.model.start_moment(self.chosen[task], self.path_length(BEFORE, task));
        }
        Time::from_ticks(self.head(task))
    }

    #[inline(always)]
    pub fn end(&self, task: TaskId) -> Time {
        if self.has_closures {
            return self.model.end_moment(self.chosen[task], self.path_length(BEFORE, task));
        }
        Time::from_ticks(self.path_length(BEFORE, task))
    }

    pub fn schedule(&self) -> Schedule {
        let slot = |task| Slot::new(self.machine(task), self.start(task), self.end(task));
        let schedule: Schedule = self.chosen.keys().map(slot).collect();
        schedule.in_turn(self.model.problem, self.order.iter().copied())
    }

    /// The most by which a latest start is missed.
    pub fn violation(&self) -> Ticks {
        self.model.limited.iter().map(|&task| self.overrun(task)).fold(0, Ord::max)
    }

    /// By how much the task misses its latest start. Negative if it has time to spare.
    #[inline]
    pub fn overrun(&self, task: TaskId) -> Ticks {
        self.path_length(BEFORE, task) - self.model.options[self.chosen[task]].latest_end
    }

    pub fn score(&self) -> Score {
        let problem = self.model.problem;
        let mut value = problem.settled;
        let mut tardiness: Ticks = 0;
        for job in &problem.jobs {
            let done = job.completion(|task| self.end(task));
            let cost = problem.objective.cost(done, job.goal, job.weight);
            value = problem.objective.combine([value, cost]);
            let late = job.goal.map_or(0, |goal| (done - goal).ticks().max(0));
            tardiness = tardiness.saturating_add(late);
        }
        Score { violation: self.violation(), value, tardiness }
    }
}
