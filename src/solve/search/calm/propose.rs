//! The moves of a walk: some ease what holds up the value, and some take changes back.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::counted::CountedGraph;
use super::target::Yardstick;
use crate::shop::TaskId;
use crate::solve::search::Random;
use crate::solve::search::delays::Delays;
use crate::solve::search::exchange::transfer_at_random;
use crate::solve::search::gather::gather_at_random;
use crate::solve::search::graph::{Demands, Graph, Move};
use crate::solve::search::job_shift::JobShift;
use crate::solve::search::model::{AFTER, BEFORE, Model};

// These are judgements, of which no tuning is on record.
/// The chance that a trial is about a task that has been changed already.
const REVISE: f64 = 0.4;
/// Of those, the chance that it goes back to its place, and not to some other.
const HOME: f64 = 0.7;
/// The chance that the rest of its job goes back too, and that the changes near it in time do.
const WITH_JOB: f64 = 0.15;
const WITH_NEIGHBOURS: f64 = 0.15;
/// The most that those may be away, in usual tasks.
const NEAR: f64 = 5.0;
/// The chance that a trial is about new work, which moves without changing any list.
const NEW: f64 = 0.15;
/// Where there is a choice of machines: the chance that a trial is a transfer.
const TRANSFER: f64 = 0.4;
/// Where there are changeovers: the chance that a trial moves work by its family.
const GATHER: f64 = 0.15;
/// The chance that a move goes to an end of its critical block. One long move is one change.
const TO_END: f64 = 0.5;
/// The chances that any other goes past one more task.
const FURTHER: [f64; 2] = [0.3, 0.8];
/// The chance that the rest of a task's job makes way for it.
const JOB_SHIFT: f64 = 0.15;

pub struct Proposer {
    delays: Delays,
    new_work: Vec<TaskId>,
    job_shift: JobShift,
    yardstick: Yardstick,
}

impl Proposer {
    pub fn new(model: &Model, counted: &CountedGraph, yardstick: Yardstick) -> Self {
        let places = &counted.tally.baseline().places;
        let new_work = places.keys().filter(|&task| places[task].is_none()).collect();
        Self { delays: Delays::new(model), new_work, job_shift: JobShift::default(), yardstick }
    }

    /// Finds what holds up these tasks, which the moves then try to ease.
    pub fn find_delays(&mut self, graph: &Graph, culprits: Vec<TaskId>, random: &mut Random) {
        self.delays.find(graph, culprits.into_iter(), random);
    }

    /// Makes a move at random, unless the one drawn cannot be made.
    pub fn propose(&mut self, counted: &mut CountedGraph, random: &mut Random) -> bool {
        if counted.changed() > 0 && random.random_bool(REVISE) {
            return self.revise(counted, random);
        }
        if !self.new_work.is_empty() && random.random_bool(NEW) {
            return self.move_new_work(counted, random);
        }
        self.ease(&mut counted.graph, random)
    }

    pub fn move_new_work(&mut self, counted: &mut CountedGraph, random: &mut Random) -> bool {
        let task = self.new_work.choose(random).copied();
        task.is_some_and(|task| self.displace(&mut counted.graph, task, random))
    }

    /// Takes a change back, or makes it another.
    pub fn revise(&mut self, counted: &mut CountedGraph, random: &mut Random) -> bool {
        let index = random.random_range(0..counted.changed().max(1));
        let Some(task) = counted.tally.changed().nth(index) else { return false };
        if !random.random_bool(HOME) {
            return self.displace(&mut counted.graph, task, random);
        }
        let graph = &counted.graph;
        let company = if random.random_bool(WITH_JOB) {
            let job = graph.model.problem.job_of(task);
            counted.tally.changed().filter(|other| job.tasks.contains(other)).collect()
        } else if random.random_bool(WITH_NEIGHBOURS) {
            let radius = random.random_range(0.0..NEAR) * self.yardstick.task;
            let apart = |other| (graph.start(other) - graph.start(task)).abs().ticks() as f64;
            counted.tally.changed().filter(|&other| apart(other) <= radius).collect()
        } else {
            return counted.send_home(task, random);
        };
        counted.send_all_home(company, random)
    }

    /// Takes a task to another machine, or a few places along its own.
    fn displace(&mut self, graph: &mut Graph, task: TaskId, random: &mut Random) -> bool {
        if graph.model.problem.options_of(task).len() > 1 && random.random_bool(TRANSFER) {
            return transfer_at_random(graph, task, random);
        }
        let side = if random.random() { BEFORE } else { AFTER };
        // Each further place is half as likely.
        let places = 1 + random.random::<u32>().trailing_zeros() as usize;
        let past = graph.neighbours(task, side).take(places).last();
        past.is_some_and(|past| self.make(graph, Move { task, past, side }, random))
    }

    /// Moves work on a critical path.
    fn ease(&mut self, graph: &mut Graph, random: &mut Random) -> bool {
        let waiting = self.delays.waiting();
        if (waiting.is_empty() || random.random_bool(TRANSFER))
            && let Some(&task) = self.delays.movable().choose(random)
        {
            return transfer_at_random(graph, task, random);
        }
        let Some(&task) = waiting.choose(random) else { return false };
        if graph.model.problem.has_changeovers() && random.random_bool(GATHER) {
            return gather_at_random(graph, task, random);
        }
        let step = if random.random_bool(TO_END) {
            at_end_of_block(graph, task, random)
        } else {
            self.delays.draw(graph, FURTHER[random.random_range(0..FURTHER.len())], random)
        };
        step.is_some_and(|step| self.make(graph, step, random))
    }

    fn make(&mut self, graph: &mut Graph, step: Move, random: &mut Random) -> bool {
        if random.random_bool(JOB_SHIFT) {
            self.job_shift.make(graph, step)
        } else {
            graph.make(step)
        }
    }
}

/// A block is work that a machine does without a pause. One of its tasks goes past one of its ends,
/// or that end goes past the task.
fn at_end_of_block(graph: &Graph, waiting: TaskId, random: &mut Random) -> Option<Move> {
    let waits = |&task: &TaskId| {
        let Demands { arcs: route, machine } = graph.demands::<BEFORE>(task);
        machine >= route.max(graph.links(BEFORE, task).floor)
    };
    let to_end = if random.random() {
        let first = graph.neighbours(waiting, BEFORE).find(|task| !waits(task))?;
        Move { task: waiting, past: first, side: BEFORE }
    } else {
        let awaited = graph.neighbours(waiting, BEFORE).next()?;
        let last = graph.neighbours(awaited, AFTER).take_while(waits).last()?;
        Move { task: awaited, past: last, side: AFTER }
    };
    let from_end = Move { task: to_end.past, past: to_end.task, side: 1 - to_end.side };
    Some(if random.random() { to_end } else { from_end })
}
