//! Finds a place for each task of a job in a schedule that lacks it.
//!
//! A beam search follows the route. At each task, a place early in a queue gets the job on and
//! delays others, and a later one does the reverse. Places are indexes in the graph's order that
//! never fall along an arc, so the result has no cycle, whatever the estimates say.

use typed_index_collections::ti_vec;

use super::beam::{Beam, Label, Merit};
use super::floats::{Floats, PerGroup};
use crate::shop::{OpenJob, OptionId, PerMachine, Reason, TaskId, Time};
use crate::solve::search::energy::Energy;
use crate::solve::search::graph::Graph;
use crate::solve::search::model::{AFTER, ArcTo, BEFORE, Model, Ticks};

/// A task in a machine's queue.
#[derive(Clone, Copy)]
struct QueuedTask {
    task: TaskId,
    option: OptionId,
    position: u32,
    end: Ticks,
}

/// What is known of a task before it is placed.
struct PendingTask {
    task: TaskId,
    /// The positions that its arcs, and those of the tasks after it, leave open.
    first_position: u32,
    last_position: u32,
    /// The lag of the route's arc to it, unless it is the first.
    lag: Option<Time>,
    /// When it must end for the job to be on time, if the job waits no more.
    goal: Time,
    /// What the job's tardiness costs, and the most of it that counts.
    weight: f32,
    patience: f32,
}

impl PendingTask {
    #[inline(always)]
    fn merit(&self, end: Time, harm: f32) -> Merit {
        let late = (end - self.goal).ticks().max(0) as f32;
        Merit { end, harm, tardiness: self.weight * late.min(self.patience) }
    }
}

pub struct Inserter {
    floats: Floats,
    queues: PerMachine<Vec<QueuedTask>>,
    /// The tasks that are still to place, last first.
    to_place: Vec<PendingTask>,
    beam: Beam,
}

impl Inserter {
    pub fn new(model: &Model, energy: &Energy) -> Self {
        Self {
            floats: Floats::new(model, energy),
            queues: ti_vec![Vec::new(); model.problem.machines()],
            to_place: Vec::new(),
            beam: Beam::default(),
        }
    }

    /// Where each of the job's tasks goes, last first. Its own tardiness counts `urgency` times.
    /// `None` if other jobs' arcs leave no place.
    pub fn places(
        &mut self,
        graph: &Graph,
        energy: &Energy,
        job: &OpenJob,
        urgency: f64,
    ) -> Option<impl Iterator<Item = &Label>> {
        self.floats.find(graph, energy);
        self.read_queues(graph);
        self.read_route(graph, energy, job, urgency);
        self.beam.begin();
        while let Some(pending) = self.to_place.pop() {
            for parent in self.beam.parents() {
                for option in graph.model.problem.tasks[pending.task].options.clone() {
                    self.try_places(graph, &pending, parent, option);
                }
            }
            if !self.beam.advance() {
                return None;
            }
        }
        Some(self.beam.best_way())
    }

    fn read_queues(&mut self, graph: &Graph) {
        let model = graph.model;
        self.queues.iter_mut().for_each(Vec::clear);
        for (&task, position) in graph.order().iter().zip(0..) {
            let option = graph.option(task);
            let machine = model.machine(option);
            if !model.problem.is_unlimited[machine] {
                let end = graph.path_length(BEFORE, task);
                self.queues[machine].push(QueuedTask { task, option, position, end });
            }
        }
    }

    fn read_route(&mut self, graph: &Graph, energy: &Energy, job: &OpenJob, urgency: f64) {
        let problem = graph.model.problem;
        let due = self.floats.due(job.last());
        let weight = due.map_or(0.0, |due| due.weight * urgency) as f32;
        let patience = energy.patience.unwrap_or(f64::INFINITY) as f32;
        let mut goal = due.map_or(Time::NEVER, |due| due.goal);
        let mut last_position = graph.order().len() as u32;
        self.to_place.clear();
        for task in job.tasks.clone().rev() {
            let arcs = problem.precedences.to(task);
            let awaited = arcs.iter().filter_map(|arc| graph.position(arc.before));
            let first_position = awaited.max().map_or(0, |position| position + 1);
            let waiting =
                problem.precedences.from(task).iter().filter_map(|arc| graph.position(arc.after));
            last_position = waiting.fold(last_position, u32::min);
            let lag = arcs.iter().find(|arc| arc.reason == Reason::Route).map(|arc| arc.lag);
            self.to_place.push(PendingTask {
                task,
                first_position,
                last_position,
                lag,
                goal,
                weight,
                patience,
            });
            goal -= problem.quickest(task).duration + lag.unwrap_or_default();
        }
    }

    /// Offers each place on an option, from when the task is ready until one delays nobody there.
    #[inline]
    fn try_places(
        &mut self,
        graph: &Graph,
        pending: &PendingTask,
        parent: usize,
        option: OptionId,
    ) {
        let model = graph.model;
        let clocked = &model.options[option];
        let from = *self.beam.label(parent);
        let mut ready = graph.by_arcs::<BEFORE>(option).max(clocked.earliest_start);
        if let Some(lag) = pending.lag {
            ready = ready.max(model.carry::<BEFORE>(from.option, option, lag, from.end));
        }
        let at_best = |end| pending.merit(model.end_moment(option, end), from.merit.harm);
        if self.beam.rules_out(at_best(ready + clocked.duration)) {
            return;
        }

        let first_position = from.position.max(pending.first_position);
        let queue = &self.queues[model.machine(option)];
        // The first place behind the work that is done by then, within the positions that are open.
        let first = queue.partition_point(|other| {
            let is_done =
                model.carry::<BEFORE>(other.option, option, Time::ZERO, other.end) <= ready;
            (is_done | (other.position < first_position)) & (other.position < pending.last_position)
        });
        for index in first..=queue.len() {
            let before = queue.get(index.wrapping_sub(1));
            let position = before.map_or(0, |before| before.position + 1).max(first_position);
            let free = before.map_or(clocked.opening, |before| {
                start_behind(model, before.option, before.end, option)
            });
            let end = ready.max(free) + clocked.duration;
            let mut merit = at_best(end);
            if position > pending.last_position || self.beam.rules_out(merit) {
                return;
            }

            let mut delays = from.delays;
            if model.has_cross_arcs || end > clocked.latest_end {
                delays = self.delays_off_the_machine(graph, option, end, delays);
                merit.harm = self.floats.cost(&delays);
            }
            let harm_off_the_machine = merit.harm;
            if let Some(after) = queue.get(index) {
                let delay = start_behind(model, option, end, after.option) - graph.head(after.task);
                delays = delays.with_delay(delay, self.floats.of(after.task));
                merit.harm = self.floats.cost(&delays);
            }
            self.beam.offer(Label { option, position, end, delays, merit, parent });
            if merit.harm <= harm_off_the_machine {
                return;
            }
        }
    }

    /// Adds what this end does to the option's own latest start, and to other jobs that need it.
    fn delays_off_the_machine(
        &self,
        graph: &Graph,
        option: OptionId,
        end: Ticks,
        delays: PerGroup,
    ) -> PerGroup {
        let model = graph.model;
        let mut delays = delays.with_overrun((end - model.options[option].latest_end).max(0));
        for ArcTo { other: next, lag } in model.arcs::<AFTER>(model.task(option)) {
            if graph.position(next).is_some() {
                let ready = model.carry::<BEFORE>(option, graph.option(next), lag, end);
                delays = delays.with_delay(ready - graph.head(next), self.floats.of(next));
            }
        }
        delays
    }
}

/// When an option can start right behind another on its machine, which has this end.
#[inline(always)]
fn start_behind(model: &Model, first: OptionId, end: Ticks, second: OptionId) -> Ticks {
    let changeover = if model.problem.has_changeovers() {
        model.changeover(model.family(first), second)
    } else {
        0
    };
    model.carry_on_machine::<BEFORE>(first, second, changeover, end)
}
