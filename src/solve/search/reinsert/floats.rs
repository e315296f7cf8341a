//! How far each task can be put back before each job is any later for it.
//!
//! One tail would say only when a delay begins to cost. A sum also needs to know how many jobs it
//! then holds up, so each task has a float towards each of a few groups of jobs that end together.
//! Floats are counted on each task's own clock, so they are estimates where machines' hours differ.

use std::array;

use typed_index_collections::ti_vec;

use crate::shop::{PerTask, TaskId};
use crate::solve::search::energy::{DueJob, Energy};
use crate::solve::search::graph::Graph;
use crate::solve::search::model::{AFTER, ArcTo, BEFORE, Model, NEVER, Ticks};

/// On shops of 15 and 20 jobs, 8 groups did as well as one for each job, 4 a little worse, and
/// a single one much worse. These fill one cache line.
const GROUPS: usize = 16;
/// The group of the tasks that have a latest start.
const LIMITED: usize = GROUPS - 1;
/// What missing a latest start weighs, beside delaying every job as much. A judgement.
const OVERRUN: f64 = 10.0;
/// How far two delays to one group add up. In a full shop the first holds up the task that causes
/// the second. From 0.3 to 0.6 did best on flexible shops, and made no difference on others.
const KNOCK_ON: f64 = 0.4;

/// A length of time for each group, in a form that the compiler turns into vector instructions.
#[derive(Clone, Copy)]
pub struct PerGroup([f32; GROUPS]);

impl PerGroup {
    pub const ZERO: Self = Self([0.0; GROUPS]);
    const ENDLESS: Self = Self([f32::INFINITY; GROUPS]);

    /// These floats, or others that lie a gap further on where those are less.
    #[inline(always)]
    fn or_after_gap(self, gap: Ticks, floats: &Self) -> Self {
        Self(array::from_fn(|group| least(self.0[group], gap as f32 + floats.0[group])))
    }

    /// These delays, with what is left of another once it has used up the floats.
    #[inline(always)]
    pub fn with_delay(self, delay: Ticks, floats: &Self) -> Self {
        Self(array::from_fn(|group| {
            let old = self.0[group];
            let new = most(0.0, delay as f32 - floats.0[group]);
            most(old, new) + KNOCK_ON as f32 * least(old, new)
        }))
    }

    /// These delays, with a latest start that is missed by this much.
    pub fn with_overrun(mut self, overrun: Ticks) -> Self {
        self.0[LIMITED] += overrun as f32;
        self
    }

    fn lower(&mut self, group: usize, float: Ticks) {
        self.0[group] = self.0[group].min(float.max(0) as f32);
    }
}

// `f32::min` and `f32::max` would spend most of their time on NaNs that never come.
#[inline(always)]
fn least(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
fn most(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

pub struct Floats {
    /// With one more entry, for [`Model::none`].
    floats: PerTask<PerGroup>,
    weights: PerGroup,
    /// For the last task of each job that can cost something.
    dues: PerTask<Option<DueJob>>,
}

impl Floats {
    pub fn new(model: &Model, energy: &Energy) -> Self {
        let mut dues = ti_vec![None; model.tasks()];
        energy.dues.iter().for_each(|&due| dues[due.last] = Some(due));
        let mut weights = PerGroup::ZERO;
        weights.0[LIMITED] =
            (OVERRUN * energy.dues.iter().map(|due| due.weight).sum::<f64>()) as f32;
        Self { floats: ti_vec![PerGroup::ENDLESS; model.tasks() + 1], weights, dues }
    }

    /// Finds the floats of the tasks that are in the graph.
    pub fn find(&mut self, graph: &Graph, energy: &Energy) {
        let model = graph.model;
        self.weights.0[..LIMITED].fill(0.0);
        let mut dues_seen = 0;
        for &task in graph.order().iter().rev() {
            let mut floats =
                if model.is_plain { self.by_links(graph, task) } else { self.by_arcs(graph, task) };
            let end = graph.path_length(BEFORE, task);
            if let Some(due) = &self.dues[task]
                && !energy.has_given_up(due.tardiness(graph))
            {
                let group = dues_seen * LIMITED / energy.dues.len();
                dues_seen += 1;
                self.weights.0[group] += due.weight as f32;
                floats.lower(group, model.reading(graph.option(task), due.goal) - end);
            }
            if !model.limited.is_empty() {
                let latest_end = model.options[graph.option(task)].latest_end;
                if latest_end < NEVER {
                    floats.lower(LIMITED, latest_end - end);
                }
            }
            self.floats[task] = floats;
        }
    }

    /// What a task inherits from those that wait for it, in a plain model.
    #[inline(always)]
    fn by_links(&self, graph: &Graph, task: TaskId) -> PerGroup {
        let next = graph.links(AFTER, task);
        let end = graph.path_length(BEFORE, task);
        let free = end + graph.changeover(AFTER, task);
        PerGroup::ENDLESS
            .or_after_gap(graph.head(next.route) - end, &self.floats[next.route])
            .or_after_gap(graph.head(next.machine) - free, &self.floats[next.machine])
    }

    /// The same in any model.
    fn by_arcs(&self, graph: &Graph, task: TaskId) -> PerGroup {
        let model = graph.model;
        let option = graph.option(task);
        let end = graph.path_length(BEFORE, task);
        let mut floats = PerGroup::ENDLESS;
        for ArcTo { other: next, lag } in model.arcs::<AFTER>(task) {
            if graph.position(next).is_some() {
                let ready = model.carry::<BEFORE>(option, graph.option(next), lag, end);
                floats = floats.or_after_gap(graph.head(next) - ready, &self.floats[next]);
            }
        }
        let next = graph.links(AFTER, task).machine;
        if next != model.none() {
            let changeover = graph.changeover(AFTER, task);
            let free =
                model.carry_on_machine::<BEFORE>(option, graph.option(next), changeover, end);
            floats = floats.or_after_gap(graph.head(next) - free, &self.floats[next]);
        }
        floats
    }

    #[inline(always)]
    pub fn of(&self, task: TaskId) -> &PerGroup {
        &self.floats[task]
    }

    pub fn due(&self, last: TaskId) -> Option<DueJob> {
        self.dues[last]
    }

    /// What these delays add to the value.
    #[inline(always)]
    pub fn cost(&self, delays: &PerGroup) -> f32 {
        // Four sums side by side, since the compiler may not reorder one long sum.
        let mut sums = [0.0; 4];
        for group in 0..GROUPS {
            sums[group % 4] += delays.0[group] * self.weights.0[group];
        }
        sums.iter().sum()
    }
}
